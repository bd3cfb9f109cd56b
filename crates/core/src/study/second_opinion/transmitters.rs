//! Breaches and sums: which groups are swept for them, and what follows from the traces.

use std::collections::BTreeSet;

use rayon::prelude::*;

use super::formed::{Formed, Judged, Remaining};
use super::meter::Meter;
use super::sweep::{Slot, Sweep};
use super::trace::{Sample, Trace};
use super::walk::walk;
use crate::geography::Point;
use crate::quantity::Spectrum;
use crate::study::pool::Pool;
use crate::study::sources::{Front, Source, front};
use crate::study::{STRONGEST, Study};
use crate::{Aggregate, Assignment, Contribution, Spot, Standing, TerrainLevel};

/// A trace, and the index of the group that it was found in.
type Found = (usize, Trace);

impl Pool<'_, '_> {
    pub(super) fn slots(&self, meter: &Meter<'_, '_>) -> Vec<Slot> {
        self.terms.slots().map(|frequencies| (frequencies, meter.covering(frequencies))).collect()
    }
}

impl<'a> Study<'a> {
    pub(super) fn source_of(&self, station: &Assignment) -> Option<&Source<'a>> {
        let key = (station.administration, station.reference.as_str());
        self.sources.get(self.sources.binary_search_by(|s| s.member.key().cmp(&key)).ok()?)
    }

    /// The indices of the groups in which a transmitter is summed toward a front.
    pub(super) fn groups_of(&self, source: &Source<'a>, on: Front) -> impl Iterator<Item = usize> {
        let (whose, emission) = (source.member.whose, source.emission);
        let first = self.groups.partition_point(|group| {
            (group.administration, group.block.spectrum.high_hz) <= (whose, emission.low_hz)
        });
        let sharing = (first..self.groups.len()).take_while(move |&index| {
            let group = &self.groups[index];
            group.administration == whose && group.block.spectrum.overlap(emission).is_some()
        });
        sharing.filter(move |&index| self.groups[index].front == on)
    }

    pub(super) fn group_of(&self, sum: &Aggregate<'_>) -> Option<usize> {
        let point = &sum.point;
        self.groups.iter().position(|group| {
            (group.administration, group.front)
                == (sum.administration, (point.neighbour, point.line))
                && (group.block.band, group.block.channel) == (point.band, point.channel)
        })
    }

    /// Sweeps on all cores the groups that these transmitters will need.
    pub(super) fn sweep_for<'s>(&'s self, wanted: impl Iterator<Item = (&'s Source<'a>, Front)>) {
        if self.basis.terrain().is_none() {
            return;
        }
        // Border by border, so that few tiles are in use at a time.
        let groups: BTreeSet<_> = (wanted.filter(|(source, _)| source.member.is_studied()))
            .flat_map(|(source, on)| {
                self.groups_of(source, on).map(move |g| (source.member.whose, on, g))
            })
            .collect();
        let tick = self.basis.progress().step("terrain", groups.len());
        groups.iter().par_bridge().for_each(|&(.., group)| {
            self.traces_under_study(group);
            tick();
        });
    }

    fn traces_under_study(&self, group: usize) -> &[Trace] {
        self.memory().sweeps[group].get_or_init(|| {
            let pool = self.pool(&self.groups[group]);
            let peak = |source: &&Source<'a>| {
                source.member.is_studied().then(|| self.peak_on(source, pool.group.front))?
            };
            let peaks: Vec<_> = pool.members.iter().map(peak).collect();
            let worst_points = peaks.iter().enumerate().filter_map(|(member, peak)| {
                Some((peak.filter(|peak| pool.group.is_tested_at(peak))?.point, vec![member]))
            });
            self.sweep(&pool, |member| peaks[member].is_some(), worst_points, pool.is_in_breach())
        })
    }

    /// Looks at the `worst_points` of members in question, and along the whole lines if wanted.
    fn sweep(
        &self,
        pool: &Pool<'_, 'a>,
        is_in_question: impl Fn(usize) -> bool,
        worst_points: impl IntoIterator<Item = (Point, Vec<usize>)>,
        whole_lines: bool,
    ) -> Vec<Trace> {
        let mut meter = Meter::new(self, &pool.members, pool.group.front);
        let members = pool.members.iter().enumerate();
        let ranks =
            members.map(|(index, source)| is_in_question(index).then_some(source.member.rank));
        let mut sweep = Sweep::new(self.search, pool.slots(&meter), ranks);
        for (point, members) in worst_points {
            sweep.look_closely(&mut meter, point, &members);
        }
        if let Some(worst) = pool.worst().filter(|_| whole_lines) {
            sweep.look_closely(&mut meter, worst.point, &[]);
            walk(self.basis, &pool.group.lines, &mut meter, &mut sweep);
            // A beam may be too narrow for the samples, and draw others into its breach.
            for source in pool.members.iter().filter(|source| !source.member.is_studied()) {
                let peak =
                    sweep.is_open().then(|| self.peak_on(source, pool.group.front)).flatten();
                if let Some(peak) = peak.filter(|peak| pool.group.is_tested_at(peak)) {
                    sweep.look_closely(&mut meter, peak.point, &[]);
                }
            }
        }
        let mut traces = sweep.finish();
        traces.sort_by_key(|trace| trace.rank);
        traces
    }

    /// Of a transmitter under study.
    fn traces_of(&self, source: &Source<'a>, on: Front) -> impl Iterator<Item = Found> {
        self.groups_of(source, on).filter_map(|group| {
            let traces = self.traces_under_study(group);
            let index = traces.binary_search_by_key(&source.member.rank, |trace| trace.rank);
            Some((group, traces[index.ok()?]))
        })
    }

    /// Whether it exceeds or contributes with terrain.
    pub(super) fn stands(&self, source: &Source<'a>, on: Front) -> bool {
        self.traces_of(source, on).any(|(_, it)| it.standing(self.search.limit) == Standing::Stands)
    }

    /// The worst standing, and whether any trace rests on the coarse model.
    fn judge(&self, found: &[Found]) -> Judged {
        let worst = found.iter().map(|(_, trace)| trace.standing(self.search.limit)).min();
        (worst.unwrap_or(Standing::Shielded), found.iter().any(|(_, trace)| trace.rests_on_coarse))
    }

    fn highest_alone(
        &self,
        source: &Source<'a>,
        found: &[Found],
        sample: impl Fn(&Trace) -> Option<Sample>,
    ) -> Option<(Spot, &'a Assignment)> {
        let samples = found.iter().filter_map(|(group, trace)| Some((*group, sample(trace)?)));
        let (group, (_, point)) = samples.max_by(|a, b| a.1.0.total_cmp(&b.1.0))?;
        let mut meter = Meter::new(self, &[source], self.groups[group].front);
        meter.read(point, source.emission, Standing::Shielded)
    }

    pub(super) fn sum_at(
        &self,
        group: usize,
        (standing, point, frequencies): Remaining,
    ) -> Option<(Spot, &'a Assignment)> {
        let place = (
            group,
            standing,
            point.to_array().map(f64::to_bits),
            [frequencies.low_hz, frequencies.high_hz],
        );
        self.memory().sums.recall(place, || {
            let (group, mut members) = (&self.groups[group], self.bound_in(&self.groups[group]));
            members.retain(|source| source.emission.overlap(frequencies).is_some());
            Meter::new(self, &members, group.front).read(point, frequencies, standing)
        })
    }

    /// The highest of the sums that give the traces this standing.
    fn highest_sum(&self, found: &[Found], standing: Standing) -> Option<(Spot, &'a Assignment)> {
        let mut places: Vec<_> = (found.iter())
            .filter_map(|(group, trace)| {
                Some((*group, trace.in_sum.filter(|sum| sum.0 == standing)?))
            })
            .collect();
        places.dedup();
        let sums = places.into_iter().take(STRONGEST);
        let sums = sums.filter_map(|(group, place)| self.sum_at(group, place));
        sums.min_by(|a, b| a.0.reading.margin().0.total_cmp(&b.0.reading.margin().0))
    }

    pub(super) fn opinion_of_transmitter(&self, source: &Source<'a>) -> Option<Formed<'a>> {
        let fronts = self.peaks(source).iter().map(|peak| front(peak.line));
        let found: Vec<_> = fronts.flat_map(|on| self.traces_of(source, on)).collect();
        let highest = self.highest_alone(source, &found, |trace| trace.highest)?;
        Some(Formed::on_line(self.judge(&found), TerrainLevel::Alone, highest))
    }

    /// A breach also stands where terrain leaves the transmitter a part in a sum above the limit.
    pub(super) fn opinion_of_breach(&self, source: &Source<'a>, on: Front) -> Option<Formed<'a>> {
        let found: Vec<_> = self.traces_of(source, on).collect();
        let judged @ (standing, _) = self.judge(&found);
        if found.iter().all(|(_, trace)| trace.alone(self.search.limit) != standing) {
            return Some(Formed::on_line(
                judged,
                TerrainLevel::Sum,
                self.highest_sum(&found, standing)?,
            ));
        }
        let highest = self.highest_alone(source, &found, |trace| match standing {
            Standing::Stands => trace.highest_with_terrain,
            _ => trace.highest,
        });
        Some(Formed::on_line(judged, TerrainLevel::Alone, highest?))
    }

    /// A sum stands while any transmitter that it was raised for contributes toward that front.
    pub(super) fn opinion_of_sum(
        &self,
        sum: &Aggregate<'a>,
        stations: &[Contribution<'a>],
    ) -> Option<Formed<'a>> {
        let (home, point) = (self.group_of(sum)?, sum.point.position.point());
        let on = self.groups[home].front;
        let sources: Vec<_> =
            stations.iter().filter_map(|part| self.source_of(part.station)).collect();
        let sweep_of = |group: usize, named: &[&Source<'a>], whole_lines: bool| {
            let ranks: BTreeSet<_> = named.iter().map(|source| source.member.rank).collect();
            let pool = self.pool(&self.groups[group]);
            let is_named = |member: usize| ranks.contains(&pool.members[member].member.rank);
            let members = (0..pool.members.len()).filter(|&member| is_named(member));
            let place = (group == home).then(|| (point, members.collect()));
            self.sweep(&pool, is_named, place, whole_lines)
                .into_iter()
                .map(move |trace| (group, trace))
        };
        let (studied, background): (Vec<_>, Vec<_>) =
            sources.iter().copied().partition(|source| source.member.is_studied());

        let mut found: Vec<_> = sweep_of(home, &sources, false).collect();
        found.extend(studied.iter().flat_map(|source| self.traces_of(source, on)));
        let groups: BTreeSet<_> =
            background.iter().flat_map(|source| self.groups_of(source, on)).collect();
        for group in groups {
            if self.judge(&found).0 != Standing::Stands {
                found.extend(sweep_of(group, &background, true));
            }
        }
        let judged @ (standing, _) = self.judge(&found);
        let in_free_space =
            || self.sum_at(home, (standing, point, Spectrum::between(sum.frequencies)));
        Some(Formed::on_line(
            judged,
            TerrainLevel::Sum,
            self.highest_sum(&found, standing).or_else(in_free_space)?,
        ))
    }
}
