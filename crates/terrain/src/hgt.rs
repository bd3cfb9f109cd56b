//! SRTM's `.hgt`: big-endian 16-bit heights, north row first, with edges that neighbours share.

use std::io::Read;

use anyhow::{Context, Result};
use fwacoord_core::Position;

use crate::Square;
use crate::grid::{Grid, Lattice, Samples};

/// At 3″ and at 1″.
const SIDES: [usize; 2] = [1201, 3601];
const BYTES_AT_A_TIME: u64 = 1 << 16;

pub(crate) fn read(mut file: impl Read, square: Square) -> Result<Grid> {
    let [few, many] = SIDES.map(|side| 2 * side * side);
    let (mut heights, mut piece, mut size) = (Vec::with_capacity(few / 2), Vec::new(), 0);
    while size <= many && file.by_ref().take(BYTES_AT_A_TIME).read_to_end(&mut piece)? > 0 {
        heights.extend(piece.as_chunks().0.iter().map(|&pair| i16::from_be_bytes(pair)));
        size += piece.len();
        piece.clear();
    }
    heights.shrink_to_fit();
    let side = SIDES.into_iter().find(|side| 2 * side * side == size).with_context(|| {
        let size = if size > many { "more".into() } else { size.to_string() };
        format!("a whole tile has {few} or {many} bytes, and this has {size}")
    })?;
    let lattice = Lattice {
        origin: Position::new(f64::from(square.south + 1), f64::from(square.west)),
        rows_per_degree: (side - 1) as f64,
        columns_per_degree: (side - 1) as f64,
        rows: side,
        columns: side,
    };
    Grid::new(lattice, Samples::Whole(heights))
}
