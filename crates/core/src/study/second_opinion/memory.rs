//! What a study remembers of terrain.

use std::sync::OnceLock;

use super::formed::{Formed, Remaining};
use super::trace::Trace;
use crate::answers::Answers;
use crate::study::sources::Front;
use crate::{Assignment, Spot, Standing, SumCause};

/// What a study remembers of terrain. It is made when first needed.
pub(in crate::study) struct Memory<'a> {
    /// For each group, of its members under study.
    pub(super) sweeps: Vec<OnceLock<Vec<Trace>>>,
    /// For each group.
    pub(super) weak_beside_strong: Vec<OnceLock<Option<Remaining>>>,
    /// Many conflicts stand through the same sum.
    pub(super) sums: Answers<SumAt, Option<(Spot, &'a Assignment)>>,
    pub(super) opinions: Answers<Subject, Option<Formed<'a>>>,
}

/// The index of a group, a standing, the bits of a point, and the edges of some frequencies.
type SumAt = (usize, Standing, [u64; 3], [i64; 2]);

/// What tells one conflict of a study from the others. Stations are given by their rank.
#[derive(PartialEq, Eq, Hash)]
pub(super) enum Subject {
    Transmitter(usize, Front),
    Sum { stations: Vec<usize>, front: Front, cause: SumCause, lowest_frequency: u64 },
    Receiver(usize),
}
