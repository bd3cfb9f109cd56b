//! HCM Annex 2B, as ITU's program HCM4A-FS reads and writes it.

mod codes;
mod read;
mod records;
mod sheet;
mod write;

pub(crate) use read::{is_annex2b, read};
pub use records::as_annex2b_records;
pub(crate) use sheet::{Sheet, is_heading};
pub(crate) use write::write;
