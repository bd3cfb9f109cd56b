//! `cases` and `history`: from the alert to the end of a conflict.

use anyhow::Result;
use fwacoord_core::one_line;
use fwacoord_exchange::parameters;
use fwacoord_office::Office;
use fwacoord_register::{CaseAction, Register};
use fwacoord_report::{cases_json, cases_table, timestamp};
use jiff::Timestamp;
use serde_json::json;

use super::{common, letters};
use crate::arguments::{Cases, History};
use crate::{Exit, console};

pub(super) fn cases(action: Option<Cases>, all: bool, json: bool, office: &Office) -> Result<Exit> {
    let (mut register, now) = (office.register()?, Timestamp::now());
    if let Some(result) = crate::progress::showing(&office.settings().basis, || {
        register.reassess_if_due(office.settings(), now)
    })? {
        console::note(&format!(
            "{}. `received {}` shows the report.",
            result.subject, result.number
        ));
        common::file_report(office, &result);
        if result.alerted {
            common::pass_on_mail(office, &mut register)?;
        }
    }
    let (numbers, action, note) = match action.unwrap_or(Cases::List) {
        Cases::List => return list(&register, all, json),
        Cases::Show { number } => return show(&register, number, json, office),
        Cases::Object { numbers, to, dispatch } => {
            let request = letters::request(&dispatch, to, office);
            let draft = register.object(office.settings(), &numbers, &request, now)?;
            return letters::dispatch_draft(&mut register, &draft, &dispatch, office);
        }
        Cases::Acknowledge { numbers, note } => (numbers, CaseAction::Acknowledge, note),
        Cases::Close { numbers, note } => (numbers, CaseAction::Close, note),
        Cases::Note { number, text } => (vec![number], CaseAction::Note, Some(text)),
    };
    for number in numbers {
        register.act_on_case(number, action, note.as_deref(), &common::user(), now)?;
        console::print(format!("Case {number} is {}.\n", register.case(number)?.0.state))?;
    }
    Ok(Exit::Fine)
}

fn list(register: &Register, all: bool, json: bool) -> Result<Exit> {
    match register.case_summaries(all)? {
        cases if json => console::print_json(&cases_json(&cases)),
        cases if cases.is_empty() => console::print("No case is open.\n"),
        cases => console::print(cases_table(&cases)),
    }?;
    Ok(Exit::Fine)
}

fn show(register: &Register, number: i64, json: bool, office: &Office) -> Result<Exit> {
    let (case, log) = register.case(number)?;
    if json {
        console::print_json(&json!({"case": case, "log": log}))?;
        return Ok(Exit::Fine);
    }
    let mut text =
        format!("Case {number}, {}: {}\n\nLog\n---\n", case.state, one_line(&case.title));
    for event in log {
        // Indented, so that a line of a note cannot pass for an entry of the log.
        let what = event.what.lines().map(one_line).collect::<Vec<_>>().join("\n    ");
        text += &format!("{}, {}: {what}\n", timestamp(event.at), one_line(&event.who));
    }
    console::print(format!(
        "{text}\n{}",
        register.case_findings(office.settings(), number, Timestamp::now())?
    ))?;
    Ok(Exit::Fine)
}

pub(super) fn history(arguments: &History, office: &Office) -> Result<Exit> {
    let revisions = office.register()?.history(&arguments.reference, arguments.of)?;
    if arguments.json {
        console::print_json(&json!({"history": revisions}))?;
        return Ok(Exit::Fine);
    }
    let (mut before, mut whose, mut text) = (Vec::new(), None, String::new());
    for revision in revisions {
        if whose.replace(revision.administration) != Some(revision.administration) {
            before.clear();
        }
        let (when, file) = (timestamp(revision.received), one_line(&revision.file));
        text += &format!("{when}: {} by file {} ({file})\n", revision.action, revision.number);
        let after = revision.assignment.as_ref().map(parameters).unwrap_or_default();
        let value = |fields: &[(&str, String)], name| {
            fields.iter().find(|field| field.0 == name).map(|field| one_line(&field.1).into_owned())
        };
        let gone = before.iter().filter(|field: &&(&str, String)| {
            !after.is_empty() && value(&after, field.0).is_none()
        });
        for (name, _) in after.iter().chain(gone) {
            match (value(&before, name), value(&after, name).unwrap_or("(blank)".into())) {
                (Some(old), new) if old == new => {}
                (Some(old), new) => text += &format!("    {name:20}{old} -> {new}\n"),
                (None, new) => text += &format!("    {name:20}{new}\n"),
            }
        }
        before = after;
    }
    console::print(text)?;
    Ok(Exit::Fine)
}
