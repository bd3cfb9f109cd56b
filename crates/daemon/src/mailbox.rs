//! Watches the IMAP folder, and connects again for ever.

use std::convert::Infallible;
use std::time::Duration;

use anyhow::Result;
use fwacoord_office::Imap;
use fwacoord_post::Mailbox;
use fwacoord_register::{IncomingMail, MailboxPlace, Source};
use jiff::Timestamp;

use crate::clerk::{BackOff, Clerk, Vitals};

pub(crate) async fn run(clerk: Clerk, imap: Imap) {
    let mut vitals = Vitals::new(Source::Mailbox);
    let mut back_off = BackOff::up_to(Duration::from_secs(60));
    loop {
        let Err(error) = watch(&clerk, &imap, &mut vitals, &mut back_off).await;
        vitals.note(&clerk, Some(&error)).await;
        tokio::time::sleep(back_off.next()).await;
    }
}

async fn watch(
    clerk: &Clerk,
    imap: &Imap,
    vitals: &mut Vitals,
    back_off: &mut BackOff,
) -> Result<Infallible> {
    let mut mailbox = Mailbox::open(imap).await?;
    let (name, uid_validity) = (imap.name(), mailbox.uid_validity);
    let asked = name.clone();
    let mut last_uid =
        clerk.with(move |register, _| register.last_uid(&asked, uid_validity)).await?;
    loop {
        for listed in mailbox.newer_than(last_uid).await? {
            if let Some((envelope, content)) = mailbox.fetch(listed).await? {
                let place = MailboxPlace { mailbox: name.clone(), uid_validity, uid: listed.uid };
                let (mail, proof) = (IncomingMail { place, envelope, content }, imap.proof.clone());
                let taken = clerk.with(move |register, office| {
                    register.take_in_mail(&office.desk, &proof, &mail, Timestamp::now())
                });
                if let Some(receipt) = taken.await? {
                    clerk.announce(&receipt);
                }
            }
            last_uid = listed.uid;
        }
        vitals.note(clerk, None).await;
        back_off.reset();
        mailbox.wait().await?;
    }
}
