//! From rows of cells to records, whatever file the rows came in.

use std::collections::BTreeMap;

use fwacoord_core::Diagnostic;

use super::looks::{Arrangement, Doubts, Look};
use crate::document::Document;
use crate::field::Field;
use crate::interpret::Record;
use crate::limits::{Limit, MAX_COLUMNS};
use crate::signs::Extra;
use crate::values::{number, quoted};

pub(super) const NO_HEADER: &str = "no header row was found: it names the columns, \
                                    such as administration, reference, latitude and longitude";

/// A row's cells that are not blank, by column.
pub(super) type Row<'a> = [(usize, &'a str)];

pub(super) fn is_header(row: &Row<'_>) -> bool {
    let mut fields: Vec<_> = row.iter().filter_map(|cell| Field::named(cell.1)).collect();
    fields.dedup();
    fields.len() >= 3 || (fields.len() == 2 && fields.contains(&Field::Reference))
}

/// What each column holds.
pub(super) struct Columns {
    /// Those with a heading, ascending.
    headed: Vec<Column>,
    /// The columns that are not read, and the line on which each begins.
    extras: BTreeMap<usize, (Extra, usize)>,
    /// The lines of the records.
    lines: Vec<usize>,
    doubts: Doubts,
    /// What is wrong with a column explains the faults of its rows, so it is told before them.
    first_finding: usize,
    /// The decimal mark of the table as a whole, where it is known.
    pub(super) decimal_mark: Option<char>,
}

struct Column {
    index: usize,
    field: Option<Field>,
    has_value: bool,
}

impl Columns {
    pub(super) fn of(
        header: &Row<'_>,
        line: usize,
        document: &mut Document<'_, '_>,
    ) -> Result<Self, Limit> {
        let (mut headed, mut extras) = (Vec::<Column>::new(), BTreeMap::new());
        for &(index, name) in header {
            let mut field = Field::named(name);
            match field {
                None => _ = extras.insert(index, (Extra::new(name), line)),
                Some(known) if headed.iter().any(|other| other.field == field) => {
                    let fault = Diagnostic::error("two columns have this name");
                    document.report(fault.at_line(line).in_field(known.name()))?;
                    field = None;
                }
                Some(_) => {}
            }
            headed.push(Column { index, field, has_value: false });
        }
        Ok(Self {
            headed,
            extras,
            lines: Vec::new(),
            doubts: Doubts::default(),
            first_finding: document.findings(),
            decimal_mark: None,
        })
    }

    fn position(&self, column: usize) -> Option<usize> {
        self.headed.binary_search_by_key(&column, |column| column.index).ok()
    }

    /// `None` for a column without a heading.
    fn field(&self, column: usize) -> Option<Option<Field>> {
        Some(self.headed[self.position(column)?].field)
    }

    /// Lists that were pasted together repeat their header.
    fn is_repeated_in(&self, row: &Row<'_>) -> bool {
        row.len() == self.headed.len()
            && row.iter().all(|&(column, name)| self.field(column) == Some(Field::named(name)))
    }

    pub(super) fn read(
        &mut self,
        row: &Row<'_>,
        looks: &[(usize, Look)],
        line: usize,
        document: &mut Document<'_, '_>,
    ) -> Result<(), Limit> {
        if row.is_empty() || self.is_repeated_in(row) {
            return Ok(());
        }
        let mut record = Record::at(line);
        record.decimal_mark = self.decimal_mark;
        for &(column, text) in row {
            match self.position(column).map(|position| &mut self.headed[position]) {
                Some(Column { field: Some(field), has_value, .. }) => {
                    *has_value = true;
                    record.set(*field, text);
                }
                Some(_) => self.see_extra(column, text, &mut record),
                None if self.extras.len() > MAX_COLUMNS => return Err(Limit::RecordSize),
                None => {
                    self.extras.entry(column).or_insert_with(|| (Extra::new(""), line));
                    self.see_extra(column, text, &mut record);
                }
            }
        }
        for (column, look) in looks {
            match (self.field(*column).flatten(), look) {
                (Some(field), _) => self.doubts.cell(&mut record, field, look),
                (None, Look::Formatted(shown)) => self.see_extra(*column, &shown.text, &mut record),
                (None, _) => {}
            }
        }
        self.lines.push(line);
        document.record(&record)
    }

    fn see_extra(&mut self, column: usize, text: &str, record: &mut Record) {
        let before = column.checked_sub(1).and_then(|column| self.field(column)?);
        let Some((extra, _)) = self.extras.get_mut(&column) else { return };
        extra.see(text, record.line);
        // Without its minutes a site is tens of kilometres off, and must not enter the register.
        if let Some(axis @ (Field::Latitude | Field::Longitude)) = before
            && !extra.is_paperwork()
            && let Some(degrees) = record.get(axis).filter(|degrees| is_whole_degrees(degrees))
            && is_minutes(text)
        {
            let cause = format!(
                "{} seems to go on in the next column with {}; \
                 write degrees, minutes and seconds in one cell, as 48 12 30",
                quoted(degrees),
                quoted(text)
            );
            record.spoil(axis, cause);
        }
    }

    /// Reports what can only be judged when all rows have been seen.
    pub(super) fn finish(
        mut self,
        sheet: &Arrangement,
        document: &mut Document<'_, '_>,
    ) -> Result<(), Limit> {
        let filled = self.headed.iter().filter(|column| column.has_value);
        let fields: Vec<_> =
            filled.filter_map(|column| Some((column.index, column.field?))).collect();
        self.lines.sort_unstable();
        self.doubts.sheet(sheet, &fields, &self.lines);
        let unread =
            self.extras.iter().flat_map(|(&column, (extra, line))| match self.position(column) {
                Some(_) => extra.findings("column", *line),
                None => extra.nameless_findings(column + 1, *line),
            });
        let unread: Vec<_> = unread.collect();
        document.report_at(self.first_finding, unread.into_iter().chain(self.doubts.findings()))
    }
}

fn is_whole_degrees(text: &str) -> bool {
    text.trim_matches(|c: char| !c.is_ascii_digit()).parse::<u8>().is_ok()
}

fn is_minutes(text: &str) -> bool {
    number::readings(text.trim_end_matches(['\'', '′', '’']))
        .any(|minutes| (0.0..60.0).contains(&minutes))
}
