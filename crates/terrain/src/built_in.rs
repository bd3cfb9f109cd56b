//! NOAA's GLOBE at 30″, from 45° to 50° N and 9° to 24° E. `data/make_globe.py` says how it is packed.

use std::io::Read;
use std::sync::LazyLock;

use flate2::bufread::ZlibDecoder;
use fwacoord_core::Position;

use crate::Square;
use crate::grid::{Grid, Lattice, Samples};

pub(crate) const NAME: &str = "NOAA GLOBE at 30″";
pub(crate) const CREDIT: &str = "NOAA GLOBE";

const PACKED: &[u8] = include_bytes!("../data/globe.bin");
const CELLS_PER_DEGREE: f64 = 120.0;
/// Each value is the middle of its cell.
const LATTICE: Lattice = Lattice {
    origin: Position {
        latitude: 50.0 - 0.5 / CELLS_PER_DEGREE,
        longitude: 9.0 + 0.5 / CELLS_PER_DEGREE,
    },
    rows_per_degree: CELLS_PER_DEGREE,
    columns_per_degree: CELLS_PER_DEGREE,
    rows: 600,
    columns: 1800,
};

pub(crate) fn covers(square: Square) -> bool {
    (45..50).contains(&square.south) && (9..24).contains(&square.west)
}

/// The model, if it covers this square. It is unpacked when first needed.
pub(crate) fn grid_over(square: Square) -> Option<&'static Grid> {
    static GRID: LazyLock<Option<Grid>> = LazyLock::new(unpack);
    covers(square).then(|| GRID.as_ref())?
}

fn unpack() -> Option<Grid> {
    let mut planes = vec![0; 2 * LATTICE.rows * LATTICE.columns];
    ZlibDecoder::new(PACKED).read_exact(&mut planes).ok()?;
    let (low, high) = planes.split_at(planes.len() / 2);
    let mut height = 0;
    let heights = low.iter().zip(high).map(|(&low, &high)| {
        let folded = i16::from_le_bytes([low, high]);
        height += (folded >> 1) ^ -(folded & 1);
        height
    });
    Grid::new(LATTICE, Samples::Whole(heights.collect())).ok()
}

pub(crate) fn highest_cell_around(position: Position) -> Option<f64> {
    let grid = grid_over(Square::of(position))?;
    let (row, column) = LATTICE.locate(position);
    let near = |middle: f64| [-0.5, 0.5, 1.5].map(|offset| middle + offset);
    let cells = near(row).map(|row| near(column).map(|column| grid.sample(row, column)));
    cells.into_iter().flatten().reduce(f64::max)
}
