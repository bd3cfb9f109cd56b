//! Section 4.1: free space and gas, with the short-term gains of multipath and focusing.

use super::geometry::Path;
use super::inputs::Radio;

/// Multipath and focusing gain less than this for 20 % of the time, even through (60).
pub(crate) const MOST_FOCUSING_DB: f64 = 2.0;

pub(super) struct LineOfSight {
    pub(super) free_space: f64,
    pub(super) gas: f64,
    /// The gain for each decade of time below the median.
    focusing: f64,
}

impl LineOfSight {
    /// From the distances of the two horizons.
    pub(super) fn of(path: &Path<'_>, [out, back]: [f64; 2], radio: &Radio) -> Self {
        let rise = (path.antennas[1] - path.antennas[0]) / 1000.0;
        let slant = (path.length().powi(2) + rise * rise).sqrt(); // (8a)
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
