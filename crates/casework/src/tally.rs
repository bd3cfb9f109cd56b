//! The counts of what a notification changes.

use std::fmt;

/// What a file does, or would do, to the register.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[allow(missing_docs)]
pub struct Tally {
    pub added: usize,
    pub modified: usize,
    pub deleted: usize,
    pub unchanged: usize,
    /// Left out, because a newer file has spoken of them.
    pub superseded: usize,
}

impl Tally {
    /// Whether the register changes.
    pub fn changes_anything(self) -> bool {
        self.added + self.modified + self.deleted > 0
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { added, modified, deleted, unchanged, superseded } = *self;
        write!(f, "{added} added, {modified} modified, {deleted} deleted, {unchanged} unchanged")?;
        if superseded > 0 {
            write!(f, ", {superseded} left out as outdated and NOT ASSESSED")?;
        }
        Ok(())
    }
}
