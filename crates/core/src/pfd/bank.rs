//! The pfd of many transmitters at once, laid out for the processor's vector instructions.
//!
//! It is what a [`Transmitter`] works out for itself, but without a branch. No step is fused or
//! reordered, so every processor gives the same bits.

use multiversion::multiversion;

use super::transmitter::{AT_THE_SITE_M, SHORTEST_DISTANCE_M, Transmitter};
use crate::antenna::{Lobes, angle};
use crate::geography::{LocalFrame, Point, Span};
use crate::real::{LANES, Lanes, Real};

/// Fewer are as quick one by one.
const FEWEST: usize = 4;

/// What the pfd of a transmitter depends on, where its antenna is a formula and no gas is agreed.
#[derive(Clone, Copy)]
struct Lane {
    frame: [f64; 10],
    lobes: [f64; 8],
    /// The strength, the greatest distance and the known maximum of [`Transmitter`].
    rest: [f64; 3],
}

#[derive(Default)]
struct Block {
    frame: Lanes<f64, 10>,
    lobes: Lanes<f64, 8>,
    rest: Lanes<f64, 3>,
}

/// Each method gives its pfds in the order in which the transmitters were given,
/// and is told again which transmitter has which place.
pub(crate) struct Bank {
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

type Rows = Vec<[f64; LANES]>;

impl Bank {
    pub(crate) fn new<'a>(all: impl ExactSizeIterator<Item = &'a Transmitter<'a>>) -> Self {
        let count = if all.len() < FEWEST { 0 } else { all.len() };
        let (blocks, places) =
            (Vec::with_capacity(count.div_ceil(LANES)), Vec::with_capacity(count));
        let mut bank = Self { blocks, places, others: Vec::new() };
        for (place, transmitter) in all.enumerate() {
            let Some(lane) = Lane::of(transmitter).filter(|_| count > 0) else {
                bank.others.push(place);
                continue;
            };
            let (block, index) = (bank.places.len() / LANES, bank.places.len() % LANES);
            bank.places.push(place);
            bank.blocks.resize_with(block + 1, Block::default);
            let Block { frame, lobes, rest } = &mut bank.blocks[block];
            frame.set(index, lane.frame);
            lobes.set(index, lane.lobes);
            rest.set(index, lane.rest);
        }
        bank
    }

    pub(crate) fn at<'t>(
        &self,
        point: Point,
        given: impl Fn(usize) -> &'t Transmitter<'t>,
    ) -> Vec<f64> {
        self.pfds(Place::At(point), given)
    }

    pub(super) fn pfds<'t>(
        &self,
        place: Place<'_>,
        given: impl Fn(usize) -> &'t Transmitter<'t>,
    ) -> Vec<f64> {
        let rows = match place {
            Place::At(point) => at(&self.blocks, point),
            Place::Over(span) => at_most(&self.blocks, span),
        };
        self.in_order(rows, |other| place.pfd_of(given(other)))
    }

    /// The least and the most on a span.
    pub(super) fn between<'t>(
        &self,
        span: &Span,
        given: impl Fn(usize) -> &'t Transmitter<'t>,
    ) -> [Vec<f64>; 2] {
        let [least, most] = between(&self.blocks, span);
        [
            self.in_order(least, |other| given(other).at_least(span)),
            self.in_order(most, |other| given(other).at_most(span)),
        ]
    }

    fn in_order(&self, rows: Rows, other: impl Fn(usize) -> f64) -> Vec<f64> {
        let mut pfds = rows.into_flattened();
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
fn at(blocks: &[Block], point: Point) -> Rows {
    let mut rows = vec![[0.0; LANES]; blocks.len()];
    for (block, row) in blocks.iter().zip(&mut rows) {
        for (index, pfd) in row.iter_mut().enumerate() {
            *pfd = block.lane(index).at(point);
        }
    }
    rows
}

#[multiversion(targets("x86_64+avx512f+avx512dq", "x86_64+avx2"))]
fn at_most(blocks: &[Block], span: &Span) -> Rows {
    let (mut rows, length) = (vec![[0.0; LANES]; blocks.len()], span.start.distance(span.end));
    for (block, row) in blocks.iter().zip(&mut rows) {
        for (index, pfd) in row.iter_mut().enumerate() {
            [_, *pfd] = block.lane(index).between(span, length);
        }
    }
    rows
}

#[multiversion(targets("x86_64+avx512f+avx512dq", "x86_64+avx2"))]
fn between(blocks: &[Block], span: &Span) -> [Rows; 2] {
    let (rows, length) = (vec![[0.0; LANES]; blocks.len()], span.start.distance(span.end));
    let (mut least, mut most) = (rows.clone(), rows);
    for (block, (least, most)) in blocks.iter().zip(least.iter_mut().zip(&mut most)) {
        let (mut low, mut high) = ([0.0; LANES], [0.0; LANES]);
        for (index, (low, high)) in low.iter_mut().zip(&mut high).enumerate() {
            [*low, *high] = block.lane(index).between(span, length);
        }
        (*least, *most) = (low, high);
    }
    [least, most]
}

impl Block {
    #[inline(always)]
    fn lane(&self, at: usize) -> Lane {
        Lane { frame: self.frame.get(at), lobes: self.lobes.get(at), rest: self.rest.get(at) }
    }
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
        let distance = seen.length();
        let off_axis = angle::off_axis(seen.x, seen.y);
        let off_axis = if distance < AT_THE_SITE_M { 0.0 } else { off_axis };
        self.pfd(distance, Lobes::from_array(self.lobes).gain(off_axis))
    }

    /// The least and the most on a span whose chord has this length.
    #[inline(always)]
    fn between(&self, &Span { start, end, radius, .. }: &Span, length: f64) -> [f64; 2] {
        let frame = LocalFrame::from_array(self.frame);
        let (a, b) = (frame.project(start), frame.project(end));
        let chord = b - a;
        let fraction = -a.dot(chord) / chord.length_squared().greater(f64::TINY);
        let nearest = (a + chord * fraction.greater(0.0).lesser(1.0)).length();
        let nearest = (nearest - radius).greater(0.0);
        let farthest = a.length_squared().greater(b.length_squared()).sqrt() + radius;

        let is_a_nearer = (a.x * b.y.abs() > a.y.abs() * b.x) | ((a.y == 0.0) & (a.x > 0.0));
        let crosses_beam = (a.y * b.y < 0.0) & (a.perp_dot(b) * b.y > 0.0);
        let nearer = if is_a_nearer { a } else { b };
        let off_axis = if crosses_beam { 0.0 } else { angle::off_axis(nearer.x, nearer.y) };
        // Nothing at that distance or beyond is seen under a wider angle.
        let degrees_per_m = (1.0 / nearest.greater(AT_THE_SITE_M)).to_degrees();
        let is_at_the_site = nearest < AT_THE_SITE_M;
        let near = (off_axis - radius * degrees_per_m).greater(0.0);
        let far = off_axis + (length + radius) * degrees_per_m;
        let (near, far) = if is_at_the_site { (0.0, 180.0) } else { (near, far) };

        let lobes = Lobes::from_array(self.lobes);
        let most = self.pfd(nearest, lobes.most_gain(near, far)).lesser(self.rest[2]);
        [self.pfd(farthest, lobes.least_gain(near, far)), most]
    }

    #[inline(always)]
    fn pfd(&self, planar_distance: f64, gain: f64) -> f64 {
        let [strength, max_distance, _] = self.rest;
        let distance = LocalFrame::from_array(self.frame).ground_distance(planar_distance);
        let pfd = strength * gain / distance.greater(SHORTEST_DISTANCE_M).powi(2);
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
        let pfds = |place: Place<'_>| bank.pfds(place, |other| &all[other]);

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
            let between = |span| bank.between(span, |other| &all[other]);
            let (least, most): (Vec<_>, Vec<_>) = spans.iter().map(|s| between(s).into()).unzip();
            assert_eq!(most, bounds);
            for (depth, span) in spans.iter().enumerate() {
                for (index, pfd) in pfds(Place::At(span.end)).into_iter().enumerate() {
                    assert!((pfd / all[index].at(span.end) - 1.0).abs() < 1e-6);
                    assert!(bounds[..=depth].iter().all(|bound| bound[index] > pfd * (1.0 - 1e-6)));
                    assert!(least[..=depth].iter().all(|bound| bound[index] < pfd * (1.0 + 1e-6)));
                }
            }
            let tightest = bounds[29].iter().zip(&all);
            assert!(
                tightest.into_iter().all(|(bound, one)| *bound < 1.001 * one.at_most(&spans[29]))
            );
        }
    }
}
