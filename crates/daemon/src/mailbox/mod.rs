//! Watches the IMAP folder, and connects again for ever.

mod fetching;

use std::collections::HashMap;
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::Result;
use fwacoord_exchange::{Content, Envelope};
use fwacoord_post::{Imap, Listed, Mailbox};
use fwacoord_register::{IncomingMail, MailboxPlace, UnfetchableMail};
use jiff::Timestamp;
use tokio::sync::watch::Receiver;

use self::fetching::Fetch;
use crate::back_off::BackOff;
use crate::crashes::hash_of;
use crate::log::cause;
use crate::worker::Worker;

const LONGEST_RETRY_PAUSE: Duration = Duration::from_secs(10 * 60);

pub(crate) async fn run(worker: Worker) {
    let mut reloads = worker.shared.reloads.subscribe();
    let mut back_off = BackOff::up_to(Duration::from_secs(60));
    loop {
        let Some(imap) = worker.shared.office().imap.clone() else {
            let _ = reloads.changed().await;
            continue;
        };
        if let Err(error) = watch(&worker, &imap, &mut reloads, &mut back_off).await {
            worker.note(Some(&error));
            let _ = tokio::time::timeout(back_off.next(), reloads.changed()).await;
        }
    }
}

/// Until a failure or a reload.
async fn watch(
    worker: &Worker,
    imap: &Imap,
    reloads: &mut Receiver<()>,
    back_off: &mut BackOff,
) -> Result<()> {
    let mailbox = Mailbox::open(imap).await?;
    let (name, uid_validity) = (imap.name(), mailbox.uid_validity);
    let last_uid =
        worker.with_register(move |register, _| register.last_uid(&name, uid_validity)).await?;
    let mut folder = Folder { worker, imap, mailbox, last_uid, retries: HashMap::new() };
    folder.load_retries().await?;
    loop {
        folder.take_new().await?;
        worker.note(None);
        back_off.reset();
        let pause = folder.retry_one().await?;
        tokio::select! {
            waited = folder.mailbox.wait_at_most(pause) => waited?,
            _ = reloads.changed() => return Ok(()),
        }
    }
}

/// When a mail that could not be fetched is tried next.
struct Retry {
    mail: Listed,
    due: Instant,
    back_off: BackOff,
}

struct Folder<'a> {
    worker: &'a Worker,
    imap: &'a Imap,
    mailbox: Mailbox,
    last_uid: u32,
    retries: HashMap<u32, Retry>,
}

impl Folder<'_> {
    fn place_of(&self, mail: Listed) -> MailboxPlace {
        let (mailbox, uid_validity) = (self.imap.name(), self.mailbox.uid_validity);
        MailboxPlace { mailbox, uid_validity, uid: mail.uid }
    }

    async fn take_new(&mut self) -> Result<()> {
        let new = self.mailbox.newer_than(self.last_uid).await?;
        for mail in &new {
            match fetching::fetch(&mut self.mailbox, *mail, Some(mail) == new.last()).await? {
                Fetch::Done(Some(fetched)) => self.take_in(*mail, fetched).await?,
                Fetch::Done(None) => {}
                Fetch::Unfetchable(error) => self.hold(*mail, &error).await?,
            }
            self.last_uid = mail.uid;
        }
        Ok(())
    }

    async fn take_in(
        &self,
        listed: Listed,
        (envelope, content): (Envelope, Content),
    ) -> Result<()> {
        let mail = IncomingMail { place: self.place_of(listed), envelope, content };
        let (proof, shared) = (self.imap.proof.clone(), Arc::clone(&self.worker.shared));
        let taken = self.worker.with_register(move |register, office| {
            shared.crashes.attempt(hash_of(&mail.content), |handling| {
                register.take_in_mail(office.settings(), &proof, &mail, handling, Timestamp::now())
            })
        });
        taken.await?.iter().for_each(|result| self.worker.announce(result));
        Ok(())
    }

    async fn hold(&mut self, listed: Listed, error: &anyhow::Error) -> Result<()> {
        let mut mail = UnfetchableMail::new(self.place_of(listed), listed.size(), cause(error));
        mail.envelope = self.mailbox.fetch_envelope(listed).await.ok();
        let held = self.worker.with_register(move |register, office| {
            register.hold_unfetchable_mail(office.settings(), &mail, Timestamp::now())
        });
        let number = held.await?;
        tracing::warn!(number, "mail UID {} cannot be fetched: {}", listed.uid, cause(error));
        self.worker.shared.mail_queued.notify_one();
        self.load_retries().await
    }

    /// The register decides which are tried, since the officer may give one up at any time.
    async fn load_retries(&mut self) -> Result<()> {
        let (name, uid_validity) = (self.imap.name(), self.mailbox.uid_validity);
        let unfetched = self
            .worker
            .with_register(move |register, _| register.unfetched_mail(&name, uid_validity));
        let mut known = std::mem::take(&mut self.retries);
        for (uid, size) in unfetched.await? {
            let (mail, back_off) = (Listed::new(uid, size), BackOff::up_to(LONGEST_RETRY_PAUSE));
            let retry = known.remove(&uid).unwrap_or(Retry { mail, due: Instant::now(), back_off });
            self.retries.insert(uid, retry);
        }
        Ok(())
    }

    /// One at a time, so that new mail never waits for many. Returns the time until the next.
    async fn retry_one(&mut self) -> Result<Duration> {
        let now = Instant::now();
        if self.retries.values().any(|retry| retry.due <= now) {
            self.load_retries().await?;
        }
        let first = self.retries.values_mut().min_by_key(|retry| retry.due);
        if let Some(retry) = first.filter(|retry| retry.due <= now) {
            let (mail, fetched) = (retry.mail, self.mailbox.fetch(retry.mail).await);
            retry.due = Instant::now() + retry.back_off.next();
            if let Ok(Some(fetched)) = fetched {
                self.take_in(mail, fetched).await?;
                self.retries.remove(&mail.uid);
            }
        }
        let next = self.retries.values().map(|retry| retry.due).min();
        Ok(next.map_or(Duration::MAX, |due| due.saturating_duration_since(Instant::now())))
    }
}
