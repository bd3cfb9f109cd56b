//! The native format: `<notification>`, a `<header>`, and one `<assignment>` for each record.

mod read;
mod write;

pub(crate) use read::{declared_encoding, read};
pub(crate) use write::write;
pub use write::write_interference_report;

/// The schema of what is written. What is read may be spelled more freely.
pub const XSD: &str = include_str!("../../../../docs/notification.xsd");

const REPORT: &str = "interference_report";
const VERSION: &str = "1";
