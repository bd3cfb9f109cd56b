//! A file or mail that has been read, and waits for its transaction.

use std::collections::BTreeSet;

use fwacoord_casework::{
    ChangeSet, Hold, Outcome, day_of, keep_valid_records, review, review_dates, senders,
};
use fwacoord_core::{Administration, Diagnostic};
use fwacoord_exchange::{Content, Contents, Envelope, ReadOptions};
use fwacoord_store::{Via, checksum};
use jiff::Timestamp;

use crate::import_options::ImportOptions;
use crate::settings::Settings;

/// What is to be done with a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Handling {
    /// The usual.
    Assess,
    /// Keep it unread and hold it, since it has crashed or stalled the daemon again and again.
    SetAside,
}

/// What the intake needs to know of a mail.
pub(crate) struct Origin<'a> {
    pub(crate) envelope: &'a Envelope,
    /// The peer that it counts for, or why there is none.
    pub(crate) peer: Result<Administration, String>,
    /// No notification, and nothing that a person needs to see.
    pub(crate) is_noise: bool,
}

pub(crate) struct Arrival<'a> {
    pub(crate) name: &'a str,
    pub(crate) content: &'a Content,
    /// Without the records that must not be assessed.
    pub(crate) contents: Contents,
    /// Whose assignments it speaks of, those records included.
    pub(crate) senders: Vec<Administration>,
    /// To know it again: of its documents, or else its bytes, or else its name and size.
    pub(crate) fingerprint: String,
    pub(crate) via: Via,
    pub(crate) handling: Handling,
    /// The verified sender of a mail.
    pub(crate) peer: Option<Administration>,
    pub(crate) mail: Option<Origin<'a>>,
    /// The number under which it was held or rejected.
    pub(crate) held_since: Option<i64>,
    pub(crate) asked: ImportOptions,
    pub(crate) now: Timestamp,
}

impl<'a> Arrival<'a> {
    /// Reading needs no lock on the register.
    pub(crate) fn read(
        settings: &Settings,
        name: &'a str,
        content: &'a Content,
        via: Via,
        handling: Handling,
        options: &ReadOptions,
        now: Timestamp,
    ) -> Self {
        let mut contents = match handling {
            Handling::Assess => fwacoord_exchange::read(name, content, options),
            Handling::SetAside => Contents::default(),
        };
        let senders = senders(&contents);
        review_dates(&mut contents, day_of(now));
        review(&mut contents, &settings.basis_at(now));
        let fingerprint = match content {
            _ if !contents.fingerprint.is_empty() => contents.fingerprint.clone(),
            Content::Bytes(bytes) => checksum(bytes),
            Content::TooLarge(_) => checksum(format!("{name} {content:?}")),
        };
        Self {
            fingerprint,
            name,
            content,
            contents,
            senders,
            via,
            handling,
            peer: options.sender,
            mail: None,
            held_since: None,
            asked: ImportOptions::default(),
            now,
        }
    }

    /// The same, as an officer wants it taken in.
    pub(crate) fn with_options(mut self, asked: ImportOptions) -> Self {
        if asked.is_valid_part {
            keep_valid_records(&mut self.contents, day_of(self.now));
        }
        Self { asked, ..self }
    }

    /// Whom to write to about it.
    pub(crate) fn contacts(&self, settings: &Settings) -> Vec<String> {
        let named = self.contents.notifications.iter().filter_map(|n| n.header.contact.clone());
        let peers = (self.senders.iter())
            .filter_map(|who| settings.peers.get(who)?.addresses.first().cloned());
        named.chain(peers).collect::<BTreeSet<_>>().into_iter().take(6).collect()
    }

    /// The gravest cause to hold it. A release overrules them all.
    pub(crate) fn hold(&self, changes: &ChangeSet<'_>, us: Administration) -> Option<Hold> {
        let causes = [
            self.mail.as_ref().and_then(|mail| Hold::of_mail(&mail.peer, &self.senders)),
            Hold::of_addressee(&self.contents, us),
            changes.hold.clone(),
            (self.handling == Handling::SetAside).then_some(Hold::SetAside),
        ];
        causes.into_iter().flatten().next().filter(|_| self.via != Via::Release)
    }

    pub(crate) fn outcome(&self, diagnostics: &[Diagnostic], hold: Option<&Hold>) -> Outcome {
        let is_noise = self.mail.as_ref().is_some_and(|mail| mail.is_noise);
        if is_noise { Outcome::Noted } else { Outcome::of(diagnostics, hold) }
    }
}
