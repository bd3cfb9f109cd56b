//! ITU-R P.452-18: the basic transmission loss of a path in clear air.
//!
//! Numbers in brackets are the Recommendation's equations. As there, distances are in km, heights
//! in m, angles in mrad, frequencies in GHz and times in per cent.
//!
//! ```
//! use fwacoord_core::p452::{Link, ProfilePoint, basic_transmission_loss};
//!
//! // A hill of 60 m halfway between two masts of 10 m.
//! let profile = [(0.0, 200.0), (2.5, 200.0), (5.0, 260.0), (7.5, 200.0), (10.0, 200.0)];
//! let profile = profile.map(|(km, metres)| ProfilePoint::inland(km, metres));
//! let losses = basic_transmission_loss(&Link::new(25.0, [10.0, 10.0], 48.0), &profile).unwrap();
//! assert!(losses.total.0 - losses.line_of_sight.0 > 40.0);
//! ```

mod bullington;
mod climate;
mod diffraction;
mod ducting;
mod gas;
mod gas_lines;
mod geometry;
mod inputs;
mod least_loss;
mod line_of_sight;
mod prediction;
mod spherical_earth;
#[cfg(test)]
mod tests;
mod troposcatter;

pub(crate) use climate::Surface;
pub(crate) use geometry::Path;
pub(crate) use inputs::Radio;
pub use inputs::{Link, ProfilePoint, RadioClimate};
pub(crate) use least_loss::least_excess;
pub(crate) use line_of_sight::MOST_FOCUSING_DB;
pub(crate) use prediction::predict;
pub use prediction::{Losses, basic_transmission_loss};
