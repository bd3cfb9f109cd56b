//! The fields of a record by their codes, and the number that references are made of.

use sha2::{Digest, Sha256};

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

/// A number that stays the same for the same text in every release: references are made of it.
pub(super) fn fingerprint(text: &str) -> u64 {
    Sha256::digest(text).iter().take(8).fold(0, |number, &byte| number << 8 | u64::from(byte))
}
