//! Gathers the records of one notification, and checks them against each other.

use std::collections::HashMap;
use std::sync::Arc;

use fwacoord_core::{Assignment, Diagnostic, Identity, Particulars};

use crate::field::Field;
use crate::gathering::Gathering;
use crate::limits::{Limit, MAX_DIAGNOSTICS};
use crate::notification::twin_mark;
use crate::part::Recognition;
use crate::record::Record;
use crate::{Change, Entry, Header, Notification};

/// A notification that is being read.
pub(crate) struct Document<'r, 'a> {
    pub(crate) gathering: &'r mut Gathering<'a>,
    pub(crate) header: Header,
    /// The file or sheet that records now come from.
    pub(crate) file: Arc<str>,
    /// Valid or not.
    pub(crate) records: usize,
    name: String,
    entries: Vec<Entry>,
    seen: HashMap<Identity, (Arc<str>, usize)>,
    first_diagnostic: usize,
}

impl<'r, 'a> Document<'r, 'a> {
    pub(crate) fn new(gathering: &'r mut Gathering<'a>, name: &str) -> Self {
        Self {
            first_diagnostic: gathering.contents.diagnostics.len(),
            gathering,
            header: Header::default(),
            file: name.into(),
            records: 0,
            name: name.into(),
            entries: Vec::new(),
            seen: HashMap::new(),
        }
    }

    pub(crate) fn report(&mut self, finding: Diagnostic) -> Result<(), Limit> {
        self.gathering.report(&self.file, finding);
        if self.gathering.contents.diagnostics.len() > MAX_DIAGNOSTICS {
            Err(Limit::Diagnostics)
        } else {
            Ok(())
        }
    }

    /// How many findings the file has so far.
    pub(crate) fn findings(&self) -> usize {
        self.gathering.contents.diagnostics.len()
    }

    /// Takes back the findings that were made since there were `place` of them.
    pub(crate) fn take_findings(&mut self, place: usize) -> Vec<Diagnostic> {
        self.gathering.contents.diagnostics.split_off(place)
    }

    /// Puts findings before those that were made since there were `place` of them.
    pub(crate) fn report_at(
        &mut self,
        place: usize,
        findings: impl Iterator<Item = Diagnostic>,
    ) -> Result<(), Limit> {
        let later = self.take_findings(place);
        findings.into_iter().try_for_each(|finding| self.report(finding))?;
        self.gathering.contents.diagnostics.extend(later);
        Ok(())
    }

    /// Refuses a file whose records can be counted before any is interpreted.
    pub(crate) fn expect(&self, records: usize) -> Result<(), Limit> {
        if records > self.gathering.budget.assignments { Err(Limit::Assignments) } else { Ok(()) }
    }

    fn count(&mut self) -> Result<(), Limit> {
        self.expect(1)?;
        self.gathering.budget.assignments -= 1;
        self.records += 1;
        Ok(())
    }

    /// A record whose fields cannot be told apart.
    pub(crate) fn broken_record(&mut self, fault: Diagnostic) -> Result<(), Limit> {
        self.count()?;
        self.report(fault)
    }

    /// Notes a record as faulty, if there is an error among the findings since there were `place`.
    pub(crate) fn blame(&mut self, record: &Record, place: usize) {
        let contents = &mut self.gathering.contents;
        if contents.diagnostics[place..].iter().any(Diagnostic::is_error) {
            let reference = record.get(Field::Reference);
            contents.refused.extend(reference.map(|text| text.replace(char::is_whitespace, " ")));
        }
    }

    pub(crate) fn record(&mut self, record: &Record) -> Result<(), Limit> {
        let place = self.findings();
        self.enter(record).map(|()| self.blame(record, place))
    }

    fn enter(&mut self, record: &Record) -> Result<(), Limit> {
        self.count()?;
        let options = self.gathering.options;
        let (change, findings) =
            record.interpret(self.header.from.or(options.sender), &options.antennas);
        findings.into_iter().try_for_each(|finding| self.report(finding))?;
        let Some(mut change) = change else { return Ok(()) };
        if let Some(from) = self.header.from.filter(|&from| from != change.administration()) {
            let cause =
                format!("{}, but the header says the file is from {from}", change.administration());
            self.report(record.locate(Field::Administration, Diagnostic::error(cause)))?;
        }
        if let Some((file, line)) = self.seen.get(&change.identity()) {
            let place = if *file == self.file { String::new() } else { format!(" of {file}") };
            let cause =
                format!("given twice, first on line {line}{place}; each reference stands once");
            self.report(record.locate(Field::Reference, Diagnostic::error(cause)))?;
            // Both are assessed, since either may be the one that was meant.
            let Some(twin) = change.assignment().and_then(|a| renamed(a, record.line)) else {
                return Ok(());
            };
            change = Change::Add(twin);
        }
        self.seen.insert(change.identity(), (Arc::clone(&self.file), record.line));
        self.entries.push(Entry { file: Arc::clone(&self.file), line: record.line, change });
        Ok(())
    }

    pub(crate) fn finish(self) -> Recognition {
        let Self { gathering, header, name, entries, records, first_diagnostic, .. } = self;
        let is_sound =
            !gathering.contents.diagnostics[first_diagnostic..].iter().any(Diagnostic::is_error);
        // A sender may well say that it has nothing; a table without rows is a slip.
        if records == 0 && is_sound && header.from.is_none() {
            gathering.report(&name, Diagnostic::error("it holds no assignment"));
        }
        gathering.contents.notifications.push(Notification { file: name, header, entries });
        Ok(None)
    }
}

fn renamed(assignment: &Assignment, line: usize) -> Option<Assignment> {
    let mut twin = Particulars::clone(assignment);
    twin.reference += &twin_mark(line);
    twin.try_into().ok()
}
