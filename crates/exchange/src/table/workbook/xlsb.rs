//! Excel's binary workbook. calamine gives the values, and the records of [MS-XLSB] the rest.

use std::io::Cursor;

use calamine::{Reader as _, SheetType, Xlsb};

use super::binary::{Styled, Styles, runs, u16_at, usize_at, utf16};
use super::cells::{Book, Failure, damaged, place};
use super::xlsx_markup::relationships;
use crate::container::Package;
use crate::limits::Budget;
use crate::table::grid::Grid;
use crate::table::looks::Area;

const WORKBOOK: &str = "xl/workbook.bin";

const ROW: usize = 0;
const SHARED_TEXT_CELL: usize = 7;
/// What a cell's kind is raised by where it leaves out its column.
const SHORT: usize = 11;
const SHARED_TEXT: usize = 19;
const FONT: usize = 43;
const FORMAT: usize = 44;
const STYLE: usize = 47;
const COLUMNS: usize = 60;
const SHEET: usize = 156;
const MERGED: usize = 176;
const CELL_STYLES: usize = 617;
const COMMENT: usize = 637;

pub(super) fn open(bytes: &[u8], budget: &mut Budget) -> Result<Book, Failure> {
    let mut workbook = Xlsb::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut package = Package::open(bytes).map_err(damaged)?;
    let (styles, paths) = (styles(&mut package), relationships(&mut package, WORKBOOK));
    let listing = package.bytes(WORKBOOK);
    let mut book = Book::default();
    for sheet in workbook.sheets_metadata().to_vec() {
        if sheet.typ != SheetType::WorkSheet {
            continue;
        }
        let path = records(&listing).filter(|record| record.0 == SHEET).find_map(|(_, record)| {
            let (id, rest) = text(record.get(8..)?)?;
            paths.get(&id).filter(|_| text(rest).is_some_and(|name| name.0 == sheet.name))
        });
        let mut styled = markup(&package.bytes(path.map_or("", String::as_str)), &styles);
        let mut grid = Grid::default();
        let mut cells = workbook.worksheet_cells_reader(&sheet.name).map_err(damaged)?;
        while let Some(cell) = cells.next_cell().map_err(damaged)? {
            styles.add_cell(
                (&mut styled, &mut grid),
                place(cell.get_position()),
                cell.get_value(),
                budget,
            )?;
        }
        book.sheets.push(styled.markup.into_sheet(&sheet, grid));
    }
    for path in package.paths_with(&["comments"]) {
        let part = package.bytes(&path);
        let comments = records(&part).filter(|record| record.0 == COMMENT);
        comments
            .filter_map(|record| text(record.1.get(1..)?))
            .for_each(|it| book.comments.see(&it.0));
    }
    Ok(book)
}

/// The kind and the bytes of each record.
fn records(mut part: &[u8]) -> impl Iterator<Item = (usize, &[u8])> {
    fn number(part: &mut &[u8]) -> Option<usize> {
        let length = part.iter().take(4).position(|byte| byte & 0x80 == 0)? + 1;
        let bytes = part.split_off(..length)?;
        Some(bytes.iter().rev().fold(0, |sum, byte| sum << 7 | usize::from(byte & 0x7f)))
    }
    std::iter::from_fn(move || {
        let (kind, length) = (number(&mut part)?, number(&mut part)?);
        Some((kind, part.split_off(..length)?))
    })
}

/// An XLWideString, and what follows it.
fn text(bytes: &[u8]) -> Option<(String, &[u8])> {
    let (letters, rest) = bytes.get(4..)?.split_at_checked(usize_at(bytes, 0)?.checked_mul(2)?)?;
    Some((utf16(letters), rest))
}

fn styles(package: &mut Package<'_>) -> Styles {
    let (mut styles, mut are_of_cells) = (Styles::default(), false);
    for (kind, record) in records(&package.bytes("xl/styles.bin")) {
        let word = |index: usize| u16_at(record, 2 * index).unwrap_or_default();
        match kind {
            FONT => styles.add_font(record),
            FORMAT => {
                styles.formats.extend(record.get(2..).and_then(text).map(|code| (word(0), code.0)))
            }
            CELL_STYLES => are_of_cells = true,
            STYLE if are_of_cells => styles.add_style(word(2), word(1)),
            _ => {}
        }
    }
    let texts = package.bytes("xl/sharedstrings.bin");
    for (index, (_, record)) in records(&texts).filter(|it| it.0 == SHARED_TEXT).enumerate() {
        let pieces = || {
            let rest = text(record.split_first().filter(|(flags, _)| *flags & 1 != 0)?.1)?.1;
            Some(runs(rest.get(4..)?.get(..usize_at(rest, 0)?.checked_mul(4)?)?))
        };
        styles.runs.extend(pieces().map(|pieces| (index, pieces)));
    }
    styles
}

fn markup(part: &[u8], styles: &Styles) -> Styled {
    let (mut sheet, mut line, mut next) = (Styled::default(), 0, 0);
    for (kind, record) in records(part) {
        let number = |index: usize| usize_at(record, 4 * index).unwrap_or_default();
        let arrangement = &mut sheet.markup.arrangement;
        match kind {
            ROW => {
                (line, next) = (number(0) + 1, 0);
                let is_hidden = record.get(11).is_some_and(|flags| flags & 0x10 != 0);
                arrangement.hidden_lines.extend(is_hidden.then_some(line));
            }
            COLUMNS if u16_at(record, 16).is_some_and(|flags| flags & 1 != 0) || number(2) == 0 => {
                arrangement.hidden_columns.push(number(0)..=number(1));
            }
            MERGED => {
                let lines = number(0) + 1..=number(1) + 1;
                arrangement.merged.push(Area { lines, columns: number(2)..=number(3) });
            }
            1..SHARED_TEXT => {
                let is_short = kind > SHORT;
                let (column, first) = if is_short { (next, 0) } else { (number(0), 1) };
                let is_shared = [SHARED_TEXT_CELL, SHARED_TEXT_CELL + SHORT].contains(&kind);
                let shared = is_shared.then(|| number(first + 1));
                styles.see(&mut sheet, (line, column), number(first) & 0xff_ffff, shared);
                next = column + 1;
            }
            _ => {}
        }
    }
    sheet
}
