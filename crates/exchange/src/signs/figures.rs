//! Finds, in any text, the figures that only a station has.

use std::ops::RangeInclusive;

use super::words::{self, Cue};
use crate::values::{number, quoted};

/// The 26 GHz band in its widest sense, in MHz.
const BAND: RangeInclusive<f64> = 24_250.0..=27_500.0;
/// The ends of its two halves (ERC T/R 13-02, Annex B) and of the agreement's part of them.
const BAND_EDGES: [f64; 6] = [24_549.0, 25_053.0, 25_445.0, 25_557.0, 26_061.0, 26_453.0];
/// Round the signatories.
const LATITUDES: RangeInclusive<f64> = 45.0..=55.5;
const LONGITUDES: RangeInclusive<f64> = 5.5..=23.5;
/// Powers, gains, angles and bandwidths.
pub(super) const QUANTITIES: RangeInclusive<f64> = -200.0..=360.0;
/// How many words may stand between a cue and its number.
const CUE_REACH: usize = 6;

/// Why a text needs a person. Each holds the words that gave it away, in quotes.
pub(crate) enum Sign {
    Figure(String),
    Datum(String),
}

impl Sign {
    /// The end of a sentence about the thing that was not read.
    pub(crate) fn explained(&self, cure: &str) -> String {
        match self {
            Self::Figure(words) => format!("may hold a station or a parameter ({words}); {cure}"),
            Self::Datum(words) => format!(
                "names another datum ({words}), while positions are read as WGS84; \
                 ask for them in WGS84"
            ),
        }
    }
}

/// What the pieces of one text have shown so far.
///
/// A number with a radio unit, or after a word such as "azimuth", is enough. A bare number could
/// be a postcode or a price, so a latitude counts only together with a longitude or a frequency.
#[derive(Default)]
pub(crate) struct Signs {
    pub(crate) found: Option<Sign>,
    pub(super) has_frequency: bool,
    has_latitude: bool,
    /// As `490036` or `49 00 36 N`, which counts only together with a frequency.
    may_have_latitude: bool,
    has_longitude: bool,
    /// The last cue, and how many words and numbers have followed it.
    cue: Option<(Cue, usize)>,
    word: String,
}

impl Signs {
    pub(crate) fn of(text: &str) -> Self {
        let mut signs = Self::default();
        signs.see(text);
        signs
    }

    pub(crate) fn see(&mut self, text: &str) {
        let mut place = 0;
        while self.found.is_none()
            && let Some(skipped) = text[place..].find(char::is_alphanumeric)
        {
            let start = place + skipped;
            place = if text.as_bytes()[start].is_ascii_digit() {
                self.numbers(text, start)
            } else {
                self.word(text, start)
            };
        }
    }

    /// Returns where the word ends.
    fn word(&mut self, text: &str, start: usize) -> usize {
        let rest = &text[start..];
        let length = |ends: fn(char) -> bool| rest.find(ends).unwrap_or(rest.len());
        let word = &rest[..length(|c| !c.is_alphanumeric())];
        let after = &rest[word.len()..];
        if after.starts_with("://") {
            return start + length(char::is_whitespace);
        } else if word.starts_with(['N', 'E'])
            && word[1..].starts_with(|c: char| c.is_ascii_digit())
        {
            return start + 1;
        }
        let is_eirp = rest.get(..7).is_some_and(|letters| letters.eq_ignore_ascii_case("e.i.r.p"));
        words::fold(if is_eirp { "eirp" } else { word }, &mut self.word);
        // The digits of CZ-101/2 are part of a name, and most likely of a station's.
        let tail = after.len()
            - after.trim_start_matches(|c: char| c.is_ascii_digit() || "-/_".contains(c)).len();
        match words::cue(&self.word) {
            Some(Cue::Datum) => self.found = Some(Sign::Datum(quoted(word))),
            Some(cue) => self.cue = Some((cue, 0)),
            None if tail > 1 && self.cue.is_none() && word.len() > 1 => {
                self.cue = Some((Cue::Frequency, 0))
            }
            None => self.step(),
        }
        start + if is_eirp { 7 } else { word.len() + tail }
    }

    fn step(&mut self) {
        self.cue = self.cue.map(|(cue, since)| (cue, since + 1)).filter(|cue| cue.1 <= CUE_REACH);
    }

    /// Looks at one number, or at several between commas. Returns where they end.
    fn numbers(&mut self, text: &str, start: usize) -> usize {
        let end = start + digits_length(&text[start..]);
        let (before, digits, after) = (&text[..start], &text[start..end], &text[end..]);
        let is_telling = if number::readings(digits).next().is_some() {
            self.is_telling(digits, after)
        } else {
            digits.split(',').any(|digits| self.is_telling(digits, ""))
        };
        if is_telling {
            let near = before.char_indices().rev().take(20).take_while(|c| c.1 != '\n');
            let from =
                near.filter(|c| before[..c.0].chars().next_back().is_none_or(char::is_whitespace));
            let line =
                text[from.last().map_or(start, |c| c.0)..].lines().next().unwrap_or_default();
            self.found = Some(Sign::Figure(quoted(line.trim_start_matches('|').trim())));
        }
        end
    }

    fn is_telling(&mut self, digits: &str, after: &str) -> bool {
        let cue = self.cue;
        self.step();
        let Some(number) = number::readings(digits).reduce(f64::min) else { return false };
        let spaced = after.trim_start_matches([' ', '\u{a0}', '\u{202f}']);
        let rest = spaced.trim_start_matches(|c: char| c.is_alphabetic() || c == '°');
        let unit = &spaced[..spaced.len() - rest.len()];
        let is = |units: &[&str]| units.iter().any(|known| known.eq_ignore_ascii_case(unit));
        let is_frequency = is_frequency(digits);
        if is(&["MHz", "kHz"]) && is_frequency {
            return true;
        } else if is(&["GHz"]) {
            return is_centre(number * 1e3);
        } else if is(&["dB", "dBW", "dBm", "dBi", "dBd"]) {
            // With a stroke after it, it is the agreement's limit.
            return !rest.starts_with(['/', '(']);
        } else if matches!(unit, "W" | "mW" | "°" | "°N" | "°E") && number < 360.0
            || unit == "N" && rest.bytes().take_while(u8::is_ascii_digit).count() >= 4
            || number == 0.0 && is_table_of_pairs(after)
        {
            return true;
        }
        let has_decimals = digits.contains(['.', ',']);
        self.has_frequency |= is_frequency;
        self.has_latitude |= has_decimals && LATITUDES.contains(&number);
        self.has_longitude |= has_decimals && LONGITUDES.contains(&number);
        self.may_have_latitude |=
            unit == "N" || digits.len() == 6 && LATITUDES.contains(&(number / 1e4));
        let is_cued = match cue {
            Some((Cue::Frequency, _)) => is_frequency,
            // "The power of 2 stations" is none.
            Some((Cue::Quantity, since)) => {
                QUANTITIES.contains(&number) && (since == 0 || has_decimals || number >= 10.0)
            }
            _ => false,
        };
        is_cued
            || self.has_latitude && self.has_longitude
            || self.has_frequency && (self.has_latitude || self.may_have_latitude)
    }
}

/// The length of `24703`, `7,5`, `24 703.5` or `49.05,16.2` at the start of a text.
fn digits_length(text: &str) -> usize {
    let digits = |text: &str| text.bytes().take_while(u8::is_ascii_digit).count();
    let mut end = digits(text);
    while let Some(mark) = text[end..].chars().next() {
        let next = end + mark.len_utf8();
        let joins = match (mark, digits(&text[next..])) {
            ('.' | ',', 1..) => true,
            (' ' | '\u{a0}' | '\u{202f}', 3) => matches!(&text[..end], "24" | "25" | "26"),
            _ => false,
        };
        if !joins {
            break;
        }
        end = next + digits(&text[next..]);
    }
    end
}

/// Whether it is a frequency in the band: in MHz, kHz, Hz, or to the MHz in GHz.
fn is_frequency(digits: &str) -> bool {
    let decimals = digits.rfind(['.', ',']).map_or(0, |mark| digits.len() - mark - 1);
    let factors = &[1e3, 1.0, 1e-3, 1e-6][usize::from(decimals < 3)..];
    number::readings(digits)
        .flat_map(|number| factors.iter().map(move |factor| number * factor))
        .any(is_centre)
}

/// "26 GHz" and "24.549 to 25.053 GHz" name the band. No channel has its centre there.
fn is_centre(mhz: f64) -> bool {
    let mhz = (mhz * 1e3).round() / 1e3;
    BAND.contains(&mhz) && mhz % 250.0 != 0.0 && !BAND_EDGES.contains(&mhz)
}

/// Whether a pattern goes on after its first angle.
fn is_table_of_pairs(after: &str) -> bool {
    let start = &after[..after.floor_char_boundary(60)];
    after.starts_with(':')
        && start.split_whitespace().take(3).filter(|pair| pair.contains(':')).count() == 3
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_station_or_a_parameter_is_found_however_it_is_written() {
        for text in [
            "CZE,CZ-102,Vinice,49.01,15.35,520,40,24703,25711,28,22.5",
            "CZE;CZ-102;Vinice;49,01;15,35",
            "CZ-102 +490036 +0152100 24703",
            "at N49.01 E15.35",
            "Standort 48°42'36\" N",
            "016E025648N5120",
            "CZ-101 moves to 24 703 MHz.",
            "nově 24,703 GHz",
            "25.6 GHz",
            "CZ-101 is now on 24703",
            "a második csatorna: 25627",
            "now 22,5dBW",
            "Bitte den Azimut von AT-8 auf 5,5 ändern",
            "the e.i.r.p. of CZ-101 is 22",
            "Výkon\n5",
            "0:0 20:3 180:30",
            "Koordinaten in MGI",
        ] {
            assert!(Signs::of(text).found.is_some(), "{text}");
        }
    }

    #[test]
    fn what_offices_write_round_a_list_is_no_sign() {
        for text in [
            "Dear colleagues, attached are 12 stations in the 26 GHz band (24.5-26.5 GHz).",
            "24 549 - 25 053 MHz, in channels of 28 MHz, as of 1.3.2026",
            "The power of our 26 GHz stations keeps to -105 dBW/(MHz·m²).",
            "We checked the azimuth of CZ-101 and of 2 others.",
            "Výkonný ředitel, Sokolovská 219, 190 00 Praha 9, tel. +420 224 004 111",
            "Frequenzbüro, 25421 Pinneberg, Mo-Fr 8.00-16.30, 8:00 - 16:30, Tel. +49 6131 18-0",
            "Licence 24703/2026, https://maps.example/?q=50.1065,14.5032",
            "Mo-Fr 8.00-16.30, Tel. +43 1 71162 490036, 20 °C, ½ ٣",
        ] {
            assert!(Signs::of(text).found.is_none(), "{text}");
        }
    }
}
