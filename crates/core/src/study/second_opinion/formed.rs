//! An opinion as it is formed, with the path that shows why.

use crate::geography::Point;
use crate::quantity::Spectrum;
use crate::{Assignment, Mast, SecondOpinion, Spot, Standing, TerrainLevel};

/// A standing, and whether the coarse model had a part in it.
pub(super) type Judged = (Standing, bool);

/// What terrain leaves of a sum, at which point and on which frequencies.
pub(super) type Remaining = (Standing, Point, Spectrum);

#[derive(Clone, Copy)]
pub(super) struct Formed<'a> {
    pub(super) opinion: SecondOpinion,
    pub(super) path: (&'a Assignment, Mast),
}

impl<'a> Formed<'a> {
    pub(super) fn new(
        (standing, rests_on_coarse): Judged,
        level: TerrainLevel,
        path: (&'a Assignment, Mast),
    ) -> Self {
        let only_coarse_shields = standing == Standing::Shielded && rests_on_coarse;
        Self { opinion: SecondOpinion { standing, only_coarse_shields, level }, path }
    }

    /// `level` says whether the spot is one transmitter's or a sum's.
    pub(super) fn on_line(
        judged: Judged,
        level: fn(Spot) -> TerrainLevel,
        (spot, source): (Spot, &'a Assignment),
    ) -> Self {
        Self::new(judged, level(spot), (source, Mast::at_test_point(spot.position)))
    }
}
