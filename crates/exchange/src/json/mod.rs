//! `{"assignments": [...]}`, with the fields of the profile as keys.

mod read;
mod write;

pub(crate) use read::{is_json, read};
pub(crate) use write::write;
