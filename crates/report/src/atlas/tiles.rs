//! The relief in the square tiles of the Web Mercator projection, which keeps azimuths true.

use std::f64::consts::PI;

use fwacoord_core::{Elevation, Position};

use crate::drawing::relief_tile;

const EQUATOR_KM: f64 = 40_075.0;
/// No model has more detail.
const DEEPEST: u8 = 13;
/// Up to here the samples of a tile are 400 m apart or more.
const OVERVIEW: u8 = 8;

/// One of the squares into which the earth falls when it is quartered `zoom` times.
#[derive(Clone, Copy, Debug)]
pub struct MapTile {
    zoom: u8,
    column: u32,
    row: u32,
}

impl MapTile {
    /// Counted from the north-west. `None` if there is no such tile.
    pub fn new(zoom: u8, column: u32, row: u32) -> Option<Self> {
        (zoom <= DEEPEST && column.max(row) < 1 << zoom).then_some(Self { zoom, column, row })
    }

    /// Whether the coarse model does for it. A fine one would read the tiles of whole countries.
    pub fn is_overview(self) -> bool {
        self.zoom <= OVERVIEW
    }

    fn place(self, [across, down]: [f64; 2]) -> Position {
        let side = f64::from(1 << self.zoom);
        let (x, y) =
            ((f64::from(self.column) + across) / side, (f64::from(self.row) + down) / side);
        Position::new((PI * (1.0 - 2.0 * y)).sinh().atan().to_degrees(), 360.0 * x - 180.0)
    }

    /// Light and shade as a PNG, to lay over the land.
    pub fn relief(self, model: &dyn Elevation) -> Option<Vec<u8>> {
        let narrowing = self.place([0.5; 2]).latitude.to_radians().cos();
        relief_tile(model, EQUATOR_KM * narrowing / f64::from(1 << self.zoom), |at| self.place(at))
    }
}
