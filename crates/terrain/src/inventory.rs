//! What a model has for each square, with every tile read.

use std::collections::BTreeMap;
use std::path::PathBuf;

use fwacoord_core::{Coverage, Diagnostic, Faults};
use rayon::prelude::*;

use crate::catalogue::{Catalogue, Listing};
use crate::{Choice, Square, built_in};

/// What there is for one square.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Holding {
    /// How good it is.
    pub coverage: Coverage,
    /// The tile's file.
    pub file: Option<String>,
    /// Between its rows.
    pub arc_seconds: Option<f64>,
}

/// The squares that are needed or held.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Inventory {
    /// From the south-west.
    pub squares: BTreeMap<Square, Holding>,
    /// One for each file that cannot be used.
    pub faults: Vec<Diagnostic>,
    /// Files that have no tile's name, or a square that another has.
    pub unused: Vec<PathBuf>,
}

impl Inventory {
    /// Reads all tiles, on all cores.
    pub fn take(choice: &Choice, needed: impl IntoIterator<Item = Square>) -> Result<Self, Faults> {
        let listing = choice.folder().map(Listing::of).transpose()?;
        let catalogue = listing.as_ref().map(Catalogue::of).unwrap_or_default();
        let without_tile = |square| {
            let is_built_in = *choice != Choice::None && built_in::covers(square);
            let (coverage, arc_seconds) = match catalogue.lost(square) {
                Some(_) => (Coverage::Damaged, None),
                None if is_built_in => (Coverage::Coarse, Some(30.0)),
                None => (Coverage::Missing, None),
            };
            (square, Holding { coverage, file: None, arc_seconds })
        };
        let mut squares: BTreeMap<_, _> = needed.into_iter().map(without_tile).collect();
        let mut faults: Vec<_> =
            catalogue.unopened.iter().map(|(_, fault)| fault.clone()).collect();
        let read = (catalogue.tiles.par_iter())
            .map(|(&square, file)| (square, file.name(), file.read().map(|grid| grid.lattice)));
        for (square, name, lattice) in read.collect::<Vec<_>>() {
            let arc_seconds =
                lattice.as_ref().ok().map(|l| (36_000.0 / l.rows_per_degree).round() / 10.0);
            let coverage = if lattice.is_ok() { Coverage::Fine } else { Coverage::Damaged };
            squares.insert(square, Holding { coverage, file: Some(name), arc_seconds });
            faults.extend(lattice.err());
        }
        Ok(Self { squares, faults, unused: catalogue.unused })
    }
}
