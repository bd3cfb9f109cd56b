//! What real ground adds to the free-space loss of a path.

mod clearance;
mod elevation;
mod excess;
mod radio_path;
mod site_height;
#[cfg(test)]
pub(crate) mod testing;

pub use clearance::Clearance;
pub use elevation::{Coverage, Elevation};
pub use excess::Mast;
pub(crate) use excess::{Emitter, Excess, Foot, Profiler};
pub use radio_path::{PathProfile, RadioPath};
