//! Decides what a file changes, in which order, its outcome, and what is news for a case.
//!
//! It takes values and returns values: no database, no files and no clock. Apart from the cause
//! of a [`Diagnostic`](fwacoord_core::Diagnostic) and the names of its own states, it words nothing.

mod agenda;
mod cases;
mod changes;
mod holdings;
mod notifying;
mod order;
mod outcome;
mod review;
mod tally;

pub use agenda::{Agenda, is_news};
pub use cases::{Case, CaseEntry, CaseMark, CaseState, Casebook, News, Subject, Tracked};
pub use changes::{ChangeSet, Effect, Step};
pub use holdings::{Holding, Holdings};
pub use notifying::{Known, differences, to_be_known};
pub use order::{Chronology, Dating, Predecessor, day_of};
pub use outcome::{Earlier, HeldItem, Hold, Outcome};
pub use review::{review, review_dates, senders};
pub use tally::Tally;
