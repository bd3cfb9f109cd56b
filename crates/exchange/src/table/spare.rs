//! Tells stations from the other rows under a header: spare ones, totals, notes and subheadings.

use fwacoord_core::{Diagnostic, Severity};

use super::columns::{Column, Columns};
use super::faults::in_words;
use super::grid::Row;
use super::looks::Look;
use crate::field::{Field, POWERS};
use crate::headings::Phrase;
use crate::signs::{Signs, is_deletion};
use crate::values::folding::folded;
use crate::values::terms::{self, ACTIONS};
use crate::values::unit::Unit;
use crate::values::{number, quoted};

const TOTALS: &str = "total totals subtotal sum count average summe gesamt insgesamt anzahl \
    celkem soucet pocet spolu celkom sucet osszesen osszeg skupaj vsota";
/// A formula that is filled down past the last station gives the duplex spacing, or less.
const LOWEST_FREQUENCY_MHZ: f64 = 2000.0;
/// A value in one of these would pass for one in a field's own unit.
const MISTAKABLE: [Unit; 7] =
    [Unit::Dbw, Unit::Dbm, Unit::Milliwatt, Unit::Watt, Unit::Dbd, Unit::Foot, Unit::Gon];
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

    /// It has a position, or a reference and an action.
    fn is_plainly_a_station(&self, row: Row<'_>) -> bool {
        let is_figure = |value: &(_, &str)| value.1.bytes().any(|b| matches!(b, b'1'..=b'9'));
        let is_sited = self.values(row, Field::is_coordinate).filter(is_figure).nth(1).is_some();
        let has_action = || {
            let mut actions = self.values(row, |field| field == Field::Action);
            actions.any(|action| terms::find(ACTIONS, action.1).is_some())
                && self.reference(row).is_some()
        };
        if is_sited { !is_total(row) } else { has_action() }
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
        } else if is_total(row) {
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
        let is_cut = row.fields != self.fields
            && (!row.joined().replace(" | ", "").contains([' ', ':']) || row.has_figures(4));
        has_frequency
            || is_named
            || is_cut
            || has_power && last.is_none_or(|last| row.line < last.line)
    }
}

fn is_total(row: Row<'_>) -> bool {
    let first = row.cells().next().map_or("", |cell| cell.text);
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
    let is_used = |unit: Unit| {
        let unit_of = |column: &Column| column.heading.unit.or(Unit::of(column.field()?));
        columns.all.iter().filter_map(unit_of).any(|own| unit.is_as_good_as(own))
    };
    let doubt = |row: &Row<'_>| {
        let text = row.joined();
        let cure = "if so, it belongs in the station's own row";
        let phrases = text.split_whitespace().filter(|word| word.len() > 2).map(Phrase::of);
        let mut units = phrases.filter(Phrase::is_unit).flat_map(|phrase| phrase.units().to_vec());
        let cause = match (
            Signs::of(&text).found,
            units.find(|&unit| MISTAKABLE.contains(&unit) && !is_used(unit)),
        ) {
            (Some(sign), _) => sign.explained(cure),
            (_, Some(unit)) => {
                format!("names {unit}, in which no column was read; put the unit in the heading")
            }
            _ if is_deletion(&text) => format!("says {}; write delete under action", quoted(&text)),
            _ => return None,
        };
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
