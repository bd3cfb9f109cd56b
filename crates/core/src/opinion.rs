//! What terrain says of a conflict. The verdict stays the agreement's.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::{Administration, Db, Dbw, Line, Position, Reading};

/// Whether a conflict is real. What needs a person most comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Standing {
    /// It is still a conflict with terrain.
    Stands,
    /// It is one only through paths without terrain.
    Unknown,
    /// It is none with terrain.
    Shielded,
}

impl fmt::Display for Standing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Stands => "stands",
            Self::Unknown => "unknown",
            Self::Shielded => "shielded",
        })
    }
}

/// A pfd with terrain, and the test point that has it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Spot {
    /// How much.
    pub reading: Reading,
    /// The country that is protected.
    pub neighbour: Administration,
    /// The line that the point is on.
    pub line: Line,
    /// Where.
    pub position: Position,
}

/// The level of a conflict with terrain.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum TerrainLevel {
    /// One transmitter's highest among the points tried.
    Alone(Spot),
    /// A sum: at a point where it is still above the limit, or else at its free-space point.
    Sum(Spot),
    /// At a receiver.
    Receiver {
        /// The sum.
        interference: Dbw,
        /// The highest sum that is no risk.
        permitted: Dbw,
        /// Its threshold degradation.
        degradation: Db,
    },
}

impl TerrainLevel {
    /// What is permitted, less the level.
    pub fn margin(&self) -> Db {
        match *self {
            Self::Alone(spot) | Self::Sum(spot) => spot.reading.margin(),
            Self::Receiver { interference, permitted, .. } => permitted - interference,
        }
    }

    /// `None` at a receiver.
    pub fn spot(&self) -> Option<Spot> {
        match *self {
            Self::Alone(spot) | Self::Sum(spot) => Some(spot),
            Self::Receiver { .. } => None,
        }
    }
}

/// A conflict, judged again by ITU-R P.452-18.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct SecondOpinion {
    /// The assessment.
    pub standing: Standing,
    /// It is shielded, but that rests on the coarse model or on gas alone: "probably shielded".
    pub only_coarse_shields: bool,
    /// Its level.
    pub level: TerrainLevel,
}

/// A [`SecondOpinion`] without its level, which takes most of the work.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct BriefOpinion {
    /// Whether the conflict is real.
    pub standing: Standing,
    /// It is shielded, but that rests on the coarse model or on gas alone.
    pub only_coarse_shields: bool,
}

impl From<SecondOpinion> for BriefOpinion {
    fn from(SecondOpinion { standing, only_coarse_shields, .. }: SecondOpinion) -> Self {
        Self { standing, only_coarse_shields }
    }
}
