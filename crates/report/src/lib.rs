//! Findings in words, as JSON and as mail. Everything that a sender wrote stays plain text.

mod assessment;
mod describe;
mod intake;
mod json;
mod layout;
mod letters;
mod mail;
mod phrases;

pub use assessment::{Findings, assignments_table};
pub use describe::headline;
pub use intake::{Intake, Outcome, Tally};
pub use layout::table;
pub use letters::{HeldItem, cover_letter, digest, receipt};
pub use mail::{Attachment, Kind, Letter, Thread};
pub use phrases::{counted, timestamp};
