//! Sections 4.2.3 and 4.2.4: the delta-Bullington method.

use super::bullington;
use super::geometry::{Path, Slopes};
use super::spherical_earth::SmoothPath;

/// L_d50, and L_dp (42) at `toward_anomalous` (41). `path` has the ground cover on it.
pub(super) fn losses(
    path: &Path<'_>,
    slopes: &Slopes,
    smooth: &SmoothPath<'_>,
    toward_anomalous: f64,
) -> [f64; 2] {
    let (radii, wavelength) = (smooth.radio.radii, smooth.radio.wavelength());
    let over = |path: &Path<'_>, slopes: &Slopes, earth: usize| {
        bullington::loss(path, slopes.curved[earth], radii[earth], wavelength)
    };
    let mut losses = [0, 1].map(|earth| over(path, slopes, earth));
    let spherical = radii.map(|radius| smooth.loss(radius));
    if spherical.iter().any(|&loss| loss > 0.0) {
        let level = vec![0.0; path.heights.len()];
        let bare = Path { heights: &level, antennas: smooth.heights, ..*path }; // (38)
        let slopes = bare.slopes(radii);
        for earth in [0, 1] {
            losses[earth] += (spherical[earth] - over(&bare, &slopes, earth)).max(0.0); // (40)
        }
    }
    let [median, anomalous] = losses;
    [median, median + toward_anomalous * (anomalous - median)]
}
