//! Mails that the server lists and does not hand over. Each is a held intake without an original,
//! and a row of `seen_mail` whose fingerprint is `unfetched UID SIZE MESSAGE-ID`.

use rusqlite::params;

use crate::database::Store;
use crate::error::Result;
use crate::mailbox::MailboxPlace;

/// What is known of a mail that could not be fetched.
#[derive(Clone, Debug)]
pub struct Unfetched {
    /// The number under which it is held.
    pub intake: i64,
    /// Where it was last listed.
    pub place: MailboxPlace,
    /// As the server states it; 0 if it does not.
    pub size: u64,
    /// If the server gave its headers.
    pub message_id: Option<String>,
    /// Whether the officer has given it up.
    pub is_discarded: bool,
}

impl Store {
    /// Oldest first.
    pub fn unfetched(&self) -> Result<Vec<Unfetched>> {
        let sql = "SELECT intake, fingerprint, mailbox, uid_validity, decision IS NOT NULL
                   FROM seen_mail JOIN hold USING (intake)
                   WHERE fingerprint GLOB 'unfetched *' ORDER BY +intake";
        self.rows(sql, [], |row| {
            let fingerprint: String = row.get(1)?;
            let word = |index| fingerprint.split_whitespace().nth(index);
            let uid = word(1).and_then(|uid| uid.parse().ok()).unwrap_or_default();
            Ok(Unfetched {
                intake: row.get(0)?,
                place: MailboxPlace { mailbox: row.get(2)?, uid_validity: row.get(3)?, uid },
                size: word(2).and_then(|size| size.parse().ok()).unwrap_or_default(),
                message_id: word(3).map(String::from),
                is_discarded: row.get(4)?,
            })
        })
    }

    /// Adds one, or notes its new place.
    pub fn set_unfetched(&self, mail: &Unfetched) -> Result<()> {
        let Unfetched { intake, place, size, message_id, .. } = mail;
        let id = message_id.as_deref().unwrap_or_default();
        let fingerprint = format!("unfetched {} {size} {id}", place.uid);
        let values = params![intake, fingerprint, place.mailbox, place.uid_validity];
        self.change("INSERT OR REPLACE INTO seen_mail VALUES (?, ?, ?, ?)", values).map(drop)
    }

    /// Notes that it has been fetched. `original` is from [`Store::keep_original`].
    pub fn set_fetched(&self, intake: i64, original: Option<&str>) -> Result<()> {
        self.change("UPDATE intake SET original = ? WHERE id = ?", params![original, intake])?;
        self.change("DELETE FROM seen_mail WHERE intake = ?", [intake]).map(drop)
    }
}
