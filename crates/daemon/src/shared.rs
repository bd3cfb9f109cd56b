//! What all tasks have in common.

use std::sync::{Arc, Mutex};

use anyhow::Result;
use fwacoord_office::Office;
use jiff::Timestamp;
use tokio::sync::{Notify, watch};

use crate::crashes::CrashCounter;
use crate::lock::locked;
use crate::monitor::Monitor;

pub(crate) struct Shared {
    /// Replaced on a reload, and when a file of the basis changes.
    office: Mutex<Arc<Office>>,
    pub(crate) reloads: watch::Sender<()>,
    /// Notified when there may be mail to send.
    pub(crate) mail_queued: Notify,
    /// Held from the start of a delivery until it is recorded.
    pub(crate) delivering: tokio::sync::Mutex<()>,
    pub(crate) monitor: Monitor,
    pub(crate) crashes: CrashCounter,
}

/// Of those whom a configuration does not list. The desk refuses them even if this fails.
fn end_sessions(office: &Office) {
    if let Err(error) = office.sweep_access(Timestamp::now()) {
        tracing::warn!("{error:#}");
    }
}

impl Shared {
    pub(crate) fn new(office: Office) -> Result<Self> {
        end_sessions(&office);
        Ok(Self {
            monitor: Monitor::new(office.health_file()?)?,
            crashes: CrashCounter::new(office.tries_file()?)?,
            office: Mutex::new(office.into()),
            reloads: watch::Sender::new(()),
            mail_queued: Notify::new(),
            delivering: tokio::sync::Mutex::new(()),
        })
    }

    /// As it was last read.
    pub(crate) fn office(&self) -> Arc<Office> {
        Arc::clone(&locked(&self.office))
    }

    /// No file is ever assessed on an agreement that the officer has already replaced.
    pub(crate) fn up_to_date_office(&self) -> Arc<Office> {
        let known = self.office();
        if !known.is_outdated() {
            return known;
        }
        // Without the lock, since new borders take a while and the watchdog needs the office.
        let (present, faults) = known.with_present_basis();
        let mut office = locked(&self.office);
        if Arc::ptr_eq(&office, &known) {
            for fault in faults.iter().flat_map(|faults| &faults.0) {
                tracing::error!("{fault}; the old basis is kept");
            }
            if faults.is_none() {
                tracing::info!(
                    "the agreement, borders, terms, terrain, antennas and risk threshold were read anew"
                );
            }
            end_sessions(&present);
            *office = present.into();
        }
        Arc::clone(&office)
    }

    pub(crate) fn replace(&self, office: Office) {
        end_sessions(&office);
        *locked(&self.office) = office.into();
        self.reloads.send_replace(());
    }
}
