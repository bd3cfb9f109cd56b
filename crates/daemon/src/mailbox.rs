//! Watches the IMAP folder, and connects again for ever.

use std::sync::Arc;
use std::time::Duration;

use anyhow::Result;
use fwacoord_office::Imap;
use fwacoord_post::Mailbox;
use fwacoord_register::{IncomingMail, MailboxPlace};
use jiff::Timestamp;
use tokio::sync::watch::Receiver;

use crate::back_off::BackOff;
use crate::crashes::hash_of;
use crate::worker::Worker;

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
    let mut mailbox = Mailbox::open(imap).await?;
    let (name, uid_validity) = (imap.name(), mailbox.uid_validity);
    let asked = name.clone();
    let mut last_uid =
        worker.with_register(move |register, _| register.last_uid(&asked, uid_validity)).await?;
    loop {
        for listed in mailbox.newer_than(last_uid).await? {
            if let Some((envelope, content)) = mailbox.fetch(listed).await? {
                let place = MailboxPlace { mailbox: name.clone(), uid_validity, uid: listed.uid };
                let (mail, proof) = (IncomingMail { place, envelope, content }, imap.proof.clone());
                let shared = Arc::clone(&worker.shared);
                let taken = worker.with_register(move |register, office| {
                    shared.crashes.attempt(hash_of(&mail.content), |handling| {
                        register.take_in_mail(
                            office.settings(),
                            &proof,
                            &mail,
                            handling,
                            Timestamp::now(),
                        )
                    })
                });
                if let Some(result) = taken.await? {
                    worker.announce(&result);
                }
            }
            last_uid = listed.uid;
        }
        worker.note(None);
        back_off.reset();
        tokio::select! {
            waited = mailbox.wait() => waited?,
            _ = reloads.changed() => return Ok(()),
        }
    }
}
