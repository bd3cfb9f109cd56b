//! Mail that comes in: who may speak for whom, how far the folder has been read, and receipts.

use fwacoord_core::{Administration, Diagnostic, Severity, one_line};
use fwacoord_exchange::{Automatic, Content, Envelope, KIND_HEADER};
use fwacoord_report::{Intake, Kind, Outcome, Thread, receipt};
use jiff::Timestamp;
use rusqlite::{Connection, OptionalExtension, params};

use crate::intake::{self, Arrival};
use crate::store::Result;
use crate::{Desk, Handling, Proof, Receipt, Register, Via, outbox};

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

/// A mail as it was fetched.
pub struct IncomingMail {
    /// Where from.
    pub place: MailboxPlace,
    /// Its headers.
    pub envelope: Envelope,
    /// The whole message, unless it is too large.
    pub content: Content,
}

/// What the intake needs to know of a mail.
pub(crate) struct Origin {
    envelope: Envelope,
    /// The peer that it counts for, or why there is none.
    peer: Result<Administration, String>,
    /// No notification, and nothing that a person needs to see.
    pub(crate) is_noise: bool,
}

impl Origin {
    /// Why a mail that speaks of these administrations' assignments must change nothing.
    pub(crate) fn distrust(&self, senders: &[Administration]) -> Option<String> {
        match &self.peer {
            Err(cause) => Some(cause.clone()),
            Ok(peer) => (senders.iter().find(|&sender| sender != peer))
                .map(|other| format!("it comes from {peer}, but names assignments of {other}")),
        }
    }

    pub(crate) fn answer(
        &self,
        connection: &Connection,
        desk: &Desk,
        intake: &Intake<'_>,
    ) -> Result<()> {
        let Envelope { from: Some(from), automatic: None, subject, references, message_id, .. } =
            &self.envelope
        else {
            return Ok(());
        };
        let wanted =
            self.peer.as_ref().is_ok_and(|peer| desk.peers.get(peer).is_some_and(|p| p.receipts));
        if wanted && intake.outcome != Outcome::Noted {
            let thread = message_id.iter().flat_map(|id| references.iter().chain([id])).cloned();
            let letter = receipt(intake, desk.us, subject, Thread(thread.collect()));
            outbox::queue(connection, desk, std::slice::from_ref(from), &letter, intake.received)?;
        }
        Ok(())
    }
}

fn identify(envelope: &Envelope, desk: &Desk, proof: &Proof) -> Result<Administration, String> {
    if envelope.automatic == Some(Automatic::Bounce) {
        return Err("it reports that a mail of ours could not be delivered".into());
    }
    let from = envelope.from.as_deref().ok_or("it has not exactly one From address")?;
    let lists_it =
        |addresses: &[String]| addresses.iter().any(|address| address.eq_ignore_ascii_case(from));
    let (&peer, _) = (desk.peers.iter())
        .find(|(who, peer)| **who != desk.us && lists_it(&peer.addresses))
        .ok_or_else(|| format!("{} is not listed for any peer", one_line(from)))?;
    if let Proof::AuthenticationResults(server) = proof {
        envelope
            .verify(server)
            .map_err(|cause| format!("it claims to come from {peer}, but {cause}"))?;
    }
    Ok(peer)
}

/// The officer's alerts may go to the very mailbox that is watched.
fn is_ours(
    connection: &Connection,
    envelope: &Envelope,
    peer: &Result<Administration, String>,
) -> Result<bool> {
    let mut queued = connection.prepare_cached("SELECT 1 FROM mail WHERE message_id = ?")?;
    Ok(peer.is_err() && queued.exists([&envelope.message_id])?)
}

/// Automatic mail that tells the officer nothing. Reporting it might never come to rest.
fn is_chatter(mail: &IncomingMail) -> bool {
    let digest = format!("{KIND_HEADER}: {}", Kind::Digest.name());
    match (mail.envelope.automatic, &mail.content) {
        (Some(Automatic::Reply), _) => mail.envelope.kind.as_deref() != Some(Kind::Refusal.name()),
        (Some(Automatic::Bounce), Content::Bytes(bytes)) => {
            bytes.split(|&byte| byte == b'\n').any(|line| line.starts_with(digest.as_bytes()))
        }
        _ => false,
    }
}

/// Whether this very mail was taken in before, under another UID.
fn was_seen(connection: &Connection, mail: &IncomingMail) -> Result<bool> {
    // Without a Message-ID, two equal mails in one folder are two mails.
    let moved = connection.execute(
        "UPDATE seen_mail SET mailbox = ?1, uid_validity = ?2 WHERE intake = (
             SELECT min(intake) FROM seen_mail
             WHERE fingerprint = ?3 AND (?4 OR mailbox <> ?1 OR uid_validity <> ?2))",
        params![
            mail.place.mailbox,
            mail.place.uid_validity,
            mail.envelope.fingerprint,
            mail.envelope.message_id.is_some()
        ],
    )?;
    Ok(moved > 0)
}

impl Register {
    /// The UID up to which a folder has been read; 0 under a new UIDVALIDITY.
    pub fn last_uid(&self, mailbox: &str, uid_validity: u32) -> Result<u32> {
        let sql = "SELECT last_uid FROM mailbox WHERE name = ? AND uid_validity = ?";
        Ok(self
            .connection
            .query_row(sql, params![mailbox, uid_validity], |row| row.get(0))
            .optional()?
            .unwrap_or(0))
    }

    /// Takes in a mail and notes its UID, in one transaction. `None` if it was taken in before.
    pub fn take_in_mail(
        &mut self,
        desk: &Desk,
        proof: &Proof,
        mail: &IncomingMail,
        handling: Handling,
        now: Timestamp,
    ) -> Result<Option<Receipt>> {
        let IncomingMail { place, envelope, content } = mail;
        let peer = identify(envelope, desk, proof);
        let from = envelope.from.as_deref().unwrap_or("nobody");
        let name = one_line(&format!("mail \"{}\" ({from})", envelope.subject)).into_owned();
        let mut arrival =
            Arrival::read(desk, &name, content, Via::Mailbox, handling, peer.clone().ok(), now);
        let holds_nothing = handling == Handling::Assess
            && arrival.contents.fingerprint.is_empty()
            && matches!(content, Content::Bytes(_));
        let letters = [
            (
                Kind::Refusal,
                "the neighbour did not accept our notification; read its answer in the mailbox",
            ),
            (
                Kind::Objection,
                "the neighbour objects to a station of ours; read its letter in the mailbox",
            ),
        ];
        let letter = letters.iter().find(|(kind, _)| envelope.kind.as_deref() == Some(kind.name()));
        if let Some((_, cause)) = letter.filter(|_| arrival.contents.notifications.is_empty()) {
            arrival.contents.diagnostics =
                vec![Diagnostic::new(Severity::Attention, *cause).in_file(&name)];
        }

        let (transaction, holdings) = self.write_with_holdings()?;
        let mut receipt = None;
        if !was_seen(&transaction, mail)? {
            let is_noise =
                is_ours(&transaction, envelope, &peer)? || (holds_nothing && is_chatter(mail));
            arrival.mail = Some(Origin { envelope: envelope.clone(), peer, is_noise });
            let taken = receipt.insert(intake::take_in(&transaction, holdings, desk, arrival)?);
            transaction.execute(
                "INSERT INTO seen_mail VALUES (?, ?, ?, ?)",
                params![taken.number, envelope.fingerprint, place.mailbox, place.uid_validity],
            )?;
        }
        transaction.execute(
            "INSERT OR REPLACE INTO mailbox VALUES (?, ?, ?)",
            params![place.mailbox, place.uid_validity, place.uid],
        )?;
        transaction.commit()?;
        Ok(receipt)
    }
}
