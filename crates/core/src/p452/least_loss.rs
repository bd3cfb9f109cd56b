//! A lower bound on the loss of an inland path, from some of its profile's points.
//!
//! More points can only raise the horizons. The losses by diffraction and troposcatter rise with
//! them, that by ducting has a bound that does, and their blend rises with each.

use super::climate::{Surface, toward_anomalous};
use super::geometry::{Path, elevation_angle};
use super::inputs::Radio;
use super::line_of_sight::{LineOfSight, MOST_FOCUSING_DB};
use super::prediction::{with_ducts, with_troposcatter};
use super::{bullington, ducting, troposcatter};

/// The least by which the loss is above that of free space, if these points hide one end from
/// the other. `step` is the distance between two points of the whole profile.
pub(crate) fn least_excess(
    path: &Path<'_>,
    step: f64,
    latitude: f64,
    radio: &Radio,
) -> Option<f64> {
    let (length, slopes, radius) = (path.length(), path.slopes(radio.radii), radio.radii[0]);
    if slopes.curved[0][0] <= path.ray_slope() {
        return None;
    }
    let anomalous = Surface::inland(length).anomalous_percent(latitude);
    let [median, bent] = [0, 1].map(|earth| {
        bullington::loss(path, slopes.curved[earth], radio.radii[earth], radio.wavelength())
    });
    let diffraction =
        median + toward_anomalous(radio.link.time_percent, anomalous) * (bent - median);
    let sight = LineOfSight::of(path, [step; 2], radio);
    let in_sight = sight.median() - MOST_FOCUSING_DB;

    let angles = slopes.curved[0].map(|slope| elevation_angle(slope, length, radius));
    let ducted = ducting::least_loss(length, angles, step, anomalous, radio).max(in_sight);
    let scattered =
        troposcatter::loss(length, 1000.0 * length / radius + angles[0] + angles[1], radio);
    Some(
        with_troposcatter(with_ducts(in_sight + diffraction, ducted, length), scattered)
            - sight.free_space,
    )
}
