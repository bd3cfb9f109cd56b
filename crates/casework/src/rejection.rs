//! A rejected file, and what can be saved of it.

use std::slice;

use fwacoord_core::Diagnostic;
use fwacoord_exchange::Contents;
use jiff::Timestamp;
use jiff::civil::Date;
use serde::Serialize;

use crate::changes::ChangeSet;
use crate::holdings::Holdings;
use crate::order::Chronology;

/// A rejected file that has been neither replaced nor dismissed.
#[derive(Clone, Debug, Serialize)]
pub struct RejectedFile {
    /// Its number in the register.
    pub number: i64,
    /// When it came.
    pub received: Timestamp,
    /// Its name, or a mail's sender and subject.
    pub name: String,
    /// How many faults it has.
    pub faults: u32,
    /// The first of them, with its place.
    pub first_fault: String,
    /// How many of its records are valid.
    pub valid_records: u32,
    /// The number under which those were taken in, if the officer has accepted them.
    pub accepted_as: Option<i64>,
    /// How many of its stations nothing has made up for.
    pub missing: u32,
    /// The references of the first ten of them.
    pub first_missing: Vec<String>,
}

impl RejectedFile {
    /// Whether it has valid records that have not been accepted yet.
    pub fn can_be_accepted(&self) -> bool {
        self.valid_records > 0 && self.accepted_as.is_none()
    }
}

/// Leaves the valid records of a file. Two of its documents may also be at fault together.
pub fn keep_valid_records(contents: &mut Contents, today: Date) {
    let (nothing, order) = (Holdings::default(), Chronology::unknown(today));
    let findings = ChangeSet::new(slice::from_ref(contents), &nothing, &order).findings;
    contents.diagnostics.extend(findings.into_iter().filter(Diagnostic::is_error));
    contents.leave_out_faults();
    contents.diagnostics.push(Diagnostic::warning(
        "only the valid records were taken, so no station is removed for being absent from the file",
    ));
}
