//! Made-up ground for this crate's tests.

use std::panic::RefUnwindSafe;
use std::sync::Arc;

use crate::{Basis, Coverage, Diagnostic, Elevation, Metres, Position};

type Map<T> = Box<dyn Fn(Position) -> T + Send + Sync + RefUnwindSafe>;

pub(crate) struct Landscape {
    height: Map<f64>,
    coverage: Map<Coverage>,
}

impl Landscape {
    /// How far the highest coarse cell is above the ground.
    pub(crate) const SUMMIT: f64 = 15.0;

    pub(crate) fn fine(
        height: impl Fn(Position) -> f64 + Send + Sync + RefUnwindSafe + 'static,
    ) -> Self {
        Self { height: Box::new(height), coverage: Box::new(|_| Coverage::Fine) }
    }

    pub(crate) fn covered(
        self,
        coverage: impl Fn(Position) -> Coverage + Send + Sync + RefUnwindSafe + 'static,
    ) -> Self {
        Self { coverage: Box::new(coverage), ..self }
    }

    pub(crate) fn basis(self) -> Basis {
        crate::testing::basis().clone().with_terrain(Some(Arc::new(self)))
    }
}

impl Elevation for Landscape {
    fn name(&self) -> &str {
        "made up"
    }

    fn credit(&self) -> &str {
        ""
    }

    fn heights(&self, positions: &[Position], heights: &mut [f64]) -> Coverage {
        heights.iter_mut().zip(positions).for_each(|(height, &at)| *height = (self.height)(at));
        positions.iter().map(|&at| (self.coverage)(at)).max().unwrap()
    }

    fn highest_cell_around(&self, position: Position) -> Option<Metres> {
        Some(Metres((self.height)(position) + Self::SUMMIT))
    }

    fn faults(&self) -> Vec<Diagnostic> {
        Vec::new()
    }
}
