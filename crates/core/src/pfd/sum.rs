//! Clause 3.6: the pfd of several transmitters, added at one point and one frequency.

use std::cell::{Cell, OnceCell};
use std::ops::Range;
use std::sync::OnceLock;

use super::Transmitter;
use super::bank::{Bank, Place};
use super::layer::Term;
use super::search::Field;
use crate::geography::{Point, Span};
use crate::quantity::Spectrum;

/// A bank works out all its terms in the time that this share of them takes one by one,
const BANK_SPEED_UP: usize = 4;
/// and is no quicker for fewer than these.
const FEW: usize = 48;

/// Transmitters that may be summed, laid out once for many sums.
pub(crate) struct Terms<'a> {
    terms: Vec<Term<'a>>,
    bank: OnceLock<Bank>,
    /// The edges of the emissions cut the spectrum into slots, in each of which a sum is flat.
    edges_hz: Vec<i64>,
}

/// A term of one sum.
struct Chosen<'a> {
    /// Among all terms.
    index: usize,
    transmitter: &'a Transmitter<'a>,
    slots: Range<usize>,
}

/// The sum at each point, at the frequency where it is highest there.
pub(crate) struct Sum<'a> {
    all: &'a Terms<'a>,
    chosen: Vec<Chosen<'a>>,
    bank: OnceCell<Bank>,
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
    /// By their places among the chosen.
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
        // They are few, since emissions keep to a raster.
        let mut edges_hz = Vec::new();
        for hz in within.iter().filter_map(|term| term.1).flat_map(|s| [s.low_hz, s.high_hz]) {
            if let Err(place) = edges_hz.binary_search(&hz) {
                edges_hz.insert(place, hz);
            }
        }
        let slot = |hz| edges_hz.partition_point(|&edge| edge < hz);
        let terms = within
            .into_iter()
            .map(|(t, part)| (t, part.map_or(0..0, |s| slot(s.low_hz)..slot(s.high_hz))));
        Self { terms: terms.collect(), bank: OnceLock::new(), edges_hz }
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
        let chosen = |(index, (transmitter, own)): (usize, &Term<'a>)| {
            let is_chosen = own.start < slots.end && slots.start < own.end && among(index);
            is_chosen.then(|| Chosen { index, transmitter, slots: own.clone() })
        };
        let chosen = self.terms.iter().enumerate().filter_map(chosen).collect();
        Sum { all: self, chosen, bank: OnceCell::new(), slots, condition, ceilings: &[] }
    }

    /// Each term's pfd at a point.
    pub(crate) fn at(&self, point: Point) -> Reception<'_> {
        let bank = self.bank.get_or_init(|| Bank::new(self.terms.iter().map(|term| term.0)));
        Reception { all: self, pfds: bank.at(point, |term| self.terms[term].0) }
    }

    fn spectrum(&self, slot: usize) -> Spectrum {
        Spectrum { low_hz: self.edges_hz[slot], high_hz: self.edges_hz[slot + 1] }
    }

    fn slots_within(&self, window: Spectrum) -> Range<usize> {
        let first = self.edges_hz.partition_point(|&edge| edge <= window.low_hz).saturating_sub(1);
        let end = self.edges_hz.partition_point(|&edge| edge < window.high_hz);
        first..end.min(self.edges_hz.len().saturating_sub(1)).max(first)
    }
}

/// All terms at one point.
pub(crate) struct Reception<'t> {
    all: &'t Terms<'t>,
    pfds: Vec<f64>,
}

impl Reception<'_> {
    /// The indices and pfds of the terms that reach into `window`.
    pub(crate) fn within(&self, window: Spectrum) -> impl Iterator<Item = (usize, f64)> {
        let slots = self.all.slots_within(window);
        let reaches = move |own: &Range<usize>| own.start < slots.end && slots.start < own.end;
        self.pfds.iter().copied().enumerate().filter(move |part| reaches(&self.all.terms[part.0].1))
    }

    /// The index of the strongest of them.
    pub(crate) fn strongest(&self, window: Spectrum) -> Option<usize> {
        strongest(self.within(window)).map(|(index, _)| index)
    }

    /// The frequencies within `window` at which the sum of the terms `among` is highest, and that sum.
    pub(crate) fn highest(
        &self,
        among: impl Fn(usize) -> bool,
        window: Spectrum,
    ) -> Option<(Spectrum, f64)> {
        let mut tally = Tally::new(self.all.slots_within(window));
        for (index, pfd) in self.within(window).filter(|part| among(part.0)) {
            tally.add(&self.all.terms[index].1, pfd);
        }
        tally.highest().map(|(slot, sum)| (self.all.spectrum(slot), sum))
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

    fn ceiling(&self, index: usize) -> f64 {
        match self.condition {
            Condition::AllBelow(ceiling) => ceiling,
            _ => self.ceilings.get(index).map_or(f64::INFINITY, Cell::get),
        }
    }

    /// The terms that are `active`, each with its pfd.
    fn parts(&self, active: &[u32], place: Place<'_>) -> impl Iterator<Item = (&Chosen<'a>, f64)> {
        let is_worth_it = active.len() * BANK_SPEED_UP >= self.chosen.len().max(FEW);
        let pfds = is_worth_it.then(|| self.all_pfds(place));
        active.iter().map(move |&one| {
            let term = &self.chosen[one as usize];
            let pfd = || place.pfd_of(term.transmitter);
            (term, pfds.as_ref().map_or_else(pfd, |pfds| pfds[one as usize]))
        })
    }

    fn all_pfds(&self, place: Place<'_>) -> Vec<f64> {
        let bank = || Bank::new(self.chosen.iter().map(|term| term.transmitter));
        self.bank.get_or_init(bank).pfds(place, |one| self.chosen[one].transmitter)
    }

    /// The index and pfd of the strongest term, at the frequency where the sum is highest.
    pub(super) fn main_term_at(&self, point: Point, scope: &Scope) -> Option<(usize, f64)> {
        let parts: Vec<_> = self.parts(&scope.active, Place::At(point)).collect();
        let (slot, _) = self.tally(parts.iter().copied()).highest()?;
        let there = parts.into_iter().filter(|(term, _)| term.slots.contains(&slot));
        strongest(there.map(|(term, pfd)| (term.index, pfd)))
    }

    /// The frequencies at which the sum is highest at a point, and its value there.
    pub(crate) fn highest_at(&self, point: Point) -> Option<(Spectrum, f64)> {
        let pfds = self.all.at(point).pfds;
        let parts = self.chosen.iter().map(|term| (term, pfds[term.index]));
        self.tally(parts).highest().map(|(slot, sum)| (self.all.spectrum(slot), sum))
    }

    pub(super) fn slot_count(&self) -> usize {
        self.slots.len()
    }

    /// Those of its slots that lie in a window, counted from its first.
    pub(super) fn slots_within(&self, window: Spectrum) -> Range<usize> {
        self.own(&self.all.slots_within(window))
    }

    fn own(&self, slots: &Range<usize>) -> Range<usize> {
        let own = |edge: usize| edge.clamp(self.slots.start, self.slots.end) - self.slots.start;
        own(slots.start)..own(slots.end)
    }

    /// With their slots counted in the same way.
    pub(super) fn terms(&self) -> Vec<Term<'a>> {
        self.chosen.iter().map(|term| (term.transmitter, self.own(&term.slots))).collect()
    }

    fn tally<'t>(&'t self, parts: impl Iterator<Item = (&'t Chosen<'a>, f64)>) -> Tally {
        let mut tally = Tally::new(self.slots.clone());
        for (term, pfd) in parts {
            if pfd >= self.ceiling(term.index) {
                tally.bar(&term.slots);
            } else {
                tally.add(&term.slots, pfd);
            }
        }
        tally
    }
}

fn strongest(parts: impl Iterator<Item = (usize, f64)>) -> Option<(usize, f64)> {
    parts.max_by(|a, b| a.1.total_cmp(&b.1))
}

impl Field for Sum<'_> {
    type Scope = Scope;

    fn whole_scope(&self) -> Scope {
        Scope { active: (0..self.chosen.len() as u32).collect(), folded: 0.0 }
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
        let parts = self.parts(&outer.active, Place::Over(span));
        for (&one, (Chosen { index, transmitter, slots }, pfd)) in outer.active.iter().zip(parts) {
            if pfd < negligible {
                scope.folded += pfd;
                continue;
            }
            scope.active.push(one);
            match self.ceiling(*index) {
                ceiling if pfd < ceiling => tally.add(slots, pfd),
                ceiling if transmitter.at_least(span) < ceiling => tally.add(slots, ceiling),
                _ => tally.bar(slots),
            }
        }
        let sum = tally.highest().map_or(0.0, |(_, sum)| sum) + scope.folded;
        (self.condition.reading(sum, |own| own.at_most(span)), scope)
    }

    fn value(&self, point: Point, scope: &Scope) -> f64 {
        let highest = self.tally(self.parts(&scope.active, Place::At(point))).highest();
        self.condition.reading(highest.map_or(0.0, |(_, sum)| sum), |own| own.at(point))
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
