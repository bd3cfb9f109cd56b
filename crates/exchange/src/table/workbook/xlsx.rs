//! XLSX, cell by cell, so that empty space costs nothing.

use std::io::Cursor;

use calamine::{Reader as _, SheetType, Style, Xlsx};

use super::cells::{Book, Effect, Failure, damaged, place};
use super::xlsx_markup::Markup;
use crate::container::{Package, repacked};
use crate::limits::Budget;
use crate::table::grid::Grid;
use crate::table::number_format::NumberFormat;

pub(super) fn open(bytes: &[u8], budget: &mut Budget) -> Result<Book, Failure> {
    let mended = repacked(bytes);
    let bytes = mended.as_deref().unwrap_or(bytes);
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut markup = Markup::of(Package::open(bytes).map_err(damaged)?);
    let mut book = Book { sheets: Vec::new(), comments: markup.comments() };
    for sheet in workbook.sheets_metadata().to_vec() {
        if sheet.typ != SheetType::WorkSheet {
            continue;
        }
        let (mut marks, mut grid) = (markup.sheet(&sheet.name), Grid::default());
        let mut cells = workbook.worksheet_cells_reader(&sheet.name).map_err(damaged)?;
        let effects: Vec<_> = cells.styles().iter().map(effect).collect();
        while let Some((cell, style)) = cells.next_cell_with_style_id().map_err(damaged)? {
            let styled = (cell.get_value(), effects.get(style));
            marks.add(&mut grid, place(cell.get_position()), styled, budget)?;
        }
        book.sheets.push(marks.into_sheet(&sheet, grid));
    }
    Ok(book)
}

fn effect(style: &Style) -> Effect {
    Effect {
        is_struck: style.font.as_ref().is_some_and(|font| font.strikethrough),
        format: style.number_format.as_ref().and_then(|f| NumberFormat::parse(&f.format_code)),
    }
}
