//! The queue of outgoing mail. A message is composed once, so every retry has the same Message-ID.

use fwacoord_report::Letter;
use jiff::{SignedDuration, Timestamp};
use rusqlite::{Connection, params};

use crate::store::{Result, parsed, parsed_or_null, rows, stamp};
use crate::{Desk, Register};

const LONGEST_PAUSE: SignedDuration = SignedDuration::from_mins(5);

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

/// Returns the id of the mail.
pub(crate) fn queue(
    connection: &Connection,
    desk: &Desk,
    to: &[String],
    letter: &Letter,
    now: Timestamp,
) -> Result<i64> {
    let unique: String =
        connection.query_row("SELECT lower(hex(randomblob(16)))", [], |row| row.get(0))?;
    let id = format!("{unique}@{}", desk.mail_from.rsplit('@').next().unwrap_or_default());
    connection.execute(
        "INSERT INTO mail (kind, queued_at, message_id, sender, subject, message) VALUES (?, ?, ?, ?, ?, ?)",
        params![letter.kind.name(), stamp(now), id, desk.mail_from, letter.subject, letter.to_mime(&desk.mail_from, to, &id, now)?],
    )?;
    let mail = connection.last_insert_rowid();
    for recipient in to {
        connection.execute(
            "INSERT INTO delivery (mail, recipient, state, next_at) VALUES (?, ?, 'waiting', ?)",
            params![mail, recipient, stamp(now)],
        )?;
    }
    Ok(mail)
}

/// Whether a mail of this kind was queued less than `period` ago.
pub(crate) fn was_queued_within(
    connection: &Connection,
    kind: &str,
    period: SignedDuration,
    now: Timestamp,
) -> Result<bool> {
    let last: Option<Timestamp> =
        connection.query_row("SELECT max(queued_at) FROM mail WHERE kind = ?", [kind], |row| {
            parsed_or_null(row, 0)
        })?;
    Ok(last.is_some_and(|last| now.duration_since(last).abs() < period))
}

impl Register {
    /// Queues a letter to the duty officers.
    pub fn tell_officers(&mut self, desk: &Desk, letter: &Letter, now: Timestamp) -> Result<()> {
        let transaction = self.write()?;
        queue(&transaction, desk, &desk.officers, letter, now)?;
        Ok(transaction.commit()?)
    }

    /// The deliveries whose turn has come, oldest first.
    pub fn due_mail(&self, now: Timestamp) -> Result<Vec<Outgoing>> {
        // A turn that is further off than any pause means that the clock was set back.
        let sql = "SELECT delivery.id, mail, queued_at, sender, recipient, subject
                   FROM delivery JOIN mail ON mail.id = mail
                   WHERE state = 'waiting' AND (next_at <= ? OR next_at > ?) ORDER BY delivery.id";
        let horizon = now.checked_add(2 * LONGEST_PAUSE).unwrap_or(now);
        rows(&self.connection, sql, [stamp(now), stamp(horizon)], |row| {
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
        Ok(self.connection.query_row(sql, [], |row| parsed_or_null(row, 0))?)
    }

    /// The message as it is sent.
    pub fn message(&self, outgoing: &Outgoing) -> Result<Vec<u8>> {
        Ok(self.connection.query_row(
            "SELECT message FROM mail WHERE id = ?",
            [outgoing.mail],
            |row| row.get(0),
        )?)
    }

    /// Notes how a try went. The pause before the next doubles from a second to five minutes.
    pub fn record_attempt(
        &mut self,
        outgoing: &Outgoing,
        attempt: &Attempt,
        now: Timestamp,
    ) -> Result<()> {
        let sql = "SELECT attempts FROM delivery WHERE id = ?";
        let attempts: u32 = self.connection.query_row(sql, [outgoing.id], |row| row.get(0))?;
        let pause = SignedDuration::from_secs(1 << attempts.min(16)).min(LONGEST_PAUSE);
        let (state, next, error) = match attempt {
            Attempt::Sent => ("sent", now, None),
            Attempt::Deferred(cause) => {
                ("waiting", now.checked_add(pause).unwrap_or(now), Some(cause))
            }
            Attempt::Refused(cause) => ("refused", now, Some(cause)),
        };
        self.connection.execute(
            "UPDATE delivery SET state = ?, next_at = ?, error = ?, attempts = attempts + 1
             WHERE id = ? AND state = 'waiting'",
            params![state, stamp(next), error, outgoing.id],
        )?;
        Ok(())
    }

    /// What still waits or was refused, oldest first.
    pub fn undelivered(&self) -> Result<Vec<Undelivered>> {
        let sql = "SELECT queued_at, recipient, subject, state = 'refused', attempts, error
                   FROM delivery JOIN mail ON mail.id = mail
                   WHERE state IN ('waiting', 'refused') ORDER BY delivery.id";
        rows(&self.connection, sql, [], |row| {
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

    /// Makes all that waits due now, and with `refused` what was refused too. Returns how many.
    /// With `to`, what was refused goes to that address instead.
    pub fn retry_mail(&mut self, refused: bool, to: Option<&str>, now: Timestamp) -> Result<usize> {
        Ok(self.connection.execute(
            "UPDATE delivery SET state = 'waiting', next_at = ?1,
                 recipient = iif(state = 'refused', coalesce(?3, recipient), recipient)
             WHERE state = 'waiting' OR (?2 AND state = 'refused')",
            params![stamp(now), refused, to],
        )?)
    }

    /// Gives up on all that was refused. Returns how many.
    pub fn dismiss_refused_mail(&mut self) -> Result<usize> {
        Ok(self
            .connection
            .execute("UPDATE delivery SET state = 'dismissed' WHERE state = 'refused'", [])?)
    }
}
