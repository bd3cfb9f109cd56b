//! Tables `emission` and `notified`: our own notifications, and what each neighbour knows from them.

use fwacoord_casework::Known;
use fwacoord_core::Administration;
use jiff::Timestamp;
use rusqlite::params;

use crate::columns::stamp;
use crate::database::Store;
use crate::error::Result;

/// A notification of ours that has gone out.
pub struct NewNotification<'a> {
    /// The neighbour.
    pub to: Administration,
    /// A table has none.
    pub serial: Option<u32>,
    /// The file's name.
    pub name: &'a str,
    /// The file.
    pub bytes: &'a [u8],
    /// Whether it lists everything.
    pub is_complete: bool,
    /// The mail that carries it, if one does.
    pub mail: Option<i64>,
    /// All that the neighbour knows once it has it.
    pub known_after: &'a Known,
}

impl Store {
    /// What a neighbour has been sent.
    pub fn known_to(&self, peer: Administration) -> Result<Known> {
        let sql = "SELECT reference, own_reference, particulars FROM notified WHERE peer = ?";
        let stored: Vec<(String, String, String)> =
            self.rows(sql, [peer.as_str()], |row| row.try_into())?;
        stored
            .into_iter()
            .map(|(there, own, json)| Ok((there, (own, serde_json::from_str(&json)?))))
            .collect()
    }

    /// The id of the last notification to a neighbour, and the last serial number.
    pub fn last_notification_to(&self, peer: Administration) -> Result<(i64, u32)> {
        let sql =
            "SELECT coalesce(max(id), 0), coalesce(max(serial), 0) FROM emission WHERE peer = ?";
        Ok(self.row(sql, [peer.as_str()], |row| row.try_into())?.unwrap_or_default())
    }

    /// Whether the officer has given up on a notification, and no complete list has followed.
    pub fn has_lost_notification_to(&self, peer: Administration) -> Result<bool> {
        let sql = "SELECT count(*) > 0 FROM emission JOIN delivery USING (mail) WHERE peer = ?1 AND state = 'dismissed'
                   AND emission.id >= (SELECT coalesce(max(id), 0) FROM emission WHERE peer = ?1 AND complete)";
        self.value(sql, [peer.as_str()])
    }

    /// The files of all notifications to a neighbour.
    pub fn files_sent_to(&self, peer: Administration) -> Result<Vec<Vec<u8>>> {
        let sql = "SELECT bytes, packed FROM original WHERE sha256 IN (SELECT original FROM emission WHERE peer = ?)";
        self.rows(sql, [peer.as_str()], |row| Ok(self.unpacked(row, 0)?.unwrap_or_default()))
    }

    /// Stores a notification, and what its neighbour knows now.
    pub fn add_own_notification(&self, new: &NewNotification<'_>, now: Timestamp) -> Result<()> {
        let to = new.to.as_str();
        self.change("DELETE FROM notified WHERE peer = ?", [to])?;
        for (there, (own, assignment)) in new.known_after {
            let particulars = serde_json::to_string(assignment)?;
            self.change(
                "INSERT INTO notified VALUES (?, ?, ?, ?)",
                [to, there, own, &particulars],
            )?;
        }
        let original = self.keep_original(new.bytes)?;
        let emission = self.insert(
            "INSERT INTO emission (peer, serial, emitted_at, name, original, complete, mail) VALUES (?, ?, ?, ?, ?, ?, ?)",
            params![to, new.serial, stamp(now), new.name, original, new.is_complete, new.mail],
        )?;
        self.add_dispatch_of(emission)
    }
}
