//! Clause 3.6: the pfd of several transmitters, added at one point and one frequency.

use std::cell::Cell;
use std::ops::Range;

use super::Transmitter;
use super::search::Field;
use crate::geography::{Point, Span};
use crate::quantity::Spectrum;

/// Transmitters that may be summed, laid out once for many sums.
pub(crate) struct Terms<'a> {
    /// Each with the slots that it covers.
    terms: Vec<(&'a Transmitter<'a>, Range<usize>)>,
    /// The edges of the emissions cut the spectrum into slots, in each of which a sum is flat.
    edges_hz: Vec<i64>,
}

/// The sum at each point, at the frequency where it is highest there.
pub(crate) struct Sum<'a> {
    all: &'a Terms<'a>,
    chosen: Vec<u32>,
    slots: Range<usize>,
    condition: Condition<'a>,
    /// By term, or empty. The sum reads as zero wherever a term reaches its ceiling.
    ceilings: &'a [Cell<f64>],
}

/// Where a sum is of interest. Elsewhere it reads as zero.
#[derive(Clone, Copy)]
pub(crate) enum Condition<'a> {
    Everywhere,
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
#[derive(Default)]
pub(crate) struct Scope {
    active: Vec<u32>,
    /// A bound on all the others, which are no longer evaluated.
    folded: f64,
}

impl<'a> Terms<'a> {
    /// Of each transmitter, the part within `band`.
    pub(crate) fn new(
        transmitters: impl IntoIterator<Item = &'a Transmitter<'a>>,
        band: Spectrum,
    ) -> Self {
        let within: Vec<_> =
            transmitters.into_iter().map(|t| (t, t.emission.overlap(band))).collect();
        let mut edges_hz: Vec<_> =
            within.iter().filter_map(|term| term.1).flat_map(|s| [s.low_hz, s.high_hz]).collect();
        edges_hz.sort_unstable();
        edges_hz.dedup();
        let slot = |hz| edges_hz.partition_point(|&edge| edge < hz);
        let terms = within
            .into_iter()
            .map(|(t, part)| (t, part.map_or(0..0, |s| slot(s.low_hz)..slot(s.high_hz))));
        Self { terms: terms.collect(), edges_hz }
    }

    /// The ranges of frequency in each of which a sum is flat.
    pub(crate) fn slots(&self) -> impl Iterator<Item = Spectrum> {
        self.edges_hz.array_windows().map(|&[low_hz, high_hz]| Spectrum { low_hz, high_hz })
    }

    /// The sum over the frequencies of `window`, of the terms whose index is `among` them.
    pub(crate) fn sum(
        &'a self,
        among: impl Fn(usize) -> bool,
        window: Spectrum,
        condition: Condition<'a>,
    ) -> Sum<'a> {
        let slots = self.slots_within(window);
        let is_chosen = |&index: &usize| {
            let own = &self.terms[index].1;
            own.start < slots.end && slots.start < own.end && among(index)
        };
        let chosen = (0..self.terms.len()).filter(is_chosen).map(|index| index as u32).collect();
        Sum { all: self, chosen, slots, condition, ceilings: &[] }
    }

    fn slots_within(&self, window: Spectrum) -> Range<usize> {
        let first = self.edges_hz.partition_point(|&edge| edge <= window.low_hz).saturating_sub(1);
        let end = self.edges_hz.partition_point(|&edge| edge < window.high_hz);
        first..end.min(self.edges_hz.len().saturating_sub(1)).max(first)
    }
}

impl<'a> Sum<'a> {
    /// One for each term, and none of them reached.
    pub(super) fn no_ceilings(&self) -> Vec<Cell<f64>> {
        vec![Cell::new(f64::INFINITY); self.all.terms.len()]
    }

    pub(super) fn below(self, ceilings: &'a [Cell<f64>]) -> Self {
        Self { ceilings, ..self }
    }

    fn ceiling(&self, index: u32) -> f64 {
        match self.condition {
            Condition::AllBelow(ceiling) => ceiling,
            _ => self.ceilings.get(index as usize).map_or(f64::INFINITY, Cell::get),
        }
    }

    /// The index and pfd of the strongest term, at the frequency where the sum is highest.
    pub(super) fn main_term_at(&self, point: Point, scope: &Scope) -> Option<(usize, f64)> {
        let (slot, _) = self.tally_at(point, &scope.active).highest()?;
        let terms = scope.active.iter().map(|&i| (i as usize, &self.all.terms[i as usize]));
        let parts =
            terms.filter(|(_, term)| term.1.contains(&slot)).map(|(i, t)| (i, t.0.at(point)));
        parts.max_by(|a, b| a.1.total_cmp(&b.1))
    }

    /// The frequencies at which the sum is highest at a point, and its value there.
    pub(crate) fn highest_at(&self, point: Point) -> Option<(Spectrum, f64)> {
        let (slot, value) = self.tally_at(point, &self.chosen).highest()?;
        Some((
            Spectrum { low_hz: self.all.edges_hz[slot], high_hz: self.all.edges_hz[slot + 1] },
            value,
        ))
    }

    /// The index of the term that is strongest at a point.
    pub(crate) fn strongest_at(&self, point: Point) -> Option<usize> {
        let parts = self
            .chosen
            .iter()
            .map(|&index| (self.all.terms[index as usize].0.at(point), index as usize));
        parts.max_by(|a, b| a.0.total_cmp(&b.0)).map(|strongest| strongest.1)
    }

    /// Those of [`Self::by_slot`] that lie in a window.
    pub(super) fn slots_within(&self, window: Spectrum) -> Range<usize> {
        let (Range { start, end }, own) = (self.all.slots_within(window), &self.slots);
        start.clamp(own.start, own.end) - own.start..end.clamp(own.start, own.end) - own.start
    }

    /// The plain sum in each of its slots, whatever the condition.
    pub(super) fn by_slot(&self, pfd_of: impl Fn(&Transmitter<'_>) -> f64) -> Box<[f64]> {
        let mut tally = Tally::new(self.slots.clone());
        for &index in &self.chosen {
            let (transmitter, slots) = &self.all.terms[index as usize];
            tally.add(slots, pfd_of(transmitter));
        }
        let add = |sum: &mut f64, change: &(f64, i32)| {
            *sum += change.0;
            Some(*sum)
        };
        tally.changes[..self.slots.len()].iter().scan(0.0, add).collect()
    }

    fn tally_at(&self, point: Point, active: &[u32]) -> Tally {
        let mut tally = Tally::new(self.slots.clone());
        for &index in active {
            let (transmitter, slots) = &self.all.terms[index as usize];
            match transmitter.at(point) {
                pfd if pfd >= self.ceiling(index) => tally.bar(slots),
                pfd => tally.add(slots, pfd),
            }
        }
        tally
    }
}

impl Field for Sum<'_> {
    type Scope = Scope;

    fn whole_scope(&self) -> Scope {
        Scope { active: self.chosen.clone(), folded: 0.0 }
    }

    fn bound(&self, span: &Span, outer: &Scope, slack: f64) -> (f64, Scope) {
        let mut scope = Scope { active: Vec::new(), folded: outer.folded };
        let slack = match self.condition {
            // An error in the sum counts against a share that may be small.
            Condition::ShareOf { least, .. } => least * 5e-5,
            _ => slack,
        };
        scope.active.reserve(outer.active.len());
        let negligible = (slack - outer.folded) / outer.active.len() as f64;
        let mut tally = Tally::new(self.slots.clone());
        for &index in &outer.active {
            let (transmitter, slots) = &self.all.terms[index as usize];
            let pfd = transmitter.at_most(span);
            if pfd < negligible {
                scope.folded += pfd;
                continue;
            }
            scope.active.push(index);
            match self.ceiling(index) {
                ceiling if pfd < ceiling => tally.add(slots, pfd),
                ceiling if transmitter.at_least(span) < ceiling => tally.add(slots, ceiling),
                _ => tally.bar(slots),
            }
        }
        let sum = tally.highest().map_or(0.0, |(_, sum)| sum) + scope.folded;
        (self.condition.reading(sum, |own| own.at_most(span)), scope)
    }

    fn value(&self, point: Point, scope: &Scope) -> f64 {
        let sum = self.tally_at(point, &scope.active).highest().map_or(0.0, |(_, sum)| sum);
        self.condition.reading(sum, |own| own.at(point))
    }
}

/// Sums by slot, kept as the change at each edge so that a wide emission costs no more than a
/// narrow one: of the pfd, and of the number of transmitters that rule the slot out.
struct Tally {
    slots: Range<usize>,
    changes: Vec<(f64, i32)>,
}

impl Tally {
    fn new(slots: Range<usize>) -> Self {
        Self { changes: vec![(0.0, 0); slots.len() + 1], slots }
    }

    fn change_at(&mut self, edge: usize) -> &mut (f64, i32) {
        &mut self.changes[edge.min(self.slots.end).saturating_sub(self.slots.start)]
    }

    fn add(&mut self, slots: &Range<usize>, pfd: f64) {
        self.change_at(slots.start).0 += pfd;
        self.change_at(slots.end).0 -= pfd;
    }

    fn bar(&mut self, slots: &Range<usize>) {
        self.change_at(slots.start).1 += 1;
        self.change_at(slots.end).1 -= 1;
    }

    fn highest(&self) -> Option<(usize, f64)> {
        let (mut sum, mut barred, mut highest) = (0.0, 0, None);
        for (slot, change) in self.slots.clone().zip(&self.changes) {
            sum += change.0;
            barred += change.1;
            if barred == 0 && highest.is_none_or(|(_, value)| sum > value) {
                highest = Some((slot, sum));
            }
        }
        highest
    }
}
