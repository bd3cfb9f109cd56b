//! Tables `basis` and `assessed`: what results and cases rest on.

use fwacoord_core::Basis;
use rusqlite::params;
use serde_json::Value;

use crate::columns::json_or_null;
use crate::database::Store;
use crate::error::Result;

impl Store {
    pub(crate) fn keep_basis(&self, basis: &Basis) -> Result<i64> {
        let provenance = serde_json::to_string(basis.provenance())?;
        let sql = "INSERT OR IGNORE INTO basis (provenance, agreement, terms) VALUES (?, ?, ?)";
        self.change(sql, params![provenance, basis.agreement_text(), basis.terms_text()])?;
        self.value("SELECT id FROM basis WHERE provenance = ?", [provenance])
    }

    /// The provenance on which the cases were last brought up to date; null if they never were.
    pub fn assessed_on(&self) -> Result<Value> {
        let sql = "SELECT provenance FROM assessed JOIN basis ON basis.id = basis";
        Ok(self.row(sql, [], |row| json_or_null(row, 0))?.flatten().unwrap_or_default())
    }

    /// Whether an echo still has the case of its own that the schemas before 3 gave it.
    pub fn has_case_of_old_echo(&self) -> Result<bool> {
        let sql = "SELECT EXISTS (SELECT 1 FROM case_file c
                   WHERE id IN (SELECT case_file FROM case_subject WHERE kind = 'sum' AND excess_db = 0)
                   AND kind = 'sum' AND state <> 'resolved' AND (
                       SELECT kind = 'sum' AND excess_db = 0 FROM case_subject
                       WHERE case_file = c.id AND excess_db IS NOT NULL LIMIT 1))";
        self.value(sql, [])
    }

    /// Notes that the cases rest on this basis now.
    pub fn set_assessed_on(&self, basis: &Basis) -> Result<()> {
        let sql = "INSERT OR REPLACE INTO assessed VALUES (1, ?)";
        self.change(sql, [self.keep_basis(basis)?]).map(drop)
    }
}
