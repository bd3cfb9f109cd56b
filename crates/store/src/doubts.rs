//! Table `told_doubt`: the doubts that have been mailed.

use std::collections::BTreeSet;

use crate::database::Store;
use crate::error::Result;

impl Store {
    /// The keys that have been told, and begin with one of these stems.
    pub fn told_doubts(&self, stems: impl IntoIterator<Item = String>) -> Result<BTreeSet<String>> {
        let sql = "SELECT key FROM told_doubt WHERE key BETWEEN ?1 AND ?1 || char(0x10FFFF)";
        let mut told = BTreeSet::new();
        for stem in stems {
            told.extend(self.rows(sql, [stem], |row| row.get::<_, String>(0))?);
        }
        Ok(told)
    }

    /// Notes that these have been told.
    pub fn add_told_doubts(&self, keys: &[String]) -> Result<()> {
        let add = |key| self.change("INSERT OR IGNORE INTO told_doubt VALUES (?)", [key]).map(drop);
        keys.iter().try_for_each(add)
    }
}
