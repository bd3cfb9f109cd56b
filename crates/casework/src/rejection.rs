//! What can be saved of a rejected file, and when later files have replaced it.

use std::collections::{BTreeSet, HashSet};
use std::slice;

use fwacoord_core::{Administration, Diagnostic};
use fwacoord_exchange::{Contents, Scope};
use jiff::Timestamp;
use jiff::civil::Date;
use serde::{Deserialize, Serialize};

use crate::changes::ChangeSet;
use crate::dating::Dating;
use crate::holdings::Holdings;
use crate::order::Chronology;
use crate::review::senders;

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
    /// Of how many of its stations no file has been applied since.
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

/// A file, as far as it may make up for a rejected one.
pub struct Successor<'a> {
    name: &'a str,
    /// The number under which it first came.
    came: i64,
    contents: &'a Contents,
}

impl<'a> Successor<'a> {
    /// `came` is the number under which it first came.
    pub fn new(name: &'a str, came: i64, contents: &'a Contents) -> Self {
        Self { name, came, contents }
    }
}

/// What the register still lacks of a rejected file.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Outstanding {
    name: String,
    came: i64,
    senders: Vec<Administration>,
    date: Option<Date>,
    serial: Option<u32>,
    valid: BTreeSet<String>,
    /// The references, valid or not, of which no file has been applied since.
    missing: BTreeSet<String>,
    /// A fault names no station, as that of a broken row. Only the whole file can mend it.
    has_nameless_fault: bool,
}

impl Outstanding {
    /// Of a file that is rejected with these findings.
    pub fn of(file: &Successor<'_>, findings: &[Diagnostic]) -> Self {
        let mut contents = file.contents.clone();
        contents.diagnostics = findings.to_vec();
        let faulty = contents.faulty_references();
        contents.leave_out_faults();
        let valid: BTreeSet<_> =
            contents.entries().map(|entry| entry.change.identity().reference).collect();
        let header = contents.notifications.last().map(|last| &last.header);
        // A date that is far ahead must not make the correction look older.
        let is_misdated = findings.iter().any(|it| it.field.as_deref() == Some("date"));
        Self {
            name: file.name.into(),
            came: file.came,
            senders: senders(file.contents),
            date: header.and_then(|header| header.date).filter(|_| !is_misdated),
            serial: header.and_then(|header| header.serial),
            missing: valid.iter().cloned().chain(faulty).collect(),
            valid,
            has_nameless_fault: findings.iter().any(|it| it.is_error() && it.reference.is_none()),
        }
    }

    /// How many of its records are valid.
    pub fn valid_records(&self) -> usize {
        self.valid.len()
    }

    /// The stations of which no file has been applied since.
    pub fn missing(&self) -> impl ExactSizeIterator<Item = &str> {
        self.missing.iter().map(String::as_str)
    }

    /// Strikes off what a file speaks of. Returns whether nothing is outstanding then.
    /// One that is only the valid part of a file is no correction.
    pub fn settle(&mut self, later: &Successor<'_>, is_stored: bool, is_part: bool) -> bool {
        if later.came < self.came {
            return false;
        }
        let own = Dating { date: self.date, serial: self.serial };
        let is_same = |dating: Dating| own.serial.is_some() && dating.serial == own.serial;
        let lists: Vec<_> = (later.contents.notifications.iter())
            .filter(|n| is_same(Dating::of(&n.header)) || !Dating::of(&n.header).is_before(own))
            .collect();
        let is_theirs = |whose| self.senders.is_empty() || self.senders.contains(&whose);
        let identities = lists.iter().flat_map(|n| &n.entries).map(|it| it.change.identity());
        let mut named: HashSet<_> =
            identities.filter(|it| is_theirs(it.administration)).map(|it| it.reference).collect();
        if !is_stored {
            named.extend(later.contents.faulty_references());
        }
        let names_others = named.iter().any(|it| !self.valid.contains(it));
        self.missing.retain(|reference| !named.contains(reference));

        let has_listed_all = |sender: &Administration| {
            lists.iter().any(|n| (n.header.scope, n.sender()) == (Scope::Complete, Some(*sender)))
        };
        let is_superseded = !self.senders.is_empty() && self.senders.iter().all(has_listed_all);
        let has_same_name = later.name == self.name;
        let is_sent_again = if self.valid.is_empty() {
            has_same_name && self.missing.is_empty()
        } else {
            let has_same_number = lists.iter().any(|n| is_same(Dating::of(&n.header)));
            self.valid.iter().all(|reference| named.contains(reference))
                && (has_same_name || has_same_number || (names_others && self.missing.is_empty()))
        };
        (is_superseded && is_stored)
            || (is_sent_again && !is_part)
            || (self.missing.is_empty() && !self.has_nameless_fault)
    }
}
