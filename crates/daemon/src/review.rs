//! What time and changed files bring about: a new assessment, reminders, digests and outage mail.

use std::time::Duration;

use anyhow::Result;
use fwacoord_office::{Duty, Office};
use fwacoord_register::Register;
use fwacoord_report::{outage, outage_over};
use jiff::{SignedDuration, Timestamp};

use crate::back_off::BackOff;
use crate::clerk::Clerk;

const EVERY: Duration = Duration::from_secs(1);

pub(crate) async fn run(clerk: Clerk) {
    let mut back_off = BackOff::up_to(Duration::from_secs(10));
    loop {
        let trouble = review(&clerk).await.and(report_outages(&clerk).await).err();
        clerk.note(trouble.as_ref());
        if trouble.is_none() {
            back_off.reset();
        }
        tokio::time::sleep(if trouble.is_some() { back_off.next() } else { EVERY }).await;
    }
}

/// Does now what the next file would otherwise wait for.
pub(crate) fn warm_up(register: &mut Register, office: &Office) -> Result<()> {
    office.desk.basis.lay_out_with_outlines();
    Ok(register.warm_up()?)
}

async fn review(clerk: &Clerk) -> Result<()> {
    let reassessment =
        clerk.with(|register, office| register.reassess_if_due(&office.desk, Timestamp::now()));
    if let Some(receipt) = reassessment.await? {
        clerk.announce(&receipt);
    }
    let has_queued = clerk.with(|register, office| {
        warm_up(register, office)?;
        let (desk, now) = (&office.desk, Timestamp::now());
        let digest = register.queue_digest(desk, office.digest_pause.try_into()?, now)?;
        anyhow::Ok(
            register.queue_reminder(desk, office.reminder_period.try_into()?, now)? || digest,
        )
    });
    if has_queued.await? {
        clerk.shared.bell.notify_one();
    }
    Ok(())
}

async fn report_outages(clerk: &Clerk) -> Result<()> {
    let (office, now) = (clerk.shared.settings(), Timestamp::now());
    let limit = SignedDuration::try_from(office.outage_limit)?;
    for (duty, contact) in clerk.shared.vitals.contacts() {
        let place = match duty {
            Duty::Inbox => office.inbox.as_ref().map(|inbox| inbox.dir.display().to_string()),
            Duty::Mailbox => office.imap.as_ref().map(|imap| imap.name()),
            Duty::Review | Duty::Outbox => None,
        };
        let Some(place) = place else { continue };
        let (letter, reported) = match (contact.failing_since, contact.outage_reported) {
            (Some(since), None) if now.duration_since(since) >= limit => (
                outage(duty.name(), &place, since, &contact.error.unwrap_or_default()),
                Some(since),
            ),
            (None, Some(since)) => (outage_over(duty.name(), &place, since, now), None),
            _ => continue,
        };
        clerk
            .with(move |register, office| register.tell_officers(&office.desk, &letter, now))
            .await?;
        clerk.shared.vitals.update(duty, |contact| {
            contact.outage_reported = reported;
            true
        });
        clerk.shared.bell.notify_one();
    }
    Ok(())
}
