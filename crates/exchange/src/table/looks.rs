//! Where a spreadsheet shows its writer something else than it holds.

use std::ops::RangeInclusive;

use fwacoord_core::{Diagnostic, Severity};

use crate::field::Field;
use crate::record::Record;
use crate::values::coordinate::{LATITUDE, LONGITUDE};
use crate::values::quoted;
use crate::values::unit::Unit;

/// Units that make a number something else than the same number in another of them.
const UNITS: [&str; 14] =
    ["dbw", "dbm", "dbd", "w", "mw", "kw", "hz", "khz", "mhz", "ghz", "km", "ft", "gon", "rad"];

/// A line counted from 1, and a column counted from 0.
pub(super) type Place = (usize, usize);

/// How one cell differs from its value.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Look {
    /// A formula that was never calculated. Its value, if any, is a placeholder.
    NoResult,
    /// A formula in a workbook that is calculated only on demand.
    OldResult,
    Struck,
    PartlyStruck,
    /// In a CSV: the text goes on in a line with so many fields.
    RunsOn(usize),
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

impl Shown {
    /// `None` if it says the same as the number. `is_changed` is whether the digits do not.
    pub(super) fn of(
        number: f64,
        [before, digits, after]: [&str; 3],
        is_changed: bool,
    ) -> Option<Self> {
        let text = format!("{before}{digits}{after}").trim().to_owned();
        let looks_negative = before.contains(['-', '−', '–', '(']);
        let is_other_number = is_changed || looks_negative != (number < 0.0);
        let label = format!("{before} {after}")
            .replace(['-', '−', '–', '+', '(', ')'], "")
            .trim()
            .to_owned();
        let is_padded = digits.starts_with('0') && number.abs() >= 1.0;
        (is_other_number || is_padded || !label.is_empty()).then_some(Self {
            text,
            label,
            is_other_number,
        })
    }
}

/// Cells that are merged, by line and column.
pub(super) struct Area {
    pub(super) lines: RangeInclusive<usize>,
    pub(super) columns: RangeInclusive<usize>,
}

impl Area {
    /// The cell whose value it shows.
    pub(super) fn corner(&self) -> Place {
        (*self.lines.start(), *self.columns.start())
    }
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
    /// `unit` is that of its column, where it is not the field's own.
    pub(super) fn cell(
        &mut self,
        record: &mut Record,
        field: Field,
        unit: Option<Unit>,
        look: &Look,
    ) {
        let held = quoted(record.get(field).unwrap_or_default());
        let cause = match look {
            Look::Formatted(shown) if field.units().is_empty() => {
                return record.replace(field, &shown.text);
            }
            Look::Formatted(shown) if shows_degrees(record, field, shown) => {
                return record.replace(field, &shown.text);
            }
            Look::Formatted(shown) => return self.formatted(record, field, unit, shown),
            Look::RunsOn(_) => return,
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

    fn formatted(&mut self, record: &mut Record, field: Field, own: Option<Unit>, shown: &Shown) {
        let label = shown.label.to_lowercase();
        let unit = label.split(|c: char| !c.is_alphanumeric()).find(|word| !word.is_empty());
        let is_own = |unit: &str| match own {
            Some(own) => own.spellings().split(' ').any(|spelling| spelling == unit),
            None => field.units().contains(&unit),
        };
        if !shown.is_other_number && unit.is_none_or(is_own) {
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
            // Only the first column of an area has its value.
            let covers =
                |area: &&Area| area.columns.contains(&column) && *area.columns.start() < column;
            for area in sheet.merged.iter().filter(covers) {
                let below = &lines[lines.partition_point(|line| line < area.lines.start())..];
                let Some(&line) = below.first().filter(|line| area.lines.contains(line)) else {
                    continue;
                };
                self.add(("merged", Some(field)), line, || {
                    let cause = "the cell is merged with the one before it, and was read as blank; \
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

/// 481230 in the format `00°00'00"`.
fn shows_degrees(record: &Record, field: Field, shown: &Shown) -> bool {
    let is_position = |text| LONGITUDE.parse(text).or_else(|_| LATITUDE.parse(text)).is_ok();
    field.is_coordinate() && is_position(&shown.text) && !record.get(field).is_some_and(is_position)
}

fn doubt(cause: impl Into<String>) -> Diagnostic {
    Diagnostic::new(Severity::Attention, cause)
}
