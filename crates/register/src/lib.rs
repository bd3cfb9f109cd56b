//! The register: assignments with their history, all that was received, and outgoing mail.
//!
//! Taking in a file is one transaction, so it happens wholly or not at all. An [`Error`] is always
//! our own failure, after which the same file can be offered again; a sender's faults are no
//! error but an [`Outcome`].

mod archive;
mod cases;
mod desk;
mod disputes;
mod emit;
mod folder;
mod hold;
mod holdings;
mod intake;
mod mailbox;
mod outbox;
mod plan;
mod proposal;
mod reassess;
mod sequence;
mod store;

pub use archive::{Received, StoredResult};
pub use cases::{CaseAction, CaseEvent};
pub use desk::{Desk, Peer, Proof};
pub use disputes::Draft;
pub use emit::{Emission, EmitRequest};
pub use folder::IncomingFile;
pub use fwacoord_report::Outcome;
pub use holdings::{Holdings, Revision};
use intake::Via;
pub use intake::{Handling, Receipt};
pub use mailbox::{IncomingMail, MailboxPlace};
pub use outbox::{Attempt, Outgoing, Undelivered};
pub use proposal::Proposal;
pub use store::{Error, Register};
