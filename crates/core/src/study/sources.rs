//! Each transmitter on its own (clauses 3.3 and 3.4).

use std::ops::Range;
use std::sync::OnceLock;

use super::{Member, Study};
use crate::agreement::Block;
use crate::geography::TestLine;
use crate::pfd::{Goal, Peak, Transmitter};
use crate::{Administration, Basis, Level, Line, Pfd, Position, Reading, TestPoint};

/// A neighbour and a kind of line: what one worst point is reported for.
pub(super) type Front = (Administration, Line);

pub(super) fn front(line: &TestLine) -> Front {
    (line.toward, line.kind())
}

pub(super) struct Source<'a> {
    pub(super) member: Member<'a>,
    pub(super) transmitter: Transmitter<'a>,
    /// The agreement's blocks that it is tested under; none if it is not covered.
    pub(super) blocks: Range<usize>,
    peaks: OnceLock<Vec<Peak<'a>>>,
}

impl<'a> Source<'a> {
    pub(super) fn new(member: Member<'a>, basis: &Basis) -> Option<Self> {
        let transmitter = Transmitter::new(member.station, &basis.agreement)?;
        let is_bound =
            !member.station.passive && basis.signatories().contains(&member.station.administration);
        let blocks =
            if is_bound { basis.agreement.blocks_under(transmitter.emission) } else { 0..0 };
        Some(Self { member, transmitter, blocks, peaks: OnceLock::new() })
    }
}

/// Those of `lines` on which some of `blocks` is tested, front by front.
pub(super) fn by_front<'a>(
    lines: impl Iterator<Item = &'a TestLine>,
    blocks: &[Block],
) -> Vec<Vec<&'a TestLine>> {
    let mut lines: Vec<_> = lines.filter(|line| blocks.iter().any(|b| b.tests(line))).collect();
    lines.sort_by_key(|line| front(line));
    lines.chunk_by(|a, b| front(a) == front(b)).map(<[_]>::to_vec).collect()
}

impl<'a> Study<'a> {
    fn fronts(&self, source: &Source<'a>) -> Vec<Vec<&'a TestLine>> {
        let lines = self.basis.lines_of(source.member.station.administration);
        by_front(lines, &self.basis.agreement.blocks[source.blocks.clone()])
    }

    /// The worst point of each front that is within 20 dB of the limit, worst first.
    pub(super) fn peaks<'s>(&self, source: &'s Source<'a>) -> &'s [Peak<'a>] {
        source.peaks.get_or_init(|| {
            let worst = |lines: &Vec<_>| {
                self.search.run(&source.transmitter, lines, Goal::WorstSignificant, None)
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
            self.search.run(&source.transmitter, &self.fronts(source).concat(), Goal::Worst, None)
        });
        peaks.iter().chain(&faint.flatten()).filter_map(|peak| self.level(source, peak)).collect()
    }

    pub(super) fn level(&self, source: &Source<'a>, peak: &Peak<'a>) -> Option<Level> {
        // Of the channels that are tested there, name the one that the emission fills most.
        let emission = source.transmitter.emission;
        let blocks = self.basis.agreement.blocks[source.blocks.clone()].iter().rev();
        let block = (blocks.filter(|block| block.tests(peak.line)))
            .max_by_key(|block| block.spectrum.overlap(emission).map(|part| part.width_hz()))?;
        Some(Level {
            point: self.test_point(peak, block),
            reading: self.reading(peak.value),
            budget: source.transmitter.budget(peak.point),
        })
    }

    pub(super) fn test_point(&self, peak: &Peak<'a>, block: &Block) -> TestPoint {
        TestPoint {
            neighbour: peak.line.toward,
            line: peak.line.kind(),
            zone: self.basis.agreement.zones[peak.line.zone].name.clone(),
            channel: block.channel,
            band: block.band,
            preferential_for: block.owners[peak.line.zone],
            position: Position::of(peak.point),
        }
    }

    pub(super) fn reading(&self, pfd: f64) -> Reading {
        Reading { exact: Pfd::from_linear(pfd), limit: self.basis.agreement.limit }
    }
}
