//! From rows of cells to records, whatever file the rows came in.

use fwacoord_core::Diagnostic;

use crate::document::Document;
use crate::field::Field;
use crate::interpret::Record;
use crate::limits::Limit;
use crate::values::{number, quoted, trimmed};

/// How many rows of title may stand above the header.
pub(super) const TITLE_ROWS: usize = 50;
pub(super) const NO_HEADER: &str = "no header row was found: it names the columns, \
                         such as administration, reference, latitude and longitude";

/// A row's cells that are not blank, by column.
pub(super) type Row<'a> = [(usize, &'a str)];

pub(super) fn is_header(row: &Row<'_>) -> bool {
    let mut fields: Vec<_> = row.iter().filter_map(|cell| Field::named(cell.1)).collect();
    fields.dedup();
    fields.len() >= 3 || (fields.len() == 2 && fields.contains(&Field::Reference))
}

/// Whether a row that is not read looks as if it should have been.
pub(super) fn looks_like_data(row: &Row<'_>) -> bool {
    let is_number = |text: &str| number::plain(&trimmed(text).replace(',', ".")).is_some();
    row.iter().filter(|cell| is_number(cell.1)).count() >= 4
}

/// What each column holds.
pub(super) struct Columns {
    fields: Vec<(usize, Option<Field>)>,
    reported_stray_cell: bool,
}

impl Columns {
    pub(super) fn of(
        header: &Row<'_>,
        line: usize,
        document: &mut Document<'_, '_>,
    ) -> Result<Self, Limit> {
        let mut fields: Vec<(usize, Option<Field>)> = Vec::new();
        for &(column, name) in header {
            let field = Field::named(name);
            match field {
                None => {
                    let cause = format!(
                        "the column {} is unknown, and was not read",
                        quoted(trimmed(name))
                    );
                    document.report(Diagnostic::warning(cause).at_line(line))?;
                }
                Some(known) if fields.iter().any(|other| other.1 == field) => {
                    let fault = Diagnostic::error("two columns have this name");
                    document.report(fault.at_line(line).in_field(known.name()))?;
                    fields.push((column, None));
                    continue;
                }
                Some(_) => {}
            }
            fields.push((column, field));
        }
        Ok(Self { fields, reported_stray_cell: false })
    }

    fn field(&self, column: usize) -> Option<Option<Field>> {
        let found = self.fields.binary_search_by_key(&column, |entry| entry.0).ok()?;
        Some(self.fields[found].1)
    }

    /// Lists that were pasted together repeat their header.
    fn is_repeated_in(&self, row: &Row<'_>) -> bool {
        row.len() == self.fields.len()
            && row.iter().all(|&(column, name)| self.field(column) == Some(Field::named(name)))
    }

    pub(super) fn read(
        &mut self,
        row: &Row<'_>,
        line: usize,
        document: &mut Document<'_, '_>,
    ) -> Result<(), Limit> {
        if row.is_empty() || self.is_repeated_in(row) {
            return Ok(());
        }
        let mut record = Record::at(line);
        for &(column, text) in row {
            match self.field(column) {
                Some(Some(field)) => record.set(field, text),
                None if !std::mem::replace(&mut self.reported_stray_cell, true) => {
                    let cause = format!("column {} has no name, and was not read", column + 1);
                    document.report(Diagnostic::warning(cause).at_line(line))?;
                }
                _ => {}
            }
        }
        document.record(&record)
    }
}

/// A station above the header would otherwise pass for a title.
pub(super) fn check_title(
    row: &Row<'_>,
    line: usize,
    document: &mut Document<'_, '_>,
) -> Result<(), Limit> {
    if looks_like_data(row) {
        let fault = Diagnostic::error("this looks like an assignment, but stands above the header");
        document.broken_record(fault.at_line(line))?;
    }
    Ok(())
}
