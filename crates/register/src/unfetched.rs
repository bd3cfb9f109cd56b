//! A mail that the server lists and does not hand over is held, so it keeps its place in the order.

use fwacoord_casework::Outcome;
use fwacoord_core::{Assignment, Role, Study, one_line};
use fwacoord_exchange::{Content, Envelope};
use fwacoord_report::{Directions, Findings, fetched_late, not_fetched};
use fwacoord_store::{MailboxPlace, NewIntake, Store, Unfetched, Via};
use jiff::Timestamp;

use crate::error::Result;
use crate::filing::IntakeResult;
use crate::outbox;
use crate::register::{Kept, Register};
use crate::settings::Settings;

/// While more wait, further ones go into the digest. Our alerts may land in the failing mailbox.
const MOST_TOLD_ONE_BY_ONE: usize = 5;

/// A mail whose fetch fails, while the server works.
#[non_exhaustive]
pub struct UnfetchableMail {
    /// Where it is listed.
    pub place: MailboxPlace,
    /// As the server states it; 0 if it does not.
    pub size: u64,
    /// Its headers, if the server gives those.
    pub envelope: Option<Envelope>,
    /// The last failure.
    pub cause: String,
}

impl UnfetchableMail {
    /// One of which nothing more is known.
    pub fn new(place: MailboxPlace, size: u64, cause: String) -> Self {
        Self { place, size, envelope: None, cause }
    }

    fn name(&self) -> String {
        let known = match &self.envelope {
            Some(Envelope { subject, from: Some(from), .. }) => format!("\"{subject}\" ({from})"),
            _ => "of an unknown sender".into(),
        };
        one_line(&format!("mail UID {} {known}", self.place.uid)).into()
    }
}

/// The entry of this mail, if it could not be fetched before. It may have another UID by now.
pub(crate) fn entry_of(
    store: &Store,
    place: &MailboxPlace,
    size: u64,
    message_id: Option<&str>,
) -> Result<Option<Unfetched>> {
    Ok(store.unfetched()?.into_iter().find(|known| {
        let has_same_size = size > 0 && known.size == size;
        let has_same_id = known.message_id.as_deref().zip(message_id).map(|(a, b)| a == b);
        if (&known.place.mailbox, known.place.uid_validity) == (&place.mailbox, place.uid_validity)
        {
            known.place.uid == place.uid || (has_same_size && has_same_id == Some(true))
        } else {
            has_same_id.unwrap_or(has_same_size)
        }
    }))
}

fn waiting(store: &Store) -> Result<Vec<Unfetched>> {
    Ok(store.unfetched()?.into_iter().filter(|mail| !mail.is_discarded).collect())
}

/// Ends the hold of a mail that has come at last. `result` is none if it was taken in before.
pub(crate) fn end_wait(
    store: &Store,
    kept: &Kept,
    settings: &Settings,
    entry: &Unfetched,
    content: &Content,
    result: Option<&IntakeResult>,
    now: Timestamp,
) -> Result<()> {
    let original = match content {
        Content::Bytes(bytes) => Some(store.keep_original(bytes)?),
        Content::TooLarge(_) => None,
    };
    store.set_fetched(entry.intake, original.as_deref())?;
    let others = waiting(store)?.len();
    if store.end_hold(entry.intake, true, "the daemon", now)? && others < MOST_TOLD_ONE_BY_ONE {
        let result = result.map_or("It had been taken in before.", |result| &result.subject);
        let letter =
            fetched_late(entry.intake, entry.place.uid, result, others).directed(&kept.directions);
        outbox::queue(store, settings, &settings.officers, &letter, now)?;
    }
    Ok(())
}

fn hold(
    store: &Store,
    directions: &Directions,
    settings: &Settings,
    mail: &UnfetchableMail,
    now: Timestamp,
) -> Result<i64> {
    let (number, name, basis) = (store.next_intake()?, mail.name(), settings.basis_at(now));
    let letter =
        not_fetched(number, &name, &mail.place.mailbox, &mail.cause, now).directed(directions);
    let (nothing, mut json) = (Study::new(&basis, None::<(&Assignment, Role)>), Vec::new());
    Findings::new(&nothing, Some(settings.us)).write_json(&mut json)?;
    store.add_intake(&NewIntake {
        number,
        received: now,
        via: Via::Mailbox,
        name: &name,
        peer: None,
        original: None,
        fingerprint: "",
        gist: "",
        outcome: Outcome::Held,
        subject: &letter.subject,
        basis: &basis,
        report: &letter.text,
        json: &String::from_utf8_lossy(&json),
        html: None,
    })?;
    let is_told = waiting(store)?.len() < MOST_TOLD_ONE_BY_ONE;
    let reason = format!("it cannot be fetched, and is tried again: {}", mail.cause);
    store.add_hold(number, &reason, "not known; it is NOT CHECKED", is_told)?;
    if is_told {
        outbox::queue(store, settings, &settings.officers, &letter, now)?;
    }
    Ok(number)
}

impl Register {
    /// Holds a mail that cannot be fetched, tells the officer, and notes its UID, in one
    /// transaction. Returns the number under which it is held.
    pub fn hold_unfetchable_mail(
        &mut self,
        settings: &Settings,
        mail: &UnfetchableMail,
        now: Timestamp,
    ) -> Result<i64> {
        let (place, size) = (mail.place.clone(), mail.size);
        let message_id = mail.envelope.as_ref().and_then(|envelope| envelope.message_id.clone());
        let directions = self.directions().clone();
        let transaction = self.store.write()?;
        let entry = match entry_of(&transaction, &place, size, message_id.as_deref())? {
            Some(known) => Unfetched { place, size, ..known },
            None => {
                let intake = hold(&transaction, &directions, settings, mail, now)?;
                Unfetched { intake, place, size, message_id, is_discarded: false }
            }
        };
        transaction.set_unfetched(&entry)?;
        transaction.set_last_uid(&entry.place)?;
        transaction.commit()?;
        Ok(entry.intake)
    }

    /// The UID and size of each mail of a folder that is still to be fetched, oldest first.
    pub fn unfetched_mail(&self, mailbox: &str, uid_validity: u32) -> Result<Vec<(u32, u64)>> {
        let is_here =
            |place: &MailboxPlace| place.mailbox == mailbox && place.uid_validity == uid_validity;
        let here = waiting(&self.store)?.into_iter().filter(|mail| is_here(&mail.place));
        Ok(here.map(|mail| (mail.place.uid, mail.size)).collect())
    }
}
