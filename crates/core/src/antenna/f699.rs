//! ITU-R F.699: the reference pattern of a dish, from its gain alone.

use glam::DVec2;

use super::lobes::Lobes;
use crate::Db;

/// All levels are attenuations below the peak, all angles are degrees off axis.
#[derive(Clone, Debug)]
pub(crate) struct Dish {
    /// Diameter over wavelength.
    ratio: f64,
    main_lobe_end: f64,
    first_side_lobe: f64,
    first_side_lobe_end: f64,
    side_lobes_at_one_degree: f64,
    back_lobe_start: f64,
    back_lobe: f64,
    /// The same three levels as ratios of power.
    gains: [f64; 3],
    /// The direction in which the back lobe starts.
    back_edge: DVec2,
}

impl Dish {
    pub(super) fn new(Db(gain): Db) -> Self {
        let log_ratio = (gain - 7.7) / 20.0;
        let ratio = 10f64.powf(log_ratio);
        let first_side_lobe = gain - (2.0 + 15.0 * log_ratio);
        let main_lobe_end = 20.0 / ratio * first_side_lobe.max(0.0).sqrt();
        let (first_side_lobe_end, side_gain, back_gain) = if ratio <= 100.0 {
            (100.0 / ratio, 52.0 - 10.0 * log_ratio, 10.0 - 10.0 * log_ratio)
        } else {
            (15.85 * ratio.powf(-0.6), 32.0, -10.0)
        };
        let (side_lobes_at_one_degree, back_lobe) = (gain - side_gain, gain - back_gain);
        let back_lobe_start = first_side_lobe_end.max(main_lobe_end).max(48.0);
        Self {
            ratio,
            main_lobe_end,
            first_side_lobe,
            first_side_lobe_end,
            side_lobes_at_one_degree,
            back_lobe_start,
            back_lobe,
            gains: [first_side_lobe, side_lobes_at_one_degree, back_lobe]
                .map(|db| Db(-db).linear()),
            back_edge: DVec2::from_angle(back_lobe_start.min(180.0).to_radians()),
        }
    }

    pub(super) fn lobes(&self) -> Lobes {
        let [plateau, side, back] = self.gains;
        Lobes {
            fall: 0.0025 * self.ratio.powi(2),
            main_end: self.main_lobe_end,
            plateau,
            plateau_end: self.first_side_lobe_end,
            side,
            steepness: 1.0,
            back_start: self.back_lobe_start,
            back,
        }
    }

    /// The attenuation as a ratio of power. Outside the main lobe that needs no logarithm.
    #[inline]
    pub(super) fn gain(&self, off_axis: f64) -> f64 {
        let [first_side_lobe, at_one_degree, back_lobe] = self.gains;
        if off_axis >= self.back_lobe_start {
            back_lobe
        } else if off_axis < self.main_lobe_end {
            Db(-self.forward(off_axis)).linear()
        } else if off_axis <= self.first_side_lobe_end {
            first_side_lobe
        } else {
            at_one_degree / (off_axis * off_axis * off_axis.sqrt())
        }
    }

    /// The back lobe's gain, if all within `radius` of the chord from `a` to `b` is sure to lie
    /// in it. That is three quarters of all directions, and needs no angle.
    #[inline]
    pub(super) fn gain_behind(&self, [a, b]: [DVec2; 2], radius: f64) -> Option<f64> {
        let beyond =
            |v: DVec2, side: f64| side * v.y * self.back_edge.x - v.x * self.back_edge.y > radius;
        let is_behind = (beyond(a, 1.0) && beyond(b, 1.0))
            || (beyond(a, -1.0) && beyond(b, -1.0))
            || a.x.max(b.x) < -radius;
        (is_behind && self.back_edge.x >= 0.0).then_some(self.gains[2])
    }

    pub(super) fn attenuation(&self, off_axis: f64) -> f64 {
        if off_axis < self.back_lobe_start { self.forward(off_axis) } else { self.back_lobe }
    }

    /// The pattern before the back lobe, where it never falls as the angle grows.
    fn forward(&self, off_axis: f64) -> f64 {
        if off_axis < self.main_lobe_end {
            0.0025 * (self.ratio * off_axis).powi(2)
        } else if off_axis <= self.first_side_lobe_end {
            self.first_side_lobe
        } else {
            self.side_lobes_at_one_degree + 25.0 * off_axis.log10()
        }
    }

    // The back lobe is 0.03 dB stronger than the side lobe just before it, so both bounds look
    // at each side of that step.

    pub(super) fn most_gain(&self, near: f64, far: f64) -> f64 {
        let at_near = self.gain(near);
        if far < self.back_lobe_start { at_near } else { at_near.max(self.gains[2]) }
    }

    pub(super) fn greatest(&self, near: f64, far: f64) -> f64 {
        if near < self.back_lobe_start && self.back_lobe_start <= far {
            self.forward(self.back_lobe_start).max(self.back_lobe)
        } else {
            self.attenuation(far)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn assert_gains(peak: f64, expected: &[(f64, f64)]) {
        for &(angle, gain) in expected {
            let got = peak - Dish::new(Db(peak)).attenuation(angle);
            assert!((got - gain).abs() < 0.001, "{peak} dBi at {angle}°: {got}");
        }
    }

    #[test]
    fn every_row_for_a_small_dish() {
        // 27.7 dBi is a ratio of 10.
        assert_gains(27.7, &[(0.0, 27.7), (2.0, 26.7), (8.0, 17.0), (20.0, 9.474), (48.0, 0.0)]);
    }

    #[test]
    fn every_row_for_a_large_dish() {
        // 67.7 dBi is a ratio of 1000.
        assert_gains(67.7, &[(0.02, 66.7), (0.2, 47.0), (10.0, 7.0), (180.0, -10.0)]);
    }
}
