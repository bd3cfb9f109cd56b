//! `check` and `audit`.

use anyhow::Result;
use fwacoord_core::{Administration, Diagnostic, Role, Study};
use fwacoord_office::Office;
use fwacoord_register::Proposal;
use fwacoord_report::{Findings, counted};

use crate::arguments::{Check, Output};
use crate::progress::showing;
use crate::terrain_arguments::TerrainOption;
use crate::{Exit, console};

pub(super) fn check(arguments: &Check, office: Option<&Office>) -> Result<Exit> {
    let basis =
        &super::on_terrain(super::basis(office, &arguments.basis)?, office, &arguments.terrain)?;
    let proposal = showing(basis, || {
        let contents = super::read(&arguments.files, arguments.encoding, office)?;
        anyhow::Ok(Proposal::new(
            contents,
            basis,
            office.map(Office::register).transpose()?.as_ref(),
        )?)
    })?;
    let (members, diagnostics) = proposal.outcome();
    let faults = diagnostics.iter().filter(|finding| finding.is_error()).count();
    let has_valid = members.iter().any(|member| member.1 != Role::Background);
    let study = Study::new(basis, members);
    let us = office.map(|office| office.settings().us);
    if faults == 0 {
        console::diagnostics(&diagnostics);
        let names: Vec<_> = arguments
            .files
            .iter()
            .map(|path| path.file_name().unwrap_or_default().to_string_lossy())
            .collect();
        return show(
            &study,
            us,
            &arguments.output,
            &format!("Assessment of {}", names.join(", ")),
            &diagnostics,
        );
    }

    // A person should still see the conflicts; a script must not take a part for the whole.
    if has_valid && !arguments.output.json {
        console::print(showing(basis, || Findings::new(&study, us).text_of_valid_records()))?;
    }
    console::diagnostics(&diagnostics);
    console::note(&format!("{}: correct the input and check it again.", counted(faults, "fault")));
    Ok(Exit::BadInput)
}

pub(super) fn audit(output: &Output, terrain: &TerrainOption, office: &Office) -> Result<Exit> {
    let basis = super::on_terrain(office.settings().basis.clone(), Some(office), terrain)?;
    let holdings = office.register()?.holdings()?;
    let study = Study::new(&basis, holdings.members(|_| Role::Changed));
    show(
        &study,
        Some(office.settings().us),
        output,
        &format!("Audit of the register of {}", office.settings().us),
        &[],
    )
}

fn show<'a>(
    study: &'a Study<'a>,
    us: Option<Administration>,
    output: &Output,
    title: &str,
    warnings: &[Diagnostic],
) -> Result<Exit> {
    let (findings, text) = showing(study.basis(), || {
        let findings = Findings::new(study, us);
        let html = output.html.as_ref().map(|path| (path, findings.html(title, warnings)));
        let geojson = output.geojson.as_ref().map(|path| (path, Ok(findings.geojson())));
        let text = (!output.json).then(|| findings.text());
        // Nothing is written that rests on a damaged tile.
        findings.terrain_faults()?;
        for (path, content) in html.into_iter().chain(geojson) {
            console::save(path, content?)?;
        }
        anyhow::Ok((findings, text))
    })?;
    text.map_or_else(|| console::print_with(|out| findings.write_json(out)), console::print)?;
    Ok(Exit::attention_if(findings.has_conflict()))
}
