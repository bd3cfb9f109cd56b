//! Looking back: what came in, its results, and the states that an assignment has had.

use fwacoord_casework::readings;
use fwacoord_core::Administration;
use fwacoord_store::{Received, Revision, StoredResult};

use crate::error::{Error, Result};
use crate::register::Register;

impl Register {
    /// All that came in, oldest first.
    pub fn received(&self) -> Result<Vec<Received>> {
        Ok(self.store.received()?)
    }

    /// The result of one file.
    pub fn result(&self, number: i64) -> Result<StoredResult> {
        let found = self.store.result(number)?;
        found.ok_or_else(|| Error::Refused(format!("no file has the number {number}")))
    }

    /// The bytes of one file, as they came.
    pub fn original(&self, number: i64) -> Result<Vec<u8>> {
        self.store.original(number)?.ok_or_else(|| {
            Error::Refused(format!("no file has the number {number}, or it was too large to keep"))
        })
    }

    /// Every state that a reference has had, oldest first; with `of`, only that administration's.
    pub fn history(&self, reference: &str, of: Option<Administration>) -> Result<Vec<Revision>> {
        for (whose, reference) in readings(reference, of) {
            let found = self.store.revisions(reference, whose)?;
            if !found.is_empty() {
                return Ok(found);
            }
        }
        Err(Error::Refused(format!("the register has never held {reference}")))
    }
}
