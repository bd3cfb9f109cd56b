//! The interference of many transmitters at one receiver, laid out for the processor's vector
//! instructions.
//!
//! It is what [`Terminal::watts_at`] works out for one, but without a branch and in single
//! precision, which is good to 0.001 dB. No step is fused or reordered, so every processor gives
//! the same bits.

use multiversion::multiversion;

use super::terminal::{EARTH_RADIUS_M, EFFECTIVE_EARTH_RADIUS_M, Terminal};
use crate::antenna::{Lobes, angle};
use crate::real::{LANES, Lanes, Real, across};

/// More than all rounding. A pair this close to the horizon is worked out by itself.
const ROUNDING: f32 = 2e-6;
/// Closer antennas may share a mast, and have no bearing.
const SHORTEST_M: f32 = 1.0;

/// A terminal as numbers.
#[derive(Clone, Copy)]
struct Lane {
    /// Along the main beam, and to its right.
    axes: [f32; 6],
    /// The height, the horizon, and the cosine and sine of the tilt. Not a number where unknown.
    stance: [f32; 4],
    lobes: [f32; 8],
}

/// Some transmitters that stand close together.
#[derive(Default)]
pub(crate) struct Block {
    origin: Lanes<f64, 3>,
    axes: Lanes<f32, 6>,
    stance: Lanes<f32, 4>,
    lobes: Lanes<f32, 8>,
    /// Not a number for one that does not fit a lane, and 0 for a lane that is not used.
    at_one_metre: Lanes<f64, 1>,
}

/// A receiver as the blocks need it.
pub(crate) struct Ear {
    origin: [f64; 3],
    lane: Lane,
    /// Not a number if it does not fit a lane.
    net_gain: f64,
}

/// The watts of each transmitter of a block.
#[derive(Clone, Copy)]
pub(crate) struct Row {
    /// 0 beyond the horizon, and not a number for a pair that must be worked out by itself.
    pub(crate) watts: [f64; LANES],
    pub(crate) sum: f64,
    pub(crate) most: f64,
    /// Of those that are heard.
    pub(crate) count: usize,
}

impl Row {
    #[inline(always)]
    pub(crate) fn new(watts: [f64; LANES]) -> Self {
        let count =
            across(std::array::from_fn(|lane| f64::from(watts[lane] > 0.0)), |a, b| a + b) as usize;
        Self { sum: across(watts, |a, b| a + b), most: across(watts, f64::greater), count, watts }
    }
}

impl Terminal<'_> {
    fn stance(&self) -> [f64; 4] {
        let [cos, sin] = self.tilt.map_or([f64::NAN; 2], Into::into);
        [self.height.unwrap_or(f64::NAN), self.horizon, cos, sin]
    }

    fn axes(&self) -> [f64; 6] {
        let frame = self.frame.to_array();
        std::array::from_fn(|index| frame[3 + index])
    }

    /// The lobes, and 1 or else not a number if they are not all that counts.
    fn lobes(&self) -> ([f64; 8], f64) {
        let lobes = self.co_polar.lobes().filter(|_| self.cross_polar.is_none());
        (lobes.unwrap_or(Lobes::OMNI).to_array(), lobes.map_or(f64::NAN, |_| 1.0))
    }
}

impl Ear {
    pub(crate) fn new(receiver: &Terminal<'_>) -> Self {
        let (lobes, fits) = receiver.lobes();
        let lane = Lane {
            axes: receiver.axes().map(f32::of),
            stance: receiver.stance().map(f32::of),
            lobes: lobes.map(f32::of),
        };
        Self { origin: receiver.site().to_array(), lane, net_gain: receiver.net_gain * fits }
    }
}

impl Block {
    /// Of at least one transmitter, and no more than there are lanes.
    pub(crate) fn new(transmitters: &[&Terminal<'_>]) -> Self {
        let mut block = Self::default();
        for (lane, one) in transmitters.iter().enumerate() {
            let (lobes, fits) = one.lobes();
            block.origin.set(lane, one.site().to_array());
            block.axes.set(lane, one.axes());
            block.stance.set(lane, one.stance());
            block.lobes.set(lane, lobes);
            block.at_one_metre.set(lane, [one.at_one_metre * fits]);
        }
        block
    }
}

/// `passed` is the share of each transmitter that the masks let through.
#[multiversion(targets("x86_64+avx512f+avx512dq", "x86_64+avx2"))]
pub(crate) fn row(block: &Block, passed: &[f64; LANES], ear: &Ear) -> Row {
    // In three loops, so that the long one has numbers of one precision only.
    let (mut ways, mut couplings) = (Lanes::<f32, 3>::default(), [0.0; LANES]);
    for index in 0..LANES {
        let from = block.origin.get(index);
        ways.set(index, std::array::from_fn(|axis| ear.origin[axis] - from[axis]));
    }
    for (index, coupling) in couplings.iter_mut().enumerate() {
        let lane = Lane {
            axes: block.axes.get(index),
            stance: block.stance.get(index),
            lobes: block.lobes.get(index),
        };
        *coupling = lane.coupling(&ear.lane, ways.get(index));
    }
    let mut watts = [0.0; LANES];
    for (index, watts) in watts.iter_mut().enumerate() {
        let ([strength], coupling) = (block.at_one_metre.get(index), f64::from(couplings[index]));
        let is_silent = (coupling == 0.0) | (passed[index] == 0.0) | (strength == 0.0);
        let heard = strength * ear.net_gain * coupling * passed[index];
        *watts = if is_silent { 0.0 } else { heard };
    }
    Row::new(watts)
}

impl Lane {
    /// The gains of both antennas over the square of the slant distance.
    #[inline(always)]
    fn coupling(&self, other: &Self, way: [f32; 3]) -> f32 {
        let squared = way[0] * way[0] + way[1] * way[1] + way[2] * way[2];
        let (chord, bend) = (squared.sqrt(), squared * (2.0 * EARTH_RADIUS_M).powi(-2));
        let distance = chord * (1.0 + bend * (1.0 / 6.0 + bend * (3.0 / 40.0)));
        let level = chord * (1.0 - bend * (0.5 + bend * 0.125));
        let rise = other.stance[0] - self.stance[0];
        let gains = self.gain(way, level, distance, rise)
            * other.gain(way.map(|part| -part), level, distance, -rise);
        let coupling =
            gains / (distance * distance + if rise.is_nan() { 0.0 } else { rise * rise });
        let reach = self.stance[1] + other.stance[1];
        let is_sure = (chord >= SHORTEST_M) & (distance < reach * (1.0 - ROUNDING));
        let coupling = if is_sure { coupling } else { f32::NAN };
        if distance > reach * (1.0 + ROUNDING) { 0.0 } else { coupling }
    }

    /// `level` is the length of the `way` in the horizontal plane. Only directions matter, so no
    /// vector is brought to unit length.
    #[inline(always)]
    fn gain(&self, way: [f32; 3], level: f32, distance: f32, rise: f32) -> f32 {
        let along = |at: usize| {
            way[0] * self.axes[at] + way[1] * self.axes[at + 1] + way[2] * self.axes[at + 2]
        };
        let [_, _, cos, sin] = self.stance;
        let dip = distance * f32::of(0.5 / EFFECTIVE_EARTH_RADIUS_M);
        let lowered = (1.0 - dip * dip * 0.5, dip * dip * dip * (1.0 / 6.0) - dip);
        let (out, up) =
            (distance * lowered.0 - rise * lowered.1, distance * lowered.1 + rise * lowered.0);
        let (out, up, cos, sin) =
            if (rise + cos).is_nan() { (1.0, 0.0, 1.0, 0.0) } else { (out, up * level, cos, sin) };
        let (ahead, aside) = (out * along(0), out * along(3));
        let above = up * cos - ahead * sin;
        let angle = angle::off_axis(ahead * cos + up * sin, (aside * aside + above * above).sqrt());
        Lobes::from_array(self.lobes).gain(angle)
    }
}
