//! The words of one cell of a header.

use super::dictionary::{self, Concepts, End, Part, Word};
use crate::field::{Field, POWERS};
use crate::values::folding::folded;
use crate::values::unit::Unit;

/// A longer text is a sentence.
const LONGEST: usize = 100;
/// As in `e.i.r.p.`
const MOST_PIECES: usize = 4;
const PER: [&str; 5] = ["/", "per", "pro", "je", "na"];
/// The endings of words for a spectral density.
const DENSITIES: [&str; 5] = ["density", "dichte", "hustota", "suruseg", "gostota"];

#[derive(Clone, Default)]
pub(crate) struct Phrase {
    pub(super) concepts: Concepts,
    pub(super) units: Vec<Unit>,
    pub(super) ends: Vec<End>,
    pub(super) parts: Vec<Part>,
    /// It has a word for "to", so an end that it names may be the other one.
    pub(super) is_towards: bool,
    /// It has a word for degrees, minutes and seconds.
    pub(super) is_sexagesimal: bool,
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
        let has = |words: &[&str]| tokens.iter().any(|token| words.contains(&token.as_str()));
        let mut phrase = Self {
            is_known: !tokens.is_empty(),
            is_towards: has(&["to", "do"]),
            is_sexagesimal: has(&["dms"]),
            ..Self::default()
        };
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

    /// "Frequency A-B" and "Azimuth A to B" are what A sends, and where to.
    pub(super) fn leave_from_first_end(&mut self, text: &str) {
        let has = |names| self.concepts & dictionary::concepts(names) != 0;
        let is_one_way = (self.is_towards || text.contains(['-', '–', '>', '→']))
            && !text.contains(['<', '←', '/']);
        if matches!(self.ends[..], [End::A, End::B] | [End::B, End::A])
            && is_one_way
            && has("frequency azimuth eirp")
            && !has("rx")
        {
            self.concepts |= dictionary::concepts("tx");
            self.ends.truncate(1);
            self.is_towards = false;
        }
    }

    /// Whether it says how a value is written, and not what it is.
    pub(crate) fn is_unit(&self) -> bool {
        self.is_known && self.concepts == 0 && self.ends.is_empty()
    }

    /// Whether it could bear on a heading under it.
    pub(crate) fn is_telling(&self) -> bool {
        self.concepts != 0 || self.is_known || self.ends.contains(&End::Far)
    }

    /// Whether it may say something of a field under it that the reading has passed over.
    /// Half-known words, as "Antenna data", are a group's name, but a power allows no guess.
    pub(crate) fn is_strange_above(&self, field: Field) -> bool {
        let is_power = POWERS.contains(&field);
        let suits = |unit: &Unit| unit.suits(if is_power { Field::Eirp } else { field });
        let is_misfit = !self.units.iter().all(suits) || !self.parts.is_empty();
        match (self.is_known, is_power) {
            (true, _) => is_misfit && !field.is_coordinate() && (is_power || self.is_unit()),
            (false, true) => true,
            (false, false) => !self.is_telling(),
        }
    }

    pub(crate) fn names_an_end(&self) -> bool {
        self.is_known && !self.ends.is_empty()
    }

    /// The units that it names.
    pub(crate) fn units(&self) -> &[Unit] {
        &self.units
    }
}

/// Whether a text speaks of ERP, or of a power for each MHz.
pub(crate) fn names_another_power(text: &str) -> bool {
    let text = folded(text).replace('.', "").replace('/', " / ");
    let words = text.split(|c: char| !c.is_alphabetic() && c != '/').filter(|it| !it.is_empty());
    let is_per_hertz =
        |(per, unit): (&str, &str)| PER.contains(&per) && ["hz", "khz", "mhz"].contains(&unit);
    words.clone().any(|word| word == "erp" || DENSITIES.iter().any(|it| word.ends_with(it)))
        || words.clone().zip(words.skip(1)).any(is_per_hertz)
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
