//! What fixes a station's radio paths. With another siting, an officer's "terrain blocks it" is void.

use std::ops::RangeInclusive;

use fwacoord_core::{AntennaKind, Assignment, Degrees, Megahertz, Metres, Position};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

// Less than these is the rounding of another format: Annex 2B has whole seconds and metres.
const SAME_SITE: Metres = Metres(30.0);
const SAME_HEIGHT: Metres = Metres(0.5);
const SAME_AZIMUTH: Degrees = Degrees(0.051);
const SAME_FREQUENCY: Megahertz = Megahertz(0.001);
const METRES_PER_DEGREE: f64 = 111_250.0;

/// A change of a station that opens new paths. The list is closed, so that each gets its wording.
#[derive(Clone, Debug, PartialEq)]
pub enum Move {
    /// From one site to another, so far away.
    Site([Position; 2], Metres),
    /// Of the site above sea level.
    SiteHeight([Option<Metres>; 2]),
    /// Of the antenna above the ground.
    AntennaHeight([Option<Metres>; 2]),
    /// Of the main beam.
    Azimuth([Degrees; 2]),
    /// The edges of the frequencies, before and now.
    Frequencies([[Megahertz; 2]; 2]),
    /// Another pattern.
    Antenna,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Siting {
    site: [f64; 2],
    site_height: Option<Metres>,
    antenna_height: Option<Metres>,
    azimuth: Degrees,
    frequencies: [Megahertz; 2],
    /// Equal for equal patterns.
    antenna: String,
}

/// The frequencies that a station uses round a centre.
pub(super) fn band(station: &Assignment, centre: Option<Megahertz>) -> RangeInclusive<f64> {
    let half = station.bandwidth_mhz.unwrap_or_default().0.max(1.0) / 2.0;
    centre.unwrap_or_default().0 - half..=centre.unwrap_or_default().0 + half
}

impl Siting {
    pub(super) fn of(station: &Assignment, centre: Option<Megahertz>) -> Self {
        let (antenna, azimuth) = match (&station.pattern, station.antenna) {
            (Some(table), _) => {
                let numbers = table.points().iter().flat_map(|&(angle, db)| [angle, db]);
                let bytes: Vec<_> = numbers.flat_map(f64::to_le_bytes).collect();
                (hex::encode(&Sha256::digest(bytes)[..8]), station.azimuth_deg)
            }
            (None, AntennaKind::Omni) => ("omni".into(), None),
            (None, AntennaKind::Dish) => {
                (format!("dish {}", station.gain_dbi.unwrap_or_default()), station.azimuth_deg)
            }
            (None, AntennaKind::Sector) => (
                format!("sector {}", station.beamwidth_deg.unwrap_or_default()),
                station.azimuth_deg,
            ),
        };
        let (low, high) = band(station, centre).into_inner();
        Self {
            site: [station.latitude, station.longitude],
            site_height: station.site_height_m,
            antenna_height: station.antenna_height_m,
            azimuth: azimuth.unwrap_or_default(),
            frequencies: [low, high].map(Megahertz),
            antenna,
        }
    }

    /// After a change that was no news. It follows a lower mast and a narrower emission,
    /// since the officer may close the case for that, and it never creeps.
    pub(super) fn lowered_to(&self, now: &Self) -> Self {
        let lower = |told: Option<Metres>, now: Option<Metres>| if now < told { now } else { told };
        let ([low, high], [new_low, new_high]) = (self.frequencies, now.frequencies);
        Self {
            site_height: lower(self.site_height, now.site_height),
            antenna_height: lower(self.antenna_height, now.antenna_height),
            frequencies: [low.0.max(new_low.0), high.0.min(new_high.0)].map(Megahertz),
            ..self.clone()
        }
    }

    /// A lower mast and a narrower emission open no new path.
    pub(super) fn moves_to(&self, now: &Self) -> Vec<Move> {
        let sites = [self, now].map(|one| Position::new(one.site[0], one.site[1]));
        let east = (now.site[1] - self.site[1]) * self.site[0].to_radians().cos();
        let apart = Metres(METRES_PER_DEGREE * east.hypot(now.site[0] - self.site[0]));
        let is_higher = |heights: [Option<Metres>; 2]| match heights {
            [Some(before), Some(now)] => now.0 > before.0 + SAME_HEIGHT.0,
            [before, now] => before != now,
        };
        let (grounds, masts) =
            ([self.site_height, now.site_height], [self.antenna_height, now.antenna_height]);
        let turn = (now.azimuth.0 - self.azimuth.0 + 180.0).rem_euclid(360.0) - 180.0;
        let ([low, high], [new_low, new_high]) = (self.frequencies, now.frequencies);
        let is_wider = (low.0 - new_low.0).max(new_high.0 - high.0) > SAME_FREQUENCY.0;
        let moves = [
            (apart > SAME_SITE, Move::Site(sites, apart)),
            (is_higher(grounds), Move::SiteHeight(grounds)),
            (is_higher(masts), Move::AntennaHeight(masts)),
            (turn.abs() > SAME_AZIMUTH.0, Move::Azimuth([self.azimuth, now.azimuth])),
            (is_wider, Move::Frequencies([self.frequencies, now.frequencies])),
            (self.antenna != now.antenna, Move::Antenna),
        ];
        moves.into_iter().filter_map(|(has_happened, one)| has_happened.then_some(one)).collect()
    }
}
