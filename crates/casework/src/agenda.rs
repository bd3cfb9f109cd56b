//! What a file gives the officer to deal with, and whether that is worth a mail.

use fwacoord_core::{Administration, Conflict, Diagnostic};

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

/// What a file gives the officer to deal with: how many of each.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Agenda {
    /// Conflicts that are news.
    pub conflicts: usize,
    /// Doubts that are news.
    pub doubts: usize,
    /// Cases that are resolved, or opened without a conflict.
    pub case_events: usize,
}

impl Agenda {
    /// `cases` has the case of each conflict, as far as they have one.
    pub fn new(
        conflicts: &[Conflict<'_>],
        cases: &[Option<CaseMark>],
        us: Option<Administration>,
        doubts: usize,
        case_events: usize,
    ) -> Self {
        let cases = cases.iter().copied().chain(std::iter::repeat(None));
        let news =
            conflicts.iter().zip(cases).filter(|&(conflict, case)| is_news(conflict, case, us));
        Self { conflicts: news.count(), doubts, case_events }
    }

    /// Without so many of its conflicts, which wait for the reminder.
    pub fn deferring(self, conflicts: usize) -> Self {
        Self { conflicts: self.conflicts.saturating_sub(conflicts), ..self }
    }

    /// Whether a person must be told.
    pub fn needs_officer(&self, outcome: Outcome) -> bool {
        match outcome {
            Outcome::Rejected | Outcome::Held => true,
            Outcome::Duplicate | Outcome::Noted => false,
            Outcome::Applied | Outcome::Reassessed => {
                self.conflicts + self.doubts + self.case_events > 0
            }
        }
    }
}

/// What the officer is told, without the file's name, number and time: equal for equal news.
pub fn gist<'c, 'a: 'c>(
    diagnostics: &[Diagnostic],
    news: impl Iterator<Item = &'c Conflict<'a>>,
    hold_reason: Option<&str>,
) -> String {
    let finding = |d: &Diagnostic| format!("{:?} {:?} {}", d.line, d.field, d.cause);
    let conflicts =
        news.flat_map(Subject::of).map(|(one, _)| format!("{} {:.2}", one.key, one.excess));
    let lines = diagnostics.iter().map(finding).chain(conflicts);
    lines.chain(hold_reason.map(String::from)).collect::<Vec<_>>().join("\n")
}
