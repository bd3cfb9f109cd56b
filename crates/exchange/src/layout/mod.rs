//! Layout files: what an officer says once about the tables of one sender.

mod draft;
mod file;

pub(crate) use draft::{Sample, draft};
pub use file::Layout;
pub(crate) use file::{Directions, Use, nameless};
