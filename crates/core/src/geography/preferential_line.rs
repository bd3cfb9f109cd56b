//! Clause 3.3: the points inside a country that lie exactly 15 km from the nearest border point.
//!
//! Every such point is on a parallel to a segment of the border, or on an arc round one of its
//! vertices. All of these are drawn, and what is nearer to some other part of the border, or
//! outside the country, is cut away. That keeps the sharp corners where two arcs meet, which
//! point back at the border and are often where the pfd is highest.

use std::f64::consts::PI;
use std::ops::Range;

use glam::DVec3;

use super::country::Country;
use super::geodesy::{earth_radius, up};
use super::polyline::nearest_of;
use super::{Point, Polyline, Position, Span};

/// A chord this long strays 8 cm from an arc of 15 km; in proportion for other depths.
const STEP_PER_DEPTH: f64 = 100.0 / 15_000.0;
/// How exactly the end of a piece is found.
const RESOLUTION_M: f64 = 0.02;
/// Keeps rounding from letting an element's own segment cut it away.
const ROUNDING_M: f64 = 1e-5;
/// Pieces that end this close together are one line.
const JOIN_M: f64 = 1.0;

/// The pieces of the preferential line whose nearest border point is on `stretch`.
/// `border` is the whole common border, `stretch` included.
pub(super) fn draw(
    stretch: &Polyline,
    border: &[&Polyline],
    inside: &Country,
    depth: f64,
) -> Vec<Vec<Point>> {
    let radius = earth_radius(stretch.whole().start);
    let chord = 2.0 * radius * (depth / (2.0 * radius)).sin();
    let mut cutter = Cutter { border, inside, chord, last_cut_by: None };
    let mut pieces: Vec<Vec<Point>> = Vec::new();
    for element in elements(stretch.vertices(), chord) {
        let mut far_enough = Vec::new();
        cutter.keep_far_enough(&element, 0.0..element.length, &mut far_enough);
        let mut kept = Vec::new();
        for range in far_enough {
            cutter.keep_inside(&element, range, &mut kept);
        }
        for Range { start, end } in kept {
            let steps = ((end - start) / cutter.step()).ceil().max(1.0);
            let at = |step| element.at(start + (end - start) * f64::from(step) / steps);
            let path = (0..=steps as u32).map(at);
            match pieces.last_mut() {
                Some(piece) if piece.last().is_some_and(|p| p.distance(at(0)) < JOIN_M) => {
                    piece.extend(path.skip(1));
                }
                _ => pieces.push(path.collect()),
            }
        }
    }
    pieces
}

/// A parallel or an arc, as a function of the distance along it.
struct Element {
    /// The border point, lowered by the earth's curvature over the depth.
    foot: Point,
    left: DVec3,
    forward: DVec3,
    reach: f64,
    length: f64,
    is_arc: bool,
}

impl Element {
    fn at(&self, along: f64) -> Point {
        if self.is_arc {
            let (sin, cos) = (along / self.reach).sin_cos();
            self.foot + (self.left * cos + self.forward * sin) * self.reach
        } else {
            self.foot + self.left * self.reach + self.forward * along
        }
    }

    /// How far a part of this length can stray from its chord.
    fn bulge(&self, length: f64) -> f64 {
        if self.is_arc { length * length / (8.0 * self.reach) } else { 0.0 }
    }
}

/// The elements on the left of a walk to the end of the line and back.
fn elements(vertices: &[Point], chord: f64) -> impl Iterator<Item = Element> {
    let there_and_back: Vec<_> =
        vertices.iter().chain(vertices.iter().rev().skip(1)).chain(&vertices[1..2]).collect();
    (0..there_and_back.len() - 2).flat_map(move |index| {
        let [from, to, next] = [0, 1, 2].map(|offset| *there_and_back[index + offset]);
        let forward = (to - from).normalize();
        let left = up(from).cross(forward).normalize();
        let drop = chord * chord / (2.0 * earth_radius(from));
        let down = left.cross(forward) * drop;
        let reach = (chord * chord - drop * drop).sqrt();
        let element = |foot: Point, length, is_arc| Element {
            foot: foot + down,
            left,
            forward,
            reach,
            length,
            is_arc,
        };
        let onward = next - to;
        let turn = (-onward.dot(left)).atan2(onward.dot(forward));
        let right_turn = if turn.abs() > PI - 1e-4 { PI } else { turn };
        let arc = (right_turn > 0.0).then(|| element(to, right_turn * reach, true));
        [Some(element(from, from.distance(to), false)), arc].into_iter().flatten()
    })
}

struct Cutter<'a> {
    border: &'a [&'a Polyline],
    inside: &'a Country,
    chord: f64,
    /// One segment usually cuts away many elements in a row.
    last_cut_by: Option<Span>,
}

impl Cutter<'_> {
    fn step(&self) -> f64 {
        self.chord * STEP_PER_DEPTH
    }

    fn too_near(&self, point: Point) -> Option<Span> {
        let found = nearest_of(self.border.iter().copied(), point, self.chord - ROUNDING_M);
        found.map(|(_, nearest)| nearest.segment)
    }

    fn keep_far_enough(
        &mut self,
        element: &Element,
        range: Range<f64>,
        kept: &mut Vec<Range<f64>>,
    ) {
        let (length, middle) = (range.end - range.start, range.start.midpoint(range.end));
        let ends = [element.at(range.start), element.at(range.end)];
        // What is near a segment is convex, so it holds a chord if it holds both ends.
        let near = self.chord - ROUNDING_M - element.bulge(length);
        let cuts_all = |segment: &Span| ends.iter().all(|&p| segment.distance_to_chord(p) < near);
        if self.last_cut_by.as_ref().is_some_and(cuts_all) {
            return;
        }
        match self.too_near(element.at(middle)) {
            Some(segment) if cuts_all(&segment) || length < RESOLUTION_M => {
                self.last_cut_by = Some(segment);
            }
            None if length < RESOLUTION_M => append(kept, range),
            None if length <= self.step() && ends.iter().all(|&p| self.too_near(p).is_none()) => {
                append(kept, range);
            }
            _ => {
                self.keep_far_enough(element, range.start..middle, kept);
                self.keep_far_enough(element, middle..range.end, kept);
            }
        }
    }

    fn keep_inside(&self, element: &Element, range: Range<f64>, kept: &mut Vec<Range<f64>>) {
        let (length, middle) = (range.end - range.start, range.start.midpoint(range.end));
        let point = element.at(middle);
        // The metre allows for the point not being exactly on the surface.
        let may_cross = || self.inside.distance_to_edge(point, length / 2.0 + 1.0).is_some();
        if length >= RESOLUTION_M && may_cross() {
            self.keep_inside(element, range.start..middle, kept);
            self.keep_inside(element, middle..range.end, kept);
        } else if self.inside.contains(Position::of(point)) {
            append(kept, range);
        }
    }
}

fn append(kept: &mut Vec<Range<f64>>, range: Range<f64>) {
    match kept.last_mut() {
        Some(last) if last.end == range.start => last.end = range.end,
        _ => kept.push(range),
    }
}
