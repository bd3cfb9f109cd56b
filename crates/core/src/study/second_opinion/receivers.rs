//! The interference at a receiver, with terrain on every path that matters.

use super::formed::Formed;
use super::tally::{Part, most_telling, profile_what_matters};
use crate::study::Study;
use crate::terrain::{Emitter, Foot, Profiler};
use crate::{Db, Dbw, Mast, TerrainLevel, Victim};

impl<'a> Study<'a> {
    pub(super) fn opinion_of_risk(&self, victim: &Victim<'a>) -> Option<Formed<'a>> {
        let (model, target) = (self.basis.terrain(), Mast::of(victim.station));
        let (foot, mut profiler) = (Foot::new(target, model), Profiler::new(model));
        let heard = self.memory().airwaves.get_or_init(|| self.airwaves()).at(victim.station);
        let emitters: Vec<_> =
            heard.iter().map(|(frequency, _)| Emitter::new(*frequency)).collect();
        let (site, mut parts) = (victim.station.site().point(), Vec::new());
        for ((_, stations), emitter) in heard.iter().zip(&emitters) {
            parts.extend(stations.iter().map(|&(station, watts)| {
                let least = emitter.least_excess(station.site().point().distance(site));
                let bound = Part::at_most(watts * Db(-least).linear());
                ((station, emitter, watts, bound), bound)
            }));
        }

        let permitted = victim.permitted.linear();
        let tally =
            profile_what_matters(&mut parts, permitted, |&(station, emitter, watts, bound)| {
                let excess = profiler.excess(emitter, &Foot::new(Mast::of(station), model), &foot);
                bound.profiled(watts * Db(-excess.db).linear(), excess.coverage)
            });
        let standing = tally.worst_standing(permitted);
        let without_coarse: f64 = parts.iter().map(|(_, part)| part.without_coarse()).sum();
        let rests_on_coarse = without_coarse > permitted || parts.first()?.1.is_coarse;
        let level = TerrainLevel::Receiver {
            interference: Dbw::from_linear(tally.profiled()),
            permitted: victim.permitted,
            degradation: Db::from_linear(1.0 + tally.profiled() / victim.noise.linear()),
        };
        Some(Formed::new(
            (standing, rests_on_coarse),
            level,
            (most_telling(&parts, standing)?.0, target),
        ))
    }
}
