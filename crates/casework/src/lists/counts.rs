//! How many cases there are of each sort.

use std::collections::BTreeMap;

use crate::cases::{CaseKind, Shielding, Stage};

/// The cases that a filter lets through. A sort of which there is none has no entry.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct CaseCounts {
    /// All of them.
    pub total: usize,
    /// Also of the stages that the filter leaves out, so that those are not forgotten.
    pub stages: BTreeMap<Stage, usize>,
    /// By what they are about.
    pub kinds: BTreeMap<CaseKind, usize>,
    /// Of those that have a second opinion.
    pub terrains: BTreeMap<Shielding, usize>,
    /// Those that are not resolved, and whose day has passed.
    pub overdue: usize,
}

impl CaseCounts {
    /// How many are in a stage.
    pub fn at(&self, stage: Stage) -> usize {
        self.stages.get(&stage).copied().unwrap_or_default()
    }
}
