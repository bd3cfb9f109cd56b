//! One country's outline: what lies inside it, and how far away its edge is.

use std::ops::Range;
use std::sync::OnceLock;

use super::polyline::nearest_of;
use super::{Point, Polyline, Position};
use crate::Administration;

/// Longer edges are divided, so that a straight chord stays within 2 mm of the surface.
const LONGEST_SEGMENT_M: f64 = 250.0;
const EDGES_PER_RUN: usize = 64;
const BANDS_PER_DEGREE: f64 = 100.0;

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
    /// For each band of latitude, the runs of edges (ring, first corner) that reach into it.
    /// A general spatial index takes longer to build than a whole check of one station.
    bands: OnceLock<Vec<Vec<(usize, usize)>>>,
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
            bands: OnceLock::new(),
        }
    }

    /// Whether a ray to the east crosses the outline an odd number of times.
    pub(crate) fn contains(&self, p: Position) -> bool {
        let runs = &self.bands.get_or_init(|| self.index_by_latitude())[band(p.latitude)];
        let edges = runs.iter().flat_map(|&(ring, first)| self.run(ring, first));
        let crossings = edges.filter(|(a, b)| {
            (a.latitude > p.latitude) != (b.latitude > p.latitude) && {
                let fraction = (p.latitude - a.latitude) / (b.latitude - a.latitude);
                p.longitude < a.longitude + fraction * (b.longitude - a.longitude)
            }
        });
        crossings.count() % 2 == 1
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

    fn index_by_latitude(&self) -> Vec<Vec<(usize, usize)>> {
        let mut bands = vec![Vec::new(); band(90.0) + 1];
        for (index, ring) in self.rings.iter().enumerate() {
            for first in (0..ring.0.len()).step_by(EDGES_PER_RUN) {
                let start = ring.corner(first).latitude;
                let (south, north) = (self.run(index, first))
                    .fold((start, start), |(s, n), (_, b)| (s.min(b.latitude), n.max(b.latitude)));
                for runs in &mut bands[band(south)..=band(north)] {
                    runs.push((index, first));
                }
            }
        }
        bands
    }
}
