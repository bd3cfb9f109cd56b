//! Delivers the register's queue of mail.

use std::collections::HashMap;
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::Result;
use fwacoord_office::Server;
use fwacoord_post::{Relay, SendError};
use fwacoord_register::{Attempt, Outgoing};
use jiff::Timestamp;

use crate::back_off::BackOff;
use crate::log::cause;
use crate::worker::Worker;

/// The command queues mail too, and cannot wake this task.
const LOOK_EVERY: Duration = Duration::from_secs(1);
const RETRY_UNRECORDED: Duration = Duration::from_secs(5);

struct Outbox {
    worker: Worker,
    /// CrashCounter that the register has not noted yet, because a long assessment holds its lock.
    /// Mail goes on meanwhile, and what was sent is not sent again.
    unrecorded: HashMap<i64, (Outgoing, Attempt, Instant)>,
}

pub(crate) async fn run(worker: Worker) {
    let mut reloads = worker.shared.reloads.subscribe();
    reloads.mark_changed();
    let mut outbox = Outbox { worker: worker.clone(), unrecorded: HashMap::new() };
    let mut back_off = BackOff::up_to(Duration::from_secs(30));
    loop {
        if reloads.has_changed().unwrap_or(false) {
            reloads.mark_unchanged();
            // The reason for a restart or a reload may well be a mended mail setting. If this
            // fails, each mail still has its turn.
            let _ = worker
                .with_register(|register, _| register.retry_mail(false, None, Timestamp::now()))
                .await;
        }
        let trouble = outbox.round().await.err();
        worker.note(trouble.as_ref());
        if trouble.is_some() {
            tokio::time::sleep(back_off.next()).await;
        } else {
            back_off.reset();
            let _ = tokio::time::timeout(LOOK_EVERY, worker.shared.mail_queued.notified()).await;
        }
    }
}

impl Outbox {
    async fn round(&mut self) -> Result<()> {
        let (mut due, smtp) = self
            .worker
            .with_register(|register, office| {
                register.due_mail(Timestamp::now()).map(|due| (due, office.smtp.clone()))
            })
            .await?;
        due.retain(|outgoing| match self.unrecorded.get(&outgoing.id) {
            Some((_, attempt, when)) => {
                matches!(attempt, Attempt::Deferred(_)) && when.elapsed() > RETRY_UNRECORDED
            }
            None => true,
        });
        match smtp {
            Some(server) => self.send(&server, due).await?,
            None => self.write_files(due).await?,
        }
        self.record().await
    }

    async fn write_files(&mut self, due: Vec<Outgoing>) -> Result<()> {
        for outgoing in due {
            let asked = outgoing.clone();
            let attempt = match self
                .worker
                .with_register(move |register, office| office.write_mail_file(register, &asked))
                .await
            {
                Ok(file) => {
                    tracing::info!("mail written to {}", file.display());
                    Attempt::Sent
                }
                Err(error) => {
                    tracing::error!("mail waits: {error:#}");
                    Attempt::Deferred(cause(&error))
                }
            };
            self.note(outgoing, attempt);
        }
        Ok(())
    }

    async fn send(&mut self, server: &Server, due: Vec<Outgoing>) -> Result<()> {
        let (mut open, mut due): (Option<Relay>, _) = (None, due.into_iter());
        let shared = Arc::clone(&self.worker.shared);
        while let Some(outgoing) = due.next() {
            let connected = match open.take() {
                Some(relay) => Ok(relay),
                None => Relay::connect(server).await,
            };
            let mut relay = match connected {
                Ok(relay) => relay,
                // The others would each wait for the same failure.
                Err(error) => {
                    tracing::warn!(waiting = due.len() + 1, "mail waits: {}", cause(&error));
                    [outgoing]
                        .into_iter()
                        .chain(due)
                        .for_each(|one| self.note(one, Attempt::Deferred(cause(&error))));
                    return Ok(());
                }
            };
            let asked = outgoing.clone();
            let message =
                self.worker.with_register(move |register, _| register.message(&asked)).await?;
            let Outgoing { sender, recipient: to, subject, .. } = &outgoing;
            let _delivering = shared.delivering.lock().await;
            let attempt = match relay.send(sender, to, &message).await {
                Ok(()) => {
                    tracing::info!(to, "mail sent: {subject}");
                    open = Some(relay);
                    Attempt::Sent
                }
                Err(SendError::Temporary(error)) => {
                    tracing::warn!(to, "mail waits: {}", cause(&error));
                    Attempt::Deferred(cause(&error))
                }
                Err(SendError::Permanent(error)) => {
                    tracing::error!(to, subject, "mail refused: {}", cause(&error));
                    Attempt::Refused(cause(&error))
                }
            };
            self.note(outgoing, attempt);
            // At once, so that a crash repeats as little as can be. A failure shows after the round.
            let _ = self.record().await;
        }
        if let Some(relay) = open {
            relay.close().await;
        }
        Ok(())
    }

    fn note(&mut self, outgoing: Outgoing, attempt: Attempt) {
        self.unrecorded.insert(outgoing.id, (outgoing, attempt, Instant::now()));
    }

    async fn record(&mut self) -> Result<()> {
        while let Some((outgoing, attempt, _)) = self.unrecorded.values().next().cloned() {
            let id = outgoing.id;
            let recording = self.worker.with_register(move |register, _| {
                match register.record_attempt(&outgoing, &attempt, Timestamp::now()) {
                    Err(error) if error.is_busy() => Ok(false),
                    outcome => outcome.map(|()| true),
                }
            });
            if !recording.await? {
                break;
            }
            self.unrecorded.remove(&id);
        }
        Ok(())
    }
}
