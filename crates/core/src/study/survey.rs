//! All conflicts that a change can bear on, as an audit of the whole register would find them.

use std::collections::{BTreeSet, HashSet};

use super::conflicts::ranked;
use super::coupling::Exposure;
use super::groups::Group;
use super::{Member, Role, Study};
use crate::{
    Administration, Assignment, Band, BriefOpinion, Channel, Conflict, Figure, Identity, Measure,
    SecondOpinion, Standing,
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
    pub brief: Option<BriefOpinion>,
    /// The same with its level; `None` from [`Study::survey_briefly`].
    pub opinion: Option<SecondOpinion>,
}

impl<'a> Surveyed<'a> {
    fn of((excess, conflict, figures): (f64, Conflict<'a>, Vec<Figure<'a>>)) -> (f64, Self) {
        (excess, Self { conflict, figures, brief: None, opinion: None })
    }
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

impl<'a> Study<'a> {
    /// What the assignments under study bear on, and what the `replaced` ones bore on before they
    /// were modified or deleted.
    ///
    /// From then on the study gives second opinions on all the survey's conflicts, also on those
    /// of stations in the background.
    pub fn survey(&mut self, replaced: &[&'a Assignment], us: Administration) -> Survey<'a> {
        let mut survey = self.survey_briefly(replaced, us);
        if self.basis.terrain().is_some() {
            let opinions = self.second_opinions(survey.conflicts.iter().map(|one| &one.conflict));
            survey.conflicts.iter_mut().zip(opinions).for_each(|(one, it)| one.opinion = it);
        }
        survey
    }

    /// The same with brief opinions only, which is quicker.
    pub fn survey_briefly(
        &mut self,
        replaced: &[&'a Assignment],
        us: Administration,
    ) -> Survey<'a> {
        let mut survey = self.survey_in_free_space(replaced, us);
        if self.basis.terrain().is_some() {
            self.widened = self.widened_to(&survey).map(Box::new);
            let opinions =
                self.brief_opinions(survey.conflicts.iter().map(|one| &one.conflict).collect());
            survey.conflicts.iter_mut().zip(opinions).for_each(|(one, it)| one.brief = it);
            survey
                .conflicts
                .sort_by_cached_key(|one| one.brief.map_or(Standing::Unknown, |it| it.standing));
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
        let widened = |member: Member<'a>| {
            let role = if further.contains(&member.rank) { Role::Restated } else { member.role };
            Member { role, ..member }
        };
        (!further.is_empty()).then(|| {
            let members = self.members.iter().copied().map(widened).collect();
            let sources =
                self.sources.iter().map(|source| source.as_member(widened(source.member)));
            Self::of(self.basis, members, sources.collect())
        })
    }

    fn survey_in_free_space(&self, replaced: &[&'a Assignment], us: Administration) -> Survey<'a> {
        let mut blocks: BTreeSet<_> = Group::blocks_of_study(&self.sources);
        let left: BTreeSet<_> = replaced.iter().flat_map(|old| self.blocks_of(old)).collect();
        let left = Group::on_blocks(&left - &blocks, &self.sources, self.basis);
        blocks.extend(replaced.iter().flat_map(|old| self.blocks_of(old)));
        let groups: Vec<_> =
            self.groups.iter().chain(left.iter().filter(|g| g.concerns(us))).collect();
        let ours = || groups.iter().filter(|group| group.concerns(us));

        let (exposures, further) = (self.exposures(), self.also_reached(replaced));
        let reached = exposures.iter().map(|one| one.victim.station);
        let reached = reached.chain(further.iter().map(|one| one.0));
        let exposures = exposures.iter().chain(further.iter().flat_map(|one| &one.1));
        let at_risk = exposures.filter(|exposure| exposure.victim.is_at_risk());
        let mut conflicts = self
            .survey_pfd(&groups, replaced, us)
            .into_iter()
            .map(Surveyed::of)
            .collect::<Vec<_>>();
        conflicts.extend(at_risk.filter_map(|exposure| surveyed_risk(exposure, us)));

        let studied = self.members.iter().filter(|member| member.is_studied());
        let renewed = studied.map(|member| member.station).chain(replaced.iter().copied());
        let renewed: HashSet<_> = renewed.map(|station| station.identity()).collect();
        let receivers: HashSet<_> = reached.map(|station| station.identity()).collect();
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
    Some(Surveyed::of((excess.0, conflict, figures)))
}
