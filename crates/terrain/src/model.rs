//! A folder's tiles, with the built-in model where it has none.

use std::sync::Arc;

use fwacoord_core::{Coverage, Diagnostic, Elevation, Metres, Position};

use crate::cache::Cache;
use crate::catalogue::{Catalogue, Listing};
use crate::grid::Grid;
use crate::{Square, built_in};

/// Enough for 180 tiles of GLO-90, or 20 of GLO-30.
const CACHE_BYTES: usize = 1 << 30;
/// Less than any cell, and more than any rounding.
const NUDGE_DEGREES: f64 = 1e-9;
const COPERNICUS_NOTICE: &str = "produced using Copernicus WorldDEM-90 © DLR e.V. 2010-2014 and \
    © Airbus Defence and Space GmbH 2014-2018 provided under COPERNICUS by the European Union and ESA; \
    all rights reserved";

pub(crate) struct Model {
    name: String,
    credit: String,
    catalogue: Catalogue,
    cache: Cache,
}

enum Tile {
    Present(Arc<Grid>),
    Absent,
    Damaged,
}

impl Model {
    pub(crate) fn built_in() -> Self {
        Self::new(format!("built-in {}", built_in::NAME), Catalogue::default())
    }

    pub(crate) fn of_folder(listing: &Listing) -> Self {
        let catalogue = Catalogue::of(listing);
        let tiles = match catalogue.tiles.len() {
            1 => "1 tile".into(),
            count => format!("{count} tiles"),
        };
        let name =
            format!("{tiles} (version {}), and elsewhere {}", listing.version(), built_in::NAME);
        Self::new(name, catalogue)
    }

    fn new(name: String, catalogue: Catalogue) -> Self {
        let has = |is_copernicus| {
            catalogue.tiles.values().any(|tile| tile.is_copernicus() == is_copernicus)
        };
        let of_tiles = [(has(true), COPERNICUS_NOTICE), (has(false), "Supplied tiles")];
        let of_tiles =
            of_tiles.into_iter().filter_map(|(is_used, credit)| is_used.then_some(credit));
        let credits = of_tiles.chain([built_in::CREDIT]);
        let cache = Cache::new(catalogue.tiles.keys().copied(), CACHE_BYTES);
        Self { name, credit: Vec::from_iter(credits).join(". "), catalogue, cache }
    }

    fn tile(&self, square: Square) -> Tile {
        if let Some(file) = self.catalogue.tiles.get(&square) {
            let grid = self.cache.get(square, || file.name(), || file.read());
            return grid.map_or(Tile::Damaged, Tile::Present);
        }
        let lost = self.catalogue.lost(square).inspect(|fault| self.cache.note(fault));
        lost.map_or(Tile::Absent, |_| Tile::Damaged)
    }

    /// Beyond a tile's last samples, the next are its neighbour's. `None` if that is damaged.
    fn height_at_edge(&self, grid: &Grid, at: Position) -> Option<f64> {
        let (lattice, mut is_damaged) = (&grid.lattice, false);
        let height = grid.height_from(at, |row, column| {
            let is_own = (0.0..lattice.rows as f64).contains(&row)
                && (0.0..lattice.columns as f64).contains(&column);
            // A sample on a whole degree is the first of the tile to its south and east.
            let there = lattice.position(row, column);
            let within =
                Position::new(there.latitude - NUDGE_DEGREES, there.longitude + NUDGE_DEGREES);
            match (!is_own).then(|| self.tile(Square::of(within))) {
                Some(Tile::Present(neighbour)) => return neighbour.height(there),
                Some(Tile::Damaged) => is_damaged = true,
                Some(Tile::Absent) | None => {}
            }
            grid.sample(row, column)
        });
        (!is_damaged).then_some(height)
    }

    /// Fills in one or more heights from the tile of the first position: how many, and from what.
    fn heights_in_tile(&self, positions: &[Position], heights: &mut [f64]) -> (usize, Coverage) {
        let square = Square::of(positions[0]);
        match self.tile(square) {
            Tile::Damaged => (1, Coverage::Damaged),
            Tile::Present(grid) => match grid.heights_within(positions, heights) {
                0 => self.height_at_edge(&grid, positions[0]).map_or(
                    (1, Coverage::Damaged),
                    |height| {
                        heights[0] = height;
                        (1, Coverage::Fine)
                    },
                ),
                count => (count, Coverage::Fine),
            },
            Tile::Absent => {
                let in_square =
                    || 1 + positions[1..].iter().take_while(|&&at| square.holds(at)).count();
                let Some(grid) = built_in::grid_over(square) else {
                    return (in_square(), Coverage::Missing);
                };
                // The next square may have a tile.
                let count = if self.catalogue.is_empty() { positions.len() } else { in_square() };
                match grid.heights_within(&positions[..count], heights) {
                    0 => {
                        heights[0] = grid.height(positions[0]);
                        (1, Coverage::Coarse)
                    }
                    count => (count, Coverage::Coarse),
                }
            }
        }
    }
}

impl Elevation for Model {
    fn name(&self) -> &str {
        &self.name
    }

    fn credit(&self) -> &str {
        &self.credit
    }

    fn heights(&self, positions: &[Position], heights: &mut [f64]) -> Coverage {
        let (mut done, mut worst) = (0, Coverage::Fine);
        let all = positions.len().min(heights.len());
        while done < all && worst != Coverage::Damaged {
            let (count, coverage) =
                self.heights_in_tile(&positions[done..all], &mut heights[done..]);
            (done, worst) = (done + count, worst.max(coverage));
        }
        worst
    }

    fn highest_cell_around(&self, position: Position) -> Option<Metres> {
        built_in::highest_cell_around(position).map(Metres)
    }

    fn faults(&self) -> Vec<Diagnostic> {
        self.cache.faults()
    }
}
