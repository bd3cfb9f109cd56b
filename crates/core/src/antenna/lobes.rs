//! The formulas for a dish, a sector and an omni in one shape and without a branch, so that the
//! processor can work them out for several antennas at once.

use std::f64::consts::LN_10;

use crate::real::{DEEPEST_DECAY_DB, Real, decay};

/// Angles are degrees off axis, and gains are ratios of power below the peak.
#[derive(Clone, Copy)]
pub(crate) struct Lobes<T = f64> {
    /// The main lobe falls by this many dB times the square of the angle.
    pub(super) fall: T,
    pub(super) main_end: T,
    pub(super) plateau: T,
    pub(super) plateau_end: T,
    /// The side lobes fall from this gain at one degree by 15 dB a decade,
    pub(super) side: T,
    /// or by 25 dB where this is 1 and not 0.
    pub(super) steepness: T,
    pub(super) back_start: T,
    pub(super) back: T,
}

impl Lobes {
    pub(crate) const OMNI: Self = Self {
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
        self.fall * self.main_end.min(180.0).powi(2) <= DEEPEST_DECAY_DB
    }

    pub(crate) fn to_array(self) -> [f64; 8] {
        let Self { fall, main_end, plateau, plateau_end, side, steepness, back_start, back } = self;
        [fall, main_end, plateau, plateau_end, side, steepness, back_start, back]
    }
}

impl<T: Real> Lobes<T> {
    #[inline(always)]
    pub(crate) fn from_array(numbers: [T; 8]) -> Self {
        let [fall, main_end, plateau, plateau_end, side, steepness, back_start, back] = numbers;
        Self { fall, main_end, plateau, plateau_end, side, steepness, back_start, back }
    }

    /// The pattern before the back lobe, where it never rises as the angle grows.
    #[inline(always)]
    fn forward(&self, angle: T) -> T {
        let main = decay(self.fall * angle * angle * T::of(LN_10 / 10.0));
        let steeper = if self.steepness > T::of(0.0) { angle } else { T::of(1.0) };
        let side = self.side / (angle * angle.sqrt() * steeper);
        let outer = if angle <= self.plateau_end { self.plateau } else { side };
        if angle < self.main_end { main } else { outer }
    }

    #[inline(always)]
    pub(crate) fn gain(&self, angle: T) -> T {
        let forward = self.forward(angle);
        if angle < self.back_start { forward } else { self.back }
    }

    /// The highest gain between two angles. Only the back lobe is higher than what comes before it.
    #[inline(always)]
    pub(crate) fn most_gain(&self, near: T, far: T) -> T {
        self.gain(near).greater(if far < self.back_start { T::of(0.0) } else { self.back })
    }

    /// The lowest gain between two angles.
    #[inline(always)]
    pub(crate) fn least_gain(&self, near: T, far: T) -> T {
        let forward = self.forward(far.lesser(self.back_start).lesser(T::of(180.0)));
        let forward = if far < self.back_start { forward } else { forward.lesser(self.back) };
        if near < self.back_start { forward } else { self.back }
    }
}
