//! The transmitters that are summed together (clause 3.6).

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Arc, OnceLock};

use rayon::prelude::*;

use super::sources::{Front, Source, by_front, front};
use crate::agreement::Block;
use crate::geography::TestLine;
use crate::pfd::Peak;
use crate::{Administration, Basis, SumKey};

/// One administration's transmitters on one block, toward one front.
pub(super) struct Group<'a> {
    pub(super) administration: Administration,
    pub(super) block: &'a Block,
    pub(super) front: Front,
    pub(super) lines: Vec<&'a TestLine>,
    /// Indices of sources.
    pub(super) members: Arc<[usize]>,
    pub(super) worst: OnceLock<Option<Peak<'a>>>,
}

impl<'a> Group<'a> {
    /// The administrations and the indices of the blocks that have a member under study.
    pub(super) fn blocks_of_study(sources: &[Source<'a>]) -> BTreeSet<(Administration, usize)> {
        let mut blocks = BTreeSet::new();
        for source in sources.iter().filter(|source| source.member.is_studied()) {
            blocks.extend(source.blocks.clone().map(|block| (source.member.whose, block)));
        }
        blocks
    }

    /// By administration and block.
    pub(super) fn on_blocks(
        blocks: BTreeSet<(Administration, usize)>,
        sources: &[Source<'a>],
        basis: &'a Basis,
    ) -> Vec<Self> {
        let mut on_block: BTreeMap<_, Vec<_>> =
            blocks.into_iter().map(|key| (key, Vec::new())).collect();
        on_block.par_iter_mut().for_each(|(&(whose, block), members)| {
            let first = sources.partition_point(|source| source.member.whose < whose);
            let own =
                (first..sources.len()).take_while(|&index| sources[index].member.whose == whose);
            members.extend(own.filter(|&index| sources[index].blocks.contains(&block)));
        });
        on_block.retain(|_, members| !members.is_empty());
        let mut groups = Vec::new();
        for ((administration, block_index), members) in on_block {
            let members = Arc::from(members);
            let block = &basis.agreement.blocks[block_index];
            for lines in
                by_front(basis, basis.lines_of(administration), std::slice::from_ref(block))
            {
                groups.push(Self {
                    administration,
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

    pub(super) fn key(&self) -> SumKey {
        let (administration, (neighbour, line)) = (self.administration, self.front);
        SumKey {
            administration,
            neighbour,
            line,
            channel: self.block.channel,
            band: self.block.band,
        }
    }

    pub(super) fn concerns(&self, us: Administration) -> bool {
        us == self.administration || us == self.front.0
    }

    pub(super) fn is_tested_at(&self, peak: &Peak<'_>) -> bool {
        self.lines.iter().any(|&line| std::ptr::eq(line, peak.line))
    }
}
