//! Whether one more transmitter takes a lawful sum over the limit.
//!
//! At the rim of a breach the sum is exactly at the limit, so any newcomer widens it a little.
//! That is no new breach. The breaches are therefore fenced off first, each with a narrow verge,
//! and on all the rest of the line the newcomer must fit into what the sum leaves.

use std::cell::Cell;

use super::search::{Field, TOLERANCE};
use super::sum::Scope;
use super::{Condition, Goal, Peak, Search, Sum, Transmitter};
use crate::Db;
use crate::geography::{Point, Span, TestLine};

/// A breach's verge ends where its strongest transmitter has become this much weaker.
const VERGE: Db = Db(1.0);
/// A sum that leaves less than this share of the limit leaves nothing.
const LEAST_ROOM: f64 = 1e-5;
/// On a line with breaches, no fences are built where the newcomer has less than this share of
/// the limit. It is too little to cross the 0.001 dB between a lawful sum and the limit.
const FAINT: f64 = 1e-4;

/// The place at which a newcomer overfills a lawful sum the most.
pub(crate) struct Overflow<'a> {
    pub(crate) peak: Peak<'a>,
    /// By how much it must be weaker at most; `None` if the sum leaves nothing.
    pub(crate) excess: Option<Db>,
}

impl<'a> Search<'a> {
    /// `others` makes the sum without the newcomer `own`, over the frequencies of `own`.
    pub(crate) fn overflow<'s>(
        &self,
        own: &'s Transmitter<'s>,
        others: impl Fn(Condition<'s>) -> Sum<'s>,
        lines: &[&'a TestLine],
    ) -> Option<Overflow<'a>> {
        let (limit, sum) = (self.limit, others(Condition::Everywhere));
        let ceilings = sum.no_ceilings();
        let mut least_pfd = 0.0;
        if self.run(&sum, lines, Goal::AnyBreach, None).is_some() {
            least_pfd = FAINT * limit;
            let field = Fencer { sum: sum.below(&ceilings), ceilings: &ceilings, limit };
            self.run(&Reached { field, own, least_pfd }, lines, Goal::WorstBreach, None);
        }
        let least = LEAST_ROOM * limit;
        let field = others(Condition::ShareOf { own, limit, least }).below(&ceilings);
        let peak = self.run(&Reached { field, own, least_pfd }, lines, Goal::WorstBreach, None)?;
        let times_too_strong = peak.value * TOLERANCE / limit;
        let has_room = own.at(peak.point) / times_too_strong > least;
        Some(Overflow { peak, excess: has_room.then(|| Db::from_linear(times_too_strong)) })
    }
}

/// A sum that fences off each breach that a search meets in it, until none is left.
struct Fencer<'s> {
    sum: Sum<'s>,
    ceilings: &'s [Cell<f64>],
    limit: f64,
}

impl Field for Fencer<'_> {
    type Scope = Scope;

    fn whole_scope(&self) -> Scope {
        self.sum.whole_scope()
    }

    fn bound(&self, span: &Span, outer: &Scope, slack: f64) -> (f64, Scope) {
        self.sum.bound(span, outer, slack)
    }

    fn value(&self, point: Point, scope: &Scope) -> f64 {
        let mut value = self.sum.value(point, scope);
        while value > self.limit
            && let Some((index, pfd)) = self.sum.main_term_at(point, scope)
        {
            self.ceilings[index].set(pfd.min(self.limit) / VERGE.linear());
            value = self.sum.value(point, scope);
        }
        value
    }
}

/// A field where `own` has at least `least_pfd`, and zero elsewhere.
struct Reached<'s, F> {
    field: F,
    own: &'s Transmitter<'s>,
    least_pfd: f64,
}

impl<F: Field<Scope = Scope>> Field for Reached<'_, F> {
    type Scope = Scope;

    fn whole_scope(&self) -> Scope {
        self.field.whole_scope()
    }

    fn bound(&self, span: &Span, outer: &Scope, slack: f64) -> (f64, Scope) {
        if self.own.at_most(span) < self.least_pfd {
            return (0.0, Scope::default());
        }
        self.field.bound(span, outer, slack)
    }

    fn value(&self, point: Point, scope: &Scope) -> f64 {
        let value = self.field.value(point, scope);
        if self.own.at(point) < self.least_pfd { 0.0 } else { value }
    }
}
