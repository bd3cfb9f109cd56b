//! The native format: `<notification>`, a `<header>`, and one `<assignment>` for each record.

mod read;
mod schema;
mod tokens;
mod write;

pub(crate) use read::{declared_encoding, read};
pub use schema::XSD;
pub(crate) use write::write;
pub use write::write_interference_report;
