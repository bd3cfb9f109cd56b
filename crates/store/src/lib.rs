//! The register's tables and migrations, with all the SQL: one file for each group of tables.
//! It decides nothing and words nothing.

mod assignments;
mod bases;
mod cases;
mod columns;
mod database;
mod doubts;
mod error;
mod finding;
mod functions;
mod handling;
mod holds;
mod intakes;
mod lists;
mod mailbox;
mod notified;
mod originals;
mod outbox;
mod packing;
mod passes;
mod pieces;
mod rejections;
mod revisions;
mod unfetched;

pub use assignments::Revision;
pub use cases::CaseEvent;
pub use database::{SCHEMA, Store, Transaction};
pub use error::{Error, SqliteError, is_busy, is_unavailable};
pub use handling::Reading;
pub use intakes::{NewIntake, Received, StoredResult, Via};
pub use mailbox::MailboxPlace;
pub use notified::NewNotification;
pub use originals::checksum;
pub use outbox::{Attempt, NewMail, Outgoing, Undelivered};
pub use passes::Passes;
pub use unfetched::Unfetched;
