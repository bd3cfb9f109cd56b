//! What the calculation needs of an elevation model.

use std::panic::RefUnwindSafe;

use serde::Serialize;

use crate::{Diagnostic, Metres, Position};

/// What is known of the ground, from best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Coverage {
    /// From samples about 90 m apart, or closer.
    Fine,
    /// From cells of about 1 km.
    Coarse,
    /// Nothing: it is outside the model.
    Missing,
    /// Nothing, since a tile cannot be used.
    Damaged,
}

impl Coverage {
    /// Whether there are heights.
    pub fn is_known(self) -> bool {
        self <= Self::Coarse
    }
}

/// The height of the ground above sea level.
pub trait Elevation: Send + Sync + RefUnwindSafe {
    /// For reports and records. It changes whenever a height may have.
    fn name(&self) -> &str;

    /// The notice that its makers ask for.
    fn credit(&self) -> &str;

    /// Fills in a height in metres for each position, bilinear between the samples, and returns
    /// the worst coverage among them. Unless that is known, the heights mean nothing.
    fn heights(&self, positions: &[Position], heights: &mut [f64]) -> Coverage;

    /// The highest of the 3 × 3 coarse cells around a position.
    fn highest_cell_around(&self, position: Position) -> Option<Metres>;

    /// One error for each tile that has given [`Coverage::Damaged`], and has not been read since.
    fn faults(&self) -> Vec<Diagnostic>;

    /// The height at one position, if it is known.
    fn height(&self, position: Position) -> (Option<Metres>, Coverage) {
        let mut height = [0.0];
        let coverage = self.heights(&[position], &mut height);
        (coverage.is_known().then_some(Metres(height[0])), coverage)
    }
}
