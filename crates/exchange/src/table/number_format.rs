//! What a spreadsheet's number format makes of a number (ECMA-376, 18.8.31), apart from rounding.

use super::looks::Shown;
use crate::values::number::tidy;

/// Excel's own limit.
const LONGEST_CODE: usize = 255;

/// A format that does more than round and group.
pub(super) struct NumberFormat {
    /// For positive numbers, for negative ones, and for zero.
    sections: Vec<Section>,
    has_conditions: bool,
}

#[derive(Default)]
struct Section {
    pieces: Vec<Piece>,
    /// The power of ten by which `%` and trailing commas scale the number.
    exponent: i32,
}

#[derive(Clone, Copy, PartialEq)]
enum Piece {
    /// `0` pads with zeros, `#` and `?` do not.
    Digit {
        pads: bool,
    },
    Point,
    Literal(char),
}

impl NumberFormat {
    /// `None` for the formats that show every number as it is.
    pub(super) fn parse(code: &str) -> Option<Self> {
        let mut format = Self { sections: Vec::new(), has_conditions: false };
        let (mut section, mut letters) =
            (Section::default(), code.chars().take(LONGEST_CODE).peekable());
        while let Some(letter) = letters.next() {
            let pieces = &mut section.pieces;
            let until = |end| move |&c: &char| c != end;
            match letter {
                ';' => format.sections.push(std::mem::take(&mut section)),
                '"' => pieces.extend(letters.by_ref().take_while(until('"')).map(Piece::Literal)),
                '\\' => pieces.extend(letters.next().map(Piece::Literal)),
                '_' | '*' => _ = letters.next(),
                '[' => {
                    let inside: String = letters.by_ref().take_while(until(']')).collect();
                    format.has_conditions |= inside.starts_with(['<', '>', '=']);
                    let symbol = inside.strip_prefix('$').and_then(|rest| rest.split('-').next());
                    pieces.extend(symbol.unwrap_or_default().chars().map(Piece::Literal));
                }
                '0' | '#' | '?' | '@' => pieces.push(Piece::Digit { pads: letter == '0' }),
                'G' | 'g' if letters.clone().take(6).eq("eneral".chars()) => {
                    letters.nth(5);
                    pieces.push(Piece::Digit { pads: false });
                }
                // Exponents and fractions are the same number.
                'E' | 'e' if matches!(letters.peek(), Some('+' | '-')) => return None,
                '/' if letters.peek() == Some(&'?') => return None,
                '.' if !pieces.contains(&Piece::Point) => pieces.push(Piece::Point),
                ',' if matches!(letters.peek(), Some('0' | '#' | '?')) => {}
                ',' if matches!(pieces.last(), Some(Piece::Digit { .. })) => section.exponent -= 3,
                _ => {
                    section.exponent += if letter == '%' { 2 } else { 0 };
                    pieces.push(Piece::Literal(letter));
                }
            }
        }
        format.sections.push(section);
        let changes = [1.5, -1.5].into_iter().any(|number| format.show(number).is_some());
        (changes && !code.is_empty()).then_some(format)
    }

    /// `None` if it shows this number as it is.
    pub(super) fn show(&self, number: f64) -> Option<Shown> {
        let sign = if number < 0.0 { "-" } else { "" };
        if self.has_conditions {
            // Whichever applies, the others tell what the writer had in mind.
            return self.sections.iter().take(3).find_map(|section| section.show(number, sign));
        }
        match &self.sections[..] {
            [_, negative, ..] if number < 0.0 => negative.show(number, ""),
            // Accountants show zero as a dash, which says the same.
            sections => sections.first()?.show(number, sign),
        }
    }
}

impl Section {
    /// `sign` is shown before all that the section says.
    fn show(&self, number: f64, sign: &str) -> Option<Shown> {
        let is_number = |piece: &Piece| !matches!(piece, Piece::Literal(_));
        let start = self.pieces.iter().position(is_number).unwrap_or(self.pieces.len());
        let end = self.pieces.iter().rposition(is_number).map_or(start, |last| last + 1);
        let (before, body, after) = (
            literals(&self.pieces[..start]),
            &self.pieces[start..end],
            literals(&self.pieces[end..]),
        );
        let digits = fill(body, tidy(number.abs() * 10f64.powi(self.exponent)));
        let is_changed = self.exponent != 0 || body.is_empty() || !literals(body).trim().is_empty();
        Shown::of(number, [&format!("{sign}{before}"), &digits, &after], is_changed)
    }
}

fn literals(pieces: &[Piece]) -> String {
    let letter =
        |piece: &Piece| if let Piece::Literal(letter) = piece { Some(*letter) } else { None };
    pieces.iter().filter_map(letter).collect()
}

/// Puts the whole digits into their places from the right, and all the decimals after them.
fn fill(body: &[Piece], number: f64) -> String {
    let plain = if body.is_empty() { String::new() } else { number.to_string() };
    let (whole, decimals) = plain.split_at(plain.find('.').unwrap_or(plain.len()));
    let (mut digits, mut reversed) = (whole.chars().rev(), Vec::new());
    for piece in body.split(|&piece| piece == Piece::Point).next().unwrap_or_default().iter().rev()
    {
        reversed.extend(match *piece {
            Piece::Digit { pads } => digits.next().or(pads.then_some('0')),
            Piece::Literal(letter) => Some(letter),
            Piece::Point => None,
        });
    }
    reversed.extend(digits);
    reversed.into_iter().rev().chain(decimals.chars()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn formats_that_only_round_and_group_change_nothing() {
        let accounts = r#"_-* #,##0.00_-;\-* #,##0.00_-;_-* "-"??_-;_-@_-"#;
        for code in [
            "General",
            "@",
            "0",
            "#,##0.00",
            "0.00E+00",
            "+0.0;[Red]-0.0",
            "0;(0)",
            "# ?/?",
            accounts,
        ] {
            assert!(NumberFormat::parse(code).is_none(), "{code}");
        }
    }

    #[test]
    fn other_formats_are_shown_as_excel_shows_them() {
        for (code, number, text, is_other_number) in [
            ("00000", 123.0, "00123", false),
            (r#""CZ"000"#, 7.0, "CZ007", false),
            (r"000\-00", 123.0, "001-23", true),
            (r#"0.0" dBW""#, -7.5, "-7.5 dBW", false),
            (r"General\ [$dBm-407]", 18.0, "18 dBm", false),
            ("0%", 0.18, "18%", true),
            (r#"0.000," GHz""#, 24703.0, "24.703 GHz", true),
            ("0.0;0.0", -18.5, "18.5", true),
            (r"\-0", 18.0, "-18", true),
            (";;;", 18.0, "", true),
        ] {
            let shown = NumberFormat::parse(code).and_then(|format| format.show(number)).unwrap();
            assert_eq!((&*shown.text, shown.is_other_number), (text, is_other_number), "{code}");
        }
    }
}
