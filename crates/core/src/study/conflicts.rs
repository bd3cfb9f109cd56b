//! The conflicts that the assignments under study take part in or bring about.

use std::collections::{HashMap, HashSet};

use rayon::prelude::*;

use super::Study;
use super::groups::Group;
use super::sources::Source;
use crate::pfd::{Condition, Goal, Peak};
use crate::{Aggregate, Conflict, Contribution, Db, SumCause};

/// So many transmitters, each more than 20 dB below the limit, cannot reach it together.
const TOO_FEW_WEAK: usize = 100;

/// A conflict with the decibels by which it is too high.
type Ranked<'a> = (f64, Conflict<'a>);

/// The worst place at which one transmitter counts in a sum above the limit.
struct Involvement<'s, 'a> {
    source: &'s Source<'a>,
    group: usize,
    peak: Peak<'a>,
    cause: SumCause,
}

impl<'a> Study<'a> {
    /// Worst first. A sum that only repeats another station's breach comes last.
    pub fn conflicts(&self) -> Vec<Conflict<'a>> {
        let mut all: Vec<_> = (self.sources.par_iter())
            .filter(|source| source.member.is_studied())
            .flat_map_iter(|source| self.breaches_alone(source))
            .collect();
        all.extend(self.breaches_together());
        all.par_extend(self.groups.par_iter().filter_map(|group| self.breach_by_weak(group)));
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

    /// One conflict for each place; a transmitter is named once for each neighbour and line.
    fn breaches_together(&self) -> Vec<Ranked<'a>> {
        let mut involvements: Vec<_> = (0..self.groups.len())
            .into_par_iter()
            .filter(|&group| self.is_in_breach(&self.groups[group]))
            .flat_map_iter(|group| {
                let members = self.members_of(&self.groups[group]);
                members.filter_map(move |source| self.involvement(source, group))
            })
            .collect();
        let is_echo = |i: &Involvement<'_, '_>| i.cause == SumCause::BesideBreach;
        involvements.sort_by(|a, b| {
            is_echo(a).cmp(&is_echo(b)).then(b.peak.value.total_cmp(&a.peak.value))
        });

        let mut named = HashSet::new();
        let mut places: Vec<(Peak<'a>, SumCause, Aggregate<'a>, Vec<Contribution<'a>>)> =
            Vec::new();
        let mut places_of: HashMap<_, Vec<usize>> = HashMap::new();
        for Involvement { source, group: index, peak, cause } in involvements {
            let (group, transmitter) =
                (&self.groups[index], source.toward(self.groups[index].front.0));
            if !named.insert((source.member.rank, group.front)) {
                continue;
            }
            let known = places_of.entry((index, cause)).or_default();
            let counts_there = |place: &&usize| {
                let (peak, _, sum, _) = &places[**place];
                let [low, high] = transmitter.emission.edges();
                (low <= sum.frequencies[0] && sum.frequencies[1] <= high)
                    && transmitter.at(peak.point) >= self.search.significant
            };
            if let Some(&place) = known.iter().find(counts_there) {
                let (peak, _, _, stations) = &mut places[place];
                stations.push(source.contribution(peak));
            } else if let Some(window) = transmitter.emission.overlap(group.block.spectrum)
                && let Some(sum) = self.aggregate(group, peak, window)
            {
                known.push(places.len());
                places.push((peak, cause, sum, vec![source.contribution(&peak)]));
            }
        }
        let conflict = |(peak, cause, sum, stations)| {
            (self.excess(&peak), Conflict::Sum { sum, stations: strongest_first(stations), cause })
        };
        places.into_iter().map(conflict).collect()
    }

    /// Looks first at the sum without those that exceed alone, so that their breach in one place
    /// cannot hide another elsewhere.
    fn involvement<'s>(&self, source: &'s Source<'a>, index: usize) -> Option<Involvement<'s, 'a>> {
        let group = &self.groups[index];
        let keeps_limit = |other: &Source<'a>| {
            self.peak_on(other, group.front).is_none_or(|peak| peak.value <= self.search.limit)
        };
        if !self.may_contribute(source, group) || !keeps_limit(source) {
            return None;
        }
        [SumCause::Together, SumCause::BesideBreach].into_iter().find_map(|cause| {
            // A newcomer that exceeds alone is not held against the stations that were there.
            let among = |other: &Source<'a>| {
                keeps_limit(other)
                    || (cause == SumCause::BesideBreach
                        && (source.member.is_studied() || !other.member.is_studied()))
            };
            let before = |other: &Source<'a>| !other.member.is_studied() && among(other);
            if !source.member.is_studied()
                && self.breach_with(source, group, before, Goal::AnyBreach).is_some()
            {
                return None;
            }
            let peak = self.breach_with(source, group, among, Goal::WorstBreach)?;
            Some(Involvement { source, group: index, peak, cause })
        })
    }

    fn breach_by_weak(&self, group: &Group<'a>) -> Option<Ranked<'a>> {
        if self.members_of(group).count() <= TOO_FEW_WEAK || !self.is_in_breach(group) {
            return None;
        }
        let only_weak = Condition::AllBelow(self.search.significant);
        let sum = self.sum(group, |_| true, group.block.spectrum, only_weak);
        let peak = self.search.run(&sum, &group.lines, Goal::WorstBreach, None)?;
        let (window, _) = sum.highest_at(peak.point)?;
        let studied: Vec<_> = (self.members_of(group))
            .filter(|s| s.member.is_studied() && s.transmitter.emission.overlap(window).is_some())
            .collect();
        // A sum that was above the limit before is news only if it has grown by 0.02 dB.
        let added: f64 =
            studied.iter().map(|source| source.toward(group.front.0).at(peak.point)).sum();
        let before = self.sum(group, |s| !s.member.is_studied(), group.block.spectrum, only_weak);
        if added < 0.005 * peak.value
            && self.search.run(&before, &group.lines, Goal::AnyBreach, Some(peak)).is_some()
        {
            return None;
        }
        let stations = strongest_first(studied.iter().map(|s| s.contribution(&peak)).collect());
        let sum = self.aggregate(group, peak, window)?;
        Some((self.excess(&peak), Conflict::Sum { sum, stations, cause: SumCause::ManyWeak }))
    }
}

fn strongest_first(mut stations: Vec<Contribution<'_>>) -> Vec<Contribution<'_>> {
    stations.sort_by(|a, b| b.budget.pfd.0.total_cmp(&a.budget.pfd.0));
    stations
}
