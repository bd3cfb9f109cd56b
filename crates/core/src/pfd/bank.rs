//! The pfd of many transmitters at once, laid out for the processor's vector instructions.
//!
//! It is what [`Transmitter::at_most`] works out for one, but without a branch. A point is a span
//! without length. No step is fused or reordered, so every processor gives the same bits.

use std::array;

use multiversion::multiversion;

use super::transmitter::{AT_THE_SITE_M, SHORTEST_DISTANCE_M, Transmitter};
use crate::antenna::{Lobes, angle};
use crate::geography::{LocalFrame, Point, Span};

const LANES: usize = 16;

/// What the pfd of a transmitter depends on, where its antenna is a formula and no gas is agreed.
#[derive(Clone, Copy)]
struct Lane {
    frame: [f64; 10],
    lobes: [f64; 8],
    /// The strength, the greatest distance and the known maximum of [`Transmitter`].
    rest: [f64; 3],
}

/// Each number of several lanes side by side.
#[derive(Default)]
struct Block {
    frame: [[f64; LANES]; 10],
    lobes: [[f64; LANES]; 8],
    rest: [[f64; LANES]; 3],
}

pub(super) struct Bank {
    blocks: Vec<Block>,
    /// For each lane in use, the transmitter's place among all.
    places: Vec<usize>,
    /// The places of those that do not fit a lane.
    others: Vec<usize>,
}

/// Where a pfd is wanted: at a point, or at most on a span.
#[derive(Clone, Copy)]
pub(super) enum Place<'p> {
    At(Point),
    Over(&'p Span),
}

impl Place<'_> {
    pub(super) fn pfd_of(self, transmitter: &Transmitter<'_>) -> f64 {
        match self {
            Self::At(point) => transmitter.at(point),
            Self::Over(span) => transmitter.at_most(span),
        }
    }
}

impl Bank {
    pub(super) fn new<'a>(transmitters: impl Iterator<Item = &'a Transmitter<'a>>) -> Self {
        let count = transmitters.size_hint().0;
        let (blocks, places) =
            (Vec::with_capacity(count.div_ceil(LANES)), Vec::with_capacity(count));
        let mut bank = Self { blocks, places, others: Vec::new() };
        for (place, transmitter) in transmitters.enumerate() {
            let Some(lane) = Lane::of(transmitter) else {
                bank.others.push(place);
                continue;
            };
            let (block, index) = (bank.places.len() / LANES, bank.places.len() % LANES);
            bank.places.push(place);
            bank.blocks.resize_with(block + 1, Block::default);
            let Block { frame, lobes, rest } = &mut bank.blocks[block];
            set_column(frame, index, lane.frame);
            set_column(lobes, index, lane.lobes);
            set_column(rest, index, lane.rest);
        }
        bank
    }

    /// In the order in which the transmitters were given. `other` gives those without a lane.
    pub(super) fn pfds(&self, place: Place<'_>, other: impl Fn(usize) -> f64) -> Vec<f64> {
        let mut by_lane = vec![[0.0; LANES]; self.blocks.len()];
        match place {
            Place::At(point) => fill::<false>(&self.blocks, [point; 2], 0.0, &mut by_lane),
            Place::Over(span) => {
                fill::<true>(&self.blocks, [span.start, span.end], span.radius, &mut by_lane);
            }
        }
        let mut pfds = by_lane.into_flattened();
        pfds.resize(self.places.len() + self.others.len(), 0.0);
        if !self.others.is_empty() {
            // Each moves up, so the last goes first.
            self.places.iter().enumerate().rev().for_each(|(lane, &to)| pfds[to] = pfds[lane]);
            self.others.iter().for_each(|&to| pfds[to] = other(to));
        }
        pfds
    }
}

#[multiversion(targets("x86_64+avx512f+avx512dq", "x86_64+avx2"))]
fn fill<const IS_SPAN: bool>(
    blocks: &[Block],
    ends: [Point; 2],
    radius: f64,
    pfds: &mut [[f64; LANES]],
) {
    let length = ends[0].distance(ends[1]);
    for (block, pfds) in blocks.iter().zip(pfds) {
        for (index, pfd) in pfds.iter_mut().enumerate() {
            let lane = Lane {
                frame: column(&block.frame, index),
                lobes: column(&block.lobes, index),
                rest: column(&block.rest, index),
            };
            *pfd = if IS_SPAN { lane.at_most(ends, length, radius) } else { lane.at(ends[0]) };
        }
    }
}

#[inline(always)]
fn column<const N: usize>(rows: &[[f64; LANES]; N], index: usize) -> [f64; N] {
    array::from_fn(|row| rows[row][index])
}

fn set_column<const N: usize>(rows: &mut [[f64; LANES]; N], index: usize, numbers: [f64; N]) {
    rows.iter_mut().zip(numbers).for_each(|(row, number)| row[index] = number);
}

impl Lane {
    fn of(one: &Transmitter<'_>) -> Option<Self> {
        let lobes = one.antenna.lobes().filter(|_| one.gas_db_per_m <= 0.0)?.to_array();
        let rest = [one.strength, one.max_distance, one.most];
        Some(Self { frame: one.frame.to_array(), lobes, rest })
    }

    #[inline(always)]
    fn at(&self, point: Point) -> f64 {
        let seen = LocalFrame::from_array(self.frame).project(point);
        let off_axis = angle::degrees(seen).abs();
        self.pfd(seen.length(), off_axis, off_axis)
    }

    #[inline(always)]
    fn at_most(&self, ends: [Point; 2], length: f64, radius: f64) -> f64 {
        let frame = LocalFrame::from_array(self.frame);
        let (a, b) = (frame.project(ends[0]), frame.project(ends[1]));
        let chord = b - a;
        let fraction = -a.dot(chord) / chord.length_squared().max(f64::MIN_POSITIVE);
        let nearest = ((a + chord * fraction.clamp(0.0, 1.0)).length() - radius).max(0.0);

        let is_a_nearer = a.x * b.y.abs() > a.y.abs() * b.x || (a.y == 0.0 && a.x > 0.0);
        let crosses_beam = a.y * b.y < 0.0 && a.perp_dot(b) * b.y > 0.0;
        let off_axis = angle::degrees(if is_a_nearer { a } else { b }).abs();
        let off_axis = if crosses_beam { 0.0 } else { off_axis };
        // Nothing at that distance or beyond is seen under a wider angle.
        let degrees_per_m = (1.0 / nearest.max(AT_THE_SITE_M)).to_degrees();
        let near = (off_axis - radius * degrees_per_m).max(0.0);
        let far = off_axis + (length + radius) * degrees_per_m;
        self.pfd(nearest, near, far).min(self.rest[2])
    }

    #[inline(always)]
    fn pfd(&self, planar_distance: f64, near: f64, far: f64) -> f64 {
        let [strength, max_distance, _] = self.rest;
        let near = if planar_distance < AT_THE_SITE_M { 0.0 } else { near };
        let gain = Lobes::from_array(self.lobes).most_gain(near, far);
        let distance = LocalFrame::from_array(self.frame).ground_distance(planar_distance);
        let pfd = strength * gain / distance.max(SHORTEST_DISTANCE_M).powi(2);
        if distance > max_distance { 0.0 } else { pfd }
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::geography::Polyline;
    use crate::quantity::Spectrum;
    use crate::testing::{self, moved};
    use crate::{Dbw, Megahertz};

    #[test]
    fn a_bank_gives_each_pfd_and_bounds_it_ever_more_tightly() {
        let (mut rng, agreement) = (testing::rng(7), &testing::basis().agreement);
        let mut station = testing::omni();
        station.eirp_dbw = Some(Dbw(10.0));
        let stations: Vec<_> =
            (0..70).map(|_| testing::with_random_antenna(&mut rng, station.clone())).collect();
        let emission = Spectrum::around(Megahertz(24703.0), Megahertz(28.0));
        let all: Vec<_> =
            stations.iter().map(|s| Transmitter::new(s, emission, agreement)).collect();
        let bank = Bank::new(all.iter());
        assert!(bank.blocks.len() > 1 && !bank.others.is_empty());
        let pfds = |place: Place<'_>| bank.pfds(place, |other| place.pfd_of(&all[other]));

        for _ in 0..150 {
            let scale = 10f64.powf(rng.random_range(-1.0..5.0));
            let mut somewhere = || {
                let (bearing, share) = (rng.random_range(0.0..360.0), rng.random::<f64>());
                moved(station.site(), bearing, scale * share).point()
            };
            let line = Polyline::new((0..5).map(|_| somewhere()).collect()).unwrap();
            let mut spans = vec![line.whole()];
            while spans.len() < 30 {
                spans.push(line.halves(&spans[spans.len() - 1])[rng.random_range(0..2)]);
            }
            let bounds: Vec<_> = spans.iter().map(|span| pfds(Place::Over(span))).collect();
            for (depth, span) in spans.iter().enumerate() {
                for (index, pfd) in pfds(Place::At(span.end)).into_iter().enumerate() {
                    assert!((pfd / all[index].at(span.end) - 1.0).abs() < 1e-6);
                    assert!(bounds[..=depth].iter().all(|bound| bound[index] > pfd * (1.0 - 1e-6)));
                }
            }
            let tightest = bounds[29].iter().zip(&all);
            assert!(
                tightest.into_iter().all(|(bound, one)| *bound < 1.001 * one.at_most(&spans[29]))
            );
        }
    }
}
