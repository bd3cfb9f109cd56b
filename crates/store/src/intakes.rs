//! Tables `intake`, `result` and `seen_file`: each file that came in, and what was said of it.

use fwacoord_casework::{Earlier, Outcome, Voice};
use fwacoord_core::{Administration, Basis};
use jiff::Timestamp;
use rusqlite::params;

use crate::columns::{parsed, stamp};
use crate::database::Store;
use crate::error::Result;

/// How a file reached us.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Via {
    /// The inbox.
    Folder,
    /// `fwacoord import`.
    Command,
    /// IMAP.
    Mailbox,
    /// It was held, and the officer let it through.
    Release,
    /// No file: the basis has changed.
    Reassessment,
    /// The officer has changed one station by hand.
    Edit,
    /// It was rejected, and the officer has accepted its valid records.
    Acceptance,
}

/// Of a file, by the stored name of its [`Via`].
pub(crate) fn voice_of(via: &str) -> Voice {
    match via {
        "edit" => Voice::Edit,
        "command" => Voice::Import,
        _ => Voice::Sender,
    }
}

impl Via {
    /// Who speaks in a file that comes this way.
    pub fn voice(self) -> Voice {
        voice_of(self.name())
    }

    fn name(self) -> &'static str {
        match self {
            Self::Folder => "folder",
            Self::Command => "command",
            Self::Mailbox => "mailbox",
            Self::Release => "release",
            Self::Reassessment => "reassessment",
            Self::Edit => "edit",
            Self::Acceptance => "acceptance",
        }
    }
}

/// One file or mail that came in.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Received {
    /// Its number.
    pub number: i64,
    /// When.
    pub received: Timestamp,
    /// `folder`, `command`, `mailbox`, `release`, `reassessment`, `edit` or `acceptance`.
    pub via: String,
    /// Its name, or a mail's sender and subject.
    pub name: String,
    /// What was done with it.
    pub outcome: String,
    /// The result in one line.
    pub subject: String,
    /// Who took it in, unless the daemon did.
    pub by: Option<String>,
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

/// One file that has been dealt with, with its result.
pub struct NewIntake<'a> {
    /// From [`Store::next_intake`].
    pub number: i64,
    /// When it came.
    pub received: Timestamp,
    /// How.
    pub via: Via,
    /// Its name, or a mail's sender and subject.
    pub name: &'a str,
    /// The verified sender of a mail.
    pub peer: Option<Administration>,
    /// From [`Store::keep_original`].
    pub original: Option<&'a str>,
    /// Of its documents, to know them again.
    pub fingerprint: &'a str,
    /// The checksum of what the officer was told.
    pub gist: &'a str,
    /// What was done.
    pub outcome: Outcome,
    /// The result in one line.
    pub subject: &'a str,
    /// What the result rests on.
    pub basis: &'a Basis,
    /// The result as text.
    pub report: &'a str,
    /// The same as JSON.
    pub json: &'a str,
    /// The same as a page.
    pub html: Option<&'a str>,
}

impl Store {
    /// The number that the next file gets.
    pub fn next_intake(&self) -> Result<i64> {
        self.value("SELECT coalesce(max(id), 0) + 1 FROM intake", [])
    }

    /// Stores a file's entry and its result.
    pub fn add_intake(&self, new: &NewIntake<'_>) -> Result<()> {
        self.insert(
            "INSERT INTO intake (id, received_at, via, name, peer, original, fingerprint, gist, outcome, subject)
             VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
            params![
                new.number, stamp(new.received), new.via.name(), new.name, new.peer.map(String::from),
                new.original, new.fingerprint, new.gist, new.outcome.to_string(), new.subject,
            ],
        )?;
        let pack = |text: &str| self.pack(text.as_bytes());
        let (report, json, html) =
            (pack(new.report)?, pack(new.json)?, new.html.map(pack).transpose()?);
        self.insert(
            "INSERT INTO result (intake, basis, report, json, packed_report, packed_json, packed_html)
             VALUES (?, ?, '', '', ?, ?, ?)",
            params![new.number, self.keep_basis(new.basis)?, report, json, html],
        )?;
        Ok(())
    }

    /// The last time that these documents came with this outcome.
    pub fn earlier(
        &self,
        fingerprint: &str,
        outcome: Outcome,
        gist: &str,
    ) -> Result<Option<Earlier>> {
        let sql = "SELECT gist = ?, decision IS NOT NULL FROM intake LEFT JOIN hold ON hold.intake = intake.id
                   WHERE fingerprint = ? AND outcome = ? ORDER BY id DESC LIMIT 1";
        self.row(sql, [gist, fingerprint, &outcome.to_string()], |row| {
            Ok(Earlier { has_same_gist: row.get(0)?, is_decided: row.get(1)? })
        })
    }

    /// All that came in, oldest first.
    pub fn received(&self) -> Result<Vec<Received>> {
        let sql =
            "SELECT id, received_at, via, name, outcome, subject, taken_by FROM intake ORDER BY id";
        self.rows(sql, [], received)
    }

    /// When a file came.
    pub fn received_at(&self, intake: i64) -> Result<Option<Timestamp>> {
        self.row("SELECT received_at FROM intake WHERE id = ?", [intake], |row| parsed(row, 0))
    }

    /// The result of one file.
    pub fn result(&self, intake: i64) -> Result<Option<StoredResult>> {
        let sql =
            "SELECT agreement, terms, report, packed_report, json, packed_json, html, packed_html
                   FROM result JOIN basis ON basis.id = basis WHERE intake = ?";
        self.row(sql, [intake], |row| {
            Ok(StoredResult {
                agreement: row.get(0)?,
                terms: row.get(1)?,
                report: self.unpacked_text(row, 2)?.unwrap_or_default(),
                json: self.unpacked_text(row, 4)?.unwrap_or_default(),
                html: self.unpacked_text(row, 6)?,
            })
        })
    }

    /// The entry of the inbox's file that had this stamp.
    pub fn seen_file(&self, stamp: &str) -> Result<Option<Received>> {
        let sql = "SELECT id, received_at, via, name, outcome, subject, taken_by
                   FROM seen_file JOIN intake ON id = intake WHERE stamp = ?";
        self.row(sql, [stamp], received)
    }

    /// Notes that the inbox's file with this stamp has been taken in.
    pub fn add_seen_file(&self, stamp: &str, intake: i64) -> Result<()> {
        self.change("INSERT INTO seen_file VALUES (?, ?)", params![stamp, intake]).map(drop)
    }
}

fn received(row: &rusqlite::Row<'_>) -> rusqlite::Result<Received> {
    Ok(Received {
        number: row.get(0)?,
        received: parsed(row, 1)?,
        via: row.get(2)?,
        name: row.get(3)?,
        outcome: row.get(4)?,
        subject: row.get(5)?,
        by: row.get(6)?,
    })
}
