//! Decides what a file changes, in which order, its outcome, and what is news for a case.
//!
//! It takes values and returns values: no database, no files and no clock. Apart from the cause
//! of a [`Diagnostic`](fwacoord_core::Diagnostic) and the names of its own states, it words nothing.

mod agenda;
mod amendment;
mod cases;
mod changes;
mod dating;
mod doubts;
mod grievance;
mod holdings;
mod lists;
mod names;
mod naming;
mod notifying;
mod offers;
mod order;
mod outcome;
mod parts;
mod rejection;
mod replacement;
mod requests;
mod review;
mod tally;
mod unlisted;
mod voice;

pub use agenda::{Agenda, gist, is_news};
pub use amendment::{Amendment, FieldChange};
pub use cases::{
    Acceptance, Case, CaseChange, CaseKind, CaseMark, CaseNews, CaseState, Development, Judged,
    Listed, Matter, Move, News, Retitled, Shielding, Stage, Subject, Told, Topic, Tracked, Upgrade,
    Urgency, decide_news, is_echo, matters,
};
pub use changes::{ChangeSet, Effect, Step};
pub use dating::{Dating, day_of};
pub use doubts::Doubts;
pub use grievance::Grievance;
pub use holdings::{Holding, Holdings};
pub use lists::{
    AssignmentRow, CaseCounts, CaseRow, ExportFormat, Filter, Found, List, MapStation, ReceivedRow,
    SentRow, Sort, SortKey, Vicinity, Window,
};
pub use naming::readings;
pub use notifying::{Known, deletions, differences, to_be_known};
pub use offers::offers;
pub use order::{Chronology, Predecessor};
pub use outcome::{Earlier, FileEvent, HeldItem, Hold, Outcome};
pub use parts::ListPart;
pub use rejection::{RejectedFile, keep_valid_records};
pub use replacement::{Outstanding, Successor};
pub use requests::Requests;
pub use review::{review, review_dates, senders, standing_doubts};
pub use tally::Tally;
pub use voice::Voice;
