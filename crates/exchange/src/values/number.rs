//! Numbers with either decimal mark, grouped or not.

use std::ops::RangeInclusive;

use super::quoted;

const MINUS_SIGNS: [char; 5] = ['\u{2212}', '\u{2010}', '\u{2011}', '\u{2012}', '\u{2013}'];

/// For the decimal mark of a file that shows both, or none.
pub(crate) const EITHER_MARK: char = '?';

pub(crate) fn with_ascii_minus(text: &str) -> String {
    text.replace(MINUS_SIGNS, "-")
}

/// With a decimal point and nothing else: no NaN, no infinity.
pub(crate) fn plain(text: &str) -> Option<f64> {
    text.parse::<f64>().ok().filter(|number| number.is_finite()).map(|number| number + 0.0)
}

/// With either decimal mark, as programs write it: never grouped.
pub(crate) fn ungrouped(text: &str) -> Option<f64> {
    plain(&with_ascii_minus(text).replace(',', "."))
}

/// Whether these are digits in groups of three, as `24 563` or `1.234.567`.
fn is_grouped(digits: &str, by: impl Fn(char) -> bool) -> bool {
    let mut groups = digits.trim_start_matches(['-', '+']).split(by);
    let of = |group: &str, lengths: RangeInclusive<usize>| {
        lengths.contains(&group.len()) && group.bytes().all(|byte| byte.is_ascii_digit())
    };
    groups.next().is_some_and(|first| of(first, 1..=3) && !first.starts_with('0'))
        && groups.all(|group| of(group, 3..=3))
}

/// The number, if `mark` is the decimal mark and the other one groups thousands.
pub(crate) fn read_with(text: &str, mark: char) -> Option<f64> {
    let (whole, fraction) = text.split_once(mark).unwrap_or((text, ""));
    let groups = |c: char| c != mark && (matches!(c, '.' | ',' | '\'' | '’') || c.is_whitespace());
    if !whole.contains(groups) {
        return if mark == '.' { plain(text) } else { plain(&text.replacen(mark, ".", 1)) };
    }
    is_grouped(whole, groups)
        .then(|| plain(&format!("{}.{fraction}", whole.replace(groups, ""))))?
}

/// What it is with a decimal point and with a decimal comma, as far as it is a number.
pub(crate) fn readings(text: &str) -> impl Iterator<Item = f64> + use<> {
    let is_number = text.starts_with(|c: char| {
        c.is_ascii_digit() || "+-.,".contains(c) || MINUS_SIGNS.contains(&c)
    });
    let readings = match plain(text) {
        Some(whole) if !text.contains('.') => [Some(whole), None],
        _ if !is_number => [None; 2],
        _ => ['.', ','].map(|mark| read_with(&with_ascii_minus(text), mark)),
    };
    readings.into_iter().flatten()
}

/// The decimal mark that this number can only be read with.
pub(crate) fn decimal_mark(text: &str) -> Option<char> {
    let text = with_ascii_minus(text);
    match (read_with(&text, '.'), read_with(&text, ',')) {
        (Some(_), None) if text.contains('.') => Some('.'),
        (None, Some(_)) if text.contains(',') => Some(','),
        _ => None,
    }
}

/// A number within `range`, which may be followed by its `unit`.
/// `mark` tells the decimal mark of the record's other numbers, for those like `1,234`.
pub(crate) fn parse(
    text: &str,
    unit: &str,
    range: RangeInclusive<f64>,
    mark: impl Fn() -> Option<char>,
) -> Result<f64, String> {
    // Nearly every number is plain, and has not the three decimals that could be thousands.
    let has_three_decimals = text.len() > 4 && text.as_bytes()[text.len() - 4] == b'.';
    if let Some(number) = plain(text).filter(|number| !has_three_decimals && range.contains(number))
    {
        return Ok(number);
    }
    let normal = with_ascii_minus(text);
    let digits = normal.trim_end_matches(|c: char| c.is_alphabetic() || c == '°');
    let (digits, suffix) = (digits.trim_end(), &normal[digits.len()..]);
    let is_own_unit = suffix.eq_ignore_ascii_case(unit) || (unit, suffix) == ("°", "deg");
    let fits = |number: &f64| range.contains(number);
    let number = match (read_with(digits, '.'), read_with(digits, ',')) {
        (None, None) => return Err(format!("{} is not a number", quoted(text))),
        _ if !suffix.is_empty() && !is_own_unit => {
            return Err(format!("{} is not in {unit}, the unit of this field", quoted(text)));
        }
        (Some(a), Some(b)) if a != b && fits(&a) && fits(&b) => {
            let written = if digits.contains('.') { '.' } else { ',' };
            let (decimal, thousands) = if written == '.' { (a, b) } else { (b, a) };
            if mark().unwrap_or('.') != written {
                return Err(format!(
                    "{} could be {decimal} or {thousands}; write it without a thousands separator \
                     and with the decimal mark of the other numbers",
                    quoted(text)
                ));
            }
            decimal
        }
        // Only a decimal is taken on trust: thousands are never inferred from the range.
        (Some(a), Some(b)) => {
            if digits.contains('.') {
                a
            } else {
                b
            }
        }
        (Some(number), None) | (None, Some(number)) => number,
    };
    if !fits(&number) {
        let (low, high) = range.into_inner();
        return Err(format!("{} is not between {low} and {high} {unit}", quoted(text)));
    }
    Ok(number)
}

/// Drops the noise that adding decimal fractions leaves in binary ones.
pub(crate) fn tidy(number: f64) -> f64 {
    (number * 1e9).round() / 1e9 + 0.0
}

#[cfg(test)]
mod tests {
    use super::*;

    fn metres(text: &str, mark: Option<char>) -> Result<f64, String> {
        parse(text, "m", -500.0..=30_000.0, || mark)
    }

    #[test]
    fn spellings_of_one_number() {
        for text in [
            "24563.5",
            "24563,5",
            "24 563,5",
            "24\u{a0}563.5",
            "24,563.5",
            "24.563,50",
            "+2.45635E4",
            "24563.5 m",
        ] {
            assert_eq!(metres(text, None), Ok(24563.5), "{text}");
        }
        assert_eq!(metres("\u{2212}3,5", None), Ok(-3.5));
    }

    #[test]
    fn three_digits_after_a_mark_need_the_other_numbers() {
        assert_eq!(metres("1,234", Some(',')), Ok(1.234));
        assert_eq!(metres("1.234", None), Ok(1.234));
        assert_eq!(metres("0,234", None), Ok(0.234));
        for (text, mark) in [("1,234", Some('.')), ("1,234", None), ("1.234", Some(','))] {
            assert!(metres(text, mark).unwrap_err().contains("could be 1.234 or 1234"));
        }
    }

    #[test]
    fn what_is_no_number_is_refused() {
        for text in
            ["NaN", "inf", "-Infinity", "1e999", "12 5", "1,2,3", "0x10", "-", "5 ft", "1e9"]
        {
            assert!(metres(text, None).is_err(), "{text}");
        }
    }
}
