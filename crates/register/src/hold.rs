//! Files that wait for the officer's decision.

use fwacoord_exchange::Content;
use fwacoord_report::{HeldItem, Intake, digest};
use jiff::{SignedDuration, Timestamp};
use rusqlite::{Connection, OptionalExtension, params};

use crate::intake::{self, Arrival};
use crate::store::{Result, parsed, parsed_or_null, rows, stamp};
use crate::{Desk, Error, Handling, Receipt, Register, Via, outbox};

pub(crate) fn keep(connection: &Connection, intake: &Intake<'_>, is_reported: bool) -> Result<()> {
    connection.execute(
        "INSERT INTO hold (intake, reason, summary, reported) VALUES (?, ?, ?, ?)",
        params![intake.number, intake.hold_reason, intake.summary(), is_reported],
    )?;
    Ok(())
}

fn waiting(connection: &Connection, unreported_only: bool) -> Result<Vec<HeldItem>> {
    let sql = "SELECT id, received_at, name, reason, summary FROM hold JOIN intake ON id = intake
               WHERE decision IS NULL AND NOT (? AND reported) ORDER BY id";
    rows(connection, sql, [unreported_only], |row| {
        Ok(HeldItem {
            number: row.get(0)?,
            received: parsed(row, 1)?,
            name: row.get(2)?,
            reason: row.get(3)?,
            summary: row.get(4)?,
        })
    })
}

fn not_held(number: i64) -> Error {
    Error::Refused(format!("no file with the number {number} is held; `fwacoord held` lists them"))
}

fn decide(
    connection: &Connection,
    number: i64,
    decision: &str,
    by: &str,
    now: Timestamp,
) -> Result<()> {
    let changed = connection.execute(
        "UPDATE hold SET decision = ?, decided_by = ?, decided_at = ? WHERE intake = ? AND decision IS NULL",
        params![decision, by, stamp(now), number],
    )?;
    if changed == 0 { Err(not_held(number)) } else { Ok(()) }
}

impl Register {
    /// What waits for a decision, oldest first.
    pub fn held(&self) -> Result<Vec<HeldItem>> {
        waiting(&self.connection, false)
    }

    /// Takes a held file in, on the officer's word. Its faults still reject it,
    /// and it still undoes nothing newer.
    pub fn release(
        &mut self,
        desk: &Desk,
        number: i64,
        by: &str,
        now: Timestamp,
    ) -> Result<Receipt> {
        let sql = "SELECT name, peer FROM intake JOIN hold ON id = intake WHERE id = ?";
        let found = self
            .connection
            .query_row(sql, [number], |row| Ok((row.get(0)?, parsed_or_null(row, 1)?)));
        let (name, peer): (String, _) = found.optional()?.ok_or_else(|| not_held(number))?;
        let content = Content::Bytes(self.original(number)?);
        let arrival =
            Arrival::read(desk, &name, &content, Via::Release, Handling::Assess, peer, now)
                .released(number);
        let (transaction, holdings) = self.write_with_holdings()?;
        decide(&transaction, number, "released", by, now)?;
        let receipt = intake::take_in(&transaction, holdings, desk, arrival)?;
        transaction.commit()?;
        Ok(receipt)
    }

    /// Ends the wait of a held file without applying it. Its original is kept.
    pub fn discard(&mut self, number: i64, by: &str, now: Timestamp) -> Result<()> {
        decide(&self.connection, number, "discarded", by, now)
    }

    /// Tells the officer of newly held mails, unless the last digest is younger than `pause`.
    pub fn queue_digest(
        &mut self,
        desk: &Desk,
        pause: SignedDuration,
        now: Timestamp,
    ) -> Result<bool> {
        let is_too_soon =
            |connection: &Connection| outbox::was_queued_within(connection, "digest", pause, now);
        if is_too_soon(&self.connection)? || waiting(&self.connection, true)?.is_empty() {
            return Ok(false);
        }
        let transaction = self.write()?;
        let held = waiting(&transaction, true)?;
        if held.is_empty() || is_too_soon(&transaction)? {
            return Ok(false);
        }
        outbox::queue(&transaction, desk, &desk.officers, &digest(&held), now)?;
        transaction.execute("UPDATE hold SET reported = TRUE WHERE NOT reported", [])?;
        transaction.commit()?;
        Ok(true)
    }
}
