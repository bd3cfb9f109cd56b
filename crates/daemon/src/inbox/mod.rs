//! Watches the inbox. Events only wake it; what counts is what a scan of the folder finds.

mod events;
mod filing;
mod scan;
mod waiting;

use std::collections::HashMap;
use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, anyhow};
use fwacoord_core::one_line;
use fwacoord_exchange::looks_unfinished;
use fwacoord_office::{Duty, Inbox};
use fwacoord_register::IncomingFile;
use jiff::Timestamp;

use self::events::Events;
use self::scan::{Found, Stamp};
use self::waiting::Waiting;
use crate::crashes::hash_of;
use crate::worker::Worker;

/// A file that is still open for writing, or that ends in mid-air, gets this many settling times.
const SETTLE_TIMES_WHILE_OPEN: u32 = 30;
const SETTLE_TIMES_IF_UNFINISHED: u32 = 3;
/// How long a file that was moved away is watched for a writer that had only paused.
const WATCH_AFTER_MOVE: Duration = Duration::from_secs(3600);
const RETRY: Duration = Duration::from_secs(2);

struct Filed {
    path: PathBuf,
    name: OsString,
    stamp: Stamp,
    hash: u64,
    at: Instant,
}

struct Watch {
    worker: Worker,
    inbox: Inbox,
    events: Events,
    waiting: HashMap<OsString, Waiting>,
    filed: Vec<Filed>,
}

pub(crate) async fn run(worker: Worker) {
    let mut reloads = worker.shared.reloads.subscribe();
    let mut kept: Option<Watch> = None;
    loop {
        let Some(inbox) = worker.shared.office().inbox.clone() else {
            let _ = reloads.changed().await;
            continue;
        };
        let mut watch = match kept.take() {
            Some(watch) if watch.inbox.dir == inbox.dir => Watch { inbox, ..watch },
            _ => Watch::new(worker.clone(), inbox),
        };
        let pause = watch.round().await;
        tokio::select! {
            () = watch.events.wait(pause) => {}
            _ = reloads.changed() => {}
        }
        kept = Some(watch);
    }
}

impl Watch {
    fn new(worker: Worker, inbox: Inbox) -> Self {
        Self {
            events: Events::new(&inbox.dir),
            worker,
            inbox,
            waiting: HashMap::new(),
            filed: Vec::new(),
        }
    }

    /// Looks once, and returns how long the next look may wait.
    async fn round(&mut self) -> Duration {
        let (scanning, rescan) = (self.worker.for_duty(Duty::Inbox), self.inbox.rescan);
        let (recalled, found) = scanning.blocking(|| {
            self.events.renew();
            (self.recall_grown(), scan::scan(&self.inbox.dir))
        });
        let found = found.with_context(|| format!("cannot read {}", self.inbox.dir.display()));
        scanning.note(found.as_ref().err());
        let Ok(found) = found else { return rescan.min(RETRY) };
        let mut soonest = None;
        let trouble = self.take_settled(found, &mut soonest).await.and(recalled).err();
        // A file that is only settling may be the one that failed.
        if trouble.is_some() || soonest.is_none() {
            self.worker.note(trouble.as_ref());
        }
        soonest.into_iter().chain(trouble.map(|_| RETRY)).fold(rescan, Duration::min)
    }

    /// Notes what a scan has found, and returns the names in their turn.
    fn queue(&mut self, files: Vec<(OsString, Stamp)>) -> Vec<OsString> {
        let (mut known, now) = (std::mem::take(&mut self.waiting), Timestamp::now());
        let mut queue = Vec::new();
        for (name, stamp) in files {
            let mut file = known.remove(&name).unwrap_or_else(|| Waiting::new(stamp, now));
            // A failure is reported when its turn comes.
            let read = || scan::read(&self.inbox.dir.join(&name), stamp).ok().flatten();
            let hash = || self.worker.blocking(|| read().as_ref().map(hash_of));
            file.update(stamp, now, || {
                if self.events.is_being_written(&name) { None } else { hash() }
            });
            queue.push((file.turn, name.clone()));
            self.waiting.insert(name, file);
        }
        queue.sort();
        queue.into_iter().map(|(_, name)| name).collect()
    }

    /// Takes in what has settled, oldest first, and sets `soonest` to when the next file will have.
    async fn take_settled(&mut self, found: Found, soonest: &mut Option<Duration>) -> Result<()> {
        let mut outcome = Ok(());
        for name in self.queue(found.files) {
            let shown = || one_line(&name.to_string_lossy()).into_owned();
            match self.take_one(&name).await.with_context(shown) {
                Ok(None) => {}
                Ok(Some(wait)) => {
                    *soonest = Some(soonest.map_or(wait, |other| wait.min(other)));
                    // A correction must not overtake what it corrects. An open file has not arrived.
                    if !self.events.is_being_written(&name) {
                        break;
                    }
                }
                Err(error)
                    if error
                        .downcast_ref()
                        .is_some_and(fwacoord_register::Error::is_unavailable) =>
                {
                    return Err(error);
                }
                // One file's trouble must not hold up the others.
                Err(error) => outcome = outcome.and(Err(error)),
            }
        }
        let stray = found.strays.iter().min().map(|stray| anyhow!(
            "{stray:?} is no plain file, and is not read; move it away, and put files directly in the inbox"
        ));
        outcome.and(stray.map_or(Ok(()), Err))
    }

    /// Takes in and moves one file, or says how long it must still wait.
    async fn take_one(&mut self, name: &OsString) -> Result<Option<Duration>> {
        let path = self.inbox.dir.join(name);
        let Some(file) = self.waiting.get_mut(name) else { return Ok(None) };
        let is_open = self.events.is_being_written(name);
        let (settle_times, stamp) =
            (if is_open { SETTLE_TIMES_WHILE_OPEN } else { file.settle_times }, file.stamp);
        if let Some(wait) = (self.inbox.settle * settle_times).checked_sub(file.since.elapsed()) {
            return Ok(Some(wait));
        }
        if !file.is_taken() {
            let Some(content) = self.worker.blocking(|| scan::read(&path, stamp))? else {
                return Ok(Some(Duration::ZERO));
            };
            if settle_times < SETTLE_TIMES_IF_UNFINISHED && looks_unfinished(&content) {
                file.settle_times = SETTLE_TIMES_IF_UNFINISHED;
                return Ok(Some(Duration::ZERO));
            }
            let (hash, shared) = (hash_of(&content), Arc::clone(&self.worker.shared));
            let incoming = IncomingFile {
                name: name.to_string_lossy().into(),
                stamp: stamp.key(hash),
                content,
            };
            let taking = self.worker.with_register(move |register, office| {
                shared.crashes.attempt(hash, |handling| {
                    register.take_in_file(office.settings(), &incoming, handling, Timestamp::now())
                })
            });
            self.worker.announce(&file.taken.insert((taking.await?, hash)).0);
        }
        if let Some((result, hash)) = &file.taken {
            let moved = self.worker.blocking(|| filing::file_away(&self.inbox.dir, name, result));
            let path =
                moved.context("it is in the register, but cannot be moved out of the inbox")?;
            self.filed.push(Filed {
                path,
                name: name.clone(),
                stamp,
                hash: *hash,
                at: Instant::now(),
            });
            self.waiting.remove(name);
        }
        Ok(None)
    }

    /// Brings back a file that is no longer what was taken in, so that its rest is not lost.
    fn recall_grown(&mut self) -> Result<()> {
        self.filed.retain(|filed| filed.at.elapsed() < WATCH_AFTER_MOVE);
        while let Some(index) = self.filed.iter_mut().position(Filed::has_grown) {
            let Filed { path, name, .. } = &self.filed[index];
            tracing::warn!(
                ?name,
                "it was written to after it was taken in, and will be taken in again"
            );
            filing::move_into(path, &self.inbox.dir, name)
                .with_context(|| format!("cannot move back {path:?}"))?;
            self.filed.swap_remove(index);
        }
        Ok(())
    }
}

impl Filed {
    /// A new time alone is no change: taking the file in again could undo a later one.
    fn has_grown(&mut self) -> bool {
        let Some(now) = Stamp::at(&self.path).filter(|now| !now.has_content_of(self.stamp)) else {
            return false;
        };
        let content = scan::read(&self.path, now).ok().flatten();
        let is_same = content.is_some_and(|content| hash_of(&content) == self.hash);
        if is_same {
            self.stamp = now;
        }
        !is_same
    }
}
