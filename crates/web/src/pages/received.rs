//! What came in, what waits for a decision, and files that an officer gives.

use askama::Template;
use fwacoord_exchange::xlsx_template;
use fwacoord_register::{
    ExportFormat, FileEvent, ImportOptions, IntakeResult, List, Preview, ReceivedRow, Register,
    RejectedFile, Window,
};
use fwacoord_report::{HeldItem, amendments_text, report_part};

use crate::listing::Listing;
use crate::reply::{Failure, Reply, Result};
use crate::visit::Visit;
use crate::words;

#[derive(Template)]
#[template(path = "received.html")]
struct Received<'a> {
    v: &'a Visit,
    listing: &'a Listing<'a>,
    rows: Vec<ReceivedRow>,
    held: Vec<HeldItem>,
    rejected: Vec<RejectedFile>,
}

pub(crate) fn list(v: &Visit) -> Result<Reply> {
    let mut listing = Listing::new(v, List::Received, "-number")?;
    if let Some(file) = listing.export()? {
        return Ok(file);
    }
    let register = v.register()?;
    let rows = listing.rows(&register, Register::find_received)?;
    let (held, rejected) = (register.held()?, register.rejected()?);
    listing.show("Received", &Received { v, listing: &listing, rows, held, rejected })
}

#[derive(Template)]
#[template(path = "file.html")]
struct File<'a> {
    v: &'a Visit,
    row: ReceivedRow,
    events: Vec<FileEvent>,
    rejected: Option<RejectedFile>,
    /// How many cases it has touched.
    cases: usize,
    has_page: bool,
    has_terms: bool,
    /// `Err` is the text, where there is no page that fits into ours.
    report: Result<String, String>,
}

fn row(v: &Visit, register: &Register) -> Result<ReceivedRow> {
    let number = v.number()?;
    register
        .received_row(number)?
        .ok_or_else(|| Failure::not_found(format!("There is no file {number}.")))
}

pub(crate) fn one(v: &Visit) -> Result<Reply> {
    let register = v.register()?;
    let row = row(v, &register)?;
    let (number, result) = (row.number, register.result(row.number)?);
    let touched =
        v.filter(List::Cases, [("file", number.to_string().as_str()), ("state", "all")])?;
    let page = File {
        v,
        row,
        events: register.file_events(number)?,
        rejected: register.rejected()?.into_iter().find(|file| file.number == number),
        cases: register.find_cases(&touched, Window::first(1))?.total,
        has_page: result.html.is_some(),
        has_terms: result.terms.is_some(),
        report: result.html.as_deref().and_then(report_part).ok_or(result.report),
    };
    v.page(&format!("File {number}"), &page)
}

/// What a result consists of and rests on. A sender's bytes are only ever a download.
pub(crate) fn part(v: &Visit) -> Result<Reply> {
    let (register, part) = (v.register()?, v.place.text("part"));
    let ReceivedRow { number, name, via, .. } = row(v, &register)?;
    let (result, missing) =
        (|| register.result(number), || Failure::not_found("This file has no such part."));
    let bytes = match part {
        "original" => {
            let name = if via == "mailbox" { format!("mail-{number}.eml") } else { name };
            return Ok(Reply::download(
                &name,
                "application/octet-stream",
                register.original(number)?,
            ));
        }
        "report" => return Ok(Reply::paper(result()?.html.ok_or_else(missing)?)),
        "report.html" => result()?.html.ok_or_else(missing)?,
        "result.json" => result()?.json,
        "agreement.toml" => result()?.agreement,
        "terms.toml" => result()?.terms.ok_or_else(missing)?,
        "changes.txt" => amendments_text(&register.file_changes(number)?.amendments(), number),
        _ => return Err(missing()),
    };
    Ok(Reply::download(&format!("file-{number}-{part}"), "application/octet-stream", bytes.into()))
}

/// Ends an action that has taken something in.
pub(crate) fn taken_in(v: &Visit, result: &IntakeResult, page: Option<&str>) -> Result<Reply> {
    if let Err(error) = v.office.write_report(result) {
        tracing::warn!("{error:#}");
    }
    let IntakeResult { number, outcome, subject, .. } = result;
    v.done(
        format!("File {number}, {outcome}. {subject}"),
        page.unwrap_or(&format!("/received/{number}")),
    )
}

pub(crate) fn decide(v: &Visit) -> Result<Reply> {
    let (mut register, number, who) = (v.register()?, v.number()?, v.who());
    let ended = |how| v.done(format!("File {number} is {how}. Its original is kept."), "/received");
    match v.form.text("do") {
        "release" => taken_in(v, &register.release(v.settings(), number, who, v.now)?, None),
        "accept" => {
            taken_in(v, &register.accept_valid_records(v.settings(), number, who, v.now)?, None)
        }
        "discard" => register.discard(number, who, v.now).map(|()| ended("discarded"))?,
        "dismiss" => register.dismiss_rejected(number, who, v.now).map(|()| ended("dismissed"))?,
        _ => Err(Failure::no_button()),
    }
}

#[derive(Template)]
#[template(path = "checked.html")]
struct Checked<'a> {
    name: &'a str,
    preview: &'a Preview,
}

pub(crate) fn upload(v: &Visit) -> Result<Reply> {
    let file = v.upload.as_ref().ok_or_else(|| Failure::bad_input("No file was chosen."))?;
    let (mut register, name) = (v.register()?, &file.name);
    let mut options = ImportOptions::by(v.who());
    options.is_complete = v.form.has("complete").then_some(true);
    options.is_starting_point = v.form.has("starting_point");
    match v.form.text("do") {
        "import" => taken_in(
            v,
            &register.import_with(v.settings(), name, &file.content, &options, v.now)?,
            None,
        ),
        "check" => {
            let preview =
                &register.preview_file(v.settings(), name, &file.content, &options, v.now)?;
            v.log(&format!("checked {name}"));
            v.page(&format!("Check of {name}"), &Checked { name, preview })
        }
        _ => Err(Failure::no_button()),
    }
}

pub(crate) fn template(v: &Visit) -> Result<Reply> {
    let workbook = xlsx_template(v.settings().us).map_err(|fault| anyhow::anyhow!("{fault}"))?;
    Ok(Reply::download("fwacoord-template.xlsx", ExportFormat::Xlsx.media_type(), workbook))
}
