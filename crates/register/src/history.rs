//! What has changed, and who did it: by assignment, and by file.

pub use fwacoord_casework::{Amendment, FieldChange, FileEvent};
use fwacoord_core::{Administration, Assignment};
use fwacoord_store::Revision;

use crate::error::Result;
use crate::register::Register;

/// One state of an assignment, and how it differs from the one before.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct HistoryEntry {
    /// The state, and what caused it.
    #[serde(flatten)]
    pub revision: Revision,
    /// All its fields if it was added, and none if it was deleted.
    pub changes: Vec<FieldChange>,
}

/// The assignments that one file has added, modified and deleted.
pub struct FileChanges(Vec<[Option<Assignment>; 2]>);

impl FileChanges {
    /// In the order of the file.
    pub fn amendments(&self) -> Vec<Amendment<'_>> {
        let all = self.0.iter();
        all.map(|[before, after]| Amendment { before: before.as_ref(), after: after.as_ref() })
            .collect()
    }
}

impl Register {
    /// [`Self::history`], with the differences between the states.
    pub fn history_with_changes(
        &self,
        reference: &str,
        of: Option<Administration>,
    ) -> Result<Vec<HistoryEntry>> {
        let mut entries = Vec::<HistoryEntry>::new();
        for revision in self.history(reference, of)? {
            let last = entries.last().and_then(|entry| entry.revision.assignment.as_ref());
            let before = last.filter(|last| last.administration == revision.administration);
            let after = revision.assignment.as_ref();
            let changes = after.map(|_| Amendment { before, after }.fields()).unwrap_or_default();
            entries.push(HistoryEntry { revision, changes });
        }
        Ok(entries)
    }

    /// All that a file has changed. Nothing, unless it was applied.
    pub fn file_changes(&self, number: i64) -> Result<FileChanges> {
        Ok(FileChanges(self.store.revised_by(number)?))
    }

    /// Who has taken a file in, and what has been decided on it since. Oldest first.
    pub fn file_events(&self, number: i64) -> Result<Vec<FileEvent>> {
        Ok(self.store.file_events(number)?)
    }

    /// How many files have come in.
    pub fn count_received(&self) -> Result<i64> {
        Ok(self.store.next_intake()? - 1)
    }
}
