//! A task's way to the register, off the threads that serve the network.

use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use fwacoord_office::Office;
use fwacoord_register::{Outcome, Receipt, Register, Source};
use jiff::Timestamp;
use tokio::sync::Notify;

/// While all is well, the time of the last contact is written no more often than this.
const NOTE_CONTACT_EVERY: Duration = Duration::from_secs(30);

/// Replaced when a file of the basis changes.
pub(crate) type SharedOffice = Arc<Mutex<Arc<Office>>>;

#[derive(Clone)]
pub(crate) struct Clerk {
    office: SharedOffice,
    register: Arc<Mutex<Register>>,
    /// Rung when there may be mail to send.
    pub(crate) bell: Arc<Notify>,
}

impl Clerk {
    /// With a connection of its own.
    pub(crate) fn new(office: &SharedOffice, bell: &Arc<Notify>) -> Result<Self> {
        let register = office.lock().unwrap_or_else(PoisonError::into_inner).register()?;
        Ok(Self {
            office: Arc::clone(office),
            register: Arc::new(register.into()),
            bell: Arc::clone(bell),
        })
    }

    /// No file is ever assessed on an agreement that the officer has already replaced.
    pub(crate) fn office(&self) -> Arc<Office> {
        let mut office = self.office.lock().unwrap_or_else(PoisonError::into_inner);
        if office.is_outdated() {
            let (present, faults) = office.with_present_basis();
            faults
                .iter()
                .flat_map(|faults| &faults.0)
                .for_each(|fault| tracing::error!("{fault}; the old basis is kept"));
            *office = present.into();
        }
        Arc::clone(&office)
    }

    /// A panic comes back as an error; its transaction is rolled back as it unwinds.
    pub(crate) async fn with<T: Send + 'static, E: Into<anyhow::Error>>(
        &self,
        work: impl FnOnce(&mut Register, &Office) -> Result<T, E> + Send + 'static,
    ) -> Result<T> {
        let clerk = self.clone();
        let task = move || {
            work(
                &mut clerk.register.lock().unwrap_or_else(PoisonError::into_inner),
                &clerk.office(),
            )
            .map_err(Into::into)
        };
        tokio::task::spawn_blocking(task).await.context("an internal error")?
    }

    pub(crate) fn announce(&self, receipt: &Receipt) {
        self.bell.notify_one();
        if let Err(error) = tokio::task::block_in_place(|| self.office().write_report(receipt)) {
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

/// Keeps the register's note of one source up to date, and logs each change once.
pub(crate) struct Vitals {
    source: Source,
    error: Option<String>,
    noted: Option<Instant>,
}

impl Vitals {
    pub(crate) fn new(source: Source) -> Self {
        Self { source, error: None, noted: None }
    }

    pub(crate) async fn note(&mut self, clerk: &Clerk, error: Option<&anyhow::Error>) {
        let (source, error) = (
            self.source,
            error.map(|error| fwacoord_core::one_line(&format!("{error:#}")).into_owned()),
        );
        if error != self.error {
            match &error {
                Some(error) => {
                    tracing::error!("{}: {error}; it will be tried again", source.name())
                }
                None => tracing::info!("{}: working again", source.name()),
            }
            (self.error, self.noted) = (error.clone(), None);
        }
        if self.noted.is_none_or(|noted| noted.elapsed() > NOTE_CONTACT_EVERY) {
            let record = move |r: &mut Register, _: &Office| {
                r.record_contact(source, error.as_deref(), Timestamp::now())
            };
            // If the register fails, the next file or mail will say so.
            self.noted = clerk.with(record).await.ok().map(|()| Instant::now());
        }
    }
}

/// Pauses that double, up to a longest one.
pub(crate) struct BackOff {
    next: Duration,
    longest: Duration,
}

impl BackOff {
    const FIRST: Duration = Duration::from_millis(500);

    pub(crate) fn up_to(longest: Duration) -> Self {
        Self { next: Self::FIRST, longest }
    }

    pub(crate) fn next(&mut self) -> Duration {
        let pause = self.next;
        self.next = (pause * 2).min(self.longest);
        pause
    }

    pub(crate) fn reset(&mut self) {
        self.next = Self::FIRST;
    }
}
