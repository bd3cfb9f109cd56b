//! What a file in Annex 2B cannot carry, told once for each kind of loss.

use std::collections::BTreeMap;

use fwacoord_core::{Diagnostic, Severity};

/// A warning names this many references; an error names all.
const MOST_NAMED: usize = 3;

#[derive(Default)]
pub(super) struct Losses {
    /// The reference of what is being written.
    pub(super) current: String,
    /// Each loss with the references that it concerns.
    all: BTreeMap<(Severity, &'static str), Vec<String>>,
}

impl Losses {
    pub(super) fn note(&mut self, severity: Severity, what: &'static str) {
        let references = self.all.entry((severity, what)).or_default();
        if references.last() != Some(&self.current) {
            references.push(self.current.clone());
        }
    }

    pub(super) fn warn_if(&mut self, applies: bool, what: &'static str) {
        if applies {
            self.note(Severity::Warning, what);
        }
    }

    pub(super) fn findings(self) -> impl Iterator<Item = Diagnostic> {
        self.all.into_iter().map(|((severity, what), references)| {
            let most = if severity == Severity::Error { usize::MAX } else { MOST_NAMED };
            let (shown, others) = references.split_at(references.len().min(most));
            let more = match others.len() {
                0 => String::new(),
                more => format!(" and {more} more"),
            };
            Diagnostic::new(severity, format!("Annex 2B: {what} ({}{more})", shown.join(", ")))
        })
    }
}
