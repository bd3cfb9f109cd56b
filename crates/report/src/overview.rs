//! The conflicts in a summary: the counts by kind, and the most urgent.

use fwacoord_core::Conflict;

use crate::details::Detail;
use crate::items::{Concern, Item, of_concern};
use crate::phrases::counted;
use crate::summary::{Line, PARTICULARS, Part, Role};
use crate::terrain::terrain_counts;

/// A summary lists no more conflicts than these.
pub(crate) const MOST_URGENT: usize = 10;

/// `5 receivers at risk (2 stand, 3 shielded)`, and the same for each other kind.
fn by_kind(items: &[Item<'_, '_>]) -> impl Iterator<Item = String> {
    let kind_of = |item: &Item<'_, '_>| match item.conflict {
        Conflict::Interference { .. } => 0,
        Conflict::Exceeds { .. } => 1,
        Conflict::Sum { .. } => 2,
    };
    let kinds =
        [("receiver", "at risk"), ("transmitter", "above the limit"), ("sum", "above the limit")];
    kinds.into_iter().enumerate().filter_map(move |(kind, (noun, state))| {
        let alike = Vec::from_iter(items.iter().filter(|item| kind_of(item) == kind));
        let terrain = terrain_counts(alike.iter().filter_map(|item| item.terrain));
        let terrain = if terrain.is_empty() { terrain } else { format!(" ({terrain})") };
        (!alike.is_empty()).then(|| format!("{} {state}{terrain}", counted(alike.len(), noun)))
    })
}

/// The conflicts by kind under their total, then the `others` that need counting, and last the
/// conflicts that are no news. `title` follows the total.
pub(crate) fn counts(items: &[Item<'_, '_>], title: &str, others: Vec<String>) -> Part {
    let aside = |concern, words| {
        let alike = of_concern(items, concern);
        let receivers = match alike.iter().filter(|item| item.is_receiver()).count() {
            0 => String::new(),
            count => format!(" ({} at risk)", counted(count, "receiver")),
        };
        (!alike.is_empty()).then(|| format!("Besides, {} {words}{receivers}", alike.len()))
    };
    let news = of_concern(items, Concern::News);
    let asides =
        [aside(Concern::Known, "known before"), aside(Concern::Foreign, "between other countries")];
    let lines = by_kind(news).chain(others).chain(asides.into_iter().flatten());
    let lines = Vec::from_iter(lines.map(|text| Line::new(0, Role::PLAIN, &text)));
    let total = lines.len();
    Part::new(&format!("{}{title}", counted(news.len(), "conflict")), lines, total)
}

/// What stands or may stand, and apart from it what is shielded: `most` lines in all.
/// Those with details say what to do, and the first says all that there is room for.
pub(crate) fn most_urgent(
    news: &[Item<'_, '_>],
    most: usize,
    details: &[Detail],
    has_map: bool,
) -> [Part; 2] {
    let (real, shielded) = news.split_at(news.partition_point(|item| !item.is_shielded()));
    let lines_of = |(index, item): (usize, &Item<'_, '_>)| {
        // The first of each of the two lists is always shown.
        let rank = if index == real.len() { 0 } else { 2 * index };
        let case = item.case.map(|case| case.number);
        let fact = |rank, label, text: &String| Line::new(rank, Role::Fact(label), text);
        let mut lines =
            vec![Line::new(rank, Role::Entry { case, place: Some(index + 1) }, &item.in_brief())];
        lines.extend(item.changes().iter().zip(rank + 1..).map(|(it, rank)| fact(rank, "", it)));
        let detail = details.iter().find(|detail| detail.number == index + 1);
        let Some(detail) = detail.filter(|_| !item.is_shielded()) else { return lines };
        let (about, last) = (&detail.description, 2 * MOST_URGENT);
        lines.push(fact(if index == 0 { 1 } else { last + index }, "To do", &about.advice));
        if index == 0 {
            lines.extend(has_map.then(|| Line::new(7, Role::Map, "")));
            lines.extend(about.remedies.iter().map(|it| fact(PARTICULARS, "Remedy", it)));
            lines.extend(detail.facts().map(|(label, text)| fact(PARTICULARS + 1, label, text)));
        }
        lines
    };
    let shown = news.iter().enumerate();
    [
        Part::new(
            "Most urgent first",
            shown.clone().take(most.min(real.len())).flat_map(lines_of),
            real.len(),
        ),
        Part::new(
            "Not urgent: conflicts in free space that terrain shields",
            shown.take(most.max(real.len() + 1)).skip(real.len()).flat_map(lines_of),
            shielded.len(),
        ),
    ]
}
