//! How long a server is waited for.

use std::time::Duration;

use anyhow::anyhow;

/// Large messages get more time, as for a line of this many bytes a second.
const SLOWEST_LINE: u64 = 50_000;

pub(crate) async fn within<T>(
    limit: Duration,
    step: &str,
    work: impl Future<Output = T>,
) -> anyhow::Result<T> {
    let timed = tokio::time::timeout(limit, work).await;
    timed.map_err(|_| anyhow!("no answer within {} s while {step}", limit.as_secs_f64()))
}

pub(crate) fn time_for(timeout: Duration, bytes: u64) -> Duration {
    timeout + Duration::from_secs(bytes / SLOWEST_LINE)
}
