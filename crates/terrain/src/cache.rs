//! The tiles that are in memory. Those that were not used for longest make room.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use fwacoord_core::Diagnostic;

use crate::Square;
use crate::grid::Grid;

/// A tile that failed is tried again after this, since a disk or a share may come back.
const RETRY_AFTER: Duration = Duration::from_secs(60);

#[derive(Default)]
enum State {
    #[default]
    OnDisk,
    Loaded(Arc<Grid>),
    Failed(Instant),
}

#[derive(Default)]
struct Slot {
    state: Mutex<State>,
    /// How many tiles had been loaded when it was last used.
    used: AtomicU64,
}

pub(crate) struct Cache {
    slots: BTreeMap<Square, Slot>,
    loads: AtomicU64,
    /// The size of each tile that is loaded.
    sizes: Mutex<BTreeMap<Square, usize>>,
    most_bytes: usize,
    faults: Mutex<BTreeMap<String, Diagnostic>>,
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Cache {
    pub(crate) fn new(squares: impl Iterator<Item = Square>, most_bytes: usize) -> Self {
        let slots = squares.map(|square| (square, Slot::default())).collect();
        Self {
            slots,
            most_bytes,
            loads: 0.into(),
            sizes: Mutex::default(),
            faults: Mutex::default(),
        }
    }

    /// `None` if it cannot be read. A tile is read by one thread, while the others that need it wait.
    pub(crate) fn get(
        &self,
        square: Square,
        name: impl FnOnce() -> String,
        read: impl FnOnce() -> Result<Grid, Diagnostic>,
    ) -> Option<Arc<Grid>> {
        let slot = self.slots.get(&square)?;
        let mut state = locked(&slot.state);
        slot.used.store(self.loads.load(Relaxed), Relaxed);
        match &*state {
            State::Loaded(grid) => return Some(Arc::clone(grid)),
            State::Failed(when) if when.elapsed() < RETRY_AFTER => return None,
            _ => {}
        }
        match read().map(Arc::new) {
            Ok(grid) => {
                *state = State::Loaded(Arc::clone(&grid));
                slot.used.store(self.loads.fetch_add(1, Relaxed) + 1, Relaxed);
                drop(state);
                locked(&self.faults).remove(&name());
                self.make_room(square, grid.bytes());
                Some(grid)
            }
            Err(fault) => {
                *state = State::Failed(Instant::now());
                self.note(&fault);
                None
            }
        }
    }

    fn make_room(&self, new: Square, bytes: usize) {
        let mut sizes = locked(&self.sizes);
        sizes.insert(new, bytes);
        while sizes.values().sum::<usize>() > self.most_bytes {
            let others = sizes.keys().copied().filter(|&square| square != new);
            let Some(oldest) = others.min_by_key(|square| self.slots[square].used.load(Relaxed))
            else {
                return;
            };
            sizes.remove(&oldest);
            *locked(&self.slots[&oldest].state) = State::OnDisk;
        }
    }

    pub(crate) fn note(&self, fault: &Diagnostic) {
        locked(&self.faults).entry(fault.file.clone()).or_insert_with(|| fault.clone());
    }

    pub(crate) fn faults(&self) -> Vec<Diagnostic> {
        locked(&self.faults).values().cloned().collect()
    }
}
