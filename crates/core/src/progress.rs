//! How far a long study has come, for a progress bar on another thread.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

/// Shorter steps would only flicker; remedies run dozens of small studies.
const LEAST_SHOWN: usize = 200;

/// Shared by all studies on one basis.
#[derive(Debug, Default)]
pub struct Progress {
    step: Mutex<(&'static str, usize)>,
    done: AtomicUsize,
}

impl Progress {
    /// The name of the present step, and how many of how many items are done.
    pub fn now(&self) -> (&'static str, usize, usize) {
        let (name, total) = *self.step.lock().unwrap_or_else(PoisonError::into_inner);
        (name, self.done.load(Relaxed).min(total), total)
    }

    /// Begins a step, and returns what counts one item as done.
    pub(crate) fn step(&self, name: &'static str, total: usize) -> impl Fn() + Sync {
        let is_shown = total >= LEAST_SHOWN;
        if is_shown {
            *self.step.lock().unwrap_or_else(PoisonError::into_inner) = (name, total);
            self.done.store(0, Relaxed);
        }
        move || {
            if is_shown {
                self.done.fetch_add(1, Relaxed);
            }
        }
    }
}
