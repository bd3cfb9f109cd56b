//! The work on the register: one function and one transaction for each thing that an officer or
//! a file does. `casework` decides, `store` keeps, and `report` words.
//!
//! Taking in a file happens wholly or not at all. An [`Error`] is always our own failure, after
//! which the same file can be offered again; a sender's faults are no error but an [`Outcome`].

mod access;
mod archive;
mod arrival;
mod atlas;
mod bulletin;
mod case_view;
mod case_work;
mod cases;
mod check;
mod disputes;
mod doubting;
mod draft;
mod emit;
mod error;
mod filing;
mod filtering;
mod folder;
mod former_names;
mod history;
mod hold;
mod import_options;
mod intake;
mod lists;
mod mailbox;
mod objection;
mod outbox;
mod outstanding;
mod plan_options;
mod planning;
mod preview;
mod proposal;
mod reassess;
mod register;
mod rejected;
mod requests;
mod ruling;
mod settings;
mod sketch;
mod starting_point;
mod station;
mod tracking;
mod unfetched;

pub use access::{Access, Session, listed, new_token};
pub use arrival::Handling;
pub use atlas::map_land;
pub use case_view::CasePage;
pub use case_work::{CaseAction, ChangedCases, case_change_of};
pub use check::{Judgement, check};
pub use draft::{Draft, LetterRequest};
pub use emit::{EmitRequest, OwnNotification};
pub use error::Error;
pub use filing::IntakeResult;
pub use filtering::filter_of;
pub use folder::IncomingFile;
pub use former_names::{Desk, Emission, Receipt};
pub use fwacoord_casework::{
    AssignmentRow, Case, CaseChange, CaseCounts, CaseKind, CaseRow, ExportFormat, Filter, Found,
    Holdings, List, MapStation, Outcome, ReceivedRow, SentRow, Shielding, Sort, SortKey, Stage,
    Topic, Vicinity, Window, day_of,
};
pub use fwacoord_exchange::Proof;
pub use fwacoord_report::Letterhead;
pub use fwacoord_store::{
    Attempt, CaseEvent, MailboxPlace, Outgoing, Received, Revision, StoredResult, Undelivered,
};
pub use history::{Amendment, FieldChange, FileChanges, FileEvent, HistoryEntry};
pub use import_options::ImportOptions;
pub use mailbox::IncomingMail;
pub use planning::{Options, Plan};
pub use preview::Preview;
pub use proposal::Proposal;
pub use register::Register;
pub use rejected::RejectedFile;
pub use settings::{FileOptions, Peer, Settings};
pub use sketch::{Fields, PlanRequest};
pub use station::{FormField, StationEdit, StationForm};
pub use unfetched::UnfetchableMail;
