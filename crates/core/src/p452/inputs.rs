//! Section 3.2: what a prediction starts from.

use std::sync::LazyLock;

use super::gas::Air;
use crate::Polarisation;

const EARTH_RADIUS_KM: f64 = 6371.0;
const PRESSURE_HPA: f64 = 1013.0;
const TEMPERATURE_C: f64 = 15.0;

/// The radio-climatic zones of Table 2.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum RadioClimate {
    /// A1.
    CoastalLand,
    /// A2.
    Inland,
    /// B.
    Sea,
}

/// One point of a path's profile.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ProfilePoint {
    /// From the transmitter.
    pub distance_km: f64,
    /// Of the ground, above sea level.
    pub height_m: f64,
    /// Of the ground cover, above the ground.
    pub clutter_m: f64,
    /// Its zone.
    pub climate: RadioClimate,
}

impl ProfilePoint {
    /// Bare ground, far from the sea.
    pub fn inland(distance_km: f64, height_m: f64) -> Self {
        Self { distance_km, height_m, clutter_m: 0.0, climate: RadioClimate::Inland }
    }
}

/// All inputs but the profile. Of each pair, the transmitter's comes first.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Link {
    /// From 0.1 to 50.
    pub frequency_ghz: f64,
    /// The loss is not exceeded for this part of the time, from 0.001 to 50.
    pub time_percent: f64,
    /// Above the ground.
    pub antenna_heights_m: [f64; 2],
    /// Of the middle of the path.
    pub latitude_deg: f64,
    /// Toward the horizon, for troposcatter.
    pub gains_dbi: [f64; 2],
    /// Of the signal.
    pub polarisation: Polarisation,
    /// Over land to the coast, along the path.
    pub coast_km: [f64; 2],
    /// Of dry air.
    pub pressure_hpa: f64,
    /// Of the air.
    pub temperature_c: f64,
    /// ΔN, in N-units per km.
    pub lapse_rate: f64,
    /// N0, at sea level.
    pub refractivity: f64,
}

impl Link {
    /// Far inland, with the presets of ITU's HCM4A-FS.
    pub fn new(frequency_ghz: f64, antenna_heights_m: [f64; 2], latitude_deg: f64) -> Self {
        Self {
            frequency_ghz,
            time_percent: 20.0,
            antenna_heights_m,
            latitude_deg,
            gains_dbi: [0.0; 2],
            polarisation: Polarisation::Vertical,
            coast_km: [500.0; 2],
            pressure_hpa: PRESSURE_HPA,
            temperature_c: TEMPERATURE_C,
            lapse_rate: 45.0,
            refractivity: 325.0,
        }
    }

    /// For sight and ducts (9a), and for troposcatter (section 4.3).
    fn airs(&self, sea_fraction: f64) -> [Air; 2] {
        [7.5 + 2.5 * sea_fraction, 3.0]
            .map(|vapour| Air::new(self.pressure_hpa, self.temperature_c, vapour))
    }
}

/// What all paths of one transmitter share.
#[derive(Clone, Debug)]
pub(crate) struct Radio {
    pub(super) link: Link,
    pub(super) log_frequency: f64,
    pub(super) cbrt_frequency: f64,
    /// The effective earth radius: the median (6a), and that exceeded for β0 % of the time (6b).
    pub(crate) radii: [f64; 2],
    /// In dB/km.
    pub(crate) gas: f64,
    pub(super) troposcatter_gas: f64,
}

impl Radio {
    pub(super) fn new(link: &Link, sea_fraction: f64) -> Self {
        Self::through(link, &link.airs(sea_fraction))
    }

    /// With the presets of [`Link::new`].
    pub(crate) fn inland(frequency_ghz: f64) -> Self {
        static AIRS: LazyLock<[Air; 2]> = LazyLock::new(|| Link::new(1.0, [0.0; 2], 0.0).airs(0.0));
        Self::through(&Link::new(frequency_ghz, [0.0; 2], 0.0), &AIRS)
    }

    fn through(link: &Link, [moist, dry]: &[Air; 2]) -> Self {
        let median_factor = 157.0 / (157.0 - link.lapse_rate); // (5)
        Self {
            link: *link,
            log_frequency: link.frequency_ghz.log10(),
            cbrt_frequency: link.frequency_ghz.cbrt(),
            radii: [EARTH_RADIUS_KM * median_factor, EARTH_RADIUS_KM * 3.0],
            gas: moist.attenuation(link.frequency_ghz),
            troposcatter_gas: dry.attenuation(link.frequency_ghz),
        }
    }

    /// In metres, with the Recommendation's speed of light.
    pub(crate) fn wavelength(&self) -> f64 {
        0.2998 / self.link.frequency_ghz
    }
}
