//! Links in words, as JSON, and as they are drawn.

use std::collections::HashSet;

use fwacoord_core::{Assignment, Link, Links, Reception};
use serde_json::{Value, json};

use crate::phrases::{distance, reference, rounded};

/// The links of these stations, each once.
pub(crate) fn links_of<'a>(
    links: &Links<'a>,
    stations: impl IntoIterator<Item = &'a Assignment>,
) -> Vec<Link<'a>> {
    let mut seen = HashSet::new();
    let is_new = |link: &Link<'a>| {
        let mut ends = link.ends.map(|end| end.identity());
        ends.sort();
        seen.insert(ends)
    };
    stations.into_iter().filter_map(|station| links.of(station)).filter(is_new).collect()
}

/// The second end, as seen from the first.
pub(crate) fn far_end_in_words(link: &Link<'_>) -> String {
    let inferred = if link.is_named { "" } else { " (inferred from frequencies and beams)" };
    format!("{}, {} away{inferred}", reference(link.ends[1]), distance(link.length()))
}

pub(crate) fn reception_json(reception: &Reception) -> Value {
    json!({"received_dbw": rounded(reception.level.0, 2), "margin_db": rounded(reception.margin.0, 2)})
}

/// As seen from its first end, with what the far end receives of that.
pub(crate) fn link_json(link: &Link<'_>) -> Value {
    let [here, there] = link.ends;
    json!({
        "far_end": there.reference,
        "inferred": !link.is_named,
        "length_km": rounded(link.length().0 / 1000.0, 3),
        "at_far_end": Reception::of(here, there).as_ref().map(reception_json),
    })
}
