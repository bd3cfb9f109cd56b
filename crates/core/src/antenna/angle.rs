//! The angle of a vector. The library's atan2 took a fifth of all the time of an audit.

use std::f64::consts::{FRAC_PI_2, PI};

use glam::DVec2;

/// Abramowitz and Stegun, 4.4.49: atan(x) / x as a polynomial in x², for x from 0 to 1.
const SERIES: [f64; 9] = [
    1.0,
    -0.333_331_452_8,
    0.199_935_508_5,
    -0.142_088_994_4,
    0.106_562_639_3,
    -0.075_289_640_0,
    0.042_909_613_8,
    -0.016_165_736_7,
    0.002_866_225_7,
];

/// In degrees from the x axis toward the y axis, -180 to 180, to within 0.000002°.
#[inline(always)]
pub(crate) fn degrees(vector: DVec2) -> f64 {
    let (x, y) = (vector.x.abs(), vector.y.abs());
    let ratio = x.min(y) / x.max(y).max(f64::MIN_POSITIVE);
    let in_octant = ratio * SERIES.iter().rfold(0.0, |sum, term| sum * (ratio * ratio) + term);
    let in_quadrant = if y > x { FRAC_PI_2 - in_octant } else { in_octant };
    (if vector.x < 0.0 { PI - in_quadrant } else { in_quadrant }).to_degrees().copysign(vector.y)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_the_library_all_round() {
        for step in -179_999..180_000 {
            let angle = f64::from(step) / 1000.0;
            assert!((degrees(DVec2::from_angle(angle.to_radians()) * 3e4) - angle).abs() < 2e-6);
        }
    }
}
