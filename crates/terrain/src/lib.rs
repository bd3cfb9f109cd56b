//! Elevation tiles, and no physics.
//!
//! ```
//! use fwacoord_core::{Basis, Position};
//! use fwacoord_terrain::Choice;
//!
//! let basis = Basis::built_in()?.with_terrain(Choice::BuiltIn.open()?);
//! let (vienna, _) = basis.terrain().unwrap().height(Position::new(48.21, 16.37));
//! assert!((150.0..220.0).contains(&vienna.unwrap().0));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod built_in;
mod cache;
mod catalogue;
mod choice;
mod download;
mod geotiff;
mod grid;
mod hgt;
mod inventory;
mod model;
mod square;
#[cfg(test)]
mod tests;

pub use choice::Choice;
pub use download::{Download, Fetched};
pub use inventory::{Holding, Inventory};
pub use square::Square;
