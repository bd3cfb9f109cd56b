//! What a file says, whatever its format.

use std::collections::HashSet;
use std::sync::Arc;

use fwacoord_core::{Administration, Assignment, Diagnostic, Identity, Severity};
use jiff::civil::Date;

/// What a notification's list stands for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Scope {
    /// Additions, changes and deletions.
    #[default]
    Changes,
    /// All of the sender's assignments.
    Complete,
    /// No list: the sender reports interference at these receivers of its own (clause 4.1).
    Interference,
}

/// A notification's header. Tables have none.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Header {
    /// The sender.
    pub from: Option<Administration>,
    /// The addressee.
    pub to: Option<Administration>,
    /// When it was written.
    pub date: Option<Date>,
    /// Counts the sender's notifications to this addressee.
    pub serial: Option<u32>,
    /// Whom to ask.
    pub contact: Option<String>,
    /// In a report of interference, what the sender has seen and whom it suspects.
    pub observations: Option<String>,
    /// Changes, or the complete list.
    pub scope: Scope,
    /// It is complete only on the word of the officer or the configuration.
    pub is_declared: bool,
}

/// What one record asks for.
#[derive(Clone, Debug, PartialEq)]
pub enum Change {
    /// A new assignment; it replaces a known one of the same identity.
    Add(Assignment),
    /// The whole new state of a known assignment.
    Modify(Assignment),
    /// Its end. Annex 2B repeats the whole record, so the last known state may come along.
    Delete(Identity, Option<Assignment>),
}

impl Change {
    /// The assignment concerned.
    pub fn identity(&self) -> Identity {
        match self {
            Self::Add(assignment) | Self::Modify(assignment) => assignment.identity(),
            Self::Delete(identity, _) => identity.clone(),
        }
    }

    /// Whose assignment it is.
    pub fn administration(&self) -> Administration {
        match self {
            Self::Add(assignment) | Self::Modify(assignment) => assignment.administration,
            Self::Delete(identity, _) => identity.administration,
        }
    }

    /// The assignment as it is after the change.
    pub fn assignment(&self) -> Option<&Assignment> {
        match self {
            Self::Add(assignment) | Self::Modify(assignment) => Some(assignment),
            Self::Delete(..) => None,
        }
    }

    /// `add`, `modify` or `delete`.
    pub fn action(&self) -> &'static str {
        match self {
            Self::Add(_) => "add",
            Self::Modify(_) => "modify",
            Self::Delete(..) => "delete",
        }
    }
}

/// A valid record and where it stands.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Entry {
    /// The file, with the member or sheet if there is one.
    pub file: Arc<str>,
    /// The line or row on which the record starts.
    pub line: usize,
    /// What it asks for.
    pub change: Change,
}

impl Entry {
    /// Gives a finding on this record its place.
    pub fn locate(&self, finding: Diagnostic) -> Diagnostic {
        finding.in_file(&*self.file).at_line(self.line).of(self.change.identity().reference)
    }
}

/// One document: a header and its valid records.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Notification {
    /// The file, with the member or attachment if there is one.
    pub file: String,
    /// Empty for a table.
    pub header: Header,
    /// In the order of the file.
    pub entries: Vec<Entry>,
}

impl Notification {
    /// The header's sender, or else the one administration that all records belong to.
    pub fn sender(&self) -> Option<Administration> {
        self.header.from.or_else(|| sole(self.entries.iter().map(|e| e.change.administration())))
    }
}

/// The one value that all items have.
pub(crate) fn sole<T: PartialEq>(mut items: impl Iterator<Item = T>) -> Option<T> {
    let first = items.next()?;
    items.all(|item| item == first).then_some(first)
}

/// All that was found in a file. With an error among the diagnostics it must not be applied.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Contents {
    /// One, or several from an archive or a mail.
    pub notifications: Vec<Notification>,
    /// Every fault and doubt.
    pub diagnostics: Vec<Diagnostic>,
    /// The same for the same documents, whatever archive or mail they came in.
    /// Empty if nothing of the kind was found.
    pub fingerprint: String,
    /// The text of the rows that were not read as stations.
    pub unread_rows: Vec<String>,
    /// Of the records with a fault in their text. One finding may speak for many of them.
    pub(crate) refused: Vec<String>,
}

/// Follows the reference of a record that stands twice, so that both can be assessed.
pub(crate) fn twin_mark(line: usize) -> String {
    format!(" (line {line})")
}

impl Contents {
    /// Whether anything is invalid.
    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }

    /// The valid records of all notifications.
    pub fn entries(&self) -> impl Iterator<Item = &Entry> {
        self.notifications.iter().flat_map(|notification| &notification.entries)
    }

    /// The references of the records that have a fault, as far as they can be read.
    pub fn faulty_references(&self) -> HashSet<String> {
        let faults = self.diagnostics.iter().filter(|finding| finding.is_error());
        faults.flat_map(|fault| &fault.reference).chain(&self.refused).cloned().collect()
    }

    /// Takes out every record that a fault bears on, and makes the faults things to check.
    pub fn leave_out_faults(&mut self) {
        let faulty = self.faulty_references();
        for notification in &mut self.notifications {
            notification.entries.retain(|entry| {
                let reference = entry.change.identity().reference;
                let first = reference.strip_suffix(&twin_mark(entry.line));
                !faulty.contains(&reference) && !first.is_some_and(|first| faulty.contains(first))
            });
        }
        for fault in self.diagnostics.iter_mut().filter(|finding| finding.is_error()) {
            fault.severity = Severity::Attention;
            fault.cause.insert_str(0, "left out and NOT ASSESSED: ");
        }
    }

    /// Adds another file's contents.
    pub fn append(&mut self, mut other: Self) {
        self.notifications.append(&mut other.notifications);
        self.diagnostics.append(&mut other.diagnostics);
        self.unread_rows.append(&mut other.unread_rows);
        self.refused.append(&mut other.refused);
    }
}
