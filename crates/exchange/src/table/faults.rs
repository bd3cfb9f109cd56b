//! Makes one message of a fault that runs through a column.

use std::collections::{BTreeSet, HashMap};

use fwacoord_core::Diagnostic;

/// So many faults of one kind are told one by one, unless all rows have it.
const MOST_APART: usize = 5;
const MOST_RANGES: usize = 20;

/// `findings` are those on so many `rows`.
pub(super) fn folded(findings: Vec<Diagnostic>, rows: usize) -> Vec<Diagnostic> {
    let mut kinds = HashMap::<_, Vec<usize>>::new();
    for (index, fault) in findings.iter().enumerate().filter(|found| found.1.is_error()) {
        kinds.entry((fault.field.clone(), without_values(&fault.cause))).or_default().push(index);
    }
    let mut findings: Vec<_> = findings.into_iter().map(Some).collect();
    for alike in kinds.into_values() {
        let lines: BTreeSet<_> =
            alike.iter().filter_map(|&it| findings[it].as_ref()?.line).collect();
        if lines.len() > MOST_APART || lines.len() >= rows {
            alike[1..].iter().for_each(|&index| findings[index] = None);
            if let Some(first) = findings[alike[0]].as_mut().filter(|_| lines.len() > 1) {
                first.cause += &format!(" (the same on {})", in_words(lines.into_iter().skip(1)));
            }
        }
    }
    findings.into_iter().flatten().collect()
}

/// A cause without what it quotes and without its numbers.
fn without_values(cause: &str) -> String {
    let quote = cause.find('"').zip(cause.find("\" ")).filter(|(start, end)| start < end);
    let (start, end) = quote.unwrap_or_default();
    [&cause[..start], &cause[end..]].concat().replace(|c: char| !c.is_alphabetic(), "")
}

/// As "lines 3-5, 9". They ascend.
pub(super) fn in_words(lines: impl Iterator<Item = usize>) -> String {
    let lines: Vec<_> = lines.collect();
    let range = |run: &[usize]| match run {
        [first, .., last] => format!("{first}-{last}"),
        _ => run[0].to_string(),
    };
    let runs = lines.chunk_by(|line, next| line + 1 == *next);
    let more: usize = runs.clone().skip(MOST_RANGES).map(<[_]>::len).sum();
    let more = if more == 0 { String::new() } else { format!(" and {more} more") };
    let ranges: Vec<_> = runs.take(MOST_RANGES).map(range).collect();
    format!("line{} {}{more}", if lines.len() == 1 { "" } else { "s" }, ranges.join(", "))
}
