//! The agreement as data: channels, zones and limits.

mod file;

use std::fmt;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::quantity::Spectrum;
use crate::{Administration, Megahertz, Metres, Pfd, Position};

pub(crate) const BUILT_IN: &str = include_str!("../../../../config/agreement.toml");

/// A channel's number in Annex 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Channel(pub u16);

/// A border zone's name in Annex 1.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Zone(Arc<str>);

/// One half of the paired band.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Band {
    /// 24.549 to 25.053 GHz.
    Lower,
    /// 25.557 to 26.061 GHz.
    Upper,
}

impl fmt::Display for Channel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl fmt::Display for Zone {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0)
    }
}

impl fmt::Display for Band {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(if *self == Self::Lower { "lower" } else { "upper" })
    }
}

#[derive(Debug)]
pub(crate) struct Agreement {
    pub(crate) title: String,
    pub(crate) signatories: Vec<Administration>,
    pub(crate) limit: Pfd,
    pub(crate) preferential_distance: Metres,
    pub(crate) gas_db_per_km: f64,
    pub(crate) max_distance: Option<Metres>,
    pub(crate) duplex_spacing: Megahertz,
    /// Ascending.
    pub(crate) rasters: Vec<Megahertz>,
    pub(crate) zones: Vec<ZonePlan>,
    /// Ascending in frequency.
    pub(crate) blocks: Vec<Block>,
}

#[derive(Debug, Serialize)]
pub(crate) struct ZonePlan {
    pub(crate) name: Zone,
    pub(crate) members: Vec<Administration>,
    pub(crate) limits: Vec<ZoneLimit>,
}

/// Where a three-country zone ends on one of its borders.
#[derive(Debug, Serialize)]
pub(crate) struct ZoneLimit {
    pub(crate) border: [Administration; 2],
    pub(crate) position: Position,
}

/// One channel in one band.
#[derive(Debug)]
pub(crate) struct Block {
    pub(crate) channel: Channel,
    pub(crate) band: Band,
    pub(crate) spectrum: Spectrum,
    /// By the index of the zone.
    pub(crate) owners: Vec<Administration>,
}

impl ZonePlan {
    pub(crate) fn joins(&self, a: Administration, b: Administration) -> bool {
        a != b && self.members.contains(&a) && self.members.contains(&b)
    }
}

impl Agreement {
    /// The signatories that share a zone with this one.
    pub(crate) fn neighbours(&self, of: Administration) -> impl Iterator<Item = Administration> {
        let shares_zone = move |other: &_| self.zones.iter().any(|zone| zone.joins(of, *other));
        self.signatories.iter().copied().filter(shares_zone)
    }

    /// The indices of the blocks that an emission overlaps.
    pub(crate) fn blocks_under(&self, emission: Spectrum) -> std::ops::Range<usize> {
        let first = self.blocks.partition_point(|b| b.spectrum.high_hz <= emission.low_hz);
        first..self.blocks.partition_point(|b| b.spectrum.low_hz < emission.high_hz).max(first)
    }

    /// The lower edge of a band, where its rasters start.
    pub(crate) fn start_of(&self, band: Band) -> Option<Megahertz> {
        self.blocks.iter().find(|block| block.band == band).map(|block| block.spectrum.edges()[0])
    }
}
