//! Where a spreadsheet shows its writer something else than it holds.

use std::ops::RangeInclusive;

use fwacoord_core::{Diagnostic, Severity};

use crate::field::Field;
use crate::interpret::Record;
use crate::values::quoted;

/// Units that make a number something else than the same number in another of them.
const UNITS: [&str; 14] =
    ["dbw", "dbm", "dbd", "w", "mw", "kw", "hz", "khz", "mhz", "ghz", "km", "ft", "gon", "rad"];

/// How one cell differs from its value.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Look {
    /// A formula that was never calculated. Its value, if any, is a placeholder.
    NoResult,
    /// A formula in a workbook that is calculated only on demand.
    OldResult,
    Struck,
    PartlyStruck,
    Formatted(Shown),
}

/// A number as its format shows it, without the rounding.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Shown {
    pub(super) text: String,
    /// The words that the format adds.
    pub(super) label: String,
    /// It is scaled, parted, concealed or has another sign.
    pub(super) is_other_number: bool,
}

/// Cells that are merged, by line and column.
pub(super) struct Area {
    pub(super) lines: RangeInclusive<usize>,
    pub(super) columns: RangeInclusive<usize>,
}

/// How a whole sheet differs from a plain grid.
#[derive(Default)]
pub(super) struct Arrangement {
    pub(super) is_hidden: bool,
    pub(super) hidden_lines: Vec<usize>,
    pub(super) hidden_columns: Vec<RangeInclusive<usize>>,
    pub(super) merged: Vec<Area>,
}

/// The doubts about one table. Each kind is reported once, with the number of its rows.
#[derive(Default)]
pub(super) struct Doubts(Vec<Tally>);

struct Tally {
    kind: (&'static str, Option<Field>),
    first: Diagnostic,
    last_line: usize,
    rows: usize,
}

impl Doubts {
    fn add(
        &mut self,
        kind: (&'static str, Option<Field>),
        line: usize,
        finding: impl FnOnce() -> Diagnostic,
    ) {
        match self.0.iter_mut().find(|tally| tally.kind == kind) {
            Some(tally) => {
                tally.rows += usize::from(std::mem::replace(&mut tally.last_line, line) != line)
            }
            None => self.0.push(Tally { kind, first: finding(), last_line: line, rows: 1 }),
        }
    }

    /// Makes a record say what its cell shows, or refuses it, or notes a doubt.
    pub(super) fn cell(&mut self, record: &mut Record, field: Field, look: &Look) {
        let held = quoted(record.get(field).unwrap_or_default());
        let cause = match look {
            Look::Formatted(shown) if field.units().is_empty() => {
                return record.replace(field, &shown.text);
            }
            Look::Formatted(shown) => return self.formatted(record, field, shown),
            _ if field.is_description() => return,
            Look::NoResult => {
                let cause = "its formula has no result, or only a placeholder; \
                             open the file in a spreadsheet program, and save it again";
                return record.spoil(field, cause.into());
            }
            Look::PartlyStruck => {
                let cause = format!("a part of {held} is struck through; leave only what is meant");
                return record.spoil(field, cause);
            }
            Look::OldResult => {
                "the workbook does not calculate by itself, so a formula's result may be old; \
                 recalculate it (F9), and save it again"
            }
            Look::Struck => {
                "it is struck through, but was read like any other; \
                 to withdraw a station, write delete under action"
            }
        };
        self.add((cause, None), record.line, || record.locate(field, doubt(cause)));
    }

    fn formatted(&mut self, record: &mut Record, field: Field, shown: &Shown) {
        let label = shown.label.to_lowercase();
        let unit = label.split(|c: char| !c.is_alphanumeric()).find(|word| !word.is_empty());
        if !shown.is_other_number && unit.is_none_or(|unit| field.units().contains(&unit)) {
            return;
        }
        let cause = format!(
            "the cell shows {}, but holds {}, which is taken in the unit of the heading; \
             correct the value or the cell's number format",
            quoted(&shown.text),
            record.get(field).unwrap_or_default()
        );
        if shown.is_other_number {
            self.add(("number", Some(field)), record.line, || record.locate(field, doubt(cause)));
        } else if unit.is_some_and(|unit| UNITS.contains(&unit)) {
            record.spoil(field, cause);
        } else {
            let key = format!("format of {} {label}", field.name());
            self.add(("label", Some(field)), record.line, || {
                record.locate(field, doubt(cause).about_layout(key))
            });
        }
    }

    /// `fields` are the columns that gave a value, and `lines` those of the records, ascending.
    pub(super) fn sheet(
        &mut self,
        sheet: &Arrangement,
        fields: &[(usize, Field)],
        lines: &[usize],
    ) {
        let is_record = |line: &usize| lines.binary_search(line).is_ok();
        let hidden = if sheet.is_hidden { lines } else { &sheet.hidden_lines };
        for &line in hidden.iter().filter(|line| is_record(line)) {
            let what = if sheet.is_hidden { "sheet" } else { "row" };
            self.add(("hidden", None), line, || {
                let cause = format!(
                    "the {what} is hidden, but was read like any other; \
                     ask the sender whether it was meant, and to show or remove it"
                );
                doubt(cause).at_line(line)
            });
        }
        for &(column, field) in fields.iter().filter(|entry| !entry.1.is_description()) {
            if sheet.hidden_columns.iter().any(|hidden| hidden.contains(&column)) {
                self.add(("hidden", Some(field)), 0, || {
                    let cause = "the column is hidden, but was read like any other; \
                                 ask the sender whether its values hold, and to show it";
                    let key = format!("hidden column {}", field.name());
                    doubt(cause).in_field(field.name()).about_layout(key)
                });
            }
            let areas = sheet.merged.iter().filter(|area| area.columns.contains(&column));
            for area in areas.filter(|area| is_record(area.lines.start())) {
                // Only the first cell of an area has its value.
                let first = area.lines.start() + usize::from(*area.columns.start() == column);
                let below = &lines[lines.partition_point(|&line| line < first)..];
                let Some(&line) = below.first().filter(|line| area.lines.contains(line)) else {
                    continue;
                };
                self.add(("merged", Some(field)), line, || {
                    let cause = "the cell is merged with another, and was read as blank; \
                                 unmerge the cells, and write the value in each";
                    doubt(cause).at_line(line).in_field(field.name())
                });
            }
        }
    }

    pub(super) fn findings(self) -> impl Iterator<Item = Diagnostic> {
        self.0.into_iter().map(|Tally { mut first, rows, .. }| {
            if rows > 1 {
                first.cause += &format!(" (the first of {rows} such rows)");
            }
            first
        })
    }
}

fn doubt(cause: impl Into<String>) -> Diagnostic {
    Diagnostic::new(Severity::Attention, cause)
}
