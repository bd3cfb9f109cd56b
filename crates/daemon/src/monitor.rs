//! What `status` and the watchdog know of the daemon: how each duty goes, and what work is running.

use std::collections::BTreeMap;
use std::fs::File;
use std::sync::Mutex;
use std::thread::ThreadId;
use std::time::{Duration, Instant};

use anyhow::Result;
use fwacoord_office::{Contact, Duty, Health};
use jiff::Timestamp;

use crate::lock::locked;
use crate::log::cause;

/// While all is well, the file is written no more often than this.
const WRITE_EVERY: Duration = Duration::from_secs(10);

pub(crate) struct Monitor {
    file: File,
    /// With when it was written; `None` if the file is behind.
    health: Mutex<(Health, Option<Instant>)>,
    running: Mutex<Vec<(ThreadId, Duty, Instant)>>,
}

/// Ends a piece of work, even one that panics.
pub(crate) struct Busy<'a>(&'a Monitor);

impl Drop for Busy<'_> {
    fn drop(&mut self) {
        locked(&self.0.running).retain(|work| work.0 != std::thread::current().id());
    }
}

impl Monitor {
    /// Goes on from the file, so that a restart neither hides an outage nor reports it again.
    pub(crate) fn new(file: File) -> Result<Self> {
        let health = Health::read(&file)?;
        let monitor = Self { file, health: Mutex::new((health, None)), running: Mutex::default() };
        monitor.write();
        Ok(monitor)
    }

    /// Notes how a round went, and logs each change once.
    pub(crate) fn note(&self, duty: Duty, error: Option<&anyhow::Error>) {
        let error = error.map(cause);
        self.update(duty, |contact| {
            let (was_failing, name) = (contact.error.is_some(), duty.name());
            let is_news = contact.note(error.as_deref(), Timestamp::now());
            match error.filter(|_| is_news) {
                Some(error) => tracing::error!("{name}: {error}; it will be tried again"),
                None if is_news && was_failing => tracing::info!("{name}: working again"),
                None => {}
            }
            is_news
        });
    }

    /// `change` returns whether the file must show it at once.
    pub(crate) fn update(&self, duty: Duty, change: impl FnOnce(&mut Contact) -> bool) {
        let mut health = locked(&self.health);
        if change(health.0.0.entry(duty).or_default()) {
            health.1 = None;
        }
        drop(health);
        self.write();
    }

    fn write(&self) {
        let (health, written) = &mut *locked(&self.health);
        if written.is_none_or(|at| at.elapsed() > WRITE_EVERY) {
            // It is tried again within a second, and `status` notices a file that stays behind.
            *written = health.write(&self.file).ok().map(|()| Instant::now());
        }
    }

    pub(crate) fn contacts(&self) -> BTreeMap<Duty, Contact> {
        locked(&self.health).0.0.clone()
    }

    /// Marks this thread as doing work that blocks.
    pub(crate) fn busy(&self, duty: Duty) -> Busy<'_> {
        locked(&self.running).push((std::thread::current().id(), duty, Instant::now()));
        Busy(self)
    }

    /// The duty whose present step has taken longer than `limit`.
    pub(crate) fn stalled(&self, limit: Duration) -> Option<Duty> {
        locked(&self.running).iter().find(|work| work.2.elapsed() > limit).map(|work| work.1)
    }
}
