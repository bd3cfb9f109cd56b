//! When later files have made up for a rejected one. In doubt they have not.

use std::collections::{BTreeSet, HashMap, HashSet};

use fwacoord_core::{Administration, Assignment, Diagnostic, Identity};
use fwacoord_exchange::{Contents, Header, Scope, form_fields};
use jiff::civil::Date;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use crate::amendment::Amendment;
use crate::changes::{ChangeSet, Effect, Step};
use crate::dating::Dating;
use crate::review::senders;
use crate::voice::Voice;

/// A change of these says nothing new of what is on the air.
const LABELS: [&str; 3] = ["name", "operator", "remarks"];

/// A file, as far as it may make up for a rejected one.
pub struct Successor<'a> {
    /// Its name, or a mail's sender and subject.
    pub name: &'a str,
    /// The number under which it first came.
    pub came: i64,
    /// Who speaks in it.
    pub voice: Voice,
    /// It came by a mail whose sender is verified.
    pub is_verified: bool,
    /// It is only the valid part of a file.
    pub is_part: bool,
    /// All that it says.
    pub contents: &'a Contents,
    /// What it does to the register, or would do.
    pub changes: &'a ChangeSet<'a>,
}

impl Successor<'_> {
    fn header_of(&self, step: &Step<'_>) -> &Header {
        &self.changes.notifications[step.notification].header
    }

    /// Whether it changes one of the fields that are wanted.
    fn alters(&self, step: &Step<'_>, is_wanted: impl Fn(&str) -> bool) -> bool {
        let (before, after) = (self.changes.holdings.get(&step.identity), step.assignment);
        step.effect != Effect::Unchanged
            && Amendment { before, after }.fields().iter().any(|it| is_wanted(it.field))
    }
}

/// A record of a rejected file that nothing has made up for.
#[derive(Clone, Debug, Serialize, Deserialize)]
struct Lack {
    reference: String,
    /// Of a valid record: whose it is, and its [`checksum`].
    valid: Option<(Administration, String)>,
    /// Of another: the fields that are at fault, as far as they are known.
    faults: Vec<String>,
}

/// Of a station's state, which may be its deletion.
fn checksum(station: Option<&Assignment>) -> String {
    let values = form_fields(station).into_iter().map(|field| field.value + "\0");
    hex::encode(&Sha256::digest(String::from_iter(values))[..8])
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
    /// By reference. A valid record that only repeats the register was never missing.
    missing: Vec<Lack>,
    /// A fault names no station, as that of a broken row. Only the whole file can mend it.
    has_nameless_fault: bool,
}

impl Outstanding {
    /// Of a file that is rejected with these findings.
    pub fn of(file: &Successor<'_>, findings: &[Diagnostic]) -> Self {
        let mut contents = file.contents.clone();
        contents.diagnostics = findings.to_vec();
        let mut faulty: HashMap<_, Vec<_>> =
            contents.faulty_references().into_iter().map(|it| (it, Vec::new())).collect();
        for fault in findings.iter().filter(|it| it.is_error()) {
            let fields = fault.reference.as_ref().and_then(|it| faulty.get_mut(it));
            fields.into_iter().for_each(|fields| fields.extend(fault.field.clone()));
        }
        contents.leave_out_faults();
        let records =
            || contents.entries().map(|it| (it.change.identity(), it.change.assignment()));
        let news =
            records().filter(|(identity, said)| file.changes.holdings.get(identity) != *said);
        let news = news.map(|(Identity { administration, reference }, said)| Lack {
            reference,
            valid: Some((administration, checksum(said))),
            faults: Vec::new(),
        });
        let faulty =
            faulty.into_iter().map(|(reference, faults)| Lack { reference, valid: None, faults });
        let mut missing = Vec::from_iter(news.chain(faulty));
        missing.sort_by(|a, b| a.reference.cmp(&b.reference));
        let header = contents.notifications.last().map(|last| &last.header);
        // A date that is far ahead must not make the correction look older.
        let is_misdated = findings.iter().any(|it| it.field.as_deref() == Some("date"));
        Self {
            name: file.name.into(),
            came: file.came,
            senders: senders(file.contents),
            date: header.and_then(|header| header.date).filter(|_| !is_misdated),
            serial: header.and_then(|header| header.serial),
            valid: records().map(|(identity, _)| identity.reference).collect(),
            missing,
            has_nameless_fault: findings.iter().any(|it| it.is_error() && it.reference.is_none()),
        }
    }

    /// How many of its records are valid.
    pub fn valid_records(&self) -> usize {
        self.valid.len()
    }

    /// The stations that nothing has made up for.
    pub fn missing(&self) -> impl ExactSizeIterator<Item = &str> {
        self.missing.iter().map(|lack| lack.reference.as_str())
    }

    fn has_serial_of(&self, header: &Header) -> bool {
        self.serial.is_some() && header.serial == self.serial
    }

    /// Whether a notification is no older, and no copy of one that was applied before.
    fn is_followed_by(&self, later: &Successor<'_>, header: &Header) -> bool {
        let own = Dating { date: self.date, serial: self.serial };
        later.changes.chronology.applied_as().is_none_or(|first| first > self.came)
            && (self.has_serial_of(header) || !Dating::of(header).is_before(own))
    }

    /// Whether it is plainly the sender's new word even where it changes nothing, and not our export.
    fn is_renewed_by(&self, later: &Successor<'_>, header: &Header) -> bool {
        self.is_followed_by(later, header)
            && (later.is_verified || later.name == self.name || Dating::of(header).has_order())
    }

    /// Whether a step is really newer word on its station.
    fn is_changed_by(&self, later: &Successor<'_>, step: &Step<'_>) -> bool {
        later.voice != Voice::Edit
            && self.is_followed_by(later, later.header_of(step))
            && later.alters(step, |field| !LABELS.contains(&field))
    }

    /// Strikes off what a file makes up for. Returns whether nothing is outstanding then.
    /// A file that is not stored answers for its own faulty records from now on.
    pub fn settle(&mut self, later: &Successor<'_>, is_stored: bool) -> bool {
        if later.came < self.came {
            return false;
        }
        let mut steps = HashMap::<&str, Vec<_>>::new();
        for step in &later.changes.steps {
            if self.senders.is_empty() || self.senders.contains(&step.identity.administration) {
                steps.entry(&step.identity.reference).or_default().push(step);
            }
        }
        let faulty = if is_stored { HashSet::new() } else { later.contents.faulty_references() };
        let steps_on = |lack: &Lack| {
            let whose = lack.valid.as_ref().map(|valid| valid.0);
            let all = steps.get(lack.reference.as_str()).into_iter().flatten().copied();
            all.filter(move |step| whose.is_none_or(|it| it == step.identity.administration))
        };
        let agrees = |lack: &Lack, step: &Step<'_>| {
            lack.valid.as_ref().is_some_and(|valid| valid.1 == checksum(step.assignment))
        };
        let has_all_valid =
            self.valid.iter().all(|it| steps.contains_key(it.as_str()) || faulty.contains(it));
        // A file that brings all the news of the valid records is the correction, whatever its name.
        let mut news = self.missing.iter().filter(|lack| lack.valid.is_some()).peekable();
        let is_correction = has_all_valid
            && later.voice != Voice::Edit
            && news.peek().is_some()
            && news.all(|lack| {
                steps_on(lack).any(|it| agrees(lack, it) && self.is_changed_by(later, it))
            });

        let is_made_up = |lack: &Lack| {
            faulty.contains(&lack.reference)
                || steps_on(lack).any(|step| {
                    is_correction
                        || agrees(lack, step)
                        || self.is_renewed_by(later, later.header_of(step))
                        || self.is_changed_by(later, step)
                        || (later.voice == Voice::Edit
                            && later.alters(step, |field| lack.faults.iter().any(|it| it == field)))
                })
        };
        self.missing = self.missing.iter().filter(|lack| !is_made_up(lack)).cloned().collect();

        let lists = later.changes.notifications.iter();
        let renewed = Vec::from_iter(lists.filter(|n| self.is_renewed_by(later, &n.header)));
        let has_listed_all = |sender: &Administration| {
            renewed.iter().any(|n| (n.header.scope, n.sender()) == (Scope::Complete, Some(*sender)))
        };
        let is_superseded =
            is_stored && !self.senders.is_empty() && self.senders.iter().all(has_listed_all);
        let has_same_name = later.name == self.name && (!is_stored || !renewed.is_empty());
        let is_sent_again = if self.valid.is_empty() {
            has_same_name
        } else {
            let mut others =
                steps.iter().filter(|it| !self.valid.contains(*it.0)).flat_map(|it| it.1);
            has_all_valid
                && (has_same_name
                    || renewed.iter().any(|n| self.has_serial_of(&n.header))
                    || others.any(|step| is_correction || self.is_changed_by(later, step)))
        };
        let is_whole = !self.has_nameless_fault || (is_sent_again && !later.is_part);
        is_superseded || (self.missing.is_empty() && is_whole)
    }
}
