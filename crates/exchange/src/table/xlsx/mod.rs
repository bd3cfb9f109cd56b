//! XLSX: every sheet that holds assignments, cell by cell, so that empty space costs nothing.

mod markup;
mod read;
mod rows;

pub(crate) use read::read;
