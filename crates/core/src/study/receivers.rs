//! The summed interference at each receiver that the study concerns.

use std::collections::{BTreeMap, HashSet};

use rayon::prelude::*;

use super::coupling::{
    Airwaves, Exposure, Part, RECEIVING, TRANSMITTING, add_parts, classes, heard_by,
};
use super::{Member, Role, STRONGEST, Study};
use crate::interference::Terminal;
use crate::{Administration, Assignment, Db, Dbw, Interferer, Victim};

/// Interference this far below the noise is not reported.
const BELOW_NOISE: Db = Db(20.0);
/// What is this far below the permitted sum has no real part in a risk; at the default
/// threshold it is the same level.
pub(super) const BELOW_PERMITTED: Db = Db(14.0);
/// What is this far below the permitted sum moves it by less than 0.002 dB, and is not reported.
const NEGLIGIBLE: Db = Db(34.0);
/// What is this far below it moves it by less than 0.000005 dB, so not even years of files add up.
pub(super) const UNTRACEABLE: Db = Db(60.0);

/// The transmitters of one administration in one role, at one receiver.
struct Share {
    whose: Administration,
    role: Role,
    watts: f64,
    /// The index of the strongest part.
    strongest: usize,
}

fn shares(parts: &[Part<'_, '_>]) -> Vec<Share> {
    let mut shares: Vec<Share> = Vec::new();
    for (index, &Part { watts, whose, role, .. }) in parts.iter().enumerate() {
        match shares.iter_mut().find(|share| share.whose == whose && share.role == role) {
            None => shares.push(Share { whose, role, watts, strongest: index }),
            Some(share) => {
                share.watts += watts;
                share.strongest =
                    if watts > parts[share.strongest].watts { index } else { share.strongest };
            }
        }
    }
    shares
}

impl<'a> Study<'a> {
    pub(super) fn exposures(&self) -> &[Exposure<'a>] {
        if let Some(known) = self.exposures.get() {
            return known;
        }
        // Not inside the cell's lock: a thread that waits for parallel work takes on other work.
        let exposures = self.expose();
        self.exposures.get_or_init(|| exposures)
    }

    pub(super) fn airwaves(&self) -> Airwaves<'a> {
        Airwaves(classes(self.members.iter().copied(), TRANSMITTING))
    }

    /// Clause 4: all foreign transmitters that reach a receiver, however faintly, strongest first.
    pub fn suspects(&self, receiver: &'a Assignment) -> Vec<Interferer<'a>> {
        let transmitters = classes(self.members.iter().copied(), TRANSMITTING);
        let (terminal, mut parts) = (Terminal::new(receiver), Vec::new());
        for class in classes([Member::from((receiver, Role::Changed))].into_iter(), RECEIVING) {
            add_parts(&terminal, &heard_by(&class, &transmitters), &mut parts);
        }
        parts.sort_by(|a, b| b.watts.total_cmp(&a.watts));
        parts.iter().filter_map(|part| part.explained(&terminal)).collect()
    }

    fn expose(&self) -> Vec<Exposure<'a>> {
        let studied = self.members.iter().copied().filter(Member::is_studied);
        let found = self.reach(studied, NEGLIGIBLE, |_| true).into_iter();
        found.filter_map(|(_, exposure)| exposure.filter(|one| one.is_reported)).collect()
    }

    /// The exposures of all receivers that the changed and the `replaced` transmitters reach,
    /// however faintly, and all those receivers.
    pub(super) fn exposures_after(
        &self,
        replaced: &[&'a Assignment],
    ) -> (Vec<Exposure<'a>>, Vec<&'a Assignment>) {
        let mut exposures = self.exposures().to_vec();
        let mut reached: Vec<_> = exposures.iter().map(|one| one.victim.station).collect();
        let known: HashSet<_> = exposures.iter().map(|one| one.rank).collect();
        let changed = self.members.iter().copied().filter(|member| member.role == Role::Changed);
        let changed = changed.chain(replaced.iter().map(|&old| (old, Role::Changed).into()));
        let is_open = |member: &Member<'_>| !member.is_studied() && !known.contains(&member.rank);
        for (receiver, exposure) in self.reach(changed, UNTRACEABLE, is_open) {
            reached.push(receiver);
            exposures.extend(exposure);
        }
        (exposures, reached)
    }

    /// Of the receivers `among` the members: those under study, and those at which `transmitters`
    /// come to within `depth` of the permitted sum. Without an exposure if all is faint there.
    fn reach(
        &self,
        transmitters: impl Iterator<Item = Member<'a>>,
        depth: Db,
        among: impl Fn(&Member<'a>) -> bool,
    ) -> Vec<(&'a Assignment, Option<Exposure<'a>>)> {
        let members = || self.members.iter().copied();
        let receivers =
            classes(members().filter(|one| among(one) && !self.is_late(one)), RECEIVING);
        if receivers.is_empty() {
            return Vec::new();
        }
        let (triggers, all) =
            (classes(transmitters, TRANSMITTING), classes(members(), TRANSMITTING));
        let studied = receivers.iter().flat_map(|class| &class.members).filter(|m| m.is_studied());
        let tick = &self.basis.progress().step("receivers", studied.count());
        let mut found: Vec<_> = (receivers.par_iter())
            .map(|class| (class, heard_by(class, &triggers)))
            .filter(|(class, heard)| {
                !heard.is_empty() || class.members.iter().any(Member::is_studied)
            })
            .flat_map(|(class, triggers)| {
                let heard = heard_by(class, &all);
                class.members.par_iter().zip(class.terminals()).filter_map(
                    move |(member, receiver)| {
                        tick();
                        let parts_of = |heard| {
                            let mut parts = Vec::new();
                            add_parts(receiver, heard, &mut parts);
                            parts
                        };
                        let is_reached = member.is_studied()
                            || parts_of(&triggers).iter().map(|part| part.watts).sum::<f64>()
                                >= (self.permitted(member.station) - depth).linear();
                        is_reached
                            .then(|| (*member, self.exposure(member, receiver, &parts_of(&heard))))
                    },
                )
            })
            .collect();
        found.sort_by_key(|(member, _)| member.rank);
        found.into_iter().map(|(member, exposure)| (member.station, exposure)).collect()
    }

    /// The highest sum that is no risk.
    pub(super) fn permitted(&self, receiver: &Assignment) -> Dbw {
        receiver.noise() + Db::from_linear(self.basis.provenance().risk_threshold_db.linear() - 1.0)
    }

    fn exposure(
        &self,
        member: &Member<'a>,
        receiver: &Terminal<'a>,
        parts: &[Part<'_, 'a>],
    ) -> Option<Exposure<'a>> {
        let station = member.station;
        let (noise, permitted) = (station.noise(), self.permitted(station));
        let shares = shares(parts);
        let from = |least: Role| {
            shares.iter().filter(|share| share.role >= least).map(|share| share.watts).sum::<f64>()
        };
        let total = from(Role::Background);

        let reported = (noise - BELOW_NOISE).linear().min(permitted.linear());
        let real_part = (permitted - BELOW_PERMITTED).linear().min(reported);
        let tips = |part: f64| total > permitted.linear() && total - part <= permitted.linear();
        let matters = |part: f64| part >= real_part || tips(part);
        let in_the_band = || {
            self.basis.covers(station)
                || parts.iter().any(|part| self.basis.covers(part.transmitter.station))
        };
        if total <= reported || !in_the_band() {
            return None;
        }

        let parties_from = |least: Role| {
            let mut by_whom: BTreeMap<_, f64> = BTreeMap::new();
            for share in shares.iter().filter(|share| share.role >= least) {
                *by_whom.entry(share.whose).or_default() += share.watts;
            }
            let suffers = matters(from(least)).then_some(station.administration);
            let causes = by_whom.into_iter().filter(|&(_, part)| matters(part));
            suffers.into_iter().chain(causes.map(|(whose, _)| whose)).collect::<Vec<_>>()
        };
        let all_parties = parties_from(Role::Background);
        let is_new = member.role == Role::Changed;
        let parties = if is_new { all_parties.clone() } else { parties_from(Role::Changed) };
        let is_reported = member.is_studied() || matters(from(Role::Restated));
        let real =
            parts.iter().filter(|part| total > permitted.linear() && part.watts >= real_part);
        let mut sources: Vec<_> =
            real.map(|part| (part.transmitter.station, Dbw::from_linear(part.watts))).collect();
        sources.sort_by(|a, b| b.1.0.total_cmp(&a.1.0));

        let named = worth_naming(parts, &shares);
        let rest = parts
            .iter()
            .enumerate()
            .filter(|(index, _)| !named.contains(index))
            .map(|(_, part)| part.watts);
        let victim = Victim {
            station,
            noise,
            interference: Dbw::from_linear(total),
            permitted,
            degradation: Db::from_linear(1.0 + total / noise.linear()),
            interferers: named
                .iter()
                .filter_map(|&index| parts[index].explained(receiver))
                .collect(),
            others: (parts.len() > named.len())
                .then(|| (parts.len() - named.len(), Dbw::from_linear(rest.sum()))),
        };
        Some(Exposure { victim, parties, all_parties, sources, is_reported, rank: member.rank })
    }
}

/// The indices of the strongest parts, and of the strongest of each share, in order.
fn worth_naming(parts: &[Part<'_, '_>], shares: &[Share]) -> Vec<usize> {
    let stronger_first =
        |&a: &usize, &b: &usize| parts[b].watts.total_cmp(&parts[a].watts).then(a.cmp(&b));
    let mut named: Vec<_> = (0..parts.len()).collect();
    if named.len() > STRONGEST {
        named.select_nth_unstable_by(STRONGEST, stronger_first);
        named.truncate(STRONGEST);
    }
    named.extend(shares.iter().map(|share| share.strongest));
    named.sort_by(stronger_first);
    named.dedup();
    named
}
