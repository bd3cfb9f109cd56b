//! Files that wait for the officer's decision.

use fwacoord_casework::HeldItem;
use fwacoord_report::{Kind, digest};
use fwacoord_store::{Store, Via};
use jiff::{SignedDuration, Timestamp};

use crate::error::{Error, Result};
use crate::filing::IntakeResult;
use crate::outbox;
use crate::register::Register;
use crate::settings::Settings;

fn not_held(number: i64) -> Error {
    Error::Refused(format!(
        "no file with the number {number} is held; it may have been decided on already"
    ))
}

fn decide(store: &Store, number: i64, is_released: bool, by: &str, now: Timestamp) -> Result<()> {
    if store.end_hold(number, is_released, by, now)? { Ok(()) } else { Err(not_held(number)) }
}

impl Register {
    /// What waits for a decision, oldest first.
    pub fn held(&self) -> Result<Vec<HeldItem>> {
        Ok(self.store.held(false)?)
    }

    /// Takes a held file in, on the officer's word. Its faults still reject it,
    /// and it still undoes nothing newer.
    pub fn release(
        &mut self,
        settings: &Settings,
        number: i64,
        by: &str,
        now: Timestamp,
    ) -> Result<IntakeResult> {
        self.store.held_file(number)?.ok_or_else(|| not_held(number))?;
        if self.store.unfetched()?.iter().any(|mail| mail.intake == number && !mail.is_discarded) {
            return Err(Error::Refused(format!(
                "mail {number} has not been fetched, so there is nothing to release; \
                 its report says what to do"
            )));
        }
        self.take_in_again(settings, number, Via::Release, by, now, |store| {
            decide(store, number, true, by, now)
        })
    }

    /// Ends the wait of a held file without applying it. Its original is kept.
    pub fn discard(&mut self, number: i64, by: &str, now: Timestamp) -> Result<()> {
        decide(&self.store, number, false, by, now)
    }

    /// Tells the officer of newly held mails, unless the last digest is younger than `pause`.
    pub fn queue_digest(
        &mut self,
        settings: &Settings,
        pause: SignedDuration,
        now: Timestamp,
    ) -> Result<bool> {
        let is_too_soon =
            |store: &Store| outbox::was_queued_within(store, Kind::Digest, pause, now);
        if is_too_soon(&self.store)? || self.store.held(true)?.is_empty() {
            return Ok(false);
        }
        let directions = self.directions().clone();
        let transaction = self.store.write()?;
        let held = transaction.held(true)?;
        if held.is_empty() || is_too_soon(&transaction)? {
            return Ok(false);
        }
        outbox::queue(
            &transaction,
            settings,
            &settings.officers,
            &digest(&held).directed(&directions),
            now,
        )?;
        transaction.set_holds_reported()?;
        transaction.commit()?;
        Ok(true)
    }
}
