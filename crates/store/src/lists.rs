//! Table `list_part`: the complete lists of the last weeks.

use std::collections::BTreeSet;

use fwacoord_casework::{Dating, ListPart};
use rusqlite::params;

use crate::columns::{parsed, parsed_or_null};
use crate::database::Store;
use crate::error::Result;
use crate::pieces::damaged;

impl Store {
    /// Those that were applied or are still held.
    pub fn list_parts(&self) -> Result<Vec<ListPart>> {
        let sql = "SELECT notification, sender, date, serial, received_on, listed, packed, intake FROM list_part LEFT JOIN hold USING (intake)
                   WHERE decision IS NULL";
        self.rows(sql, [], |row| {
            Ok(ListPart {
                intake: row.get(7)?,
                notification: row.get(0)?,
                sender: parsed(row, 1)?,
                dating: Dating { date: parsed_or_null(row, 2)?, serial: row.get(3)? },
                received: parsed(row, 4)?,
                references: serde_json::from_slice(&self.unpacked(row, 5)?.unwrap_or_default())
                    .map_err(damaged)?,
            })
        })
    }

    /// Keeps a list, and forgets those that came two months before it, unless something is held.
    pub fn add_list_part(&self, intake: i64, part: &ListPart) -> Result<()> {
        let ListPart { notification, sender, dating, received, references, .. } = part;
        let (date, received) = (dating.date.map(|date| date.to_string()), received.to_string());
        self.change(
            "DELETE FROM list_part WHERE sender = ? AND received_on < date(?, '-60 days')
             AND NOT EXISTS (SELECT 1 FROM hold JOIN list_part held USING (intake)
                             WHERE decision IS NULL AND held.sender = list_part.sender)",
            [sender.as_str(), &received],
        )?;
        // In order, so that it shares its pieces with the list before it.
        let listed = self.pack(&serde_json::to_vec(&BTreeSet::from_iter(references))?)?;
        let values =
            params![intake, notification, sender.as_str(), date, dating.serial, received, listed];
        self.insert("INSERT INTO list_part VALUES (?, ?, ?, ?, ?, ?, '', ?)", values).map(drop)
    }
}
