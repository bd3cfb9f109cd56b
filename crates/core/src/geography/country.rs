//! One country's outline: what lies inside it, and how far away its edge is.

use std::ops::Range;
use std::sync::OnceLock;

use glam::DVec2;

use super::polyline::nearest_of;
use super::{Point, Polyline, Position};
use crate::Administration;

/// Longer edges are divided, so that a straight chord stays within 2 mm of the surface.
const LONGEST_SEGMENT_M: f64 = 250.0;
const EDGES_PER_RUN: usize = 64;
const BANDS_PER_DEGREE: f64 = 100.0;
const METRES_PER_DEGREE: f64 = 111_300.0;

/// A closed path; the first corner is not repeated at the end.
///
/// A place on it is the index of a corner plus the fraction of the edge that follows,
/// and may count on past the last corner.
pub(super) struct Ring(pub(super) Vec<Position>);

impl Ring {
    pub(super) fn whole(&self) -> Range<f64> {
        0.0..self.0.len() as f64
    }

    fn corner(&self, index: usize) -> Position {
        self.0[index % self.0.len()]
    }

    pub(super) fn edges(&self) -> impl Iterator<Item = (Position, Position)> {
        (0..self.0.len()).map(|index| (self.0[index], self.corner(index + 1)))
    }

    /// The vertices between two places, each with its own place.
    pub(super) fn walk(&self, places: Range<f64>) -> Vec<(f64, Point)> {
        let first = places.start as usize;
        let mut end = self.corner(first).point();
        let mut path = Vec::new();
        for edge in first..places.end.ceil() as usize {
            let start = std::mem::replace(&mut end, self.corner(edge + 1).point());
            let at = |fraction: f64| match fraction {
                0.0 => start,
                1.0 => end,
                _ => Position::of(start.lerp(end, fraction)).point(),
            };
            let from = (places.start - edge as f64).max(0.0);
            let to = (places.end - edge as f64).min(1.0);
            let parts = (start.distance(end) * (to - from) / LONGEST_SEGMENT_M).ceil() as u32;
            if path.is_empty() {
                path.push((places.start, at(from)));
            }
            for part in 1..=parts {
                let fraction = to - (to - from) * f64::from(parts - part) / f64::from(parts);
                path.push((edge as f64 + fraction, at(fraction)));
            }
        }
        path
    }

    pub(super) fn polyline(&self, places: Range<f64>) -> Option<Polyline> {
        Polyline::new(self.walk(places).into_iter().map(|vertex| vertex.1).collect())
    }
}

pub(crate) struct Country {
    pub(crate) administration: Administration,
    /// Outer edges and holes alike.
    pub(super) rings: Vec<Ring>,
    outline: OnceLock<Vec<Polyline>>,
    extent: OnceLock<[f64; 4]>,
    typical_edge: OnceLock<f64>,
    /// For each band of latitude, the runs of edges that reach into it.
    /// A general spatial index takes longer to build than a whole check of one station.
    bands: OnceLock<Vec<Vec<Run>>>,
}

/// Edges of one ring that follow each other, with the longitudes between which they lie.
#[derive(Clone, Copy)]
struct Run {
    ring: usize,
    first: usize,
    west: f64,
    east: f64,
    /// Of its two ends.
    latitudes: [f64; 2],
}

/// Metres for each degree east and north, to 0.5 % near `place`.
fn scale_at(place: Position) -> DVec2 {
    DVec2::new(place.latitude.to_radians().cos(), 1.0) * METRES_PER_DEGREE
}

fn degrees_between(from: Position, to: Position) -> DVec2 {
    DVec2::new(to.longitude - from.longitude, to.latitude - from.latitude)
}

/// The longitude at which an edge crosses a parallel, if it does.
pub(super) fn crossing((a, b): (Position, Position), latitude: f64) -> Option<f64> {
    ((a.latitude > latitude) != (b.latitude > latitude)).then(|| {
        let fraction = (latitude - a.latitude) / (b.latitude - a.latitude);
        a.longitude + fraction * (b.longitude - a.longitude)
    })
}

fn band(latitude: f64) -> usize {
    ((latitude.clamp(-90.0, 90.0) + 90.0) * BANDS_PER_DEGREE) as usize
}

impl Country {
    pub(super) fn new(administration: Administration, rings: Vec<Ring>) -> Self {
        Self {
            administration,
            rings,
            outline: OnceLock::new(),
            extent: OnceLock::new(),
            typical_edge: OnceLock::new(),
            bands: OnceLock::new(),
        }
    }

    /// Whether a ray to the east crosses the outline an odd number of times.
    pub(crate) fn contains(&self, p: Position) -> bool {
        let crossings = |run: &Run| {
            if run.east < p.longitude {
                0
            } else if p.longitude < run.west {
                usize::from((run.latitudes[0] > p.latitude) != (run.latitudes[1] > p.latitude))
            } else {
                let edges = self.run(run.ring, run.first);
                edges.filter(|&e| crossing(e, p.latitude).is_some_and(|x| p.longitude < x)).count()
            }
        };
        self.bands()[band(p.latitude)].iter().map(crossings).sum::<usize>() % 2 == 1
    }

    /// The distance to the outline to 0.5 %, if less than a few kilometres `within`.
    /// Unlike [`Self::distance_to_edge`] it lays out nothing.
    pub(crate) fn edge_near(&self, p: Position, within: f64) -> Option<f64> {
        let scale = scale_at(p);
        let reach = within / scale;
        let bands = &self.bands()[band(p.latitude - reach.y)..=band(p.latitude + reach.y)];
        let runs = (bands.iter().flatten())
            .filter(|run| (run.west - reach.x..run.east + reach.x).contains(&p.longitude));
        let distances = runs.flat_map(|run| self.run(run.ring, run.first)).map(|(a, b)| {
            let (start, edge) = (degrees_between(p, a) * scale, degrees_between(a, b) * scale);
            let fraction = -start.dot(edge) / edge.length_squared().max(f64::MIN_POSITIVE);
            (start + edge * fraction.clamp(0.0, 1.0)).length()
        });
        distances.filter(|&distance| distance < within).reduce(f64::min)
    }

    /// The median length of an edge in metres, which tells how much detail the outline has.
    pub(super) fn typical_edge(&self) -> f64 {
        *self.typical_edge.get_or_init(|| {
            let of_ring = |ring: &Ring| {
                let scale = scale_at(ring.corner(0));
                ring.edges().map(|(a, b)| (degrees_between(a, b) * scale).length()).collect()
            };
            // Islets have short edges even in a coarse outline.
            let mainland = self.rings.iter().max_by_key(|ring| ring.0.len());
            let mut lengths: Vec<f64> = mainland.map(of_ring).unwrap_or_default();
            lengths.sort_unstable_by(f64::total_cmp);
            lengths.get(lengths.len() / 2).copied().unwrap_or_default()
        })
    }

    /// The distance to the outline in metres, from inside or outside, if less than `within`.
    pub(crate) fn distance_to_edge(&self, point: Point, within: f64) -> Option<f64> {
        nearest_of(self.outline(), point, within).map(|(_, nearest)| nearest.distance)
    }

    pub(crate) fn outline(&self) -> &[Polyline] {
        self.outline
            .get_or_init(|| self.rings.iter().filter_map(|r| r.polyline(r.whole())).collect())
    }

    /// A quick test that lays out nothing: false only if no part is within `metres` of `place`.
    pub(crate) fn may_reach(&self, place: Position, metres: f64) -> bool {
        let [south, north, west, east] = *self.extent.get_or_init(|| {
            let corners = self.rings.iter().flat_map(|ring| &ring.0);
            corners.fold([90.0, -90.0, 180.0, -180.0], |[s, n, w, e]: [f64; 4], p| {
                [s.min(p.latitude), n.max(p.latitude), w.min(p.longitude), e.max(p.longitude)]
            })
        });
        let nearest = Position::new(
            place.latitude.max(south).min(north),
            place.longitude.max(west).min(east),
        );
        nearest.point().distance(place.point()) <= 1.1 * metres
    }

    fn run(&self, ring: usize, first: usize) -> impl Iterator<Item = (Position, Position)> {
        let ring = &self.rings[ring];
        let corners = &ring.0[first..(first + EDGES_PER_RUN).min(ring.0.len())];
        let ends = corners[1..].iter().copied().chain([ring.corner(first + corners.len())]);
        corners.iter().copied().zip(ends)
    }

    fn bands(&self) -> &[Vec<Run>] {
        self.bands.get_or_init(|| self.index_by_latitude())
    }

    fn index_by_latitude(&self) -> Vec<Vec<Run>> {
        let mut bands = vec![Vec::new(); band(90.0) + 1];
        let vector = |p: Position| DVec2::new(p.longitude, p.latitude);
        for (index, ring) in self.rings.iter().enumerate() {
            for first in (0..ring.0.len()).step_by(EDGES_PER_RUN) {
                let start = vector(ring.corner(first));
                let (low, high, end) = (self.run(index, first).map(|edge| vector(edge.1)))
                    .fold((start, start, start), |(low, high, _), p| (low.min(p), high.max(p), p));
                let latitudes = [start.y, end.y];
                for runs in &mut bands[band(low.y)..=band(high.y)] {
                    runs.push(Run { ring: index, first, west: low.x, east: high.x, latitudes });
                }
            }
        }
        bands
    }
}
