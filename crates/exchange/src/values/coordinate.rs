//! Latitudes and longitudes: `48.2085`, `48°12'30.5"N`, `48N1230` and `48 12 30 N`.

use super::folding::folded;
use super::number::{self, plain, with_ascii_minus};
use super::{date, quoted};

const DEGREE_MARKS: &str = "°º˚";

#[derive(Clone, Copy)]
pub(crate) struct Axis {
    letters: [char; 2],
    limit: f64,
    degree_digits: usize,
}

pub(crate) const LATITUDE: Axis = Axis { letters: ['N', 'S'], limit: 90.0, degree_digits: 2 };
pub(crate) const LONGITUDE: Axis = Axis { letters: ['E', 'W'], limit: 180.0, degree_digits: 3 };

/// North, south, east and west as the signatories write them, without accents and stops.
const HEMISPHERES: [(char, &str); 4] = [
    ('N', "n north nord nbr ss szs sever eszak esz sgs"),
    ('S', "s south sud j js d"),
    ('E', "e east o ost ol v vd vzd k kelet kh vgd"),
    ('W', "w west z zd ny"),
];

impl Axis {
    pub(crate) fn parse(self, text: &str) -> Result<f64, String> {
        // 16E01 is a longitude; a spreadsheet's exponent has a sign.
        let has_hemisphere =
            text.contains(['e', 'E']) && !["E+", "E-", "e+", "e-"].iter().any(|e| text.contains(e));
        let decimal = plain(&text.replace(',', ".")).filter(|_| !has_hemisphere);
        let degrees = match decimal {
            Some(degrees) if degrees.abs() <= self.limit => decimal,
            _ => self.spelled(text).or(decimal),
        };
        degrees
            .filter(|degrees| degrees.abs() <= self.limit)
            .ok_or_else(|| self.fault(text, degrees))
    }

    /// The same for a latitude whose letter only its longitude explains:
    /// S is north (sever) beside V, and so is E (észak) beside K.
    pub(crate) fn parse_beside(self, text: &str, longitude: &str) -> Result<f64, String> {
        match (text.find(['S', 's', 'E']), longitude.find(['V', 'v', 'Z', 'z', 'K', 'k'])) {
            (Some(at), Some(_)) if text.matches(char::is_alphabetic).count() == 1 => {
                let northern = format!("{}N{}", &text[..at], &text[at + 1..]);
                self.parse(&northern).or_else(|_| self.parse(text))
            }
            _ => self.parse(text),
        }
    }

    fn fault(self, text: &str, degrees: Option<f64>) -> String {
        let (given, letter) = (quoted(text), self.letters[0]);
        let forms = format!("16.2085, 16°12'30.5\"{letter} or 16{letter}1230");
        let is_number = |text: &str| number::readings(text).next().is_some();

        let damage = format!(
            "{given} is no coordinate: a spreadsheet program such as Excel seems to have changed it; \
             format the column as text, and enter it again as {forms}"
        );
        match degrees.map(f64::abs) {
            Some(1e9..) => damage,
            _ if text.contains("E+") || text.contains('-') && date::parse(text).is_ok() => damage,
            Some(1e4..) => format!(
                "{given} is not in degrees: if it is metres of a national grid, ask for WGS84; \
                 if a spreadsheet program such as Excel has changed it, write it as {forms}"
            ),
            Some(_) => format!(
                "{given} is more than {}°; has a spreadsheet program moved its decimal mark?",
                self.limit
            ),
            None if is_number(text) => self.fault(text, Some(1e4)),
            None => format!("{given} is no coordinate; write {forms}"),
        }
    }

    /// The hemisphere's letter in English, with the text before and after it.
    fn hemisphere(self, text: &str) -> Option<(&str, char, &str)> {
        let is_letter = |c: char| c.is_alphabetic() && !DEGREE_MARKS.contains(c);
        let start = text.find(is_letter)?;
        let length = text[start..].find(|c: char| c.is_ascii_digit()).unwrap_or(text.len() - start);
        let written = text[start..start + length].replace(['.', ' '], "");
        // Without its accent it would be east.
        let word = if matches!(&*written, "É" | "é") { "n".into() } else { folded(&written) };
        let known = HEMISPHERES.iter().find(|known| known.1.split(' ').any(|one| one == word))?;
        self.letters.contains(&known.0).then(|| (&text[..start], known.0, &text[start + length..]))
    }

    /// `481230` as `48 12 30` (ISO 6709). Five digits could be parted in two ways.
    fn parted(self, digits: &str) -> Option<String> {
        let whole = digits.split('.').next().filter(|w| w.bytes().all(|b| b.is_ascii_digit()))?;
        let degrees = match (whole.len(), self.degree_digits) {
            (4 | 6, _) => 2,
            (7, 3) => 3,
            (5, 3) if whole.starts_with('0') => 3,
            _ => return None,
        };
        let (minutes, seconds) = digits[degrees..].split_at(if whole.len() > 5 { 2 } else { 0 });
        Some(format!("{} {minutes} {seconds}", &digits[..degrees]))
    }

    fn spelled(self, text: &str) -> Option<f64> {
        let text = with_ascii_minus(text).replace(',', ".");
        let (negative, digits) = match self.hemisphere(&text) {
            // A sign beside a letter could mean either hemisphere.
            Some((before, _, after))
                if [before, after].iter().any(|t| t.trim().starts_with(['-', '+'])) =>
            {
                return None;
            }
            Some((before, letter, after)) => {
                let digits = unpacked(before, after)?;
                (letter == self.letters[1], self.parted(digits.trim()).unwrap_or(digits))
            }
            // Bare or negative digits could be metres of a grid.
            None => match text.strip_prefix('+') {
                Some(digits) => (false, self.parted(digits).unwrap_or(digits.into())),
                None => (text.starts_with('-'), text.strip_prefix('-').unwrap_or(&text).into()),
            },
        };
        let is_separator =
            |c: char| c.is_whitespace() || DEGREE_MARKS.contains(c) || "'′’‘´`\"″”“„:-".contains(c);
        let parts: Vec<_> = digits.split(is_separator).filter(|part| !part.is_empty()).collect();
        // 48°30" skips the minutes.
        let skips_minutes = parts.len() == 2 && digits.trim_end().ends_with(['"', '″', '”', '“']);
        if parts.is_empty() || parts.len() > 3 || skips_minutes {
            return None;
        }
        let mut seconds = 0.0;
        for (index, part) in parts.iter().enumerate() {
            let is_last = index + 1 == parts.len();
            let is_digits = part.chars().all(|c| c.is_ascii_digit() || (is_last && c == '.'));
            // Rounding leaves 60 in the last place, which carries.
            let fits = |&n: &f64| {
                index == 0
                    || n < 60.0
                    || (n == 60.0 && (is_last || parts[2] == "00" || parts[2] == "0"))
            };
            let number = plain(part).filter(|_| is_digits).filter(fits)?;
            if parts.len() == 1 {
                return Some(if negative { -number } else { number } + 0.0);
            }
            seconds += number * [3600.0, 60.0, 1.0][index];
        }
        Some(if negative { -seconds } else { seconds } / 3600.0 + 0.0)
    }

    /// As `016E2230`, to the second.
    pub(crate) fn packed(self, degrees: f64) -> String {
        let seconds = (degrees.abs() * 3600.0).round() as u32;
        let (letter, width) = (self.letters[usize::from(degrees < 0.0)], self.degree_digits);
        format!("{:0width$}{letter}{:02}{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60)
    }
}

/// The digits before and after the hemisphere's letter, with blanks between their parts.
fn unpacked(before: &str, after: &str) -> Option<String> {
    let (before, after) = (before.trim(), after.trim());
    let whole = after.split('.').next()?;
    if before.is_empty() || after.is_empty() || !whole.bytes().all(|byte| byte.is_ascii_digit()) {
        return Some(format!("{before} {after}"));
    }
    match whole.len() {
        2 => Some(format!("{before} {after}")),
        4 => Some(format!("{before} {} {}", &after[..2], &after[2..])),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spellings_of_one_latitude() {
        for text in [
            "48.2083333",
            "48,2083333",
            "4,82083333E+01",
            "48.2083333°",
            "N 48.2083333",
            "48°12'30\"N",
            "48° 12′ 30″ N",
            "48°12'30,0''",
            "48N1230",
            "48n1230.0",
            "48 12 30 N",
            "48:12:30",
            "48°12.5'N",
            "48° 12‘ 30“ N",
            "48°12`30``",
            "48-12-30 N",
            "+481230",
            "481230N",
            "N4812.5",
            "48°12'30\" É",
            "48°12'30\" s. š.",
        ] {
            let degrees = LATITUDE.parse(text).unwrap();
            assert!((degrees - 48.208_333_3).abs() < 1e-7, "{text}: {degrees}");
        }
        assert_eq!(LONGITUDE.parse("0°30'W"), Ok(-0.5));
        assert_eq!(LONGITUDE.parse("-0 30 0"), Ok(-0.5));
        assert_eq!(LONGITUDE.parse("001E01"), LONGITUDE.parse("1°1'"));
    }

    #[test]
    fn the_longitude_tells_whether_s_is_north() {
        for longitude in ["16°30' O", "16 30 V", "K 16.5", "16°30' v. d.", "+0163000", "163000E"]
        {
            assert_eq!(LONGITUDE.parse(longitude), Ok(16.5), "{longitude}");
        }
        assert_eq!(LATITUDE.parse_beside("48°30' S", "16°30' V"), Ok(48.5));
        assert_eq!(LATITUDE.parse_beside("48°30' S", "16°30' E"), Ok(-48.5));
    }

    #[test]
    fn a_fault_names_its_likely_cause() {
        for (text, cause) in [
            ("1173850", "grid"),
            ("-1043020", "grid"),
            ("628 410", "grid"),
            ("1.620.000", "Excel"),
            ("1,60E+257", "Excel"),
            ("2026-02-16", "Excel"),
        ] {
            assert!(LONGITUDE.parse(text).unwrap_err().contains(cause), "{text}");
        }
    }

    #[test]
    fn sixty_seconds_carry_when_read_and_when_printed() {
        assert_eq!(LATITUDE.parse("48N5960"), Ok(49.0));
        assert_eq!(LATITUDE.parse("48°12'60\"N"), LATITUDE.parse("48°13'00\"N"));
        assert_eq!(LATITUDE.packed(48.999_99), "49N0000");
        assert_eq!(LONGITUDE.packed(-16.216_66), "016W1300");
    }

    #[test]
    fn what_is_no_latitude_is_refused() {
        for text in [
            "48N1261", "48N6030", "48N123", "48E1230", "-48N", "48.5 12", "48°30\"", "91", "N",
            "NaN", "48 1 2 3",
        ] {
            assert!(LATITUDE.parse(text).is_err(), "{text}");
        }
    }
}
