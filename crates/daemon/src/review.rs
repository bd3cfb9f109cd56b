//! What time and changed files bring about: a new assessment, reminders, digests and outage mail.

use std::time::Duration;

use anyhow::Result;
use fwacoord_office::{Duty, Office, Outage};
use fwacoord_register::Register;
use fwacoord_report::{outage, outage_over};
use jiff::Timestamp;

use crate::back_off::BackOff;
use crate::worker::Worker;

const EVERY: Duration = Duration::from_secs(1);

pub(crate) async fn run(worker: Worker) {
    let mut back_off = BackOff::up_to(Duration::from_secs(10));
    loop {
        let trouble = review(&worker).await.and(report_outages(&worker).await).err();
        worker.note(trouble.as_ref());
        give_memory_back();
        if trouble.is_none() {
            back_off.reset();
        }
        tokio::time::sleep(if trouble.is_some() { back_off.next() } else { EVERY }).await;
    }
}

/// The allocator returns freed memory to the system only while it is busy, or when a thread ends.
fn give_memory_back() {
    _ = std::thread::Builder::new().spawn(|| drop(std::hint::black_box(Box::new(0u8))));
}

/// Does now what the next file would otherwise wait for.
pub(crate) fn warm_up(register: &mut Register, office: &Office) -> Result<()> {
    office.settings().basis.lay_out_with_outlines();
    Ok(register.warm_up()?)
}

async fn review(worker: &Worker) -> Result<()> {
    let reassessment = worker.with_register(|register, office| {
        register.reassess_if_due(office.settings(), Timestamp::now())
    });
    if let Some(result) = reassessment.await? {
        worker.announce(&result);
    }
    let has_queued = worker.with_register(|register, office| {
        warm_up(register, office)?;
        let (settings, now) = (office.settings(), Timestamp::now());
        let digest = register.queue_digest(settings, office.digest_pause.try_into()?, now)?;
        anyhow::Ok(
            register.queue_reminder(settings, office.reminder_period.try_into()?, now)? || digest,
        )
    });
    if has_queued.await? {
        worker.shared.mail_queued.notify_one();
    }
    // So that the log and `status` name a damaged tile for as long as it is there.
    worker.with_register(|_, office| office.settings().basis.terrain_faults()).await
}

/// Where a duty looks for notifications, if it does.
fn place_of(duty: Duty, office: &Office) -> Option<String> {
    match duty {
        Duty::Inbox | Duty::Intake => {
            office.inbox.as_ref().map(|inbox| inbox.dir.display().to_string())
        }
        Duty::Mailbox => office.imap.as_ref().map(|imap| imap.name()),
        Duty::Review | Duty::Outbox => None,
    }
}

async fn report_outages(worker: &Worker) -> Result<()> {
    let (office, monitor, now) = (worker.shared.office(), &worker.shared.monitor, Timestamp::now());
    let is_past = |then: Timestamp, time: Duration| now.duration_since(then).unsigned_abs() >= time;
    let mut outcome = Ok(());
    for (duty, contact) in monitor.contacts() {
        let Some(place) = place_of(duty, &office) else { continue };
        let keep = |outage: Option<Outage>| {
            monitor.update(duty, |contact| {
                contact.outage = outage;
                true
            })
        };
        let begun = contact.failing_since.filter(|&since| is_past(since, office.outage_limit));
        let begun = begun.map(|since| Outage { since, cause: String::new(), told: None });
        let Some(mut known) = contact.outage.or(begun) else { continue };
        known.cause = contact.error.unwrap_or(known.cause);
        let is_over = contact.failing_since.is_none();
        let (letter, after) = match known.told {
            Some(_) if is_over => (outage_over(duty.name(), &place, known.since, now), None),
            Some(told) if !is_past(told, office.reminder_period) => continue,
            _ => {
                keep(Some(known.clone()));
                (
                    outage(duty.name(), &place, known.since, &known.cause),
                    Some(Outage { told: Some(now), ..known }),
                )
            }
        };
        let queued = worker.with_register(move |register, office| {
            register.tell_officers(office.settings(), &letter, now)
        });
        outcome = outcome.and(queued.await.map(|()| keep(after)));
        worker.shared.mail_queued.notify_one();
    }
    outcome
}
