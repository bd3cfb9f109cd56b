//! The second opinion of a study's findings, worked out when it is first asked for.

use fwacoord_casework::{Shielding, Urgency};
use fwacoord_core::{Conflict, Faults, SecondOpinion, Verdict};
use rayon::prelude::*;

use crate::Findings;
use crate::station_opinions::{StationOpinions, key};

impl<'a> Findings<'a> {
    /// What terrain says of one of these conflicts; `None` on a basis without terrain.
    pub fn second_opinion(&self, conflict: &Conflict<'a>) -> Option<SecondOpinion> {
        self.with_terrain.then(|| self.study.second_opinion(conflict))?
    }

    /// The same without its level, which is quicker.
    pub fn shielding(&self, conflict: &Conflict<'a>) -> Option<Shielding> {
        self.with_terrain.then(|| self.study.brief_opinion(conflict).map(Into::into))?
    }

    /// An error for each tile that the opinions of the stations, or earlier work, could not use.
    pub fn terrain_faults(&self) -> Result<(), Faults> {
        self.station_opinions();
        self.basis().terrain_faults()
    }

    pub(crate) fn by_urgency(&self, conflicts: Vec<Conflict<'a>>) -> Vec<Conflict<'a>> {
        let opinions = if self.with_terrain {
            self.study.brief_opinions(conflicts.iter().collect())
        } else {
            Vec::new()
        };
        let opinions = opinions.into_iter().chain(std::iter::repeat(None));
        let mut judged = Vec::from_iter(conflicts.into_iter().zip(opinions));
        judged.sort_by_cached_key(|(conflict, opinion)| {
            Urgency::of(conflict, opinion.map(Into::into))
        });
        judged.into_iter().map(|(conflict, _)| conflict).collect()
    }

    pub(crate) fn station_opinions(&self) -> &StationOpinions<'a> {
        self.station_opinions.get_or_init(|| {
            if !self.with_terrain {
                return StationOpinions::default();
            }
            let (study, assessment) = (self.study, &self.assessment);
            let in_breach = (assessment.transmitters.iter())
                .filter(|result| matches!(result.verdict, Verdict::Exceeds | Verdict::Contributes));
            let stations: Vec<_> = in_breach.map(|result| result.station).collect();
            let transmitters =
                stations.iter().zip(study.second_opinions_of_transmitters(&stations));
            let transmitters =
                transmitters.filter_map(|(&station, opinion)| Some((key(station), opinion?)));
            let receivers = (assessment.victims.par_iter().filter(|victim| victim.is_at_risk()))
                .filter_map(|victim| {
                    Some((key(victim.station), study.second_opinion_of_receiver(victim)?))
                });
            StationOpinions { transmitters: transmitters.collect(), receivers: receivers.collect() }
        })
    }
}
