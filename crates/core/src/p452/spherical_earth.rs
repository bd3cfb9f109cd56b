//! Section 4.2.2: diffraction over a smooth sphere.

use std::f64::consts::FRAC_PI_3;

use super::inputs::Radio;
use crate::Polarisation;

/// Relative permittivity, and conductivity in S/m.
const LAND: (f64, f64) = (22.0, 0.003);
const SEA: (f64, f64) = (80.0, 5.0);

/// Two antennas above a smooth earth.
pub(super) struct SmoothPath<'a> {
    pub(super) length: f64,
    pub(super) heights: [f64; 2],
    pub(super) sea_fraction: f64,
    pub(super) radio: &'a Radio,
}

impl SmoothPath<'_> {
    /// L_dsph, over an earth of this radius.
    pub(super) fn loss(&self, radius: f64) -> f64 {
        let Self { length, heights: [first, second], .. } = *self;
        // (27): the radius at which the ray just grazes. Comparing with it is the test of (23).
        let grazing_radius = 500.0 * (length / (first.sqrt() + second.sqrt())).powi(2);
        if radius <= grazing_radius {
            return self.first_term(radius);
        }
        let c = (first - second) / (first + second); // (25d)
        let m = 250.0 * length * length / (radius * (first + second)); // (25e)
        let angle = (1.5 * c * (3.0 * m / (m + 1.0).powi(3)).sqrt()).clamp(-1.0, 1.0).acos();
        let b = 2.0 * ((m + 1.0) / (3.0 * m)).sqrt() * (FRAC_PI_3 + angle / 3.0).cos(); // (25c)
        let near = length / 2.0 * (1.0 + b); // (25a)
        let far = length - near; // (25b)
        let above = |height: f64, distance: f64| height - 500.0 * distance * distance / radius;
        let clearance = (above(first, near) * far + above(second, far) * near) / length; // (24)
        let required = 17.456 * (near * far * self.radio.wavelength() / length).sqrt(); // (26)
        if clearance > required {
            return 0.0;
        }
        (1.0 - clearance / required) * self.first_term(grazing_radius).max(0.0) // (28)
    }

    /// L_dft (29).
    fn first_term(&self, radius: f64) -> f64 {
        let parts = [(self.sea_fraction, SEA), (1.0 - self.sea_fraction, LAND)];
        let present = parts.into_iter().filter(|&(share, _)| share > 0.0);
        present.map(|(share, ground)| share * self.first_term_over(ground, radius)).sum()
    }

    fn first_term_over(&self, (permittivity, conductivity): (f64, f64), radius: f64) -> f64 {
        let (frequency, radius) = (self.radio.cbrt_frequency, radius.cbrt());
        let conduction = (18.0 * conductivity / self.radio.link.frequency_ghz).powi(2);
        let contrast = ((permittivity - 1.0).powi(2) + conduction).sqrt().sqrt();
        let horizontal = 0.036 / (radius * frequency * contrast); // (30a)
        let admittance = match self.radio.link.polarisation {
            Polarisation::Horizontal => horizontal,
            Polarisation::Vertical => horizontal * (permittivity.powi(2) + conduction).sqrt(), // (30b)
        };
        let k2 = admittance * admittance;
        let beta = (1.0 + 1.6 * k2 + 0.67 * k2 * k2) / (1.0 + 4.5 * k2 + 1.53 * k2 * k2); // (31)
        let x = 21.88 * beta * frequency / (radius * radius) * self.length; // (32)
        let distance_term = match x {
            1.6.. => 11.0 + 10.0 * x.log10() - 17.6 * x, // (34)
            _ => -20.0 * x.log10() - 5.6488 * x.powf(1.425),
        };
        let least_gain = 2.0 + 20.0 * admittance.log10();
        let [first, second] = self.heights.map(|height| {
            let y = 0.9575 * beta * frequency * frequency / radius * height; // (33)
            height_gain(beta * y).max(least_gain) // (36)
        });
        -distance_term - first - second // (37)
    }
}

/// G (35).
fn height_gain(b: f64) -> f64 {
    if b > 2.0 {
        17.6 * (b - 1.1).sqrt() - 5.0 * (b - 1.1).log10() - 8.0
    } else {
        20.0 * (b + 0.1 * b.powi(3)).log10()
    }
}
