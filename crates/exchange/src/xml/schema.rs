//! What reading and writing agree on.

/// The schema of what is written. What is read may be spelled more freely.
pub const XSD: &str = include_str!("../../../../docs/notification.xsd");

pub(super) const REPORT: &str = "interference_report";
pub(super) const VERSION: &str = "1";
