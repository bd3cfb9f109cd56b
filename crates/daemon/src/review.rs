//! What time and changed files bring about: a new assessment, reminders and digests.

use std::time::Duration;

use anyhow::Result;
use jiff::{SignedDuration, Timestamp};

use crate::clerk::{BackOff, Clerk};

const EVERY: Duration = Duration::from_secs(1);

pub(crate) async fn run(clerk: Clerk) {
    let mut back_off = BackOff::up_to(Duration::from_secs(60));
    loop {
        let pause = match review(&clerk).await {
            Ok(()) => {
                back_off.reset();
                EVERY
            }
            Err(error) => {
                tracing::error!("review of the register: {error:#}; it will be tried again");
                back_off.next()
            }
        };
        tokio::time::sleep(pause).await;
    }
}

async fn review(clerk: &Clerk) -> Result<()> {
    if let Some(receipt) = clerk
        .with(|register, office| register.reassess_if_due(&office.desk, Timestamp::now()))
        .await?
    {
        clerk.announce(&receipt);
    }
    let has_queued = clerk.with(|register, office| {
        register.warm_up()?;
        office.desk.basis.lay_out_with_outlines();
        let now = Timestamp::now();
        let digest = register.queue_digest(
            &office.desk,
            SignedDuration::try_from(office.digest_pause)?,
            now,
        )?;
        anyhow::Ok(
            register.queue_reminder(
                &office.desk,
                SignedDuration::try_from(office.reminder_period)?,
                now,
            )? || digest,
        )
    });
    if has_queued.await? {
        clerk.bell.notify_one();
    }
    Ok(())
}
