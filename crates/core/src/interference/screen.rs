//! A quick bound on what a receiver hears of some transmitters. It takes an eighth of the time of
//! their true levels, since it reads each antenna as four steps, and in azimuth alone.

use multiversion::multiversion;

use super::terminal::{EARTH_RADIUS_M, Terminal};
use crate::antenna::Antenna;
use crate::geography::Point;
use crate::real::{LANES, Lanes, Real, across};

/// The azimuths off the main beam at which the second, third and fourth step begin,
const STEPS_DEG: [f64; 3] = [3.0, 12.0, 49.0];
/// and the squares of their cosines.
const STEPS: [f32; 3] = [0.997_261, 0.956_773, 0.430_413];
/// More than all rounding: of an angle, of the square of a distance, and of a level.
const ROUNDING_DEG: f64 = 0.1;
const ROUNDING: f32 = 2e-5;
const SAFETY: f64 = 1.01;
/// Closer than this, the rounding of a site would matter.
const SHORTEST_M: f32 = 500.0;

/// Some transmitters that stand close together.
pub(crate) struct Screen {
    centre: Point,
    /// Beyond this and its own horizon, a receiver hears none of them.
    radius: f64,
    /// From the centre.
    sites: Lanes<f32, 3>,
    outlines: Lanes<f32, 8>,
    /// 0 for a lane that is not used.
    at_one_metre: Lanes<f32, 1>,
}

/// A receiver as a screen needs it.
pub(crate) struct Outline {
    site: Point,
    net_gain: f64,
    numbers: [f32; 8],
}

impl Terminal<'_> {
    /// The direction of the beam, the horizon, and the most gain in each step.
    fn outline(&self) -> [f64; 8] {
        // A tilted beam is nearer to a station than in azimuth, but no nearer than to its vertical plane.
        let level = self.tilt.map_or(1.0, |tilt| tilt.x.max(0.0));
        let beyond = |azimuth: f64| {
            let sine = level * (azimuth - ROUNDING_DEG).max(0.0).to_radians().sin();
            let angle = sine.asin().to_degrees();
            let most = |antenna: &Antenna| antenna.most_gain(angle, 360.0 - angle);
            let co_polar = most(&self.co_polar);
            // Both polarisations in phase give no more than the product of each end's two gains
            // added. The other end may count only its co-polar one, which is at least half of that.
            match (&self.cross_polar, &self.co_polar) {
                (Some(cross_polar), _) => 2.0 * (co_polar + most(cross_polar)),
                (None, Antenna::Table(_)) => 4.0 * co_polar,
                (None, _) => co_polar,
            }
        };
        let ([_, _, _, x, y, z, ..], [near, side, back]) =
            (self.frame.to_array(), STEPS_DEG.map(beyond));
        [x, y, z, self.horizon, beyond(0.0), near, side, back]
    }
}

impl Outline {
    pub(crate) fn new(receiver: &Terminal<'_>) -> Self {
        let numbers = receiver.outline().map(f32::of);
        Self { site: receiver.site(), net_gain: receiver.net_gain, numbers }
    }
}

impl Screen {
    /// Of at least one transmitter, and no more than there are lanes.
    pub(crate) fn new(transmitters: &[&Terminal<'_>]) -> Self {
        let centre = transmitters.iter().map(|one| one.site()).sum::<Point>();
        let centre = centre / transmitters.len() as f64;
        let reach = transmitters.iter().map(|one| one.site().distance(centre) + one.horizon);
        let (sites, outlines, at_one_metre) = Default::default();
        let mut screen =
            Self { centre, radius: reach.fold(0.0, f64::max), sites, outlines, at_one_metre };
        for (lane, one) in transmitters.iter().enumerate() {
            screen.sites.set(lane, (one.site() - centre).to_array());
            screen.outlines.set(lane, one.outline());
            screen.at_one_metre.set(lane, [one.at_one_metre]);
        }
        screen
    }

    pub(crate) fn earshot(&self) -> Earshot {
        Earshot { centre: self.centre, radius: self.radius }
    }
}

/// Whether any transmitter of a screen can be within a receiver's horizon.
#[derive(Clone, Copy)]
pub(crate) struct Earshot {
    centre: Point,
    radius: f64,
}

impl Earshot {
    #[inline]
    pub(crate) fn reaches(&self, receiver: &Terminal<'_>) -> bool {
        self.centre.distance_squared(receiver.site()) <= (self.radius + receiver.horizon).powi(2)
    }
}

/// No less than the watts of all, and how many are heard. The watts are infinite where either is in
/// doubt. `passed` is the share of each transmitter that the masks let through.
#[multiversion(targets("x86_64+avx512f+avx512dq", "x86_64+avx2"))]
pub(crate) fn at_most(screen: &Screen, passed: &[f32; LANES], receiver: &Outline) -> (f64, usize) {
    let (target, theirs) = ((receiver.site - screen.centre).as_vec3(), receiver.numbers);
    let (mut bounds, mut count) = ([0.0; LANES], 0u32);
    for (index, bound) in bounds.iter_mut().enumerate() {
        let (site, own) = (screen.sites.get(index), screen.outlines.get(index));
        let way = [target.x - site[0], target.y - site[1], target.z - site[2]];
        let squared = way[0] * way[0] + way[1] * way[1] + way[2] * way[2];
        let bend = squared * (2.0 * EARTH_RADIUS_M).powi(-2);
        // No more than the square of the way's length in the horizontal plane.
        let level = squared * (1.0 - 1.05 * bend);
        let gain = |[x, y, z, _, beam, near, side, back]: [f32; 8], sense: f32| {
            let ahead = sense * (way[0] * x + way[1] * y + way[2] * z);
            let ahead = ahead * ahead.abs();
            let gain = if ahead > STEPS[2] * level { side } else { back };
            let gain = if ahead > STEPS[1] * level { near } else { gain };
            if ahead > STEPS[0] * level { beam } else { gain }
        };
        let strength = screen.at_one_metre.get(index)[0];
        let watts = gain(own, 1.0) * gain(theirs, -1.0) / squared * strength * passed[index];

        let (arc, reach) = (squared * (1.0 + bend * (1.0 / 3.0)), (own[3] + theirs[3]).powi(2));
        let is_heard = (arc <= reach * (1.0 + ROUNDING)) & (passed[index] > 0.0) & (strength > 0.0);
        let is_sure = (arc < reach * (1.0 - ROUNDING)) & (squared > SHORTEST_M * SHORTEST_M);
        let watts = if is_sure { watts } else { f32::INFINITY };
        *bound = if is_heard { watts } else { 0.0 };
        count += u32::from(is_heard);
    }
    (f64::from(across(bounds, |a, b| a + b)) * receiver.net_gain * SAFETY, count as usize)
}
