//! Tables `mail` and `delivery`: the queue of outgoing mail.

use jiff::Timestamp;
use rusqlite::params;

use crate::columns::{parsed, parsed_or_null, stamp};
use crate::database::Store;
use crate::error::Result;

/// One mail to one recipient.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outgoing {
    /// Of this delivery.
    pub id: i64,
    /// Of the mail, which all its recipients share.
    pub mail: i64,
    /// When it was queued.
    pub queued: Timestamp,
    /// For the envelope.
    pub sender: String,
    /// For the envelope.
    pub recipient: String,
    /// For the log.
    pub subject: String,
}

/// How one try went.
#[derive(Clone, Debug)]
pub enum Attempt {
    /// The server has it.
    Sent,
    /// It will be tried again, for as long as it takes.
    Deferred(String),
    /// The server will never take it; it waits for a person.
    Refused(String),
}

/// A mail that has not reached one recipient.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Undelivered {
    /// When it was queued.
    pub queued: Timestamp,
    /// Who it is for.
    pub recipient: String,
    /// What it is.
    pub subject: String,
    /// Whether it will not be tried again by itself.
    pub refused: bool,
    /// How often it was tried.
    pub attempts: u32,
    /// The server's last answer.
    pub error: Option<String>,
}

/// A mail that is composed.
pub struct NewMail<'a> {
    /// What it is for.
    pub kind: &'a str,
    /// Every retry has the same.
    pub message_id: &'a str,
    /// For the envelope.
    pub sender: &'a str,
    /// Each is served alone.
    pub recipients: &'a [String],
    /// For the log.
    pub subject: &'a str,
    /// As it is sent.
    pub message: &'a [u8],
}

impl Store {
    /// 128 random bits, in hexadecimal.
    pub fn random_id(&self) -> Result<String> {
        self.value("SELECT lower(hex(randomblob(16)))", [])
    }

    /// Returns the id of the mail.
    pub fn queue(&self, new: &NewMail<'_>, now: Timestamp) -> Result<i64> {
        let mail = self.insert(
            "INSERT INTO mail (kind, queued_at, message_id, sender, subject, message, packed) VALUES (?, ?, ?, ?, ?, x'', ?)",
            params![new.kind, stamp(now), new.message_id, new.sender, new.subject, self.pack_mail(new.message)?],
        )?;
        for recipient in new.recipients {
            self.insert(
                "INSERT INTO delivery (mail, recipient, state, next_at) VALUES (?, ?, 'waiting', ?)",
                params![mail, recipient, stamp(now)],
            )?;
        }
        Ok(mail)
    }

    /// When a mail of this kind was last queued.
    pub fn last_queued(&self, kind: &str) -> Result<Option<Timestamp>> {
        let sql = "SELECT max(queued_at) FROM mail WHERE kind = ?";
        Ok(self.row(sql, [kind], |row| parsed_or_null(row, 0))?.flatten())
    }

    /// Whether a mail of ours has this Message-ID.
    pub fn has_queued(&self, message_id: Option<&str>) -> Result<bool> {
        self.value("SELECT EXISTS (SELECT 1 FROM mail WHERE message_id = ?)", [message_id])
    }

    /// The waiting deliveries, other than those whose turn is after `now` and up to `horizon`.
    pub fn due_mail(&self, now: Timestamp, horizon: Timestamp) -> Result<Vec<Outgoing>> {
        let sql = "SELECT delivery.id, mail, queued_at, sender, recipient, subject
                   FROM delivery JOIN mail ON mail.id = mail
                   WHERE state = 'waiting' AND (next_at <= ? OR next_at > ?) ORDER BY delivery.id";
        self.rows(sql, [stamp(now), stamp(horizon)], |row| {
            Ok(Outgoing {
                id: row.get(0)?,
                mail: row.get(1)?,
                queued: parsed(row, 2)?,
                sender: row.get(3)?,
                recipient: row.get(4)?,
                subject: row.get(5)?,
            })
        })
    }

    /// When the next delivery is due, if any waits.
    pub fn next_mail_due(&self) -> Result<Option<Timestamp>> {
        let sql = "SELECT min(next_at) FROM delivery WHERE state = 'waiting'";
        Ok(self.row(sql, [], |row| parsed_or_null(row, 0))?.flatten())
    }

    /// The message as it is sent.
    pub fn message(&self, outgoing: &Outgoing) -> Result<Vec<u8>> {
        let sql = "SELECT message, packed FROM mail WHERE id = ?";
        Ok(self
            .connection
            .query_row(sql, [outgoing.mail], |row| self.unpacked(row, 0))?
            .unwrap_or_default())
    }

    /// How often a delivery has been tried.
    pub fn attempts(&self, outgoing: &Outgoing) -> Result<u32> {
        self.value("SELECT attempts FROM delivery WHERE id = ?", [outgoing.id])
    }

    /// `next` is the next try of a deferred mail, or else the time of this one.
    pub fn add_attempt(
        &self,
        outgoing: &Outgoing,
        attempt: &Attempt,
        next: Timestamp,
    ) -> Result<()> {
        let (state, error) = match attempt {
            Attempt::Sent => ("sent", None),
            Attempt::Deferred(cause) => ("waiting", Some(cause)),
            Attempt::Refused(cause) => ("refused", Some(cause)),
        };
        let sql = "UPDATE delivery SET state = ?, next_at = ?, error = ?, attempts = attempts + 1
                   WHERE id = ? AND state = 'waiting'";
        self.change(sql, params![state, stamp(next), error, outgoing.id]).map(drop)
    }

    /// What still waits or was refused, oldest first.
    pub fn undelivered(&self) -> Result<Vec<Undelivered>> {
        let sql = "SELECT queued_at, recipient, subject, state = 'refused', attempts, error
                   FROM delivery JOIN mail ON mail.id = mail
                   WHERE state IN ('waiting', 'refused') ORDER BY delivery.id";
        self.rows(sql, [], |row| {
            Ok(Undelivered {
                queued: parsed(row, 0)?,
                recipient: row.get(1)?,
                subject: row.get(2)?,
                refused: row.get(3)?,
                attempts: row.get(4)?,
                error: row.get(5)?,
            })
        })
    }

    /// Makes all that waits due now, and with `refused` what was refused too, then to `to`.
    pub fn retry_mail(&self, refused: bool, to: Option<&str>, now: Timestamp) -> Result<usize> {
        self.change(
            "UPDATE delivery SET state = 'waiting', next_at = ?1,
                 recipient = iif(state = 'refused', coalesce(?3, recipient), recipient)
             WHERE state = 'waiting' OR (?2 AND state = 'refused')",
            params![stamp(now), refused, to],
        )
    }

    /// Gives up on all that was refused. Returns how many.
    pub fn dismiss_refused_mail(&self) -> Result<usize> {
        self.change("UPDATE delivery SET state = 'dismissed' WHERE state = 'refused'", [])
    }
}
