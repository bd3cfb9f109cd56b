//! `check` and `audit`.

use anyhow::Result;
use fwacoord_core::{Diagnostic, Role, Study};
use fwacoord_office::Office;
use fwacoord_register::Proposal;
use fwacoord_report::{Findings, counted};

use crate::arguments::{Check, Output};
use crate::{Exit, console};

pub(super) fn check(arguments: &Check, office: Option<&Office>) -> Result<Exit> {
    let basis = &super::basis(office, &arguments.basis)?;
    let contents = super::read(&arguments.files, arguments.encoding, office)?;
    let proposal =
        Proposal::new(contents, basis, office.map(Office::register).transpose()?.as_ref())?;
    let (members, diagnostics) = proposal.outcome();
    let faults = diagnostics.iter().filter(|finding| finding.is_error()).count();
    let has_valid = members.iter().any(|member| member.1 != Role::Background);
    let study = Study::new(basis, members);
    let findings = || Findings::new(&study, office.map(|office| office.desk.us));
    if faults == 0 {
        console::diagnostics(&diagnostics);
        let names: Vec<_> = arguments
            .files
            .iter()
            .map(|path| path.file_name().unwrap_or_default().to_string_lossy())
            .collect();
        return show(
            &findings(),
            &arguments.output,
            &format!("Assessment of {}", names.join(", ")),
            &diagnostics,
        );
    }

    // A person should still see the conflicts; a script must not take a part for the whole.
    if has_valid && !arguments.output.json {
        console::print(findings().text_of_valid_records())?;
    }
    console::diagnostics(&diagnostics);
    console::note(&format!("{}: correct the input and check it again.", counted(faults, "fault")));
    Ok(Exit::BadInput)
}

pub(super) fn audit(output: &Output, office: &Office) -> Result<Exit> {
    let holdings = office.register()?.holdings()?;
    let study = Study::new(&office.desk.basis, holdings.members(|_| Role::Changed));
    show(
        &Findings::new(&study, Some(office.desk.us)),
        output,
        &format!("Audit of the register of {}", office.desk.us),
        &[],
    )
}

fn show(
    findings: &Findings<'_>,
    output: &Output,
    title: &str,
    warnings: &[Diagnostic],
) -> Result<Exit> {
    if let Some(path) = &output.html {
        console::save(path, findings.html(title, warnings)?)?;
    }
    if let Some(path) = &output.geojson {
        console::save(path, findings.geojson())?;
    }
    if output.json {
        console::print_with(|out| findings.write_json(out))?;
    } else {
        console::print(findings.text())?;
    }
    Ok(Exit::attention_if(findings.has_conflict()))
}
