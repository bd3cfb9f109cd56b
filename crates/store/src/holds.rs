//! Table `hold`: files that wait for the officer's decision.

use std::collections::HashMap;

use fwacoord_casework::HeldItem;
use fwacoord_core::Administration;
use jiff::Timestamp;
use rusqlite::params;

use crate::columns::{parsed, parsed_or_null, stamp};
use crate::database::Store;
use crate::error::Result;

impl Store {
    /// `is_reported` says whether the officer has been told.
    pub fn add_hold(
        &self,
        intake: i64,
        reason: &str,
        summary: &str,
        is_reported: bool,
    ) -> Result<()> {
        let sql = "INSERT INTO hold (intake, reason, summary, reported) VALUES (?, ?, ?, ?)";
        self.insert(sql, params![intake, reason, summary, is_reported]).map(drop)
    }

    /// What waits for a decision, oldest first.
    pub fn held(&self, unreported_only: bool) -> Result<Vec<HeldItem>> {
        let sql =
            "SELECT id, received_at, name, reason, summary FROM hold JOIN intake ON id = intake
               WHERE decision IS NULL AND NOT (? AND reported) ORDER BY id";
        self.rows(sql, [unreported_only], |row| {
            Ok(HeldItem {
                number: row.get(0)?,
                received: parsed(row, 1)?,
                name: row.get(2)?,
                reason: row.get(3)?,
                summary: row.get(4)?,
            })
        })
    }

    /// The name of a file that is or was held, and the peer that it counts for.
    pub fn held_file(&self, intake: i64) -> Result<Option<(String, Option<Administration>)>> {
        let sql = "SELECT name, peer FROM intake JOIN hold ON id = intake WHERE id = ?";
        self.row(sql, [intake], |row| Ok((row.get(0)?, parsed_or_null(row, 1)?)))
    }

    /// Returns whether the file was still waiting.
    pub fn end_hold(
        &self,
        intake: i64,
        is_released: bool,
        by: &str,
        now: Timestamp,
    ) -> Result<bool> {
        let sql = "UPDATE hold SET decision = ?, decided_by = ?, decided_at = ? WHERE intake = ? AND decision IS NULL";
        let decision = if is_released { "released" } else { "discarded" };
        Ok(self.change(sql, params![decision, by, stamp(now), intake])? > 0)
    }

    /// For each intake that ended a hold or accepted a rejected file, the number under which that first came.
    pub fn first_held(&self) -> Result<HashMap<i64, i64>> {
        // One transaction ends the hold and takes the same bytes in.
        let sql = "SELECT later.id, held.id FROM hold JOIN intake held ON held.id = intake
                   JOIN intake later ON later.received_at = decided_at AND later.original = held.original
                   WHERE decision = 'released' AND later.id > held.id
                   UNION ALL SELECT accepted_as, intake FROM rejection WHERE accepted_as IS NOT NULL ORDER BY 1";
        let mut first = HashMap::new();
        for (later, held) in self.rows(sql, [], |row| Ok((row.get(0)?, row.get(1)?)))? {
            first.insert(later, *first.get(&held).unwrap_or(&held));
        }
        Ok(first)
    }

    /// Notes that the officer has been told of all that is held.
    pub fn set_holds_reported(&self) -> Result<()> {
        self.change("UPDATE hold SET reported = TRUE WHERE NOT reported", []).map(drop)
    }
}
