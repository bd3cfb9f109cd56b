//! Holds a set of assignments against the agreement and against each other.

pub(crate) mod advice;
mod airwaves;
mod alone;
mod cluster;
mod conflicts;
mod coupling;
mod din;
mod far_ends;
mod groups;
mod link_plan;
mod member;
mod pfd_figures;
mod picture;
mod pool;
mod prospects;
mod receivers;
mod remedies;
mod second_opinion;
mod sources;
mod survey;
mod suspects;
#[cfg(test)]
mod tests;
mod untested;
mod verdicts;

use std::sync::OnceLock;

use self::airwaves::Airwaves;
use self::coupling::Exposure;
use self::din::STRONGEST;
use self::groups::Group;
pub use self::link_plan::{ChannelPair, Fitness, LinkPlan, PlannedEnd, Strength};
pub use self::member::{Member, Role};
pub use self::picture::Picture;
pub use self::prospects::Prospect;
pub use self::remedies::{Allowance, Remedies};
use self::sources::Source;
pub use self::survey::{Survey, Surveyed};
pub use self::suspects::{Disturbance, Suspect};
use crate::pfd::Search;
use crate::{Assignment, Basis, UntestedLevel};

/// Assignments, ready to be assessed. Work is done when first asked for, on all cores,
/// and the figures do not depend on the order in which the assignments are given.
pub struct Study<'a> {
    basis: &'a Basis,
    search: Search<'a>,
    /// Ordered by identity.
    members: Vec<Member<'a>>,
    sources: Vec<Source<'a>>,
    groups: Vec<Group<'a>>,
    airwaves: OnceLock<Airwaves<'a>>,
    exposures: OnceLock<Vec<Exposure<'a>>>,
    untested: OnceLock<Vec<Vec<UntestedLevel>>>,
    terrain: OnceLock<Box<second_opinion::Memory<'a>>>,
    /// The same with all the stations of a survey under study. It gives the second opinions.
    widened: Option<Box<Study<'a>>>,
}

impl<'a> Study<'a> {
    /// Each identity must be given only once.
    pub fn new(basis: &'a Basis, given: impl IntoIterator<Item = impl Into<Member<'a>>>) -> Self {
        let mut members: Vec<_> = given
            .into_iter()
            .enumerate()
            .map(|(rank, member)| Member { rank, ..member.into() })
            .collect();
        // A register comes in order already, which this sort passes through once.
        members.sort_by(|a, b| a.key().cmp(&b.key()));
        let mut sources = Vec::with_capacity(members.len());
        sources.extend(members.iter().filter_map(|&member| Source::new(member, basis)));
        Self::of(basis, members, sources)
    }

    fn of(basis: &'a Basis, members: Vec<Member<'a>>, sources: Vec<Source<'a>>) -> Self {
        let groups = Group::on_blocks(Group::blocks_of_study(&sources), &sources, basis);
        let search = Search::new(basis);
        Self {
            widened: None,
            basis,
            search,
            members,
            sources,
            groups,
            airwaves: OnceLock::new(),
            exposures: OnceLock::new(),
            untested: OnceLock::new(),
            terrain: OnceLock::new(),
        }
    }

    /// What the study rests on.
    pub fn basis(&self) -> &'a Basis {
        self.basis
    }

    /// Whether an assignment is under study.
    pub fn is_studied(&self, station: &Assignment) -> bool {
        self.member(station).is_some_and(Member::is_studied)
    }

    /// The assignments under study, in the order given.
    pub fn studied(&self) -> Vec<&'a Assignment> {
        self.studied_where(|_| true)
    }

    /// Those of them that the agreement does not cover.
    pub fn not_covered(&self) -> Vec<&'a Assignment> {
        self.studied_where(|member| {
            member.station.passive || !self.basis.covers(member.station) || self.is_late(member)
        })
    }

    fn studied_where(&self, holds: impl Fn(&Member<'a>) -> bool) -> Vec<&'a Assignment> {
        let mut found: Vec<_> =
            self.members.iter().filter(|m| m.is_studied() && holds(m)).collect();
        found.sort_by_key(|member| member.rank);
        found.into_iter().map(|member| member.station).collect()
    }

    /// Clause 6: notified after its administration had withdrawn.
    fn is_late(&self, member: &Member<'_>) -> bool {
        self.basis.withdrawal(member.station.administration, member.notified).is_some()
    }

    fn member(&self, station: &Assignment) -> Option<&Member<'a>> {
        let key = (station.administration, station.reference.as_str());
        self.members.get(self.members.binary_search_by(|member| member.key().cmp(&key)).ok()?)
    }
}
