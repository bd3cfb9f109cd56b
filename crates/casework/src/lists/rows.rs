//! The rows of the register's lists.

use fwacoord_core::{Administration, Assignment, Channel, Degrees, Identity, Position};
use jiff::Timestamp;
use jiff::civil::Date;
use serde::Serialize;

use crate::cases::{Case, Shielding, Stage, Topic};

/// A case with all that a list shows of it.
#[derive(Clone, Debug)]
pub struct CaseRow {
    /// Its number, title and time.
    pub case: Case,
    /// Its state, with the ways to be resolved apart.
    pub stage: Stage,
    /// What it is about.
    pub topic: Topic,
    /// `None` without a model, or without a conflict.
    pub terrain: Option<Shielding>,
    /// Who sees to it.
    pub owner: Option<String>,
    /// By when.
    pub due: Option<Date>,
    /// Where its station stands, while that is in the register.
    pub site: Option<Position>,
}

impl CaseRow {
    /// Whether its day has passed, and it is not resolved.
    pub fn is_overdue(&self, today: Date) -> bool {
        self.stage.is_unresolved() && self.due.is_some_and(|due| due < today)
    }
}

/// An assignment in the state that one file gave it.
#[derive(Clone, Debug)]
pub struct AssignmentRow {
    /// The assignment.
    pub assignment: Assignment,
    /// The number of that file.
    pub file: i64,
    /// When it came.
    pub changed: Timestamp,
}

/// As much of an assignment as a map needs.
#[derive(Clone, Debug)]
pub struct MapStation {
    /// Which it is.
    pub identity: Identity,
    /// Its name.
    pub name: Option<String>,
    /// Where it stands.
    pub site: Position,
    /// Of its main beam.
    pub azimuth: Option<Degrees>,
    /// Those that it transmits or receives on, lowest first.
    pub channels: Vec<Channel>,
    /// Only as notified: inferring it takes the whole assignments.
    pub far_end: Option<String>,
}

/// A file or mail that came in.
#[derive(Clone, Debug, Serialize)]
pub struct ReceivedRow {
    /// Its number.
    pub number: i64,
    /// When.
    pub received: Timestamp,
    /// `folder`, `command`, `mailbox`, `release`, `reassessment`, `edit` or `acceptance`.
    pub via: String,
    /// Its name, or a mail's sender and subject.
    pub name: String,
    /// What was done with it when it came.
    pub outcome: String,
    /// The result in one line.
    pub subject: String,
    /// Who took it in, unless the daemon did.
    pub by: Option<String>,
    /// Its outcome, or how its hold or its rejection has ended.
    pub state: String,
    /// Those that it speaks for. A held mail may only claim to.
    pub senders: Vec<Administration>,
    /// Why it is or was held.
    pub held_because: Option<String>,
    /// The number under which the valid records of a rejected one were taken in.
    pub accepted_as: Option<i64>,
    /// How many assignments it added.
    pub added: u32,
    /// How many it modified.
    pub modified: u32,
    /// How many it deleted.
    pub deleted: u32,
}

/// A notification or a letter that went abroad.
#[derive(Clone, Debug, Serialize)]
pub struct SentRow {
    /// Its number among those.
    pub number: i64,
    /// When it was written or queued.
    pub sent: Timestamp,
    /// Its addressee. An old register may not know that of a letter.
    pub neighbour: Option<Administration>,
    /// `notification`, `objection` or `interference`.
    pub kind: String,
    /// The name of a notification's file, or a letter's subject.
    pub name: String,
    /// Of a notification. A table has none.
    pub serial: Option<u32>,
    /// Whether a notification lists everything.
    pub complete: Option<bool>,
    /// `written` as a file, or as a mail `waiting`, `sent`, `refused` or `dismissed`.
    pub state: String,
    /// Of a mail.
    pub recipient: Option<String>,
    /// Who has sent it: a login name, or an officer's address. An old register does not know.
    pub by: Option<String>,
}
