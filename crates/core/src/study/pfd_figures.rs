//! The breaches of a survey, each with its figures.

use std::collections::{HashMap, HashSet};

use rayon::prelude::*;

use super::conflicts::Involvement;
use super::groups::Group;
use super::pool::Pool;
use super::sources::{Front, Source, front};
use super::{Role, Study};
use crate::geography::Point;
use crate::pfd::Goal;
use crate::{Administration, Assignment, Conflict, Db, Figure, Measure, Reading, SumCause, SumKey};

/// A conflict with the decibels by which it is too high, and its figures.
type Measured<'a> = (f64, Conflict<'a>, Vec<Figure<'a>>);

/// What ties a figure to its conflict, since a transmitter is named once for each front.
#[derive(PartialEq, Eq, Hash)]
enum Tie<'a> {
    Transmitter(Administration, &'a str, Front),
    Weak(SumKey),
}

impl<'a> Tie<'a> {
    fn to(station: &'a Assignment, front: Front) -> Self {
        Self::Transmitter(station.administration, &station.reference, front)
    }

    fn all_of(conflict: &Conflict<'a>) -> Vec<Self> {
        match conflict {
            Conflict::Exceeds { station, level } => {
                vec![Self::to(station, (level.point.neighbour, level.point.line))]
            }
            Conflict::Sum { sum, cause: SumCause::ManyWeak, .. } => {
                let (administration, at) = (sum.administration, &sum.point);
                let (neighbour, line, channel, band) = (at.neighbour, at.line, at.channel, at.band);
                vec![Self::Weak(SumKey { administration, neighbour, line, channel, band })]
            }
            Conflict::Sum { sum, stations, .. } => {
                let front = (sum.point.neighbour, sum.point.line);
                stations.iter().map(|part| Self::to(part.station, front)).collect()
            }
            Conflict::Interference { .. } => Vec::new(),
        }
    }
}

impl<'a> Study<'a> {
    pub(super) fn survey_pfd(
        &self,
        groups: &[&Group<'a>],
        replaced: &[&'a Assignment],
        us: Administration,
    ) -> Vec<Measured<'a>> {
        let pools = self.pools_in_breach(groups);
        let involved = self.involvements(&pools, |pool| {
            move |source: &Source<'a>, _| source.member.is_studied() || pool.group.concerns(us)
        });
        let ours = || pools.iter().filter(|pool| pool.group.concerns(us));
        let mut sources: Vec<_> = ours().flat_map(|pool| pool.members.iter().copied()).collect();
        sources.extend(self.sources.iter().filter(|source| source.member.is_studied()));
        sources.sort_by_key(|source| source.member.rank);
        sources.dedup_by_key(|source| source.member.rank);

        let mut found: Vec<_> = (sources.par_iter())
            .flat_map_iter(|source| {
                let is_told =
                    |(_, c): &(_, Conflict<'_>)| source.member.is_studied() || c.concerns(us);
                self.breaches_alone(source).filter(is_told)
            })
            .collect();
        let old = |&station| Source::new((station, Role::Changed).into(), self.basis);
        let replaced: Vec<_> = replaced.iter().filter_map(old).collect();
        let mended: Vec<_> = pools.par_iter().map(|pool| self.mended(pool, &replaced)).collect();
        let mut figures = self.figures_of_contributors(&pools, &mended, &involved, us);
        for source in sources {
            let station = source.member.station;
            for peak in self.peaks(source) {
                let on @ (neighbour, line) = front(peak.line);
                let own = Figure::new(
                    Measure::Own(neighbour, line),
                    Some(station),
                    self.above(peak.value),
                );
                figures.push((Tie::to(station, on), own));
            }
        }
        found.extend(self.breaches_together(&pools, involved));
        let weak: Vec<_> = pools.par_iter().map(|pool| self.weak_peak(pool)).collect();
        for (pool, peak) in pools.iter().zip(weak).filter_map(|(pool, peak)| Some((pool, peak?))) {
            if pool.group.concerns(us) || self.adds_to_weak(pool, peak) {
                let key = pool.group.key();
                figures.push((
                    Tie::Weak(key),
                    Figure::new(Measure::WeakSum(key), None, self.above(peak.value)),
                ));
                found.extend(self.breach_by_weak(pool, peak));
            }
        }
        let ours = pools.par_iter().zip(&mended).filter(|(pool, _)| pool.group.concerns(us));
        figures.par_extend(ours.flat_map_iter(|(pool, mended)| self.figures_of_sums(pool, mended)));
        tied(found, figures, us)
    }

    /// As a margin has it: at least 0.01 dB exactly when it is a breach.
    fn above(&self, pfd: f64) -> Db {
        let excess = Db::from_linear(pfd / self.search.limit) - Reading::DOUBT;
        if pfd > self.search.limit { Db(excess.0.max(0.01)) } else { excess }
    }

    /// The indices of the members that exceeded alone before they were `replaced`, and now do not.
    fn mended(&self, pool: &Pool<'_, 'a>, replaced: &[Source<'a>]) -> HashSet<usize> {
        let group = pool.group;
        let was_in_breach = |old: &&Source<'a>| {
            old.member.whose == group.administration
                && old.emission.overlap(group.block.spectrum).is_some()
                && self
                    .search
                    .run(old.toward(group.front.0), &group.lines, Goal::AnyBreach, None)
                    .is_some()
        };
        let index = |old: &Source<'a>| {
            pool.members.binary_search_by(|one| one.member.key().cmp(&old.member.key())).ok()
        };
        replaced
            .iter()
            .filter(was_in_breach)
            .filter_map(index)
            .filter(|&one| pool.lawful()[one])
            .collect()
    }

    /// At a point, the sum of a transmitter and those that keep the limit alone, less those `left_out`.
    fn lawful_sum(
        &self,
        pool: &Pool<'_, 'a>,
        source: &Source<'a>,
        left_out: &HashSet<usize>,
        at: Point,
    ) -> Db {
        let lawful = pool.lawful();
        let is_summed = |other: usize| {
            (lawful[other] || std::ptr::eq(pool.members[other], source))
                && !left_out.contains(&other)
        };
        let highest = pool.terms.at(at).highest(is_summed, source.emission);
        Db(highest.map_or(0.0, |(_, pfd)| self.above(pfd).0.max(0.0)))
    }

    fn figures_of_contributors(
        &self,
        pools: &[Pool<'_, 'a>],
        mended: &[HashSet<usize>],
        involved: &[Involvement<'_, 'a>],
        us: Administration,
    ) -> Vec<(Tie<'a>, Figure<'a>)> {
        let figure = |Involvement { source, pool, peak, beside }: &Involvement<'_, 'a>| {
            let (pool, mended, station) = (&pools[*pool], &mended[*pool], source.member.station);
            let excess = if beside.is_none() { self.above(peak.value) } else { Db(0.0) };
            let mut figure = Figure::new(Measure::SumWith(pool.group.key()), Some(station), excess);
            if beside.is_none() && !mended.is_empty() {
                figure.comparable = self.lawful_sum(pool, source, mended, peak.point);
            }
            (Tie::to(station, pool.group.front), figure)
        };
        involved.iter().filter(|one| pools[one.pool].group.concerns(us)).map(figure).collect()
    }

    /// The sums round those that exceed alone, and the worst sum of all.
    fn figures_of_sums(
        &self,
        pool: &Pool<'_, 'a>,
        mended: &HashSet<usize>,
    ) -> Vec<(Tie<'a>, Figure<'a>)> {
        let (key, front) = (pool.group.key(), pool.group.front);
        let mut figures = Vec::new();
        for source in &pool.members {
            let breach = self.peak_on(source, front).filter(|peak| peak.value > self.search.limit);
            let Some(peak) = breach.filter(|peak| pool.group.is_tested_at(peak)) else { continue };
            let (station, excess) =
                (source.member.station, self.lawful_sum(pool, source, &HashSet::new(), peak.point));
            let mut figure = Figure::new(Measure::SumAround(key), Some(station), excess);
            if !mended.is_empty() {
                figure.comparable = self.lawful_sum(pool, source, mended, peak.point);
            }
            figures.push((Tie::to(station, front), figure));
        }
        let whole = || {
            let peak = pool.worst()?;
            let there = pool.terms.at(peak.point);
            let (frequencies, _) = there.highest(|_| true, pool.group.block.spectrum)?;
            let strongest = pool.members[there.strongest(frequencies)?];
            let counts = strongest.toward(front.0).at(peak.point) >= self.search.significant;
            let station = counts.then_some(strongest.member.station);
            let tie = station.map_or(Tie::Weak(key), |station| Tie::to(station, front));
            Some((tie, Figure::new(Measure::WholeSum(key), station, self.above(peak.value))))
        };
        figures.extend(whole());
        figures
    }
}

/// Gives each conflict that concerns us its figures. Those of no conflict are dropped.
fn tied<'a>(
    found: Vec<(f64, Conflict<'a>)>,
    figures: Vec<(Tie<'a>, Figure<'a>)>,
    us: Administration,
) -> Vec<Measured<'a>> {
    let mut by_tie: HashMap<_, Vec<_>> = HashMap::new();
    figures.into_iter().for_each(|(tie, figure)| by_tie.entry(tie).or_default().push(figure));
    let with_figures = |(excess, conflict): (f64, Conflict<'a>)| {
        let ties = Tie::all_of(&conflict).into_iter().filter(|_| conflict.concerns(us));
        let figures = ties.filter_map(|tie| by_tie.remove(&tie)).flatten().collect();
        (excess, conflict, figures)
    };
    found.into_iter().map(with_figures).collect()
}
