//! How a command ends.

use fwacoord_core::Faults;

/// How a command ended.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Exit {
    Fine = 0,
    /// A conflict, or something else that needs a person.
    Attention = 1,
    BadInput = 2,
}

impl Exit {
    pub(crate) fn attention_if(is_needed: bool) -> Self {
        if is_needed { Self::Attention } else { Self::Fine }
    }
}

/// The configuration, the agreement or the borders cannot be used.
#[derive(Debug)]
pub(crate) struct BadConfiguration(pub(crate) Faults);

impl std::fmt::Display for BadConfiguration {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.0.fmt(f)
    }
}

impl std::error::Error for BadConfiguration {}
