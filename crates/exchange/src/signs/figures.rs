//! Finds, in any text, the figures that only a station has.

use std::ops::RangeInclusive;

use super::cues::Cues;
use super::words::{self, Cue, Measure};
use crate::values::folding::{fold, folded};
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
/// In MHz: the raster that blocks are made of, the widest channel, and the duplex spacing.
const BLOCK_RASTER: f64 = 28.0;
const WIDEST_CHANNEL: f64 = 112.0;
const DUPLEX_SPACING: f64 = 1008.0;
const SPACES: [char; 3] = [' ', '\u{a0}', '\u{202f}'];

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
    cues: Cues,
    /// Whether a full stop follows the last word. It ends a sentence only before a capital.
    has_stop: bool,
    word: String,
}

impl Signs {
    pub(crate) fn of(text: &str) -> Self {
        let mut signs = Self::default();
        signs.see(text);
        signs
    }

    /// Keeps the first sign, but follows the text to its end for the sake of the next piece.
    pub(crate) fn see(&mut self, text: &str) {
        if text.trim().is_empty() {
            self.cues.end_sentence();
        }
        let mut place = 0;
        loop {
            let start =
                text[place..].find(char::is_alphanumeric).map_or(text.len(), |gap| place + gap);
            let gap = &text[place..start];
            self.has_stop |= gap.trim_end().ends_with(['.', '!', '?']);
            let Some(first) = text[start..].chars().next() else { return };
            if std::mem::take(&mut self.has_stop) && first.is_uppercase() {
                self.cues.end_sentence();
            }
            place = if first.is_ascii_digit() {
                self.numbers(text, start)
            } else {
                self.word(text, start)
            };
        }
    }

    /// Hands over the sign, so that the next piece is judged without the figures that made it.
    pub(super) fn take(&mut self) -> Option<Sign> {
        let sign = self.found.take()?;
        let cues = std::mem::take(&mut self.cues);
        *self = Self { cues, has_stop: self.has_stop, ..Self::default() };
        Some(sign)
    }

    /// Whether nothing that was seen bears on the next piece.
    pub(super) fn is_blank(&self) -> bool {
        self.cues.is_empty()
            && !(self.has_frequency
                || self.has_latitude
                || self.may_have_latitude
                || self.has_longitude)
    }

    fn find_at(&mut self, text: &str, start: usize) {
        self.found.get_or_insert_with(|| {
            let before = &text[..start];
            let near = before.char_indices().rev().take(20).take_while(|c| c.1 != '\n');
            let from =
                near.filter(|c| before[..c.0].chars().next_back().is_none_or(char::is_whitespace));
            let line =
                text[from.last().map_or(start, |c| c.0)..].lines().next().unwrap_or_default();
            Sign::Figure(quoted(line.trim_start_matches('|').trim()))
        });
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
        fold(if is_eirp { "eirp" } else { word }, &mut self.word);
        // The digits of CZ-101/2 are part of a name, and most likely of a station's.
        let tail = after.len()
            - after.trim_start_matches(|c: char| c.is_ascii_digit() || "-/_".contains(c)).len();
        // In "ch6" the number has only lost its space.
        let stem = self.word.trim_end_matches(|c: char| c.is_ascii_digit());
        let digits = self.word.len() - stem.len();
        let (cue, length) = match words::cue(&self.word)
            .map(|cue| (cue, 0))
            .or_else(|| Some((words::cue(stem)?, digits)))
        {
            _ if after.starts_with(" in mind") => (None, word.len()),
            Some((cue, _)) if is_eirp => (Some(cue), 7),
            Some((cue, digits)) => (Some(cue), word.len() - digits),
            None => ((tail > 1 && word.len() > 1).then_some(Cue::Name), word.len() + tail),
        };
        match cue {
            Some(Cue::Datum) => _ = self.found.get_or_insert_with(|| Sign::Datum(quoted(word))),
            Some(cue) => self.cues.add(cue),
            None => self.cues.step(),
        }
        // Without a name it is the footer that asks to delete a mail gone astray.
        let pair = [Cue::Deletion, Cue::Name];
        if cue.is_some_and(|cue| pair.contains(&cue))
            && pair.iter().all(|&cue| self.cues.in_sentence(cue))
        {
            self.find_at(text, start);
        }
        start + length
    }

    /// Looks at one number, or at several between commas. Returns where they end.
    fn numbers(&mut self, text: &str, start: usize) -> usize {
        let end = start + digits_length(&text[start..]);
        let (digits, after) = (&text[start..end], &text[end..]);
        if let Some(rest) = after_block(digits, after) {
            return text.len() - rest.len();
        }
        let is_telling = if number::readings(digits).next().is_some() {
            self.is_telling(digits, after)
        } else {
            digits.split(',').any(|digits| self.is_telling(digits, ""))
        };
        if is_telling {
            self.find_at(text, start);
        }
        self.cues.step();
        end
    }

    fn is_telling(&mut self, digits: &str, after: &str) -> bool {
        let Some(number) = number::readings(digits).reduce(f64::min) else { return false };
        let (unit, rest) = first_word(after.strip_prefix('-').unwrap_or(after));
        let is = |units: &[&str]| units.iter().any(|known| known.eq_ignore_ascii_case(unit));
        let measure = words::measure(unit);
        let is_frequency = is_frequency(digits);
        if is(&["MHz", "kHz"]) && is_frequency {
            self.has_frequency = true;
            return true;
        } else if is(&["GHz"]) {
            self.has_frequency |= is_centre(number * 1e3);
            return is_centre(number * 1e3);
        } else if is(&["dB", "dBW", "dBm", "dBi", "dBd"]) {
            return !is_per_area(rest);
        } else if matches!(unit, "W" | "mW" | "kW" | "°" | "°N" | "°E") && number < 360.0
            || measure == Some(Measure::PowerOrAngle)
            || unit == "N" && rest.bytes().take_while(u8::is_ascii_digit).count() >= 4
            || number == 0.0 && is_table_of_pairs(after)
        {
            return true;
        }
        let has_decimals = digits.contains(['.', ',']);
        let after_seconds = after_sixtieths(after).and_then(after_sixtieths);
        let is_precise = has_decimals || after_seconds.is_some();
        self.has_frequency |= is_frequency;
        self.has_latitude |= is_precise && LATITUDES.contains(&number);
        self.has_longitude |= is_precise && LONGITUDES.contains(&number);
        self.may_have_latitude |=
            unit == "N" || digits.len() == 6 && LATITUDES.contains(&(number / 1e4));
        let cues = &self.cues;
        let is_cued = if is_frequency {
            [Cue::Frequency, Cue::Channel, Cue::Name].iter().any(|&cue| cues.get(cue).is_some())
        } else if measure == Some(Measure::Length) || is(&["MHz"]) && number <= WIDEST_CHANNEL {
            cues.get(Cue::Quantity).is_some()
                || cues.in_sentence(Cue::Structure)
                || cues.in_sentence(Cue::Name)
        } else if !QUANTITIES.contains(&number) || !has_decimals && is_count_or_day(number, after) {
            false
        } else {
            // After a full stop, a small whole number is most likely something else.
            cues.get(Cue::Quantity).is_some_and(|seen| {
                seen.is_in_sentence || seen.since == 0 || has_decimals || number >= 10.0
            }) || cues.get(Cue::Channel).is_some_and(|seen| seen.is_in_sentence || seen.since == 0)
                || is_ordinal_of_channel(after)
        };
        is_cued
            || after_seconds.is_some_and(|rest| matches!(first_word(rest).0, "N" | "E"))
            || self.has_latitude && self.has_longitude
            || self.has_frequency && (self.has_latitude || self.may_have_latitude)
    }
}

/// The letters that a text starts with, after any spaces, and the rest.
fn first_word(text: &str) -> (&str, &str) {
    let text = text.trim_start_matches(SPACES);
    text.split_at(text.find(|c: char| !c.is_alphabetic() && c != '°').unwrap_or(text.len()))
}

/// "12 stations", "12 March" and "12. März".
fn is_count_or_day(number: f64, after: &str) -> bool {
    let word = first_word(after).0;
    let ordinal = [".", "st", "nd", "rd", "th"].iter().find_map(|end| after.strip_prefix(end));
    let month = ordinal.map_or(word, |rest| first_word(rest).0);
    words::measure(word) == Some(Measure::Count)
        || number <= 31.0 && (word == "May" || words::measure(month) == Some(Measure::Day))
}

/// "6. kanál", "6th channel" and "6-os csatorna".
fn is_ordinal_of_channel(after: &str) -> bool {
    let ending = after.strip_prefix('-').unwrap_or(after);
    let rest = ending.strip_prefix('.').unwrap_or(ending.trim_start_matches(char::is_lowercase));
    rest.len() < after.len() && words::cue(&folded(first_word(rest).0)) == Some(Cue::Channel)
}

/// Whether decibels go on as `/(MHz·m²)`: that is the agreement's limit, and no station's power.
fn is_per_area(rest: &str) -> bool {
    let rest = &rest[..rest.floor_char_boundary(30)];
    (rest.trim_start().starts_with(['/', '(']) || matches!(first_word(rest).0, "per" | "pro"))
        && ["m2", "m²", "m^2"].iter().any(|area| rest.contains(area))
}

/// What follows the minutes or seconds at the start of a text, as in ` 00` or ` 36.5`.
fn after_sixtieths(text: &str) -> Option<&str> {
    let text = text.strip_prefix(SPACES)?;
    let whole = text.bytes().take_while(u8::is_ascii_digit).count();
    (whole <= 2 && text[..whole].parse::<u8>().ok()? < 60).then(|| &text[digits_length(text)..])
}

/// What follows a block of the band, as `24549-24745`, that begins with these digits.
/// The edges of one channel and a duplex pair are no block.
fn after_block<'a>(digits: &str, after: &'a str) -> Option<&'a str> {
    let mhz = |digits: &str| {
        number::readings(digits)
            .flat_map(|number| [number, (number * 1e6).round() / 1e3])
            .find(|mhz| BAND.contains(mhz) && (mhz - BAND_EDGES[0]) % BLOCK_RASTER == 0.0)
    };
    let low = mhz(digits)?;
    let rest = match first_word(after) {
        ("MHz" | "GHz", rest) => rest,
        _ => after,
    };
    let rest = match first_word(rest) {
        ("", rest) => rest.strip_prefix(['-', '–', '—', '−'])?,
        // From anywhere else, "to" may be a move.
        ("to" | "bis" | "až" | "do", rest) if BAND_EDGES.contains(&low) => rest,
        _ => return None,
    };
    let rest = rest.trim_start_matches(SPACES);
    let (high, rest) = rest.split_at(digits_length(rest));
    let width = mhz(high)? - low;
    (width > WIDEST_CHANNEL && width != DUPLEX_SPACING).then_some(rest)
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
            "It will point to 190 degrees.",
            "Die Antenne zeigt auf 190 Grad.",
            "anténa míří na 190 stupňů",
            "190 fokra",
            "Sie sendet jetzt mit 5 Watt.",
            "now 20 dBW/MHz",
            "The EIRP of CZ-101 is raised to 8.",
            "The power of our old carrier CZ-101 in Znojmo goes up to 8. May we?",
            "The height of 12 stations is now 9.",
            "CZ-101 moves to channel 6.",
            "second carrier ch 6",
            "also ch6",
            "také na 6. kanálu",
            "a 6-os csatornára",
            "Oddajna moč CZ-101 je zdaj 22.",
            "The mast is raised to 80 m.",
            "CZ-101 now 112 MHz wide.",
            "Please delete CZ-101.",
            "49 00 36 N",
            "Vinice: 49 00 36, 15 21 00",
            "24689-24717 MHz",
            "24577-25585 MHz",
            "from 24577 to 24745 MHz",
            "24549-24745 MHz, now 24703 MHz",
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
            "We corrected the antenna height of 12 stations.",
            "The list has latitude and longitude in WGS84 for all 25 stations.",
            "Bearing in mind our meeting of 12 March and Article 4, here is the list.",
            "Die Leistung gilt ab 12. März.",
            "3 stations in 24549-24745 MHz paired with 25 557 MHz – 25 753 MHz.",
            "All keep the limit of -105 dBW per MHz and m2.",
            "We checked the power. Jan Novák, Praha 9",
            "If this mail is not for you, delete it. Tel. +49 30 22 480",
        ] {
            assert!(Signs::of(text).found.is_none(), "{text}");
        }
    }
}
