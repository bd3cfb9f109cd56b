//! Administrations, by their ITU symbol.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

/// ISO 3166 codes of the signatories that differ from their ITU symbols.
const ISO_CODES: [(&str, &str); 8] = [
    ("AT", "AUT"),
    ("CZ", "CZE"),
    ("DE", "D"),
    ("DEU", "D"),
    ("HU", "HNG"),
    ("HUN", "HNG"),
    ("SI", "SVN"),
    ("SK", "SVK"),
];

/// An administration's symbol of one to three letters. It need not be a signatory.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Administration([u8; 3]);

impl Administration {
    /// The symbol, such as `AUT` or `D`.
    pub fn as_str(&self) -> &str {
        str::from_utf8(&self.0).unwrap_or_default().trim_end_matches('\0')
    }
}

impl FromStr for Administration {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let code = text.trim().to_ascii_uppercase();
        let symbol = ISO_CODES.iter().find(|(iso, _)| *iso == code).map_or(&*code, |(_, itu)| itu);
        if !(1..=3).contains(&symbol.len()) || !symbol.bytes().all(|b| b.is_ascii_uppercase()) {
            return Err("not a country symbol such as AUT, CZE, D, HNG, SVK or SVN".into());
        }
        let mut letters = [0; 3];
        letters[..symbol.len()].copy_from_slice(symbol.as_bytes());
        Ok(Self(letters))
    }
}

impl TryFrom<String> for Administration {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse().map_err(|cause| format!("{text:?} is {cause}"))
    }
}

impl From<Administration> for String {
    fn from(administration: Administration) -> Self {
        administration.as_str().into()
    }
}

impl fmt::Display for Administration {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}

impl fmt::Debug for Administration {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}
