//! One sheet as its writer sees it, whatever file it came in. Empty cells cost nothing.

use std::fmt::Write;
use std::ops::Range;

use super::looks::{Area, Arrangement, Look, Place};
use crate::limits::{Budget, Limit, MAX_COLUMNS, MAX_RECORD_BYTES};
use crate::values::trimmed;

#[derive(Default)]
pub(super) struct Grid {
    /// That of all cells.
    text: String,
    cells: Vec<Stored>,
    rows: Vec<Line>,
    /// In the order of their places, once the grid is finished.
    pub(super) looks: Vec<(Place, Look)>,
    pub(super) arrangement: Arrangement,
    /// That of a CSV.
    pub(super) separator: Option<char>,
    /// It is a CSV without a line break at its end.
    pub(super) is_unended: bool,
}

#[derive(Clone, Copy)]
struct Stored {
    column: u16,
    is_number: bool,
    start: u32,
    end: u32,
}

struct Line {
    number: usize,
    cells: Range<usize>,
    fields: usize,
}

/// A cell that is not empty.
#[derive(Clone, Copy)]
pub(super) struct Cell<'g> {
    pub(super) column: usize,
    pub(super) text: &'g str,
    /// The spreadsheet holds it as a number, so its point is a decimal point.
    pub(super) is_number: bool,
}

/// A row that is not empty.
#[derive(Clone, Copy)]
pub(super) struct Row<'g> {
    pub(super) line: usize,
    /// How many it has in a CSV, empty ones included.
    pub(super) fields: usize,
    grid: &'g Grid,
    cells: &'g [Stored],
}

impl Grid {
    pub(super) fn add_text(
        &mut self,
        place: Place,
        text: &str,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        let start = self.text.len();
        self.text += trimmed(text);
        self.add(place, start, false, budget)
    }

    pub(super) fn add_number(
        &mut self,
        place: Place,
        number: f64,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        let start = self.text.len();
        // Excel turns the longitude 016E0256 into a number of 258 digits.
        _ = match number.abs() {
            ..1e21 => write!(self.text, "{number}"),
            _ => write!(self.text, "{}", format!("{number:E}").replace('E', "E+")),
        };
        self.add(place, start, true, budget)
    }

    fn add(
        &mut self,
        (line, column): Place,
        start: usize,
        is_number: bool,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        let (end, next) = (self.text.len(), self.cells.len());
        if start == end {
            return Ok(());
        } else if end - start > MAX_RECORD_BYTES || column >= MAX_COLUMNS {
            return Err(Limit::RecordSize);
        }
        budget.spend_on_cell(end - start)?;
        let column = column as u16;
        self.cells.push(Stored { column, is_number, start: start as u32, end: end as u32 });
        match self.rows.last_mut() {
            Some(row) if row.number == line => row.cells.end += 1,
            _ => self.rows.push(Line { number: line, cells: next..next + 1, fields: 0 }),
        }
        Ok(())
    }

    /// Notes how many fields a line of a CSV has.
    pub(super) fn end_line(&mut self, line: usize, fields: usize) {
        if let Some(row) = self.rows.last_mut().filter(|row| row.number == line) {
            row.fields = fields;
        }
    }

    /// Puts a workbook's cells in order, and gives each row what is merged down into it.
    pub(super) fn finish(&mut self, budget: &mut Budget) -> Result<(), Limit> {
        self.rows.sort_by_key(|row| row.number);
        for row in &self.rows {
            self.cells[row.cells.clone()].sort_by_key(|cell| cell.column);
        }
        self.looks.sort_by_key(|look| look.0);
        self.arrangement.merged.sort_by_key(Area::corner);
        let (mut shared, mut looks) = (Vec::new(), Vec::new());
        for area in &self.arrangement.merged {
            let (top, column) = area.corner();
            let first = self.rows.partition_point(|row| row.number < top);
            let row = (first < self.len()).then(|| self.row(first)).filter(|row| row.line == top);
            let Some((row, cell)) = row.and_then(|row| Some((row, row.stored(column)?))) else {
                continue;
            };
            let is_within = |&index: &usize| area.lines.contains(&self.rows[index].number);
            for index in (first + 1..self.len()).take_while(is_within) {
                budget.spend_on_cell((cell.end - cell.start) as usize)?;
                shared.push((index, cell));
                let place = (self.rows[index].number, column);
                looks.extend(row.looks_of(column).map(|look| (place, look.clone())));
            }
        }
        shared.sort_by_key(|cell| cell.0);
        for more in shared.chunk_by(|a, b| a.0 == b.0) {
            let row = &mut self.rows[more[0].0].cells;
            let mut cells: Vec<_> = more.iter().map(|cell| cell.1).collect();
            // What a merged cell covers is not shown, so it comes last and is dropped.
            cells.extend(&self.cells[row.clone()]);
            cells.sort_by_key(|cell| cell.column);
            cells.dedup_by_key(|cell| cell.column);
            *row = self.cells.len()..self.cells.len() + cells.len();
            self.cells.extend(cells);
        }
        self.looks.extend(looks);
        self.looks.sort_by_key(|look| look.0);
        Ok(())
    }

    /// How many rows are not empty.
    pub(super) fn len(&self) -> usize {
        self.rows.len()
    }

    pub(super) fn row(&self, index: usize) -> Row<'_> {
        let Line { number, cells, fields } = &self.rows[index];
        Row { line: *number, fields: *fields, grid: self, cells: &self.cells[cells.clone()] }
    }

    pub(super) fn rows(&self, range: Range<usize>) -> impl Iterator<Item = Row<'_>> + Clone {
        (range.start..range.end.min(self.len())).map(|index| self.row(index))
    }

    /// Whether any cell has this character.
    pub(super) fn holds(&self, character: char) -> bool {
        self.text.contains(character)
    }
}

impl<'g> Row<'g> {
    pub(super) fn len(self) -> usize {
        self.cells.len()
    }

    fn shown(self, cell: &Stored) -> Cell<'g> {
        let text = &self.grid.text[cell.start as usize..cell.end as usize];
        Cell { column: cell.column.into(), text, is_number: cell.is_number }
    }

    fn stored(self, column: usize) -> Option<Stored> {
        let index = self.cells.binary_search_by_key(&column, |cell| cell.column.into()).ok()?;
        Some(self.cells[index])
    }

    pub(super) fn cells(self) -> impl Iterator<Item = Cell<'g>> + Clone {
        self.cells.iter().map(move |cell| self.shown(cell))
    }

    pub(super) fn columns(self) -> impl DoubleEndedIterator<Item = usize> {
        self.cells.iter().map(|cell| cell.column.into())
    }

    pub(super) fn text(self, column: usize) -> Option<&'g str> {
        Some(self.shown(&self.stored(column)?).text)
    }

    /// Whether the file may have been cut off within it.
    pub(super) fn is_unended(self) -> bool {
        self.grid.is_unended && self.grid.rows.last().is_some_and(|last| last.number == self.line)
    }

    /// All its cells in one line.
    pub(super) fn joined(self) -> String {
        self.cells().map(|cell| cell.text).collect::<Vec<_>>().join(" | ")
    }

    /// Whether at least so many cells begin like a number.
    pub(super) fn has_figures(self, least: usize) -> bool {
        self.cells().filter(|cell| is_figure(cell.text)).nth(least - 1).is_some()
    }

    pub(super) fn looks(self) -> &'g [(Place, Look)] {
        let looks = &self.grid.looks;
        let from = &looks[looks.partition_point(|look| look.0.0 < self.line)..];
        &from[..from.partition_point(|look| look.0.0 == self.line)]
    }

    pub(super) fn looks_of(self, column: usize) -> impl Iterator<Item = &'g Look> {
        self.looks().iter().filter(move |look| look.0.1 == column).map(|look| &look.1)
    }
}

fn is_figure(text: &str) -> bool {
    matches!(text.as_bytes(), [b'0'..=b'9', ..] | [b'-' | b'+', b'0'..=b'9', ..])
}
