//! Starts the tasks, and stops them on a signal.

use std::path::PathBuf;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use anyhow::{Context, Result, bail};
use fwacoord_office::Office;
use tokio::signal::unix::{SignalKind, signal};
use tokio::sync::Notify;
use tokio::task::JoinSet;

use crate::clerk::Clerk;
use crate::{demo, inbox, mailbox, outbox, review};

/// A transaction that is cut off is rolled back and done again, so this is only a courtesy.
const GRACE: Duration = Duration::from_secs(5);

/// `demo` is the demo's configuration file, when that is what runs.
pub(crate) fn run(office: Office, demo: Option<PathBuf>) -> Result<()> {
    let _lock = office.lock_for_daemon()?;
    let runtime =
        tokio::runtime::Builder::new_multi_thread().worker_threads(2).enable_all().build()?;
    let outcome = runtime.block_on(serve(Arc::new(office), demo));
    runtime.shutdown_timeout(GRACE);
    outcome
}

async fn serve(office: Arc<Office>, demo: Option<PathBuf>) -> Result<()> {
    let (mut terminate, mut interrupt) =
        (signal(SignalKind::terminate())?, signal(SignalKind::interrupt())?);
    let bell = Arc::new(Notify::new());
    let shared = Arc::new(Mutex::new(Arc::clone(&office)));
    // Those that take in share one connection, and with it one copy of the assignments.
    let (clerk, postman) = (Clerk::new(&shared, &bell)?, Clerk::new(&shared, &bell)?);
    let mut tasks = JoinSet::new();
    tasks.spawn(outbox::run(postman));
    tasks.spawn(review::run(clerk.clone()));
    if let Some(settings) = office.inbox.clone() {
        std::fs::create_dir_all(&settings.dir)
            .with_context(|| format!("cannot create {}", settings.dir.display()))?;
        tracing::info!("watching {}", settings.dir.display());
        tasks.spawn(inbox::run(clerk.clone(), settings));
    }
    if let Some(settings) = office.imap.clone() {
        tracing::info!("watching {}", settings.name());
        tasks.spawn(mailbox::run(clerk.clone(), settings));
    }
    if let Some(config) = demo {
        tasks.spawn(demo::narrate(clerk.clone(), config));
    }
    tokio::select! {
        _ = terminate.recv() => {}
        _ = interrupt.recv() => {}
        // Half a service would look alive and lose alerts.
        ended = tasks.join_next() => bail!("a task has ended: {ended:?}"),
    }
    tracing::info!("stopping");
    Ok(())
}
