//! Files from the inbox. One that could not be moved away is known again, and not applied twice.

use fwacoord_exchange::Content;
use jiff::Timestamp;
use rusqlite::{Connection, OptionalExtension, params};

use crate::intake::{self, Arrival};
use crate::store::Result;
use crate::{Desk, Handling, Outcome, Receipt, Register, Via};

/// A file as it was read from the inbox.
pub struct IncomingFile {
    /// For people.
    pub name: String,
    /// Tells this very file from a copy of it, and from itself after a move.
    pub stamp: String,
    /// Its bytes, unless it is too large.
    pub content: Content,
}

fn receipt_of(connection: &Connection, stamp: &str) -> Result<Option<Receipt>> {
    let sql = "SELECT id, outcome, subject, report, html
               FROM seen_file JOIN intake ON id = seen_file.intake JOIN result ON id = result.intake
               WHERE stamp = ?";
    let found = connection.query_row(sql, [stamp], |row| {
        let stored: String = row.get(1)?;
        let others = [Outcome::Rejected, Outcome::Held, Outcome::Duplicate];
        Ok(Receipt {
            number: row.get(0)?,
            outcome: others
                .into_iter()
                .find(|o| o.to_string() == stored)
                .unwrap_or(Outcome::Applied),
            subject: row.get(2)?,
            report: row.get(3)?,
            html: row.get(4)?,
            diagnostics: Vec::new(),
            alerted: false,
        })
    });
    Ok(found.optional()?)
}

impl Register {
    /// Takes in a file, or says what became of it if this very file was taken in before.
    pub fn take_in_file(
        &mut self,
        desk: &Desk,
        file: &IncomingFile,
        handling: Handling,
        now: Timestamp,
    ) -> Result<Receipt> {
        if let Some(receipt) = receipt_of(&self.connection, &file.stamp)? {
            return Ok(receipt);
        }
        let arrival =
            Arrival::read(desk, &file.name, &file.content, Via::Folder, handling, None, now);
        let (transaction, holdings) = self.write_with_holdings()?;
        let receipt = intake::take_in(&transaction, holdings, desk, arrival)?;
        transaction
            .execute("INSERT INTO seen_file VALUES (?, ?)", params![file.stamp, receipt.number])?;
        transaction.commit()?;
        Ok(receipt)
    }
}
