//! File system events: a hint to look now, and a sign that a writer has not finished.

use std::collections::HashMap;
use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::Duration;

use notify::event::{AccessKind, AccessMode, ModifyKind};
use notify::{Config, Event, EventKind, EventKindMask, RecommendedWatcher, RecursiveMode, Watcher};
use tokio::sync::Notify;

use super::scan::Stamp;
use crate::lock::locked;

/// A file that is being copied raises thousands of events.
const SHORTEST_PAUSE: Duration = Duration::from_millis(20);

/// What the events say of one file. inotify(7) reports a new mtime as it reports a write, but no
/// close follows, so such an event alone proves no writer.
#[derive(Default)]
struct Activity {
    size: u64,
    /// Opened and not closed. It can be too low: the watch may be younger, and equal events merge.
    handles: u32,
    /// Written to through one of those handles.
    is_modified: bool,
    /// Its size has changed, and no writer has closed it since.
    is_resized: bool,
}

impl Activity {
    fn of(now: Stamp) -> Self {
        Self { size: now.size(), ..Self::default() }
    }

    fn note(&mut self, kind: EventKind, now: Stamp) {
        match kind {
            EventKind::Access(AccessKind::Open(_)) => self.handles = self.handles.saturating_add(1),
            EventKind::Access(kind) if kind != AccessKind::Close(AccessMode::Write) => {
                self.handles = self.handles.saturating_sub(1);
                self.is_modified &= self.handles > 0;
            }
            EventKind::Modify(ModifyKind::Data(_)) => {
                self.is_modified |= self.handles > 0 && now.may_be_of_a_write();
                self.is_resized |= std::mem::replace(&mut self.size, now.size()) != now.size();
            }
            // chmod, chown, a further link, or both times.
            EventKind::Modify(ModifyKind::Metadata(_)) => {}
            // Created, linked or moved here, or closed by its writer.
            _ => *self = Self::of(now),
        }
    }
}

#[derive(Default)]
struct State {
    files: HashMap<OsString, Activity>,
    is_watching: bool,
}

#[derive(Default)]
struct Handler {
    state: Mutex<State>,
    wake: Notify,
}

impl Handler {
    fn state(&self) -> MutexGuard<'_, State> {
        locked(&self.state)
    }

    fn handle(&self, dir: &Path, event: notify::Result<Event>) {
        let Some(event) = event.ok().filter(|event| !event.need_rescan()) else {
            *self.state() = State::default();
            return self.wake.notify_one();
        };
        // Our own looks raise these.
        let is_reading = matches!(event.kind, EventKind::Access(kind) if kind != AccessKind::Close(AccessMode::Write));
        for path in &event.paths {
            let name = path.file_name().unwrap_or_default();
            match Stamp::at(path) {
                // A watch ends without an error when its folder goes.
                _ if path == dir && !is_reading => *self.state() = State::default(),
                Some(now) => {
                    let files = &mut self.state().files;
                    files.entry(name.into()).or_insert(Activity::of(now)).note(event.kind, now);
                }
                None if path == dir => {}
                None => drop(self.state().files.remove(name)),
            }
        }
        if !is_reading {
            self.wake.notify_one();
        }
    }
}

pub(super) struct Events {
    dir: PathBuf,
    handler: Arc<Handler>,
    watcher: Option<RecommendedWatcher>,
}

impl Events {
    pub(super) fn new(dir: &Path) -> Self {
        Self { dir: dir.into(), handler: Arc::default(), watcher: None }
    }

    /// Sets the watch up where it is missing. Without one, the timer still finds every file.
    pub(super) fn renew(&mut self) {
        if std::mem::replace(&mut self.handler.state().is_watching, true) {
            return;
        }
        let (handler, dir) = (Arc::clone(&self.handler), self.dir.clone());
        let config = Config::default().with_event_kinds(EventKindMask::ALL);
        self.watcher =
            RecommendedWatcher::new(move |event| handler.handle(&dir, event), config).ok();
        if self
            .watcher
            .as_mut()
            .is_none_or(|w| w.watch(&self.dir, RecursiveMode::NonRecursive).is_err())
        {
            self.handler.state().is_watching = false;
        }
    }

    pub(super) fn is_being_written(&self, name: &OsStr) -> bool {
        self.handler.state().files.get(name).is_some_and(|file| file.is_modified || file.is_resized)
    }

    /// Until an event, or for at most `longest`.
    pub(super) async fn wait(&self, longest: Duration) {
        if tokio::time::timeout(longest, self.handler.wake.notified()).await.is_ok() {
            tokio::time::sleep(SHORTEST_PAUSE).await;
        }
    }
}
