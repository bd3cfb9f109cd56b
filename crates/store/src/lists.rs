//! Table `list_part`: the complete lists of the last weeks.

use fwacoord_casework::{Dating, ListPart};
use rusqlite::params;

use crate::columns::{json_or_null, parsed, parsed_or_null};
use crate::database::Store;
use crate::error::Result;

impl Store {
    /// Those that were applied or are still held.
    pub fn list_parts(&self) -> Result<Vec<ListPart>> {
        let sql = "SELECT notification, sender, date, serial, received_on, listed, intake FROM list_part LEFT JOIN hold USING (intake)
                   WHERE decision IS NULL";
        self.rows(sql, [], |row| {
            Ok(ListPart {
                intake: row.get(6)?,
                notification: row.get(0)?,
                sender: parsed(row, 1)?,
                dating: Dating { date: parsed_or_null(row, 2)?, serial: row.get(3)? },
                received: parsed(row, 4)?,
                references: json_or_null(row, 5)?.unwrap_or_default(),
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
        let listed = serde_json::to_string(references)?;
        let values =
            params![intake, notification, sender.as_str(), date, dating.serial, received, listed];
        self.insert("INSERT INTO list_part VALUES (?, ?, ?, ?, ?, ?, ?)", values).map(drop)
    }
}
