//! Whether many weak stations still exceed the limit together with terrain.

use super::formed::{Formed, Remaining};
use super::meter::Meter;
use super::reckoning::Reckoning;
use super::sweep::Slot;
use super::tally::Tally;
use super::walk::{Question, walk};
use crate::pfd::Search;
use crate::quantity::Spectrum;
use crate::study::Study;
use crate::study::conflicts::TOO_FEW_WEAK;
use crate::study::sources::Front;
use crate::{Aggregate, Assignment, Standing, TerrainLevel};

struct ManyWeak<'a> {
    search: Search<'a>,
    slots: Vec<Slot>,
    /// Whether it is about the places where some transmitter is strong, or about the others.
    beside_strong: bool,
    worst: Remaining,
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
        if self.worst.0 == Standing::Stands {
            return;
        }
        meter.go_to(meter.point);
        for (frequencies, members) in &self.slots {
            let is_weak = |&one: &usize| meter.parts[one].unobstructed < self.search.significant;
            let weak = &Vec::from_iter(members.iter().copied().filter(is_weak));
            if self.worst.0 == Standing::Stands
                || (weak.len() < members.len()) != self.beside_strong
            {
                continue;
            }
            let standing = Reckoning::new(meter, weak).standing(self.search.limit);
            if standing < self.worst.0 {
                self.worst = (standing, meter.point, *frequencies);
            }
            self.rests_on_coarse |= meter.rests_on_coarse(weak);
        }
    }
}

impl<'a> Study<'a> {
    /// A sum of weak stations has no conflict of its own where a strong one is heard. So if terrain
    /// shields the strong one and not them, its conflict takes their standing.
    pub(super) fn unless_weak_remain(
        &self,
        formed: Formed<'a>,
        named: &[&Assignment],
        on: Front,
    ) -> Formed<'a> {
        if formed.opinion.standing == Standing::Stands {
            return formed;
        }
        let sources = named.iter().filter_map(|station| self.source_of(station));
        let remaining = sources.flat_map(|source| {
            self.groups_of(source, on).filter_map(move |group| {
                let found @ (_, point, _) = self.weak_beside_strong(group)?;
                (source.toward(on.0).at(point) >= self.search.significant).then_some((group, found))
            })
        });
        let worst = remaining
            .min_by_key(|(_, found)| found.0)
            .filter(|(_, found)| found.0 < formed.opinion.standing);
        let instead = |(group, found): (_, Remaining)| {
            Some(Formed::on_line((found.0, false), TerrainLevel::Sum, self.sum_at(group, found)?))
        };
        worst.and_then(instead).unwrap_or(formed)
    }

    fn weak_beside_strong(&self, group: usize) -> Option<Remaining> {
        (self.groups[group].members.len() > TOO_FEW_WEAK).then_some(())?;
        *self.memory().weak_beside_strong[group].get_or_init(|| {
            let pool = self.pool(&self.groups[group]);
            let mut meter = Meter::new(self, &pool.members, pool.group.front);
            let mut question = ManyWeak {
                search: self.search,
                slots: pool.slots(&meter),
                beside_strong: true,
                worst: (Standing::Shielded, pool.worst()?.point, pool.group.block.spectrum),
                rests_on_coarse: false,
            };
            walk(self.basis, &pool.group.lines, &mut meter, &mut question);
            Some(question.worst).filter(|worst| worst.0 != Standing::Shielded)
        })
    }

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
            beside_strong: false,
            worst: (
                Tally::of(&meter.parts, &members).worst_standing(self.search.limit),
                point,
                frequencies,
            ),
            rests_on_coarse: members.iter().any(|&member| meter.parts[member].is_coarse),
        };
        walk(self.basis, &pool.group.lines, &mut meter, &mut question);
        let judged = (question.worst.0, question.rests_on_coarse);
        Some(Formed::on_line(judged, TerrainLevel::Sum, self.sum_at(group, question.worst)?))
    }
}
