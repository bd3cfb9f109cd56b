//! A case, its states, and what a conflict can mean for it.

use std::fmt;

use jiff::Timestamp;

/// What a conflict means for its case.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum News {
    /// The officer was told before, and it is no worse.
    Known,
    /// It is no worse, but has a new source or path, or a part of it has risen.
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
            Self::Changed => "changed",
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

/// How far a case has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CaseState {
    /// Nobody has taken it on since its last alert.
    Open,
    /// An officer has taken it on.
    Acknowledged,
    /// An officer has closed it, or its conflict is gone.
    Resolved,
}

impl CaseState {
    /// As [`Case::state`] has it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Open => "open",
            Self::Acknowledged => "acknowledged",
            Self::Resolved => "resolved",
        }
    }
}

impl Case {
    /// Whether it is in this state.
    pub fn is(&self, state: CaseState) -> bool {
        self.state == state.name()
    }
}
