//! Whether something that was not read may hold a station or a parameter.
//!
//! One rule serves columns, elements, sheets, titles, comments and mails: look at the [`words`]
//! of a heading, and for the [`figures`] that only a station has.

mod cues;
mod extra;
mod figures;
mod html;
mod mail_text;
mod words;

pub(crate) use extra::{Extra, is_deletion};
pub(crate) use figures::{Sign, Signs};
pub(crate) use mail_text::doubts_about_text;

/// How many lines of one mail, or remarks of one column, are quoted.
const MOST_QUOTED: usize = 5;
