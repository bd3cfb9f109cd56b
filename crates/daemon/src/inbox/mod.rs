//! Watches the inbox. Events only wake it; what counts is what a scan of the folder finds.

mod events;
mod filing;
mod scan;

use std::collections::HashMap;
use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, anyhow};
use fwacoord_core::one_line;
use fwacoord_exchange::looks_unfinished;
use fwacoord_office::Inbox;
use fwacoord_register::{Receipt, Via};
use jiff::Timestamp;

use self::events::Events;
use self::scan::Stamp;
use crate::clerk::Clerk;

/// A file that is still open for writing, or that ends in mid-air, gets this many settling times.
const PATIENCE_WHILE_OPEN: u32 = 30;
const PATIENCE_IF_UNFINISHED: u32 = 3;
/// How long a file that was moved away is watched for a writer that had only paused.
const AFTERCARE: Duration = Duration::from_secs(3600);
const RETRY: Duration = Duration::from_secs(2);

struct Sighting {
    stamp: Stamp,
    since: Instant,
    patience: u32,
    /// Set once it is in the register: from then on only the move is tried again.
    receipt: Option<Receipt>,
}

struct Filed {
    path: PathBuf,
    name: OsString,
    stamp: Stamp,
    at: Instant,
}

struct Watch {
    clerk: Clerk,
    inbox: Inbox,
    events: Events,
    sightings: HashMap<OsString, Sighting>,
    filed: Vec<Filed>,
}

pub(crate) async fn run(clerk: Clerk) {
    let mut reloads = clerk.shared.reloads.subscribe();
    let mut kept: Option<Watch> = None;
    loop {
        let Some(inbox) = clerk.shared.settings().inbox.clone() else {
            let _ = reloads.changed().await;
            continue;
        };
        let mut watch = match kept.take() {
            Some(watch) if watch.inbox.dir == inbox.dir => Watch { inbox, ..watch },
            _ => Watch::new(clerk.clone(), inbox),
        };
        let mut soonest = watch.inbox.rescan;
        let trouble = watch.round(&mut soonest).await.err();
        clerk.note(trouble.as_ref());
        tokio::select! {
            () = watch.events.wait(if trouble.is_some() { soonest.min(RETRY) } else { soonest }) => {}
            _ = reloads.changed() => {}
        }
        kept = Some(watch);
    }
}

impl Watch {
    fn new(clerk: Clerk, inbox: Inbox) -> Self {
        Self {
            events: Events::new(&inbox.dir),
            clerk,
            inbox,
            sightings: HashMap::new(),
            filed: Vec::new(),
        }
    }

    /// Takes in what has settled, and lowers `soonest` to when the next file will have.
    async fn round(&mut self, soonest: &mut Duration) -> Result<()> {
        let mut outcome = self.clerk.clone().blocking(|| {
            self.events.renew();
            self.recall_grown()
        });
        let dir = &self.inbox.dir;
        let found = self
            .clerk
            .blocking(|| scan::scan(dir))
            .with_context(|| format!("cannot read {}", dir.display()))?;
        if let Some(stray) = found.strays.iter().min() {
            let cause = anyhow!(
                "{stray:?} is no plain file, and is not read; move it away, and put files directly in the inbox"
            );
            outcome = outcome.and(Err(cause));
        }
        let mut known = std::mem::take(&mut self.sightings);
        for (name, stamp) in &found.files {
            let new =
                || Sighting { stamp: *stamp, since: Instant::now(), patience: 1, receipt: None };
            let sighting =
                known.remove(name).filter(|known| known.stamp == *stamp).unwrap_or_else(new);
            self.sightings.insert(name.clone(), sighting);
        }

        for (name, _) in found.files {
            match self
                .attend(&name)
                .await
                .with_context(|| one_line(&name.to_string_lossy()).into_owned())
            {
                Ok(wait) => *soonest = wait.map_or(*soonest, |wait| wait.min(*soonest)),
                // The next file must not overtake this one, and would meet the same register.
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
        outcome
    }

    /// Takes in and moves one file, or says how long it must still wait.
    async fn attend(&mut self, name: &OsString) -> Result<Option<Duration>> {
        let path = self.inbox.dir.join(name);
        let Some(sighting) = self.sightings.get_mut(name) else { return Ok(None) };
        let patience = if self.events.is_being_written(name) {
            PATIENCE_WHILE_OPEN
        } else {
            sighting.patience
        };
        if let Some(wait) = (self.inbox.settle * patience).checked_sub(sighting.since.elapsed()) {
            return Ok(Some(wait));
        }
        if sighting.receipt.is_none() {
            let Some(content) = self.clerk.blocking(|| scan::read(&path, sighting.stamp))? else {
                return Ok(Some(Duration::ZERO));
            };
            if patience < PATIENCE_IF_UNFINISHED && looks_unfinished(&content) {
                sighting.patience = PATIENCE_IF_UNFINISHED;
                return Ok(Some(Duration::ZERO));
            }
            let (shown, shared) =
                (name.to_string_lossy().into_owned(), Arc::clone(&self.clerk.shared));
            let taking = self.clerk.with(move |register, office| {
                shared.tries.attempt(&content, |handling| {
                    register.take_in(
                        &office.desk,
                        &shown,
                        &content,
                        Via::Folder,
                        handling,
                        Timestamp::now(),
                    )
                })
            });
            self.clerk.announce(sighting.receipt.insert(taking.await?));
        }
        if let Some(receipt) = &sighting.receipt {
            let moved = self.clerk.blocking(|| filing::file_away(&self.inbox.dir, name, receipt));
            let path =
                moved.context("it is in the register, but cannot be moved out of the inbox")?;
            self.filed.push(Filed {
                path,
                name: name.clone(),
                stamp: sighting.stamp,
                at: Instant::now(),
            });
            self.sightings.remove(name);
        }
        Ok(None)
    }

    /// Brings back a file that is no longer what was taken in, so that its rest is not lost.
    fn recall_grown(&mut self) -> Result<()> {
        self.filed.retain(|filed| filed.at.elapsed() < AFTERCARE);
        let has_grown = |filed: &Filed| {
            Stamp::at(&filed.path).is_some_and(|now| !now.has_content_of(filed.stamp))
        };
        while let Some(index) = self.filed.iter().position(has_grown) {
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
