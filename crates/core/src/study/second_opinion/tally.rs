//! Levels with terrain, added in watts.

use crate::{Coverage, Standing};

/// So many parts are always profiled, however weak.
const ALWAYS: usize = 10;
/// The parts that are left out move a sum by less than 0.01 dB,
const OF_THE_SUM: f64 = 0.002;
/// or are 34 dB below what is permitted.
const OF_THE_PERMITTED: f64 = 0.000_4;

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
    open: f64,
}

impl Tally {
    pub(super) fn of<'p>(parts: impl IntoIterator<Item = &'p Part>) -> Self {
        let mut tally = Self::default();
        for part in parts {
            match part.coverage {
                None => tally.open += part.value,
                Some(coverage) if coverage.is_known() => tally.with_terrain += part.value,
                Some(_) => tally.without_terrain += part.value,
            }
        }
        tally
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

/// Sorts the parts, strongest first, and profiles them until the rest cannot matter.
pub(super) fn profile_what_matters<T>(
    parts: &mut [(T, Part)],
    permitted: f64,
    mut profile: impl FnMut(&T) -> Part,
) -> Tally {
    parts.sort_by(|a, b| b.1.unobstructed.total_cmp(&a.1.unobstructed));
    let mut rest: f64 = parts.iter().map(|(_, part)| part.unobstructed).sum();
    let mut sum = 0.0;
    for (index, (source, part)) in parts.iter_mut().enumerate() {
        let is_negligible = rest < (sum * OF_THE_SUM).max(permitted * OF_THE_PERMITTED);
        if index >= ALWAYS && is_negligible && (sum > permitted || sum + rest <= permitted) {
            break;
        }
        rest -= part.unobstructed;
        *part = profile(source);
        sum += part.value;
    }
    Tally::of(parts.iter().map(|(_, part)| part))
}

/// Of sorted parts, the one whose path shows why a sum has its standing.
pub(super) fn most_telling<T>(parts: &[(T, Part)], standing: Standing) -> Option<&T> {
    let tells = |part: &Part| {
        part.coverage.is_some() && part.has_terrain() == (standing == Standing::Stands)
    };
    let telling = parts.iter().filter(|(_, part)| standing != Standing::Shielded && tells(part));
    telling.max_by(|a, b| a.1.value.total_cmp(&b.1.value)).or(parts.first()).map(|found| &found.0)
}
