//! How long a server is waited for. A deadline is for silence: every byte that moves renews it.

use std::time::Duration;

use anyhow::{Result, anyhow};
use tokio::sync::watch;

pub(crate) fn silence(limit: Duration, step: &str) -> String {
    format!("no answer within {} s while {step}", limit.as_secs_f64())
}

/// For work that shows no progress until it ends.
pub(crate) async fn within<T>(
    limit: Duration,
    step: &str,
    work: impl Future<Output = T>,
) -> Result<T> {
    tokio::time::timeout(limit, work).await.map_err(|_| anyhow!(silence(limit, step)))
}

/// What we are doing, and how long the server may be silent meanwhile.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Step {
    pub(crate) name: &'static str,
    pub(crate) writing: Duration,
    pub(crate) reading: Duration,
}

/// Sets the limits of a socket, even while a library holds that.
pub(crate) struct Deadline {
    step: watch::Sender<Step>,
    /// The configured limit.
    pub(crate) timeout: Duration,
}

impl Deadline {
    /// With the end that the socket reads.
    pub(crate) fn new(name: &'static str, timeout: Duration) -> (Self, watch::Receiver<Step>) {
        let (step, receiver) = watch::channel(Step { name, writing: timeout, reading: timeout });
        (Self { step, timeout }, receiver)
    }

    /// `name` goes into the error.
    pub(crate) fn begin(&self, name: &'static str) {
        self.begin_long(name, Duration::ZERO, Duration::ZERO);
    }

    /// A step in which the server may be silent for at least this long.
    pub(crate) fn begin_long(&self, name: &'static str, writing: Duration, reading: Duration) {
        let [writing, reading] = [writing, reading].map(|limit| limit.max(self.timeout));
        self.step.send_replace(Step { name, writing, reading });
    }
}
