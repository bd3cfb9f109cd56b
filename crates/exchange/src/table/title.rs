//! The rows before a header, which are all the rows of a sheet that has none.

use fwacoord_core::{Diagnostic, Severity};

use super::grid::Row;
use crate::document::Document;
use crate::headings::Heading;
use crate::limits::Limit;
use crate::signs::Signs;
use crate::values::{number, trimmed};

/// How many rows of title may stand above the header of a CSV.
pub(super) const TITLE_ROWS: usize = 50;

pub(super) const NO_HEADER: &str = "no header row was found: it names the columns, such as \
    administration, reference, latitude and longitude; for other headings, write a layout";
const TRANSPOSED: &str = "its headings stand down the first column; turn the table \
    (in Excel: Paste Special, Transpose), so that each station is one row";

/// Whether a row that is not read looks as if it should have been.
pub(super) fn looks_like_data(row: Row<'_>) -> bool {
    let is_number = |text: &str| number::plain(&trimmed(text).replace(',', ".")).is_some();
    row.cells().filter(|cell| is_number(cell.text)).count() >= 4
}

#[derive(Default)]
pub(super) struct Title {
    signs: Signs,
    /// Where the sign was found, or else the last line with text.
    line: Option<usize>,
    /// The first lines that look like an assignment.
    data: Vec<usize>,
    /// How many of the first rows have the heading of a coordinate, and then a figure.
    coordinates: usize,
}

impl Title {
    pub(super) fn of<'g>(rows: impl Iterator<Item = Row<'g>>) -> Self {
        let mut title = Self::default();
        for (index, row) in rows.enumerate() {
            title.see(row);
            if index < TITLE_ROWS && row.has_figures(1) {
                let heading = row.cells().next().map(|cell| Heading::of_text(cell.text));
                let field = heading.and_then(|heading| heading.field());
                title.coordinates += usize::from(field.is_some_and(|field| field.is_coordinate()));
            }
        }
        title
    }

    /// Why rows without a header look like a list of stations.
    pub(super) fn as_data(&self) -> Option<&'static str> {
        (self.coordinates >= 2).then_some(TRANSPOSED).or(self.data.first().map(|_| NO_HEADER))
    }

    fn see(&mut self, row: Row<'_>) {
        let line = row.line;
        if self.data.len() < TITLE_ROWS && looks_like_data(row) {
            self.data.push(line);
        }
        if self.signs.found.is_none() {
            self.signs.see(&row.joined());
            self.line = Some(line);
        }
    }

    /// A station above the header would otherwise pass for a title.
    pub(super) fn above_header(&self, document: &mut Document<'_, '_>) -> Result<(), Limit> {
        for &line in &self.data {
            let fault =
                Diagnostic::error("this looks like an assignment, but stands above the header");
            document.broken_record(fault.at_line(line))?;
        }
        let doubt = self.doubt("the text above the header", "if so, it belongs in the table");
        doubt.filter(|_| self.data.is_empty()).map_or(Ok(()), |doubt| document.report(doubt))
    }

    /// The finding on a sheet that has no header.
    pub(super) fn without_table(&self) -> Option<Diagnostic> {
        if self.coordinates >= 2 {
            return Some(Diagnostic::new(Severity::Attention, format!("not read: {TRANSPOSED}")));
        }
        let severity = if self.data.is_empty() { Severity::Warning } else { Severity::Attention };
        let cure = "if so, it needs one row under the headings of the template";
        let plain = self.line.map(|_| Diagnostic::new(severity, format!("not read: {NO_HEADER}")));
        self.doubt("a sheet without a header row", cure).or(plain)
    }

    fn doubt(&self, subject: &str, cure: &str) -> Option<Diagnostic> {
        let cause =
            format!("{subject} was not read, but {}", self.signs.found.as_ref()?.explained(cure));
        Some(Diagnostic::new(Severity::Attention, cause).at_line(self.line?))
    }
}
