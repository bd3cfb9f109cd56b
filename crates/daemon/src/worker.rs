//! A task's way to the register, off the threads that serve the network.

use std::os::unix::fs::MetadataExt;
use std::path::Path;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use fwacoord_office::{Duty, Office};
use fwacoord_register::{IntakeResult, Outcome, Register};
use tokio::task::block_in_place;

use crate::lock::locked;
use crate::shared::Shared;

/// Runs one duty's blocking work, and reports how it goes.
#[derive(Clone)]
pub(crate) struct Worker {
    pub(crate) shared: Arc<Shared>,
    duty: Duty,
    register: Arc<Mutex<Register>>,
    /// Of the file that the connection has open.
    inode: u64,
}

fn inode(path: &Path) -> Result<u64> {
    Ok(path
        .metadata()
        .with_context(|| format!("the register {} is missing", path.display()))?
        .ino())
}

impl Worker {
    /// With a connection of its own, which waits for another's lock no longer than `lock_wait`.
    pub(crate) fn new(shared: &Arc<Shared>, duty: Duty, lock_wait: Duration) -> Result<Self> {
        let office = shared.office();
        let register = office.register()?;
        register.wait_for_lock(lock_wait)?;
        let inode = inode(&office.register_path())?;
        Ok(Self { shared: Arc::clone(shared), duty, register: Arc::new(register.into()), inode })
    }

    /// For another duty on the same connection, and with it the same copy of the assignments.
    pub(crate) fn for_duty(&self, duty: Duty) -> Self {
        Self { duty, ..self.clone() }
    }

    /// A panic comes back as an error; its transaction is rolled back as it unwinds.
    pub(crate) async fn with_register<T: Send + 'static, E: Into<anyhow::Error>>(
        &self,
        work: impl FnOnce(&mut Register, &Office) -> Result<T, E> + Send + 'static,
    ) -> Result<T> {
        let worker = self.clone();
        let task = move || {
            let mut register = locked(&worker.register);
            let _busy = worker.shared.monitor.busy(worker.duty);
            let office = worker.shared.up_to_date_office();
            // SQLite would go on writing to a file that nobody will ever read.
            ensure!(
                inode(&office.register_path())? == worker.inode,
                "the register was replaced; put it back, or restart the daemon to use the new one"
            );
            office.configure(&mut register);
            work(&mut register, &office).map_err(Into::into)
        };
        tokio::task::spawn_blocking(task).await.context("an internal error")?
    }

    /// For work on files, which may hang on a network share.
    pub(crate) fn blocking<T>(&self, work: impl FnOnce() -> T) -> T {
        let _busy = self.shared.monitor.busy(self.duty);
        block_in_place(work)
    }

    /// Tells `status` how a round went.
    pub(crate) fn note(&self, error: Option<&anyhow::Error>) {
        self.shared.monitor.note(self.duty, error);
    }

    pub(crate) fn announce(&self, result: &IntakeResult) {
        self.shared.mail_queued.notify_one();
        if let Err(error) = self.blocking(|| self.shared.office().write_report(result)) {
            tracing::warn!("{error:#}");
        }
        let IntakeResult { number, outcome, subject, alerted, .. } = result;
        if *alerted || *outcome == Outcome::Held {
            tracing::warn!(number, %outcome, "{subject}");
        } else {
            tracing::info!(number, %outcome, "{subject}");
        }
    }
}
