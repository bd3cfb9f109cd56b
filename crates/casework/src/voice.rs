//! Whether what comes in is the sender's own word. Only that outdates the sender's older files.

use crate::dating::Dating;

/// Who speaks in a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Voice {
    /// The sender, by the inbox or the mailbox.
    Sender,
    /// An officer gave it, so it may be the sender's file or our own export.
    Import,
    /// An officer, who changed one station.
    Edit,
}

impl Voice {
    /// Whether a notification is the sender's word on a station that it changes, or only repeats.
    pub fn is_word(self, dating: Dating, changes_it: bool) -> bool {
        match self {
            Self::Sender => true,
            Self::Import => changes_it || dating.has_order(),
            Self::Edit => false,
        }
    }
}
