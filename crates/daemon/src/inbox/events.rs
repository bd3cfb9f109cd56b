//! File system events: a hint to look now, and a sign that a writer has not finished.

use std::collections::HashSet;
use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::Duration;

use notify::event::{AccessKind, AccessMode, ModifyKind};
use notify::{Event, EventKind, RecommendedWatcher, RecursiveMode, Watcher};
use tokio::sync::Notify;

use crate::lock::locked;

/// A file that is being copied raises thousands of events.
const SHORTEST_PAUSE: Duration = Duration::from_millis(20);

#[derive(Default)]
struct State {
    /// Written to, and not closed since.
    open: HashSet<OsString>,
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
        let mut state = self.state();
        let Some(event) = event.ok().filter(|event| !event.need_rescan()) else {
            *state = State::default();
            return self.wake.notify_one();
        };
        let names = event.paths.iter().filter_map(|path| path.file_name());
        match event.kind {
            EventKind::Access(kind) if kind != AccessKind::Close(AccessMode::Write) => return,
            // A watch ends without an error when its folder goes.
            _ if event.paths.iter().any(|path| path == dir) => *state = State::default(),
            EventKind::Modify(ModifyKind::Data(_)) => state.open.extend(names.map(OsStr::to_owned)),
            EventKind::Modify(ModifyKind::Metadata(_)) => {}
            _ => state.open.retain(|open| !names.clone().any(|name| name == open)),
        }
        self.wake.notify_one();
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
        self.watcher = notify::recommended_watcher(move |event| handler.handle(&dir, event)).ok();
        if self
            .watcher
            .as_mut()
            .is_none_or(|w| w.watch(&self.dir, RecursiveMode::NonRecursive).is_err())
        {
            self.handler.state().is_watching = false;
        }
    }

    pub(super) fn is_being_written(&self, name: &OsStr) -> bool {
        self.handler.state().open.contains(name)
    }

    /// Until an event, or for at most `longest`.
    pub(super) async fn wait(&self, longest: Duration) {
        if tokio::time::timeout(longest, self.handler.wake.notified()).await.is_ok() {
            tokio::time::sleep(SHORTEST_PAUSE).await;
        }
    }
}
