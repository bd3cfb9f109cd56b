//! The outlines of all countries, and their stored form.

use serde::{Deserialize, Serialize};

use super::Polyline;
use super::country::{Country, Ring};
use super::packing::{PackedPath, unpack};
use crate::Administration;

/// `data/make_borders.py` writes this structure too.
#[derive(Serialize, Deserialize)]
pub(crate) struct PackedBorders {
    pub(super) credit: String,
    pub(super) steps_per_degree: u32,
    pub(super) countries: Vec<(Administration, Vec<PackedPath>)>,
}

pub(crate) struct Borders {
    pub(crate) credit: String,
    pub(crate) countries: Vec<Country>,
    /// False for the built-in ones, whose accuracy is known.
    pub(super) are_supplied: bool,
}

impl Borders {
    pub(crate) const BUILT_IN: &[u8] = include_bytes!("../../data/borders.bin");

    pub(crate) fn built_in() -> Option<Self> {
        Some(Self { are_supplied: false, ..Self::unpack(Self::BUILT_IN)? })
    }

    /// `None` if the bytes are not packed borders.
    pub(crate) fn unpack(bytes: &[u8]) -> Option<Self> {
        let PackedBorders { credit, steps_per_degree, countries } =
            postcard::from_bytes(bytes).ok()?;
        let countries = countries.into_iter().map(|(administration, rings)| {
            let rings = rings.iter().map(|ring| Ring(unpack(ring, steps_per_degree).collect()));
            Country::new(administration, rings.collect())
        });
        Some(Self { credit, countries: countries.collect(), are_supplied: true })
    }

    pub(crate) fn country(&self, administration: Administration) -> Option<&Country> {
        self.countries.iter().find(|country| country.administration == administration)
    }
}

/// A line that is stored by reference to the outlines, and can be searched.
pub(crate) trait Course {
    /// Laid out on first use: most commands need few of the lines.
    fn pieces(&self, borders: &Borders) -> &[Polyline];
}
