//! The transmitters that are summed together (clause 3.6).

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use super::sources::{Front, Source, by_front, front};
use super::{STRONGEST, Study};
use crate::agreement::Block;
use crate::geography::TestLine;
use crate::pfd::{Condition, Goal, Peak, Sum};
use crate::quantity::Spectrum;
use crate::{Administration, Aggregate, Basis, Contribution, Db, Pfd, Reading};

/// One administration's transmitters on one block, toward one front.
pub(super) struct Group<'a> {
    administration: Administration,
    block_index: usize,
    pub(super) block: &'a Block,
    pub(super) front: Front,
    pub(super) lines: Vec<&'a TestLine>,
    /// Indices of sources.
    members: Arc<[usize]>,
    worst: OnceLock<Option<Peak<'a>>>,
}

impl<'a> Group<'a> {
    /// The groups that have a member under study, by administration and block.
    pub(super) fn touched_by_study(sources: &[Source<'a>], basis: &'a Basis) -> Vec<Self> {
        let mut on_block: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for (index, source) in sources.iter().enumerate() {
            for block in source.blocks.clone() {
                let key = (source.member.station.administration, block);
                on_block.entry(key).or_default().push(index);
            }
        }
        on_block.retain(|_, members| members.iter().any(|&i| sources[i].member.is_studied()));
        let mut groups = Vec::new();
        for ((administration, block_index), members) in on_block {
            let members = Arc::from(members);
            let block = &basis.agreement.blocks[block_index];
            for lines in
                by_front(basis, basis.lines_of(administration), std::slice::from_ref(block))
            {
                groups.push(Self {
                    administration,
                    block_index,
                    block,
                    front: front(lines[0]),
                    lines,
                    members: Arc::clone(&members),
                    worst: OnceLock::new(),
                });
            }
        }
        groups
    }

    fn is_tested_at(&self, peak: &Peak<'_>) -> bool {
        self.lines.iter().any(|&line| std::ptr::eq(line, peak.line))
    }
}

impl<'a> Study<'a> {
    pub(super) fn groups_of(&self, source: &Source<'a>) -> impl Iterator<Item = &Group<'a>> {
        let administration = source.member.station.administration;
        let [first, end] = [source.blocks.start, source.blocks.end].map(|block| {
            self.groups
                .partition_point(|g| (g.administration, g.block_index) < (administration, block))
        });
        self.groups[first..end].iter()
    }

    pub(super) fn members_of(&self, group: &Group<'a>) -> impl Iterator<Item = &Source<'a>> {
        let members = group.members.iter().map(|&index| &self.sources[index]);
        members.filter(|source| self.binds(source, group.front.0))
    }

    pub(super) fn sum<'s>(
        &'s self,
        group: &'s Group<'a>,
        among: impl Fn(&Source<'a>) -> bool,
        window: Spectrum,
        condition: Condition<'s>,
    ) -> Sum<'s> {
        let members = self.members_of(group).filter(|source| among(source));
        Sum::new(members.map(|source| source.toward(group.front.0)), window, condition)
    }

    /// The highest sum, if it is within 20 dB of the limit.
    pub(super) fn worst_sum(&self, group: &Group<'a>) -> Option<Peak<'a>> {
        *group.worst.get_or_init(|| {
            let studied = self.members_of(group).filter(|source| source.member.is_studied());
            let hint = (studied.filter_map(|source| self.peak_on(source, group.front)))
                .filter(|peak| group.is_tested_at(peak))
                .max_by(|a, b| a.value.total_cmp(&b.value));
            let sum = self.sum(group, |_| true, group.block.spectrum, Condition::Everywhere);
            self.search.run(&sum, &group.lines, Goal::WorstSignificant, hint)
        })
    }

    pub(super) fn is_in_breach(&self, group: &Group<'a>) -> bool {
        self.worst_sum(group).is_some_and(|peak| peak.value > self.search.limit)
    }

    pub(super) fn may_contribute(&self, source: &Source<'a>, group: &Group<'a>) -> bool {
        // The worst sum saves work where it is known, but costs more than it saves.
        let is_clear = group.worst.get().is_some() && !self.is_in_breach(group);
        !is_clear && self.peak_on(source, group.front).is_some()
    }

    /// A place at which `source` is within 20 dB of the limit and, on one of its frequencies,
    /// the sum of the members `among` is above the limit.
    pub(super) fn breach_with(
        &self,
        source: &Source<'a>,
        group: &Group<'a>,
        among: impl Fn(&Source<'a>) -> bool,
        goal: Goal,
    ) -> Option<Peak<'a>> {
        let window = source.transmitter.emission.overlap(group.block.spectrum)?;
        let counts = Condition::Reaches(source.toward(group.front.0), self.search.significant);
        let sum = self.sum(group, among, window, counts);
        let hint = self.peak_on(source, group.front).filter(|peak| group.is_tested_at(peak));
        self.search.run(&sum, &group.lines, goal, hint)
    }

    /// The whole group's sum at a point, at its worst frequency within `window`.
    pub(super) fn aggregate(
        &self,
        group: &Group<'a>,
        peak: Peak<'a>,
        window: Spectrum,
    ) -> Option<Aggregate<'a>> {
        let sum = self.sum(group, |_| true, window, Condition::Everywhere);
        let (frequencies, discounted) = sum.highest_at(peak.point)?;
        let mut parts: Vec<_> = (self.members_of(group))
            .filter(|source| source.transmitter.emission.overlap(frequencies).is_some())
            .map(|source| (source.transmitter.at(peak.point), source))
            .filter(|part| part.0 > 0.0)
            .collect();
        parts.sort_by(|a, b| b.0.total_cmp(&a.0));
        let point = self.test_point(&peak, group.block, parts.iter().map(|part| part.1));
        // The true sum, against the limit that its operators' agreements come to at this point.
        let exact = Pfd::from_linear(parts.iter().map(|part| part.0).sum());
        let relief = ((exact - Pfd::from_linear(discounted)).0 * 1e6).round() / 1e6;
        let reading = Reading { exact, limit: self.basis.agreement.limit + Db(relief) };
        let rest = parts.split_off(parts.len().min(STRONGEST));
        Some(Aggregate {
            administration: group.administration,
            point,
            frequencies: frequencies.edges(),
            reading,
            contributors: parts.iter().map(|(_, source)| source.contribution(&peak)).collect(),
            others: (!rest.is_empty())
                .then(|| (rest.len(), Pfd::from_linear(rest.iter().map(|part| part.0).sum()))),
        })
    }
}

impl<'a> Source<'a> {
    pub(super) fn contribution(&self, at: &Peak<'_>) -> Contribution<'a> {
        Contribution { station: self.member.station, budget: self.transmitter.budget(at.point) }
    }
}
