//! Each list as JSON, CSV and XLSX.

use fwacoord_casework::{AssignmentRow, CaseRow, ExportFormat, List, ReceivedRow, SentRow};
use fwacoord_core::{Diagnostic, Faults};
use fwacoord_exchange::{Change, Datum, Format, Header, Listing, WriteOptions, write};
use jiff::Timestamp;
use jiff::tz::TimeZone;
use serde_json::{Value, json};

use super::cases::{case_json, margin};
use super::tables::senders;
use crate::terrain::shielding_label;

/// A column's name, and its value in a row.
type Column<T> = (&'static str, fn(&T) -> Option<Datum>);

fn text(value: impl ToString) -> Option<Datum> {
    Some(Datum::Text(value.to_string()))
}

fn number(value: impl Into<f64>) -> Option<Datum> {
    Some(Datum::Number(value.into()))
}

fn time(at: Timestamp) -> Option<Datum> {
    Some(Datum::Time(TimeZone::UTC.to_datetime(at)))
}

fn spreadsheet(list: List, listing: Listing<'_>, format: ExportFormat) -> Result<Vec<u8>, Faults> {
    Ok(if format == ExportFormat::Xlsx {
        listing.into_xlsx(list.name())
    } else {
        listing.into_csv()
    }?)
}

fn export<T>(
    list: List,
    rows: &[T],
    format: ExportFormat,
    as_json: fn(&T) -> Value,
    columns: &[Column<T>],
) -> Result<Vec<u8>, Faults> {
    if format == ExportFormat::Json {
        let all = Value::from_iter([(list.name(), Value::from_iter(rows.iter().map(as_json)))]);
        let text =
            serde_json::to_string_pretty(&all).map_err(|it| Diagnostic::error(it.to_string()))?;
        return Ok((text + "\n").into());
    }
    let cells = rows.iter().map(|row| columns.iter().map(|(_, cell)| cell(row)).collect());
    spreadsheet(list, Listing::new(&Vec::from_iter(columns.iter().map(|it| it.0)), cells), format)
}

/// The cases as a file.
pub fn export_cases(rows: &[CaseRow], format: ExportFormat) -> Result<Vec<u8>, Faults> {
    let columns: &[Column<CaseRow>] = &[
        ("number", |row| number(row.case.number as f64)),
        ("state", |row| text(row.stage)),
        ("kind", |row| text(row.topic.kind)),
        ("administration", |row| text(row.topic.administration?)),
        ("reference", |row| text(row.topic.reference.as_ref()?)),
        ("neighbour", |row| text(row.topic.neighbour?)),
        ("channel", |row| number(row.topic.channel?.0)),
        ("zone", |row| text(row.topic.zone.as_ref()?)),
        ("margin_db", |row| number(margin(row)?)),
        ("terrain", |row| text(shielding_label(row.terrain?))),
        ("owner", |row| text(row.owner.as_ref()?)),
        ("due", |row| row.due.map(Datum::Date)),
        ("opened_utc", |row| time(row.case.opened)),
        ("title", |row| text(&row.case.title)),
    ];
    export(List::Cases, rows, format, case_json, columns)
}

/// With the columns of the profile and no others, so that the file can be imported again.
pub fn export_assignments(
    rows: Vec<AssignmentRow>,
    format: ExportFormat,
) -> Result<Vec<u8>, Faults> {
    let changes = Vec::from_iter(rows.into_iter().map(|row| Change::Add(row.assignment)));
    if format == ExportFormat::Json {
        return Ok(
            write(Format::Json, &Header::default(), &changes, &WriteOptions::default())?.bytes
        );
    }
    spreadsheet(List::Assignments, Listing::of(&changes), format)
}

/// What came in, as a file.
pub fn export_received(rows: &[ReceivedRow], format: ExportFormat) -> Result<Vec<u8>, Faults> {
    let columns: &[Column<ReceivedRow>] = &[
        ("number", |row| number(row.number as f64)),
        ("received_utc", |row| time(row.received)),
        ("senders", |row| text(senders(row)?)),
        ("via", |row| text(&row.via)),
        ("by", |row| text(row.by.as_ref()?)),
        ("state", |row| text(&row.state)),
        ("added", |row| number(row.added)),
        ("modified", |row| number(row.modified)),
        ("deleted", |row| number(row.deleted)),
        ("name", |row| text(&row.name)),
        ("subject", |row| text(&row.subject)),
        ("held_because", |row| text(row.held_because.as_ref()?)),
    ];
    export(List::Received, rows, format, |row| json!(row), columns)
}

/// What went abroad, as a file.
pub fn export_sent(rows: &[SentRow], format: ExportFormat) -> Result<Vec<u8>, Faults> {
    let columns: &[Column<SentRow>] = &[
        ("number", |row| number(row.number as f64)),
        ("sent_utc", |row| time(row.sent)),
        ("neighbour", |row| text(row.neighbour?)),
        ("kind", |row| text(&row.kind)),
        ("serial", |row| number(row.serial?)),
        ("complete", |row| text(if row.complete? { "yes" } else { "no" })),
        ("state", |row| text(&row.state)),
        ("recipient", |row| text(row.recipient.as_ref()?)),
        ("by", |row| text(row.by.as_ref()?)),
        ("name", |row| text(&row.name)),
    ];
    export(List::Sent, rows, format, |row| json!(row), columns)
}
