//! A column or an element that is no field.

use std::collections::BTreeMap;

use fwacoord_core::{Diagnostic, Severity};

use super::MOST_QUOTED;
use super::figures::{QUANTITIES, Sign, Signs};
use super::words::{self, Cue, Measure, Topic};
use crate::values::folding::folded;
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
    /// A column of figures is how the sender writes. This is the first figure of each kind.
    figures: BTreeMap<Kind, Doubt>,
    /// A remark in one row is content, and new each time.
    remarks: Vec<Doubt>,
    further_remarks: usize,
}

struct Doubt {
    sign: Sign,
    line: usize,
}

/// That a column held "12" once says nothing of a frequency or a position in it later.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    Frequency,
    Telling,
    Bare,
}

impl Extra {
    pub(crate) fn new(heading: &str) -> Self {
        let heading: String = trimmed(heading).chars().take(LONGEST_HEADING).collect();
        Self {
            topic: words::topic(&heading),
            heading,
            count: 0.0,
            figures: BTreeMap::new(),
            remarks: Vec::new(),
            further_remarks: 0,
        }
    }

    pub(crate) fn is_paperwork(&self) -> bool {
        matches!(self.topic, Topic::Paperwork | Topic::Note)
    }

    pub(crate) fn see(&mut self, value: &str, line: usize) {
        if value.is_empty() || VOID.iter().any(|void| void.eq_ignore_ascii_case(value)) {
            return;
        }
        let signs = Signs::of(value);
        let is_figure = match self.topic {
            Topic::Parameter => true,
            Topic::Paperwork => false,
            Topic::Note => signs.has_frequency,
            Topic::Mixed | Topic::Unknown => signs.has_frequency || self.is_quantity(value),
        };
        let kind = match signs {
            Signs { has_frequency: true, .. } => Kind::Frequency,
            Signs { found: Some(_), .. } => Kind::Telling,
            _ => Kind::Bare,
        };
        let is_deletion = is_deletion(value);
        let quote = || (is_figure || is_deletion).then(|| Sign::Figure(quoted(value)));
        let Some(sign) = signs.found.or_else(quote) else { return };
        let is_remark = self.is_paperwork()
            || is_deletion
            || kind != Kind::Bare && has_words(value)
            || self.topic == Topic::Parameter
                && value.split_whitespace().filter(|word| has_words(word)).count() > 2;
        if !is_remark {
            self.figures.entry(kind).or_insert(Doubt { sign, line });
        } else if self.remarks.len() < MOST_QUOTED {
            self.remarks.push(Doubt { sign, line });
        } else {
            self.further_remarks += 1;
        }
    }

    fn is_quantity(&mut self, value: &str) -> bool {
        if is_list_of_quantities(value) {
            return true;
        }
        let Some(number) = number::readings(value).reduce(f64::min) else { return false };
        let last = std::mem::replace(&mut self.count, number);
        // A tick, the number of the row, or the name of the band.
        let is_trivial = [0.0, 1.0, last + 1.0, 26.0].contains(&number);
        QUANTITIES.contains(&number) && (self.topic == Topic::Mixed || !is_trivial)
    }

    /// `kind` is "column" or "element", and `line` is where its heading stands.
    pub(crate) fn findings(&self, kind: &str, line: usize) -> Vec<Diagnostic> {
        let subject = format!("the {kind} {} is unknown, and was not read", quoted(&self.heading));
        self.findings_on(&subject, &format!("{kind} {}", self.heading.to_lowercase()), line)
    }

    /// The same for a column without a heading, counted from 1.
    pub(crate) fn nameless_findings(&self, column: usize, line: usize) -> Vec<Diagnostic> {
        let subject = format!("column {column} has no name, and was not read");
        self.findings_on(&subject, &format!("nameless column {column}"), line)
    }

    /// The same for a column that is kept as remarks, of which only doubts need be told.
    pub(crate) fn findings_on_remarks(&self) -> Vec<Diagnostic> {
        let subject =
            format!("the column {} is kept as remarks, and was not read", quoted(&self.heading));
        let mut findings =
            self.findings_on(&subject, &format!("column {}", self.heading.to_lowercase()), 0);
        findings.retain(|finding| finding.severity != Severity::Warning);
        findings
    }

    fn findings_on(&self, subject: &str, key: &str, line: usize) -> Vec<Diagnostic> {
        let cure = "if so, it needs a field's name from the template or in a layout, \
                    and each further frequency or antenna a record of its own";
        let finding = |doubt: &Doubt| {
            let cause = format!("{subject}, but {}", doubt.sign.explained(cure));
            Diagnostic::new(Severity::Attention, cause).at_line(doubt.line)
        };
        let mut findings: Vec<_> = self.remarks.iter().map(finding).collect();
        if let (Some(last), further @ 1..) = (findings.last_mut(), self.further_remarks) {
            last.cause += &format!("; more such remarks follow ({further})");
        }
        findings.extend(self.figures.iter().map(|(kind, doubt)| {
            finding(doubt).about_layout(match kind {
                Kind::Frequency => key.into(),
                Kind::Telling => format!("figures in {key}"),
                Kind::Bare => format!("values in {key}"),
            })
        }));
        if findings.is_empty() {
            findings.push(Diagnostic::warning(subject).at_line(line));
        }
        findings
    }
}

fn letter_runs(value: &str) -> impl Iterator<Item = &str> {
    value.split(|c: char| !c.is_alphabetic()).filter(|word| word.len() > 1)
}

/// Whether it says more than figures and their units.
fn has_words(value: &str) -> bool {
    letter_runs(value).map(folded).any(|word| {
        !(word.ends_with("hz")
            || word.starts_with("db")
            || word == "mw"
            || matches!(words::measure(&word), Some(Measure::PowerOrAngle | Measure::Length)))
    })
}

/// "delete" or "to be deleted", which is said of the row's station.
pub(crate) fn is_deletion(value: &str) -> bool {
    letter_runs(value).nth(3).is_none()
        && letter_runs(value).any(|word| words::cue(&folded(word)) == Some(Cue::Deletion))
}

/// As `0/120/240`.
fn is_list_of_quantities(value: &str) -> bool {
    let is_list = |marks: &[char], least| {
        let mut items = value.split(marks).filter(|item| !item.is_empty());
        items.clone().count() >= least
            && items.all(|item| number::readings(item).any(|number| QUANTITIES.contains(&number)))
    };
    // One comma or one space may lie within a number.
    value.contains(['/', ';', '|']) && is_list(&['/', ';', '|', ' '], 2)
        || value.contains(", ") && is_list(&[',', ' '], 2)
        || is_list(&[',', ' '], 3)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn findings(heading: &str, values: &[&str]) -> Vec<Diagnostic> {
        let mut extra = Extra::new(heading);
        values.iter().zip(2..).for_each(|(value, line)| extra.see(value, line));
        extra.findings("column", 1)
    }

    fn finding(heading: &str, values: &[&str]) -> Diagnostic {
        findings(heading, values).remove(0)
    }

    #[test]
    fn a_layout_hides_no_remark_and_no_other_kind_of_figure() {
        for heading in ["Info", "EIRP 2"] {
            let told = finding(heading, &["12"]).layout;
            for remark in ["also transmits on 24731 MHz with 40 dBW", "also 24731", "delete"] {
                let found = findings(heading, &["12", remark, "14"]);
                let found: Vec<_> = found.into_iter().map(|one| (one.line, one.layout)).collect();
                assert_eq!(found, [(Some(3), None), (Some(2), told.clone())], "{remark}");
            }
            for figure in ["24731", "40 dBW"] {
                assert!(findings(heading, &["12", figure]).iter().any(|one| one.layout != told));
            }
        }
        let many = findings("Note", &["now 5 W"; 7]);
        assert_eq!(many.len(), MOST_QUOTED);
        assert!(many[4].cause.ends_with("more such remarks follow (2)"));
    }

    #[test]
    fn positions_lists_channels_and_deletions_need_a_person() {
        for (heading, value, is_layout) in [
            ("Site B", "49 00 36 N 15 21 00 E", true),
            ("Sektoren", "0/120/240", true),
            ("Sectors", "0, 120, 240", true),
            ("Ch2", "K6", true),
            ("Note", "second carrier ch 6", false),
            ("Status", "delete", false),
            ("Stav", "zrušeno", false),
        ] {
            let found = finding(heading, &[value]);
            assert_eq!(
                (found.severity, found.layout.is_some()),
                (Severity::Attention, is_layout),
                "{value}"
            );
        }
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
            ("Status", &["in use", "planned"]),
            ("Mast", &["steel"]),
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
