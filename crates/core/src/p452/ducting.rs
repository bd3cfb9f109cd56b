//! Section 4.4: ducts, and reflection by layers.

use std::f64::consts::{LN_10, LOG10_2, LOG10_E};

use super::climate::Surface;
use super::geometry::{Geometry, Path};
use super::inputs::Radio;

pub(super) struct Duct<'a> {
    pub(super) path: &'a Path<'a>,
    pub(super) geometry: &'a Geometry,
    pub(super) surface: &'a Surface,
    pub(super) radio: &'a Radio,
}

impl Duct<'_> {
    /// L_ba (46), given β0.
    pub(super) fn loss(&self, anomalous_percent: f64) -> f64 {
        let log_beta = anomalous_percent.log10() + self.log_mu2() + self.log_mu3(); // (54)
        let within = self.by_angle() + by_time(self.path.length(), log_beta, self.radio); // (50)
        self.coupling() + within + self.radio.gas * self.path.length()
    }

    /// A_f (47).
    fn coupling(&self) -> f64 {
        let (frequency, [out, back]) =
            (self.radio.link.frequency_ghz, self.geometry.horizon_distances);
        let long_waves = match frequency {
            ..0.5 => 45.375 - 137.0 * frequency + 92.5 * frequency * frequency, // (47a)
            _ => 0.0,
        };
        let [first, second] = [0, 1].map(|end| {
            let Geometry { horizon_angles, horizon_distances, .. } = self.geometry;
            site_shielding(horizon_angles[end], horizon_distances[end], self.radio)
                + self.sea_coupling(end)
        });
        102.45 + 20.0 * (frequency * (out + back)).log10() + long_waves + first + second
    }

    /// A_ct and A_cr (49).
    fn sea_coupling(&self, end: usize) -> f64 {
        let coast = self.radio.link.coast_km[end];
        if self.surface.sea_fraction < 0.75 || coast > self.geometry.horizon_distances[end].min(5.0)
        {
            return 0.0;
        }
        let lowness = 1.0 + (0.07 * (50.0 - self.path.antennas[end])).tanh();
        -3.0 * (-0.25 * coast * coast).exp() * lowness
    }

    /// γ_d θ′.
    fn by_angle(&self) -> f64 {
        let (radius, Geometry { horizon_angles, horizon_distances, .. }) =
            (self.radio.radii[0], self.geometry);
        let [out, back] = [0, 1].map(|end| horizon_angles[end].min(0.1 * horizon_distances[end])); // (52a)
        let angle = 1000.0 * self.path.length() / radius + out + back; // (52)
        per_angle(self.radio) * angle
    }

    /// The correction for the path's geometry (55).
    fn log_mu2(&self) -> f64 {
        let (length, [first, second]) = (self.path.length(), self.geometry.ducting_heights);
        let alpha = (-0.6 - 3.5e-9 * length.powf(3.1) * self.surface.continentality).max(-3.4); // (55a)
        let reach = 500.0 / self.radio.radii[0] * (length / (first.sqrt() + second.sqrt())).powi(2);
        (alpha * reach.log10()).min(0.0)
    }

    /// The correction for rough ground (56).
    fn log_mu3(&self) -> f64 {
        let [out, back] = self.geometry.horizon_distances;
        let between = (self.path.length() - out - back).min(40.0); // (56a)
        -4.6e-5 * (self.geometry.roughness - 10.0).max(0.0) * (43.0 + 6.0 * between) * LOG10_E
    }
}

/// A_st or A_sr (48), from a horizon's angle and distance.
fn site_shielding(angle: f64, distance: f64, radio: &Radio) -> f64 {
    let angle = angle - 0.1 * distance; // (48a)
    if angle <= 0.0 {
        return 0.0;
    }
    20.0 * (1.0 + 0.361 * angle * (radio.link.frequency_ghz * distance).sqrt()).log10()
        + 0.264 * angle * radio.cbrt_frequency
}

/// γ_d (51).
fn per_angle(radio: &Radio) -> f64 {
    5e-5 * radio.radii[0] * radio.cbrt_frequency
}

/// A(p) (53).
fn by_time(length: f64, log_beta: f64, radio: &Radio) -> f64 {
    let decay = (9.51 - 4.8 * log_beta + 0.198 * log_beta * log_beta) * 1e-6 * length.powf(1.13);
    let gamma = 1.076 * (-1.012 * (2.0058 - log_beta).ln() - decay).exp(); // (53a)
    let decades = radio.link.time_percent.log10() - log_beta;
    -12.0 + (1.2 + 3.7e-3 * length) * decades + 12.0 * (LN_10 * gamma * decades).exp()
}

/// No inland path has less, if its horizons are at least this high and at least `nearest` away.
pub(super) fn least_loss(
    length: f64,
    angles: [f64; 2],
    nearest: f64,
    anomalous_percent: f64,
    radio: &Radio,
) -> f64 {
    // d_lt + d_lr is at least 2 √(d_lt d_lr), which gives each end a term of its own. That term is
    // concave in the distance while the site is shielded and rises after, so it is least at an end
    // of that stretch.
    let [out, back] = angles.map(|angle| {
        let term = |distance: f64| {
            10.0 * distance.log10()
                + site_shielding(angle, distance, radio)
                + per_angle(radio) * angle.min(0.1 * distance)
        };
        term(nearest).min(term(nearest.max(10.0 * angle)))
    });
    let by_length = (per_angle(radio) * 1000.0 / radio.radii[0] + radio.gas) * length;
    // β is at most β0, and A(p) falls as it rises.
    let by_time = by_time(length, anomalous_percent.log10(), radio);
    102.45 + 20.0 * (radio.log_frequency + LOG10_2) + out + back + by_length + by_time
}
