//! The log: to the journal with its fields and priorities under systemd, or else to standard error.

use std::io::{IsTerminal, stderr};

use tracing::level_filters::LevelFilter;
use tracing_subscriber::prelude::*;

/// systemd.exec(5): the variable is inherited, so it counts only if it names our own stream.
fn stderr_is_journal() -> bool {
    let own = rustix::fs::fstat(stderr()).map(|stat| format!("{}:{}", stat.st_dev, stat.st_ino));
    std::env::var("JOURNAL_STREAM").is_ok_and(|named| own == Ok(named))
}

pub(crate) fn start() {
    let journal = stderr_is_journal().then(tracing_journald::layer).and_then(Result::ok);
    let text = journal.is_none().then(|| {
        let layer = tracing_subscriber::fmt::layer().with_writer(stderr).with_target(false);
        layer.with_ansi(stderr().is_terminal()).log_internal_errors(false)
    });
    let journal = journal.map(|layer| layer.with_field_prefix(Some("FWACOORD".into())));
    tracing_subscriber::registry().with(journal).with(text).with(LevelFilter::INFO).init();
}

/// An error with its whole chain, on one line.
pub(crate) fn cause(error: &anyhow::Error) -> String {
    fwacoord_core::one_line(&format!("{error:#}")).into()
}
