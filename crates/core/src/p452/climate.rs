//! Section 3.2.1: land and sea along a path, and how often its air bends rays strongly.

use std::f64::consts::LN_10;

use super::inputs::{ProfilePoint, RadioClimate};

/// What a path runs over.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Surface {
    /// ω.
    pub(super) sea_fraction: f64,
    /// The longest stretch over land, d_tm.
    longest_land: f64,
    /// τ (3a): 0 by the sea, and 1 far from it.
    pub(super) continentality: f64,
}

impl Surface {
    fn new(sea_fraction: f64, longest_land: f64, longest_inland: f64) -> Self {
        let continentality = 1.0 - (-4.12e-4 * longest_inland.powf(2.41)).exp();
        Self { sea_fraction, longest_land, continentality }
    }

    pub(crate) fn inland(length: f64) -> Self {
        Self::new(0.0, length, length)
    }

    pub(super) fn of(profile: &[ProfilePoint]) -> Self {
        let longest = |lengths: Vec<f64>| lengths.into_iter().fold(0.0, f64::max);
        let sea: f64 = stretches(profile, |zone| zone == RadioClimate::Sea).iter().sum();
        Self::new(
            sea / profile[profile.len() - 1].distance_km,
            longest(stretches(profile, |zone| zone != RadioClimate::Sea)),
            longest(stretches(profile, |zone| zone == RadioClimate::Inland)),
        )
    }

    /// β0: the part of the time in which refractivity falls by over 100 N-units per km.
    pub(super) fn anomalous_percent(&self, latitude: f64) -> f64 {
        let (tau, latitude) = (self.continentality, latitude.abs());
        let ten_to = |power: f64| (LN_10 * power).exp();
        let land = ten_to(-self.longest_land / (16.0 - 6.6 * tau));
        let log_mu1 = (0.2 * (land + ten_to(-5.0 * (0.496 + 0.354 * tau))).log10()).min(0.0); // (3)
        if latitude <= 70.0 {
            let log_mu4 = (-0.935 + 0.0176 * latitude) * log_mu1; // (4)
            ten_to(-0.015 * latitude + 1.67 + log_mu1 + log_mu4) // (2)
        } else {
            4.17 * ten_to(log_mu1 + 0.3 * log_mu1) // (2), (4)
        }
    }
}

/// The lengths of the unbroken stretches in some zones. A zone changes halfway between two points.
fn stretches(profile: &[ProfilePoint], is_in: impl Fn(RadioClimate) -> bool) -> Vec<f64> {
    let edge_before = |index: usize| {
        let [before, after] = [index.saturating_sub(1), index.min(profile.len() - 1)];
        profile[before].distance_km.midpoint(profile[after].distance_km)
    };
    let (mut start, mut lengths) = (0, Vec::new());
    for run in profile.chunk_by(|a, b| is_in(a.climate) == is_in(b.climate)) {
        if is_in(run[0].climate) {
            lengths.push(edge_before(start + run.len()) - edge_before(start));
        }
        start += run.len();
    }
    lengths
}

/// F_i (41): how far the wanted time lies from the median toward β0.
pub(super) fn toward_anomalous(time_percent: f64, anomalous_percent: f64) -> f64 {
    if time_percent <= anomalous_percent {
        return 1.0;
    }
    inverse_normal(time_percent / 100.0) / inverse_normal(anomalous_percent / 100.0)
}

/// Attachment 3 (172), for a probability up to a half.
fn inverse_normal(probability: f64) -> f64 {
    let t = (-2.0 * probability.max(1e-6).ln()).sqrt();
    let above = (0.010_328 * t + 0.802_853) * t + 2.515_516_698;
    let below = ((0.001_308 * t + 0.189_269) * t + 1.432_788) * t + 1.0;
    above / below - t
}
