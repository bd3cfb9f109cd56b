//! The text of each field of one station, as a format has found it.

use fwacoord_core::Diagnostic;

use crate::field::Field;
use crate::values::{number, trimmed};

pub(crate) const LONGEST_REFERENCE: usize = 100;

/// The fields of one record that are not blank.
#[derive(Default)]
pub(crate) struct Record {
    pub(crate) line: usize,
    cells: Vec<Cell>,
    /// Errors name the field's code too.
    pub(crate) is_annex2b: bool,
    /// As a deletion, it repeats what is deleted.
    pub(crate) repeats_deleted: bool,
    /// That of its table. Without one, its own numbers tell.
    pub(crate) decimal_mark: Option<char>,
    /// The fields whose text cannot be trusted, and why.
    spoilt: Vec<(Field, String)>,
}

struct Cell {
    field: Field,
    text: String,
    line: usize,
    /// It never was text, so its point is a decimal point.
    is_exact: bool,
}

impl Record {
    pub(crate) fn at(line: usize) -> Self {
        Self { line, cells: Vec::with_capacity(24), ..Self::default() }
    }

    pub(crate) fn set(&mut self, field: Field, text: &str) {
        self.set_at(field, text, self.line);
    }

    pub(crate) fn set_at(&mut self, field: Field, text: &str, line: usize) {
        let text = trimmed(text);
        if !text.is_empty() {
            self.cells.push(Cell { field, text: text.into(), line, is_exact: false });
        }
    }

    /// For a number that a spreadsheet holds as one, or that was calculated.
    pub(crate) fn set_exact(&mut self, field: Field, number: &str) {
        self.set_exact_at(field, number, self.line);
    }

    pub(crate) fn set_exact_at(&mut self, field: Field, number: &str, line: usize) {
        self.cells.push(Cell { field, text: number.into(), line, is_exact: true });
    }

    /// Gives a field the value that `other` has in the field `from`.
    pub(crate) fn copy(&mut self, field: Field, other: &Self, from: Field) {
        let copy = |cell: &Cell| Cell { field, text: cell.text.clone(), ..*cell };
        self.cells.extend(other.cell(from).map(copy));
    }

    pub(crate) fn replace(&mut self, field: Field, text: &str) {
        self.cells.retain(|cell| cell.field != field);
        self.set(field, text);
    }

    /// Makes it an error to use this field, whatever it holds.
    pub(crate) fn spoil(&mut self, field: Field, cause: String) {
        self.spoilt.push((field, cause));
    }

    /// Why this field cannot be used.
    pub(crate) fn spoilt(&self, field: Field) -> Option<&str> {
        self.spoilt.iter().find(|spoilt| spoilt.0 == field).map(|spoilt| spoilt.1.as_str())
    }

    /// The decimal mark by which a number such as `1.040` in this field is read.
    pub(crate) fn mark_of(&self, field: Field) -> Option<char> {
        let numbers = self.cells.iter().filter(|cell| !cell.field.units().is_empty());
        let exact = self.cell(field).filter(|cell| cell.is_exact).map(|_| '.');
        exact
            .or(self.decimal_mark)
            .or_else(|| numbers.filter_map(|cell| number::decimal_mark(&cell.text)).next())
    }

    pub(crate) fn get(&self, field: Field) -> Option<&str> {
        self.cell(field).map(|cell| cell.text.as_str())
    }

    fn cell(&self, field: Field) -> Option<&Cell> {
        self.cells.iter().find(|cell| cell.field == field)
    }

    /// A finding with this record's line, reference and field.
    pub(crate) fn locate(&self, field: Field, finding: Diagnostic) -> Diagnostic {
        let name = match field.annex2b() {
            code if self.is_annex2b && !code.is_empty() => format!("{code} ({})", field.name()),
            _ => field.name().into(),
        };
        let finding =
            finding.at_line(self.cell(field).map_or(self.line, |c| c.line)).in_field(name);
        match self.get(Field::Reference).filter(|text| text.len() <= LONGEST_REFERENCE) {
            Some(reference) => finding.of(reference),
            None => finding,
        }
    }
}
