//! Holds a set of assignments against the agreement and against each other.

mod conflicts;
mod groups;
mod pfd_figures;
mod picture;
mod receivers;
mod remedies;
mod second_opinion;
mod sources;
mod survey;
#[cfg(test)]
mod tests;
mod untested;

use std::collections::HashSet;
use std::sync::OnceLock;

use jiff::civil::Date;
use rayon::prelude::*;

use self::groups::{Group, Pool};
pub use self::picture::Picture;
use self::receivers::Exposure;
pub use self::remedies::{Allowance, Prospect, Remedies};
use self::sources::Source;
pub use self::survey::{Survey, Surveyed};
use crate::pfd::{Goal, Search};
use crate::{
    Administration, Assessment, Assignment, Basis, TransmitterResult, UntestedLevel, Verdict,
};

/// How many contributors or interferers are named before the rest are summed up.
const STRONGEST: usize = 10;

/// So many transmitters need most of the lines.
const MANY: usize = 500;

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
    untested: OnceLock<Vec<Vec<UntestedLevel>>>,
    terrain: OnceLock<Box<second_opinion::Memory<'a>>>,
    /// The same with all the stations of a survey under study. It gives the second opinions.
    widened: Option<Box<Study<'a>>>,
}

/// An assignment as it enters a [`Study`]: made from the assignment, its role and, if it is not
/// new, the day on which it was notified.
#[derive(Clone, Copy, Debug)]
pub struct Member<'a> {
    /// At hand, so that passing over a member does not touch its assignment.
    whose: Administration,
    station: &'a Assignment,
    role: Role,
    notified: Date,
    /// Its place in the order given.
    rank: usize,
}

impl<'a> From<(&'a Assignment, Role, Date)> for Member<'a> {
    fn from((station, role, notified): (&'a Assignment, Role, Date)) -> Self {
        Self { whose: station.administration, station, role, notified, rank: 0 }
    }
}

impl<'a> From<(&'a Assignment, Role)> for Member<'a> {
    fn from((station, role): (&'a Assignment, Role)) -> Self {
        (station, role, Date::MAX).into()
    }
}

impl Member<'_> {
    fn is_studied(&self) -> bool {
        self.role != Role::Background
    }

    fn key(&self) -> (Administration, &str) {
        (self.whose, &self.station.reference)
    }

    fn is(&self, station: &Assignment) -> bool {
        self.key() == (station.administration, &station.reference)
    }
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
        let groups = Group::on_blocks(Group::blocks_of_study(&sources), &sources, basis);
        let search = Search::new(basis);
        Self {
            widened: None,
            basis,
            search,
            members,
            sources,
            groups,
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

    /// Verdicts, worst points, sums and receivers.
    pub fn assess(&self) -> Assessment<'a> {
        let studied = self.studied_sources();
        if studied.len() > MANY {
            self.basis.lay_out();
        }
        // In this order each step finds what it needs already done, and no thread waits for another.
        let tick = self.basis.progress().step("transmitters", studied.len());
        let levels: Vec<_> =
            studied.par_iter().map(|source| self.levels(source)).inspect(|_| tick()).collect();
        let tick = self.basis.progress().step("sums", self.groups.len());
        let sums = self.groups.par_iter().filter_map(|group| {
            let pool = self.pool(group);
            tick();
            let aggregate = pool.aggregate(pool.worst()?, group.block.spectrum)?;
            Some((
                aggregate,
                if pool.is_in_breach() { self.contributors(&pool).collect() } else { Vec::new() },
            ))
        });
        let (aggregates, contributors): (_, Vec<Vec<_>>) = sums.unzip();
        let contributors: HashSet<_> = contributors.into_iter().flatten().collect();
        let transmitters = (&studied, levels, self.untested()).into_par_iter().map(
            |(source, levels, untested)| {
                let points = levels.iter().flat_map(|level| &level.point.rests_on);
                let mut rests_on: Vec<_> =
                    points.cloned().chain(self.terms_of(source).cloned()).collect();
                rests_on.sort();
                rests_on.dedup();
                let verdict = self.verdict(source, || contributors.contains(&source.member.rank));
                let station = source.member.station;
                let site_doubt =
                    self.basis.site_doubt(station).filter(|_| !source.blocks.is_empty());
                TransmitterResult {
                    station,
                    verdict,
                    levels,
                    untested: untested.clone(),
                    site_doubt,
                    rests_on,
                }
            },
        );
        let victims = self.exposures().par_iter().map(|exposure| exposure.victim.clone()).collect();
        Assessment { transmitters: transmitters.collect(), aggregates, victims }
    }

    fn exceeds(&self, source: &Source<'a>) -> bool {
        self.peaks(source).iter().any(|peak| peak.value > self.search.limit)
    }

    /// The ranks of the members under study that count in a sum above the limit, and exceed nowhere.
    fn contributors(&self, pool: &Pool<'_, 'a>) -> impl Iterator<Item = usize> {
        let counts = |&(source, peak): &_| {
            !self.exceeds(source)
                && pool.breach_with(source, peak, |_| true, Goal::AnyBreach).is_some()
        };
        pool.studied_peaks().filter(counts).map(|(source, _)| source.member.rank)
    }

    fn verdict(&self, source: &Source<'a>, contributes: impl Fn() -> bool) -> Verdict {
        if source.blocks.is_empty() {
            Verdict::NotCovered
        } else if self.exceeds(source) {
            Verdict::Exceeds
        } else if contributes() {
            Verdict::Contributes
        } else {
            Verdict::Compliant
        }
    }
}
