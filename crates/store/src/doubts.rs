//! Table `told_doubt`: the doubts that have been mailed.

use std::collections::HashSet;

use crate::database::Store;
use crate::error::Result;

impl Store {
    /// Those of these keys that have been told.
    pub fn told_doubts(&self, keys: impl IntoIterator<Item = String>) -> Result<HashSet<String>> {
        let told = |key: String| {
            self.row("SELECT key FROM told_doubt WHERE key = ?", [key], |row| row.get(0))
        };
        keys.into_iter().filter_map(|key| told(key).transpose()).collect()
    }

    /// Notes that these have been told.
    pub fn add_told_doubts(&self, keys: &[String]) -> Result<()> {
        let add = |key| self.change("INSERT OR IGNORE INTO told_doubt VALUES (?)", [key]).map(drop);
        keys.iter().try_for_each(add)
    }
}
