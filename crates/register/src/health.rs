//! When the daemon last reached the places that notifications come from.

use jiff::Timestamp;
use rusqlite::{OptionalExtension, params};

use crate::Register;
use crate::store::{Result, parsed_or_null, stamp};

/// A place that the daemon watches.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    /// The folder.
    Inbox,
    /// The IMAP folder.
    Mailbox,
}

impl Source {
    /// `inbox` or `mailbox`.
    pub fn name(self) -> &'static str {
        if self == Self::Inbox { "inbox" } else { "mailbox" }
    }
}

/// How things stand with one source.
#[derive(Clone, Debug, Default, serde::Serialize)]
#[non_exhaustive]
pub struct Contact {
    /// When all was last well.
    pub last_contact: Option<Timestamp>,
    /// Since when it is not.
    pub failing_since: Option<Timestamp>,
    /// Why not.
    pub error: Option<String>,
}

impl Register {
    /// Notes that a source was reached, or why not.
    pub fn record_contact(
        &mut self,
        source: Source,
        error: Option<&str>,
        now: Timestamp,
    ) -> Result<()> {
        self.connection.execute(
            "INSERT INTO contact (source, reached_at, failing_since, error)
             VALUES (?1, iif(?3 IS NULL, ?2, NULL), iif(?3 IS NULL, NULL, ?2), ?3)
             ON CONFLICT DO UPDATE SET error = ?3,
                 reached_at = iif(?3 IS NULL, ?2, reached_at),
                 failing_since = iif(?3 IS NULL, NULL, coalesce(failing_since, ?2))",
            params![source.name(), stamp(now), error],
        )?;
        Ok(())
    }

    /// What was last noted of a source.
    pub fn contact(&self, source: Source) -> Result<Contact> {
        let sql = "SELECT reached_at, failing_since, error FROM contact WHERE source = ?";
        let found = self.connection.query_row(sql, [source.name()], |row| {
            Ok(Contact {
                last_contact: parsed_or_null(row, 0)?,
                failing_since: parsed_or_null(row, 1)?,
                error: row.get(2)?,
            })
        });
        Ok(found.optional()?.unwrap_or_default())
    }
}
