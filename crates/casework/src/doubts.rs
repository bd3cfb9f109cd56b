//! Which doubts are news. One about a sender's layout, or about a record that has not changed, is mailed once.

use std::collections::HashSet;

use fwacoord_core::{Administration, Diagnostic, Severity};

/// The doubts of one file, or of the whole register.
pub struct Doubts<'a> {
    senders: String,
    /// The references of the records that are new or changed.
    changed: HashSet<&'a str>,
}

impl<'a> Doubts<'a> {
    /// `changed` are the references of the records that are new or changed.
    pub fn new(senders: &[Administration], changed: impl IntoIterator<Item = &'a str>) -> Self {
        let senders: Vec<_> = senders.iter().map(Administration::as_str).collect();
        Self { senders: senders.join(" "), changed: changed.into_iter().collect() }
    }

    /// What a doubt is remembered by, once it has been told. `None` if it is news each time.
    pub fn key(&self, doubt: &Diagnostic) -> Option<String> {
        let field = doubt.field.as_deref().unwrap_or_default();
        match (&doubt.layout, &doubt.reference) {
            _ if doubt.severity != Severity::Attention => None,
            (Some(layout), _) => Some(format!("layout {}: {layout}", self.senders)),
            (None, Some(reference)) => {
                Some(format!("record {reference}: {field}: {}", doubt.cause))
            }
            (None, None) => None,
        }
    }

    /// Whether a person must be told of it, given the keys of what was `told` before.
    pub fn is_news(&self, doubt: &Diagnostic, told: &HashSet<String>) -> bool {
        let has_changed = doubt.reference.as_deref().is_some_and(|one| self.changed.contains(one));
        doubt.severity == Severity::Attention
            && (self.key(doubt).is_none_or(|key| !told.contains(&key))
                || (doubt.layout.is_none() && has_changed))
    }
}
