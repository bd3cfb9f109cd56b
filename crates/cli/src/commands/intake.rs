//! `import`, `received` and `held`: files that come in.

use anyhow::{Context, Result, bail};
use fwacoord_core::one_line;
use fwacoord_office::Office;
use fwacoord_register::{FileEvent, ImportOptions, IntakeResult, List, Outcome, Window};
use fwacoord_report::{amendments_text, file_event_in_words, table, timestamp};
use jiff::Timestamp;

use super::{common, lists};
use crate::arguments::{Held, Received};
use crate::keeping_arguments::Import;
use crate::list_arguments::ListOutput;
use crate::progress::showing;
use crate::{Exit, console};

/// Of each kind. The report has the others.
const MOST_DIAGNOSTICS: usize = 20;

pub(super) fn show(result: &IntakeResult, office: &Office) -> Result<Exit> {
    common::file_report(office, result);
    console::print(format!("{}\n\n{}", result.subject, result.summary))?;
    console::first_diagnostics(&result.diagnostics, MOST_DIAGNOSTICS);
    Ok(if result.outcome == Outcome::Rejected { Exit::BadInput } else { Exit::Fine })
}

pub(super) fn import(arguments: &Import, office: &Office) -> Result<Exit> {
    let (mut register, mut exit) = (office.register()?, Exit::Fine);
    let mut asked = ImportOptions::by(&common::user());
    asked.is_complete = arguments.scope.is_complete();
    asked.is_starting_point = arguments.starting_point;
    for path in &arguments.files {
        let name = path.file_name().unwrap_or(path.as_os_str()).to_string_lossy();
        exit = exit.max(match common::content_of(path) {
            Ok(content) => {
                let take_in = || {
                    register.import_with(
                        office.settings(),
                        &name,
                        &content,
                        &asked,
                        Timestamp::now(),
                    )
                };
                let result = showing(&office.settings().basis, take_in)?;
                let exit = show(&result, office)?;
                if asked.is_starting_point && result.outcome != Outcome::Applied {
                    console::note("No case was accepted. Once the file is in the register, `cases accept --file NUMBER` does that.");
                }
                exit
            }
            Err(error) => {
                console::note(&format!("error: {error:#}"));
                Exit::BadInput
            }
        });
    }
    common::pass_on_mail(office, &mut register)?;
    Ok(exit)
}

pub(super) fn received(arguments: &Received, office: &Office) -> Result<Exit> {
    let register = office.register()?;
    match arguments.number {
        None => {
            let filter = lists::filter(List::Received, &arguments.filters.0, office)?;
            lists::show(
                &register,
                &filter,
                (&arguments.output, arguments.json),
                Window::ALL,
                office,
            )?;
        }
        Some(_) if !arguments.filters.0.is_empty() || arguments.output != ListOutput::default() => {
            bail!("filters, --format, --limit and -o are for the list, not for one number")
        }
        Some(number) => {
            let result = register.result(number)?;
            let Received { original, agreement, terms, html, .. } = arguments;
            if let Some(path) = original {
                console::save(path, register.original(number)?)?;
            }
            for (path, text, what) in [
                (agreement, Some(result.agreement), "agreement"),
                (terms, result.terms, "terms file"),
                (html, result.html, "report with maps"),
            ] {
                if let Some(path) = path {
                    console::save(
                        path,
                        text.with_context(|| format!("file {number} has no {what}"))?,
                    )?;
                }
            }
            if arguments.changes {
                console::print(amendments_text(
                    &register.file_changes(number)?.amendments(),
                    number,
                ))?;
            } else if [original, agreement, terms, html].iter().all(|path| path.is_none()) {
                let text = || anyhow::Ok(result.report + &log_of(&register.file_events(number)?));
                console::print(if arguments.json { result.json } else { text()? })?;
            }
        }
    }
    Ok(Exit::Fine)
}

/// To follow a file's report.
fn log_of(events: &[FileEvent]) -> String {
    let line = |event: &FileEvent| {
        format!("{}: {}\n", timestamp(event.at), one_line(&file_event_in_words(event)))
    };
    if events.is_empty() {
        String::new()
    } else {
        format!("\nLog\n---\n{}", String::from_iter(events.iter().map(line)))
    }
}

pub(super) fn held(action: Option<Held>, json: bool, office: &Office) -> Result<Exit> {
    let (mut register, mut exit) = (office.register()?, Exit::Fine);
    match action.unwrap_or(Held::List) {
        Held::List if json => console::print_json(&serde_json::json!({"held": register.held()?}))?,
        Held::List => match register.held()? {
            held if held.is_empty() => console::print("Nothing is held.\n")?,
            held => {
                let rows = held
                    .into_iter()
                    .map(|h| vec![h.number.to_string(), timestamp(h.received), h.name, h.reason]);
                console::print(table(&[">No", "Received", "File", "Held because"], rows))?;
                console::note(
                    "`received NUMBER` shows one; `held release NUMBER` and `held discard NUMBER` decide.",
                );
            }
        },
        Held::Release { numbers } => {
            for number in numbers {
                exit = exit.max(show(
                    &register.release(
                        office.settings(),
                        number,
                        &common::user(),
                        Timestamp::now(),
                    )?,
                    office,
                )?);
                common::pass_on_mail(office, &mut register)?;
            }
        }
        Held::Discard { numbers } => {
            for number in numbers {
                register.discard(number, &common::user(), Timestamp::now())?;
                console::print(format!("File {number} is discarded.\n"))?;
            }
        }
    }
    Ok(exit)
}
