//! A sum with terrain, of which always the strongest open part is worked out one step further.

use std::collections::BinaryHeap;

use super::tally::{Part, Tally};
use crate::{Coverage, Standing};

/// So many parts are always profiled, however weak.
const ALWAYS: usize = 10;
/// The parts that are left out move a sum by less than 0.01 dB,
const OF_THE_SUM: f64 = 0.002;
/// or are 34 dB below what is permitted.
pub(super) const OF_THE_PERMITTED: f64 = 0.000_4;
/// Once this share of the open parts is left, they are added anew, so that no rounding builds up.
const STALE: f64 = 1e-4;

/// The paths to one point, by their indices.
pub(super) trait Paths {
    fn parts(&self) -> &[Part];

    /// Lowers the bound of a part, or profiles its path. A few steps always end in a profile.
    fn refine(&mut self, path: usize);

    fn profile(&mut self, path: usize);
}

pub(super) struct Reckoning<'r, P> {
    pub(super) paths: &'r mut P,
    members: &'r [usize],
    tally: Tally,
    /// Of the open parts, when they were last added.
    added: f64,
    /// The bits of their values, which sort as the values do. It is made at the first step.
    open: Option<BinaryHeap<(u64, usize)>>,
}

impl<'r, P: Paths> Reckoning<'r, P> {
    pub(super) fn new(paths: &'r mut P, members: &'r [usize]) -> Self {
        let tally = Tally::of(paths.parts(), members);
        Self { paths, members, tally, added: tally.open, open: None }
    }

    pub(super) fn tally(&self) -> Tally {
        self.tally
    }

    /// Does something to one member's part.
    pub(super) fn change(&mut self, member: usize, step: fn(&mut P, usize)) {
        let before = self.paths.parts()[member];
        step(self.paths, member);
        let after = self.paths.parts()[member];
        self.tally.add(&Part { value: -before.value, ..before });
        self.tally.add(&after);
        if self.tally.open < STALE * self.added {
            self.tally = Tally::of(self.paths.parts(), self.members);
            self.added = self.tally.open;
        }
        if let Some(open) = self.open.as_mut().filter(|_| after.coverage.is_none()) {
            open.push((after.value.to_bits(), member));
        }
    }

    /// `None` if no part is open.
    pub(super) fn step(&mut self) -> Option<()> {
        let parts = self.paths.parts();
        let entry = |member: usize| {
            let Part { value, coverage, .. } = parts[member];
            coverage.is_none().then_some((value.to_bits(), member))
        };
        let all = || self.members.iter().filter_map(|&member| entry(member)).collect();
        let open = self.open.get_or_insert_with(all);
        // An entry stays behind when its part is changed out of turn.
        let (_, member) = std::iter::from_fn(|| open.pop()).find(|&it| entry(it.1) == Some(it))?;
        self.change(member, P::refine);
        Some(())
    }

    /// Goes on until the tally is `enough`, or exact.
    pub(super) fn until(mut self, mut enough: impl FnMut(&Tally) -> bool) -> Tally {
        while !enough(&self.tally) && self.step().is_some() {}
        self.tally
    }

    /// Goes on until the open parts cannot change the standing.
    pub(super) fn standing(self, permitted: f64) -> Standing {
        self.until(|tally| tally.standing(permitted).is_some()).worst_standing(permitted)
    }

    /// Goes on until the open parts cannot matter for the level either.
    pub(super) fn level(mut self, permitted: f64) -> Tally {
        let (parts, mut strongest) = (self.paths.parts(), self.members.to_vec());
        if strongest.len() > ALWAYS {
            let level = |member: usize| parts[member].unobstructed;
            strongest.select_nth_unstable_by(ALWAYS, |&a, &b| level(b).total_cmp(&level(a)));
            strongest.truncate(ALWAYS);
        }
        strongest.into_iter().for_each(|member| self.change(member, P::profile));
        self.until(|tally| {
            let (sum, rest) = (tally.profiled(), tally.open);
            rest < (sum * OF_THE_SUM).max(permitted * OF_THE_PERMITTED)
                && (sum > permitted || sum + rest <= permitted)
        })
    }
}

/// The member whose path shows why a sum has its standing.
pub(super) fn most_telling(parts: &[Part], members: &[usize], standing: Standing) -> Option<usize> {
    let tells = |&member: &usize| {
        let has_terrain = parts[member].coverage.map(Coverage::is_known);
        standing != Standing::Shielded && has_terrain == Some(standing == Standing::Stands)
    };
    let members = || members.iter().copied().rev();
    let telling =
        members().filter(tells).max_by(|&a, &b| parts[a].value.total_cmp(&parts[b].value));
    let strongest =
        |&a: &usize, &b: &usize| parts[a].unobstructed.total_cmp(&parts[b].unobstructed);
    telling.or_else(|| members().max_by(strongest))
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::testing::rng;

    /// Each step halves the way in dB from a bound to the truth.
    struct Halving {
        parts: Vec<Part>,
        truth: Vec<(f64, Coverage)>,
    }

    impl Paths for Halving {
        fn parts(&self) -> &[Part] {
            &self.parts
        }

        fn refine(&mut self, path: usize) {
            let (value, truth) = (&mut self.parts[path].value, self.truth[path].0);
            if *value < 10.0 * truth {
                self.profile(path)
            } else {
                *value = (*value * truth).sqrt()
            }
        }

        fn profile(&mut self, path: usize) {
            self.parts[path] = self.parts[path].profiled(self.truth[path].0, self.truth[path].1);
        }
    }

    #[test]
    fn it_ends_with_the_standing_and_the_level_of_the_plain_sum() {
        let (mut rng, mut seen) = (rng(5), std::collections::BTreeSet::new());
        for _ in 0..400 {
            let (count, top) = (rng.random_range(1..300), rng.random_range(-2.0..0.5));
            let coverage = |path| [Coverage::Fine, Coverage::Missing][path % 2];
            let truth =
                (0..count).map(|path| (10f64.powf(rng.random_range(-9.0..top)), coverage(path)));
            let truth = Vec::from_iter(truth);
            let bound =
                |one: &(f64, _)| Part::at_most(one.0 * 10f64.powf(rng.random_range(0.0..14.0)));
            let (parts, all) = (Vec::from_iter(truth.iter().map(bound)), Vec::from_iter(0..count));
            let paths = || Halving { parts: parts.clone(), truth: truth.clone() };
            let mut plain = paths();
            all.iter().for_each(|&path| plain.profile(path));
            let plain = Tally::of(&plain.parts, &all);

            let standing = Reckoning::new(&mut paths(), &all).standing(1.0);
            assert_eq!(Some(standing), plain.standing(1.0));
            let missed =
                plain.profiled() - Reckoning::new(&mut paths(), &all).level(1.0).profiled();
            assert!((-1e-9..OF_THE_SUM * plain.profiled().max(0.2)).contains(&missed), "{missed}");
            seen.insert(standing);
        }
        assert_eq!(seen.len(), 3);
    }
}
