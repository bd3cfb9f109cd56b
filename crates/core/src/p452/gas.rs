//! ITU-R P.676, Annex 1: the attenuation by oxygen and water vapour, line by line.
//! The equations' numbers are that Recommendation's.

use super::gas_lines::{OXYGEN, WATER_VAPOUR};

/// One resonance in a given air.
struct Resonance {
    centre: f64,
    strength: f64,
    width: f64,
    /// Of oxygen lines that overlap.
    interference: f64,
}

/// Air of one pressure, temperature and humidity.
pub(super) struct Air {
    resonances: Vec<Resonance>,
    pressure: f64,
    /// 300 K over the temperature.
    theta: f64,
    debye_width: f64,
}

impl Air {
    /// From the pressure of dry air in hPa, and the water vapour in g/m³.
    pub(super) fn new(pressure: f64, celsius: f64, vapour_density: f64) -> Self {
        let kelvin = celsius + 273.15;
        let theta = 300.0 / kelvin;
        let vapour = vapour_density * kelvin / 216.7; // (4)
        let broadening = (pressure + vapour) * theta.powf(0.8);
        let oxygen = OXYGEN.iter().map(|&[centre, a1, a2, a3, a4, a5, a6]| {
            let width = a3 * 1e-4 * (pressure * theta.powf(0.8 - a4) + 1.1 * vapour * theta); // (6a)
            Resonance {
                centre,
                strength: a1 * 1e-7 * pressure * theta.powi(3) * (a2 * (1.0 - theta)).exp(), // (3)
                width: (width * width + 2.25e-6).sqrt(),                                     // (6b)
                interference: (a5 + a6 * theta) * 1e-4 * broadening,                         // (7)
            }
        });
        let water = WATER_VAPOUR.iter().map(|&[centre, b1, b2, b3, b4, b5, b6]| {
            let width = b3 * 1e-4 * (pressure * theta.powf(b4) + b5 * vapour * theta.powf(b6)); // (6a)
            let doppler = 2.1316e-12 * centre * centre / theta;
            Resonance {
                centre,
                strength: b1 * 0.1 * vapour * theta.powf(3.5) * (b2 * (1.0 - theta)).exp(), // (3)
                width: 0.535 * width + (0.217 * width * width + doppler).sqrt(),            // (6b)
                interference: 0.0,
            }
        });
        let debye_width = 5.6e-4 * broadening; // (9)
        Self { resonances: oxygen.chain(water).collect(), pressure, theta, debye_width }
    }

    /// In dB/km, at a frequency in GHz.
    pub(super) fn attenuation(&self, frequency: f64) -> f64 {
        let line = |&Resonance { centre, strength, width, interference }: &Resonance| {
            let wing = |off: f64| (width - interference * off) / (off * off + width * width);
            strength * frequency / centre * (wing(centre - frequency) + wing(centre + frequency)) // (5)
        };
        let lines: f64 = self.resonances.iter().map(line).sum(); // (2)
        0.182 * frequency * (lines + self.dry_continuum(frequency)) // (1)
    }

    /// (8)
    fn dry_continuum(&self, frequency: f64) -> f64 {
        let Self { pressure, theta, debye_width, .. } = *self;
        let debye = 6.14e-5 / (debye_width * (1.0 + (frequency / debye_width).powi(2)));
        let nitrogen = 1.4e-12 * pressure * theta.powf(1.5) / (1.0 + 1.9e-5 * frequency.powf(1.5));
        frequency * pressure * theta * theta * (debye + nitrogen)
    }
}
