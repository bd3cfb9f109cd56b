//! Who has taken in a file and how, and what has been decided on it since.

use fwacoord_casework::{FileEvent, Voice};
use fwacoord_core::Administration;
use rusqlite::params;

use crate::columns::{parsed, parsed_or_null};
use crate::database::Store;
use crate::error::Result;
use crate::intakes::voice_of;

/// How a file was read, so that it can be read again.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reading {
    /// Its name, or a mail's sender and subject.
    pub name: String,
    /// The verified sender of a mail.
    pub peer: Option<Administration>,
    /// Who spoke in it.
    pub voice: Voice,
    /// Whether it is a complete list, if the officer has said so.
    pub is_complete: Option<bool>,
    /// Whether its faulty records were left out.
    pub is_valid_part: bool,
}

impl Store {
    /// Notes who has taken in a file, and the last two fields of its [`Reading`].
    pub fn set_handling(
        &self,
        intake: i64,
        by: Option<&str>,
        is_complete: Option<bool>,
        is_valid_part: bool,
    ) -> Result<()> {
        let sql =
            "UPDATE intake SET taken_by = ?, declared_complete = ?, valid_part = ? WHERE id = ?";
        self.change(sql, params![by, is_complete, is_valid_part, intake]).map(drop)
    }

    /// How a file was read.
    pub fn reading(&self, intake: i64) -> Result<Reading> {
        let sql = "SELECT name, peer, declared_complete, valid_part, via FROM intake WHERE id = ?";
        Ok(self.connection.query_row(sql, [intake], |row| {
            Ok(Reading {
                name: row.get(0)?,
                peer: parsed_or_null(row, 1)?,
                is_complete: row.get(2)?,
                is_valid_part: row.get(3)?,
                voice: voice_of(&row.get::<_, String>(4)?),
            })
        })?)
    }

    /// What has been done with a file, oldest first.
    pub fn file_events(&self, intake: i64) -> Result<Vec<FileEvent>> {
        let sql = "SELECT received_at, 'taken in', taken_by, NULL FROM intake WHERE id = ?1 AND taken_by IS NOT NULL
                   UNION ALL SELECT decided_at, decision, decided_by, NULL FROM hold WHERE intake = ?1 AND decision IS NOT NULL
                   UNION ALL SELECT received_at, 'accepted', taken_by, id FROM rejection JOIN intake ON id = accepted_as WHERE intake = ?1
                   UNION ALL SELECT ended_at, iif(replaced_by, 'replaced', 'dismissed'), dismissed_by, replaced_by
                             FROM rejection WHERE intake = ?1 AND ended_at IS NOT NULL
                   ORDER BY 1";
        self.rows(sql, [intake], |row| {
            Ok(FileEvent {
                at: parsed(row, 0)?,
                what: row.get(1)?,
                by: row.get(2)?,
                file: row.get(3)?,
            })
        })
    }
}
