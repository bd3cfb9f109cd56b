//! The figures of a conflict that can be followed over time. Each depends on the register alone,
//! and not on which assignments are under study, so two of one [`Measure`] compare like with like.

use serde::{Deserialize, Serialize};

use crate::administration::Administration;
use crate::agreement::{Band, Channel};
use crate::assignment::{Assignment, Identity};
use crate::findings::Line;
use crate::quantity::Db;

/// Clause 3.6: one administration's transmitters on one channel, toward one kind of line.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SumKey {
    /// Whose transmitters are summed.
    pub administration: Administration,
    /// The country that is protected.
    pub neighbour: Administration,
    /// The kind of line.
    pub line: Line,
    /// The channel.
    pub channel: Channel,
    /// The half of the band.
    pub band: Band,
}

/// What a [`Figure`] measures. The register stores these names, so they never change.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Measure {
    /// The transmitter's own pfd at its worst point toward this neighbour.
    Own(Administration, Line),
    /// Where it counts, the worst sum of the transmitters that keep the limit alone.
    /// 0 dB if the sum is too high only beside one that does not.
    SumWith(SumKey),
    /// At the worst point of a transmitter that exceeds, its sum with those that keep the limit.
    SumAround(SumKey),
    /// The worst sum where no transmitter is within 20 dB of the limit.
    WeakSum(SumKey),
    /// The worst sum of all. It goes with the conflict of the transmitter that is strongest there.
    WholeSum(SumKey),
    /// All interference at the receiver.
    Interference,
    /// The part of one transmitter that has a real part in it.
    Source(Identity),
}

impl Measure {
    /// Whether it is a level that is held against a limit as a whole. A part of one can rise while
    /// all gets better, as when a station that exceeded begins to count among those that do not.
    pub fn is_whole(&self) -> bool {
        matches!(self, Self::Own(..) | Self::WholeSum(_) | Self::Interference)
    }

    /// The sum that it is of, if it is of one.
    pub fn sum(&self) -> Option<SumKey> {
        match *self {
            Self::SumWith(key)
            | Self::SumAround(key)
            | Self::WeakSum(key)
            | Self::WholeSum(key) => Some(key),
            Self::Own(..) | Self::Interference | Self::Source(_) => None,
        }
    }
}

/// One figure of a conflict.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Figure<'a> {
    /// What is measured.
    pub measure: Measure,
    /// The transmitter or receiver that it follows. A sum of many weak stations has none.
    pub station: Option<&'a Assignment>,
    /// The transmitter of a [`Measure::Source`].
    pub source: Option<&'a Assignment>,
    /// Above what is permitted.
    pub excess: Db,
    /// The same without the stations that have just come down to keep the limit alone. They join
    /// the sum of those that do, which then rises though the real level has fallen.
    pub comparable: Db,
}

impl<'a> Figure<'a> {
    pub(crate) fn new(measure: Measure, station: Option<&'a Assignment>, excess: Db) -> Self {
        Self { measure, station, source: None, excess, comparable: excess }
    }
}
