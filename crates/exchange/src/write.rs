//! A notification as bytes.

use std::fmt;
use std::str::FromStr;

use fwacoord_core::{Diagnostic, Faults};
use serde::Deserialize;

use crate::written::{WriteOptions, Written};
use crate::{Change, Header, Scope, annex2b, json, table, xml};

/// The formats that can be written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(try_from = "String")]
#[non_exhaustive]
pub enum Format {
    /// The native form.
    #[default]
    Xml,
    /// A table. It has no header.
    Csv,
    /// HCM Annex 2B.
    Annex2b,
    /// For scripts. It has no header.
    Json,
}

impl Format {
    /// The usual ending of a file's name.
    pub fn extension(self) -> &'static str {
        if self == Self::Annex2b { "txt" } else { self.name() }
    }

    fn name(self) -> &'static str {
        match self {
            Self::Xml => "xml",
            Self::Csv => "csv",
            Self::Annex2b => "annex2b",
            Self::Json => "json",
        }
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Format {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        let mut all = [Self::Xml, Self::Csv, Self::Annex2b, Self::Json].into_iter();
        all.find(|format| format.name().eq_ignore_ascii_case(name))
            .ok_or_else(|| format!("{name:?} is none of xml, csv, annex2b, json"))
    }
}

impl TryFrom<String> for Format {
    type Error = String;

    fn try_from(name: String) -> Result<Self, String> {
        name.parse()
    }
}

/// Writes a notification.
pub fn write(
    format: Format,
    header: &Header,
    changes: &[Change],
    options: &WriteOptions,
) -> Result<Written, Faults> {
    if header.scope == Scope::Interference && format != Format::Json {
        return Err(Diagnostic::error(
            "a report of interference is no list of assignments; it converts only to json",
        )
        .into());
    }
    let bytes = match format {
        Format::Xml => xml::write(header, changes)?,
        Format::Csv => table::Listing::of(changes).into_csv()?,
        Format::Json => json::write(changes)?,
        Format::Annex2b => return annex2b::write(header, changes, options),
    };
    let lost = match header.scope {
        _ if format != Format::Csv || *header == Header::default() => None,
        Scope::Complete => {
            Some("CSV has no header: the list will be read as changes, not as complete")
        }
        _ => Some("CSV has no header: addressee, date, serial number and contact are left out"),
    };
    Ok(Written { bytes, warnings: Vec::from_iter(lost.map(Diagnostic::warning)) })
}
