//! The summed interference at each receiver that the study concerns.

use std::collections::{BTreeMap, HashSet};
use std::sync::{Arc, OnceLock};

use rayon::prelude::*;

use super::airwaves::Airwaves;
use super::coupling::{Class, Exposure, Filter, RECEIVING, classes};
use super::din::{Marks, Part};
use super::{Member, Role, STRONGEST, Study};
use crate::interference::Terminal;
use crate::{Assignment, Db, Dbw, Victim};

/// Interference this far below the noise is not reported.
const BELOW_NOISE: Db = Db(20.0);
/// What is this far below the permitted sum has no real part in a risk; at the default
/// threshold it is the same level.
pub(super) const BELOW_PERMITTED: Db = Db(14.0);
/// What is this far below the permitted sum moves it by less than 0.002 dB, and is not reported.
const NEGLIGIBLE: Db = Db(34.0);
/// What is this far below it moves it by less than 0.000005 dB, so not even years of files add up.
pub(super) const UNTRACEABLE: Db = Db(60.0);

/// A receiver. It has no exposure if all is faint there.
type Reached<'a> = (&'a Assignment, Option<Exposure<'a>>);

impl<'a> Study<'a> {
    pub(super) fn exposures(&self) -> &[Exposure<'a>] {
        if let Some(known) = self.exposures.get() {
            return known;
        }
        // Not inside the cell's lock: a thread that waits for parallel work takes on other work.
        let exposures = self.expose();
        self.exposures.get_or_init(|| exposures)
    }

    /// All the transmitters.
    pub(super) fn airwaves(&self) -> &Airwaves<'a> {
        self.airwaves.get_or_init(|| Airwaves::new(self.members.iter().copied()))
    }

    fn expose(&self) -> Vec<Exposure<'a>> {
        let studied = self.members.iter().copied().filter(Member::is_studied);
        let found = self.reach(studied, NEGLIGIBLE, |_| true, false).into_iter();
        found.filter_map(|(_, exposure)| exposure.filter(|one| one.is_reported)).collect()
    }

    /// The receivers beyond those of [`Self::exposures`] that the changed and the `replaced`
    /// transmitters reach, however faintly. Those at risk have their exposure.
    pub(super) fn also_reached(&self, replaced: &[&'a Assignment]) -> Vec<Reached<'a>> {
        let known: HashSet<_> = self.exposures().iter().map(|one| one.rank).collect();
        let changed = self.members.iter().copied().filter(|member| member.role == Role::Changed);
        let changed = changed.chain(replaced.iter().map(|&old| (old, Role::Changed).into()));
        let is_open = |member: &Member<'_>| !member.is_studied() && !known.contains(&member.rank);
        self.reach(changed, UNTRACEABLE, is_open, true)
    }

    /// Of the receivers `among` the members: those under study, and those at which `transmitters`
    /// come to within `depth` of the permitted sum.
    fn reach(
        &self,
        transmitters: impl Iterator<Item = Member<'a>>,
        depth: Db,
        among: impl Fn(&Member<'a>) -> bool,
        only_risks: bool,
    ) -> Vec<Reached<'a>> {
        let members = self.members.iter().copied().filter(|one| among(one) && !self.is_late(one));
        let receivers = classes(members, RECEIVING);
        let all = || receivers.iter().flat_map(|class| &class.members);
        let studied = all().filter(|member| member.is_studied()).count();
        let has_background = studied < all().count();
        let triggers = &Airwaves::new(transmitters.take_while(|_| has_background));
        let tick = &self.basis.progress().step("receivers", studied);
        let of_class = |class: &'_ Class<'a>| {
            let first = class.members[0].station;
            let near = triggers.filter(first).filter(|near| near.passed.iter().any(|&it| it > 0.0));
            let mut members = class.members.clone();
            members.retain(|member| near.is_some() || member.is_studied());
            // Neighbours hear the same blocks, which then are still in the processor's cache.
            members.sort_by_cached_key(|one| (one.whose, (one.station.longitude * 10.0) as i32));
            let filter = OnceLock::new();
            members.into_par_iter().filter_map(move |member| {
                let receiver = &Terminal::new(member.station);
                let is_reached = |near: &Arc<Filter>| {
                    let least = (self.permitted(member.station) - depth).linear();
                    let marks = Marks { floor: least / 2.0, permitted: least };
                    triggers.foreign((receiver, near), Some(marks)).total() >= least
                };
                (member.is_studied() || near.as_ref().is_some_and(is_reached)).then_some(())?;
                tick();
                let filter = filter.get_or_init(|| self.airwaves().filter(first)).as_ref()?;
                Some((member, self.exposure(&member, (receiver, filter), only_risks)))
            })
        };
        let mut found: Vec<_> = receivers.par_iter().flat_map(of_class).collect();
        found.sort_by_cached_key(|(member, _)| member.rank);
        found.into_iter().map(|(member, exposure)| (member.station, exposure)).collect()
    }

    /// The highest sum that is no risk.
    pub(super) fn permitted(&self, receiver: &Assignment) -> Dbw {
        receiver.noise() + Db::from_linear(self.basis.provenance().risk_threshold_db.linear() - 1.0)
    }

    fn exposure(
        &self,
        member: &Member<'a>,
        tuned: (&Terminal<'_>, &Filter),
        only_risks: bool,
    ) -> Option<Exposure<'a>> {
        let station = member.station;
        let (noise, permitted) = (station.noise(), self.permitted(station));
        let reported = (noise - BELOW_NOISE).linear().min(permitted.linear());
        let floor = if only_risks { permitted.linear() / 2.0 } else { reported };
        let din =
            self.airwaves().foreign(tuned, Some(Marks { floor, permitted: permitted.linear() }));
        let (total, shares) = (din.total(), din.shares());
        let shares_from =
            |least: Role| shares.iter().filter(move |share| share.strongest.member.role >= least);
        let from = |least: Role| shares_from(least).map(|share| share.watts).sum::<f64>();

        let real_part = (permitted - BELOW_PERMITTED).linear().min(reported);
        let tips = |part: f64| total > permitted.linear() && total - part <= permitted.linear();
        let matters = |part: f64| part >= real_part || tips(part);
        let in_the_band = || {
            let is_covered = |part: Part<'_, 'a>| self.basis.covers(part.member.station);
            self.basis.covers(station)
                || self.airwaves().foreign(tuned, None).parts_from(0.0).any(is_covered)
        };
        let is_at_risk = Dbw::from_linear(total) > permitted;
        if total <= reported || (only_risks && !is_at_risk) || !in_the_band() {
            return None;
        }

        let parties_from = |least: Role| {
            let mut by_whom: BTreeMap<_, f64> = BTreeMap::new();
            for share in shares_from(least) {
                *by_whom.entry(share.strongest.member.whose).or_default() += share.watts;
            }
            let suffers = matters(from(least)).then_some(station.administration);
            let causes = by_whom.into_iter().filter(|&(_, part)| matters(part));
            suffers.into_iter().chain(causes.map(|(whose, _)| whose)).collect::<Vec<_>>()
        };
        let all_parties = parties_from(Role::Background);
        let is_new = member.role == Role::Changed;
        let parties = if is_new { all_parties.clone() } else { parties_from(Role::Changed) };
        let is_reported = member.is_studied() || matters(from(Role::Restated));
        let mut real = Vec::from_iter(din.parts_from(real_part).take_while(|_| is_at_risk));
        real.sort_by(Part::stronger_first);
        let sources = real.iter().map(|part| (part.member.station, Dbw::from_linear(part.watts)));
        let sources = sources.collect();

        // The strongest parts, and the strongest of each share.
        let mut named = din.strongest(STRONGEST);
        named.extend(shares.iter().map(|share| share.strongest));
        named.sort_by(Part::stronger_first);
        named.dedup_by_key(|part| part.member.rank);
        let others = din.count() - named.len();
        let mut interferers = Vec::with_capacity(named.len());
        interferers.extend(named.iter().filter_map(|part| din.explained(part)));
        let victim = Victim {
            station,
            noise,
            interference: Dbw::from_linear(total),
            permitted,
            degradation: Db::from_linear(1.0 + total / noise.linear()),
            interferers,
            others: (others > 0).then(|| (others, Dbw::from_linear(din.total_beside(&named)))),
        };
        Some(Exposure { victim, parties, all_parties, sources, is_reported, rank: member.rank })
    }
}
