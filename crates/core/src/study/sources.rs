//! A transmitter as it is held against the limit, and the fronts that it faces.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use super::Member;
use crate::agreement::Block;
use crate::geography::TestLine;
use crate::pfd::{Peak, Transmitter};
use crate::quantity::Spectrum;
use crate::terms::OperatorAgreement;
use crate::terrain::Foot;
use crate::{Administration, Basis, Line, Mast};

/// A neighbour and a kind of line: what one worst point is reported for.
pub(super) type Front = (Administration, Line);

pub(super) fn front(line: &TestLine) -> Front {
    (line.toward, line.kind())
}

pub(super) struct Source<'a> {
    pub(super) member: Member<'a>,
    pub(super) emission: Spectrum,
    /// The agreement's blocks that it is tested under; none if it is not covered.
    pub(super) blocks: Range<usize>,
    basis: &'a Basis,
    /// A small file touches few of a large register's transmitters.
    laid_out: OnceLock<Arc<LaidOut<'a>>>,
}

pub(super) struct LaidOut<'a> {
    pub(super) transmitter: Transmitter<'a>,
    /// Clause 2.8. Its pfd is discounted by as much as its own limit is higher,
    /// so that in a sum each transmitter counts against its own limit.
    pub(super) agreed: Vec<(&'a OperatorAgreement, Transmitter<'a>)>,
    pub(super) peaks: OnceLock<Vec<Peak<'a>>>,
    foot: OnceLock<Foot>,
}

impl<'a> Source<'a> {
    /// `None` for a station that only receives.
    pub(super) fn new(member: Member<'a>, basis: &'a Basis) -> Option<Self> {
        let Member { station, whose, notified, .. } = member;
        let emission = station.spectrum_around(station.tx_frequency_mhz?);
        let is_bound = !station.passive
            && basis.signatories().contains(&whose)
            && basis.withdrawal(whose, notified).is_none();
        let blocks = if is_bound { basis.agreement.blocks_under(emission) } else { 0..0 };
        Some(Self { member, emission, blocks, basis, laid_out: OnceLock::new() })
    }

    /// The same station in another role, with all that has been worked out of it.
    pub(super) fn as_member(&self, member: Member<'a>) -> Self {
        Self { member, blocks: self.blocks.clone(), laid_out: self.laid_out.clone(), ..*self }
    }

    /// Its mast on the terrain.
    pub(super) fn foot(&self) -> &Foot {
        let foot = || Foot::new(Mast::of(self.member.station), self.basis.terrain());
        self.laid_out().foot.get_or_init(foot)
    }

    pub(super) fn laid_out(&self) -> &LaidOut<'a> {
        self.laid_out.get_or_init(|| {
            let (station, agreement) = (self.member.station, &self.basis.agreement);
            let transmitter = Transmitter::new(station, self.emission, agreement);
            let agreed = self
                .basis
                .operator_agreements(station)
                .map(|own| (own, transmitter.discounted(own.limit - agreement.limit)));
            let (peaks, foot) = Default::default();
            Arc::new(LaidOut { agreed: agreed.collect(), transmitter, peaks, foot })
        })
    }

    /// With its true pfd.
    pub(super) fn transmitter(&self) -> &Transmitter<'a> {
        &self.laid_out().transmitter
    }

    pub(super) fn agreed_with(
        &self,
        neighbour: Administration,
    ) -> Option<&(&'a OperatorAgreement, Transmitter<'a>)> {
        self.laid_out().agreed.iter().find(|(agreement, _)| agreement.neighbour == neighbour)
    }

    /// The transmitter as it is held against the agreement's limit toward a neighbour.
    pub(super) fn toward(&self, neighbour: Administration) -> &Transmitter<'a> {
        self.agreed_with(neighbour).map_or(self.transmitter(), |(_, discounted)| discounted)
    }
}

/// Those of `lines` on which some of `blocks` is tested, front by front.
pub(super) fn by_front<'a>(
    basis: &Basis,
    lines: impl Iterator<Item = &'a TestLine>,
    blocks: &[Block],
) -> Vec<Vec<&'a TestLine>> {
    let mut lines: Vec<_> =
        lines.filter(|line| blocks.iter().any(|block| basis.tests(block, line))).collect();
    lines.sort_by_key(|line| front(line));
    lines.chunk_by(|a, b| front(a) == front(b)).map(<[_]>::to_vec).collect()
}
