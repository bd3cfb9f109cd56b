//! `check` and `audit`.

use anyhow::Result;
use fwacoord_core::{Role, Study};
use fwacoord_office::{Office, load_basis};
use fwacoord_register::Proposal;
use fwacoord_report::{Findings, counted};

use crate::arguments::{Check, Output};
use crate::{BadConfiguration, Exit, console};

pub(super) fn check(arguments: &Check, office: Option<&Office>) -> Result<Exit> {
    let standalone;
    let basis = match office {
        Some(office) => &office.desk.basis,
        None => {
            let loaded =
                load_basis(arguments.agreement.as_deref(), arguments.borders.as_deref(), None);
            standalone = loaded.map_err(BadConfiguration)?;
            &standalone
        }
    };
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
        return show(&findings(), &arguments.output);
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
    let assignments = office.register()?.assignments()?;
    let study =
        Study::new(&office.desk.basis, assignments.iter().map(|station| (station, Role::Changed)));
    show(&Findings::new(&study, Some(office.desk.us)), output)
}

fn show(findings: &Findings<'_>, output: &Output) -> Result<Exit> {
    if output.json {
        console::print_with(|out| findings.write_json(out))?;
    } else {
        console::print(findings.text())?;
    }
    Ok(Exit::attention_if(findings.has_conflict()))
}
