//! The formulas for a dish, a sector and an omni in one shape and without a branch, so that the
//! processor can work them out for several antennas at once.

use std::f64::consts::LN_10;

/// Down to here, [`decay`] is good to a part in ten million.
const DEEPEST_MAIN_LOBE_DB: f64 = 40.0;

/// Angles are degrees off axis, and gains are ratios of power below the peak.
#[derive(Clone, Copy)]
pub(crate) struct Lobes {
    /// The main lobe falls by this many dB times the square of the angle.
    pub(super) fall: f64,
    pub(super) main_end: f64,
    pub(super) plateau: f64,
    pub(super) plateau_end: f64,
    /// The side lobes fall from this gain at one degree by 15 dB a decade,
    pub(super) side: f64,
    /// or by 25 dB where this is 1 and not 0.
    pub(super) steepness: f64,
    pub(super) back_start: f64,
    pub(super) back: f64,
}

impl Lobes {
    pub(super) const OMNI: Self = Self {
        fall: 0.0,
        main_end: f64::INFINITY,
        plateau: 0.0,
        plateau_end: 0.0,
        side: 0.0,
        steepness: 0.0,
        back_start: f64::INFINITY,
        back: 0.0,
    };

    pub(super) fn is_accurate(&self) -> bool {
        self.fall * self.main_end.min(180.0).powi(2) <= DEEPEST_MAIN_LOBE_DB
    }

    pub(crate) fn to_array(self) -> [f64; 8] {
        let Self { fall, main_end, plateau, plateau_end, side, steepness, back_start, back } = self;
        [fall, main_end, plateau, plateau_end, side, steepness, back_start, back]
    }

    #[inline(always)]
    pub(crate) fn from_array(numbers: [f64; 8]) -> Self {
        let [fall, main_end, plateau, plateau_end, side, steepness, back_start, back] = numbers;
        Self { fall, main_end, plateau, plateau_end, side, steepness, back_start, back }
    }

    /// The highest gain between two angles. Only the back lobe is higher than what comes before it.
    #[inline(always)]
    pub(crate) fn most_gain(&self, near: f64, far: f64) -> f64 {
        let main = decay(self.fall * near * near * (LN_10 / 10.0));
        let side = self.side / (near * near.sqrt() * if self.steepness > 0.0 { near } else { 1.0 });
        let outer = if near <= self.plateau_end { self.plateau } else { side };
        let forward = if near < self.main_end { main } else { outer };
        let forward = if near < self.back_start { forward } else { 0.0 };
        forward.max(if far < self.back_start { 0.0 } else { self.back })
    }
}

/// exp(-x), as the 32nd power of a Taylor series.
#[inline(always)]
fn decay(x: f64) -> f64 {
    let step = |sum: f64, term: f64| 1.0 - sum * x * (1.0 / (32.0 * term));
    let root = [7.0, 6.0, 5.0, 4.0, 3.0, 2.0, 1.0].into_iter().fold(1.0, step);
    (0..5).fold(root, |power, _| power * power)
}
