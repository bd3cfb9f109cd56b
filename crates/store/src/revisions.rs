//! Table `revision`, by assignment and by file.

use fwacoord_core::{Administration, Assignment, Identity};

use crate::columns::{json_or_null, parsed};
use crate::database::Store;
use crate::error::Result;

impl Store {
    /// An assignment that is on the air, and the id of its last revision.
    pub fn present(&self, identity: &Identity) -> Result<Option<(i64, Assignment)>> {
        let sql = "SELECT id, particulars FROM assignment a JOIN revision ON id = revision
                   WHERE a.administration = ? AND a.reference = ?";
        let key = [identity.administration.as_str(), &identity.reference];
        Ok(self.row(sql, key, |row| Ok(Some(row.get(0)?).zip(json_or_null(row, 1)?)))?.flatten())
    }

    /// The administrations that have an assignment with this reference on the air.
    pub fn holders(&self, reference: &str) -> Result<Vec<Administration>> {
        let sql = "SELECT a.administration FROM assignment a JOIN revision ON id = revision
                   WHERE a.reference = ? AND particulars IS NOT NULL";
        self.rows(sql, [reference], |row| parsed(row, 0))
    }

    /// Each assignment that a file has changed, before and after.
    pub fn revised_by(&self, intake: i64) -> Result<Vec<[Option<Assignment>; 2]>> {
        let sql = "SELECT (SELECT particulars FROM revision b WHERE b.id < r.id
                           AND (b.administration, b.reference) = (r.administration, r.reference) ORDER BY b.id DESC LIMIT 1),
                          particulars
                   FROM revision r WHERE notification IN (SELECT id FROM notification WHERE intake = ?) ORDER BY id";
        self.rows(sql, [intake], |row| Ok([json_or_null(row, 0)?, json_or_null(row, 1)?]))
    }
}
