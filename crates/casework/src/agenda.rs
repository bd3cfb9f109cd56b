//! What a file gives the officer to deal with, and whether that is worth a mail.

use fwacoord_core::{Administration, Conflict, Diagnostic, Severity};

use crate::cases::{CaseMark, News, Subject};
use crate::outcome::Outcome;

/// Whether a conflict concerns `us`, and the officer does not know it as it is.
pub fn is_news(
    conflict: &Conflict<'_>,
    case: Option<CaseMark>,
    us: Option<Administration>,
) -> bool {
    us.is_none_or(|us| conflict.concerns(us)) && case.is_none_or(|case| case.news != News::Known)
}

/// What a file gives the officer to deal with.
pub struct Agenda<'a> {
    diagnostics: &'a [Diagnostic],
    news: Vec<&'a Conflict<'a>>,
    case_events: usize,
}

impl<'a> Agenda<'a> {
    /// `cases` has the case of each conflict, as far as they have one.
    pub fn new(
        diagnostics: &'a [Diagnostic],
        conflicts: &'a [Conflict<'a>],
        cases: &[Option<CaseMark>],
        us: Option<Administration>,
    ) -> Self {
        let cases = cases.iter().copied().chain(std::iter::repeat(None));
        let news =
            conflicts.iter().zip(cases).filter(|&(conflict, case)| is_news(conflict, case, us));
        Self { diagnostics, news: news.map(|(conflict, _)| conflict).collect(), case_events: 0 }
    }

    /// With so many cases that it resolves, or opens without a conflict of its own.
    pub fn with_case_events(self, case_events: usize) -> Self {
        Self { case_events, ..self }
    }

    /// Whether a person must be told.
    pub fn needs_officer(&self, outcome: Outcome) -> bool {
        match outcome {
            Outcome::Rejected | Outcome::Held => true,
            Outcome::Duplicate | Outcome::Noted => false,
            Outcome::Applied | Outcome::Reassessed => {
                !self.news.is_empty()
                    || self.case_events > 0
                    || self.diagnostics.iter().any(|found| found.severity == Severity::Attention)
            }
        }
    }

    /// What the officer is told, without the file's name, number and time: equal for equal news.
    pub fn gist(&self, hold_reason: Option<&str>) -> String {
        let finding = |d: &Diagnostic| format!("{:?} {:?} {}", d.line, d.field, d.cause);
        let conflicts = (self.news.iter().flat_map(|conflict| Subject::of(conflict)))
            .map(|subject| format!("{} {:.2}", subject.key, subject.excess));
        let lines = self.diagnostics.iter().map(finding).chain(conflicts);
        lines.chain(hold_reason.map(String::from)).collect::<Vec<_>>().join("\n")
    }
}
