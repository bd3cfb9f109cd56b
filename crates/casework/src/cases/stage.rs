//! How far a case has come, and what an officer can do to it there.

use jiff::civil::Date;

use super::case::CaseState;
use super::topic::CaseKind;
use crate::names::names;

names! {
    /// A [`CaseState`], with the ways to be resolved apart. News opens a case in any of them.
    Stage {
        /// Nobody has taken it on since its last alert.
        Open = "open",
        /// An officer has taken it on.
        Acknowledged = "acknowledged",
        /// An officer has ended it. Its conflict is still there.
        Closed = "closed",
        /// It is part of the starting point. Its conflict is still there.
        Accepted = "accepted",
        /// A change has ended its conflict or its request.
        Resolved = "resolved",
        /// It was only the echo of another case, and is a part of that now.
        Merged = "merged",
    }
}

impl Stage {
    /// Those that ask for an officer's work.
    pub const UNRESOLVED: &[Self] = &[Self::Open, Self::Acknowledged];
    /// Those that an officer has ended, and can open again.
    pub const SET_ASIDE: &[Self] = &[Self::Closed, Self::Accepted];

    /// Whether it asks for an officer's work.
    pub fn is_unresolved(self) -> bool {
        Self::UNRESOLVED.contains(&self)
    }

    /// As `state` has it in JSON.
    pub fn state(self) -> CaseState {
        match self {
            Self::Open => CaseState::Open,
            Self::Acknowledged => CaseState::Acknowledged,
            Self::Closed | Self::Accepted | Self::Resolved | Self::Merged => CaseState::Resolved,
        }
    }
}

/// What an officer does to cases.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CaseChange {
    /// Takes them on; they no longer come back in the reminder.
    Acknowledge,
    /// Ends them by decision.
    Close,
    /// Takes their conflicts as the starting point.
    Accept,
    /// Undoes closing or accepting.
    Reopen,
    /// Gives them an owner, or none.
    Assign(Option<String>),
    /// Gives them a due date, or none.
    Due(Option<Date>),
    /// Only adds to their logs.
    Note,
}

impl CaseChange {
    /// The stages that it is meant for.
    pub fn usual_stages(&self) -> &'static [Stage] {
        if *self == Self::Reopen { Stage::SET_ASIDE } else { Stage::UNRESOLVED }
    }

    /// Whether it can be done to such a case. Someone who waits for an answer is no starting point.
    pub fn fits(&self, stage: Stage, kind: CaseKind) -> bool {
        *self == Self::Note
            || (self.usual_stages().contains(&stage)
                && (*self != Self::Accept || kind.is_conflict()))
    }

    /// The stage that it leads to, if it changes that.
    pub fn next_stage(&self) -> Option<Stage> {
        match self {
            Self::Acknowledge => Some(Stage::Acknowledged),
            Self::Close => Some(Stage::Closed),
            Self::Accept => Some(Stage::Accepted),
            Self::Reopen => Some(Stage::Open),
            Self::Assign(_) | Self::Due(_) | Self::Note => None,
        }
    }
}

/// What became of a file's conflicts, where it was taken in as the starting point.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Acceptance {
    /// How many cases were accepted.
    pub cases: usize,
    /// How many others have news, and were there before.
    pub left_open: usize,
}

impl Acceptance {
    /// Whether no conflict of the file asks for attention any more.
    pub fn is_whole(self) -> bool {
        self.cases > 0 && self.left_open == 0
    }
}
