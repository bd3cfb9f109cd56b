//! From the cells of a row to the record of a station.

use std::collections::BTreeMap;

use fwacoord_core::Diagnostic;

use super::columns::{Column, Columns, Role, is_whole_degrees};
use super::grid::{Cell, Grid, Row};
use super::looks::{Arrangement, Doubts, Look};
use crate::field::Field;
use crate::headings::{Part, Rank};
use crate::record::Record;
use crate::signs::Extra;
use crate::values::unit::Unit;
use crate::values::{formula, number, quoted, terms};

/// Makes the records of one table, and gathers what is doubtful in its cells.
pub(super) struct Records<'t> {
    columns: &'t Columns,
    decimal_mark: char,
    /// A layout gives the decimal mark, so the other one can only group thousands.
    is_mark_stated: bool,
    /// The columns that are judged by their signs, and the line on which each begins.
    extras: BTreeMap<usize, (Extra, usize)>,
    doubts: Doubts,
    lines: Vec<usize>,
}

impl<'t> Records<'t> {
    pub(super) fn new(
        columns: &'t Columns,
        header_line: usize,
        decimal_mark: char,
        is_mark_stated: bool,
    ) -> Self {
        let is_judged = |column: &&Column| match column.role {
            Role::Unread => !column.name.is_empty(),
            Role::Read(Field::Remarks, _) => column.heading.rank < Rank::Own,
            _ => false,
        };
        let extra = |column: &Column| (column.index, (Extra::new(&column.name), header_line));
        let extras = columns.all.iter().filter(is_judged).map(extra).collect();
        let (doubts, lines) = Default::default();
        Self { columns, decimal_mark, is_mark_stated, extras, doubts, lines }
    }

    /// Looks at the cells of a station's row that are not read.
    pub(super) fn see(&mut self, row: Row<'_>) {
        self.lines.push(row.line);
        for index in row.columns() {
            let entry = match self.columns.at(index).map(|column| &column.role) {
                None | Some(Role::Unread) => {
                    Some(self.extras.entry(index).or_insert_with(|| (Extra::new(""), row.line)))
                }
                Some(Role::Read(Field::Remarks, _)) => self.extras.get_mut(&index),
                Some(_) => None,
            };
            let Some((extra, _)) = entry else { continue };
            extra.see(row.text(index).unwrap_or_default(), row.line);
            for look in row.looks_of(index) {
                if let Look::Formatted(shown) = look {
                    extra.see(&shown.text, row.line);
                }
            }
        }
    }

    /// Of the station on this side of the row.
    pub(super) fn record(&mut self, row: Row<'_>, side: usize) -> Record {
        let mut record = Record::at(row.line);
        record.decimal_mark = Some(self.decimal_mark);
        let columns = self.columns;
        let read = |index| {
            let column = columns.at(index)?;
            let Role::Read(field, sides) = column.role else { return None };
            sides[side].then_some((column, field))
        };
        for cell in row.cells() {
            match read(cell.column) {
                _ if terms::is_blank(cell.text) => {}
                Some((column, _)) if column.heading.part.is_some() => {}
                Some((column, field)) if field.is_coordinate() => {
                    self.coordinate(&mut record, column, field, row, cell.text);
                }
                Some((column, field)) => self.put(&mut record, field, column.heading.unit, cell),
                None => {}
            }
        }
        for ((_, index), look) in row.looks() {
            match (read(*index), look) {
                // The format of degrees, minutes or seconds only pads them.
                (Some((column, _)), Look::Formatted(shown))
                    if column.heading.part.is_some() && !shown.is_other_number => {}
                (Some((column, field)), _) => {
                    self.doubts.cell(&mut record, field, column.heading.unit, look);
                }
                (None, _) => {}
            }
        }
        record
    }

    /// Gives a field a value, which may be in another unit than its own.
    pub(super) fn put(
        &self,
        record: &mut Record,
        field: Field,
        unit: Option<Unit>,
        cell: Cell<'_>,
    ) {
        let Cell { text, is_number, .. } = cell;
        let exact = match (is_number, self.is_mark_stated) {
            (true, _) if unit.is_none() => return record.set_exact(field, text),
            (true, _) => number::plain(text),
            _ if matches!(field, Field::Azimuth | Field::Elevation) && text.contains(':') => {
                sexagesimal(text)
            }
            (_, true) if Unit::of(field).is_some() => number::read_with(text, self.decimal_mark),
            _ => None,
        };
        let Some(unit) = unit else {
            return match exact {
                Some(number) => record.set_exact(field, &number.to_string()),
                None => record.set(field, formula::unguard(text)),
            };
        };
        let parse = || {
            number::parse(text, &unit.to_string(), -unit.most()..=unit.most(), || {
                Some(self.decimal_mark)
            })
        };
        match exact.map_or_else(parse, Ok).map(|number| unit.read(number, field)) {
            Ok(Some(number)) if number.is_finite() => record.set_exact(field, &number.to_string()),
            other => {
                let cause =
                    other.err().unwrap_or(format!("{} {unit} is not above 0", quoted(text)));
                record.set(field, text);
                record.spoil(field, cause);
            }
        }
    }

    /// Joins the degrees with the minutes and seconds of other columns.
    fn coordinate(
        &self,
        record: &mut Record,
        base: &Column,
        axis: Field,
        row: Row<'_>,
        degrees: &str,
    ) {
        let degrees = formula::unguard(degrees);
        if !is_whole_degrees(degrees) && !self.columns.has_parts {
            return record.set(axis, degrees);
        }
        let part = |part| {
            let mut all = self.columns.all.iter();
            let column = all.find(|it| it.role == base.role && it.heading.part == Some(part))?;
            Some(row.text(column.index).filter(|text| !terms::is_blank(text)))
        };
        let parts = [Part::Minutes, Part::Seconds, Part::Hemisphere].map(part);
        let texts = [degrees].into_iter().chain(parts.into_iter().flatten().flatten());
        record.set(axis, &Vec::from_iter(texts).join(" "));
        // Without its minutes a site is tens of kilometres off, and must not enter the register.
        let next = base.index + 1;
        let is_unread = self.extras.get(&next).is_some_and(|extra| !extra.0.is_paperwork());
        let minutes = row.text(next).filter(|text| is_unread && is_minutes(text));
        let cause = match (parts, minutes) {
            _ if !is_whole_degrees(degrees) => return,
            ([Some(None), ..] | [None, Some(_), _], _) => "its minutes are missing".into(),
            ([None, ..], Some(minutes)) => format!(
                "{} seems to go on in the next column with {}; \
                 head the columns deg, min and sec, or write it in one cell, as 48 12 30",
                quoted(degrees),
                quoted(minutes)
            ),
            _ => return,
        };
        record.spoil(axis, cause);
    }

    /// What can only be judged when all rows have been seen.
    pub(super) fn findings(mut self, sheet: &Arrangement) -> Vec<Diagnostic> {
        let filled = self.columns.all.iter().filter(|column| column.has_value);
        let fields: Vec<_> = filled.filter_map(|it| Some((it.index, it.field()?))).collect();
        self.lines.sort_unstable();
        self.doubts.sheet(sheet, &fields, &self.lines);
        let unread =
            self.extras.iter().flat_map(|(&index, (extra, line))| match self.columns.at(index) {
                Some(column) if column.field().is_some() => extra.findings_on_remarks(),
                Some(column) if !column.name.is_empty() => extra.findings("column", *line),
                _ => extra.nameless_findings(index + 1, *line),
            });
        unread.chain(self.doubts.findings()).collect()
    }
}

/// The one that all numbers of a table are written with. It decides whether 1.040 is a thousand.
pub(super) fn decimal_mark(grid: &Grid, columns: &Columns, rows: &[Row<'_>]) -> char {
    let shows = |mark: char| {
        let is_proof = |cell: Cell<'_>| {
            let field = || columns.at(cell.column).and_then(Column::field);
            !cell.is_number
                && cell.text.contains(mark)
                && field().is_some_and(|field| match number::decimal_mark(cell.text) {
                    // No coordinate has thousands.
                    None => field.is_coordinate() && number::read_with(cell.text, mark).is_some(),
                    found => found == Some(mark) && Unit::of(field).is_some(),
                })
        };
        grid.holds(mark) && rows.iter().any(|row| row.cells().any(is_proof))
    };
    match (shows('.'), shows(',')) {
        (false, true) => ',',
        (true, false) => '.',
        (false, false) if grid.separator == Some(',') => '.',
        _ => number::EITHER_MARK,
    }
}

/// `170:30:00`, as a cell in a format of degrees gives it.
fn sexagesimal(text: &str) -> Option<f64> {
    let (sign, digits) = text.strip_prefix('-').map_or((1.0, text), |digits| (-1.0, digits));
    let parts: Option<Vec<_>> = digits.split(':').map(number::plain).collect();
    let [degrees, minutes, seconds] = parts?[..] else { return None };
    [minutes, seconds]
        .iter()
        .all(|part| (0.0..60.0).contains(part))
        .then(|| number::tidy(sign * (degrees + minutes / 60.0 + seconds / 3600.0)))
}

fn is_minutes(text: &str) -> bool {
    number::readings(text.trim_end_matches(['\'', '′', '’']))
        .any(|minutes| (0.0..60.0).contains(&minutes))
}
