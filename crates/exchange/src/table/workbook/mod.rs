//! XLSX, XLSB, XLS and ODS: each sheet becomes a grid, with all that its writer sees in it.

mod binary;
mod cells;
mod ods;
mod read;
mod xls;
mod xlsb;
mod xlsx;
mod xlsx_markup;
mod xml;

pub(crate) use read::read;
