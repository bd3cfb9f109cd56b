//! Each conflict once more, with terrain.
//!
//! Terrain only ever lowers a level, so free space and gas bound it. A path is profiled only
//! where that bound leaves a question open.

mod formed;
mod memory;
mod meter;
mod receivers;
mod reckoning;
mod sweep;
mod tally;
#[cfg(test)]
mod tests;
mod trace;
mod transmitters;
mod walk;
mod weak;

use std::sync::OnceLock;

use rayon::prelude::*;

use self::formed::Formed;
pub(super) use self::memory::Memory;
use self::memory::Subject;
pub(super) use self::meter::Meter;
use super::Study;
use super::sources::{Front, Source, front};
use crate::answers::Answers;
use crate::{Assignment, BriefOpinion, Conflict, Mast, SecondOpinion, Standing, SumCause, Victim};

impl<'a> Study<'a> {
    /// What terrain says of one of this study's conflicts; `None` on a basis without terrain.
    ///
    /// It is worked out once. A path over a damaged tile keeps its free-space level and counts as
    /// one without terrain; [`Basis::terrain_faults`](crate::Basis::terrain_faults) names the tile.
    pub fn second_opinion(&self, conflict: &Conflict<'a>) -> Option<SecondOpinion> {
        self.formed(conflict).map(|formed| formed.opinion)
    }

    /// The transmitter and the other end of the path that tells most about a second opinion:
    /// the strongest with terrain, or where the conflict is shielded, the strongest without.
    pub fn telling_path(&self, conflict: &Conflict<'a>) -> Option<(&'a Assignment, Mast)> {
        self.formed(conflict).map(|formed| formed.path)
    }

    fn formed(&self, conflict: &Conflict<'a>) -> Option<Formed<'a>> {
        self.basis.terrain()?;
        let of_pfd = |_: &_| !matches!(conflict, Conflict::Interference { .. });
        if let Some(widened) = self.widened.as_ref().filter(of_pfd) {
            return widened.formed(conflict);
        }
        let rank = |station| self.member(station).map(|member| member.rank);
        match conflict {
            Conflict::Exceeds { station, level } => {
                let on = (level.point.neighbour, level.point.line);
                self.memory().opinions.recall(Subject::Transmitter(rank(station)?, on), || {
                    let formed = self.opinion_of_breach(self.source_of(station)?, on)?;
                    Some(self.unless_weak_remain(formed, &[station], on))
                })
            }
            Conflict::Sum { sum, stations, cause } => {
                let subject = Subject::Sum {
                    stations: stations.iter().filter_map(|part| rank(part.station)).collect(),
                    front: (sum.point.neighbour, sum.point.line),
                    cause: *cause,
                    lowest_frequency: sum.frequencies[0].0.to_bits(),
                };
                self.memory().opinions.recall(subject, || match cause {
                    SumCause::ManyWeak => self.opinion_of_many_weak(sum),
                    _ => {
                        let named = Vec::from_iter(stations.iter().map(|part| part.station));
                        let on = (sum.point.neighbour, sum.point.line);
                        Some(self.unless_weak_remain(
                            self.opinion_of_sum(sum, stations)?,
                            &named,
                            on,
                        ))
                    }
                })
            }
            Conflict::Interference { victim, .. } => self.formed_of_receiver(victim),
        }
    }

    /// The same for each of a list, on all cores.
    pub fn second_opinions<'c>(
        &self,
        conflicts: impl IntoIterator<Item = &'c Conflict<'a>>,
    ) -> Vec<Option<SecondOpinion>>
    where
        'a: 'c,
    {
        self.of_each(Vec::from_iter(conflicts), Self::second_opinion)
    }

    /// A [`Self::second_opinion`] without its level. That is much quicker for what stands.
    pub fn brief_opinion(&self, conflict: &Conflict<'a>) -> Option<BriefOpinion> {
        self.basis.terrain()?;
        let widened = self.widened.as_deref().unwrap_or(self);
        if widened.swept_for(conflict).into_iter().any(|(source, on)| widened.stands(source, on)) {
            return Some(BriefOpinion { standing: Standing::Stands, only_coarse_shields: false });
        }
        self.second_opinion(conflict).map(Into::into)
    }

    /// The same for each of a list, on all cores.
    pub fn brief_opinions(&self, conflicts: Vec<&Conflict<'a>>) -> Vec<Option<BriefOpinion>> {
        self.of_each(conflicts, Self::brief_opinion)
    }

    fn of_each<T: Send>(
        &self,
        conflicts: Vec<&Conflict<'a>>,
        opinion: fn(&Self, &Conflict<'a>) -> T,
    ) -> Vec<T> {
        let widened = self.widened.as_deref().unwrap_or(self);
        widened.sweep_for(conflicts.iter().flat_map(|conflict| widened.swept_for(conflict)));
        let tick = self.basis.progress().step("terrain", conflicts.len());
        conflicts.par_iter().map(|conflict| opinion(self, conflict)).inspect(|_| tick()).collect()
    }

    /// The transmitters under study on whose traces a conflict's opinion rests, with their front.
    fn swept_for(&self, conflict: &Conflict<'a>) -> Vec<(&Source<'a>, Front)> {
        let (stations, point) = match conflict {
            Conflict::Exceeds { station, level } => (vec![*station], &level.point),
            Conflict::Sum { cause: SumCause::ManyWeak, .. } | Conflict::Interference { .. } => {
                return Vec::new();
            }
            Conflict::Sum { sum, stations, .. } => {
                (stations.iter().map(|part| part.station).collect(), &sum.point)
            }
        };
        let sources = stations.into_iter().filter_map(|station| self.source_of(station));
        let studied = sources.filter(|source| source.member.is_studied());
        studied.map(|source| (source, (point.neighbour, point.line))).collect()
    }

    /// For transmitters under study, on all cores: whether each would exceed or contribute toward
    /// any neighbour, with its own highest level.
    pub fn second_opinions_of_transmitters(
        &self,
        stations: &[&Assignment],
    ) -> Vec<Option<SecondOpinion>> {
        if let Some(widened) = &self.widened {
            return widened.second_opinions_of_transmitters(stations);
        }
        let source = |station| self.basis.terrain().and_then(|_| self.source_of(station));
        let sources: Vec<_> = stations.iter().map(|station| source(station)).collect();
        self.sweep_for(sources.iter().flatten().flat_map(|&source| {
            self.peaks(source).iter().map(move |peak| (source, front(peak.line)))
        }));
        sources
            .par_iter()
            .map(|&source| Some(self.opinion_of_transmitter(source?)?.opinion))
            .collect()
    }

    /// Whether one of this study's receivers would be at risk.
    pub fn second_opinion_of_receiver(&self, victim: &Victim<'a>) -> Option<SecondOpinion> {
        self.formed_of_receiver(victim).map(|formed| formed.opinion)
    }

    fn formed_of_receiver(&self, victim: &Victim<'a>) -> Option<Formed<'a>> {
        self.basis.terrain()?;
        let subject = Subject::Receiver(self.member(victim.station)?.rank);
        self.memory().opinions.recall(subject, || self.opinion_of_risk(victim))
    }

    fn memory(&self) -> &Memory<'a> {
        self.terrain.get_or_init(|| {
            let sweeps = self.groups.iter().map(|_| OnceLock::new()).collect();
            Box::new(Memory {
                sweeps,
                weak_beside_strong: self.groups.iter().map(|_| OnceLock::new()).collect(),
                sums: Answers::new(),
                opinions: Answers::new(),
            })
        })
    }
}
