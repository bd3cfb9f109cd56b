//! What the officer must know of the stations that a complete list leaves out.

use std::cmp::Reverse;
use std::collections::HashSet;

use fwacoord_core::{Administration, Diagnostic, Severity};
use jiff::civil::Date;

const MOST_NAMED: usize = 5;

/// The rows of a file that were not read as stations.
pub(crate) struct UnreadRows {
    text: String,
    words: HashSet<String>,
}

/// In lower case, with one space before and after each word.
fn spaced(text: &str) -> String {
    let words = text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    format!(" {} ", Vec::from_iter(words).join(" ").to_lowercase())
}

impl UnreadRows {
    pub(crate) fn new(rows: &[String]) -> Self {
        let text = String::from_iter(rows.iter().map(|row| spaced(row)));
        Self { words: text.split_whitespace().map(String::from).collect(), text }
    }

    /// A doubt if one of them names this station, which must then be kept.
    pub(crate) fn doubt(&self, reference: &str) -> Option<Diagnostic> {
        let wanted = spaced(reference);
        // The words spare most references the search through the text.
        let is_named = wanted.split_whitespace().all(|word| self.words.contains(word))
            && self.text.contains(&wanted);
        let cause = "a station is kept as it was, since the complete list names it in a row that was not read; \
                     if it is gone, use `station delete`";
        is_named.then(|| Diagnostic::new(Severity::Attention, cause).of(reference))
    }
}

/// `A, B, C, D, E and 7 more`.
pub(crate) fn first_of(names: impl ExactSizeIterator<Item = String>) -> String {
    let more = names.len().saturating_sub(MOST_NAMED);
    let first = Vec::from_iter(names.take(MOST_NAMED)).join(", ");
    if more == 0 { first } else { format!("{first} and {more} more") }
}

/// A table does not say how old it is, so it may delete what came after it was written.
/// `gone` are the references with the days on which they were notified.
pub(crate) fn deletions_doubt(
    sender: Administration,
    mut gone: Vec<(&str, Date)>,
) -> Option<Diagnostic> {
    gone.sort_by_key(|&(_, notified)| Reverse(notified));
    let names = first_of(gone.iter().map(|(reference, day)| format!("{reference} (since {day})")));
    let stations = match gone.len() {
        0 => return None,
        1 => "1 station".into(),
        count => format!("{count} stations"),
    };
    let cause = format!(
        "as a complete list, it deletes {stations} of {sender}: {names}. \
         Check that the list is whole, and not older than these"
    );
    Some(Diagnostic::new(Severity::Attention, cause))
}
