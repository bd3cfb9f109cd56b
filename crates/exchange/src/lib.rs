//! Bytes to notifications and back. Formats are recognised by content, never by name.
//!
//! Each format only finds text for each [`field`]. One layer, [`interpret`] over [`values`],
//! turns that text into an assignment, so every format takes the same spellings and gives the
//! same errors.
//!
//! From the top: [`reader`] and [`mod@write`] choose a format; a [`container`] hands back its
//! members, and [`xml`], [`json`], [`table`] and [`annex2b`] fill a [`document`]; what they share lies below.

#![allow(rustdoc::private_intra_doc_links)]

mod annex2b;
mod antennas;
mod authentication;
mod completeness;
mod container;
mod document;
mod encoding;
mod envelope;
mod field;
mod foreign;
mod form;
mod gathering;
mod headings;
mod interpret;
mod json;
mod layout;
mod limits;
mod notification;
mod part;
mod reader;
mod record;
mod signs;
mod table;
mod trace;
mod values;
mod write;
mod written;
mod xml;

pub use annex2b::as_annex2b_records;
pub use antennas::{AntennaLibrary, AntennaModel};
pub use encoding::Encoding;
pub use envelope::{Automatic, Envelope, KIND_HEADER, Proof};
pub use field::parameters;
pub use form::{FormField, deletion_file, form_fields, form_file};
pub use gathering::ReadOptions;
pub use interpret::read_fields;
pub use layout::Layout;
pub use limits::{Content, MAX_FILE_BYTES};
pub use notification::{Change, Contents, Entry, Header, Notification, Scope};
pub use reader::{draft_layout, looks_unfinished, read};
pub use table::{Datum, Listing, csv_template, xlsx_template};
pub use values::date::parse as read_date;
pub use values::folding::folded;
pub use write::{Format, write};
pub use written::{DateForm, WriteOptions, Written};
pub use xml::{XSD, write_interference_report};
