//! Section 4.3: scatter in the troposphere.

use std::f64::consts::LOG10_2;

use super::inputs::Radio;

/// L_bs (45).
pub(super) fn loss(length: f64, angular_distance: f64, radio: &Radio) -> f64 {
    let (link, log_frequency) = (&radio.link, radio.log_frequency);
    let by_frequency = 25.0 * log_frequency - 2.5 * (log_frequency - LOG10_2).powi(2); // (45a)
    let coupling = 0.051 * (0.055 * (link.gains_dbi[0] + link.gains_dbi[1])).exp(); // (45b)
    let by_time = 10.1 * (50.0 / link.time_percent).log10().powf(0.7);
    190.0 + by_frequency + 20.0 * length.log10() + 0.573 * angular_distance
        - 0.15 * link.refractivity
        + coupling
        + radio.troposcatter_gas * length
        - by_time
}
