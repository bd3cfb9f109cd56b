//! What a study remembers of terrain.

use std::collections::HashMap;
use std::sync::{Mutex, OnceLock};

use super::formed::{Formed, Remaining};
use super::trace::Trace;
use crate::SumCause;
use crate::study::coupling::Airwaves;
use crate::study::sources::Front;

/// What a study remembers of terrain. It is made when first needed.
pub(in crate::study) struct Memory<'a> {
    /// For each group, of its members under study.
    pub(super) sweeps: Vec<OnceLock<Vec<Trace>>>,
    /// For each group.
    pub(super) weak_beside_strong: Vec<OnceLock<Option<Remaining>>>,
    pub(super) airwaves: OnceLock<Airwaves<'a>>,
    pub(super) opinions: Mutex<HashMap<Subject, Option<Formed<'a>>>>,
}

/// What tells one conflict of a study from the others. Stations are given by their rank.
#[derive(PartialEq, Eq, Hash)]
pub(super) enum Subject {
    Transmitter(usize, Front),
    Sum { stations: Vec<usize>, front: Front, cause: SumCause, lowest_frequency: u64 },
    Receiver(usize),
}
