//! Checks the values of a configuration.

use std::ops::RangeInclusive;
use std::path::Path;
use std::time::Duration;

use fwacoord_core::Diagnostic;
use toml::Spanned;

/// Gathers the faults of a configuration, each with its line.
pub(crate) struct Checker<'a> {
    pub(crate) text: &'a str,
    pub(crate) folder: &'a Path,
    pub(crate) faults: Vec<Diagnostic>,
}

impl Checker<'_> {
    pub(crate) fn line(&self, offset: usize) -> usize {
        fwacoord_core::line_of(self.text, offset)
    }

    pub(crate) fn fault<T>(&mut self, key: &str, at: &Spanned<T>, cause: impl Into<String>) {
        self.faults
            .push(Diagnostic::error(cause).at_line(self.line(at.span().start)).in_field(key));
    }

    /// `None` if it is not given, or is out of range.
    pub(crate) fn number(
        &mut self,
        key: &str,
        value: Option<&Spanned<f64>>,
        range: RangeInclusive<f64>,
    ) -> Option<f64> {
        let number = *value?.get_ref();
        if !range.contains(&number) {
            self.fault(
                key,
                value?,
                format!("{number} is not between {} and {}", range.start(), range.end()),
            );
            return None;
        }
        Some(number)
    }

    pub(crate) fn seconds(
        &mut self,
        key: &str,
        value: Option<&Spanned<f64>>,
        default: f64,
    ) -> Duration {
        Duration::from_secs_f64(self.number(key, value, 0.05..=3600.0).unwrap_or(default))
    }

    pub(crate) fn minutes(
        &mut self,
        key: &str,
        value: Option<&Spanned<f64>>,
        default: f64,
    ) -> Duration {
        Duration::from_secs_f64(60.0 * self.number(key, value, 0.001..=10_080.0).unwrap_or(default))
    }

    pub(crate) fn address(&mut self, key: &str, value: &Spanned<String>) -> String {
        let address = value.get_ref();
        if address.parse::<lettre::Address>().is_err() {
            self.fault(
                key,
                value,
                format!("{address:?} is not a bare address such as duty@example.org"),
            );
        }
        address.clone()
    }
}
