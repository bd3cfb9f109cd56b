//! `check` and `audit`.

use std::path::PathBuf;

use anyhow::Result;
use fwacoord_core::{Diagnostic, Severity};
use fwacoord_office::Office;
use fwacoord_register::Judgement;
use fwacoord_report::counted;

use super::common;
use crate::arguments::{Check, Output};
use crate::progress::showing;
use crate::terrain_arguments::TerrainOption;
use crate::{Exit, console};

pub(super) fn check(arguments: &Check, office: Option<&Office>) -> Result<Exit> {
    let basis =
        &common::on_terrain(common::basis(office, &arguments.basis)?, office, &arguments.terrain)?;
    let mut options = common::read_options(&arguments.reading, office)?;
    options.is_complete = arguments.scope.is_complete();
    let read = |path: &PathBuf| common::read(path, &options);
    let files = showing(basis, || arguments.files.iter().map(read).collect::<Result<_>>())?;
    let register = office.map(Office::register).transpose()?;
    let register = register.as_ref().zip(office.map(|office| office.settings().us));
    let names =
        arguments.files.iter().map(|path| path.file_name().unwrap_or_default().to_string_lossy());
    let title = format!("Assessment of {}", names.collect::<Vec<_>>().join(", "));
    let prepare = |judgement: &Judgement<'_>| Shown::of(judgement, &arguments.output, &title);
    showing(basis, || fwacoord_register::check(files, basis, register, prepare))??.print()
}

pub(super) fn audit(output: &Output, terrain: &TerrainOption, office: &Office) -> Result<Exit> {
    let (register, us) = (office.register()?, office.settings().us);
    let basis = &common::on_terrain(office.settings().basis.clone(), Some(office), terrain)?;
    let title = format!("Audit of the register of {us}");
    let prepare = |judgement: &Judgement<'_>| Shown::of(judgement, output, &title);
    showing(basis, || register.audit(basis, us, prepare))??.print()
}

/// What is printed once the progress bar has gone.
struct Shown {
    result: Vec<u8>,
    diagnostics: Vec<Diagnostic>,
    exit: Exit,
}

impl Shown {
    fn of(judgement: &Judgement<'_>, output: &Output, title: &str) -> Result<Self> {
        let Judgement { findings, diagnostics, .. } = judgement;
        let mut shown =
            Self { result: Vec::new(), diagnostics: diagnostics.clone(), exit: Exit::BadInput };
        if diagnostics.iter().any(Diagnostic::is_error) {
            // A person should still see the conflicts; a script must not take a part for the whole.
            if judgement.has_valid_records && !output.json {
                shown.result = findings.text_of_valid_records().into();
            }
            return Ok(shown);
        }
        let html = output.html.as_ref().map(|path| (path, findings.html(title, diagnostics)));
        let geojson = output.geojson.as_ref().map(|path| (path, Ok(findings.geojson())));
        if output.json && output.remedies {
            findings.write_json_with_remedies(&mut shown.result)?;
        } else if output.json {
            findings.write_json(&mut shown.result)?;
        } else {
            shown.result = findings.text().into();
        }
        // Nothing is written that rests on a damaged tile.
        findings.terrain_faults()?;
        for (path, content) in html.into_iter().chain(geojson) {
            console::save(path, content?)?;
        }
        Ok(Self { exit: Exit::attention_if(judgement.needs_officer()), ..shown })
    }

    /// What needs a person comes last, where a terminal leaves it in view.
    fn print(self) -> Result<Exit> {
        let (warnings, grave): (Vec<_>, Vec<_>) =
            self.diagnostics.into_iter().partition(|finding| finding.severity == Severity::Warning);
        console::diagnostics(&warnings);
        console::print(self.result)?;
        console::diagnostics(&grave);
        match grave.iter().filter(|finding| finding.is_error()).count() {
            0 if grave.is_empty() => {}
            0 => console::note(&format!(
                "Please check: {} for an officer.",
                counted(grave.len(), "finding")
            )),
            faults => console::note(&format!(
                "{}: correct the input and check it again.",
                counted(faults, "fault")
            )),
        }
        Ok(self.exit)
    }
}
