//! What the formats share when a file is written.

use std::collections::HashSet;
use std::str::FromStr;

use fwacoord_core::{Diagnostic, Identity};
use jiff::civil::Date;
use serde::Deserialize;

use crate::encoding::Encoding;

/// What only Annex 2B asks about.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct WriteOptions {
    /// Its code page; 852 if none is given.
    pub encoding: Option<Encoding>,
    /// How its dates are written.
    pub dates: DateForm,
    /// The records whose frequency is preferential (field 1Z).
    pub preferential: HashSet<Identity>,
    /// Fail, rather than warn, where ITU's program would refuse the file.
    pub strict: bool,
}

/// The two ways of writing a date in Annex 2B.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(try_from = "String")]
#[non_exhaustive]
pub enum DateForm {
    /// `DD.MM.YYYY`, which ITU's program needs.
    Dotted,
    /// `DDMMYYYY`, as in the annex's text.
    #[default]
    Plain,
}

impl DateForm {
    /// Empty without a date.
    pub(crate) fn of(self, date: Option<Date>) -> String {
        let form = if self == Self::Dotted { "%d.%m.%Y" } else { "%d%m%Y" };
        date.map(|date| date.strftime(form).to_string()).unwrap_or_default()
    }
}

impl FromStr for DateForm {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        match name.to_uppercase().as_str() {
            "DD.MM.YYYY" => Ok(Self::Dotted),
            "DDMMYYYY" => Ok(Self::Plain),
            _ => Err(format!("{name:?} is neither DD.MM.YYYY nor DDMMYYYY")),
        }
    }
}

impl TryFrom<String> for DateForm {
    type Error = String;

    fn try_from(name: String) -> Result<Self, String> {
        name.parse()
    }
}

/// A file, and what it could not carry.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Written {
    /// The file.
    pub bytes: Vec<u8>,
    /// What was lost or changed on the way.
    pub warnings: Vec<Diagnostic>,
}
