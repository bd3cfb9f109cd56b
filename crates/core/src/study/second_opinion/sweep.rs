//! Whether some members of a group still exceed or contribute with terrain.

use super::meter::Meter;
use super::reckoning::{Paths, Reckoning};
use super::tally::Part;
use super::trace::Trace;
use super::walk::Question;
use crate::Standing;
use crate::geography::Point;
use crate::pfd::Search;
use crate::quantity::Spectrum;

/// With so few members in question, their own paths settle a point sooner than the sum does.
const FEW: usize = 1;

/// Frequencies on which a sum is flat, and the members that cover them.
pub(super) type Slot = (Spectrum, Vec<usize>);

pub(super) struct Sweep<'a> {
    search: Search<'a>,
    slots: Vec<Slot>,
    /// By member; `None` for those that are not in question.
    traces: Vec<Option<Trace>>,
}

impl<'a> Sweep<'a> {
    /// `ranks` has one for each member that is in question.
    pub(super) fn new(
        search: Search<'a>,
        mut slots: Vec<Slot>,
        ranks: impl Iterator<Item = Option<usize>>,
    ) -> Self {
        let trace = |rank| Trace {
            rank,
            highest: None,
            highest_with_terrain: None,
            in_sum: None,
            rests_on_coarse: false,
        };
        let traces: Vec<_> = ranks.map(|rank| rank.map(trace)).collect();
        slots.retain(|(_, members)| members.iter().any(|&member| traces[member].is_some()));
        Self { search, slots, traces }
    }

    /// Looks at a point where these members are worst in free space, whatever the bounds say.
    pub(super) fn look_closely(
        &mut self,
        meter: &mut Meter<'_, '_>,
        point: Point,
        members: &[usize],
    ) {
        let is_breach = meter.go_to(point) > self.search.limit;
        for &member in members {
            let part = meter.with_terrain(member);
            if let Some(trace) = &mut self.traces[member] {
                trace.note(&part, point);
                // On the coarse model, even what gas alone would shield is only probably shielded.
                trace.rests_on_coarse |=
                    (part.is_coarse && is_breach) || meter.is_on_coarse(member);
            }
        }
        self.look_at_sums(meter);
    }

    /// Whether a member in question does not stand so far.
    pub(super) fn is_open(&self) -> bool {
        (0..self.traces.len()).any(|member| self.may_count(member, f64::INFINITY))
    }

    pub(super) fn finish(self) -> Vec<Trace> {
        self.traces.into_iter().flatten().collect()
    }

    /// Whether a member with at most this level could yet be found to contribute.
    fn may_count(&self, member: usize, level: f64) -> bool {
        let is_open = |trace: &Trace| trace.standing(self.search.limit) != Standing::Stands;
        level >= self.search.significant && self.traces[member].as_ref().is_some_and(is_open)
    }

    /// The standing of a slot's sum, where one of the `strong` members counts in it and it is not shielded.
    fn settle(
        &self,
        meter: &mut Meter<'_, '_>,
        members: &[usize],
        strong: &[usize],
    ) -> Option<Standing> {
        let may_count = |parts: &[Part], member: usize| self.may_count(member, parts[member].value);
        let mut counting =
            Vec::from_iter(strong.iter().copied().filter(|&m| may_count(&meter.parts, m)));
        counting.first()?;
        let (limit, mut sum) = (self.search.limit, Reckoning::new(meter, members));
        while !counting.is_empty() && sum.tally().worst_standing(limit) != Standing::Shielded {
            let is_open = |&member: &usize| sum.paths.parts[member].coverage.is_none();
            let are_few = counting.len() <= FEW && counting.iter().all(is_open);
            match counting.first().filter(|_| are_few) {
                Some(&own) => sum.change(own, Paths::refine),
                None if sum.tally().standing(limit).is_none() && sum.step().is_some() => {}
                None => return Some(sum.tally().worst_standing(limit)),
            }
            counting.retain(|&member| sum.paths.parts[member].value >= self.search.significant);
        }
        None
    }

    fn look_at_sums(&mut self, meter: &mut Meter<'_, '_>) {
        let significant = self.search.significant;
        for (frequencies, members) in &self.slots {
            let is_asked =
                |&one: &usize| self.traces[one].is_some() && meter.covers(one, *frequencies);
            let strong = Vec::from_iter(meter.strong.iter().copied().filter(is_asked));
            if let Some(sum) = self.settle(meter, members, &strong) {
                for &member in &strong {
                    while meter.parts[member].coverage.is_none()
                        && self.may_count(member, meter.parts[member].value)
                    {
                        meter.refine(member);
                    }
                    let part = meter.parts[member];
                    let standing =
                        if part.has_terrain() { sum } else { sum.max(Standing::Unknown) };
                    if let Some(trace) = &mut self.traces[member]
                        && part.coverage.is_some()
                        && part.value >= significant
                        && standing < trace.together()
                    {
                        trace.in_sum = Some((standing, meter.point, *frequencies));
                    }
                }
            }
            let is_in_doubt = |&one: &usize| {
                self.traces[one].as_ref().is_some_and(|trace| !trace.rests_on_coarse)
            };
            let in_doubt = Vec::from_iter(strong.into_iter().filter(is_in_doubt));
            for member in meter.counting_without_coarse(in_doubt, members) {
                self.traces[member].iter_mut().for_each(|trace| trace.rests_on_coarse = true);
            }
        }
    }
}

impl Question for Sweep<'_> {
    fn is_about(&self, member: usize) -> bool {
        self.traces[member].is_some()
    }

    fn is_open_within(&self, bounds: &[f64]) -> bool {
        let limit = self.search.limit;
        let may_exceed = |(trace, &bound): (&Option<Trace>, &f64)| {
            bound > limit && trace.as_ref().is_some_and(|trace| bound > trace.bar(limit))
        };
        let may_contribute = |(_, members): &Slot| {
            members.iter().map(|&member| bounds[member]).sum::<f64>() > limit
                && members.iter().any(|&member| self.may_count(member, bounds[member]))
        };
        self.traces.iter().zip(bounds).any(may_exceed) || self.slots.iter().any(may_contribute)
    }

    fn look(&mut self, meter: &mut Meter<'_, '_>) {
        let limit = self.search.limit;
        for member in meter.strong.clone() {
            while let Some(trace) = &mut self.traces[member]
                && meter.parts[member].value > trace.bar(limit)
            {
                if meter.parts[member].coverage.is_some() {
                    trace.note(&meter.parts[member], meter.point);
                    break;
                }
                meter.refine(member);
            }
        }
        self.look_at_sums(meter);
    }
}
