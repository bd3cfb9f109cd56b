//! The maximum over a continuous line, by branch and bound.
//!
//! Each span of the line has an upper bound. The span with the highest bound is halved and its
//! middle is evaluated, until no bound is more than the tolerance above the best value found.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use crate::geography::{Course, Point, Polyline, Span, TestLine};
use crate::{Basis, Db, Reading};

/// 0.005 dB: the most by which the true maximum can be above the one found.
pub(super) const TOLERANCE: f64 = 1.001_15;
/// 0.0005 dB: the same while a breach is still undecided. It is less than [`Reading::DOUBT`].
const FINE_TOLERANCE: f64 = 1.000_115;
/// Ends the search at a step in a pattern, where no bound becomes tight.
const SHORTEST_SPAN_M: f64 = 1e-6;
/// Below the limit by more than this, a level is neither listed nor counts as a contribution.
const SIGNIFICANCE: Db = Db(20.0);

/// A pfd as a function of place.
pub(crate) trait Field {
    /// What a span hands down to its halves to save them work.
    type Scope;

    fn whole_scope(&self) -> Self::Scope;

    /// No less than the value at any point of `span`, which lies within the span of `outer`.
    /// As spans shrink, the bound must come within `slack` of the value.
    fn bound(&self, span: &Span, outer: &Self::Scope, slack: f64) -> (f64, Self::Scope);

    /// No more than the value at a point in the span of `scope`.
    fn value(&self, point: Point, scope: &Self::Scope) -> f64;
}

pub(crate) struct Peak<'a, L = TestLine> {
    pub(crate) value: f64,
    pub(crate) point: Point,
    pub(crate) line: &'a L,
}

// Deriving these would ask the same of the line.
impl<L> Copy for Peak<'_, L> {}

impl<L> Clone for Peak<'_, L> {
    fn clone(&self) -> Self {
        *self
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Goal {
    /// The maximum, if it is above this.
    Above(f64),
    /// The maximum, if it is within 20 dB of the limit.
    WorstSignificant,
    /// The maximum, if it is a breach.
    WorstBreach,
    /// The first breach that is met.
    AnyBreach,
}

#[derive(Clone, Copy)]
pub(crate) struct Search<'a> {
    basis: &'a Basis,
    /// Anything above is a breach.
    pub(crate) limit: f64,
    /// 20 dB below the limit.
    pub(crate) significant: f64,
}

impl<'a> Search<'a> {
    pub(crate) fn new(basis: &'a Basis) -> Self {
        let limit = basis.agreement.limit - Reading::DOUBT;
        Self { basis, limit: limit.linear(), significant: (limit - SIGNIFICANCE).linear() }
    }

    /// `hint` is a point of the lines where the field is likely to be high.
    pub(crate) fn run<F: Field, L: Course>(
        &self,
        field: &F,
        lines: &[&'a L],
        goal: Goal,
        hint: Option<Peak<'a, L>>,
    ) -> Option<Peak<'a, L>> {
        let floor = match goal {
            Goal::Above(floor) => floor,
            // Nothing significant may slip through the tolerance.
            Goal::WorstSignificant => self.significant / TOLERANCE,
            Goal::WorstBreach | Goal::AnyBreach => self.limit,
        };
        let whole = field.whole_scope();
        let mut best = hint.map(|hint| Peak { value: field.value(hint.point, &whole), ..hint });
        let value = |best: Option<Peak<'_, L>>| best.map_or(0.0, |peak| peak.value);
        let done = |best| goal == Goal::AnyBreach && value(best) > floor;
        if done(best) {
            return best;
        }

        let mut open = BinaryHeap::with_capacity(32);
        let (mut bar, mut slack) = self.bar(value(best), floor);
        for &line in lines {
            for piece in line.pieces(&self.basis.borders) {
                let span = piece.whole();
                let (bound, scope) = field.bound(&span, &whole, slack);
                if bound > bar {
                    open.push(Candidate { bound, scope, span, piece, line });
                }
            }
        }
        while let Some(Candidate { scope, span, piece, line, .. }) =
            open.pop().filter(|next| next.bound > bar && !done(best))
        {
            let halves = piece.halves(&span);
            let point = halves[0].end;
            let here = field.value(point, &scope);
            if here > value(best) {
                best = Some(Peak { value: here, point, line });
                (bar, slack) = self.bar(here, floor);
            }
            if span.is_straight() && span.start.distance(span.end) < SHORTEST_SPAN_M {
                continue;
            }
            for span in halves {
                let (bound, scope) = field.bound(&span, &scope, slack);
                if bound > bar {
                    open.push(Candidate { bound, scope, span, piece, line });
                }
            }
        }
        best.filter(|peak| peak.value > floor)
    }

    /// The bound that a span must beat to be worth halving, and how loose a bound may stay.
    fn bar(&self, best: f64, floor: f64) -> (f64, f64) {
        let bar = (best * TOLERANCE).max(floor);
        let slack = bar * (TOLERANCE - 1.0) / 2.0;
        if best > self.limit {
            return (bar, slack);
        }
        let fine_slack = self.limit * (FINE_TOLERANCE - 1.0) / 2.0;
        (bar.min(self.limit.max(floor).max(best * FINE_TOLERANCE)), slack.min(fine_slack))
    }
}

struct Candidate<'a, Scope, L> {
    bound: f64,
    scope: Scope,
    span: Span,
    piece: &'a Polyline,
    line: &'a L,
}

impl<Scope, L> Ord for Candidate<'_, Scope, L> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.bound.total_cmp(&other.bound)
    }
}

impl<Scope, L> PartialOrd for Candidate<'_, Scope, L> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<Scope, L> PartialEq for Candidate<'_, Scope, L> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<Scope, L> Eq for Candidate<'_, Scope, L> {}
