//! Clause 3.6: the pfd of several transmitters, added at one point and one frequency.

use std::ops::Range;

use super::Transmitter;
use super::search::Field;
use crate::geography::{Point, Span};
use crate::quantity::Spectrum;

/// The sum at each point, at the frequency where it is highest there.
pub(crate) struct Sum<'a> {
    terms: Vec<Term<'a>>,
    /// The edges of the emissions cut the spectrum into slots, in each of which the sum is flat.
    edges_hz: Vec<i64>,
    condition: Condition<'a>,
}

struct Term<'a> {
    transmitter: &'a Transmitter<'a>,
    slots: Range<usize>,
}

/// Where a sum is of interest. Elsewhere it reads as zero.
#[derive(Clone, Copy)]
pub(crate) enum Condition<'a> {
    Everywhere,
    /// Where this transmitter has at least this pfd.
    Reaches(&'a Transmitter<'a>, f64),
    /// At the places and frequencies where every transmitter is below this pfd.
    AllBelow(f64),
    /// Not the sum, but how much of its share of `limit` one more transmitter takes, times `limit`.
    /// Its share is what the sum leaves, and always at least `least`.
    ShareOf {
        own: &'a Transmitter<'a>,
        limit: f64,
        least: f64,
    },
}

impl Condition<'_> {
    fn reading(self, sum: f64, pfd_of: impl Fn(&Transmitter<'_>) -> f64) -> f64 {
        match self {
            Self::ShareOf { own, limit, least } => limit * pfd_of(own) / (limit - sum).max(least),
            _ => sum,
        }
    }
}

/// The terms that still matter within a span.
pub(crate) struct Scope {
    active: Vec<u32>,
    /// A bound on all the others, which are no longer evaluated.
    folded: f64,
}

impl<'a> Sum<'a> {
    /// The sum over the frequencies of `window`.
    pub(crate) fn new(
        transmitters: impl IntoIterator<Item = &'a Transmitter<'a>>,
        window: Spectrum,
        condition: Condition<'a>,
    ) -> Self {
        let within: Vec<_> = (transmitters.into_iter())
            .filter_map(|transmitter| Some((transmitter, transmitter.emission.overlap(window)?)))
            .collect();
        let mut edges_hz: Vec<_> = within.iter().flat_map(|(_, s)| [s.low_hz, s.high_hz]).collect();
        edges_hz.sort_unstable();
        edges_hz.dedup();
        let slot = |hz| edges_hz.partition_point(|&edge| edge < hz);
        let terms = (within.into_iter())
            .map(|(transmitter, s)| Term { transmitter, slots: slot(s.low_hz)..slot(s.high_hz) })
            .collect();
        Self { terms, edges_hz, condition }
    }

    /// The frequencies at which the sum is highest at a point, and its value there.
    pub(crate) fn highest_at(&self, point: Point) -> Option<(Spectrum, f64)> {
        let (slot, value) = self.tally_at(point, &self.whole_scope()).highest()?;
        Some((Spectrum { low_hz: self.edges_hz[slot], high_hz: self.edges_hz[slot + 1] }, value))
    }

    fn tally_at(&self, point: Point, scope: &Scope) -> Tally {
        let mut tally = Tally::new(self.edges_hz.len());
        for term in scope.active.iter().map(|&index| &self.terms[index as usize]) {
            match (term.transmitter.at(point), self.condition) {
                (pfd, Condition::AllBelow(ceiling)) if pfd >= ceiling => tally.bar(&term.slots),
                (pfd, _) => tally.add(&term.slots, pfd),
            }
        }
        tally
    }
}

impl Field for Sum<'_> {
    type Scope = Scope;

    fn whole_scope(&self) -> Scope {
        Scope { active: (0..self.terms.len() as u32).collect(), folded: 0.0 }
    }

    fn bound(&self, span: &Span, outer: &Scope, slack: f64) -> (f64, Scope) {
        let mut scope = Scope { active: Vec::new(), folded: outer.folded };
        if matches!(self.condition, Condition::Reaches(one, pfd) if one.at_most(span) < pfd) {
            return (0.0, scope);
        }
        // An error in the sum counts against a share that may be small.
        let slack = match self.condition {
            Condition::ShareOf { least, .. } => least * 5e-5,
            _ => slack,
        };
        scope.active.reserve(outer.active.len());
        let negligible = (slack - outer.folded) / outer.active.len() as f64;
        let mut tally = Tally::new(self.edges_hz.len());
        for &index in &outer.active {
            let Term { transmitter, slots } = &self.terms[index as usize];
            let pfd = transmitter.at_most(span);
            if pfd < negligible {
                scope.folded += pfd;
                continue;
            }
            scope.active.push(index);
            match self.condition {
                Condition::AllBelow(ceiling) if pfd < ceiling => tally.add(slots, pfd),
                Condition::AllBelow(ceiling) if transmitter.at_least(span) < ceiling => {
                    tally.add(slots, ceiling);
                }
                Condition::AllBelow(_) => tally.bar(slots),
                _ => tally.add(slots, pfd),
            }
        }
        let sum = tally.highest().map_or(0.0, |(_, sum)| sum + scope.folded);
        (self.condition.reading(sum, |own| own.at_most(span)), scope)
    }

    fn value(&self, point: Point, scope: &Scope) -> f64 {
        if matches!(self.condition, Condition::Reaches(one, pfd) if one.at(point) < pfd) {
            return 0.0;
        }
        let sum = self.tally_at(point, scope).highest().map_or(0.0, |(_, sum)| sum);
        self.condition.reading(sum, |own| own.at(point))
    }
}

/// Sums by slot, kept as the change at each edge so that a wide emission costs no more than a
/// narrow one: of the pfd, and of the number of transmitters that rule the slot out.
struct Tally(Vec<(f64, i32)>);

impl Tally {
    fn new(edges: usize) -> Self {
        Self(vec![(0.0, 0); edges])
    }

    fn add(&mut self, slots: &Range<usize>, pfd: f64) {
        self.0[slots.start].0 += pfd;
        self.0[slots.end].0 -= pfd;
    }

    fn bar(&mut self, slots: &Range<usize>) {
        self.0[slots.start].1 += 1;
        self.0[slots.end].1 -= 1;
    }

    fn highest(&self) -> Option<(usize, f64)> {
        let (mut sum, mut barred, mut highest) = (0.0, 0, None);
        for (slot, change) in self.0.split_last()?.1.iter().enumerate() {
            sum += change.0;
            barred += change.1;
            if barred == 0 && highest.is_none_or(|(_, value)| sum > value) {
                highest = Some((slot, sum));
            }
        }
        highest
    }
}
