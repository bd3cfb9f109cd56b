//! The conflicts that the assignments under study take part in or bring about.

use std::cell::LazyCell;
use std::collections::{HashMap, HashSet};

use rayon::prelude::*;

use super::groups::Group;
use super::pool::Pool;
use super::sources::Source;
use super::{Role, Study};
use crate::pfd::{Condition, Goal, Peak, SharedSum, Sum};
use crate::quantity::Spectrum;
use crate::{Administration, Aggregate, Conflict, Contribution, Db, SumCause};

/// So many transmitters, each more than 20 dB below the limit, cannot reach it together.
pub(super) const TOO_FEW_WEAK: usize = 100;

/// A conflict with the decibels by which it is too high.
type Ranked<'a> = (f64, Conflict<'a>);

/// A place at which one transmitter counts in a sum above the limit.
pub(super) struct Involvement<'s, 'a> {
    pub(super) source: &'s Source<'a>,
    pub(super) pool: usize,
    pub(super) peak: Peak<'a>,
    /// The member that is strongest there, if the sum is a breach only with those that exceed alone.
    pub(super) beside: Option<usize>,
}

/// What the searches for a pool's members have in common.
struct Sums<'p, 'a> {
    all: SharedSum<'p>,
    /// Of those that keep the limit alone.
    lawful: SharedSum<'p>,
    /// Its worst breach, with the frequencies.
    worst_lawful: Option<(Peak<'a>, Spectrum)>,
}

/// One sum above the limit, with the transmitters that it is raised for.
struct SumPlace<'a> {
    peak: Peak<'a>,
    sum: Aggregate<'a>,
    stations: Vec<Contribution<'a>>,
    cause: SumCause,
}

impl<'a> Study<'a> {
    /// Worst first. A sum that only repeats another station's breach comes last.
    ///
    /// A station in the background is named where the study turns it into a contributor;
    /// with `us`, only if that concerns this administration.
    pub fn conflicts(&self, us: Option<Administration>) -> Vec<Conflict<'a>> {
        self.conflicts_in(&Vec::from_iter(&self.groups), us)
    }

    /// The same with only the sums toward one neighbour, which is far quicker in a large register.
    pub fn conflicts_with_sums_toward(&self, neighbour: Administration) -> Vec<Conflict<'a>> {
        let groups = Vec::from_iter(self.groups.iter().filter(|group| group.front.0 == neighbour));
        self.conflicts_in(&groups, Some(neighbour))
    }

    fn conflicts_in(&self, groups: &[&Group<'a>], us: Option<Administration>) -> Vec<Conflict<'a>> {
        let studied = self.sources.par_iter().filter(|source| source.member.is_studied());
        let mut all: Vec<_> = studied.flat_map_iter(|source| self.breaches_alone(source)).collect();
        let pools = self.pools_in_breach(groups);
        let involved = self.involvements(&pools, |pool| {
            let before = pool.shared(|other| !pool.members[other].member.is_studied());
            move |source: &Source<'a>, hint| {
                source.member.is_studied()
                    || (us.is_none_or(|us| pool.group.concerns(us))
                        && pool.breach_with(source, hint, &before, Goal::AnyBreach).is_none())
            }
        });
        all.extend(self.breaches_together(&pools, involved));
        all.par_extend(pools.par_iter().filter_map(|pool| {
            let peak = self.weak_peak(pool).filter(|&peak| self.adds_to_weak(pool, peak))?;
            self.breach_by_weak(pool, peak)
        }));
        for exposure in self.exposures().iter().filter(|exposure| exposure.victim.is_at_risk()) {
            let (victim, parties) = (exposure.victim.clone(), exposure.parties.clone());
            let excess = victim.interference - victim.permitted;
            all.push((excess.0, Conflict::Interference { victim, parties }));
        }
        ranked(all, |conflict| conflict)
    }

    pub(super) fn pools_in_breach<'s>(&'s self, groups: &[&'s Group<'a>]) -> Vec<Pool<'s, 'a>> {
        groups.par_iter().map(|group| self.pool(group)).filter(Pool::is_in_breach).collect()
    }

    fn excess(&self, peak: &Peak<'_>) -> f64 {
        Db::from_linear(peak.value / self.search.limit).0
    }

    pub(super) fn breaches_alone(&self, source: &Source<'a>) -> impl Iterator<Item = Ranked<'a>> {
        let breaches = self.peaks(source).iter().filter(|peak| peak.value > self.search.limit);
        breaches.filter_map(|peak| {
            let (station, level) = (source.member.station, self.level(source, peak)?);
            Some((self.excess(peak), Conflict::Exceeds { station, level }))
        })
    }

    /// One conflict for each place, or for each station that exceeds alone and draws others in.
    /// A transmitter is named once for each neighbour and line.
    pub(super) fn breaches_together(
        &self,
        pools: &[Pool<'_, 'a>],
        mut involvements: Vec<Involvement<'_, 'a>>,
    ) -> Vec<Ranked<'a>> {
        involvements.sort_by(|a, b| {
            a.beside.is_some().cmp(&b.beside.is_some()).then(b.peak.value.total_cmp(&a.peak.value))
        });

        let (mut named, mut by_pool) = (HashSet::new(), Vec::new());
        by_pool.resize_with(pools.len(), Vec::new);
        for one in involvements {
            if named.insert((one.source.member.rank, pools[one.pool].group.front)) {
                by_pool[one.pool].push(one);
            }
        }
        let conflict = |SumPlace { peak, sum, stations, cause }| {
            (self.excess(&peak), Conflict::Sum { sum, stations: strongest_first(stations), cause })
        };
        let places =
            pools.par_iter().zip(by_pool).flat_map_iter(|(pool, own)| self.places(pool, own));
        places.map(conflict).collect()
    }

    /// A transmitter joins the first place at which it counts.
    fn places(
        &self,
        pool: &Pool<'_, 'a>,
        worst_first: Vec<Involvement<'_, 'a>>,
    ) -> Vec<SumPlace<'a>> {
        let mut places = Vec::<SumPlace<'a>>::new();
        let mut places_of: HashMap<_, Vec<usize>> = HashMap::new();
        for Involvement { source, peak, beside, .. } in worst_first {
            let (transmitter, known) =
                (source.toward(pool.group.front.0), places_of.entry(beside).or_default());
            let counts_at = |place: &SumPlace<'a>| {
                let [low, high] = transmitter.emission.edges();
                (low <= place.sum.frequencies[0] && place.sum.frequencies[1] <= high)
                    && transmitter.at(place.peak.point) >= self.search.significant
            };
            if let Some(&place) =
                known.iter().find(|&&place| beside.is_some() || counts_at(&places[place]))
            {
                let at = if counts_at(&places[place]) { places[place].peak } else { peak };
                places[place].stations.push(source.contribution(&at));
            } else if let Some(sum) = pool.aggregate(peak, transmitter.emission) {
                known.push(places.len());
                let cause =
                    if beside.is_some() { SumCause::BesideBreach } else { SumCause::Together };
                places.push(SumPlace {
                    peak,
                    sum,
                    stations: vec![source.contribution(&peak)],
                    cause,
                });
            }
        }
        places
    }

    /// Of the members that keep the limit on the front and are wanted, given their worst point.
    pub(super) fn involvements<'p, 's, Wanted: Fn(&Source<'a>, Peak<'a>) -> bool>(
        &self,
        pools: &'p [Pool<'s, 'a>],
        wanted_in: impl Fn(&'p Pool<'s, 'a>) -> Wanted + Sync,
    ) -> Vec<Involvement<'s, 'a>> {
        let tick = self.basis.progress().step("conflicts", pools.len());
        let of_pool = |(index, pool): (usize, &'p Pool<'s, 'a>)| {
            let (wanted, sums) = (wanted_in(pool), LazyCell::new(|| self.sums_of(pool)));
            let involvement = |&source: &&'s Source<'a>| {
                let hint = self.peak_on(source, pool.group.front)?;
                if hint.value > self.search.limit || !wanted(source, hint) {
                    return None;
                }
                let (peak, beside) = self.place_in_sum(pool, source, hint, &sums)?;
                Some(Involvement { source, pool: index, peak, beside })
            };
            let found: Vec<_> = pool.members.iter().filter_map(involvement).collect();
            tick();
            found
        };
        pools.par_iter().enumerate().flat_map_iter(of_pool).collect()
    }

    fn sums_of<'p>(&self, pool: &'p Pool<'_, 'a>) -> Sums<'p, 'a> {
        let lawful = pool.lawful();
        let lawful = pool.shared(|other| lawful[other]);
        let peak = self.search.run_sum(&lawful, &pool.group.lines, Goal::WorstBreach, None);
        let worst_lawful = peak.and_then(|it| Some((it, lawful.sum().highest_at(it.point)?.0)));
        Sums { all: pool.shared(|_| true), lawful, worst_lawful }
    }

    /// Where a transmitter counts in a breach, and beside which member if only beside one.
    fn place_in_sum(
        &self,
        pool: &Pool<'_, 'a>,
        source: &Source<'a>,
        hint: Peak<'a>,
        sums: &Sums<'_, 'a>,
    ) -> Option<(Peak<'a>, Option<usize>)> {
        // First without those that exceed alone, so that their breach cannot hide another.
        let together = sums.worst_lawful.and_then(|(peak, slot)| {
            let own = source.toward(pool.group.front.0);
            if own.emission.overlap(slot) == Some(slot)
                && own.at(peak.point) >= self.search.significant
            {
                return Some(peak);
            }
            pool.breach_with(source, hint, &sums.lawful, Goal::WorstBreach)
        });
        together.map(|peak| (peak, None)).or_else(|| {
            let witness = pool.breach_with(source, hint, &sums.all, Goal::AnyBreach)?;
            Some((witness, pool.terms.at(witness.point).strongest(source.emission)))
        })
    }

    fn only_weak<'p>(&self, pool: &'p Pool<'_, 'a>, among: impl Fn(usize) -> bool) -> Sum<'p> {
        pool.sum(among, pool.group.block.spectrum, Condition::AllBelow(self.search.significant))
    }

    /// The worst breach at which no transmitter is within 20 dB of the limit.
    pub(super) fn weak_peak(&self, pool: &Pool<'_, 'a>) -> Option<Peak<'a>> {
        let sum = (pool.members.len() > TOO_FEW_WEAK).then(|| self.only_weak(pool, |_| true))?;
        self.search.run(&sum, &pool.group.lines, Goal::WorstBreach, None)
    }

    /// The members under study on the frequencies of a breach by weak stations.
    fn studied_at<'s>(
        &self,
        pool: &Pool<'s, 'a>,
        peak: Peak<'a>,
    ) -> Option<(Spectrum, Vec<&'s Source<'a>>)> {
        let (window, _) = self.only_weak(pool, |_| true).highest_at(peak.point)?;
        let is_there =
            |s: &&Source<'a>| s.member.is_studied() && s.emission.overlap(window).is_some();
        Some((window, pool.members.iter().copied().filter(is_there).collect()))
    }

    /// Against a new station, a sum that was above the limit before counts only if it has grown by 0.02 dB.
    pub(super) fn adds_to_weak(&self, pool: &Pool<'_, 'a>, peak: Peak<'a>) -> bool {
        let there = self.studied_at(pool, peak).into_iter().flat_map(|found| found.1);
        let added: f64 = there.map(|source| source.toward(pool.group.front.0).at(peak.point)).sum();
        let before = self.only_weak(pool, |index| !pool.members[index].member.is_studied());
        added >= 0.005 * peak.value
            || pool.members.iter().any(|source| source.member.role == Role::Restated)
            || self.search.run(&before, &pool.group.lines, Goal::AnyBreach, Some(peak)).is_none()
    }

    pub(super) fn breach_by_weak(&self, pool: &Pool<'_, 'a>, peak: Peak<'a>) -> Option<Ranked<'a>> {
        let (window, there) = self.studied_at(pool, peak)?;
        let stations =
            strongest_first(there.iter().map(|source| source.contribution(&peak)).collect());
        let (sum, cause) = (pool.aggregate(peak, window)?, SumCause::ManyWeak);
        Some((self.excess(&peak), Conflict::Sum { sum, stations, cause }))
    }
}

/// Worst first. A sum that only repeats another station's breach comes last.
pub(super) fn ranked<'a, T>(
    mut all: Vec<(f64, T)>,
    conflict: impl Fn(&T) -> &Conflict<'a>,
) -> Vec<T> {
    let is_echo =
        |one: &T| matches!(conflict(one), Conflict::Sum { cause: SumCause::BesideBreach, .. });
    all.sort_by(|a, b| is_echo(&a.1).cmp(&is_echo(&b.1)).then(b.0.total_cmp(&a.0)));
    all.into_iter().map(|(_, one)| one).collect()
}

fn strongest_first(mut stations: Vec<Contribution<'_>>) -> Vec<Contribution<'_>> {
    stations.sort_by(|a, b| b.budget.pfd.0.total_cmp(&a.budget.pfd.0));
    stations
}
