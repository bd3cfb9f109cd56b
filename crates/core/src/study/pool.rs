//! The sums of one group.

use std::sync::OnceLock;

use super::groups::Group;
use super::sources::Source;
use super::{STRONGEST, Study};
use crate::pfd::{Condition, Goal, Peak, SharedSum, Sum, Terms};
use crate::quantity::Spectrum;
use crate::{Aggregate, Contribution, Db, Pfd, Reading};

/// A group, laid out for its sums.
pub(super) struct Pool<'s, 'a> {
    study: &'s Study<'a>,
    pub(super) group: &'s Group<'a>,
    pub(super) members: Vec<&'s Source<'a>>,
    /// In the order of the members.
    pub(super) terms: Terms<'s>,
    lawful: OnceLock<Vec<bool>>,
    /// The indices of the members that have an operators' agreement toward this front.
    agreed: Vec<usize>,
}

impl<'a> Study<'a> {
    /// The members of a group that owe anything to its neighbour.
    pub(super) fn bound_in(&self, group: &Group<'a>) -> Vec<&Source<'a>> {
        let members = group.members.iter().map(|&index| &self.sources[index]);
        members.filter(|source| self.binds(source, group.front.0)).collect()
    }

    pub(super) fn pool<'s>(&'s self, group: &'s Group<'a>) -> Pool<'s, 'a> {
        let members = self.bound_in(group);
        let has_agreement = |&index: &usize| members[index].agreed_with(group.front.0).is_some();
        let agreed = (0..members.len()).filter(has_agreement).collect();
        let terms = Terms::new(
            members.iter().map(|source| source.toward(group.front.0)),
            group.block.spectrum,
        );
        Pool { study: self, group, members, terms, lawful: OnceLock::new(), agreed }
    }
}

impl<'s, 'a> Pool<'s, 'a> {
    /// Of the members whose index is `among` them.
    pub(super) fn sum<'p>(
        &'p self,
        among: impl Fn(usize) -> bool,
        window: Spectrum,
        condition: Condition<'p>,
    ) -> Sum<'p> {
        self.terms.sum(among, window, condition)
    }

    /// The highest sum, if it is within 20 dB of the limit.
    pub(super) fn worst(&self) -> Option<Peak<'a>> {
        self.group.worst.get().copied().unwrap_or_else(|| self.worst_of(&self.shared(|_| true)))
    }

    /// The same, where the sum of `all` members is at hand.
    pub(super) fn worst_of(&self, all: &SharedSum<'_>) -> Option<Peak<'a>> {
        let Self { study, group, .. } = self;
        *group.worst.get_or_init(|| {
            let hint = (self.studied_peaks().map(|(_, peak)| peak))
                .filter(|peak| group.is_tested_at(peak))
                .max_by(|a, b| a.value.total_cmp(&b.value));
            study.search.run_sum(all, &group.lines, Goal::WorstSignificant, hint)
        })
    }

    pub(super) fn is_in_breach(&self) -> bool {
        self.worst().is_some_and(|peak| peak.value > self.study.search.limit)
    }

    /// The members under study that come within 20 dB of the limit on this front, and where.
    pub(super) fn studied_peaks(&self) -> impl Iterator<Item = (&'s Source<'a>, Peak<'a>)> {
        let studied = self.members.iter().copied().filter(|source| source.member.is_studied());
        studied.filter_map(|source| Some((source, self.study.peak_on(source, self.group.front)?)))
    }

    /// For each member, whether it alone keeps the limit on this group's lines.
    pub(super) fn lawful(&self) -> &[bool] {
        self.lawful.get_or_init(|| self.members.iter().map(|one| self.keeps_limit(one)).collect())
    }

    fn keeps_limit(&self, source: &Source<'a>) -> bool {
        let Self { study, group, .. } = self;
        let known = source.member.is_studied().then(|| study.peak_on(source, group.front));
        if known.is_some_and(|peak| peak.is_none_or(|peak| peak.value <= study.search.limit)) {
            return true;
        }
        let hint = known.flatten().filter(|peak| group.is_tested_at(peak));
        study
            .search
            .run(source.toward(group.front.0), &group.lines, Goal::AnyBreach, hint)
            .is_none()
    }

    /// The sum of the members `among`, for many calls of [`Self::breach_with`].
    pub(super) fn shared(&self, among: impl Fn(usize) -> bool) -> SharedSum<'_> {
        SharedSum::new(self.sum(among, self.group.block.spectrum, Condition::Everywhere))
    }

    /// A place at which `source` is within 20 dB of the limit and, on one of its frequencies,
    /// `sum` is above the limit. It is strong at `hint`.
    pub(super) fn breach_with(
        &self,
        source: &Source<'a>,
        hint: Peak<'a>,
        sum: &SharedSum<'_>,
        goal: Goal,
    ) -> Option<Peak<'a>> {
        let Self { study, group, .. } = self;
        let hint = Some(hint).filter(|peak| group.is_tested_at(peak));
        study.search.breach_with(source.toward(group.front.0), sum, &group.lines, goal, hint)
    }

    /// The whole group's sum at a point, at its worst frequency within `window`.
    pub(super) fn aggregate(&self, peak: Peak<'a>, window: Spectrum) -> Option<Aggregate<'a>> {
        let Self { study, group, .. } = self;
        let there = self.terms.at(peak.point);
        let (frequencies, discounted) = there.highest(|_| true, window)?;
        let is_agreed = |index: usize| self.agreed.binary_search(&index).is_ok();
        let true_pfd = |index: usize| self.members[index].transmitter().at(peak.point);
        let mut parts = Vec::with_capacity(self.members.len());
        parts.extend(
            (there.within(frequencies).filter(|part| part.1 > 0.0))
                .map(|(index, pfd)| (if is_agreed(index) { true_pfd(index) } else { pfd }, index)),
        );
        // The members are in the order of their identities.
        let stronger_first =
            |a: &(f64, usize), b: &(f64, usize)| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1));
        let named = parts.len().min(STRONGEST);
        if named < parts.len() {
            parts.select_nth_unstable_by(named, stronger_first);
        }
        parts[..named].sort_by(stronger_first);
        let agreed = parts.iter().filter(|part| is_agreed(part.1));
        let point = study.test_point(&peak, group.block, agreed.map(|part| self.members[part.1]));
        // The true sum, against the limit that its operators' agreements come to at this point.
        let exact = Pfd::from_linear(parts.iter().map(|part| part.0).sum());
        let relief = ((exact - Pfd::from_linear(discounted)).0 * 1e6).round() / 1e6;
        let reading = Reading { exact, limit: study.basis.agreement.limit + Db(relief) };
        let (named, rest) = parts.split_at(named);
        Some(Aggregate {
            administration: group.administration,
            point,
            frequencies: frequencies.edges(),
            reading,
            contributors: named
                .iter()
                .map(|part| self.members[part.1].contribution(&peak))
                .collect(),
            others: (!rest.is_empty())
                .then(|| (rest.len(), Pfd::from_linear(rest.iter().map(|part| part.0).sum()))),
        })
    }
}

impl<'a> Source<'a> {
    pub(super) fn contribution(&self, at: &Peak<'_>) -> Contribution<'a> {
        Contribution { station: self.member.station, budget: self.transmitter().budget(at.point) }
    }
}
