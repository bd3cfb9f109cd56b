//! Each list for a terminal, with what it counts.

use fwacoord_casework::{
    AssignmentRow, CaseCounts, CaseRow, Filter, Found, ReceivedRow, SentRow, Stage, day_of,
};
use fwacoord_core::Links;

use super::cases::{case_counts_in_words, margin};
use crate::layout::table;
use crate::phrases::{counted, position, shortened, timestamp};
use crate::sheets::assignments_table_with;
use crate::terrain::shielding_label;

/// A column's title, and its text in a row.
type Column<'a, T> = (&'static str, &'a dyn Fn(&T) -> Option<String>);

/// Without the columns that are blank throughout, and with a blank line after it.
fn rows_table<T>(rows: &[T], columns: &[Column<'_, T>]) -> String {
    let used = Vec::from_iter(
        columns.iter().filter(|(_, cell)| rows.iter().any(|row| cell(row).is_some())),
    );
    if used.is_empty() {
        return String::new();
    }
    let cells = |row| used.iter().map(|(_, cell)| cell(row).unwrap_or("-".into())).collect();
    table(&Vec::from_iter(used.iter().map(|column| column.0)), rows.iter().map(cells)) + "\n"
}

/// How a filter's place and day were understood.
fn scope(filter: &Filter) -> String {
    let near = filter.near.as_ref().map(|near| {
        let place = position(near.centre);
        let place = near.town.map_or(place.clone(), |town| format!("{town} ({place})"));
        format!(" within {} km of {place}", near.radius.0 / 1000.0)
    });
    let then = filter.as_of.map(|day| format!(" at the end of {day} (UTC)"));
    near.into_iter().chain(then).collect()
}

fn cut<T>(found: &Found<T>) -> String {
    match found.rows.len() {
        shown if shown < found.total => {
            format!(
                "Only the first {shown} are shown. Narrow them by a filter, or give --limit {}.\n",
                found.total
            )
        }
        _ => String::new(),
    }
}

fn total<T>(found: &Found<T>, noun: &str, filter: &Filter) -> String {
    format!("{}{}.\n{}", counted(found.total, noun), scope(filter), cut(found))
}

/// One case a line, and the counts.
pub fn case_rows_table(found: &Found<CaseRow>, counts: &CaseCounts, filter: &Filter) -> String {
    let due = |row: &CaseRow| {
        Some(format!("{}{}", row.due?, if row.is_overdue(filter.today) { " overdue" } else { "" }))
    };
    let rows = rows_table(
        &found.rows,
        &[
            (">Case", &|row| Some(row.case.number.to_string())),
            ("State", &|row| Some(row.stage.to_string())),
            ("Terrain", &|row| Some(shielding_label(row.terrain?).into())),
            (">Margin", &|row| Some(format!("{:.2}", margin(row)?))),
            ("Opened", &|row| Some(day_of(row.case.opened).to_string())),
            ("Owner", &|row| Some(shortened(row.owner.as_ref()?, 24))),
            ("Due", &due),
            ("Conflict", &|row| Some(row.case.title.clone())),
        ],
    );
    let none = if filter.is_blank() { "No case is open." } else { "No case fits the filter." };
    let lines = ((found.total == 0).then(|| none.into()).into_iter())
        .chain(case_counts_in_words(counts, &filter.stages(Stage::UNRESOLVED)))
        .chain(filter.near.as_ref().map(|_| format!("Only stations{} count.", scope(filter))));
    rows + &String::from_iter(lines.map(|line| line + "\n")) + &cut(found)
}

/// The far ends that are inferred among `links` stand in brackets.
pub fn assignment_rows_table<'a>(
    found: &'a Found<AssignmentRow>,
    links: &Links<'a>,
    filter: &Filter,
) -> String {
    let rows = assignments_table_with(found.rows.iter().map(|row| &row.assignment), Some(links));
    format!("{rows}\n{}", total(found, "assignment", filter))
}

pub(super) fn senders(row: &ReceivedRow) -> Option<String> {
    row.senders.iter().map(ToString::to_string).reduce(|a, b| format!("{a} {b}"))
}

/// One file a line.
pub fn received_table(found: &Found<ReceivedRow>, filter: &Filter) -> String {
    let count = |count: u32| (count > 0).then(|| count.to_string());
    let rows = rows_table(
        &found.rows,
        &[
            (">No", &|row| Some(row.number.to_string())),
            ("Received", &|row| Some(timestamp(row.received))),
            ("From", &senders),
            ("Via", &|row| Some(row.via.clone())),
            ("State", &|row| Some(row.state.clone())),
            (">Added", &|row| count(row.added)),
            (">Modified", &|row| count(row.modified)),
            (">Deleted", &|row| count(row.deleted)),
            ("File", &|row| Some(row.name.clone())),
            ("Result", &|row| Some(row.subject.clone())),
        ],
    );
    rows + &total(found, "file", filter)
}

/// One notification or letter a line.
pub fn sent_table(found: &Found<SentRow>, filter: &Filter) -> String {
    let rows = rows_table(
        &found.rows,
        &[
            (">No", &|row| Some(row.number.to_string())),
            ("Sent", &|row| Some(timestamp(row.sent))),
            ("To", &|row| Some(row.neighbour?.into())),
            ("Kind", &|row| Some(row.kind.clone())),
            ("Scope", &|row| Some(if row.complete? { "complete" } else { "changes" }.into())),
            ("State", &|row| Some(row.state.clone())),
            ("Address", &|row| row.recipient.clone()),
            ("File or subject", &|row| Some(row.name.clone())),
        ],
    );
    rows + &total(found, "item", filter)
}
