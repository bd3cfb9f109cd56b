//! The fields of a record by their codes, and the number that references are made of.

use fwacoord_core::Diagnostic;
use sha2::{Digest, Sha256};

use crate::values::quoted;

/// The fields of a record, in order. 7G is six pairs of offset and attenuation.
pub(super) const CODES: [&str; 49] = [
    "0A", "1A", "1A1", "1Z", "6A", "6B", "6Z", "2C", "4A", "4B", "4C", "4Z", "7A", "7H", "7I",
    "7K", "7G", "7G", "7G", "7G", "7G", "7G", "7G", "7G", "7G", "7G", "7G", "7G", "7G1", "7G2",
    "7G3", "8B", "8B3", "9A", "9B", "9D", "9H", "9L", "9Y", "13Z", "13Y", "2W", "2Z", "13X", "9XM",
    "9XT", "9XFL", "9XFU", "9X1",
];
pub(super) const MASK_POINTS: usize = 6;

/// The place of a field in a record.
pub(super) fn place(code: &str) -> usize {
    CODES.iter().position(|&known| known == code).unwrap_or_default()
}

/// Whether most of the field codes are among these, in whatever order.
pub(super) fn is_heading<'v>(values: impl IntoIterator<Item = &'v &'v str>) -> bool {
    let is_code = |name: &&&str| {
        name.ends_with(|c: char| c.is_ascii_alphabetic())
            && CODES.iter().any(|code| name.eq_ignore_ascii_case(code))
    };
    values.into_iter().take(2 * CODES.len()).filter(is_code).count() > CODES.len() / 2
}

/// Fields are known by their places, so none may be missing or moved.
pub(super) fn misplaced(heading: &[&str]) -> Option<Diagnostic> {
    // The mask's columns are 7Gf1, 7Ga1 and so on.
    let fits = |name: &str, code: &str| {
        name.eq_ignore_ascii_case(code) || (code == "7G" && name.to_uppercase().starts_with(code))
    };
    let names = heading.iter().chain(std::iter::repeat(&""));
    let (name, code) = names.zip(CODES).find(|(name, code)| !fits(name, code))?;
    let cause = format!(
        "{} stands in its place; a sheet of Annex 2B needs all {} fields, in the annex's order",
        quoted(name),
        CODES.len()
    );
    Some(Diagnostic::error(cause).in_field(code))
}

/// A number as a field holds it.
pub(super) fn decimal(number: f64) -> String {
    ((number * 1e6).round() / 1e6 + 0.0).to_string()
}

/// Points as fields, two for each.
pub(super) fn decimals(points: &[(f64, f64)]) -> impl Iterator<Item = String> {
    points.iter().flat_map(|&point| <[f64; 2]>::from(point)).map(decimal)
}

/// Pairs of fields as `x:attenuation` pairs.
pub(super) fn pairs<'v>(pairs: impl IntoIterator<Item = &'v [&'v str]>) -> String {
    pairs.into_iter().map(|pair| pair.join(":")).collect::<Vec<_>>().join(" ")
}

/// A number that stays the same for the same text in every release: references are made of it.
pub(super) fn fingerprint(text: &str) -> u64 {
    Sha256::digest(text).iter().take(8).fold(0, |number, &byte| number << 8 | u64::from(byte))
}
