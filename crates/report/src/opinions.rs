//! The second opinion of a study's findings, worked out when it is first asked for.

use fwacoord_core::{Conflict, Faults, SecondOpinion, Standing, Verdict};
use rayon::prelude::*;

use crate::Findings;
use crate::station_opinions::{StationOpinions, key};
use crate::terrain::terrain_counts;

impl<'a> Findings<'a> {
    /// What terrain says of one of these conflicts; `None` on a basis without terrain.
    pub fn second_opinion(&self, conflict: &Conflict<'a>) -> Option<SecondOpinion> {
        self.with_terrain.then(|| self.study.second_opinion(conflict))?
    }

    /// An error for each tile that the opinions of the stations, or earlier work, could not use.
    pub fn terrain_faults(&self) -> Result<(), Faults> {
        self.station_opinions();
        self.basis().terrain_faults()
    }

    /// What stands, then the unknown, then the shielded, each in the order given.
    pub(crate) fn by_standing(&self, conflicts: Vec<Conflict<'a>>) -> Vec<Conflict<'a>> {
        if !self.with_terrain {
            return conflicts;
        }
        let mut judged: Vec<_> =
            self.study.second_opinions(&conflicts).into_iter().zip(conflicts).collect();
        judged.sort_by_key(|(opinion, _)| {
            opinion.map_or(Standing::Unknown, |opinion| opinion.standing)
        });
        judged.into_iter().map(|(_, conflict)| conflict).collect()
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

    /// A sentence that counts the conflicts by what terrain says, after a space; or nothing.
    pub(crate) fn terrain_summary(&self) -> String {
        let opinions = self.conflicts().iter().filter_map(|c| self.second_opinion(c));
        let counts = terrain_counts(opinions.map(Into::into));
        if counts.is_empty() { counts } else { format!(" With terrain: {counts}.") }
    }
}
