//! The cases and their logs, without a filter.

mod reminder;

use fwacoord_casework::Case;
use fwacoord_store::CaseEvent;

use crate::error::Result;
use crate::register::Register;
use crate::tracking::find;

impl Register {
    /// The cases that are not resolved, or all.
    pub fn cases(&self, all: bool) -> Result<Vec<Case>> {
        Ok(self.store.cases(all)?)
    }

    /// One case with its log.
    pub fn case(&self, number: i64) -> Result<(Case, Vec<CaseEvent>)> {
        Ok((find(&self.store, number)?, self.store.case_log(number)?))
    }
}
