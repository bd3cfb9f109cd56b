//! All conflicts that a change can bear on, as an audit of the whole register would find them.

use std::collections::{BTreeSet, HashMap, HashSet};

use rayon::prelude::*;

use super::conflicts::{Involvement, ranked};
use super::groups::{Group, Pool};
use super::receivers::Exposure;
use super::sources::{Front, front};
use super::{Role, Study};
use crate::pfd::Condition;
use crate::{
    Administration, Assignment, Band, Channel, Conflict, Db, Figure, Identity, Measure,
    SecondOpinion, Standing, SumCause, SumKey,
};

/// A conflict in a [`Survey`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Surveyed<'a> {
    /// With all the stations that count in it.
    pub conflict: Conflict<'a>,
    /// Empty if it does not concern us.
    pub figures: Vec<Figure<'a>>,
    /// `None` on a basis without terrain.
    pub opinion: Option<SecondOpinion>,
}

/// The conflicts on the channels and at the receivers that a change reaches.
#[non_exhaustive]
pub struct Survey<'a> {
    /// What stands with terrain first, then the worst.
    /// Of those between others, only what the assignments under study take part in.
    pub conflicts: Vec<Surveyed<'a>>,
    /// The transmitters and receivers that were looked at, whether in conflict or not.
    pub stations: BTreeSet<Identity>,
    /// Those of which every figure was looked for.
    renewed: HashSet<Identity>,
    receivers: HashSet<Identity>,
    channels: HashSet<(Administration, Channel, Band)>,
    is_whole: bool,
}

impl Survey<'_> {
    /// Whether this figure of this station was looked for, so that it is gone if it was not found.
    pub fn covers(&self, station: Option<&Identity>, measure: &Measure) -> bool {
        let is_among = |set: &HashSet<Identity>| station.is_some_and(|one| set.contains(one));
        self.is_whole
            || is_among(&self.renewed)
            || match (measure, measure.sum()) {
                (_, Some(key)) => {
                    self.channels.contains(&(key.administration, key.channel, key.band))
                }
                (Measure::Own(..), _) => false,
                _ => is_among(&self.receivers),
            }
    }
}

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
    /// What the assignments under study bear on, and what the `replaced` ones bore on before they
    /// were modified or deleted.
    ///
    /// From then on the study gives second opinions on all the survey's conflicts, also on those
    /// of stations in the background.
    pub fn survey(&mut self, replaced: &[&'a Assignment], us: Administration) -> Survey<'a> {
        let mut survey = self.survey_in_free_space(replaced, us);
        if self.basis.terrain().is_some() {
            self.widened = self.widened_to(&survey).map(Box::new);
            let opinions = self.second_opinions(survey.conflicts.iter().map(|one| &one.conflict));
            survey
                .conflicts
                .iter_mut()
                .zip(opinions)
                .for_each(|(one, opinion)| one.opinion = opinion);
            survey
                .conflicts
                .sort_by_key(|one| one.opinion.map_or(Standing::Unknown, |it| it.standing));
        }
        survey
    }

    /// `None` if all the survey's transmitters are under study as it is.
    fn widened_to(&self, survey: &Survey<'a>) -> Option<Self> {
        let stations = survey.conflicts.iter().flat_map(|one| match &one.conflict {
            Conflict::Exceeds { station, .. } => vec![*station],
            Conflict::Sum { sum, stations, .. } => {
                stations.iter().chain(sum.contributors.first()).map(|part| part.station).collect()
            }
            Conflict::Interference { .. } => Vec::new(),
        });
        let members = stations.filter_map(|station| self.member(station));
        let further: HashSet<_> =
            members.filter(|one| !one.is_studied()).map(|one| one.rank).collect();
        let role = |rank, role| if further.contains(&rank) { Role::Restated } else { role };
        let members =
            self.members.iter().map(|one| (one.station, role(one.rank, one.role), one.notified));
        (!further.is_empty()).then(|| Self::new(self.basis, members))
    }

    fn survey_in_free_space(&self, replaced: &[&'a Assignment], us: Administration) -> Survey<'a> {
        let mut blocks: BTreeSet<_> = Group::blocks_of_study(&self.sources);
        let left: BTreeSet<_> = replaced.iter().flat_map(|old| self.blocks_of(old)).collect();
        let left = Group::on_blocks(&left - &blocks, &self.sources, self.basis);
        blocks.extend(replaced.iter().flat_map(|old| self.blocks_of(old)));
        let groups: Vec<_> =
            self.groups.iter().chain(left.iter().filter(|g| g.concerns(us))).collect();
        let ours = || groups.iter().filter(|group| group.concerns(us));

        let (exposures, reached) = self.exposures_after(replaced);
        let at_risk = exposures.iter().filter(|exposure| exposure.victim.is_at_risk());
        let mut conflicts = self.survey_pfd(&groups, us);
        conflicts.extend(at_risk.filter_map(|exposure| surveyed_risk(exposure, us)));

        let studied = self.members.iter().filter(|member| member.is_studied());
        let renewed = studied.map(|member| member.station).chain(replaced.iter().copied());
        let renewed: HashSet<_> = renewed.map(|station| station.identity()).collect();
        let receivers: HashSet<_> = reached.iter().map(|station| station.identity()).collect();
        let summed: BTreeSet<_> = ours().flat_map(|group| group.members.iter()).collect();
        let summed = summed.into_iter().map(|&index| self.sources[index].member.station.identity());
        let channel = |(whose, index): (_, usize)| {
            let block = &self.basis.agreement.blocks[index];
            (whose, block.channel, block.band)
        };
        Survey {
            conflicts: ranked(conflicts, |surveyed| &surveyed.conflict),
            stations: summed.chain(renewed.iter().chain(&receivers).cloned()).collect(),
            channels: blocks.into_iter().map(channel).collect(),
            is_whole: self.members.iter().all(|member| member.is_studied()),
            renewed,
            receivers,
        }
    }

    fn blocks_of(&self, station: &Assignment) -> impl Iterator<Item = (Administration, usize)> {
        let under = |centre| self.basis.agreement.blocks_under(station.spectrum_around(centre));
        station.tx_frequency_mhz.map_or(0..0, under).map(|block| (station.administration, block))
    }

    fn survey_pfd(&self, groups: &[&Group<'a>], us: Administration) -> Vec<(f64, Surveyed<'a>)> {
        let pools = self.pools_in_breach(groups);
        let involved = self.involvements(&pools, |pool, source, _| {
            source.member.is_studied() || pool.group.concerns(us)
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
        let mut figures = self.figures_of_contributors(&pools, &involved, us);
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
        let ours = pools.par_iter().filter(|pool| pool.group.concerns(us));
        figures.par_extend(ours.flat_map_iter(|pool| self.figures_of_sums(pool)));
        tied(found, figures, us)
    }

    fn above(&self, pfd: f64) -> Db {
        Db::from_linear(pfd / self.search.limit)
    }

    fn figures_of_contributors(
        &self,
        pools: &[Pool<'_, 'a>],
        involved: &[Involvement<'_, 'a>],
        us: Administration,
    ) -> Vec<(Tie<'a>, Figure<'a>)> {
        let figure = |Involvement { source, pool, peak, beside }: &Involvement<'_, 'a>| {
            let (pool, station) = (&pools[*pool], source.member.station);
            let excess = if beside.is_none() { self.above(peak.value) } else { Db(0.0) };
            let figure = Figure::new(Measure::SumWith(pool.group.key()), Some(station), excess);
            (Tie::to(station, pool.group.front), figure)
        };
        involved.iter().filter(|one| pools[one.pool].group.concerns(us)).map(figure).collect()
    }

    /// The sums round those that exceed alone, and the worst sum of all.
    fn figures_of_sums(&self, pool: &Pool<'_, 'a>) -> Vec<(Tie<'a>, Figure<'a>)> {
        let (key, front) = (pool.group.key(), pool.group.front);
        let mut figures = Vec::new();
        for (index, source) in pool.members.iter().enumerate() {
            let breach = self.peak_on(source, front).filter(|peak| peak.value > self.search.limit);
            let Some(peak) = breach.filter(|peak| pool.group.is_tested_at(peak)) else { continue };
            let (station, lawful) = (source.member.station, pool.lawful());
            let sum = pool.sum(
                |other| other == index || lawful[other],
                source.emission,
                Condition::Everywhere,
            );
            figures.extend(sum.highest_at(peak.point).map(|(_, pfd)| {
                (
                    Tie::to(station, front),
                    Figure::new(Measure::SumAround(key), Some(station), self.above(pfd)),
                )
            }));
        }
        let whole = || {
            let all = pool.sum(|_| true, pool.group.block.spectrum, Condition::Everywhere);
            let peak = pool.worst()?;
            let there = pool.sum(|_| true, all.highest_at(peak.point)?.0, Condition::Everywhere);
            let strongest = pool.members[there.strongest_at(peak.point)?];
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
) -> Vec<(f64, Surveyed<'a>)> {
    let mut by_tie: HashMap<_, Vec<_>> = HashMap::new();
    figures.into_iter().for_each(|(tie, figure)| by_tie.entry(tie).or_default().push(figure));
    let with_figures = |(excess, conflict): (f64, Conflict<'a>)| {
        let ties = Tie::all_of(&conflict).into_iter().filter(|_| conflict.concerns(us));
        let figures = ties.filter_map(|tie| by_tie.remove(&tie)).flatten().collect();
        (excess, Surveyed { conflict, figures, opinion: None })
    };
    found.into_iter().map(with_figures).collect()
}

fn surveyed_risk<'a>(exposure: &Exposure<'a>, us: Administration) -> Option<(f64, Surveyed<'a>)> {
    let Exposure { victim, sources, all_parties, .. } = exposure;
    let (receiver, excess) = (Some(victim.station), victim.interference - victim.permitted);
    let mut figures = Vec::new();
    if all_parties.contains(&us) {
        figures.push(Figure::new(Measure::Interference, receiver, excess));
        figures.extend(sources.iter().map(|&(source, level)| Figure {
            source: Some(source),
            ..Figure::new(Measure::Source(source.identity()), receiver, level - victim.permitted)
        }));
    } else if !exposure.is_reported {
        return None;
    }
    let conflict = Conflict::Interference { victim: victim.clone(), parties: all_parties.clone() };
    Some((excess.0, Surveyed { conflict, figures, opinion: None }))
}
