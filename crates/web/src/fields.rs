//! The names and values of a query or a form, in their order.

use std::fmt::Display;
use std::str::FromStr;

use crate::reply::{Failure, Result};

#[derive(Clone, Debug, Default)]
pub(crate) struct Fields(pub(crate) Vec<(String, String)>);

impl Fields {
    pub(crate) fn parse(encoded: &[u8]) -> Self {
        Self(serde_urlencoded::from_bytes(encoded).unwrap_or_default())
    }

    /// As it was typed; empty if it is missing.
    pub(crate) fn text(&self, name: &str) -> &str {
        self.0.iter().find(|field| field.0 == name).map_or("", |field| &field.1)
    }

    /// `None` if it is missing or blank.
    pub(crate) fn get(&self, name: &str) -> Option<&str> {
        Some(self.text(name).trim()).filter(|text| !text.is_empty())
    }

    /// Of a text area, whose line ends a browser sends as CR LF.
    pub(crate) fn lines(&self, name: &str) -> String {
        self.text(name).trim().replace("\r\n", "\n")
    }

    pub(crate) fn has(&self, name: &str) -> bool {
        self.get(name).is_some()
    }

    pub(crate) fn parsed<T: FromStr<Err: Display>>(&self, name: &str) -> Result<Option<T>> {
        let fault = |text, cause| Failure::bad_input(format!("{name}: {text:?}: {cause}"));
        self.get(name).map(|text| text.parse().map_err(|cause| fault(text, cause))).transpose()
    }

    pub(crate) fn required<T: FromStr<Err: Display>>(&self, name: &str) -> Result<T> {
        self.parsed(name)?.ok_or_else(|| Failure::bad_input(format!("{name} is missing")))
    }

    /// Those that are not blank.
    pub(crate) fn pairs(&self) -> impl Iterator<Item = (&str, &str)> {
        let all = self.0.iter().map(|(name, text)| (name.as_str(), text.trim()));
        all.filter(|(_, text)| !text.is_empty())
    }

    pub(crate) fn without(&self, names: &[&str]) -> Self {
        self.pairs().filter(|(name, _)| !names.contains(name)).collect()
    }

    pub(crate) fn with(&self, name: &str, value: impl Display) -> Self {
        let mut fields = self.without(&[name]);
        fields.0.push((name.into(), value.to_string()));
        fields
    }

    /// The address of a page with these as its query.
    pub(crate) fn at(&self, path: &str) -> String {
        match serde_urlencoded::to_string(Vec::from_iter(self.pairs())).unwrap_or_default() {
            query if query.is_empty() => path.into(),
            query => format!("{path}?{query}"),
        }
    }
}

impl<'a> FromIterator<(&'a str, &'a str)> for Fields {
    fn from_iter<I: IntoIterator<Item = (&'a str, &'a str)>>(pairs: I) -> Self {
        Self(pairs.into_iter().map(|(name, text)| (name.into(), text.into())).collect())
    }
}
