//! The list of cases, one case, and what an officer does to them.

use askama::Template;
use fwacoord_core::Identity;
use fwacoord_register::{
    CaseChange, CaseCounts, CaseEvent, CaseKind, CasePage, CaseRow, Filter, List, Register, Stage,
    Window, case_change_of,
};
use fwacoord_report::case_counts_in_words;

use crate::fields::Fields;
use crate::listing::Listing;
use crate::reply::{Failure, Reply, Result};
use crate::visit::Visit;
use crate::words;

/// More would not fit into an address, nor be read by anybody.
const MOST_IN_A_LETTER: usize = 1000;

#[derive(Template)]
#[template(path = "cases.html")]
struct Cases<'a> {
    v: &'a Visit,
    listing: &'a Listing<'a>,
    rows: Vec<CaseRow>,
    counts: Vec<String>,
    /// How far the logs of the cases went when the page was made.
    seen: i64,
}

pub(crate) fn list(v: &Visit) -> Result<Reply> {
    let mut listing = Listing::new(v, List::Cases, "urgency")?;
    if let Some(file) = listing.export()? {
        return Ok(file);
    }
    let register = v.register()?;
    let seen = register.last_case_event()?;
    let rows = listing.rows(&register, Register::find_cases)?;
    let in_words = |filter: &Filter| {
        let in_words =
            |counts: CaseCounts| case_counts_in_words(&counts, &filter.stages(Stage::UNRESOLVED));
        register.count_cases(filter).map(in_words)
    };
    let counts = listing.filter.as_ref().map(in_words).transpose()?.unwrap_or_default();
    listing.show("Cases", &Cases { v, listing: &listing, rows, counts, seen })
}

#[derive(Template)]
#[template(path = "case.html")]
struct Case<'a> {
    v: &'a Visit,
    row: CaseRow,
    station: Option<Identity>,
    log: Vec<CaseEvent>,
    findings: String,
    /// Those of its conflicts.
    stations: Vec<Identity>,
    /// The other cases of its station and of the far end.
    related: Vec<CaseRow>,
    seen: i64,
}

impl Case<'_> {
    fn is_ours(&self) -> bool {
        self.row.topic.administration == Some(self.v.settings().us)
    }

    fn is_breach(&self) -> bool {
        matches!(self.row.topic.kind, CaseKind::Pfd | CaseKind::Sum)
    }
}

pub(super) fn row(register: &Register, number: i64) -> Result<CaseRow> {
    register
        .case_row(number)?
        .ok_or_else(|| Failure::not_found(format!("There is no case {number}.")))
}

pub(crate) fn one(v: &Visit) -> Result<Reply> {
    let (register, number) = (v.register()?, v.number()?);
    let seen = register.last_case_event()?;
    let row = row(&register, number)?;
    let (station, log) = (row.topic.station(), register.case(number)?.1);
    let CasePage { html: findings, of_far_ends: mut related, stations, .. } =
        register.case_page(v.settings(), number, v.now)?;
    if let Some(station) = &station {
        related.extend(register.cases_of_station(station)?);
    }
    related.retain(|other| other.case.number != number && other.stage != Stage::Resolved);
    related.sort_by_key(|other| other.case.number);
    related.dedup_by_key(|other| other.case.number);
    v.page(
        &format!("Case {number}"),
        &Case { v, row, station, log, findings, stations, related, seen },
    )
}

/// Its page has one form, so whatever the button, nothing that was typed is dropped.
pub(crate) fn change_one(v: &Visit) -> Result<Reply> {
    let (mut register, number, note) = (v.register()?, v.number()?, v.form.lines("note"));
    let (row, seen) = (row(&register, number)?, v.form.required("seen")?);
    let action =
        Some(v.form.text("do")).filter(|&it| it != "save").or(v.form.get("note").and(Some("note")));
    let mut changes =
        Vec::from_iter(action.map(|name| case_change_of(name, "", v.now)).transpose()?);
    let stays =
        changes.first().and_then(CaseChange::next_stage).unwrap_or(row.stage).is_unresolved();
    for name in ["assign", "due"].into_iter().filter(|_| stays) {
        if v.form.get(name) != v.form.get(&format!("{name}-before")) {
            changes.push(case_change_of(name, v.form.get(name).unwrap_or("none"), v.now)?);
        }
    }
    let chosen = v.filter(List::Cases, [("number", number.to_string().as_str())])?;
    let (mut note, mut done) = (Some(note.as_str()), Vec::new());
    for change in &changes {
        done.push(
            register
                .change_seen_cases(&chosen, seen, change, note.take(), v.who(), v.now)?
                .to_string(),
        );
    }
    v.done(
        if done.is_empty() { "There was nothing to save.".into() } else { done.join(" ") },
        &v.path,
    )
}

/// The query is that of the list.
pub(crate) fn change_many(v: &Visit) -> Result<Reply> {
    let numbers =
        |name| v.form.pairs().filter(move |pair| pair.0 == name).map(|pair| ("number", pair.1));
    let mut chosen: Fields = match v.form.text("which") {
        "all" => v.query.without(&["page"]),
        "page" => numbers("shown").collect(),
        _ => numbers("case").collect(),
    };
    if v.form.text("which") == "all" && !chosen.has("state") && !chosen.has("number") {
        chosen = chosen.with("state", "open,acknowledged");
    } else if chosen.0.is_empty() {
        return Err(Failure::bad_input("No case is ticked."));
    }
    let chosen = v.filter(List::Cases, chosen.pairs())?;
    if v.form.text("do") != "object" {
        let change = case_change_of(v.form.text("do"), v.form.text("value"), v.now)?;
        let (note, seen) = (v.form.get("note"), v.form.required("seen")?);
        let changed =
            v.register()?.change_seen_cases(&chosen, seen, &change, note, v.who(), v.now)?;
        return v.done(changed.to_string(), &v.query.at("/cases"));
    }
    let found = v.register()?.find_cases(&chosen, Window::first(MOST_IN_A_LETTER))?;
    if found.total > MOST_IN_A_LETTER {
        return Err(Failure::bad_input(format!(
            "One objection takes {MOST_IN_A_LETTER} cases at most."
        )));
    }
    let numbers = Vec::from_iter(found.rows.iter().map(|row| row.case.number.to_string()));
    Ok(Reply::see(&format!("/cases/objection?cases={}", numbers.join(","))))
}

/// Of the whole register, with the conflicts between other countries.
pub(crate) fn audit(v: &Visit) -> Result<Reply> {
    let (register, settings) = (v.register()?, v.settings());
    let title = format!("Audit of the register of {}", settings.us);
    let page = register.audit(&settings.basis_at(v.now), settings.us, |judgement| {
        let page = judgement.findings.html(&title, &judgement.diagnostics)?;
        judgement.findings.terrain_faults().map(|()| page).map_err(Failure::from)
    })??;
    Ok(Reply::paper(page))
}
