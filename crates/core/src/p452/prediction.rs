//! Section 4.6: the mechanisms, blended into one loss.

use std::f64::consts::LN_10;

use super::climate::{Surface, toward_anomalous};
use super::ducting::Duct;
use super::geometry::{Geometry, Path};
use super::inputs::{Link, ProfilePoint, Radio};
use super::line_of_sight::LineOfSight;
use super::spherical_earth::SmoothPath;
use super::{diffraction, troposcatter};
use crate::Db;

/// Ground cover this close to an antenna is left out (section 3.2.1, step 4).
const CLEAR_OF_CLUTTER_KM: f64 = 0.05;

/// The losses of one path that are not exceeded for the wanted time.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Losses {
    /// L_b, by all mechanisms together.
    pub total: Db,
    /// 92.4 + 20 log f + 20 log s, over the slant distance.
    pub free_space: Db,
    /// A_g, by oxygen and water vapour.
    pub gas: Db,
    /// L_b0p: those two, less the gain by multipath and focusing.
    pub line_of_sight: Db,
    /// L_dp, on top of that.
    pub diffraction: Db,
    /// L_bs, the whole loss by this way.
    pub troposcatter: Db,
    /// L_ba, the whole loss by this way.
    pub ducting: Db,
    /// Whether the antennas see each other under median refraction.
    pub is_line_of_sight: bool,
    /// The profile's point that is the transmitter's horizon, or else that has the least clearance.
    pub obstacle: usize,
}

/// `None` unless the profile has four or more points, at distances that rise from 0,
/// and the inputs give a finite loss.
pub fn basic_transmission_loss(link: &Link, profile: &[ProfilePoint]) -> Option<Losses> {
    let [first, _, _, .., last] = profile else { return None };
    if first.distance_km != 0.0 || !profile.is_sorted_by(|a, b| a.distance_km < b.distance_km) {
        return None;
    }
    let column = |value: &dyn Fn(&ProfilePoint) -> f64| Vec::from_iter(profile.iter().map(value));
    let cluttered = CLEAR_OF_CLUTTER_KM..=last.distance_km - CLEAR_OF_CLUTTER_KM;
    let covered = column(&|point| {
        point.height_m + if cluttered.contains(&point.distance_km) { point.clutter_m } else { 0.0 }
    });
    let [transmitter, receiver] = link.antenna_heights_m;
    let path = Path {
        distances: &column(&|point| point.distance_km),
        heights: &column(&|point| point.height_m),
        antennas: [first.height_m + transmitter, last.height_m + receiver],
    };
    let surface = Surface::of(profile);
    let radio = Radio::new(link, surface.sea_fraction);
    Some(predict(&path, Some(&covered), &surface, link.latitude_deg, &radio))
        .filter(|losses| losses.total.0.is_finite())
}

/// `covered` holds the heights with the ground cover, where there is any.
pub(crate) fn predict(
    path: &Path<'_>,
    covered: Option<&[f64]>,
    surface: &Surface,
    latitude: f64,
    radio: &Radio,
) -> Losses {
    let (length, time, sea_fraction) =
        (path.length(), radio.link.time_percent, surface.sea_fraction);
    let geometry = Geometry::of(path, radio);
    let anomalous = surface.anomalous_percent(latitude);
    let f_i = toward_anomalous(time, anomalous);

    let sight = LineOfSight::of(path, geometry.horizon_distances, radio);
    let in_sight = sight.not_exceeded_for(time);
    let obstacles = Path { heights: covered.unwrap_or(path.heights), ..*path };
    let slopes = covered.map_or(geometry.slopes, |_| obstacles.slopes(radio.radii));
    let smooth = SmoothPath { length, heights: geometry.diffraction_heights, sea_fraction, radio };
    let [median_diffraction, diffraction] = diffraction::losses(&obstacles, &slopes, &smooth, f_i);
    let ducting = Duct { path, geometry: &geometry, surface, radio }.loss(anomalous);
    let troposcatter = troposcatter::loss(length, geometry.angular_distance, radio);

    let diffracted = in_sight + diffraction; // (44)
    let over_land = (1.0 - sea_fraction) * diffraction;
    let least_in_sight = if time < anomalous {
        in_sight + over_land // (60)
    } else {
        let median = sight.median() + median_diffraction; // (43)
        median + (sight.not_exceeded_for(anomalous) + over_land - median) * f_i // (60)
    };
    let least_ducted = smooth_maximum(ducting, in_sight, 2.5); // (61)
    let f_j = falling(0.8 * (geometry.slopes.curved[0][0] - path.ray_slope()) / 0.3); // (58)
    let enhanced = with_ducts(diffracted, least_ducted, length);
    let modified = enhanced + (least_in_sight - enhanced) * f_j; // (63)
    Losses {
        total: Db(with_troposcatter(modified, troposcatter)),
        free_space: Db(sight.free_space),
        gas: Db(sight.gas),
        line_of_sight: Db(in_sight),
        diffraction: Db(diffraction),
        troposcatter: Db(troposcatter),
        ducting: Db(ducting),
        is_line_of_sight: geometry.is_line_of_sight,
        obstacle: geometry.obstacle,
    }
}

/// L_bda (62).
pub(super) fn with_ducts(diffracted: f64, ducted: f64, length: f64) -> f64 {
    let f_k = falling(0.5 * (length - 20.0) / 20.0); // (59)
    diffracted.min(ducted + (diffracted - ducted) * f_k)
}

/// L_b (64).
pub(super) fn with_troposcatter(loss: f64, troposcatter: f64) -> f64 {
    -smooth_maximum(-troposcatter, -loss, 5.0 / LN_10)
}

/// 1 - (1 + tanh 3x) / 2, which falls from 1 to 0.
fn falling(x: f64) -> f64 {
    1.0 / (1.0 + (6.0 * x).exp())
}

/// scale × ln(exp(a / scale) + exp(b / scale)), in a form that cannot overflow.
fn smooth_maximum(a: f64, b: f64, scale: f64) -> f64 {
    a.max(b) + scale * (1.0 + (-(a - b).abs() / scale).exp()).ln()
}
