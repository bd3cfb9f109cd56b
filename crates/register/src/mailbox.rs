//! Mail that comes in: who may speak for whom, and how far the folder has been read.

use fwacoord_core::{Administration, Diagnostic, Severity, one_line};
use fwacoord_exchange::{Automatic, Content, Envelope, KIND_HEADER, Proof};
use fwacoord_report::Kind;
use fwacoord_store::{MailboxPlace, Via};
use jiff::Timestamp;

use crate::arrival::{Arrival, Handling, Origin};
use crate::error::Result;
use crate::filing::IntakeResult;
use crate::intake::take_in;
use crate::register::Register;
use crate::settings::Settings;
use crate::unfetched;

/// A mail as it was fetched.
pub struct IncomingMail {
    /// Where from.
    pub place: MailboxPlace,
    /// Its headers.
    pub envelope: Envelope,
    /// The whole message, unless it is too large.
    pub content: Content,
}

fn identify(
    envelope: &Envelope,
    settings: &Settings,
    proof: &Proof,
) -> Result<Administration, String> {
    if envelope.automatic == Some(Automatic::Bounce) {
        return Err("it reports that a mail of ours could not be delivered".into());
    }
    let from = envelope.from.as_deref().ok_or("it has not exactly one From address")?;
    let lists_it =
        |addresses: &[String]| addresses.iter().any(|address| address.eq_ignore_ascii_case(from));
    let (&peer, _) = (settings.peers.iter())
        .find(|(who, peer)| **who != settings.us && lists_it(&peer.addresses))
        .ok_or_else(|| format!("{} is not listed for any peer", one_line(from)))?;
    if let Proof::AuthenticationResults(server) = proof {
        envelope
            .verify(server)
            .map_err(|cause| format!("it claims to come from {peer}, but {cause}"))?;
    }
    Ok(peer)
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

impl Register {
    /// The UID up to which a folder has been read; 0 under a new UIDVALIDITY.
    pub fn last_uid(&self, mailbox: &str, uid_validity: u32) -> Result<u32> {
        Ok(self.store.last_uid(mailbox, uid_validity)?.unwrap_or(0))
    }

    /// Takes in a mail and notes its UID, in one transaction. `None` if it was taken in before.
    pub fn take_in_mail(
        &mut self,
        settings: &Settings,
        proof: &Proof,
        mail: &IncomingMail,
        handling: Handling,
        now: Timestamp,
    ) -> Result<Option<IntakeResult>> {
        let IncomingMail { place, envelope, content } = mail;
        let peer = identify(envelope, settings, proof);
        let from = envelope.from.as_deref().unwrap_or("nobody");
        let name = one_line(&format!("mail \"{}\" ({from})", envelope.subject)).into_owned();
        let options = &self.files.read_options(settings, peer.clone().ok());
        let mut arrival =
            Arrival::read(settings, &name, content, Via::Mailbox, handling, options, now);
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

        let (transaction, kept) = self.write_with_holdings()?;
        let size = match content {
            Content::Bytes(bytes) => bytes.len() as u64,
            Content::TooLarge(size) => *size,
        };
        let waiting =
            unfetched::entry_of(&transaction, place, size, envelope.message_id.as_deref())?;
        arrival.held_since = waiting.as_ref().map(|entry| entry.intake);
        let mut result = None;
        if !transaction.move_seen_mail(envelope, place)? {
            // The officer's alerts may go to the very mailbox that is watched.
            let is_ours =
                peer.is_err() && transaction.has_queued(envelope.message_id.as_deref())?;
            let is_noise = is_ours || (holds_nothing && is_chatter(mail));
            arrival.mail = Some(Origin { envelope, peer, is_noise });
            let taken = result.insert(take_in(&transaction, kept, settings, &arrival)?);
            transaction.add_seen_mail(taken.number, envelope, place)?;
        }
        if let Some(entry) = waiting {
            unfetched::end_wait(
                &transaction,
                kept,
                settings,
                &entry,
                content,
                result.as_ref(),
                now,
            )?;
        }
        transaction.set_last_uid(place)?;
        transaction.commit()?;
        Ok(result)
    }
}
