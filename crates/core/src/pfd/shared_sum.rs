//! One sum for many searches, such as one for each of its transmitters, wherever that one counts.
//!
//! All these searches halve the same line in the same way. So the sum's bound on a span, and its
//! value at a point, are worked out once for all. Neither depends on which search came first.
//!
//! Along a short span, most terms of a large sum hardly change. They are worked out once, as their
//! least and their most there, and the parts of that span work out only the few others.

use std::cell::{OnceCell, RefCell};
use std::collections::HashMap;
use std::ops::Range;
use std::rc::Rc;

use super::bank::Place;
use super::layer::Layer;
use super::search::Field;
use super::{Goal, Peak, Search, Sum, Transmitter};
use crate::geography::{Course, Point, Span};
use crate::real::{Real, total};

/// A sum of fewer terms is as quickly worked out whole,
const MANY: usize = 256;
/// and along a longer span too many of them change.
const LONGEST_SPLIT_M: f64 = 400.0;
/// A term is steady if it has less than this share in all the change along a span.
const STEADY_SHARE: f64 = 0.000_3;
/// After so many halvings a sum is split anew in any case, so that its bounds always become tight.
const MOST_HALVINGS: u8 = 8;

/// One for each slot.
type Levels = Box<[f64]>;

/// Of the ends and the radius of a span.
type Bits = ([[u64; 3]; 2], u64);

pub(crate) struct SharedSum<'s> {
    sum: Sum<'s>,
    whole: OnceCell<Layer<'s>>,
    pieces: RefCell<HashMap<Bits, Rc<Node<'s>>>>,
}

/// What is known of a span.
pub(crate) struct Node<'s> {
    span: Span,
    most: Levels,
    /// With the number of halvings since.
    split: Option<(Rc<Split<'s>>, u8)>,
    /// No more than the levels at the point where it is halved.
    middle: OnceCell<(Point, Levels)>,
    halves: [OnceCell<Rc<Node<'s>>>; 2],
}

/// A sum along a span, as the terms that change and the bounds of those that are steady.
struct Split<'s> {
    changing: Layer<'s>,
    least: Levels,
    most: Levels,
    /// How far the steady terms can change in all.
    leeway: f64,
}

/// How far a term can change. It is capped, so that a very strong one does not make all others steady.
fn leeways([least, most]: &[Vec<f64>; 2], limit: f64) -> Vec<f64> {
    most.iter().zip(least).map(|(most, least)| (most - least).lesser(limit)).collect()
}

impl<'s> SharedSum<'s> {
    /// The plain sum, whatever its condition.
    pub(crate) fn new(sum: Sum<'s>) -> Self {
        Self { sum, whole: OnceCell::new(), pieces: RefCell::default() }
    }

    fn whole(&self) -> &Layer<'s> {
        self.whole.get_or_init(|| Layer::new(self.sum.terms()))
    }

    fn nothing(&self) -> Levels {
        vec![0.0; self.sum.slot_count()].into()
    }

    /// Exact without a split, and with one a bound: no more at a point, and no less on a span.
    fn levels(&self, place: Place<'_>, split: Option<&Split<'s>>) -> Levels {
        let (layer, steady) = match (split, place) {
            (None, _) => (self.whole(), self.nothing()),
            (Some(split), Place::At(_)) => (&split.changing, split.least.clone()),
            (Some(split), Place::Over(_)) => (&split.changing, split.most.clone()),
        };
        layer.added(&layer.pfds(place), steady)
    }

    /// With the most in each slot.
    fn split(&self, span: &Span, limit: f64) -> (Split<'s>, Levels) {
        let whole = self.whole();
        let bounds = whole.between(span);
        let (mut leeways, [mut least, mut most]) = (leeways(&bounds, limit), bounds);
        let (of_all, bar) = (whole.added(&most, self.nothing()), total(&leeways) * STEADY_SHARE);
        let mut changing = Vec::new();
        for (term, leeway) in leeways.iter_mut().enumerate().filter(|(_, leeway)| **leeway > bar) {
            changing.push(whole.terms[term].clone());
            (least[term], most[term], *leeway) = (0.0, 0.0, 0.0);
        }
        let [least, most] = [least, most].map(|pfds| whole.added(&pfds, self.nothing()));
        (Split { changing: Layer::new(changing), least, most, leeway: total(&leeways) }, of_all)
    }

    fn node(&self, span: &Span, outer: Option<&Node<'s>>, limit: f64) -> Rc<Node<'s>> {
        let inherited = outer.and_then(|outer| outer.split.as_ref());
        // It serves for as long as the steady terms leave half as much open as the others.
        let kept = inherited.filter(|split| split.1 < MOST_HALVINGS).and_then(|(split, age)| {
            let bounds = split.changing.between(span);
            let most = split.changing.added(&bounds[1], split.most.clone());
            (2.0 * split.leeway <= total(&leeways(&bounds, limit)))
                .then(|| (Some((Rc::clone(split), age + 1)), most))
        });
        let (split, most) = kept.unwrap_or_else(|| {
            let length = span.start.distance(span.end) + 2.0 * span.radius;
            if self.whole().terms.len() < MANY || length > LONGEST_SPLIT_M {
                return (None, self.levels(Place::Over(span), None));
            }
            let (split, most) = self.split(span, limit);
            (Some((Rc::new(split), 0)), most)
        });
        let (middle, halves) = Default::default();
        Rc::new(Node { span: *span, most, split, middle, halves })
    }

    /// The node of a whole piece, or of one half of `outer`.
    fn known(&self, span: &Span, outer: Option<&Node<'s>>, limit: f64) -> Rc<Node<'s>> {
        let new = || self.node(span, outer, limit);
        match outer {
            Some(outer) => outer.halves[usize::from(span.is_first_half_of(&outer.span))]
                .get_or_init(new)
                .clone(),
            None => {
                let ends = [span.start, span.end].map(|end| end.to_array().map(f64::to_bits));
                let key = (ends, span.radius.to_bits());
                self.pieces.borrow_mut().entry(key).or_insert_with(new).clone()
            }
        }
    }

    pub(crate) fn sum(&self) -> &Sum<'s> {
        &self.sum
    }
}

impl<'a> Search<'a> {
    /// The sum at its highest frequency.
    pub(crate) fn run_sum<L: Course>(
        &self,
        shared: &SharedSum<'_>,
        lines: &[&'a L],
        goal: Goal,
        hint: Option<Peak<'a, L>>,
    ) -> Option<Peak<'a, L>> {
        let slots = 0..shared.sum.slot_count();
        self.run_part(&Part { shared, own: None, slots, search: *self }, lines, goal, hint)
    }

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
        self.run_part(&Part { shared, own: Some(own), slots, search: *self }, lines, goal, hint)
    }

    fn run_part<L: Course>(
        &self,
        part: &Part<'_, '_>,
        lines: &[&'a L],
        goal: Goal,
        hint: Option<Peak<'a, L>>,
    ) -> Option<Peak<'a, L>> {
        let peak = self.run(part, lines, goal, hint)?;
        // Only a search for the maximum goes on until its value is tight.
        let is_tight = goal != Goal::AnyBreach || hint.is_some_and(|hint| hint.point == peak.point);
        let value =
            if is_tight { peak.value } else { peak.value.max(part.value(peak.point, &None)) };
        Some(Peak { value, ..peak })
    }
}

/// The sum in some slots, where `own` counts in it. Elsewhere it reads as zero.
struct Part<'p, 's> {
    shared: &'p SharedSum<'s>,
    own: Option<&'p Transmitter<'p>>,
    slots: Range<usize>,
    search: Search<'p>,
}

impl Part<'_, '_> {
    fn counts(&self, place: Place<'_>) -> bool {
        self.own.is_none_or(|own| place.pfd_of(own) >= self.search.significant)
    }

    fn highest(&self, levels: &[f64]) -> f64 {
        levels[self.slots.clone()].iter().copied().fold(0.0, f64::greater)
    }
}

impl<'s> Field for Part<'_, 's> {
    /// `None` for all the lines.
    type Scope = Option<Rc<Node<'s>>>;

    fn whole_scope(&self) -> Self::Scope {
        None
    }

    fn bound(&self, span: &Span, outer: &Self::Scope, _slack: f64) -> (f64, Self::Scope) {
        if !self.counts(Place::Over(span)) {
            return (0.0, None);
        }
        let node = self.shared.known(span, outer.as_deref(), self.search.limit);
        (self.highest(&node.most), Some(node))
    }

    fn value(&self, point: Point, scope: &Self::Scope) -> f64 {
        if !self.counts(Place::At(point)) {
            return 0.0;
        }
        let split = scope.as_ref().and_then(|node| Some(&*node.split.as_ref()?.0));
        let levels = || self.shared.levels(Place::At(point), split);
        match scope.as_ref().map(|node| node.middle.get_or_init(|| (point, levels()))) {
            Some((middle, known)) if *middle == point => self.highest(known),
            _ => self.highest(&levels()),
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;
    use rand::seq::IndexedRandom;

    use super::*;
    use crate::pfd::search::TOLERANCE;
    use crate::pfd::{Condition, Terms};
    use crate::quantity::Spectrum;
    use crate::testing::{self, TestRng, basis, moved};
    use crate::{Assignment, Dbw, Line, Megahertz, Position};

    /// From 10 m to 30 km round a place, and each a little below the limit there.
    fn crowd(rng: &mut TestRng, place: Position) -> Vec<Assignment> {
        let station = |_| {
            let (mut one, metres) = (testing::omni(), 10f64.powf(rng.random_range(1.0..4.5)));
            let site = moved(place, rng.random_range(0.0..360.0), metres);
            (one.latitude, one.longitude) = (site.latitude, site.longitude);
            one.tx_frequency_mhz =
                Some(Megahertz(*[24696.0, 24703.0, 24710.0].choose(rng).unwrap()));
            one.bandwidth_mhz = Some(Megahertz(*[7.0, 28.0].choose(rng).unwrap()));
            one.eirp_dbw = Some(Dbw(20.0 * metres.log10() + rng.random_range(-140.0..-88.0)));
            testing::with_random_antenna(rng, one)
        };
        (0..400).map(station).collect()
    }

    #[test]
    fn the_plain_sum_lies_within_every_bound_and_no_search_misses_it() {
        let (mut rng, search, mut splits, mut breaches) =
            (testing::rng(8), Search::new(basis()), 0, 0);
        let line =
            basis().lines_of(testing::adm("CZE")).find(|it| it.kind() == Line::Border).unwrap();
        let piece = &line.pieces(&basis().borders)[0];
        let band = Spectrum::around(Megahertz(24703.0), Megahertz(28.0));
        for _ in 0..6 {
            let place = *piece.vertices().choose(&mut rng).unwrap();
            let stations = crowd(&mut rng, Position::of(place));
            let all = Vec::from_iter(stations.iter().map(|one| {
                Transmitter::new(
                    one,
                    one.spectrum_around(one.tx_frequency_mhz.unwrap()),
                    &basis().agreement,
                )
            }));
            let terms = Terms::new(&all, band);
            let shared = SharedSum::new(terms.sum(|_| true, band, Condition::Everywhere));
            let plain = |point| {
                let on = |slot| all.iter().filter(move |one| one.emission.overlap(slot).is_some());
                Vec::from_iter(
                    terms.slots().map(|slot| on(slot).map(|one| one.at(point)).sum::<f64>()),
                )
            };
            let is_below =
                |low: &[f64], high: &[f64]| low.iter().zip(high).all(|(a, b)| *a <= b * 1.000_001);

            // Down to a centimetre, mostly toward the crowd.
            let mut samples = Vec::new();
            for _ in 0..12 {
                let (mut span, mut nodes) = (piece.whole(), Vec::<Rc<Node<'_>>>::new());
                while span.start.distance(span.end) + span.radius > 0.01 {
                    let node = shared.known(&span, nodes.last().map(Rc::as_ref), search.limit);
                    let (halves, split) =
                        (piece.halves(&span), node.split.as_ref().map(|it| &*it.0));
                    let (middle, levels) = (halves[0].end, plain(halves[0].end));
                    assert!(is_below(&shared.levels(Place::At(middle), split), &levels));
                    splits += usize::from(split.is_some_and(|it| it.changing.terms.len() < 200));
                    nodes.push(node);
                    assert!(nodes.iter().all(|node| is_below(&levels, &node.most)));
                    samples.push((middle, levels));
                    let [a, b] = halves.map(|half| half.distance_to_chord(place) - half.radius);
                    span = halves[usize::from((b < a) == rng.random_bool(0.9))];
                }
            }

            for own in &all[..60] {
                let slots = shared.sum.slots_within(own.emission);
                let highest =
                    |levels: &[f64]| levels[slots.clone()].iter().copied().fold(0.0, f64::max);
                let counting =
                    samples.iter().filter(|sample| own.at(sample.0) >= search.significant);
                let sampled = counting.map(|sample| highest(&sample.1)).fold(0.0, f64::max);
                let [worst, any] = [Goal::WorstBreach, Goal::AnyBreach]
                    .map(|goal| search.breach_with(own, &shared, &[line], goal, None));
                assert_eq!(worst.is_some(), any.is_some());
                assert!(sampled <= worst.map_or(search.limit, |peak| peak.value) * TOLERANCE);
                for peak in worst.into_iter().chain(any) {
                    let share = peak.value / highest(&plain(peak.point));
                    assert!((1.0 / TOLERANCE..1.000_001).contains(&share), "{share}");
                    breaches += 1;
                }
            }
        }
        assert!(splits > 500 && breaches > 50, "{splits} {breaches}");
    }
}
