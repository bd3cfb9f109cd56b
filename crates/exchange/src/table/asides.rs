//! Text around a table that changes what its figures mean: titles, footnotes, words over a heading.

use fwacoord_core::{Diagnostic, Severity};

use super::columns::{Column, Columns};
use super::grid::Row;
use super::header::Header;
use crate::field::{Field, POWERS};
use crate::headings::{Phrase, Rank, Tier, names_another_power};
use crate::signs::is_deletion;
use crate::values::unit::Unit;
use crate::values::{quoted, terms};

/// A value in one of these would pass for one in a field's own unit.
const MISTAKABLE: [Unit; 7] =
    [Unit::Dbw, Unit::Dbm, Unit::Milliwatt, Unit::Watt, Unit::Dbd, Unit::Foot, Unit::Gon];
/// After one of these, `W` is no initial and `MW` no microwave.
const IN: [&str; 3] = ["in", "v", "ve"];

/// What a text says against the way the columns are read, as the end of a sentence about it.
pub(super) fn objection(columns: &Columns, text: &str) -> Option<String> {
    let is_used = |unit: Unit| {
        let unit_of = |column: &Column| column.heading.unit.or(Unit::of(column.field()?));
        columns.all.iter().filter_map(unit_of).any(|own| unit.is_as_good_as(own))
    };
    let has_actions = columns.of_field(Field::Action).any(|column| column.has_value);
    if let Some(unit) = units(text).find(|&unit| MISTAKABLE.contains(&unit) && !is_used(unit)) {
        Some(format!("names {unit}, in which no column was read; put the unit in the heading"))
    } else if names_another_power(text) {
        Some(format!(
            "says {}, while a power is read as that of the whole channel, and never as ERP; \
             ask for the e.i.r.p.",
            quoted(text)
        ))
    } else {
        (!has_actions && text.split_whitespace().any(is_deletion)).then(|| deletion(text))
    }
}

pub(super) fn deletion(text: &str) -> String {
    format!("says {}; write delete under action", quoted(text))
}

fn units(text: &str) -> impl Iterator<Item = Unit> {
    let words = text.split_whitespace();
    let pairs = [""].into_iter().chain(words.clone()).zip(words);
    let is_clear = |&(before, word): &(&str, &str)| {
        word.trim_end_matches(['.', ',']).len() > 2
            || word.starts_with(char::is_lowercase)
            || IN.iter().any(|it| it.eq_ignore_ascii_case(before))
    };
    let phrases = pairs.filter(is_clear).map(|pair| Phrase::of(pair.1)).filter(Phrase::is_unit);
    phrases.flat_map(|phrase| phrase.units().to_vec())
}

/// The questions about all that stands above the headings.
pub(super) fn above(columns: &Columns, header: &Header<'_>, title: &[Row<'_>]) -> Vec<Diagnostic> {
    let question = |cause: String, line| Diagnostic::new(Severity::Attention, cause).at_line(line);
    let on_column = |column: &Column| {
        let text = stranger(header, column)?;
        let (name, field) = (quoted(header.main.text(column.index)?), column.field()?.name());
        let cause = format!(
            "{} stands above the heading {name} and was not understood, so the column was read \
             as {}; if it changes the meaning, ask for the values as the template has them",
            quoted(text),
            columns.meaning(column)?
        );
        Some(question(cause, header.above?.line).about_layout(format!("{text} above {field}")))
    };
    let mut findings: Vec<_> = columns.all.iter().filter_map(on_column).collect();
    let on_title = |row: &Row<'_>| {
        let cause = objection(columns, &row.joined())?;
        Some(question(format!("the text above the header was not read, but {cause}"), row.line))
    };
    let is_open = |row: &&Row<'_>| findings.iter().all(|it| it.line != Some(row.line));
    let of_title = title.iter().filter(is_open).find_map(on_title);
    findings.extend(of_title);
    findings
}

/// Words over the heading of a quantity that had no part in reading it.
fn stranger<'g>(header: &Header<'g>, column: &Column) -> Option<&'g str> {
    let field = column.field().filter(|&field| column.has_value && Unit::of(field).is_some())?;
    let stack = header.stacks.get(&column.index)?;
    let group = stack.iter().find(|label| label.tier == Tier::Group).map(|label| label.text);
    if group.is_some() && column.heading.rank == Rank::Layout {
        return None;
    }
    // A title begins in the first column.
    let own = header.above?.text(column.index);
    let own = own.filter(|_| header.main.columns().next() < Some(column.index));
    own.filter(|text| !terms::is_blank(text) && Phrase::of(text).is_strange_above(field))
        .or(group.filter(|text| POWERS.contains(&field) && names_another_power(text)))
}
