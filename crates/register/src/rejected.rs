//! Rejected files: the officer accepts their valid records, or dismisses them.

pub use fwacoord_casework::RejectedFile;
use fwacoord_store::{Store, Via};
use jiff::Timestamp;

use crate::error::{Error, Result};
use crate::filing::IntakeResult;
use crate::register::Register;
use crate::settings::Settings;

fn not_waiting(number: i64) -> Error {
    Error::Refused(format!(
        "no rejected file with the number {number} waits; it may have been replaced or dismissed already"
    ))
}

fn check_acceptable(store: &Store, number: i64) -> Result<()> {
    let file = store.rejected()?.into_iter().find(|file| file.number == number);
    let cause = match file.ok_or_else(|| not_waiting(number))? {
        RejectedFile { accepted_as: Some(later), .. } => format!("was accepted as file {later}"),
        RejectedFile { valid_records: 0, .. } => "has no valid record".into(),
        _ => return Ok(()),
    };
    Err(Error::Refused(format!("file {number} {cause}; have it corrected, or dismiss it")))
}

impl Register {
    /// The rejected files that have been neither replaced nor dismissed, oldest first.
    pub fn rejected(&self) -> Result<Vec<RejectedFile>> {
        Ok(self.store.rejected()?)
    }

    /// Takes in the valid records of a rejected file, as changes and as old as when it came.
    /// It stays among the rejected until what was left out has come too.
    pub fn accept_valid_records(
        &mut self,
        settings: &Settings,
        number: i64,
        by: &str,
        now: Timestamp,
    ) -> Result<IntakeResult> {
        check_acceptable(&self.store, number)?;
        self.take_in_again(settings, number, Via::Acceptance, by, now, |store| {
            check_acceptable(store, number)
        })
    }

    /// Ends the wait of a rejected file. Its original and its result are kept.
    pub fn dismiss_rejected(&mut self, number: i64, by: &str, now: Timestamp) -> Result<()> {
        if self.store.set_dismissed(number, by, now)? { Ok(()) } else { Err(not_waiting(number)) }
    }
}
