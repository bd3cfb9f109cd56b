//! Files from the inbox. One that could not be moved away is known again, and not applied twice.

use fwacoord_casework::Outcome;
use fwacoord_exchange::Content;
use fwacoord_store::{Received, Via};
use jiff::Timestamp;

use crate::arrival::{Arrival, Handling};
use crate::error::Result;
use crate::filing::IntakeResult;
use crate::intake::take_in;
use crate::register::Register;
use crate::settings::Settings;

/// A file as it was read from the inbox.
pub struct IncomingFile {
    /// For people.
    pub name: String,
    /// Tells this very file from a copy of it, and from itself after a move.
    pub stamp: String,
    /// Its bytes, unless it is too large.
    pub content: Content,
}

impl Register {
    fn result_as_it_was(&self, file: Received) -> Result<IntakeResult> {
        let stored = self.result(file.number)?;
        let others = [Outcome::Rejected, Outcome::Held, Outcome::Duplicate];
        let outcome = others.into_iter().find(|outcome| outcome.to_string() == file.outcome);
        Ok(IntakeResult {
            summary: String::new(),
            number: file.number,
            outcome: outcome.unwrap_or(Outcome::Applied),
            subject: file.subject,
            report: stored.report,
            html: stored.html,
            diagnostics: Vec::new(),
            alerted: false,
        })
    }

    /// Takes in a file, or says what became of it if this very file was taken in before.
    pub fn take_in_file(
        &mut self,
        settings: &Settings,
        file: &IncomingFile,
        handling: Handling,
        now: Timestamp,
    ) -> Result<IntakeResult> {
        if let Some(seen) = self.store.seen_file(&file.stamp)? {
            return self.result_as_it_was(seen);
        }
        let options = &self.files.read_options(settings, None);
        let arrival =
            Arrival::read(settings, &file.name, &file.content, Via::Folder, handling, options, now);
        let (transaction, kept) = self.write_with_holdings()?;
        let result = take_in(&transaction, kept, settings, &arrival)?;
        transaction.add_seen_file(&file.stamp, result.number)?;
        transaction.commit()?;
        Ok(result)
    }
}
