//! What all requests have in common.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use fwacoord_office::Service;
use fwacoord_register::new_token;
use tokio::sync::Semaphore;

use crate::pace::Pace;

/// Each assessment holds a copy of the register in memory.
const ASSESSMENTS: usize = 3;
const LOOKS: usize = 16;

pub(crate) struct Desk {
    pub(crate) service: Arc<dyn Service>,
    /// The turns to assess, apart from the turns to look, so that a list never waits for an assessment.
    pub(crate) assessments: Arc<Semaphore>,
    pub(crate) looks: Arc<Semaphore>,
    /// Held from the check of a confirmation until its action is done, so that a double click acts once.
    pub(crate) dispatching: Mutex<()>,
    /// Stands in for the cookie of an officer whom a proxy names.
    pub(crate) secret: String,
    pub(crate) pace: Mutex<Pace>,
    /// What the last action of each session has done, until the next page has shown it.
    pub(crate) outcomes: Mutex<HashMap<String, String>>,
    /// The map's links, behind what they were inferred from.
    pub(crate) links: Mutex<(String, String)>,
}

impl Desk {
    pub(crate) fn new(service: Arc<dyn Service>) -> Self {
        Self {
            service,
            assessments: Semaphore::new(ASSESSMENTS).into(),
            looks: Semaphore::new(LOOKS).into(),
            dispatching: Mutex::default(),
            secret: new_token(),
            pace: Mutex::default(),
            outcomes: Mutex::default(),
            links: Mutex::default(),
        }
    }
}

/// A panic in one page leaves nothing half done under these locks.
pub(crate) fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
