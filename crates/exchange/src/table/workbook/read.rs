//! Reads the tables of a workbook, and judges the sheets that have none.

use std::panic::{AssertUnwindSafe, catch_unwind};

use fwacoord_core::{Diagnostic, Severity};

use super::cells::{Failure, Sheet};
use super::{ods, xls, xlsb, xlsx};
use crate::container::Workbook;
use crate::document::Document;
use crate::field::Field;
use crate::gathering::Gathering;
use crate::part::{Recognition, UnreadKind, unread};
use crate::table::grid::Row;
use crate::table::sheet;
use crate::table::template::GUIDE_SHEET;
use crate::table::title::{NO_HEADER, Title};

pub(crate) fn read(
    gathering: &mut Gathering<'_>,
    name: &str,
    bytes: &[u8],
    kind: Workbook,
) -> Recognition {
    let open = match kind {
        Workbook::Xlsx => xlsx::open,
        Workbook::Xlsb => xlsb::open,
        Workbook::Xls => xls::open,
        Workbook::Ods => ods::open,
    };
    // calamine trusts some lengths in the binary formats.
    let opened = catch_unwind(AssertUnwindSafe(|| open(bytes, &mut gathering.budget)));
    let book = match opened.unwrap_or(Err(Failure::Damaged("a record is too short".into()))) {
        Ok(book) => book,
        Err(Failure::Limit(limit)) => return Err(limit),
        Err(Failure::Damaged(cause)) => {
            return unread(UnreadKind::Data, format!("the workbook is damaged ({cause})"));
        }
        Err(Failure::Sealed) => {
            let cause = "it is an Office file that is no workbook, is older than Excel 97, or has a password; \
                         save it as XLSX without one";
            return unread(UnreadKind::Document, cause);
        }
    };
    gathering.note_document(bytes);
    let mut document = Document::new(gathering, name);
    let (mut has_table, mut unread_sheets, mut as_data) = (false, Vec::new(), None);
    for Sheet { name: sheet_name, mut grid } in book.sheets {
        document.file = format!("{name}, sheet {sheet_name}").into();
        grid.finish(&mut document.gathering.budget)?;
        if sheet::read(&grid, &mut document)? {
            has_table = true;
            continue;
        }
        let rows = || {
            grid.rows(0..grid.len()).filter(|&row| sheet_name != GUIDE_SHEET || !is_guidance(row))
        };
        document.gathering.contents.unread_rows.extend(rows().map(|row| row.joined()));
        let title = Title::of(rows());
        as_data = as_data.or(title.as_data());
        unread_sheets.extend(title.without_table().map(|finding| (document.file.clone(), finding)));
    }
    if !has_table {
        let cause = format!("no sheet holds assignments: {}", as_data.unwrap_or(NO_HEADER));
        return unread(UnreadKind::Document, cause);
    }
    document.gathering.has_unread_list |= as_data.is_some();
    unread_sheets.into_iter().for_each(|(file, finding)| document.gathering.report(&file, finding));
    if let Some(sign) = book.comments.found {
        let explained = sign.explained("if so, it belongs in the table");
        let cause = format!("a comment or a text box was not read, but {explained}");
        document.gathering.report(name, Diagnostic::new(Severity::Attention, cause));
    }
    document.finish()
}

/// Whether it is a row of our template's guide, and nothing that a sender wrote into that sheet.
fn is_guidance(row: Row<'_>) -> bool {
    matches!(Vec::from_iter(row.cells())[..], [name, help] if help.text.starts_with(char::is_alphabetic)
        && (row.line == 1 || Field::named(name.text).is_some()))
}
