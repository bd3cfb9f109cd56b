//! One sum that is searched once for each of its transmitters, wherever that one counts in it.
//!
//! All these searches halve the same line in the same way. So the sum's bound on a span, and its
//! value at a point, are worked out once for all. Neither depends on which search came first.

use std::cell::RefCell;
use std::collections::HashMap;
use std::hash::Hash;
use std::ops::Range;

use super::bank::Place;
use super::search::Field;
use super::{Goal, Peak, Search, Sum, Transmitter};
use crate::geography::{Course, Point, Span};

/// The level in each slot, by the bits of the place.
type Known<Key> = RefCell<HashMap<Key, Box<[f64]>>>;

pub(crate) struct SharedSum<'s> {
    sum: Sum<'s>,
    bounds: Known<([[u64; 3]; 2], u64)>,
    values: Known<[u64; 3]>,
}

impl<'s> SharedSum<'s> {
    pub(crate) fn new(sum: Sum<'s>) -> Self {
        Self { sum, bounds: Known::default(), values: Known::default() }
    }
}

impl<'a> Search<'a> {
    /// A place at which `own` is within 20 dB of the limit and, on one of its frequencies,
    /// the sum is above the limit.
    pub(crate) fn breach_with<L: Course>(
        &self,
        own: &Transmitter<'_>,
        shared: &SharedSum<'_>,
        lines: &[&'a L],
        goal: Goal,
        hint: Option<Peak<'a, L>>,
    ) -> Option<Peak<'a, L>> {
        let slots = shared.sum.slots_within(own.emission);
        self.run(&WhereCounts { shared, own, least: self.significant, slots }, lines, goal, hint)
    }
}

/// The sum on the frequencies of `own` where that has at least this pfd, and zero elsewhere.
struct WhereCounts<'s> {
    shared: &'s SharedSum<'s>,
    own: &'s Transmitter<'s>,
    least: f64,
    slots: Range<usize>,
}

impl WhereCounts<'_> {
    fn highest<Key: Eq + Hash>(&self, known: &Known<Key>, key: Key, place: Place<'_>) -> f64 {
        if place.pfd_of(self.own) < self.least {
            return 0.0;
        }
        let mut known = known.borrow_mut();
        let levels = known.entry(key).or_insert_with(|| self.shared.sum.by_slot(place));
        levels[self.slots.clone()].iter().copied().fold(0.0, f64::max)
    }
}

impl Field for WhereCounts<'_> {
    type Scope = ();

    fn whole_scope(&self) {}

    fn bound(&self, span: &Span, (): &(), _slack: f64) -> (f64, ()) {
        let key = ([span.start, span.end].map(bits), span.radius.to_bits());
        (self.highest(&self.shared.bounds, key, Place::Over(span)), ())
    }

    fn value(&self, point: Point, (): &()) -> f64 {
        self.highest(&self.shared.values, bits(point), Place::At(point))
    }
}

fn bits(point: Point) -> [u64; 3] {
    point.to_array().map(f64::to_bits)
}
