//! Table `rejection`: rejected files, until they are replaced or dismissed.

use fwacoord_casework::{Outstanding, RejectedFile};
use jiff::Timestamp;
use rusqlite::params;

use crate::columns::{json_or_null, parsed, stamp};
use crate::database::Store;
use crate::error::Result;

/// How many of the missing stations are named without reading them all.
const MOST_NAMED: usize = 10;

impl Store {
    /// Notes a file as rejected.
    pub fn add_rejection(
        &self,
        intake: i64,
        faults: &[String],
        outstanding: &Outstanding,
    ) -> Result<()> {
        let sql = "INSERT INTO rejection (intake, faults, first_fault, valid) VALUES (?, ?, ?, ?)";
        let (count, valid) = (faults.len() as i64, outstanding.valid_records() as i64);
        self.insert(sql, params![intake, count, faults.first().map_or("", String::as_str), valid])?;
        self.set_outstanding(intake, outstanding)
    }

    /// Notes what the register still lacks of a rejected file.
    pub fn set_outstanding(&self, intake: i64, outstanding: &Outstanding) -> Result<()> {
        let first = serde_json::to_string(&Vec::from_iter(outstanding.missing().take(MOST_NAMED)))?;
        let (count, all) =
            (outstanding.missing().len() as i64, serde_json::to_string(outstanding)?);
        let sql =
            "UPDATE rejection SET missing = ?, first_missing = ?, outstanding = ? WHERE intake = ?";
        self.change(sql, params![count, first, all, intake]).map(drop)
    }

    /// What the register lacks of each rejected file that still waits.
    pub fn outstanding(&self) -> Result<Vec<(i64, Outstanding)>> {
        let sql = "SELECT intake, outstanding FROM rejection WHERE ended_at IS NULL";
        let rows = self.rows(sql, [], |row| Ok(Some(row.get(0)?).zip(json_or_null(row, 1)?)))?;
        Ok(rows.into_iter().flatten().collect())
    }

    /// The rejected files that still wait, oldest first.
    pub fn rejected(&self) -> Result<Vec<RejectedFile>> {
        let sql = "SELECT id, received_at, name, faults, first_fault, valid, accepted_as, missing, first_missing
                   FROM rejection JOIN intake ON id = intake WHERE ended_at IS NULL ORDER BY id";
        self.rows(sql, [], |row| {
            Ok(RejectedFile {
                number: row.get(0)?,
                received: parsed(row, 1)?,
                name: row.get(2)?,
                faults: row.get(3)?,
                first_fault: row.get(4)?,
                valid_records: row.get(5)?,
                accepted_as: row.get(6)?,
                missing: row.get(7)?,
                first_missing: json_or_null(row, 8)?.unwrap_or_default(),
            })
        })
    }

    /// Notes under which number a rejected file's valid records were taken in.
    pub fn set_accepted(&self, intake: i64, accepted_as: i64) -> Result<()> {
        let sql = "UPDATE rejection SET accepted_as = ? WHERE intake = ?";
        self.change(sql, [accepted_as, intake]).map(drop)
    }

    /// Ends the wait of a rejected file, by a `later` one.
    pub fn set_replaced(&self, intake: i64, later: i64, now: Timestamp) -> Result<()> {
        let sql = "UPDATE rejection SET ended_at = ?, replaced_by = ?, outstanding = NULL WHERE intake = ?";
        self.change(sql, params![stamp(now), later, intake]).map(drop)
    }

    /// Ends the wait of a rejected file, on the officer's word. Returns whether it still waited.
    pub fn set_dismissed(&self, intake: i64, by: &str, now: Timestamp) -> Result<bool> {
        let sql = "UPDATE rejection SET ended_at = ?, dismissed_by = ?, outstanding = NULL
                   WHERE intake = ? AND ended_at IS NULL";
        Ok(self.change(sql, params![stamp(now), by, intake])? > 0)
    }
}
