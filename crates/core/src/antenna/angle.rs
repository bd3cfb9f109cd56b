//! The angle of a vector. The library's atan2 took a fifth of all the time of an audit.

use std::f64::consts::{FRAC_PI_2, PI};

use glam::DVec2;

use crate::real::Real;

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
    off_axis(vector.x, vector.y).copysign(vector.y)
}

/// The same to either side, 0 to 180.
#[inline(always)]
pub(crate) fn off_axis<T: Real>(ahead: T, aside: T) -> T {
    let (x, y) = (ahead.abs(), aside.abs());
    let ratio = x.lesser(y) / x.greater(y).greater(T::TINY);
    let step = |sum: T, &term: &f64| sum * (ratio * ratio) + T::of(term);
    let in_octant = ratio * SERIES[..8].iter().rfold(T::of(SERIES[8]), step);
    let in_quadrant = if y > x { T::of(FRAC_PI_2) - in_octant } else { in_octant };
    (if ahead < T::of(0.0) { T::of(PI) - in_quadrant } else { in_quadrant }) * T::of(180.0 / PI)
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
