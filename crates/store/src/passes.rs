//! Who may use the web desk. It is a database of its own, so that signing in never waits for an
//! assessment, and a restored backup revives no session.

use std::path::Path;
use std::time::Duration;

use jiff::Timestamp;
use rusqlite::{Connection, OpenFlags, params};

use crate::columns::stamp;
use crate::database::Store;
use crate::error::Result;
use crate::originals::checksum;

const TABLE: &str = "CREATE TABLE IF NOT EXISTS pass (
    sha256     TEXT PRIMARY KEY,   -- of the token, which is not kept
    kind       TEXT NOT NULL,      -- link or session
    officer    TEXT NOT NULL,
    page       TEXT NOT NULL,      -- where a link leads
    expires_at TEXT NOT NULL
) STRICT, WITHOUT ROWID";

/// A connection to the database of sign-in links and sessions.
pub struct Passes(Store);

impl Passes {
    /// Opens a file that exists, and may be empty.
    pub fn open(path: &Path) -> Result<Self> {
        let connection = Connection::open_with_flags(path, OpenFlags::SQLITE_OPEN_READ_WRITE)?;
        connection.busy_timeout(Duration::from_secs(10))?;
        connection.execute_batch(TABLE)?;
        Ok(Self(Store { connection }))
    }

    /// Keeps the checksum of a token.
    pub fn add(
        &self,
        kind: &str,
        token: &str,
        [officer, page]: [&str; 2],
        until: Timestamp,
    ) -> Result<()> {
        let values = params![checksum(token), kind, officer, page, stamp(until)];
        self.0.change("INSERT INTO pass VALUES (?, ?, ?, ?, ?)", values).map(drop)
    }

    /// The officer and the page of a token that has not expired.
    pub fn find(
        &self,
        kind: &str,
        token: &str,
        now: Timestamp,
    ) -> Result<Option<(String, String)>> {
        let sql = "SELECT officer, page FROM pass WHERE sha256 = ? AND kind = ? AND expires_at > ?";
        self.0.row(sql, params![checksum(token), kind, stamp(now)], |row| row.try_into())
    }

    /// Whether it was there. Of two who try at once, one is told so.
    pub fn remove(&self, token: &str) -> Result<bool> {
        Ok(self.0.change("DELETE FROM pass WHERE sha256 = ?", [checksum(token)])? > 0)
    }

    /// Removes what has expired, and all that belongs to others than these officers.
    pub fn keep_only(&self, officers: &[String], now: Timestamp) -> Result<()> {
        let sql = "DELETE FROM pass
                   WHERE expires_at <= ? OR lower(officer) NOT IN (SELECT lower(value) FROM json_each(?))";
        self.0.change(sql, [stamp(now), serde_json::to_string(officers)?]).map(drop)
    }
}
