//! Which doubts are news. One about a sender's layout, or about a record that has not changed, is mailed once.

use std::collections::{BTreeSet, HashSet};

use fwacoord_core::{Administration, Diagnostic, Severity};

/// As for a conflict, a smaller rise is no news.
const LEAST_RISE_DB: f64 = 0.1;

/// Of a doubt that gives a level, such as that on a border that is not tested.
fn excess(text: &str) -> Option<f64> {
    text.split_once(" dB above the limit")?.0.rsplit(' ').next()?.parse().ok()
}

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

    /// How the keys of the same doubt begin. The figures of a level move with other stations.
    pub fn stem(&self, doubt: &Diagnostic) -> Option<String> {
        let mut key = self.key(doubt)?;
        if doubt.layout.is_none() && excess(&doubt.cause).is_some() {
            let words = doubt.cause.split(|c: char| c.is_ascii_digit()).next()?;
            key.truncate(key.len() - doubt.cause.len() + words.trim_end_matches('-').len());
        }
        Some(key)
    }

    fn was_told(&self, doubt: &Diagnostic, told: &BTreeSet<String>) -> bool {
        let Some((key, stem)) = self.key(doubt).zip(self.stem(doubt)) else { return false };
        let alike = told.range(stem.clone()..).take_while(|other| other.starts_with(&stem));
        let mut levels = alike.filter_map(|other| excess(other).zip(excess(&key)));
        told.contains(&key) || levels.any(|(before, now)| now <= before + LEAST_RISE_DB)
    }

    /// Whether a person must be told of it, given the keys of what was `told` before.
    pub fn is_news(&self, doubt: &Diagnostic, told: &BTreeSet<String>) -> bool {
        let has_changed = doubt.reference.as_deref().is_some_and(|one| self.changed.contains(one));
        doubt.severity == Severity::Attention
            && (!self.was_told(doubt, told) || (doubt.layout.is_none() && has_changed))
    }
}
