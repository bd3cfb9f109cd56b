//! A task's way to the register, off the threads that serve the network.

use std::os::unix::fs::MetadataExt;
use std::path::Path;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use fwacoord_office::{Duty, Office};
use fwacoord_register::{Outcome, Receipt, Register};
use tokio::sync::{Notify, watch};
use tokio::task::block_in_place;

use crate::locked;
use crate::tries::Tries;
use crate::vitals::Vitals;

/// What all tasks have in common.
pub(crate) struct Shared {
    /// Replaced on a reload, and when a file of the basis changes.
    office: Mutex<Arc<Office>>,
    pub(crate) reloads: watch::Sender<()>,
    /// Rung when there may be mail to send.
    pub(crate) bell: Notify,
    pub(crate) vitals: Vitals,
    pub(crate) tries: Tries,
}

impl Shared {
    pub(crate) fn new(office: Office) -> Result<Self> {
        Ok(Self {
            vitals: Vitals::new(office.health_file()?)?,
            tries: Tries::new(office.tries_file()?)?,
            office: Mutex::new(office.into()),
            reloads: watch::Sender::new(()),
            bell: Notify::new(),
        })
    }

    /// As it was last read.
    pub(crate) fn settings(&self) -> Arc<Office> {
        Arc::clone(&locked(&self.office))
    }

    /// No file is ever assessed on an agreement that the officer has already replaced.
    fn office(&self) -> Arc<Office> {
        let known = self.settings();
        if !known.is_outdated() {
            return known;
        }
        // Without the lock, since new borders take a while and the watchdog needs the settings.
        let (present, faults) = known.with_present_basis();
        let mut office = locked(&self.office);
        if Arc::ptr_eq(&office, &known) {
            for fault in faults.iter().flat_map(|faults| &faults.0) {
                tracing::error!("{fault}; the old basis is kept");
            }
            if faults.is_none() {
                tracing::info!("the agreement, borders, terms and risk threshold were read anew");
            }
            *office = present.into();
        }
        Arc::clone(&office)
    }

    pub(crate) fn replace(&self, office: Office) {
        *locked(&self.office) = office.into();
        self.reloads.send_replace(());
    }
}

#[derive(Clone)]
pub(crate) struct Clerk {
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

impl Clerk {
    /// With a connection of its own, which waits for another's lock no longer than `patience`.
    pub(crate) fn new(shared: &Arc<Shared>, duty: Duty, patience: Duration) -> Result<Self> {
        let office = shared.settings();
        let register = office.register()?;
        register.wait_for_lock(patience)?;
        let inode = inode(&office.register_path())?;
        Ok(Self { shared: Arc::clone(shared), duty, register: Arc::new(register.into()), inode })
    }

    /// On the same connection, and with it the same copy of the assignments.
    pub(crate) fn colleague(&self, duty: Duty) -> Self {
        Self { duty, ..self.clone() }
    }

    /// A panic comes back as an error; its transaction is rolled back as it unwinds.
    pub(crate) async fn with<T: Send + 'static, E: Into<anyhow::Error>>(
        &self,
        work: impl FnOnce(&mut Register, &Office) -> Result<T, E> + Send + 'static,
    ) -> Result<T> {
        let clerk = self.clone();
        let task = move || {
            let mut register = locked(&clerk.register);
            let _busy = clerk.shared.vitals.busy(clerk.duty);
            let office = clerk.shared.office();
            // SQLite would go on writing to a file that nobody will ever read.
            ensure!(
                inode(&office.register_path())? == clerk.inode,
                "the register was replaced; put it back, or restart the daemon to use the new one"
            );
            work(&mut register, &office).map_err(Into::into)
        };
        tokio::task::spawn_blocking(task).await.context("an internal error")?
    }

    /// For work on files, which may hang on a network share.
    pub(crate) fn blocking<T>(&self, work: impl FnOnce() -> T) -> T {
        let _busy = self.shared.vitals.busy(self.duty);
        block_in_place(work)
    }

    /// Tells `status` how a round went.
    pub(crate) fn note(&self, error: Option<&anyhow::Error>) {
        self.shared.vitals.note(self.duty, error);
    }

    pub(crate) fn announce(&self, receipt: &Receipt) {
        self.shared.bell.notify_one();
        if let Err(error) = self.blocking(|| self.shared.settings().write_report(receipt)) {
            tracing::warn!("{error:#}");
        }
        let Receipt { number, outcome, subject, alerted, .. } = receipt;
        if *alerted || *outcome == Outcome::Held {
            tracing::warn!(number, %outcome, "{subject}");
        } else {
            tracing::info!(number, %outcome, "{subject}");
        }
    }
}
