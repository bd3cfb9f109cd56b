//! The things that need a person, each with what to do.

use std::fmt;

use serde::{Serialize, Serializer};

/// What a [`Need`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Topic {
    /// The daemon, one of its duties, or the register itself.
    Service,
    /// A mail that has not gone out.
    Mail,
    /// The files that are held.
    Held,
    /// The rejected file with this number.
    Rejected(i64),
    /// The cases that nobody has acknowledged.
    Cases,
}

/// One thing that needs a person. As text and as JSON it is both its sentences.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Need {
    /// What it is about.
    pub topic: Topic,
    /// What is the matter. It may hold a sender's text.
    pub what: String,
    /// The commands that deal with it, as a sentence; empty if there are none.
    pub commands: String,
}

impl Need {
    pub(crate) fn new(topic: Topic, what: impl Into<String>, commands: impl Into<String>) -> Self {
        Self { topic, what: what.into(), commands: commands.into() }
    }

    pub(crate) fn of_service(what: impl Into<String>) -> Self {
        Self::new(Topic::Service, what, "")
    }
}

impl fmt::Display for Need {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let space = if self.commands.is_empty() { "" } else { " " };
        write!(f, "{}{space}{}", self.what, self.commands)
    }
}

impl Serialize for Need {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        to.collect_str(self)
    }
}
