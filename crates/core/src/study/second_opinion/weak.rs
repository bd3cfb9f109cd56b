//! Whether many weak stations still exceed the limit together with terrain.

use super::formed::Formed;
use super::meter::Meter;
use super::survey::Slot;
use super::walk::{Question, walk};
use crate::geography::Point;
use crate::pfd::Search;
use crate::quantity::Spectrum;
use crate::study::Study;
use crate::{Aggregate, Standing, TerrainLevel};

struct ManyWeak<'a> {
    search: Search<'a>,
    slots: Vec<Slot>,
    worst: (Standing, Point, Spectrum),
    rests_on_coarse: bool,
}

impl Question for ManyWeak<'_> {
    fn is_about(&self, _: usize) -> bool {
        true
    }

    fn is_open_within(&self, bounds: &[f64]) -> bool {
        let Search { limit, significant, .. } = self.search;
        let may_exceed = |(_, members): &Slot| {
            members.iter().map(|&member| bounds[member].min(significant)).sum::<f64>() > limit
        };
        self.worst.0 != Standing::Stands && self.slots.iter().any(may_exceed)
    }

    fn look(&mut self, meter: &mut Meter<'_, '_>) {
        for (frequencies, members) in &self.slots {
            // Where one is strong, the sum is another conflict.
            let is_weak = |&member: &usize| {
                meter.in_free_space(member);
                meter.parts[member].unobstructed < self.search.significant
            };
            if self.worst.0 == Standing::Stands || !members.iter().all(is_weak) {
                continue;
            }
            let standing = loop {
                if let Some(standing) = meter.settle_step(members) {
                    break standing;
                }
            };
            if standing < self.worst.0 {
                self.worst = (standing, meter.point, *frequencies);
            }
            self.rests_on_coarse |= meter.rests_on_coarse(members);
        }
    }
}

impl<'a> Study<'a> {
    pub(super) fn opinion_of_many_weak(&self, sum: &Aggregate<'a>) -> Option<Formed<'a>> {
        let (group, point) = (self.group_of(sum)?, sum.point.position.point());
        let (pool, frequencies) =
            (self.pool(&self.groups[group]), Spectrum::between(sum.frequencies));
        let mut meter = Meter::new(self, &pool.members, pool.group.front);
        // The free-space point is known to have only weak ones, though it may lie on the very edge.
        meter.go_to(point);
        let members = meter.covering(frequencies);
        members.iter().for_each(|&member| _ = meter.with_terrain(member));
        let mut question = ManyWeak {
            search: self.search,
            slots: pool.slots(&meter),
            worst: (meter.tally(&members).worst_standing(self.search.limit), point, frequencies),
            rests_on_coarse: members.iter().any(|&member| meter.parts[member].is_coarse),
        };
        walk(self.basis, &pool.group.lines, &mut meter, &mut question);
        let judged = (question.worst.0, question.rests_on_coarse);
        Some(Formed::on_line(judged, TerrainLevel::Sum, self.sum_at(group, question.worst)?))
    }
}
