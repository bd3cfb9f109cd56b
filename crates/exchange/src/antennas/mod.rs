//! Antenna patterns as vendors give them.

mod library;
mod msi;
mod notation;

pub use library::AntennaLibrary;
pub use msi::AntennaModel;
pub(crate) use msi::{BELONGS_IN_LIBRARY, is_msi};
pub(crate) use notation::parse_pattern;
