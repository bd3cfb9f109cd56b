//! What became of one file: its report, and the alert if a person is needed.

use std::fmt;

use fwacoord_core::{Administration, Conflict, Diagnostic, Severity};
use jiff::Timestamp;

use crate::assessment::omitted;
use crate::describe::headline;
use crate::layout::Page;
use crate::phrases::{counted, listed, shortened, timestamp};
use crate::{Findings, Kind, Letter};

/// A mail names this many conflicts in full, and four times as many rows and faults.
const MOST_IN_A_MAIL: usize = 25;

/// What was done with a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    /// The register now holds what it says.
    Applied,
    /// It has errors, and changed nothing.
    Rejected,
    /// It changes nothing until the officer releases it.
    Held,
    /// It came before, and there is nothing new to do or say.
    Duplicate,
    /// An automatic mail without a notification.
    Noted,
}

impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Applied => "applied",
            Self::Rejected => "rejected",
            Self::Held => "held",
            Self::Duplicate => "duplicate",
            Self::Noted => "noted",
        })
    }
}

/// What a file does, or would do, to the register.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[allow(missing_docs)]
pub struct Tally {
    pub added: usize,
    pub modified: usize,
    pub deleted: usize,
    pub unchanged: usize,
    /// Left out, because a newer file has spoken of them.
    pub superseded: usize,
}

impl Tally {
    /// Whether the register changes.
    pub fn changes_anything(self) -> bool {
        self.added + self.modified + self.deleted > 0
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { added, modified, deleted, unchanged, superseded } = *self;
        write!(f, "{added} added, {modified} modified, {deleted} deleted, {unchanged} unchanged")?;
        if superseded > 0 {
            write!(f, ", {superseded} left out as outdated")?;
        }
        Ok(())
    }
}

/// All that is known of one file that was taken in.
pub struct Intake<'a> {
    /// Its number in the register.
    pub number: i64,
    /// Its name, or a mail's sender and subject.
    pub name: &'a str,
    /// When it was taken in.
    pub received: Timestamp,
    /// Whose assignments it holds.
    pub senders: Vec<Administration>,
    /// Whom to write to about it.
    pub contacts: Vec<String>,
    /// What was done.
    pub outcome: Outcome,
    /// Why it is held.
    pub hold_reason: Option<String>,
    /// Its effect on the register.
    pub tally: Tally,
    /// Its faults and doubts.
    pub diagnostics: &'a [Diagnostic],
    /// Its valid records, assessed on top of the register.
    pub findings: &'a Findings<'a>,
}

impl<'a> Intake<'a> {
    fn conflicts(&self, ours: bool) -> Vec<&'a Conflict<'a>> {
        let concerns_us =
            |conflict: &Conflict<'_>| self.findings.us.is_none_or(|us| conflict.concerns(us));
        self.findings.conflicts().iter().filter(|conflict| concerns_us(conflict) == ours).collect()
    }

    pub(crate) fn of_severity(&self, severity: Severity) -> Vec<&'a Diagnostic> {
        self.diagnostics.iter().filter(|finding| finding.severity == severity).collect()
    }

    /// Whether a person must be told.
    pub fn needs_officer(&self) -> bool {
        match self.outcome {
            Outcome::Rejected | Outcome::Held => true,
            Outcome::Duplicate | Outcome::Noted => false,
            Outcome::Applied => {
                !self.conflicts(true).is_empty()
                    || !self.of_severity(Severity::Attention).is_empty()
            }
        }
    }

    /// What the officer is told, without the file's name, number and time: equal for equal news.
    pub fn gist(&self) -> String {
        let finding = |d: &Diagnostic| format!("{:?} {:?} {}", d.line, d.field, d.cause);
        let lines = self
            .diagnostics
            .iter()
            .map(finding)
            .chain(self.conflicts(true).into_iter().map(headline));
        lines.chain(self.hold_reason.clone()).collect::<Vec<_>>().join("\n")
    }

    /// One line that can be acted on.
    pub fn subject(&self) -> String {
        let from = listed(self.senders.iter().map(Administration::to_string), 3);
        let from = if from.is_empty() { from } else { format!(" from {from}") };
        let file = format!("{}{from}", shortened(self.name, 60));
        let conflicts = self.conflicts(true);
        let worst = conflicts.first().map(|worst| match conflicts.len() - 1 {
            0 => headline(worst),
            more => format!("{}, and {}", headline(worst), counted(more, "more conflict")),
        });
        let also = worst.as_ref().map(|worst| format!("; {worst}")).unwrap_or_default();
        match (self.outcome, worst, self.of_severity(Severity::Attention).first()) {
            (Outcome::Rejected, ..) => {
                format!(
                    "Rejected: {file} has {}{also}",
                    counted(self.of_severity(Severity::Error).len(), "fault")
                )
            }
            (Outcome::Held, ..) => format!("Held: release or discard {file}{also}"),
            (Outcome::Duplicate, ..) => format!("Duplicate: {file} came before"),
            (Outcome::Noted, ..) => format!("Noted: {file} holds no notification"),
            (Outcome::Applied, Some(worst), _) => format!("Conflict: {worst}"),
            (Outcome::Applied, None, Some(doubt)) => {
                format!("Please check {file}: {}", shortened(&doubt.cause, 90))
            }
            (Outcome::Applied, None, None) => format!("No alert: {file}"),
        }
    }

    /// What it holds, in one line.
    pub fn summary(&self) -> String {
        let fault = self.of_severity(Severity::Error).first().map(|fault| fault.cause.clone());
        let worst = self
            .conflicts(true)
            .first()
            .map(|worst| format!("worst conflict: {}", headline(worst)));
        let tally = (self.tally != Tally::default()).then(|| self.tally.to_string());
        [tally, fault, worst].into_iter().flatten().collect::<Vec<_>>().join("; ")
    }

    /// The whole report.
    pub fn report(&self) -> String {
        self.page(usize::MAX).finish()
    }

    /// The mail to the officer.
    pub fn alert(&self) -> Letter {
        let mut page = self.page(MOST_IN_A_MAIL);
        page.paragraph("The full report, and the file as it came:");
        page.command(&format!("fwacoord received {}", self.number));
        page.command(&format!("fwacoord received {} --original FILE", self.number));
        Letter::new(Kind::Alert, &self.subject(), page.finish())
    }

    fn page(&self, most: usize) -> Page {
        let mut page = Page::default();
        let senders = listed(self.senders.iter().map(Administration::to_string), 6);
        let from =
            if senders.is_empty() { senders } else { format!(", with assignments of {senders}") };
        page.line(&format!(
            "File {}: {}, received {}{from}.",
            self.number,
            self.name,
            timestamp(self.received)
        ));
        self.outcome_in_words(&mut page);
        if matches!(self.outcome, Outcome::Duplicate | Outcome::Noted) {
            return page;
        }
        if !self.contacts.is_empty() {
            page.line(&format!("Contact: {}", self.contacts.join("; ")));
        }
        let rows = most.saturating_mul(4);
        diagnostics(&mut page, "Faults", &self.of_severity(Severity::Error), rows);
        diagnostics(&mut page, "Please check", &self.of_severity(Severity::Attention), rows);
        let title = match self.outcome {
            Outcome::Applied => "Conflicts, worst first",
            _ => "Conflicts of its valid records, worst first",
        };
        self.findings.conflict_list(&mut page, title, &self.conflicts(true), most);
        let others = self.conflicts(false);
        if !others.is_empty() {
            page.heading("For information: between others, or known before");
            others.iter().take(most).for_each(|conflict| page.item("-", &headline(conflict)));
            omitted(&mut page, others.len(), most);
        }
        self.findings.tables(&mut page, rows);
        diagnostics(&mut page, "Warnings", &self.of_severity(Severity::Warning), rows);
        self.findings.provenance(&mut page);
        page
    }

    fn outcome_in_words(&self, page: &mut Page) {
        match self.outcome {
            Outcome::Applied => page.line(&format!("Applied: {}.", self.tally)),
            Outcome::Duplicate => page
                .line("A duplicate of an earlier file: nothing changed, and no alert was raised."),
            Outcome::Noted => page.line("An automatic mail without a notification: nothing to do."),
            Outcome::Rejected => page.line(
                "Rejected: no assignment was changed. Have the faults below corrected, \
                 and the whole file sent again.",
            ),
            Outcome::Held => {
                page.line(&format!(
                    "Held: no assignment was changed, because {}. Its effect would be: {}. \
                     Ask the sender whether that is meant, then give one of these commands:",
                    self.hold_reason.as_deref().unwrap_or_default(),
                    self.tally
                ));
                page.command(&format!("fwacoord held release {}", self.number));
                page.command(&format!("fwacoord held discard {}", self.number));
            }
        }
    }
}

pub(crate) fn diagnostics(page: &mut Page, title: &str, findings: &[&Diagnostic], most: usize) {
    if !findings.is_empty() {
        page.heading(title);
        findings.iter().take(most).for_each(|finding| page.item("-", &finding.to_string()));
        omitted(page, findings.len(), most);
    }
}
