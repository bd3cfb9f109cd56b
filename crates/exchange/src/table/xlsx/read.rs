//! Finds the table in each sheet, and judges the sheets that have none.

use std::io::Cursor;

use calamine::{Reader as _, SheetType, SheetVisible, Xlsx};
use fwacoord_core::{Diagnostic, Severity};

use super::markup::{Package, SheetMarkup};
use super::rows::{Failure, rows};
use crate::annex2b;
use crate::document::Document;
use crate::field::Field;
use crate::gathering::Gathering;
use crate::limits::{Limit, MAX_FILE_BYTES};
use crate::part::{Recognition, UnreadKind, unread};
use crate::table::columns::{Columns, Row, is_header};
use crate::table::looks::Look;
use crate::table::template::GUIDE_SHEET;
use crate::table::title::Title;

pub(crate) fn read(gathering: &mut Gathering<'_>, name: &str, bytes: &[u8]) -> Recognition {
    let opened = Xlsx::new(Cursor::new(bytes)).and_then(|book| Ok((book, Package::open(bytes)?)));
    let (mut workbook, mut package) = match opened {
        Ok(opened) => opened,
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
        let SheetMarkup { mut arrangement, looks } = package.sheet(&sheet.name);
        arrangement.is_hidden = sheet.visible != SheetVisible::Visible;
        let mut table = Table { is_guide: sheet.name == GUIDE_SHEET, ..Table::default() };
        let each = |row: &Row<'_>, looks: &[_], line| table.row(row, looks, line, &mut document);
        let read = rows(&mut workbook, &sheet.name, looks, &mut text_budget, each);
        has_table |= table.columns.is_some() || table.annex2b.is_some();
        let finding = match read {
            Err(Failure::Limit(limit)) => return Err(limit),
            Err(Failure::Damaged(error)) => {
                Some(Diagnostic::error(format!("the sheet is damaged ({error})")))
            }
            Ok(()) if table.columns.is_none() && table.annex2b.is_none() => {
                table.title.without_table()
            }
            Ok(()) => None,
        };
        if let Some(columns) = table.columns {
            columns.finish(&arrangement, &mut document)?;
        }
        table.annex2b.into_iter().try_for_each(|sheet| sheet.finish(&mut document))?;
        finding.into_iter().try_for_each(|finding| document.report(finding))?;
    }
    if !has_table {
        return unread(UnreadKind::Document, "no sheet holds assignments");
    }
    if let Some(sign) = package.comments().found {
        let explained = sign.explained("if so, it belongs in the table");
        let cause = format!("a comment or a text box was not read, but {explained}");
        document.gathering.report(name, Diagnostic::new(Severity::Attention, cause));
    }
    document.finish()
}

#[derive(Default)]
struct Table {
    title: Title,
    columns: Option<Columns>,
    annex2b: Option<annex2b::Sheet>,
    is_guide: bool,
}

impl Table {
    fn row(
        &mut self,
        row: &Row<'_>,
        looks: &[(usize, Look)],
        line: usize,
        document: &mut Document<'_, '_>,
    ) -> Result<(), Limit> {
        if self.columns.is_none() && self.annex2b.is_none() && annex2b::is_heading(row) {
            self.title.above_header(document)?;
            self.annex2b = Some(annex2b::Sheet::default());
        }
        if let Some(sheet) = &mut self.annex2b {
            return sheet.row(row, line, document);
        }
        match &mut self.columns {
            Some(columns) => return columns.read(row, looks, line, document),
            None if is_header(row) => {
                self.title.above_header(document)?;
                self.columns = Some(Columns::of(row, line, document)?);
            }
            None if self.is_guide && is_guidance(row, line) => {}
            None => self.title.see(row, line),
        }
        Ok(())
    }
}

/// Whether it is a row of our template's guide, and nothing that a sender wrote into that sheet.
fn is_guidance(row: &Row<'_>, line: usize) -> bool {
    matches!(row, [name, help] if help.1.starts_with(char::is_alphabetic)
        && (line == 1 || Field::named(name.1).is_some()))
}
