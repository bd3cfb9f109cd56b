//! Table `original`: the bytes of all that was received or sent.

use rusqlite::params;
use sha2::{Digest, Sha256};

use crate::database::Store;
use crate::error::Result;

/// SHA-256, as the register spells it.
pub fn checksum(bytes: impl AsRef<[u8]>) -> String {
    hex::encode(Sha256::digest(bytes))
}

impl Store {
    /// Keeps the bytes once, and returns their checksum.
    pub fn keep_original(&self, bytes: &[u8]) -> Result<String> {
        let sha256 = checksum(bytes);
        if !self
            .value::<bool>("SELECT EXISTS (SELECT 1 FROM original WHERE sha256 = ?)", [&sha256])?
        {
            let sql = "INSERT INTO original (sha256, bytes, packed) VALUES (?, x'', ?)";
            self.insert(sql, params![sha256, self.pack_mail(bytes)?])?;
        }
        Ok(sha256)
    }

    /// The bytes of a file that came in, if they were kept.
    pub fn original(&self, intake: i64) -> Result<Option<Vec<u8>>> {
        let sql =
            "SELECT bytes, packed FROM intake JOIN original ON sha256 = original WHERE id = ?";
        Ok(self.row(sql, [intake], |row| self.unpacked(row, 0))?.flatten())
    }
}
