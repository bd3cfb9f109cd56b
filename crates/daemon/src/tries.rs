//! Counts, on the disk, the assessments that crashed or stalled.
//!
//! The file has a line for each assessment that has begun and not ended. An `X` on it blames the
//! notification: it is added on a panic, on an abort, and once the work has run for a while. So a
//! power cut or a kill that happens to hit a quick assessment blames nobody.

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

use crate::locked;

const MOST_TRIES: usize = 3;
/// Running out of memory takes longer than this.
pub(crate) const SLOW: Duration = Duration::from_secs(2);

pub(crate) fn hash_of(content: &Content) -> u64 {
    BuildHasherDefault::<DefaultHasher>::new().hash_one(content)
}

pub(crate) struct Tries {
    file: File,
    in_hand: Mutex<Option<Try>>,
}

struct Try {
    /// The length of the file before it.
    before: u64,
    since: Instant,
    is_blamed: bool,
}

impl Tries {
    pub(crate) fn new(file: File) -> io::Result<Self> {
        let tries = Self { file, in_hand: Mutex::default() };
        if !tries.text()?.is_empty() {
            // Ends the line of the assessment that was cut off.
            (&tries.file).write_all(b"\n")?;
        }
        Ok(tries)
    }

    /// A stack overflow and a failed allocation abort. The handler's one byte is an `X`.
    pub(crate) fn blame_aborts(&self) -> io::Result<()> {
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
        let blamed = text.lines().filter(|line| line.len() > key.len() && line.ends_with('X'));
        let (own, others): (Vec<_>, Vec<_>) = blamed.partition(|line| line.starts_with(&key));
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
        *locked(&self.in_hand) = Some(Try { before, since: Instant::now(), is_blamed: false });
        Ok(text)
    }

    /// Blames the notification in hand, if it has been that for at least `long`.
    pub(crate) fn blame_after(&self, long: Duration) {
        let mut in_hand = locked(&self.in_hand);
        if let Some(one) = in_hand.as_mut().filter(|t| !t.is_blamed && t.since.elapsed() >= long) {
            one.is_blamed = (&self.file).write_all(b"X").and(self.file.sync_data()).is_ok();
        }
    }

    /// The assessment in hand has ended, or is cut off through no fault of its own.
    pub(crate) fn acquit(&self) {
        if let Some(one) = locked(&self.in_hand).take() {
            let _ = self.file.set_len(one.before);
        }
    }
}

struct Ending<'a>(&'a Tries);

impl Drop for Ending<'_> {
    fn drop(&mut self) {
        if !std::thread::panicking() {
            return self.0.acquit();
        }
        self.0.blame_after(Duration::ZERO);
        *locked(&self.0.in_hand) = None;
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
        let start =
            || Tries::new(File::options().read(true).append(true).open(&file).unwrap()).unwrap();
        let [poison, other] = [b"a", b"b"].map(|bytes| hash_of(&Content::Bytes(bytes.into())));
        for _ in 0..5 {
            let failure = fwacoord_register::Error::Refused("the disk is full".into());
            assert!(start().attempt(poison, |_| Err::<(), _>(failure)).is_err());
        }
        for _ in 0..MOST_TRIES {
            let tries = start();
            let crash = |handling| resume_unwind(Box::new(handling));
            let crashed = catch_unwind(|| tries.attempt::<()>(poison, crash)).unwrap_err();
            assert_eq!(crashed.downcast_ref(), Some(&Handling::Assess));
            assert_eq!(tries.attempt(other, Ok).unwrap(), Handling::Assess);
        }
        assert_eq!(start().attempt(poison, Ok).unwrap(), Handling::SetAside);
        assert_eq!(start().attempt(poison, Ok).unwrap(), Handling::Assess);
    }
}
