//! Takes a question along a group's lines, past the stretches on which the bounds settle it.

use super::meter::Meter;
use crate::Basis;
use crate::geography::{Polyline, Span, TestLine};

/// Along a shorter stretch, new bounds cost more than they save.
const SHORTEST_BOUNDED_M: f64 = 500.0;
/// A bound is not tightened once all such together are this small a part of the limit.
const LOOSE_SHARE: f64 = 0.25;

pub(super) trait Question {
    /// The members without which it cannot be open. Their bounds are tightened first.
    fn is_about(&self, member: usize) -> bool;

    /// Whether a stretch on which the members have no more than `bounds` could change the answer.
    fn is_open_within(&self, bounds: &[f64]) -> bool;

    /// Looks at the meter's point.
    fn look(&mut self, meter: &mut Meter<'_, '_>);
}

pub(super) fn walk(
    basis: &Basis,
    lines: &[&TestLine],
    meter: &mut Meter<'_, '_>,
    question: &mut impl Question,
) {
    let unbounded = vec![f64::INFINITY; meter.parts.len()];
    for line in lines.iter().flat_map(|line| line.samples(&basis.borders)) {
        Walk { line, meter, question }.along(line.whole(), &unbounded);
    }
}

struct Walk<'w, 's, 'a, Q> {
    /// Each vertex is a test point.
    line: &'w Polyline,
    meter: &'w mut Meter<'s, 'a>,
    question: &'w mut Q,
}

impl<Q: Question> Walk<'_, '_, '_, Q> {
    fn along(&mut self, span: Span, outer: &[f64]) {
        let search = self.meter.search;
        let loose = search.limit * LOOSE_SHARE / outer.len() as f64;
        let mut bounds = outer.to_vec();
        for is_about in [true, false] {
            let worth_it = if is_about { loose.min(search.significant) } else { loose };
            for (member, bound) in bounds.iter_mut().enumerate() {
                if *bound >= worth_it && self.question.is_about(member) == is_about {
                    *bound = self.meter.at_most(member, &span).min(*bound);
                }
            }
            if !self.question.is_open_within(&bounds) {
                return;
            }
        }
        if span.is_straight()
            || span.start.distance(span.end) + 2.0 * span.radius < 2.0 * SHORTEST_BOUNDED_M
        {
            return self.point_by_point(span, &bounds);
        }
        self.line.halves(&span).into_iter().for_each(|half| self.along(half, &bounds));
    }

    fn point_by_point(&mut self, span: Span, bounds: &[f64]) {
        for &point in self.line.vertices_from(&span) {
            self.meter.go_within(point, bounds);
            self.question.look(self.meter);
        }
    }
}
