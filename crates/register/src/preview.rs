//! What a file or an edit would do to the register. Nothing is stored.

use fwacoord_casework::FieldChange;
use fwacoord_core::Diagnostic;
use fwacoord_exchange::Content;
use jiff::Timestamp;

use crate::check::{Judgement, check};
use crate::error::Result;
use crate::import_options::ImportOptions;
use crate::register::Register;
use crate::settings::Settings;

/// What a file or an edit would do.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Preview {
    /// Its faults and doubts, the gravest first.
    pub diagnostics: Vec<Diagnostic>,
    /// The fields that an edit would change.
    pub changes: Vec<FieldChange>,
    /// The findings of the valid records as text. Empty if there are none.
    pub text: String,
    /// The same as the report's page.
    pub html: String,
    /// Whether there is a conflict, or anything else that would be mailed.
    pub needs_officer: bool,
}

impl Preview {
    pub(crate) fn of(judgement: &Judgement<'_>, title: &str) -> Result<Self> {
        let (findings, diagnostics) = (&judgement.findings, judgement.diagnostics.clone());
        let mut preview =
            Self { diagnostics, needs_officer: judgement.needs_officer(), ..Self::default() };
        preview.diagnostics.sort_by_key(|one| one.severity);
        if judgement.has_valid_records || !preview.has_faults() {
            let part = if preview.has_faults() { "the valid records of " } else { "" };
            preview.html = findings.html(&format!("Assessment of {part}{title}"), &[])?;
            preview.text = findings.text();
            findings.terrain_faults()?;
        }
        Ok(preview)
    }

    /// Whether it cannot be stored.
    pub fn has_faults(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }
}

impl Register {
    /// Judges a file on top of the register, as [`Self::import_with`] would.
    pub fn preview_file(
        &self,
        settings: &Settings,
        name: &str,
        content: &Content,
        asked: &ImportOptions,
        now: Timestamp,
    ) -> Result<Preview> {
        let options = self.read_options(settings, asked.is_complete);
        let files = vec![fwacoord_exchange::read(name, content, &options)];
        let register = Some((self, settings.us));
        check(files, &settings.basis_at(now), register, |judgement| Preview::of(judgement, name))?
    }
}
