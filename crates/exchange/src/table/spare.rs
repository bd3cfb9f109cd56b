//! Tells stations from the other rows under a header: spare ones, totals, notes and subheadings.

use fwacoord_core::{Diagnostic, Severity};

use super::asides;
use super::columns::{Column, Columns};
use super::faults::in_words;
use super::grid::Row;
use super::looks::Look;
use crate::field::{Field, POWERS};
use crate::signs::{Signs, is_deletion};
use crate::values::folding::folded;
use crate::values::terms::{self, ACTIONS};
use crate::values::{number, quoted};

const TOTALS: &str = "total totals subtotal sum count average summe gesamt insgesamt anzahl \
    celkem soucet pocet spolu celkom sucet osszesen osszeg skupaj vsota";
/// A formula that is filled down past the last station gives the duplex spacing, or less.
const LOWEST_FREQUENCY_MHZ: f64 = 2000.0;
/// How many doubtful rows are quoted.
const MOST_QUOTED: usize = 5;

/// The rows that are meant as stations, whatever their faults, and the others.
pub(super) fn sort<'g>(
    columns: &Columns,
    rows: &[Row<'g>],
    fields: usize,
) -> (Vec<Row<'g>>, Vec<Row<'g>>) {
    let sieve = Sieve { columns, fields };
    let plain: Vec<_> = rows.iter().map(|&row| sieve.is_plainly_a_station(row)).collect();
    let last = plain.iter().rposition(|&is_station| is_station).map(|index| rows[index]);
    let (mut stations, mut others) = (Vec::with_capacity(rows.len()), Vec::new());
    for (&row, is_plain) in rows.iter().zip(plain) {
        let is_station = is_plain || sieve.may_be_a_station(row, last);
        (if is_station { &mut stations } else { &mut others }).push(row);
    }
    (stations, others)
}

struct Sieve<'t> {
    columns: &'t Columns,
    /// How many the header has in a CSV.
    fields: usize,
}

impl Sieve<'_> {
    fn values<'g>(
        &self,
        row: Row<'g>,
        is_wanted: impl Fn(Field) -> bool,
    ) -> impl Iterator<Item = (&Column, &'g str)> {
        row.cells().filter_map(move |cell| {
            let column = self.columns.at(cell.column)?;
            (is_wanted(column.field()?) && !terms::is_blank(cell.text))
                .then_some((column, cell.text))
        })
    }

    fn reference<'g>(&self, row: Row<'g>) -> Option<&'g str> {
        Some(self.values(row, |field| field == Field::Reference).next()?.1)
    }

    /// The first column of a power or a direction in which it has a figure other than 0.
    fn beam_figure<'g>(&self, row: Row<'g>) -> Option<(&Column, &'g str)> {
        let is_of_a_beam =
            |field| POWERS.contains(&field) || matches!(field, Field::Azimuth | Field::Elevation);
        self.values(row, is_of_a_beam).find(|value| number::readings(value.1).any(|it| it != 0.0))
    }

    /// A name may begin like a total, as "Total Tankstelle". Beside a position, only the bare word
    /// in a row without a reference is one.
    fn is_total(&self, row: Row<'_>, is_sited: bool) -> bool {
        let first = row.cells().next().map_or("", |cell| cell.text);
        let is_own = |reference: &str| {
            reference != first && (is_sited || !reference.starts_with(|c: char| c.is_ascii_digit()))
        };
        begins_like_a_total(first)
            && !self.reference(row).is_some_and(is_own)
            && !(is_sited && first.contains(' '))
    }

    /// It has a position, or a reference and an action.
    fn is_plainly_a_station(&self, row: Row<'_>) -> bool {
        let is_figure = |value: &(_, &str)| value.1.bytes().any(|b| matches!(b, b'1'..=b'9'));
        let is_sited = self.values(row, Field::is_coordinate).filter(is_figure).nth(1).is_some();
        let has_action = || {
            let mut actions = self.values(row, |field| field == Field::Action);
            actions.any(|action| terms::find(ACTIONS, action.1).is_some())
                && self.reference(row).is_some()
        };
        if is_sited { !self.is_total(row, true) } else { has_action() }
    }

    /// For a row without a position. `last` is the last station of the table.
    fn may_be_a_station(&self, row: Row<'_>, last: Option<Row<'_>>) -> bool {
        let is_unread = |((_, index), look): &(_, Look)| match look {
            Look::NoResult => {
                self.columns.at(*index).and_then(Column::field).is_some_and(Field::is_coordinate)
            }
            Look::RunsOn(fields) => *fields >= self.fields,
            _ => false,
        };
        if row.looks().iter().any(is_unread) {
            return true;
        } else if self.is_total(row, false) {
            return false;
        }
        let is_frequency = |field| matches!(field, Field::TxFrequency | Field::RxFrequency);
        let has_frequency = self.values(row, is_frequency).any(|(column, text)| {
            let mhz =
                |number| column.heading.unit.and_then(|it| it.read(number, Field::TxFrequency));
            number::readings(text)
                .any(|number| mhz(number).unwrap_or(number) > LOWEST_FREQUENCY_MHZ)
        });
        let has_power = self.values(row, |field| POWERS.contains(&field)).next().is_some();
        let has_name = self.values(row, |field| field == Field::Name).next().is_some();
        let is_order = |field| matches!(field, Field::Action | Field::CoordinationStatus);
        let has_word = self.values(row, is_order).next().is_some();
        let is_like_the_last = |reference: &str| {
            let Some(last) = last else { return true };
            let is_count = reference.bytes().all(|byte| byte.is_ascii_digit());
            self.reference(last).is_some_and(|other| shape(other) == shape(reference))
                && (has_name || !is_count)
        };
        let is_named = self
            .reference(row)
            .is_some_and(|it| has_word || is_like_the_last(it) || row.has_figures(4));
        // What is left of a line that was cut short is no sentence.
        // One word before a line break is a footer.
        let is_cut = row.fields != self.fields
            && (row.fields > 1 || row.is_unended())
            && (!row.joined().replace(" | ", "").contains([' ', ':']) || row.has_figures(4));
        let is_aimed = self.values(row, |field| field == Field::Azimuth).next().is_some();
        has_frequency
            || has_power && is_aimed && self.beam_figure(row).is_some()
            || is_named
            || is_cut
            || has_power && last.is_none_or(|last| row.line < last.line)
    }
}

fn begins_like_a_total(first: &str) -> bool {
    let word = first.split([' ', ':']).next().unwrap_or_default();
    (word.len() > 3 || word.starts_with(['S', 's'])) && word.chars().all(char::is_alphabetic) && {
        let word = folded(word);
        TOTALS.split(' ').any(|total| total == word)
    }
}

/// `CZ-101` and `CZ-7/2` have the same shape, and `Jan Novák` another.
fn shape(reference: &str) -> (bool, bool, usize) {
    let is_digit = |c: char| c.is_ascii_digit();
    (
        reference.starts_with(is_digit),
        reference.contains(is_digit),
        reference.split_whitespace().count(),
    )
}

/// Says which rows were passed over, and asks about those that may bear on a station.
pub(super) fn findings(columns: &Columns, others: &[Row<'_>]) -> Vec<Diagnostic> {
    let Some(first) = others.first() else { return Vec::new() };
    let sieve = Sieve { columns, fields: first.fields };
    let doubt = |row: &Row<'_>| {
        let text = row.joined();
        let cure = "if so, it belongs in the station's own row";
        let figure = || {
            let (column, figure) =
                sieve.beam_figure(*row).filter(|_| !sieve.is_total(*row, false))?;
            Some(format!(
                "has {} under {}; a further antenna needs a whole row with its own reference",
                quoted(figure),
                quoted(&column.name)
            ))
        };
        let cause = (Signs::of(&text).found.map(|sign| sign.explained(cure)))
            .or_else(|| asides::objection(columns, &text))
            .or_else(|| is_deletion(&text).then(|| asides::deletion(&text)))
            .or_else(figure)?;
        let cause = format!("the row is no station and was not read, but {cause}");
        Some(Diagnostic::new(Severity::Attention, cause).at_line(row.line))
    };
    let mut findings: Vec<_> = others.iter().filter_map(doubt).take(MOST_QUOTED + 1).collect();
    if let Some(last) = findings.get_mut(MOST_QUOTED) {
        last.cause += "; more such rows may follow";
    }
    let more = (others.len() > 1).then(|| in_words(others[1..].iter().map(|row| row.line)));
    let more = more.map(|lines| format!(", nor on {lines}")).unwrap_or_default();
    let cause = format!("no station was found in {}{more}", quoted(&first.joined()));
    findings.push(Diagnostic::note(cause).at_line(first.line));
    findings
}
