//! Latitudes and longitudes: `48.2085`, `48°12'30.5"N`, `48N1230` and `48 12 30 N`.

use super::number::{plain, with_ascii_minus};
use super::quoted;

#[derive(Clone, Copy)]
pub(crate) struct Axis {
    letters: [char; 2],
    limit: f64,
    degree_digits: usize,
}

pub(crate) const LATITUDE: Axis = Axis { letters: ['N', 'S'], limit: 90.0, degree_digits: 2 };
pub(crate) const LONGITUDE: Axis = Axis { letters: ['E', 'W'], limit: 180.0, degree_digits: 3 };

impl Axis {
    pub(crate) fn parse(self, text: &str) -> Result<f64, String> {
        // 16E01 is a longitude; a spreadsheet's exponent has a sign.
        let has_hemisphere =
            text.contains(['e', 'E']) && !["E+", "E-", "e+", "e-"].iter().any(|e| text.contains(e));
        let degrees = plain(&text.replace(',', "."))
            .filter(|_| !has_hemisphere)
            .or_else(|| self.spelled(text));
        match degrees {
            Some(degrees) if degrees.abs() <= self.limit => Ok(degrees),
            Some(_) => Err(format!("{} is more than {}°", quoted(text), self.limit)),
            None => Err(format!(
                "{} is no coordinate; write 16.2085, 16°12'30.5\"{letter} or 16{letter}1230",
                quoted(text),
                letter = self.letters[0]
            )),
        }
    }

    fn spelled(self, text: &str) -> Option<f64> {
        let text = with_ascii_minus(text).replace(',', ".").to_uppercase();
        let (negative, digits) = match text.split_once(self.letters) {
            // A sign beside a letter could mean either hemisphere.
            Some(_) if text.contains(['-', '+']) => return None,
            Some((before, after)) => (text.contains(self.letters[1]), unpacked(before, after)?),
            None => (text.starts_with('-'), text.strip_prefix(['-', '+']).unwrap_or(&text).into()),
        };
        let is_separator = |c: char| c.is_whitespace() || "°º˚'′’´\"″”:".contains(c);
        let parts: Vec<_> = digits.split(is_separator).filter(|part| !part.is_empty()).collect();
        // 48°30" skips the minutes.
        let skips_minutes = parts.len() == 2 && digits.trim_end().ends_with(['"', '″', '”']);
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
        ] {
            let degrees = LATITUDE.parse(text).unwrap();
            assert!((degrees - 48.208_333_3).abs() < 1e-7, "{text}: {degrees}");
        }
        assert_eq!(LONGITUDE.parse("0°30'W"), Ok(-0.5));
        assert_eq!(LONGITUDE.parse("-0 30 0"), Ok(-0.5));
        assert_eq!(LONGITUDE.parse("001E01"), LONGITUDE.parse("1°1'"));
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
