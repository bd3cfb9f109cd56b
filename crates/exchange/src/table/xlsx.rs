//! XLSX: every sheet that holds assignments, cell by cell, so that empty space costs nothing.

use std::io::Cursor;

use calamine::{DataRef, Reader as _, SheetType, Xlsx, XlsxError};
use fwacoord_core::{Diagnostic, Severity};

use super::columns::{Columns, NO_HEADER, Row, check_title, is_header, looks_like_data};
use super::template::GUIDE_SHEET;
use crate::document::Document;
use crate::gathering::Gathering;
use crate::limits::{Limit, MAX_COLUMNS, MAX_FILE_BYTES, MAX_RECORD_BYTES};
use crate::part::{Recognition, UnreadKind, unread};
use crate::values::{formula, trimmed};

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

enum Failure {
    Limit(Limit),
    Damaged(XlsxError),
}

pub(crate) fn read(gathering: &mut Gathering<'_>, name: &str, bytes: &[u8]) -> Recognition {
    let mut workbook = match Xlsx::new(Cursor::new(bytes)) {
        Ok(workbook) => workbook,
        Err(error) => return unread(UnreadKind::Data, format!("the XLSX is damaged ({error})")),
    };
    let mut document = Document::new(gathering, name);
    // One long shared text may stand in a million cells.
    let mut text_budget = MAX_FILE_BYTES as usize;
    let mut has_table = false;
    for sheet in workbook.sheets_metadata().to_vec() {
        if sheet.typ != SheetType::WorkSheet {
            continue;
        }
        document.file = format!("{name}, sheet {}", sheet.name).into();
        let mut table = Table::default();
        let each = |row: &Row<'_>, line| table.row(row, line, &mut document);
        match rows(&mut workbook, &sheet.name, &mut text_budget, each) {
            Err(Failure::Limit(limit)) => return Err(limit),
            Err(Failure::Damaged(error)) => {
                document.report(Diagnostic::error(format!("the sheet is damaged ({error})")))?;
            }
            Ok(()) if table.columns.is_none() && table.has_text && sheet.name != GUIDE_SHEET => {
                let severity = if table.data_above.is_some() {
                    Severity::Attention
                } else {
                    Severity::Warning
                };
                document.report(Diagnostic::new(severity, format!("not read: {NO_HEADER}")))?;
            }
            Ok(()) => {}
        }
        has_table |= table.columns.is_some();
    }
    if has_table {
        document.finish()
    } else {
        unread(UnreadKind::Document, "no sheet holds assignments")
    }
}

#[derive(Default)]
struct Table {
    columns: Option<Columns>,
    has_text: bool,
    /// The first row before the header that looks like an assignment.
    data_above: Option<(usize, Vec<(usize, String)>)>,
}

impl Table {
    fn row(
        &mut self,
        row: &Row<'_>,
        line: usize,
        document: &mut Document<'_, '_>,
    ) -> Result<(), Limit> {
        self.has_text |= !row.is_empty();
        match &mut self.columns {
            Some(columns) => return columns.read(row, line, document),
            None if is_header(row) => {
                if let Some((line, cells)) = &self.data_above {
                    check_title(&borrowed(cells), *line, document)?;
                }
                self.columns = Some(Columns::of(row, line, document)?);
            }
            None if self.data_above.is_none() && looks_like_data(row) => {
                self.data_above = Some((line, row.iter().map(|c| (c.0, c.1.into())).collect()));
            }
            None => {}
        }
        Ok(())
    }
}

fn borrowed(cells: &[(usize, String)]) -> Vec<(usize, &str)> {
    cells.iter().map(|(column, text)| (*column, formula::unguard(text))).collect()
}

fn rows(
    workbook: &mut Workbook<'_>,
    sheet: &str,
    text_budget: &mut usize,
    mut each: impl FnMut(&Row<'_>, usize) -> Result<(), Limit>,
) -> Result<(), Failure> {
    let mut cells = workbook.worksheet_cells_reader(sheet).map_err(Failure::Damaged)?;
    let (mut row, mut number) = (Vec::<(usize, String)>::new(), 0);
    loop {
        let cell = cells.next_cell_with_formula_metadata().map_err(Failure::Damaged)?;
        if cell.as_ref().is_none_or(|cell| cell.pos.0 != number) {
            row.sort_by_key(|cell| cell.0);
            each(&borrowed(&row), number as usize + 1).map_err(Failure::Limit)?;
            row.clear();
        }
        let Some(cell) = cell else { return Ok(()) };
        number = cell.pos.0;
        let is_uncalculated = cell.formula.is_some() && cell.value == DataRef::Empty;
        let text = if is_uncalculated {
            "(a formula without a result)".into()
        } else {
            text_of(&cell.value)
        };
        *text_budget =
            text_budget.checked_sub(text.len()).ok_or(Failure::Limit(Limit::Unpacked))?;
        if text.len() > MAX_RECORD_BYTES || row.len() > MAX_COLUMNS {
            return Err(Failure::Limit(Limit::RecordSize));
        } else if !text.is_empty() {
            row.push((cell.pos.1 as usize, text));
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
