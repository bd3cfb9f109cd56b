//! The search for remedies.
//!
//! Each [`Way`] begins at full power. The draft with the least effort is judged, and if it does a
//! harm that less power cures, it goes back into the queue with that power. So the remedies come
//! out easiest first, and the slow checks are only made on drafts that are about to be named.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::adviser::Adviser;
use super::draft::{Cuts, Draft};
use super::levelling::level;
use super::limits::{Limits, Shares};
use super::remedy::{AllRemedies, Remedy};
use super::trial::Trial;
use super::ways::Way;
use crate::study::Member;
use crate::study::sources::Source;
use crate::{Assessment, Assignment, Conflict, Db, SumCause, TransmitterResult, Verdict, Victim};

const MOST_REMEDIES: usize = 6;
/// A sum that is too high in more places than this is no matter for one plan.
const MOST_PLACES: usize = 24;
/// Of the transmitters at a receiver, no more are asked to give way.
const MOST_SOURCES: usize = 50;

/// Finds the sum that a plan must bring down next.
type Finder<'s, 'a> = fn(&Limits<'s, 'a>, &Source<'_>, &Trial<'_>) -> Option<Shares<'a>>;

impl<'s, 'a> Adviser<'s, 'a> {
    /// Best first; none if nothing helps. The conflict may be of another study with the same stations.
    pub fn remedies(&self, conflict: &Conflict<'_>) -> Vec<Remedy> {
        match conflict {
            Conflict::Exceeds { station, .. } => self.remedies_of(station),
            Conflict::Sum { sum, cause: SumCause::ManyWeak, .. } => {
                let strongest = sum.contributors.first().and_then(|it| self.own(it.station));
                let plan = |one| self.levelled(Draft::default(), &[one], Limits::weak_sum_around);
                self.best(Vec::from_iter(strongest.and_then(plan)))
            }
            Conflict::Sum { stations, .. } => {
                let stations = stations.iter().filter_map(|part| self.own(part.station));
                self.best(self.for_sum(&Vec::from_iter(stations)))
            }
            Conflict::Interference { victim, .. } => self.remedies_at(victim.station),
        }
    }

    /// For a transmitter that exceeds the limit, or counts in a sum above it.
    pub fn remedies_of(&self, transmitter: &Assignment) -> Vec<Remedy> {
        let Some(station) = self.own(transmitter) else { return Vec::new() };
        self.best(match self.excess(station) {
            Some(excess) => self.for_breach(station, excess),
            None => self.for_sum(&[station]),
        })
    }

    /// For a receiver at risk: by its own administration, or by one that causes the risk.
    pub fn remedies_at(&self, receiver: &Assignment) -> Vec<Remedy> {
        let Some(receiver) = self.own(receiver) else { return Vec::new() };
        let mut shares = self.hearing().shares(receiver);
        let total: f64 = shares.iter().map(|share| share.1).sum();
        if total <= 1.0 {
            return Vec::new();
        }
        let mut drafts = self.ways_out(receiver, |draft| {
            let trial = Trial::new(self.study, draft.stations());
            (!self.hearing().is_at_risk(draft.current(receiver), &trial)).then(Vec::new)
        });
        shares.sort_by(|a, b| b.1.total_cmp(&a.1));
        let mut sides = BTreeMap::<_, Vec<_>>::new();
        for &(source, share) in shares.iter().take(MOST_SOURCES) {
            sides.entry(source.administration).or_default().push((source, share));
        }
        for sources in sides.into_values() {
            let room = 1.0 - (total - sources.iter().map(|source| source.1).sum::<f64>());
            if room > 0.0 {
                drafts.extend(self.for_sources(&sources, receiver, room));
            }
        }
        self.best(drafts)
    }

    /// On all cores, for each transmitter that exceeds or contributes, and each receiver at risk.
    pub fn all_remedies(&self, assessment: &Assessment<'_>) -> AllRemedies {
        let Assessment { transmitters, victims, .. } = assessment;
        let tick = self.study.basis.progress().step("remedies", transmitters.len() + victims.len());
        let of_transmitter = |result: &TransmitterResult<'_>| {
            tick();
            matches!(result.verdict, Verdict::Exceeds | Verdict::Contributes)
                .then(|| (result.station.identity(), self.remedies_of(result.station)))
        };
        let at_receiver = |victim: &Victim<'_>| {
            tick();
            victim
                .is_at_risk()
                .then(|| (victim.station.identity(), self.remedies_at(victim.station)))
        };
        AllRemedies {
            transmitters: transmitters
                .par_iter()
                .with_max_len(1)
                .filter_map(of_transmitter)
                .collect(),
            receivers: victims.par_iter().with_max_len(1).filter_map(at_receiver).collect(),
        }
    }

    /// The study's assignment of this identity.
    fn own(&self, station: &Assignment) -> Option<&'a Assignment> {
        self.study.member(station).map(|member| member.station)
    }

    fn source<'x>(&'x self, station: &'x Assignment) -> Option<Source<'x>> {
        Source::new(Member { station, ..*self.study.member(station)? }, self.study.basis)
    }

    fn excess(&self, station: &Assignment) -> Option<Db> {
        self.limits().excess(&self.source(station)?).map(|(_, excess)| excess)
    }

    fn best(&self, mut drafts: Vec<Draft<'a>>) -> Vec<Remedy> {
        drafts.sort_by(|a, b| a.effort().total_cmp(&b.effort()));
        let mut best = Vec::new();
        for draft in drafts {
            if draft.is_worth_naming(&best) {
                best.push(draft);
            }
        }
        best.iter().take(MOST_REMEDIES).filter_map(|draft| draft.finished(self.links())).collect()
    }

    /// For a transmitter that is `excess` above the limit by itself.
    fn for_breach(&self, station: &'a Assignment, excess: Db) -> Vec<Draft<'a>> {
        // Or the two ends of one link would each be advised as if the other were mended.
        let with_far_end = |draft: Draft<'a>| {
            let cut = |far_end| {
                let excess = self.excess(draft.current(far_end))?;
                draft.clone().cut(vec![(far_end, excess)], self.links())
            };
            self.links().of(station).and_then(|link| cut(link.ends[1])).unwrap_or(draft)
        };
        let plan = self.levelled(Draft::default(), &[station], Limits::worst_sum_with);
        let alone = Draft::default().cut(vec![(station, excess)], self.links());
        let by_power = plan.into_iter().chain(alone).map(with_far_end).map(|draft| {
            let leaves_sum = self.next_sum(&draft, station, Limits::worst_sum_with).is_some();
            Draft { leaves_sum, ..draft }
        });
        by_power.chain(self.moving(station, &[])).collect()
    }

    /// After which none of `stations` counts in a sum above the limit.
    fn for_sum(&self, stations: &[&'a Assignment]) -> Vec<Draft<'a>> {
        let Some(&first) = stations.first() else { return Vec::new() };
        let sum = self.next_sum(&Draft::default(), first, Limits::worst_sum_with);
        let strongest = sum.into_iter().flatten().max_by(|a, b| a.1.total_cmp(&b.1));
        let Some((strongest, _)) = strongest else { return Vec::new() };
        let mut drafts = self.moving(strongest, stations);
        drafts.extend(self.levelled(Draft::default(), stations, Limits::worst_sum_with));
        if drafts.is_empty() && !std::ptr::eq(strongest, first) {
            return self.moving(first, stations);
        }
        drafts
    }

    /// The ways to take `lead` out of all breaches, each with the plan for what `stations` still count in.
    fn moving(&self, lead: &'a Assignment, stations: &[&'a Assignment]) -> Vec<Draft<'a>> {
        let ways = self.ways_out(lead, |draft| draft.way.bears_on_pfd().then(Vec::new));
        // What it leaves behind is much the same wherever it goes, so one failure stands for all.
        let plan = |draft| self.levelled(draft, stations, Limits::worst_sum_with);
        ways.into_iter().map_while(plan).collect()
    }

    /// Lowers powers, place by place, until `find` has no sum left for any of `stations`.
    fn levelled(
        &self,
        mut draft: Draft<'a>,
        stations: &[&'a Assignment],
        find: Finder<'s, 'a>,
    ) -> Option<Draft<'a>> {
        let mut places = 0..MOST_PLACES;
        for &station in stations {
            while let Some(shares) = self.next_sum(&draft, station, find) {
                places.next()?;
                let cuts = level(shares, 1.0, |part| draft.slack(part, self.links()))?;
                // What exceeds alone must come down anyway, which may spare the others.
                let alone = |&(part, _): &_| Some((part, self.excess(draft.current(part))?));
                let alone: Cuts<'a> = cuts.iter().filter_map(alone).collect();
                draft = draft.cut(if alone.is_empty() { cuts } else { alone }, self.links())?;
            }
        }
        Some(draft)
    }

    fn next_sum(
        &self,
        draft: &Draft<'a>,
        station: &'a Assignment,
        find: Finder<'s, 'a>,
    ) -> Option<Shares<'a>> {
        let trial = Trial::new(self.study, draft.stations());
        find(self.limits(), &self.source(draft.current(station))?, &trial)
    }

    /// After which `sources`, the strongest first, have no more than `room` at a receiver.
    fn for_sources(
        &self,
        sources: &[(&'a Assignment, f64)],
        receiver: &Assignment,
        room: f64,
    ) -> Vec<Draft<'a>> {
        let cuts = |draft: &Draft<'a>| {
            let tried = Trial::new(self.study, draft.stations()).transmitters();
            let changed = self.hearing().shares_of(&tried, receiver).into_iter();
            let changed = changed.filter_map(|(part, share)| Some((self.own(part)?, share)));
            let kept = sources.iter().copied().filter(|source| !draft.has_changed(source.0));
            level(changed.chain(kept).collect(), room, |part| draft.slack(part, self.links()))
        };
        let by_power = Draft::default();
        let by_power = cuts(&by_power).and_then(|cuts| by_power.cut(cuts, self.links()));
        let moved =
            sources.first().into_iter().flat_map(|strongest| self.ways_out(strongest.0, cuts));
        by_power.into_iter().chain(moved).collect()
    }

    /// The harmless ways to change `lead` and its partners. `aim` gives the cuts that a draft
    /// still needs to reach it, and `None` if it cannot.
    fn ways_out(
        &self,
        lead: &'a Assignment,
        aim: impl Fn(&Draft<'a>) -> Option<Cuts<'a>>,
    ) -> Vec<Draft<'a>> {
        let (basis, network) = (self.study.basis, self.links().network(lead));
        let place =
            |order: usize, draft: Draft<'a>| (((draft.effort() * 1e6) as u64, order), draft);
        let ways = Way::all(basis, &network).into_iter().enumerate();
        let mut queue: BTreeMap<_, _> =
            ways.map(|(order, way)| place(order, Draft { way, ..Draft::default() })).collect();
        let mut found = Vec::new();
        while let Some(((_, order), draft)) = queue.pop_first() {
            if !draft.is_worth_naming(&found) {
                continue;
            }
            let next = if draft.changes.is_empty() {
                self.begun(draft.way, &network)
            } else {
                match self.next_cuts(&draft, &aim) {
                    Some(cuts) if cuts.is_empty() => {
                        found.push(draft);
                        None
                    }
                    cuts => cuts.and_then(|cuts| draft.cut(cuts, self.links())),
                }
            };
            queue.extend(next.map(|draft| place(order, draft)));
        }
        found
    }

    fn begun(&self, way: Way, network: &[&'a Assignment]) -> Option<Draft<'a>> {
        let after = way.applied(self.study.basis, network)?;
        if way.turns() && self.spills_over(network[0], &after[0]) {
            return None;
        }
        let changes = network.iter().copied().zip(after).filter(|(before, after)| *before != after);
        let draft = Draft { way, changes: changes.collect(), leaves_sum: false };
        (!(way.turns() && draft.starves_a_link(self.links()))).then_some(draft)
    }

    /// Whether a turn only hands the trouble to a country that the agreement does not protect.
    fn spills_over(&self, before: &Assignment, after: &Assignment) -> bool {
        let sources = self.source(before).zip(self.source(after));
        sources
            .is_some_and(|(before, after)| self.limits().is_worse_where_untested(&before, &after))
    }

    /// None are left if the draft is a remedy. `None` if it cannot become one.
    fn next_cuts(
        &self,
        draft: &Draft<'a>,
        aim: impl Fn(&Draft<'a>) -> Option<Cuts<'a>>,
    ) -> Option<Cuts<'a>> {
        let cuts = aim(draft)?;
        if !cuts.is_empty() {
            return Some(cuts);
        }
        match self.first_harm(&Trial::new(self.study, draft.stations())) {
            Some(harm) => harm.relief.map(|(index, by)| vec![(draft.changes[index].0, by)]),
            None => Some(Vec::new()),
        }
    }
}
