//! Tables as people lay them out.
//!
//! Each format, [`csv`](self::csv) or [`workbook`], only fills a [`grid`]. In that, [`sheet`] finds
//! each [`header`], [`columns`] decides what is read as what, [`spare`] tells stations from other
//! rows, and [`records`] makes the record of each station, or two for a [`link`].

mod asides;
mod body;
mod columns;
mod csv;
mod export;
mod faults;
mod grid;
mod header;
mod link;
mod looks;
mod number_format;
mod records;
mod sheet;
mod spare;
mod template;
mod title;
mod workbook;

pub(crate) use self::csv::read as read_csv;
pub use self::export::{Datum, Listing};
pub use self::template::{csv_template, xlsx_template};
pub(crate) use self::workbook::read as read_workbook;
