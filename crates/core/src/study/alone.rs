//! Each transmitter on its own (clauses 3.3 and 3.4).

use std::sync::Arc;

use super::sources::{Front, Source, by_front, front};
use super::{Member, Study};
use crate::agreement::Block;
use crate::geography::TestLine;
use crate::pfd::{Goal, Peak};
use crate::{Administration, Level, Position, Reading, TestPoint};

impl<'a> Study<'a> {
    /// The transmitters under study, in the order given.
    pub(super) fn studied_sources(&self) -> Vec<&Source<'a>> {
        let mut studied: Vec<_> =
            self.sources.iter().filter(|source| source.member.is_studied()).collect();
        studied.sort_by_key(|source| source.member.rank);
        studied
    }

    pub(super) fn sources_of(&self, whose: Administration) -> &[Source<'a>] {
        let first = self.sources.partition_point(|source| source.member.whose < whose);
        &self.sources[first..self.sources.partition_point(|source| source.member.whose <= whose)]
    }

    /// Clause 6: nothing is owed to a neighbour that had left when the transmitter was notified.
    pub(super) fn binds(&self, source: &Source<'a>, neighbour: Administration) -> bool {
        !source.blocks.is_empty()
            && self.basis.withdrawal(neighbour, source.member.notified).is_none()
    }

    /// The operators' agreements and withdrawals that bear on a transmitter.
    pub(super) fn terms_of(&self, source: &Source<'a>) -> impl Iterator<Item = &'a Arc<str>> {
        let (basis, Member { station, notified, .. }) = (self.basis, source.member);
        let is_party = move |who| {
            who == station.administration
                || basis.agreement.neighbours(who).any(|n| n == station.administration)
        };
        let withdrawals = basis
            .signatories()
            .iter()
            .filter_map(move |&who| basis.withdrawal(who, notified).filter(|_| is_party(who)));
        source.laid_out().agreed.iter().map(|(agreement, _)| &agreement.title).chain(withdrawals)
    }

    fn fronts(&self, source: &Source<'a>) -> Vec<Vec<&'a TestLine>> {
        let lines = self
            .basis
            .lines_of(source.member.station.administration)
            .filter(|l| self.binds(source, l.toward));
        by_front(self.basis, lines, &self.basis.agreement.blocks[source.blocks.clone()])
    }

    /// The worst point of each front that is within 20 dB of the limit, worst first.
    pub(super) fn peaks<'s>(&self, source: &'s Source<'a>) -> &'s [Peak<'a>] {
        source.laid_out().peaks.get_or_init(|| {
            let worst = |lines: &Vec<&'a TestLine>| {
                self.search.run(source.toward(lines[0].toward), lines, Goal::WorstSignificant, None)
            };
            let mut peaks: Vec<_> = self.fronts(source).iter().filter_map(worst).collect();
            peaks.sort_by(|a, b| b.value.total_cmp(&a.value));
            peaks
        })
    }

    pub(super) fn peak_on(&self, source: &Source<'a>, on: Front) -> Option<Peak<'a>> {
        self.peaks(source).iter().copied().find(|peak| front(peak.line) == on)
    }

    pub(super) fn levels(&self, source: &Source<'a>) -> Vec<Level> {
        let peaks = self.peaks(source);
        let faint = peaks.is_empty().then(|| {
            self.search.run(
                source.transmitter(),
                &self.fronts(source).concat(),
                Goal::Above(0.0),
                None,
            )
        });
        peaks.iter().chain(&faint.flatten()).filter_map(|peak| self.level(source, peak)).collect()
    }

    pub(super) fn level(&self, source: &Source<'a>, peak: &Peak<'a>) -> Option<Level> {
        // Of the channels that are tested there, name the one that the emission fills most.
        let emission = source.emission;
        let blocks = self.basis.agreement.blocks[source.blocks.clone()].iter().rev();
        let block = (blocks.filter(|block| self.basis.tests(block, peak.line)))
            .max_by_key(|block| block.spectrum.overlap(emission).map(|part| part.width_hz()))?;
        let budget = source.transmitter().budget(peak.point);
        let limit = source
            .agreed_with(peak.line.toward)
            .map_or(self.basis.agreement.limit, |agreed| agreed.0.limit);
        Some(Level {
            point: self.test_point(peak, block, [source]),
            reading: Reading { exact: budget.pfd, limit },
            budget,
        })
    }

    /// `sources` are those whose pfd is tested there.
    pub(super) fn test_point<'s>(
        &self,
        peak: &Peak<'a>,
        block: &Block,
        sources: impl IntoIterator<Item = &'s Source<'a>>,
    ) -> TestPoint
    where
        'a: 's,
    {
        let agreed = sources
            .into_iter()
            .filter_map(|source| Some(&source.agreed_with(peak.line.toward)?.0.title));
        let accommodation =
            self.basis.accommodation(block, peak.line).map(|accommodation| &accommodation.title);
        let mut rests_on: Vec<_> = agreed.chain(accommodation).cloned().collect();
        rests_on.sort();
        rests_on.dedup();
        TestPoint {
            neighbour: peak.line.toward,
            line: peak.line.kind(),
            zone: self.basis.agreement.zones[peak.line.zone].name.clone(),
            channel: block.channel,
            band: block.band,
            preferential_for: self.basis.owner(block, peak.line),
            position: Position::of(peak.point),
            rests_on,
        }
    }
}
