//! Bytes to notifications and back. Formats are recognised by content, never by name.
//!
//! Each format only finds text for each [`field`]. One layer, [`interpret`] over [`values`],
//! turns that text into an assignment, so every format takes the same spellings and gives the
//! same errors.

#![allow(rustdoc::private_intra_doc_links)]

mod annex2b;
mod archive;
mod authentication;
mod document;
mod encoding;
mod envelope;
mod field;
mod interpret;
mod json;
mod limits;
mod mail;
mod notification;
mod reader;
mod table;
mod values;
mod write;
mod xml;

pub use annex2b::as_annex2b_records;
pub use encoding::Encoding;
pub use envelope::{Automatic, Envelope, KIND_HEADER};
pub use field::parameters;
pub use interpret::read_fields;
pub use limits::{Content, MAX_FILE_BYTES};
pub use notification::{Change, Contents, Entry, Header, Notification, Scope};
pub use reader::{ReadOptions, looks_unfinished, read};
pub use table::{csv_template, xlsx_template};
pub use write::{Format, WriteOptions, Written, write};
pub use xml::{XSD, write_interference_report};
