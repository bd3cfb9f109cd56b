//! The queue of outgoing mail. A message is composed once, so every retry has the same Message-ID.

use fwacoord_report::{Kind, Letter};
use fwacoord_store::{Attempt, NewMail, Outgoing, Store, Undelivered};
use jiff::{SignedDuration, Timestamp};

use crate::error::Result;
use crate::register::Register;
use crate::settings::Settings;

const LONGEST_PAUSE: SignedDuration = SignedDuration::from_mins(5);

/// Returns the id of the mail.
pub(crate) fn queue(
    store: &Store,
    settings: &Settings,
    recipients: &[String],
    letter: &Letter,
    now: Timestamp,
) -> Result<i64> {
    let sender = &settings.mail_from;
    let message_id =
        &format!("{}@{}", store.random_id()?, sender.rsplit('@').next().unwrap_or_default());
    let message = &letter.to_mime(sender, recipients, message_id, now)?;
    let (kind, subject) = (letter.kind.name(), &letter.subject);
    Ok(store.queue(&NewMail { kind, message_id, sender, recipients, subject, message }, now)?)
}

/// Whether a mail of this kind was queued less than `period` ago.
pub(crate) fn was_queued_within(
    store: &Store,
    kind: Kind,
    period: SignedDuration,
    now: Timestamp,
) -> Result<bool> {
    Ok(store.last_queued(kind.name())?.is_some_and(|last| now.duration_since(last).abs() < period))
}

impl Register {
    /// Queues a letter to the duty officers.
    pub fn tell_officers(
        &mut self,
        settings: &Settings,
        letter: &Letter,
        now: Timestamp,
    ) -> Result<()> {
        let letter = letter.directed(self.directions());
        let transaction = self.store.write()?;
        queue(&transaction, settings, &settings.officers, &letter, now)?;
        Ok(transaction.commit()?)
    }

    /// The deliveries whose turn has come, oldest first.
    pub fn due_mail(&self, now: Timestamp) -> Result<Vec<Outgoing>> {
        // A turn that is further off than any pause means that the clock was set back.
        Ok(self.store.due_mail(now, now.checked_add(2 * LONGEST_PAUSE).unwrap_or(now))?)
    }

    /// When the next delivery is due, if any waits.
    pub fn next_mail_due(&self) -> Result<Option<Timestamp>> {
        Ok(self.store.next_mail_due()?)
    }

    /// The message as it is sent.
    pub fn message(&self, outgoing: &Outgoing) -> Result<Vec<u8>> {
        Ok(self.store.message(outgoing)?)
    }

    /// Notes how a try went. The pause before the next doubles from a second to five minutes.
    pub fn record_attempt(
        &mut self,
        outgoing: &Outgoing,
        attempt: &Attempt,
        now: Timestamp,
    ) -> Result<()> {
        let pause = match attempt {
            Attempt::Deferred(_) => {
                SignedDuration::from_secs(1 << self.store.attempts(outgoing)?.min(16))
            }
            Attempt::Sent | Attempt::Refused(_) => SignedDuration::ZERO,
        };
        let next = now.checked_add(pause.min(LONGEST_PAUSE)).unwrap_or(now);
        Ok(self.store.add_attempt(outgoing, attempt, next)?)
    }

    /// What still waits or was refused, oldest first.
    pub fn undelivered(&self) -> Result<Vec<Undelivered>> {
        Ok(self.store.undelivered()?)
    }

    /// Makes all that waits due now, and with `refused` what was refused too. Returns how many.
    /// With `to`, what was refused goes to that address instead.
    pub fn retry_mail(&mut self, refused: bool, to: Option<&str>, now: Timestamp) -> Result<usize> {
        Ok(self.store.retry_mail(refused, to, now)?)
    }

    /// Gives up on all that was refused. Returns how many.
    pub fn dismiss_refused_mail(&mut self) -> Result<usize> {
        Ok(self.store.dismiss_refused_mail()?)
    }
}
