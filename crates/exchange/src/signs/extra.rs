//! A column or an element that is no field.

use fwacoord_core::{Diagnostic, Severity};

use super::figures::{QUANTITIES, Sign, Signs};
use super::words::{self, Topic};
use crate::values::{number, quoted, trimmed};

const LONGEST_HEADING: usize = 200;
/// Values that add nothing to what is assumed anyway.
const VOID: [&str; 16] = [
    "-",
    "–",
    "n/a",
    "none",
    "no",
    "nein",
    "ne",
    "nie",
    "nem",
    "false",
    "WGS84",
    "WGS 84",
    "ETRS89",
    "4326",
    "EPSG:4326",
    "26 GHz",
];

/// Judges it by its heading and by each of its values.
pub(crate) struct Extra {
    heading: String,
    topic: Topic,
    /// The last number, to see whether the values only count the rows.
    count: f64,
    doubt: Option<Doubt>,
}

struct Doubt {
    sign: Sign,
    line: usize,
    /// A remark in one row is new each time; a column of figures is how the sender writes.
    is_layout: bool,
}

impl Extra {
    pub(crate) fn new(heading: &str) -> Self {
        let heading: String = trimmed(heading).chars().take(LONGEST_HEADING).collect();
        Self { topic: words::topic(&heading), heading, count: 0.0, doubt: None }
    }

    pub(crate) fn is_paperwork(&self) -> bool {
        matches!(self.topic, Topic::Paperwork | Topic::Note)
    }

    pub(crate) fn see(&mut self, value: &str, line: usize) {
        if self.doubt.is_some()
            || value.is_empty()
            || VOID.iter().any(|void| void.eq_ignore_ascii_case(value))
        {
            return;
        }
        let signs = Signs::of(value);
        let is_figure = match self.topic {
            Topic::Parameter => true,
            Topic::Paperwork => false,
            Topic::Note => signs.has_frequency,
            Topic::Mixed | Topic::Unknown => signs.has_frequency || self.is_quantity(value),
        };
        self.doubt =
            signs.found.or_else(|| is_figure.then(|| Sign::Figure(quoted(value)))).map(|sign| {
                let is_remark = value.split_whitespace().count() > 2;
                let is_layout =
                    self.topic == Topic::Parameter || !(self.is_paperwork() || is_remark);
                Doubt { sign, line, is_layout }
            });
    }

    fn is_quantity(&mut self, value: &str) -> bool {
        let Some(number) = number::readings(value).reduce(f64::min) else { return false };
        let last = std::mem::replace(&mut self.count, number);
        // A tick, the number of the row, or the name of the band.
        let is_trivial = [0.0, 1.0, last + 1.0, 26.0].contains(&number);
        QUANTITIES.contains(&number) && (self.topic == Topic::Mixed || !is_trivial)
    }

    /// `kind` is "column" or "element", and `line` is where its heading stands.
    pub(crate) fn finding(&self, kind: &str, line: usize) -> Diagnostic {
        let subject = format!("the {kind} {} is unknown, and was not read", quoted(&self.heading));
        self.finding_on(&subject, format!("{kind} {}", self.heading.to_lowercase()), line)
    }

    /// The same for a column without a heading, counted from 1.
    pub(crate) fn nameless_finding(&self, column: usize, line: usize) -> Diagnostic {
        let subject = format!("column {column} has no name, and was not read");
        self.finding_on(&subject, format!("nameless column {column}"), line)
    }

    fn finding_on(&self, subject: &str, key: String, line: usize) -> Diagnostic {
        let Some(doubt) = &self.doubt else { return Diagnostic::warning(subject).at_line(line) };
        let cure = "if so, it needs a field's name from the template, \
                    and each further frequency or antenna a record of its own";
        let cause = format!("{subject}, but {}", doubt.sign.explained(cure));
        let finding = Diagnostic::new(Severity::Attention, cause).at_line(doubt.line);
        if doubt.is_layout { finding.about_layout(key) } else { finding }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn finding(heading: &str, values: &[&str]) -> Diagnostic {
        let mut extra = Extra::new(heading);
        values.iter().zip(2..).for_each(|(value, line)| extra.see(value, line));
        extra.finding("column", 1)
    }

    #[test]
    fn a_layout_has_the_same_key_whatever_its_values_and_a_remark_has_none() {
        let key = finding("F2", &["", "25627"]).layout;
        assert_eq!(key.as_deref(), Some("column f2"));
        assert_eq!(finding("f2", &["24,703"]).layout, key);
        let remark = finding("Note", &["new mast", "also on 25627"]);
        assert_eq!(
            (remark.severity, remark.line, remark.layout),
            (Severity::Attention, Some(3), None)
        );
    }

    #[test]
    fn harmless_values_are_only_named() {
        for (heading, values) in [
            ("Licence", &["24703", "48.5"][..]),
            ("#", &["1", "2", "3"]),
            ("colour", &["red", "RAL 7035"]),
            ("EIRP 2", &["", "-"]),
            ("Datum", &["WGS84", "1.3.2026"]),
        ] {
            let found = finding(heading, values);
            assert_eq!((found.severity, found.layout), (Severity::Warning, None), "{heading}");
        }
    }
}
