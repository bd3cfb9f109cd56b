//! Tables `mailbox` and `seen_mail`: how far each IMAP folder has been read.

use fwacoord_exchange::Envelope;
use rusqlite::params;

use crate::database::Store;
use crate::error::Result;

/// Where a mail stands on the IMAP server.
#[derive(Clone, Debug)]
pub struct MailboxPlace {
    /// User, server and folder.
    pub mailbox: String,
    /// When it changes, all UIDs are void.
    pub uid_validity: u32,
    /// The mail's UID.
    pub uid: u32,
}

impl Store {
    /// The UID up to which a folder has been read under this UIDVALIDITY.
    pub fn last_uid(&self, mailbox: &str, uid_validity: u32) -> Result<Option<u32>> {
        let sql = "SELECT last_uid FROM mailbox WHERE name = ? AND uid_validity = ?";
        self.row(sql, params![mailbox, uid_validity], |row| row.get(0))
    }

    /// Notes that a folder has been read up to here. A mail that comes late does not set that back.
    pub fn set_last_uid(&self, place: &MailboxPlace) -> Result<()> {
        let sql = "INSERT INTO mailbox VALUES (?1, ?2, ?3) ON CONFLICT DO UPDATE
                   SET last_uid = iif(uid_validity = ?2, max(last_uid, ?3), ?3), uid_validity = ?2";
        self.change(sql, params![place.mailbox, place.uid_validity, place.uid]).map(drop)
    }

    /// Whether this very mail was taken in before, under another UID. It then counts as moved here.
    pub fn move_seen_mail(&self, envelope: &Envelope, place: &MailboxPlace) -> Result<bool> {
        // Without a Message-ID, two equal mails in one folder are two mails.
        let moved = self.change(
            "UPDATE seen_mail SET mailbox = ?1, uid_validity = ?2 WHERE intake = (
                 SELECT min(intake) FROM seen_mail
                 WHERE fingerprint = ?3 AND (?4 OR mailbox <> ?1 OR uid_validity <> ?2))",
            params![
                place.mailbox,
                place.uid_validity,
                envelope.fingerprint,
                envelope.message_id.is_some()
            ],
        )?;
        Ok(moved > 0)
    }

    /// Notes that this mail has been taken in.
    pub fn add_seen_mail(
        &self,
        intake: i64,
        envelope: &Envelope,
        place: &MailboxPlace,
    ) -> Result<()> {
        let values = params![intake, envelope.fingerprint, place.mailbox, place.uid_validity];
        self.insert("INSERT INTO seen_mail VALUES (?, ?, ?, ?)", values).map(drop)
    }
}
