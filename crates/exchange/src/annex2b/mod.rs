//! HCM Annex 2B, as ITU's program HCM4A-FS reads and writes it.

mod assumed;
mod codes;
mod losses;
mod mask;
mod read;
mod records;
mod sheet;
mod tables;
mod write;

pub(crate) use read::{is_annex2b, read};
pub use records::as_annex2b_records;
pub(crate) use sheet::{Sheet, is_heading};
pub(crate) use write::write;
