//! The interference at a receiver, with terrain on every path that matters.

use super::formed::Formed;
use super::reckoning::{OF_THE_PERMITTED, Paths, Reckoning, most_telling};
use super::tally::Part;
use crate::interference::Terminal;
use crate::study::{STRONGEST, Study, din};
use crate::terrain::{Emitter, Excess, Foot, Profiler};
use crate::{Db, Dbw, Mast, TerrainLevel, Victim};

/// The paths of the transmitters that a receiver hears.
struct Approaches<'d, 'a> {
    profiler: Profiler<'a>,
    foot: Foot,
    heard: Vec<din::Part<'d, 'a>>,
    parts: Vec<Part>,
    /// Of the transmitters whose paths have been sketched.
    feet: Vec<Option<Foot>>,
}

impl<'a> Approaches<'_, 'a> {
    fn draw<T>(
        &mut self,
        path: usize,
        how: fn(&mut Profiler<'a>, &Emitter, &Foot, &Foot) -> T,
    ) -> T {
        let (din::Part { member, class, .. }, model) = (self.heard[path], self.profiler.model);
        let from =
            self.feet[path].get_or_insert_with(|| Foot::new(Mast::of(member.station), model));
        how(&mut self.profiler, class.emitter(), from, &self.foot)
    }

    fn less(&self, path: usize, excess: Excess) -> f64 {
        self.heard[path].watts * Db(-excess.db).linear()
    }
}

impl Paths for Approaches<'_, '_> {
    fn parts(&self) -> &[Part] {
        &self.parts
    }

    fn refine(&mut self, path: usize) {
        if self.feet[path].is_some() {
            self.profile(path);
        } else if let Some(least) = self.draw(path, Profiler::sketch) {
            self.parts[path] = self.parts[path].sketched(self.less(path, least), least.coverage);
        }
    }

    fn profile(&mut self, path: usize) {
        let excess = self.draw(path, Profiler::excess);
        self.parts[path] = self.parts[path].profiled(self.less(path, excess), excess.coverage);
    }
}

impl<'a> Study<'a> {
    pub(super) fn opinion_of_risk(&self, victim: &Victim<'a>) -> Option<Formed<'a>> {
        let (model, target) = (self.basis.terrain(), Mast::of(victim.station));
        let (receiver, filter) =
            (Terminal::new(victim.station), self.airwaves().filter(victim.station)?);
        let permitted = victim.permitted.linear();
        let marks = din::Marks { floor: permitted / 2.0, permitted };
        let din = self
            .airwaves()
            .foreign((&receiver, &filter), Some(marks).filter(|_| victim.is_at_risk()));

        // The faintest keep their free-space level, and with it take 0.005 dB of what is permitted at most.
        let faint = 0.1 * OF_THE_PERMITTED * permitted / din.count() as f64;
        let faint = din.strongest(STRONGEST).last()?.watts.min(faint);
        let heard = Vec::from_iter(din.parts_from(faint));
        let left = permitted - din.bound() - faint * (din.count() - heard.len()) as f64;
        let bound = |part: &din::Part<'_, 'a>| {
            let metres = part.transmitter().site().distance(receiver.site());
            Part::at_most(part.watts * Db(-part.class.emitter().least_excess(metres)).linear())
        };
        let (parts, all) = (heard.iter().map(bound).collect(), Vec::from_iter(0..heard.len()));
        let (profiler, foot) = (Profiler::new(model), Foot::new(target, model));
        let mut paths = Approaches { profiler, foot, feet: vec![None; all.len()], heard, parts };

        let tally = Reckoning::new(&mut paths, &all).level(left);
        let (standing, parts) = (tally.worst_standing(left), &paths.parts);
        let telling = most_telling(parts, &all, standing)?;
        // It matters only where the sum is shielded, and then the strongest path is the telling one.
        let rests_on_coarse =
            parts.iter().map(Part::without_coarse).sum::<f64>() > left || parts[telling].is_coarse;
        let level = TerrainLevel::Receiver {
            interference: Dbw::from_linear(tally.profiled()),
            permitted: victim.permitted,
            degradation: Db::from_linear(1.0 + tally.profiled() / victim.noise.linear()),
        };
        let path = (paths.heard[telling].member.station, target);
        Some(Formed::new((standing, rests_on_coarse), level, path))
    }
}
