//! Tables with one row an assignment: CSV and XLSX.

mod columns;
mod csv;
mod looks;
mod number_format;
mod template;
mod title;
mod xlsx;

pub(crate) use self::csv::{read as read_csv, write as write_csv};
pub use self::template::{csv_template, xlsx_template};
pub(crate) use self::xlsx::read as read_xlsx;
