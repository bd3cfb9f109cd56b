//! Levels with terrain, added in watts.

use crate::{Coverage, Standing};

/// One path's level, as far as it has been worked out.
#[derive(Clone, Copy)]
pub(super) struct Part {
    /// With the least excess that any ground gives.
    pub(super) unobstructed: f64,
    /// With terrain once the path is profiled; until then a bound.
    pub(super) value: f64,
    /// `None` until then.
    pub(super) coverage: Option<Coverage>,
    /// Whether the value rests on the coarse model, or on gas alone.
    pub(super) is_coarse: bool,
}

impl Part {
    pub(super) fn at_most(bound: f64) -> Self {
        Self { unobstructed: bound, value: bound, coverage: None, is_coarse: false }
    }

    pub(super) fn has_terrain(&self) -> bool {
        self.coverage.is_some_and(Coverage::is_known)
    }

    /// The same path, once a sketch has given a bound.
    pub(super) fn sketched(self, bound: f64, coverage: Coverage) -> Self {
        Self { value: self.value.min(bound), is_coarse: coverage == Coverage::Coarse, ..self }
    }

    /// The same path, once it is profiled.
    pub(super) fn profiled(self, value: f64, coverage: Coverage) -> Self {
        Self { value, coverage: Some(coverage), is_coarse: coverage != Coverage::Fine, ..self }
    }

    /// The most that it can be if the coarse model is wrong.
    pub(super) fn without_coarse(&self) -> f64 {
        if self.is_coarse { self.unobstructed } else { self.value }
    }
}

/// A sum, by what is known of its parts.
#[derive(Clone, Copy, Default)]
pub(super) struct Tally {
    with_terrain: f64,
    without_terrain: f64,
    /// A bound on those that are not profiled.
    pub(super) open: f64,
}

impl Tally {
    pub(super) fn of(parts: &[Part], members: &[usize]) -> Self {
        let mut tally = Self::default();
        members.iter().for_each(|&member| tally.add(&parts[member]));
        tally
    }

    #[inline]
    pub(super) fn add(&mut self, part: &Part) {
        match part.coverage {
            None => self.open += part.value,
            Some(coverage) if coverage.is_known() => self.with_terrain += part.value,
            Some(_) => self.without_terrain += part.value,
        }
    }

    pub(super) fn profiled(&self) -> f64 {
        self.with_terrain + self.without_terrain
    }

    /// `None` while the open parts could change it.
    pub(super) fn standing(&self, permitted: f64) -> Option<Standing> {
        let best = self.standing_with(0.0, permitted);
        (best == self.standing_with(self.open, permitted)).then_some(best)
    }

    /// With the open parts at their bound.
    pub(super) fn worst_standing(&self, permitted: f64) -> Standing {
        self.standing_with(self.open, permitted)
    }

    fn standing_with(&self, open: f64, permitted: f64) -> Standing {
        if self.with_terrain + open > permitted {
            Standing::Stands
        } else if self.profiled() + open > permitted {
            Standing::Unknown
        } else {
            Standing::Shielded
        }
    }
}
