//! The rows of one sheet: each cell's text, and how it looks where that differs.

use std::collections::HashMap;
use std::io::Cursor;

use calamine::{DataRef, Style, Xlsx, XlsxError};

use super::markup::Place;
use crate::limits::{Limit, MAX_COLUMNS, MAX_RECORD_BYTES};
use crate::table::columns::Row;
use crate::table::looks::Look;
use crate::table::number_format::NumberFormat;
use crate::values::{formula, trimmed};

pub(super) type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

pub(super) enum Failure {
    Limit(Limit),
    Damaged(XlsxError),
}

/// What a style does to a cell.
struct Effect {
    is_struck: bool,
    format: Option<NumberFormat>,
}

impl Effect {
    fn of(style: &Style) -> Self {
        Self {
            is_struck: style.font.as_ref().is_some_and(|font| font.strikethrough),
            format: style.number_format.as_ref().and_then(|f| NumberFormat::parse(&f.format_code)),
        }
    }
}

/// Calls `each` with a row, the looks of its cells by column, and its line.
pub(super) fn rows(
    workbook: &mut Workbook<'_>,
    sheet: &str,
    mut marked: HashMap<Place, Look>,
    text_budget: &mut usize,
    mut each: impl FnMut(&Row<'_>, &[(usize, Look)], usize) -> Result<(), Limit>,
) -> Result<(), Failure> {
    let mut cells = workbook.worksheet_cells_reader(sheet).map_err(Failure::Damaged)?;
    let effects: Vec<_> = cells.styles().iter().map(Effect::of).collect();
    let (mut row, mut looks, mut line) = (Vec::<(usize, String)>::new(), Vec::new(), 1);
    loop {
        let next = cells.next_cell_with_style_id().map_err(Failure::Damaged)?;
        let place = next.as_ref().map(|(cell, _)| cell.get_position());
        let place = place.map(|(row, column)| (row as usize + 1, column as usize));
        if place.is_none_or(|place| place.0 != line) {
            row.sort_by_key(|cell| cell.0);
            let texts: Vec<_> =
                row.iter().map(|cell| (cell.0, formula::unguard(&cell.1))).collect();
            each(&texts, &looks, line).map_err(Failure::Limit)?;
            row.clear();
            looks.clear();
        }
        let Some(((cell, style), place)) = next.zip(place) else { return Ok(()) };
        let (value, column) = (cell.get_value(), place.1);
        line = place.0;
        let mark = if marked.is_empty() { None } else { marked.remove(&place) };
        let text = match (value, &mark) {
            (DataRef::Empty, Some(Look::NoResult)) => "(a formula without a result)".into(),
            _ => text_of(value),
        };
        *text_budget =
            text_budget.checked_sub(text.len()).ok_or(Failure::Limit(Limit::Unpacked))?;
        if text.len() > MAX_RECORD_BYTES || row.len().max(looks.len() / 3) > MAX_COLUMNS {
            return Err(Failure::Limit(Limit::RecordSize));
        }
        looks.extend(mark.map(|look| (column, look)));
        if text.is_empty() {
            continue;
        }
        row.push((column, text));
        let Some(effect) = effects.get(style) else { continue };
        if effect.is_struck {
            looks.push((column, Look::Struck));
        }
        if let (Some(format), DataRef::Float(number)) = (&effect.format, value) {
            looks.extend(format.show(*number).map(|shown| (column, Look::Formatted(shown))));
        }
    }
}

fn text_of(value: &DataRef<'_>) -> String {
    match value {
        DataRef::Empty => String::new(),
        DataRef::Int(number) => number.to_string(),
        DataRef::Float(number) => number.to_string(),
        DataRef::Bool(answer) => answer.to_string(),
        DataRef::SharedString(text) => trimmed(text).into(),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            trimmed(text).into()
        }
        DataRef::DateTime(time) if time.is_datetime() && (0.0..3e6).contains(&time.as_f64()) => {
            let (year, month, day, ..) = time.to_ymd_hms_milli();
            format!("{year:04}-{month:02}-{day:02}")
        }
        // Excel makes a duration of 0:0 or 48:12:30, which is then neither a pattern nor a place.
        DataRef::DateTime(_) => "(a cell formatted as a time)".into(),
        DataRef::Error(error) => error.to_string(),
    }
}
