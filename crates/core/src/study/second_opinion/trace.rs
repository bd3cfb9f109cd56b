//! What a sweep has found of one transmitter.

use super::tally::Part;
use crate::Standing;
use crate::geography::Point;
use crate::quantity::Spectrum;

/// A level at a point.
pub(super) type Sample = (f64, Point);

/// What was found of one member.
#[derive(Clone, Copy)]
pub(super) struct Trace {
    /// Its rank in the study.
    pub(super) rank: usize,
    /// At its own worst point, or above the limit. So it does not depend on who else is in question.
    pub(super) highest: Option<Sample>,
    pub(super) highest_with_terrain: Option<Sample>,
    /// Of the worst sum that it counts in, and where that is.
    pub(super) in_sum: Option<(Standing, Point, Spectrum)>,
    pub(super) rests_on_coarse: bool,
}

impl Trace {
    pub(super) fn alone(&self, limit: f64) -> Standing {
        let exceeds = |sample: Option<Sample>| sample.is_some_and(|(level, _)| level > limit);
        match (exceeds(self.highest_with_terrain), exceeds(self.highest)) {
            (true, _) => Standing::Stands,
            (false, true) => Standing::Unknown,
            (false, false) => Standing::Shielded,
        }
    }

    pub(super) fn together(&self) -> Standing {
        self.in_sum.map_or(Standing::Shielded, |(standing, ..)| standing)
    }

    pub(super) fn standing(&self, limit: f64) -> Standing {
        self.alone(limit).min(self.together())
    }

    pub(super) fn note(&mut self, part: &Part, point: Point) {
        let raise = |sample: &mut Option<Sample>| {
            if sample.is_none_or(|(level, _)| part.value > level) {
                *sample = Some((part.value, point));
            }
        };
        raise(&mut self.highest);
        if part.has_terrain() {
            raise(&mut self.highest_with_terrain);
        }
    }

    /// The level of its own that is worth a profile.
    pub(super) fn bar(&self, limit: f64) -> f64 {
        self.highest_with_terrain.map_or(limit, |(level, _)| level.max(limit))
    }
}
