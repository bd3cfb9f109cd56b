//! The conflicts that the assignments under study take part in or bring about.

use std::cell::OnceCell;
use std::collections::{HashMap, HashSet};

use rayon::prelude::*;

use super::groups::Pool;
use super::sources::Source;
use super::{Role, Study};
use crate::pfd::{Condition, Goal, Peak};
use crate::quantity::Spectrum;
use crate::{Administration, Aggregate, Conflict, Contribution, Db, SumCause};

/// So many transmitters, each more than 20 dB below the limit, cannot reach it together.
const TOO_FEW_WEAK: usize = 100;

/// Once a channel has had this many searches toward one front, a further transmitter is named at
/// a place already found if it counts there, though its own worst place may be another.
const MOST_SEARCHES: usize = 8;

/// A conflict with the decibels by which it is too high.
type Ranked<'a> = (f64, Conflict<'a>);

/// A place at which one transmitter counts in a sum above the limit.
struct Involvement<'s, 'a> {
    source: &'s Source<'a>,
    pool: usize,
    peak: Peak<'a>,
    /// The member that is strongest there, if the sum is a breach only with those that exceed alone.
    beside: Option<usize>,
}

/// One sum above the limit, with the transmitters that it is raised for.
struct Place<'a> {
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
        let studied = self.sources.par_iter().filter(|source| source.member.is_studied());
        let mut all: Vec<_> = studied.flat_map_iter(|source| self.breaches_alone(source)).collect();
        let in_breach =
            self.groups.par_iter().map(|group| self.pool(group)).filter(Pool::is_in_breach);
        let pools: Vec<_> = in_breach.collect();
        all.extend(self.breaches_together(&pools, us));
        all.par_extend(pools.par_iter().filter_map(|pool| self.breach_by_weak(pool)));
        for exposure in self.exposures().iter().filter(|exposure| exposure.victim.is_at_risk()) {
            let (victim, parties) = (exposure.victim.clone(), exposure.parties.clone());
            let excess = victim.interference - victim.permitted;
            all.push((excess.0, Conflict::Interference { victim, parties }));
        }
        let is_echo =
            |c: &Conflict<'_>| matches!(c, Conflict::Sum { cause: SumCause::BesideBreach, .. });
        all.sort_by(|a, b| is_echo(&a.1).cmp(&is_echo(&b.1)).then(b.0.total_cmp(&a.0)));
        all.into_iter().map(|(_, conflict)| conflict).collect()
    }

    fn excess(&self, peak: &Peak<'_>) -> f64 {
        Db::from_linear(peak.value / self.search.limit).0
    }

    fn breaches_alone(&self, source: &Source<'a>) -> impl Iterator<Item = Ranked<'a>> {
        let breaches = self.peaks(source).iter().filter(|peak| peak.value > self.search.limit);
        breaches.filter_map(|peak| {
            let (station, level) = (source.member.station, self.level(source, peak)?);
            Some((self.excess(peak), Conflict::Exceeds { station, level }))
        })
    }

    /// One conflict for each place, or for each station that exceeds alone and draws others in.
    /// A transmitter is named once for each neighbour and line.
    fn breaches_together(
        &self,
        pools: &[Pool<'_, 'a>],
        us: Option<Administration>,
    ) -> Vec<Ranked<'a>> {
        let tick = self.basis.progress().step("conflicts", pools.len());
        let mut involvements: Vec<_> = (0..pools.len())
            .into_par_iter()
            .flat_map_iter(|index| {
                let found = self.involvements(&pools[index], index, us);
                tick();
                found
            })
            .collect();
        involvements.sort_by(|a, b| {
            a.beside.is_some().cmp(&b.beside.is_some()).then(b.peak.value.total_cmp(&a.peak.value))
        });

        let (mut named, mut places) = (HashSet::new(), Vec::<Place<'a>>::new());
        let mut places_of: HashMap<_, Vec<usize>> = HashMap::new();
        for Involvement { source, pool: index, peak, beside } in involvements {
            let (pool, front) = (&pools[index], pools[index].group.front);
            if !named.insert((source.member.rank, front)) {
                continue;
            }
            let (transmitter, known) =
                (source.toward(front.0), places_of.entry((index, beside)).or_default());
            let counts_at = |place: &Place<'a>| {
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
                places.push(Place { peak, sum, stations: vec![source.contribution(&peak)], cause });
            }
        }
        let conflict = |Place { peak, sum, stations, cause }| {
            (self.excess(&peak), Conflict::Sum { sum, stations: strongest_first(stations), cause })
        };
        places.into_iter().map(conflict).collect()
    }

    fn involvements<'s>(
        &self,
        pool: &Pool<'s, 'a>,
        index: usize,
        us: Option<Administration>,
    ) -> Vec<Involvement<'s, 'a>> {
        let (group, members) = (pool.group, &pool.members);
        let is_ours = us.is_none_or(|us| us == group.administration || us == group.front.0);
        let (keeps_limit, mut found) = (OnceCell::new(), Vec::<(Peak<'a>, Spectrum)>::new());
        let involvement = |&source: &&'s Source<'a>| {
            let hint = if source.member.is_studied() {
                self.peak_on(source, group.front).filter(|peak| peak.value <= self.search.limit)?
            } else {
                let own = source.toward(group.front.0);
                let hint = is_ours
                    .then(|| self.search.run(own, &group.lines, Goal::AnySignificant, None))??;
                let was_in_breach = pool.breach_with(
                    source,
                    hint,
                    |other| !members[other].member.is_studied(),
                    Goal::AnyBreach,
                );
                Some(hint).filter(|_| was_in_breach.is_none())?
            };
            let own = source.toward(group.front.0);
            let counts_at = |(peak, slot): &&(Peak<'a>, Spectrum)| {
                own.emission.overlap(*slot) == Some(*slot)
                    && own.at(peak.point) >= self.search.significant
            };
            if found.len() >= MOST_SEARCHES
                && let Some(&(peak, _)) =
                    found.iter().filter(counts_at).max_by(|a, b| a.0.value.total_cmp(&b.0.value))
            {
                return Some(Involvement { source, pool: index, peak, beside: None });
            }
            let witness = pool.breach_with(source, hint, |_| true, Goal::AnyBreach)?;
            // First without those that exceed alone, so that their breach cannot hide another.
            let keeps_limit: &Vec<_> = keeps_limit
                .get_or_init(|| members.iter().map(|other| pool.keeps_limit(other)).collect());
            Some(
                match pool.breach_with(source, hint, |other| keeps_limit[other], Goal::WorstBreach)
                {
                    Some(peak) => {
                        let clean = pool.sum(
                            |other| keeps_limit[other],
                            source.emission,
                            Condition::Everywhere,
                        );
                        found.extend(clean.highest_at(peak.point).map(|(slot, _)| (peak, slot)));
                        Involvement { source, pool: index, peak, beside: None }
                    }
                    None => {
                        let beside = pool
                            .sum(|_| true, source.emission, Condition::Everywhere)
                            .strongest_at(witness.point);
                        Involvement { source, pool: index, peak: witness, beside }
                    }
                },
            )
        };
        members.iter().filter_map(involvement).collect()
    }

    fn breach_by_weak(&self, pool: &Pool<'_, 'a>) -> Option<Ranked<'a>> {
        let (group, only_weak) = (pool.group, Condition::AllBelow(self.search.significant));
        if pool.members.len() <= TOO_FEW_WEAK {
            return None;
        }
        let sum = pool.sum(|_| true, group.block.spectrum, only_weak);
        let peak = self.search.run(&sum, &group.lines, Goal::WorstBreach, None)?;
        let (window, _) = sum.highest_at(peak.point)?;
        let studied = || pool.members.iter().filter(|source| source.member.is_studied());
        let there = || studied().filter(|source| source.emission.overlap(window).is_some());
        // Against a new station, a sum that was above the limit before counts only if it has grown by 0.02 dB.
        let added: f64 = there().map(|source| source.toward(group.front.0).at(peak.point)).sum();
        let before = pool.sum(
            |index| !pool.members[index].member.is_studied(),
            group.block.spectrum,
            only_weak,
        );
        if added < 0.005 * peak.value
            && studied().all(|source| source.member.role == Role::Changed)
            && self.search.run(&before, &group.lines, Goal::AnyBreach, Some(peak)).is_some()
        {
            return None;
        }
        let stations = strongest_first(there().map(|source| source.contribution(&peak)).collect());
        Some((
            self.excess(&peak),
            Conflict::Sum {
                sum: pool.aggregate(peak, window)?,
                stations,
                cause: SumCause::ManyWeak,
            },
        ))
    }
}

fn strongest_first(mut stations: Vec<Contribution<'_>>) -> Vec<Contribution<'_>> {
    stations.sort_by(|a, b| b.budget.pfd.0.total_cmp(&a.budget.pfd.0));
    stations
}
