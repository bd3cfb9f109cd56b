//! `cases`: from the alert to the end of a conflict.

use anyhow::{Context, Result, bail};
use fwacoord_core::one_line;
use fwacoord_office::Office;
use fwacoord_register::{List, Register, Window, case_change_of};
use fwacoord_report::{case_heading, case_json, timestamp};
use jiff::Timestamp;
use serde_json::json;

use super::{common, letters, lists};
use crate::case_arguments::{Action, Cases, Choice, Work};
use crate::list_arguments::ListOutput;
use crate::{Exit, console};

const SCREENFUL: Window = Window::first(50);

pub(super) fn cases(arguments: Cases, office: &Office) -> Result<Exit> {
    let Cases { action, all, json, output, filters } = arguments;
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
    // What stands before the action counts too.
    let filter = |numbers: Vec<String>, more: Vec<_>| {
        let mut pairs = [filters.0.clone(), more].concat();
        pairs.extend(numbers.into_iter().map(|number| ("number", number)));
        if all && pairs.iter().all(|pair| pair.0 != "state") {
            pairs.push(("state", "all".into()));
        }
        lists::filter(List::Cases, &pairs, office)
    };
    let usual = if all { Window::ALL } else { SCREENFUL };
    let (name, value, Work { note, choice }) = match action {
        None => {
            return lists::show(
                &register,
                &filter(Vec::new(), Vec::new())?,
                (&output, json),
                usual,
                office,
            );
        }
        Some(_) if output != ListOutput::default() => {
            bail!("--format, --limit and -o belong after `list`, or to `cases` alone")
        }
        Some(Action::List { output, choice }) => {
            let filter = filter(choice.numbers, choice.filters.0)?;
            return lists::show(&register, &filter, (&output, json), usual, office);
        }
        Some(Action::Show { .. } | Action::Object { .. }) if !filters.0.is_empty() => {
            bail!("`cases show` and `cases object` take no filter")
        }
        Some(Action::Show { number }) => return show(&register, number, json, office),
        Some(Action::Object { numbers, to, dispatch }) => {
            let request = letters::request(&dispatch, to, office);
            let chosen = filter(numbers, Vec::new())?;
            let numbers = register.cases_to_object(&chosen, to, office.settings().us)?;
            let draft = register.object(office.settings(), &numbers, &request, now)?;
            return letters::dispatch_draft(&mut register, &draft, &dispatch, office);
        }
        Some(Action::Acknowledge(work)) => ("acknowledge", String::new(), work),
        Some(Action::Assign { to, work }) => ("assign", to, work),
        Some(Action::Due { by, work }) => ("due", by, work),
        Some(Action::Close(work)) => ("close", String::new(), work),
        Some(Action::Accept(work)) => ("accept", String::new(), work),
        Some(Action::Reopen(work)) => ("reopen", String::new(), work),
        Some(Action::Note { words: mut numbers, filters }) => (
            "note",
            String::new(),
            Work { note: numbers.pop(), choice: Choice { numbers, filters } },
        ),
    };
    let (filter, change) =
        (filter(choice.numbers, choice.filters.0)?, case_change_of(name, &value, now)?);
    let changed = register.change_cases(&filter, &change, note.as_deref(), &common::user(), now)?;
    console::print(format!("{changed}\n")).map(|()| Exit::Fine)
}

fn show(register: &Register, number: i64, json: bool, office: &Office) -> Result<Exit> {
    let (_, log) = register.case(number)?;
    let row = register.case_row(number)?.context("the case is gone")?;
    if json {
        console::print_json(&json!({"case": case_json(&row), "log": log}))?;
        return Ok(Exit::Fine);
    }
    let mut text = case_heading(&row) + "\nLog\n---\n";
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
