//! The originals of all that came in, and the results with what they rest on.

use fwacoord_core::Basis;
use fwacoord_exchange::Content;
use fwacoord_report::{Findings, Papers};
use jiff::Timestamp;
use rusqlite::{Connection, OptionalExtension, params};
use sha2::{Digest, Sha256};

use crate::store::{Result, parsed, rows};
use crate::{Error, Register};

/// One file or mail that came in.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Received {
    /// Its number.
    pub number: i64,
    /// When.
    pub received: Timestamp,
    /// `folder`, `command`, `mailbox`, `release` or `reassessment`.
    pub via: String,
    /// Its name, or a mail's sender and subject.
    pub name: String,
    /// What was done with it.
    pub outcome: String,
    /// The result in one line.
    pub subject: String,
}

/// A result as it was when its file came in.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct StoredResult {
    /// As text.
    pub report: String,
    /// As the JSON of `check`.
    pub json: String,
    /// The agreement file that was used.
    pub agreement: String,
    /// The terms file that was used.
    pub terms: Option<String>,
    /// As a page with maps; none for a file that was passed over.
    pub html: Option<String>,
}

pub(crate) fn checksum(bytes: impl AsRef<[u8]>) -> String {
    hex::encode(Sha256::digest(bytes))
}

pub(crate) fn keep_bytes(connection: &Connection, bytes: &[u8]) -> Result<String> {
    let sha256 = checksum(bytes);
    connection.execute("INSERT OR IGNORE INTO original VALUES (?, ?)", params![sha256, bytes])?;
    Ok(sha256)
}

/// A file past the size limit stays where it is: in rejected/, or in the mailbox.
pub(crate) fn keep(connection: &Connection, content: &Content) -> Result<Option<String>> {
    match content {
        Content::Bytes(bytes) => keep_bytes(connection, bytes).map(Some),
        Content::TooLarge(_) => Ok(None),
    }
}

pub(crate) fn keep_basis(connection: &Connection, basis: &Basis) -> Result<i64> {
    let provenance = serde_json::to_string(basis.provenance())?;
    let sql = "INSERT OR IGNORE INTO basis (provenance, agreement, terms) VALUES (?, ?, ?)";
    connection.execute(sql, params![provenance, basis.agreement_text(), basis.terms_text()])?;
    Ok(connection
        .query_row("SELECT id FROM basis WHERE provenance = ?", [provenance], |row| row.get(0))?)
}

pub(crate) fn keep_result(
    connection: &Connection,
    intake: i64,
    findings: &Findings<'_>,
    papers: &Papers,
) -> Result<()> {
    let mut json = Vec::new();
    findings.write_json(&mut json)?;
    connection.execute(
        "INSERT INTO result (intake, basis, report, json, html) VALUES (?, ?, ?, ?, ?)",
        params![
            intake,
            keep_basis(connection, findings.basis())?,
            papers.text,
            String::from_utf8_lossy(&json),
            papers.html
        ],
    )?;
    Ok(())
}

impl Register {
    /// All that came in, oldest first.
    pub fn received(&self) -> Result<Vec<Received>> {
        let sql = "SELECT id, received_at, via, name, outcome, subject FROM intake ORDER BY id";
        rows(&self.connection, sql, [], |row| {
            Ok(Received {
                number: row.get(0)?,
                received: parsed(row, 1)?,
                via: row.get(2)?,
                name: row.get(3)?,
                outcome: row.get(4)?,
                subject: row.get(5)?,
            })
        })
    }

    /// The result of one file.
    pub fn result(&self, number: i64) -> Result<StoredResult> {
        let sql = "SELECT report, json, agreement, terms, html FROM result JOIN basis ON basis.id = basis WHERE intake = ?";
        let found = self.connection.query_row(sql, [number], |row| {
            Ok(StoredResult {
                report: row.get(0)?,
                json: row.get(1)?,
                agreement: row.get(2)?,
                terms: row.get(3)?,
                html: row.get(4)?,
            })
        });
        found.optional()?.ok_or_else(|| Error::Refused(format!("no file has the number {number}")))
    }

    /// The bytes of one file, as they came.
    pub fn original(&self, number: i64) -> Result<Vec<u8>> {
        let sql = "SELECT bytes FROM intake JOIN original ON sha256 = original WHERE id = ?";
        self.connection.query_row(sql, [number], |row| row.get(0)).optional()?.ok_or_else(|| {
            Error::Refused(format!("no file has the number {number}, or it was too large to keep"))
        })
    }
}
