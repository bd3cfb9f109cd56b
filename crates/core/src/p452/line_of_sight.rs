//! Section 4.1: free space and gas, with the short-term gains of multipath and focusing.

use super::geometry::{Geometry, Path};
use super::inputs::Radio;

pub(super) struct LineOfSight {
    pub(super) free_space: f64,
    pub(super) gas: f64,
    /// The gain for each decade of time below the median.
    focusing: f64,
}

impl LineOfSight {
    pub(super) fn of(path: &Path<'_>, geometry: &Geometry, radio: &Radio) -> Self {
        let rise = (path.antennas[1] - path.antennas[0]) / 1000.0;
        let slant = (path.length().powi(2) + rise * rise).sqrt(); // (8a)
        let [out, back] = geometry.horizon_distances;
        Self {
            free_space: 92.4 + 20.0 * (radio.log_frequency + slant.log10()),
            gas: radio.gas * slant, // (9)
            focusing: 2.6 * (1.0 - (-0.1 * (out + back)).exp()),
        }
    }

    /// L_bfsg (8).
    pub(super) fn median(&self) -> f64 {
        self.free_space + self.gas
    }

    /// L_b0p (10a), (11), and with β0 for the time L_b0β (10b), (12).
    pub(super) fn not_exceeded_for(&self, time_percent: f64) -> f64 {
        self.median() + self.focusing * (time_percent / 50.0).log10()
    }
}
