//! The words of one cell of a header.

use super::dictionary::{self, Concepts, End, Part, Word};
use crate::values::folding::folded;
use crate::values::unit::Unit;

/// A longer text is a sentence.
const LONGEST: usize = 100;
/// As in `e.i.r.p.`
const MOST_PIECES: usize = 4;

#[derive(Clone, Default)]
pub(crate) struct Phrase {
    pub(super) concepts: Concepts,
    pub(super) units: Vec<Unit>,
    pub(super) ends: Vec<End>,
    pub(super) parts: Vec<Part>,
    /// Whether the dictionary has all its words.
    pub(crate) is_known: bool,
}

impl Phrase {
    pub(crate) fn of(text: &str) -> Self {
        if text.len() > LONGEST {
            return Self::default();
        }
        let mut tokens = tokens(text);
        if let [.., axis, last] = &mut tokens[..]
            && ["lat", "lon", "latitude", "longitude"].contains(&axis.as_str())
        {
            let whole = ["deg", "min", "sec"].into_iter().find(|whole| whole[..1] == **last);
            *last = whole.unwrap_or(last).into();
        }
        let mut phrase = Self { is_known: !tokens.is_empty(), ..Self::default() };
        let mut rest = &tokens[..];
        while let Some(first) = rest.first() {
            let joined = |count| Some((dictionary::word(&rest.get(..count)?.concat())?, count));
            let found = (1..=MOST_PIECES).rev().find_map(joined);
            let found = found.or_else(|| Some((Word::Concepts(dictionary::compound(first)?), 1)));
            match found {
                Some((Word::Concepts(more), _)) => phrase.concepts |= more,
                Some((Word::Unit(unit), _)) => phrase.units.push(unit),
                Some((Word::End(end), _)) => phrase.ends.push(end),
                Some((Word::Part(part), _)) => phrase.parts.push(part),
                None => phrase.is_known = false,
            }
            rest = &rest[found.map_or(1, |found| found.1)..];
        }
        phrase
    }

    /// Whether it says how a value is written, and not what it is.
    pub(crate) fn is_unit(&self) -> bool {
        self.is_known && self.concepts == 0 && self.ends.is_empty()
    }

    /// Whether it could bear on a heading under it.
    pub(crate) fn is_telling(&self) -> bool {
        self.concepts != 0 || self.is_known || self.ends.contains(&End::Far)
    }

    pub(crate) fn names_an_end(&self) -> bool {
        self.is_known && !self.ends.is_empty()
    }

    /// The units that it names.
    pub(crate) fn units(&self) -> &[Unit] {
        &self.units
    }
}

/// Runs of letters, runs of digits and the signs of an angle, in lower case and without accents.
fn tokens(text: &str) -> Vec<String> {
    let text = text.replace(['′', '’', '‘', '´', '`'], "'").replace(['″', '“', '”', '„'], "\"");
    let text = text.replace("''", "\"").replace(['º', '˚'], "°");
    // Two of them enclose a word.
    let signs = if text.matches('"').count() == 2 { "°'%" } else { "°'%\"" };
    let (mut tokens, mut before) = (Vec::<String>::new(), ' ');
    for letter in text.chars().filter(|c| !('\u{300}'..'\u{370}').contains(c)) {
        let goes_on = before.is_numeric() && letter.is_numeric()
            || before.is_alphabetic()
                && letter.is_alphabetic()
                && !(before.is_lowercase() && letter.is_uppercase());
        match tokens.last_mut() {
            Some(token) if goes_on => token.push(letter),
            _ if letter.is_alphanumeric() || signs.contains(letter) => tokens.push(letter.into()),
            _ => {}
        }
        before = letter;
    }
    tokens.iter().map(|token| folded(token)).collect()
}
