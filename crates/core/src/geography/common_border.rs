//! Finds the parts of a country's outline that face a neighbour.
//!
//! Two national data sets never share their vertices, so the outlines are matched by distance.
//! Where they do share them, the result is exactly the shared edges.

use std::ops::Range;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::country::{Country, Ring};
use super::{Point, Polyline};
use crate::Administration;

/// Outlines this close touch. Sources differ by up to 250 m along the Danube.
const TOUCHING_M: f64 = 500.0;
/// Between two touching places the border goes on across a gap this wide, such as a lake.
const WIDEST_GAP_M: f64 = 10_000.0;
/// How far from each end of a border its overshoot is looked for.
const END_LENGTH_M: f64 = 3000.0;

/// A part of one ring of a country.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Stretch {
    pub(super) ring: usize,
    pub(super) places: Range<f64>,
}

impl Stretch {
    pub(super) fn polyline(&self, country: &Country) -> Option<Polyline> {
        country.rings.get(self.ring)?.polyline(self.places.clone())
    }
}

#[derive(Clone)]
struct Segment {
    places: Range<f64>,
    length: f64,
    /// The nearest other signatory.
    faces: Option<Administration>,
    gap: f64,
}

/// `country`'s outline in stretches: each a border with one of `others`, or with none of them.
pub(super) fn find(
    country: &Country,
    others: &[&Country],
) -> Vec<(Option<Administration>, Stretch)> {
    let mut found = Vec::new();
    for (index, ring) in country.rings.iter().enumerate() {
        let mut shared = Vec::new();
        let segments = segments(ring, others);
        let closed = segments.windows(2).all(|pair| pair[0].faces == pair[1].faces);
        for run in segments.chunk_by(|a, b| a.faces == b.faces) {
            let border = if closed && run.iter().any(touches) { run } else { trim(run) };
            if let (Some(first), Some(last), Some(neighbour)) =
                (border.first(), border.last(), run[0].faces)
            {
                shared.push((Some(neighbour), first.places.start..last.places.end));
            }
        }
        let outer = between(ring, &shared, &segments).into_iter().map(|places| (None, places));
        let all = shared.into_iter().chain(outer);
        found.extend(all.map(|(faces, places)| (faces, Stretch { ring: index, places })));
    }
    found
}

/// What the `shared` borders leave of a ring, but for slivers where signatories meet.
fn between(
    ring: &Ring,
    shared: &[(Option<Administration>, Range<f64>)],
    segments: &[Segment],
) -> Vec<Range<f64>> {
    let (Some((_, first)), turn) = (shared.first(), ring.whole().end) else {
        return vec![ring.whole()];
    };
    let starts = shared[1..].iter().map(|next| next.1.start).chain([first.start + turn]);
    let leaves_all = |gap: &Range<f64>| {
        let mut far = segments.iter().filter(|s| s.faces.is_none()).map(|s| s.places.start);
        far.any(|place| gap.contains(&place) || gap.contains(&(place + turn)))
    };
    shared.iter().zip(starts).map(|(last, start)| last.1.end..start).filter(leaves_all).collect()
}

/// The ring's segments, starting where the neighbour changes so that no border is cut in two.
fn segments(ring: &Ring, others: &[&Country]) -> Vec<Segment> {
    let measure = |pair: &[(f64, Point)]| {
        let [(from, start), (to, end)] = [pair[0], pair[1]];
        let mut segment = Segment {
            places: from..to,
            length: start.distance(end),
            faces: None,
            gap: WIDEST_GAP_M,
        };
        for other in others {
            if let Some(gap) = other.distance_to_edge(start.midpoint(end), segment.gap) {
                (segment.faces, segment.gap) = (Some(other.administration), gap);
            }
        }
        segment
    };
    let mut segments: Vec<_> = ring.walk(ring.whole()).par_windows(2).map(measure).collect();
    let change = segments.windows(2).position(|pair| pair[0].faces != pair[1].faces);
    let moved = change.map_or(0, |index| index + 1);
    let turn = ring.whole().end;
    for segment in &mut segments[..moved] {
        segment.places = segment.places.start + turn..segment.places.end + turn;
    }
    segments.rotate_left(moved);
    segments
}

fn touches(segment: &Segment) -> bool {
    segment.gap <= TOUCHING_M
}

/// Where a border meets a non-signatory, the outline turns away but stays near the neighbour for
/// a while. Cuts off those ends: whatever is farther apart than the outlines are in between.
fn trim(run: &[Segment]) -> &[Segment] {
    let touching = between_outermost(run, TOUCHING_M);
    let end = |segments: &mut dyn Iterator<Item = &Segment>| {
        let mut length = 0.0;
        let within_end = |segment: &&Segment| {
            length += segment.length;
            length < END_LENGTH_M
        };
        segments.take_while(within_end).count()
    };
    let inner = end(&mut touching.iter())..touching.len() - end(&mut touching.iter().rev());
    let gaps = touching.get(inner).unwrap_or_default().iter().map(|segment| segment.gap);
    match gaps.reduce(f64::max) {
        Some(widest) => between_outermost(touching, widest + 0.001),
        None => touching,
    }
}

fn between_outermost(run: &[Segment], gap: f64) -> &[Segment] {
    let close = |segment: &Segment| segment.gap <= gap;
    match (run.iter().position(close), run.iter().rposition(close)) {
        (Some(first), Some(last)) => &run[first..=last],
        _ => &[],
    }
}
