//! Reads which doubts the officer was told, and lets `casework` decide which are news.

use fwacoord_casework::Doubts;
use fwacoord_core::{Diagnostic, Severity};
use fwacoord_store::Store;

use crate::error::Result;

/// Findings, of which the doubts that are news come before those that are not.
pub(crate) struct Doubted {
    pub(crate) diagnostics: Vec<Diagnostic>,
    /// How many of the doubts are news.
    pub(crate) news: usize,
    /// How many at the end were told before.
    pub(crate) known: usize,
    /// To be noted as told, if the officer is mailed.
    pub(crate) keys: Vec<String>,
}

impl Doubted {
    pub(crate) fn new(
        store: &Store,
        diagnostics: Vec<Diagnostic>,
        doubts: &Doubts<'_>,
    ) -> Result<Self> {
        let told = store.told_doubts(diagnostics.iter().filter_map(|one| doubts.stem(one)))?;
        let is_known =
            |one: &Diagnostic| one.severity == Severity::Attention && !doubts.is_news(one, &told);
        let (known, diagnostics): (Vec<_>, Vec<_>) = diagnostics.into_iter().partition(is_known);
        let news = diagnostics.iter().filter(|one| one.severity == Severity::Attention).count();
        let keys = diagnostics.iter().filter_map(|one| doubts.key(one)).collect();
        Ok(Self { known: known.len(), diagnostics: [diagnostics, known].concat(), news, keys })
    }
}
