//! Cases: each conflict keeps one number from its alert to its end.

mod book;
mod case;
mod subject;

pub use book::{CaseEntry, Casebook, Tracked};
pub use case::{Case, CaseMark, CaseState, News};
pub use subject::Subject;
