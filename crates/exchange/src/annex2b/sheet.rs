//! Annex 2B as ITU's program saves it in a workbook: a row of field codes, then one row a record.

use super::codes::{self, CODES, misplaced, place};
use super::read::File;
use crate::document::Document;
use crate::limits::{Limit, MAX_COLUMNS};

/// Whether a row, as its filled cells by column, is one of field codes.
pub(crate) fn is_heading(row: &[(usize, &str)]) -> bool {
    codes::is_heading(row.iter().map(|cell| &cell.1))
}

/// The rows of such a sheet, from its heading on.
#[derive(Default)]
pub(crate) struct Sheet {
    /// Each with its line.
    rows: Vec<(usize, Vec<(usize, String)>)>,
}

impl Sheet {
    pub(crate) fn row(
        &mut self,
        row: &[(usize, &str)],
        line: usize,
        document: &Document<'_, '_>,
    ) -> Result<(), Limit> {
        if row.last().is_some_and(|cell| cell.0 >= MAX_COLUMNS) {
            return Err(Limit::RecordSize);
        } else if !row.is_empty() && (self.rows.is_empty() || !is_heading(row)) {
            document.expect(self.rows.len())?;
            self.rows.push((line, row.iter().map(|cell| (cell.0, cell.1.into())).collect()));
        }
        Ok(())
    }

    pub(crate) fn finish(self, document: &mut Document<'_, '_>) -> Result<(), Limit> {
        let Some(((line, heading), records)) = self.rows.split_first() else { return Ok(()) };
        let first = heading.first().map_or(0, |cell| cell.0);
        if let Some(fault) = misplaced(&values(heading, first)) {
            return document.report(fault.at_line(*line));
        }
        let mut file = File::new(records.iter().map(|row| values(&row.1, first)[place("4B")]));
        records.iter().try_for_each(|(line, row)| file.take(&values(row, first), *line, document))
    }
}

/// The fields of a row whose field 0A is in the column `first`, as a line of text has them.
fn values(row: &[(usize, String)], first: usize) -> Vec<&str> {
    let width = row.last().map_or(0, |cell| cell.0.saturating_sub(first) + 1);
    let mut values = vec![""; width.max(CODES.len()) + 1];
    for (column, text) in row.iter().filter(|cell| cell.0 >= first) {
        values[column - first] = text;
    }
    values
}
