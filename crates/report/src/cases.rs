//! Cases in words.

use std::fmt;

use jiff::Timestamp;

use crate::layout::Page;
use crate::phrases::{counted, timestamp};
use crate::{Kind, Letter};

const MOST_IN_A_REMINDER: usize = 100;

/// What a conflict means for its case.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum News {
    /// The officer was told before, and it is no worse.
    Known,
    /// It is no worse, but has another site, frequency or strongest source.
    Changed,
    /// It has become worse.
    Worse,
    /// It had been cleared, and is back.
    Back,
    /// It opens the case.
    New,
}

/// A conflict's case.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CaseMark {
    /// It never changes.
    pub number: i64,
    /// What is new.
    pub news: News,
}

impl fmt::Display for News {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Known => "known before",
            Self::Changed => "other site, frequency or source",
            Self::Worse => "worse than before",
            Self::Back => "opened again",
            Self::New => "new",
        })
    }
}

impl fmt::Display for CaseMark {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} ({})", self.number, self.news)
    }
}

/// A case, as it is listed.
#[derive(Clone, Debug, serde::Serialize)]
pub struct Case {
    /// It never changes.
    pub number: i64,
    /// `open`, `acknowledged` or `resolved`.
    pub state: String,
    /// When it was first opened.
    pub opened: Timestamp,
    /// The conflict, as it was last assessed.
    pub title: String,
}

/// Brings back the cases that nobody has acknowledged.
pub fn reminder(cases: &[Case]) -> Letter {
    let mut page = Page::default();
    page.line("Nobody has acknowledged these cases.");
    page.gap();
    for case in cases.iter().take(MOST_IN_A_REMINDER) {
        page.item(
            &format!("Case {}:", case.number),
            &format!("{}; open since {}", case.title, timestamp(case.opened)),
        );
    }
    page.omitted(cases.len(), MOST_IN_A_REMINDER);
    page.gap();
    for command in ["show NUMBER", "acknowledge NUMBER", "close NUMBER --note TEXT"] {
        page.command(&format!("fwacoord cases {command}"));
    }
    Letter::new(
        Kind::Reminder,
        &format!("Reminder: {} not acknowledged", counted(cases.len(), "case")),
        page.finish(),
    )
}
