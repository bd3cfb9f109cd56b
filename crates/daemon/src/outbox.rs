//! Delivers the register's queue of mail.

use std::time::Duration;

use anyhow::Result;
use fwacoord_core::one_line;
use fwacoord_office::Server;
use fwacoord_post::{Relay, SendError};
use fwacoord_register::{Attempt, Outgoing};
use jiff::Timestamp;

use crate::clerk::{BackOff, Clerk};

/// The command queues mail too, and cannot ring the bell.
const LOOK_EVERY: Duration = Duration::from_secs(1);

pub(crate) async fn run(clerk: Clerk) {
    // The reason for a restart may well be a mended mail setting.
    if let Err(error) =
        clerk.with(|register, _| register.retry_mail(false, None, Timestamp::now())).await
    {
        tracing::error!("mail queue: {error:#}");
    }
    let mut back_off = BackOff::up_to(Duration::from_secs(30));
    loop {
        match deliver(&clerk).await {
            Ok(()) => {
                back_off.reset();
                let _ = tokio::time::timeout(LOOK_EVERY, clerk.bell.notified()).await;
            }
            Err(error) => {
                tracing::error!("mail queue: {error:#}; it will be tried again");
                tokio::time::sleep(back_off.next()).await;
            }
        }
    }
}

async fn deliver(clerk: &Clerk) -> Result<()> {
    let (files, due, smtp) = clerk
        .with(|register, office| {
            let now = Timestamp::now();
            anyhow::Ok((
                office.write_mail_files(register, now)?,
                register.due_mail(now)?,
                office.smtp.clone(),
            ))
        })
        .await?;
    for file in files {
        tracing::info!("mail written to {}", file.display());
    }
    match &smtp {
        Some(server) if !due.is_empty() => send_all(clerk, server, due).await,
        _ => Ok(()),
    }
}

async fn send_all(clerk: &Clerk, server: &Server, due: Vec<Outgoing>) -> Result<()> {
    let mut open: Option<Relay> = None;
    let mut due = due.into_iter();
    while let Some(outgoing) = due.next() {
        let connected = match open.take() {
            Some(relay) => Ok(relay),
            None => Relay::connect(server).await,
        };
        let mut relay = match connected {
            Ok(relay) => relay,
            // The others would each wait for the same failure.
            Err(error) => {
                let waiting = [outgoing].into_iter().chain(due).collect();
                return record(
                    clerk,
                    waiting,
                    Attempt::Deferred(one_line(&format!("{error:#}")).into()),
                )
                .await;
            }
        };
        let asked = outgoing.clone();
        let message = clerk.with(move |register, _| register.message(&asked)).await?;
        let attempt = match relay.send(&outgoing.sender, &outgoing.recipient, &message).await {
            Ok(()) => {
                open = Some(relay);
                Attempt::Sent
            }
            Err(SendError::Temporary(error)) => {
                Attempt::Deferred(one_line(&format!("{error:#}")).into())
            }
            Err(SendError::Permanent(error)) => {
                Attempt::Refused(one_line(&format!("{error:#}")).into())
            }
        };
        record(clerk, vec![outgoing], attempt).await?;
    }
    if let Some(relay) = open {
        relay.close().await;
    }
    Ok(())
}

async fn record(clerk: &Clerk, tried: Vec<Outgoing>, attempt: Attempt) -> Result<()> {
    for Outgoing { recipient, subject, .. } in tried.iter().take(1) {
        match &attempt {
            Attempt::Sent => tracing::info!(to = recipient, "mail sent: {subject}"),
            Attempt::Deferred(cause) => {
                tracing::warn!(to = recipient, waiting = tried.len(), "mail waits: {cause}")
            }
            Attempt::Refused(cause) => {
                tracing::error!(to = recipient, subject, "mail refused: {cause}")
            }
        }
    }
    let now = Timestamp::now();
    clerk
        .with(move |register, _| {
            tried.iter().try_for_each(|one| register.record_attempt(one, &attempt, now))
        })
        .await
}
