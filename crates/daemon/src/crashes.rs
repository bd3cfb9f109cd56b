//! Counts, on the disk, the assessments that crashed or stalled.
//!
//! The file has a line for each assessment that has begun and not ended. An `X` on it counts
//! against the notification: it is added on a panic, on an abort, and once the work has run for a while. So a
//! power cut or a kill that happens to hit a quick assessment counts against none.

use std::fs::File;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::io::{self, Read, Seek, Write};
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use fwacoord_exchange::Content;
use fwacoord_register::Handling;
use signal_hook::consts::SIGABRT;

use crate::lock::locked;

const MOST_TRIES: usize = 3;
/// Running out of memory takes longer than this.
pub(crate) const SLOW: Duration = Duration::from_secs(2);

pub(crate) fn hash_of(content: &Content) -> u64 {
    BuildHasherDefault::<DefaultHasher>::new().hash_one(content)
}

pub(crate) struct CrashCounter {
    file: File,
    running: Mutex<Option<Try>>,
}

struct Try {
    /// The length of the file before it.
    before: u64,
    since: Instant,
    is_counted: bool,
}

impl CrashCounter {
    pub(crate) fn new(file: File) -> io::Result<Self> {
        let counter = Self { file, running: Mutex::default() };
        if !counter.text()?.is_empty() {
            // Ends the line of the assessment that was cut off.
            (&counter.file).write_all(b"\n")?;
        }
        Ok(counter)
    }

    /// A stack overflow and a failed allocation abort. The handler's one byte is an `X`.
    pub(crate) fn count_aborts(&self) -> io::Result<()> {
        signal_hook::low_level::pipe::register(SIGABRT, self.file.try_clone()?)?;
        signal_hook::flag::register_conditional_default(SIGABRT, Arc::new(AtomicBool::new(true)))?;
        Ok(())
    }

    fn text(&self) -> io::Result<String> {
        let (mut file, mut bytes) = (&self.file, Vec::new());
        file.rewind()?;
        file.read_to_end(&mut bytes)?;
        Ok(String::from_utf8_lossy(&bytes).into())
    }

    /// Runs the intake of the content with this hash, and tells it when to set that aside.
    /// One runs at a time.
    pub(crate) fn attempt<T>(
        &self,
        hash: u64,
        work: impl FnOnce(Handling) -> Result<T, fwacoord_register::Error>,
    ) -> Result<T> {
        let key = format!("{hash:016x} ");
        let text = self.begin(&key).context("cannot write to the state folder")?;
        let failed = text.lines().filter(|line| line.len() > key.len() && line.ends_with('X'));
        let (own, others): (Vec<_>, Vec<_>) = failed.partition(|line| line.starts_with(&key));
        let ending = Ending(self);
        let outcome =
            work(if own.len() < MOST_TRIES { Handling::Assess } else { Handling::SetAside })?;
        drop(ending);
        if !text.is_empty() {
            let rest: String = others.iter().map(|line| format!("{line}\n")).collect();
            // It is taken in; a line that stays or goes by mistake costs a try at most.
            let _ = self.file.set_len(0).and_then(|()| (&self.file).write_all(rest.as_bytes()));
        }
        Ok(outcome)
    }

    fn begin(&self, key: &str) -> io::Result<String> {
        let (text, before) = (self.text()?, self.file.metadata()?.len());
        (&self.file).write_all(key.as_bytes()).inspect_err(|_| drop(self.file.set_len(before)))?;
        *locked(&self.running) = Some(Try { before, since: Instant::now(), is_counted: false });
        Ok(text)
    }

    /// Counts the running assessment as failed, if it has run for at least `long`.
    pub(crate) fn count_if_running_for(&self, long: Duration) {
        let mut running = locked(&self.running);
        if let Some(one) = running.as_mut().filter(|t| !t.is_counted && t.since.elapsed() >= long) {
            one.is_counted = (&self.file).write_all(b"X").and(self.file.sync_data()).is_ok();
        }
    }

    /// The running assessment has ended, or is cut off through no fault of its own.
    pub(crate) fn forget_running(&self) {
        if let Some(one) = locked(&self.running).take() {
            let _ = self.file.set_len(one.before);
        }
    }
}

struct Ending<'a>(&'a CrashCounter);

impl Drop for Ending<'_> {
    fn drop(&mut self) {
        if !std::thread::panicking() {
            return self.0.forget_running();
        }
        self.0.count_if_running_for(Duration::ZERO);
        *locked(&self.0.running) = None;
        let _ = (&self.0.file).write_all(b"\n");
    }
}

#[cfg(test)]
mod tests {
    use std::panic::{catch_unwind, resume_unwind};

    use super::*;

    #[test]
    fn panics_count_across_restarts_and_our_own_failures_do_not() {
        let file = tempfile::NamedTempFile::new().unwrap();
        let start = || {
            CrashCounter::new(File::options().read(true).append(true).open(&file).unwrap()).unwrap()
        };
        let [crashing, other] = [b"a", b"b"].map(|bytes| hash_of(&Content::Bytes(bytes.into())));
        for _ in 0..5 {
            let failure = fwacoord_register::Error::Refused("the disk is full".into());
            assert!(start().attempt(crashing, |_| Err::<(), _>(failure)).is_err());
        }
        for _ in 0..MOST_TRIES {
            let counter = start();
            let crash = |handling| resume_unwind(Box::new(handling));
            let crashed = catch_unwind(|| counter.attempt::<()>(crashing, crash)).unwrap_err();
            assert_eq!(crashed.downcast_ref(), Some(&Handling::Assess));
            assert_eq!(counter.attempt(other, Ok).unwrap(), Handling::Assess);
        }
        assert_eq!(start().attempt(crashing, Ok).unwrap(), Handling::SetAside);
        assert_eq!(start().attempt(crashing, Ok).unwrap(), Handling::Assess);
    }
}
