//! The excess of a path: its loss by ITU-R P.452-18, less that of free space.

use std::ops::Range;

use super::{Coverage, Elevation};
use crate::geography::{Point, Track};
use crate::p452::{self, Losses, MOST_FOCUSING_DB, Radio, Surface};
use crate::{Megahertz, Metres, Particulars, Position};

const STEP_M: f64 = 100.0;
const FEWEST_STEPS: usize = 4;
/// No model resolves a shorter path, so it has no excess.
const SHORTEST_M: f64 = 200.0;
const TEST_POINT_HEIGHT: Metres = Metres(10.0);
/// P.452 has no result between two antennas that lie on the ground.
const LOWEST_ANTENNA_M: f64 = 0.1;
/// A sketch takes one in so many of a profile's points.
const SKETCH_STRIDE: u16 = 8;
/// A shorter path is as quickly profiled, and for a longer one the sketch's bound is not tested.
const SKETCHED_M: Range<f64> = 3_000.0..400_000.0;
/// Troposcatter runs through drier air, but always loses more than this.
const MOST_CERTAIN_GAS_DB: f64 = 40.0;

/// One end of a path.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Mast {
    position: Position,
    site_height: Option<Metres>,
    antenna_height: Option<Metres>,
}

impl Mast {
    /// An antenna so high above the model's ground.
    pub fn new(position: Position, antenna_height: Metres) -> Self {
        Self { position, site_height: None, antenna_height: Some(antenna_height) }
    }

    /// A station's antenna. It stands on the higher of the notified site and the model's ground.
    pub fn of(station: &Particulars) -> Self {
        let Particulars { site_height_m: site_height, antenna_height_m: antenna_height, .. } =
            *station;
        Self { position: station.site(), site_height, antenna_height }
    }

    /// A test point, 10 m above the ground.
    pub fn at_test_point(position: Position) -> Self {
        Self::new(position, TEST_POINT_HEIGHT)
    }

    /// Where it stands.
    pub fn position(&self) -> Position {
        self.position
    }

    /// Along the ground.
    pub fn distance_to(&self, other: &Self) -> Metres {
        Metres(Track::new(self.position.point(), other.position.point()).length())
    }

    /// Above the ground, if it is known.
    pub fn antenna_height(&self) -> Option<Metres> {
        self.antenna_height
    }
}

/// A mast, set on a model.
#[derive(Clone, Copy)]
pub(crate) struct Foot {
    point: Point,
    pub(crate) coverage: Coverage,
    /// Both above sea level.
    ground: f64,
    pub(super) antenna: f64,
}

impl Foot {
    pub(crate) fn new(mast: Mast, model: Option<&dyn Elevation>) -> Self {
        let on_model = model.zip(mast.antenna_height).map(|(model, _)| {
            match model.height(mast.position) {
                // The coarse model's summits are too low, and would hide a mast that stands on one.
                (_, Coverage::Coarse) => {
                    (model.highest_cell_around(mast.position), Coverage::Coarse)
                }
                found => found,
            }
        });
        let (ground, coverage) = on_model.unwrap_or((None, Coverage::Missing));
        let ground = ground.unwrap_or_default().0;
        let site = mast.site_height.map_or(ground, |site| site.0.max(ground));
        let antenna = site + mast.antenna_height.unwrap_or_default().0.max(LOWEST_ANTENNA_M);
        Self { point: mast.position.point(), coverage, ground, antenna }
    }
}

/// What the paths of one frequency share.
pub(crate) struct Emitter(pub(super) Radio);

impl Emitter {
    pub(crate) fn new(frequency: Megahertz) -> Self {
        Self(Radio::inland(frequency.0 / 1000.0))
    }

    pub(super) fn gas(&self, metres: f64) -> f64 {
        self.0.gas * metres / 1000.0
    }

    /// No path of this length or more has a lower excess in dB, whatever its ground.
    pub(crate) fn least_excess(&self, metres: f64) -> f64 {
        let certain = self.gas(metres).min(MOST_CERTAIN_GAS_DB) - MOST_FOCUSING_DB;
        if metres < SHORTEST_M { 0.0 } else { certain.max(0.0) }
    }
}

/// The excess of one path.
#[derive(Clone, Copy)]
pub(crate) struct Excess {
    pub(crate) db: f64,
    pub(crate) coverage: Coverage,
    pub(crate) metres: f64,
    pub(super) losses: Option<Losses>,
}

/// Draws one profile after another.
pub(crate) struct Profiler<'m> {
    pub(crate) model: Option<&'m dyn Elevation>,
    positions: Vec<Position>,
    /// Of the last profile, in km.
    pub(super) distances: Vec<f64>,
    pub(super) heights: Vec<f64>,
}

impl<'m> Profiler<'m> {
    pub(crate) fn new(model: Option<&'m dyn Elevation>) -> Self {
        Self { model, positions: Vec::new(), distances: Vec::new(), heights: Vec::new() }
    }

    pub(crate) fn excess(&mut self, emitter: &Emitter, from: &Foot, to: &Foot) -> Excess {
        let track = Track::new(from.point, to.point);
        let metres = track.length();
        if metres < SHORTEST_M {
            return Excess { db: 0.0, coverage: Coverage::Fine, metres, losses: None };
        }
        let coverage = self.draw(&track, 1, from, to);
        let losses = coverage.is_known().then(|| {
            let (path, latitude) = self.drawn(from, to);
            p452::predict(&path, None, &Surface::inland(metres / 1000.0), latitude, &emitter.0)
        });
        let db = match losses {
            Some(losses) => (losses.total.0 - losses.free_space.0).max(0.0),
            // Not even gas, so that no fault of ours can make a conflict look shielded.
            None if coverage == Coverage::Damaged => 0.0,
            None => emitter.gas(metres),
        };
        Excess { db, coverage, metres, losses }
    }

    /// No more than the excess, from an obstacle that a few of the profile's points show.
    pub(crate) fn sketch(&mut self, emitter: &Emitter, from: &Foot, to: &Foot) -> Option<Excess> {
        let track =
            Some(Track::new(from.point, to.point)).filter(|t| SKETCHED_M.contains(&t.length()))?;
        let coverage =
            Some(self.draw(&track, SKETCH_STRIDE, from, to)).filter(|found| found.is_known())?;
        let (path, latitude) = self.drawn(from, to);
        let db = p452::least_excess(
            &path,
            self.distances[1] / f64::from(SKETCH_STRIDE),
            latitude,
            &emitter.0,
        )?;
        Some(Excess { db, coverage, metres: track.length(), losses: None })
    }

    fn draw(&mut self, track: &Track, stride: u16, from: &Foot, to: &Foot) -> Coverage {
        let ends = from.coverage.max(to.coverage);
        let Some(model) = self.model.filter(|_| ends.is_known()) else { return ends };
        let steps = ((track.length() / STEP_M).ceil() as usize).max(FEWEST_STEPS);
        track.divide(steps, stride, &mut self.positions);
        let last = self.positions.len() - 1;
        self.heights.resize(last + 1, 0.0);
        let coverage = model.heights(&self.positions, &mut self.heights);
        (self.heights[0], self.heights[last]) = (from.ground, to.ground);
        let step = track.length() / 1000.0 / steps as f64 * f64::from(stride);
        self.distances.clear();
        self.distances.extend((0..last as i32).map(|index| f64::from(index) * step));
        self.distances.push(track.length() / 1000.0);
        coverage.max(ends)
    }

    /// The last profile, and the latitude of its middle.
    fn drawn(&self, from: &Foot, to: &Foot) -> (p452::Path<'_>, f64) {
        let (distances, heights) = (&self.distances[..], &self.heights[..]);
        let latitude =
            self.positions[0].latitude.midpoint(self.positions[heights.len() - 1].latitude);
        (p452::Path { distances, heights, antennas: [from.antenna, to.antenna] }, latitude)
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::terrain::testing::Landscape;
    use crate::testing::{moved, rng};

    #[test]
    fn no_path_has_less_than_the_least_excess() {
        let (mut rng, mut useful) = (rng(7), 0);
        for _ in 0..20_000 {
            let relief = 10f64.powf(rng.random_range(-1.0..3.3));
            let waves = 10f64.powf(rng.random_range(0.5..3.5));
            let model = Landscape::fine(move |at| relief * (at.latitude * waves).sin());
            let from = Position::new(rng.random_range(40.0..60.0), 15.0);
            let to =
                moved(from, rng.random_range(0.0..360.0), 10f64.powf(rng.random_range(2.0..5.8)));
            let [from, to] = [from, to].map(|position| {
                let height = Metres(10f64.powf(rng.random_range(-1.0..3.6)));
                Foot::new(Mast::new(position, height), Some(&model))
            });
            let emitter = Emitter::new(Megahertz(rng.random_range(1000.0..50_000.0)));
            let excess = Profiler::new(Some(&model)).excess(&emitter, &from, &to);
            assert!(excess.losses.is_none_or(|losses| losses.total.0.is_finite()));
            assert!(excess.db >= emitter.least_excess(excess.metres));
            if let Some(sketch) = Profiler::new(Some(&model)).sketch(&emitter, &from, &to) {
                assert!(excess.db >= sketch.db, "{:?} is below {}", excess.losses, sketch.db);
                useful += usize::from(sketch.db > 30.0);
            }
        }
        assert!(useful > 2000, "{useful}");
    }
}
