//! What a column's heading means, in English and in the languages of the signatories.
//!
//! The [`dictionary`] turns words into concepts, a [`phrase`] gathers those of one cell, and the
//! [`rules`] say which concepts make a field. One unknown word makes a heading unknown.

mod dictionary;
mod heading;
mod phrase;
mod rules;

pub(crate) use dictionary::{End, Part};
pub(crate) use heading::{Heading, Label, Rank, Tier};
pub(crate) use phrase::{Phrase, names_another_power};
