//! Why the figures of a site may mean little.

use std::fmt;

use crate::{Administration, Metres};

/// Why a transmitter's verdict needs a person, whatever it is.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum SiteDoubt {
    /// The site is not in its own country.
    #[non_exhaustive]
    Outside {
        /// That country.
        home: Administration,
        /// From its outline.
        distance: Metres,
        /// The signatory in which it lies, if any.
        host: Option<Administration>,
    },
    /// The outline of a neighbour holds the site too.
    #[non_exhaustive]
    Overlap {
        /// That neighbour.
        host: Administration,
    },
    /// The site is nearer to the border than the border's accuracy.
    #[non_exhaustive]
    AtBorder {
        /// From the nearest outline.
        distance: Metres,
        /// Of that outline, there.
        accuracy: Metres,
    },
}

impl SiteDoubt {
    /// What to do about it.
    pub fn advice(&self) -> &'static str {
        match self {
            Self::Outside { .. } => "have the coordinates confirmed or corrected",
            Self::Overlap { .. } => "check the site on an official map, and correct the outlines",
            Self::AtBorder { .. } => {
                "check the site and the direction of its beam on an official map"
            }
        }
    }
}

impl fmt::Display for SiteDoubt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const BEHIND: &str = "so the border may lie behind the antenna and the pfd means little";
        match self {
            Self::Outside { home, distance, host } => {
                let host = host.map(|host| format!(", in {host}")).unwrap_or_default();
                write!(f, "the site is {distance:.0} m outside {home}{host}, {BEHIND}")
            }
            Self::Overlap { host } => {
                write!(f, "the site is inside the outline of {host} too, {BEHIND}")
            }
            Self::AtBorder { distance, accuracy } => write!(
                f,
                "the site is {distance:.0} m from a border that is known only to {accuracy:.0} m \
                 there, so the pfd means little"
            ),
        }
    }
}
