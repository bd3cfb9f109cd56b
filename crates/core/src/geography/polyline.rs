//! A line with a hierarchy of bounding capsules over it.

use super::Point;
use crate::real::Real;

/// The line is halved by vertex count again and again. Each part lies within a known distance of
/// its chord, which bounds both the distance and the bearing to all of it at once.
#[derive(Debug)]
pub(crate) struct Polyline {
    vertices: Vec<Point>,
    /// The radius of the span that splits at each vertex.
    radii: Vec<f64>,
}

/// A part of a line: every point of it is within `radius` of the chord from `start` to `end`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Span {
    pub(crate) start: Point,
    pub(crate) end: Point,
    pub(crate) radius: f64,
    first: u32,
    last: u32,
}

/// The point of a line that is nearest to another point.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Nearest {
    pub(crate) distance: f64,
    pub(crate) segment: Span,
    /// The index of the vertex before it plus the fraction of the segment.
    pub(crate) along: f64,
}

impl Span {
    fn fraction_nearest(&self, point: Point) -> f64 {
        let chord = self.end - self.start;
        let length_squared = chord.length_squared().max(f64::MIN_POSITIVE);
        ((point - self.start).dot(chord) / length_squared).clamp(0.0, 1.0)
    }

    pub(crate) fn distance_to_chord(&self, point: Point) -> f64 {
        (point - self.start - (self.end - self.start) * self.fraction_nearest(point)).length()
    }

    /// Of the two halves of `whole`.
    pub(crate) fn is_first_half_of(&self, whole: &Self) -> bool {
        self.first == whole.first && self.start == whole.start
    }

    /// Whether this is one segment, or part of one.
    pub(crate) fn is_straight(&self) -> bool {
        self.last - self.first <= 1
    }
}

impl Polyline {
    /// `None` for fewer than two distinct vertices.
    pub(crate) fn new(mut vertices: Vec<Point>) -> Option<Self> {
        vertices.dedup_by(|a, b| Self::coincide(*a, *b));
        (vertices.len() >= 2).then(|| {
            let mut line = Self { radii: vec![0.0; vertices.len()], vertices };
            line.measure(0, line.vertices.len() - 1);
            line
        })
    }

    /// Whether two vertices are too close to give the segment between them a direction.
    pub(crate) fn coincide(a: Point, b: Point) -> bool {
        a.distance_squared(b) < 1e-6
    }

    fn measure(&mut self, first: usize, last: usize) {
        if last - first > 1 {
            let (start, middle) = (self.vertices[first], first.midpoint(last));
            let chord = self.vertices[last] - start;
            let scaled = chord / chord.length_squared().max(f64::MIN_POSITIVE);
            let squared = |&vertex: &Point| {
                let fraction = (vertex - start).dot(scaled).greater(0.0).lesser(1.0);
                (vertex - start - chord * fraction).length_squared()
            };
            let inner = self.vertices[first + 1..last].iter();
            self.radii[middle] = inner.map(squared).fold(0.0, f64::greater).sqrt();
            self.measure(first, middle);
            self.measure(middle, last);
        }
    }

    #[inline]
    fn span(&self, first: usize, last: usize) -> Span {
        Span {
            start: self.vertices[first],
            end: self.vertices[last],
            radius: if last - first > 1 { self.radii[first.midpoint(last)] } else { 0.0 },
            first: first as u32,
            last: last as u32,
        }
    }

    pub(crate) fn vertices(&self) -> &[Point] {
        &self.vertices
    }

    pub(crate) fn length(&self) -> f64 {
        self.vertices.windows(2).map(|pair| pair[0].distance(pair[1])).sum()
    }

    /// The same way in equal steps of at most `step` metres.
    pub(crate) fn in_steps(&self, step: f64) -> Option<Self> {
        let length = self.length();
        let steps = (length / step).ceil();
        let distances = (0..steps as u32).map(|index| length * f64::from(index) / steps);
        let points = along(&self.vertices, distances).into_iter().map(|(_, point)| point);
        Self::new(points.chain(self.vertices.last().copied()).collect())
    }

    /// The vertices of a span but its last, which is the next span's first, unless the line ends there.
    pub(crate) fn vertices_from(&self, span: &Span) -> &[Point] {
        let (first, last) = (span.first as usize, span.last as usize);
        &self.vertices[first..last + usize::from(last + 1 == self.vertices.len())]
    }

    pub(crate) fn whole(&self) -> Span {
        self.span(0, self.vertices.len() - 1)
    }

    /// The two halves of a span. A single segment is cut in the middle, as often as wanted.
    #[inline]
    pub(crate) fn halves(&self, span: &Span) -> [Span; 2] {
        if span.is_straight() {
            let middle = span.start.midpoint(span.end);
            return [Span { end: middle, ..*span }, Span { start: middle, ..*span }];
        }
        let (first, last) = (span.first as usize, span.last as usize);
        [self.span(first, first.midpoint(last)), self.span(first.midpoint(last), last)]
    }

    /// The nearest point, if it is closer than `within`.
    pub(crate) fn nearest(&self, point: Point, within: f64) -> Option<Nearest> {
        let mut best = None;
        self.descend(self.whole(), point, within, &mut best);
        best
    }

    /// The distance to the line, or `within` if that is less. It may be a tenth too high,
    /// which spares most of the search along a winding line.
    pub(crate) fn rough_distance(&self, point: Point, within: f64) -> f64 {
        self.approach(self.whole(), point, within)
    }

    fn approach(&self, span: Span, point: Point, within: f64) -> f64 {
        let to_chord = span.distance_to_chord(point);
        let best = within.min(to_chord + span.radius);
        if span.is_straight() || 1.1 * (to_chord - span.radius) >= best {
            return best;
        }
        let [a, b] = self.halves(&span);
        let a_first = a.start.distance_squared(point) < b.end.distance_squared(point);
        let halves = if a_first { [a, b] } else { [b, a] };
        halves.into_iter().fold(best, |best, half| self.approach(half, point, best))
    }

    fn descend(&self, span: Span, point: Point, within: f64, best: &mut Option<Nearest>) {
        let distance = span.distance_to_chord(point) - span.radius;
        if distance >= best.map_or(within, |best| best.distance) {
            return;
        }
        if span.is_straight() {
            let along = f64::from(span.first) + span.fraction_nearest(point);
            *best = Some(Nearest { distance, segment: span, along });
            return;
        }
        let [a, b] = self.halves(&span);
        let a_first = a.distance_to_chord(point) < b.distance_to_chord(point);
        for half in if a_first { [a, b] } else { [b, a] } {
            self.descend(half, point, within, best);
        }
    }
}

/// The nearest point of several lines, with the index of its line.
pub(crate) fn nearest_of<'a>(
    lines: impl IntoIterator<Item = &'a Polyline>,
    point: Point,
    within: f64,
) -> Option<(usize, Nearest)> {
    lines.into_iter().enumerate().fold(None, |best: Option<(usize, Nearest)>, (index, line)| {
        let within = best.map_or(within, |best| best.1.distance);
        line.nearest(point, within).map(|found| (index, found)).or(best)
    })
}

/// The points at these ascending distances along a path, as far as it goes.
pub(crate) fn along(path: &[Point], distances: impl Iterator<Item = f64>) -> Vec<(f64, Point)> {
    let (mut distances, mut walked, mut points) = (distances.peekable(), 0.0, Vec::new());
    for pair in path.windows(2) {
        let length = pair[0].distance(pair[1]);
        while let Some(metres) = distances.next_if(|&metres| metres < walked + length) {
            points.push((metres, pair[0].lerp(pair[1], (metres - walked) / length)));
        }
        walked += length;
    }
    points
}
