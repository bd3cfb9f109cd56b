//! Holds a set of assignments against the agreement and against each other.

mod conflicts;
mod groups;
mod receivers;
mod sources;
#[cfg(test)]
mod tests;

use std::sync::OnceLock;

use rayon::prelude::*;

use self::groups::Group;
use self::receivers::Exposure;
use self::sources::Source;
use crate::pfd::{Goal, Search};
use crate::{Assessment, Assignment, Basis, TransmitterResult, Verdict};

/// How many contributors or interferers are named before the rest are summed up.
const STRONGEST: usize = 10;

/// An assignment's part in a [`Study`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    /// It counts in sums, and is reported only where those under study affect it.
    Background,
    /// Under study, but as it was known before: its interference risks are no news.
    Restated,
    /// Under study, and new or changed.
    Changed,
}

/// Assignments, ready to be assessed. Work is done when first asked for, on all cores,
/// and the figures do not depend on the order in which the assignments are given.
pub struct Study<'a> {
    basis: &'a Basis,
    search: Search<'a>,
    /// Ordered by identity.
    members: Vec<Member<'a>>,
    sources: Vec<Source<'a>>,
    groups: Vec<Group<'a>>,
    exposures: OnceLock<Vec<Exposure<'a>>>,
}

#[derive(Clone, Copy)]
struct Member<'a> {
    station: &'a Assignment,
    role: Role,
    /// Its place in the order given.
    rank: usize,
}

impl Member<'_> {
    fn is_studied(&self) -> bool {
        self.role != Role::Background
    }
}

impl<'a> Study<'a> {
    /// Each identity must be given only once.
    pub fn new(basis: &'a Basis, given: impl IntoIterator<Item = (&'a Assignment, Role)>) -> Self {
        let mut members: Vec<_> = (given.into_iter().enumerate())
            .map(|(rank, (station, role))| Member { station, role, rank })
            .collect();
        members.par_sort_by_key(|m| (m.station.administration, m.station.reference.as_str()));
        let sources: Vec<_> = members.par_iter().filter_map(|&m| Source::new(m, basis)).collect();
        let groups = Group::touched_by_study(&sources, basis);
        let search = Search::new(basis);
        Self { basis, search, members, sources, groups, exposures: OnceLock::new() }
    }

    /// What the study rests on.
    pub fn basis(&self) -> &'a Basis {
        self.basis
    }

    /// The assignments under study that the agreement does not cover, in the order given.
    pub fn not_covered(&self) -> Vec<&'a Assignment> {
        let is_covered = |station: &Assignment| !station.passive && self.basis.covers(station);
        let mut found: Vec<_> =
            self.members.iter().filter(|m| m.is_studied() && !is_covered(m.station)).collect();
        found.sort_by_key(|member| member.rank);
        found.into_iter().map(|member| member.station).collect()
    }

    /// Verdicts, worst points, sums and receivers.
    pub fn assess(&self) -> Assessment<'a> {
        let mut studied: Vec<_> =
            (0..self.sources.len()).filter(|&i| self.sources[i].member.is_studied()).collect();
        studied.sort_by_key(|&index| self.sources[index].member.rank);
        let mut transmitters: Vec<_> =
            studied.par_iter().map(|&index| self.alone(&self.sources[index])).collect();
        let aggregates = (self.groups.par_iter())
            .filter_map(|group| self.aggregate(group, self.worst_sum(group)?, group.block.spectrum))
            .collect();
        transmitters.par_iter_mut().zip(&studied).for_each(|(result, &index)| {
            if result.verdict == Verdict::Compliant && self.contributes(index) {
                result.verdict = Verdict::Contributes;
            }
        });
        let victims = self.exposures().iter().map(|exposure| exposure.victim.clone()).collect();
        Assessment { transmitters, aggregates, victims }
    }

    fn alone(&self, source: &Source<'a>) -> TransmitterResult<'a> {
        let levels = self.levels(source);
        let verdict = if source.blocks.is_empty() {
            Verdict::NotCovered
        } else if levels.iter().any(|level| level.reading.is_breach()) {
            Verdict::Exceeds
        } else {
            Verdict::Compliant
        };
        TransmitterResult { station: source.member.station, verdict, levels }
    }

    fn contributes(&self, index: usize) -> bool {
        let source = &self.sources[index];
        self.groups_of(source)
            .filter(|group| self.may_contribute(source, group))
            .any(|group| self.breach_with(source, group, |_| true, Goal::AnyBreach).is_some())
    }
}
