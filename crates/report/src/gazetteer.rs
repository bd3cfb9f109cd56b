//! Finds a town by its name, however it is typed.

use std::sync::LazyLock;

use fwacoord_casework::Vicinity;
use fwacoord_core::{Metres, Position};
use fwacoord_exchange::folded;

use crate::towns::TOWNS;

/// GeoNames has these under their English names.
const OWN_NAMES: [(&str, &str); 5] = [
    ("wien", "vienna"),
    ("praha", "prague"),
    ("munchen", "munich"),
    ("nurnberg", "nuremberg"),
    ("plzen", "pilsen"),
];
/// What is nearer than this to a larger town of the name is a part of it.
const SAME_TOWN: Metres = Metres(5000.0);

/// Alike for `St. Pölten`, `Sankt Poelten` and `sankt polten`. Each word ends in a blank.
fn key(name: &str) -> String {
    let spellings = [("ae", "a"), ("oe", "o"), ("ue", "u"), ("ss", "s")];
    let plain =
        spellings.iter().fold(folded(name), |name, (long, short)| name.replace(long, short));
    let words =
        plain.split(|letter: char| !letter.is_alphanumeric()).filter(|word| !word.is_empty());
    let usual = |word| {
        OWN_NAMES.iter().chain(&[("st", "sankt")]).find(|it| it.0 == word).map_or(word, |it| it.1)
    };
    words.flat_map(|word| [usual(word), " "]).collect()
}

/// The towns that a name can mean, largest first. `Laa` means Laa an der Thaya, but `Brno` means
/// none of the smaller towns whose names begin with it.
pub fn towns_named(name: &str) -> Vec<(&'static str, Position)> {
    let wanted = key(name);
    let mut alike = Vec::from_iter(
        TOWNS.iter().filter(|town| !wanted.is_empty() && key(town.0).starts_with(&wanted)),
    );
    if alike.first().is_some_and(|largest| key(largest.0) == wanted) {
        alike.retain(|town| key(town.0) == wanted);
    }
    let mut towns: Vec<(&str, Position)> = Vec::new();
    for &town in alike {
        if towns.iter().all(|larger| Vicinity::distance(larger.1, town.1) > SAME_TOWN) {
            towns.push(town);
        }
    }
    towns
}

/// For a name that is still being typed: the towns of just that name, then the others largest first.
pub fn towns_beginning(text: &str) -> impl Iterator<Item = (&'static str, Position)> {
    static KEYS: LazyLock<Vec<String>> =
        LazyLock::new(|| TOWNS.iter().map(|it| key(it.0)).collect());
    let whole = key(text);
    let begins = |key: &str| !whole.is_empty() && key.starts_with(whole.trim_end());
    let mut found = Vec::from_iter(KEYS.iter().zip(TOWNS.iter()).filter(|town| begins(town.0)));
    found.sort_by_key(|town| *town.0 != whole);
    found.into_iter().map(|town| *town.1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_is_found_however_it_is_typed_and_a_doubt_is_kept() {
        let found =
            |name| Vec::from_iter(towns_named(name).into_iter().map(|town| town.0)).join("; ");
        for (typed, meant) in [
            ("retz", "Retz"),
            ("St. Poelten", "Sankt Pölten"),
            ("BRECLAV", "Břeclav"),
            ("Gyor", "Győr"),
            ("Wien", "Vienna"),
            ("München", "Munich"),
            ("Laa", "Laa an der Thaya"),
            ("Brno", "Brno"),
            ("Neusiedl", "Neusiedl am See; Neusiedl an der Zaya; Neusiedl"),
            ("Ret", ""),
            ("-", ""),
        ] {
            assert_eq!(found(typed), meant);
        }
        assert!(found("Gmünd").ends_with("Gmünd; Gmünd"));
    }
}
