//! A progress bar on standard error, for work that takes more than a moment.

use std::io::IsTerminal;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use fwacoord_core::Basis;
use indicatif::{ProgressBar, ProgressStyle};

const PATIENCE: Duration = Duration::from_millis(400);
const REDRAW: Duration = Duration::from_millis(100);

/// Does `work`, which prints nothing, and shows on a terminal how far its studies have come.
pub(crate) fn showing<T>(basis: &Basis, work: impl FnOnce() -> T) -> T {
    if !std::io::stderr().is_terminal() {
        return work();
    }
    let (working, ended) = mpsc::channel::<()>();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            let bar = ProgressBar::new(0);
            let mut pause = PATIENCE;
            while ended.recv_timeout(pause) == Err(RecvTimeoutError::Timeout) {
                let (step, done, total) = basis.progress().now();
                let template = match total {
                    0 => "{spinner} {msg:12} {elapsed}",
                    _ => "{spinner} {msg:12} {bar:36} {pos}/{len} {elapsed}",
                };
                bar.set_style(
                    ProgressStyle::with_template(template).unwrap_or(ProgressStyle::default_bar()),
                );
                bar.set_message(if step.is_empty() { "reading" } else { step });
                bar.set_length(total as u64);
                bar.set_position(done as u64);
                pause = REDRAW;
            }
            bar.finish_and_clear();
        });
        let _working = working;
        work()
    })
}
