//! From the outlines of countries to the lines on which the limit is tested.

mod borders;
mod common_border;
mod country;
mod geodesy;
mod geojson;
mod holes;
mod packing;
mod polyline;
mod preferential_line;
mod quality;
mod test_lines;
#[cfg(test)]
mod tests;
mod track;
mod untested_border;
mod zoning;

pub(crate) use borders::{Borders, Course};
pub use geodesy::Position;
pub(crate) use geodesy::{LocalFrame, Point};
pub(crate) use polyline::{Polyline, Span, along, nearest_of};
pub(crate) use test_lines::{TestLine, TestLines};
pub(crate) use track::Track;
pub(crate) use untested_border::UntestedBorder;
