//! The pfd of some transmitters at one test point after another, as exactly as it is needed.

use std::cell::OnceCell;
use std::collections::BTreeMap;
use std::f64::consts::LN_10;

use super::reckoning::{Paths, Reckoning, most_telling};
use super::tally::Part;
use crate::geography::{Point, Span};
use crate::pfd::{Bank, Search, Transmitter};
use crate::quantity::Spectrum;
use crate::real::{Real, decay};
use crate::study::Study;
use crate::study::sources::{Front, Source};
use crate::terrain::{Emitter, Foot, Profiler};
use crate::{Assignment, Basis, Coverage, Db, Mast, Pfd, Position, Reading, Spot, Standing};

/// A plot leaves the weakest parts at their bound once they are this share of the sum,
const GLANCE_SHARE: f64 = 0.05;
/// or, below the limit, after so many steps.
const GLANCE_STEPS: usize = 16;

struct Term<'s, 'a> {
    source: &'s Source<'a>,
    /// As it is held against the limit on this front.
    transmitter: &'s Transmitter<'a>,
    emission: Spectrum,
    site: Point,
    /// An index, since few frequencies are in use.
    emitter: usize,
}

/// How far a member's part has been worked out, short of a profile.
#[derive(Clone, Copy)]
enum Stage {
    Bounded,
    /// Both with its level in free space.
    InFreeSpace(f64),
    Sketched(f64),
}

/// Members are given by their index. A member's part at the point is first a bound for a stretch
/// of the line, then its free-space level with the least excess, then that with the excess of a sketch,
/// and at last its level with terrain.
pub(in crate::study) struct Meter<'s, 'a> {
    basis: &'a Basis,
    pub(super) search: Search<'a>,
    front: Front,
    terms: Vec<Term<'s, 'a>>,
    emitters: Vec<Emitter>,
    bank: OnceCell<Bank>,
    profiler: Profiler<'a>,
    pub(super) point: Point,
    foot: Option<Foot>,
    pub(super) parts: Vec<Part>,
    stages: Vec<Stage>,
    /// The members that may come within 20 dB of the limit at the point.
    pub(super) strong: Vec<usize>,
}

impl Paths for Meter<'_, '_> {
    fn parts(&self) -> &[Part] {
        &self.parts
    }

    fn refine(&mut self, member: usize) {
        match self.stages[member] {
            Stage::Bounded => _ = self.in_free_space(member),
            Stage::InFreeSpace(level) => self.sketch(member, level),
            Stage::Sketched(_) => self.profile(member),
        }
    }

    fn profile(&mut self, member: usize) {
        if self.parts[member].coverage.is_none() {
            let level = self.in_free_space(member);
            let (profiler, emitter, from, to) = self.path(member);
            let excess = profiler.excess(emitter, from, to);
            let value = level * self.passed(excess.db, excess.metres);
            self.parts[member] = self.parts[member].profiled(value, excess.coverage);
        }
    }
}

impl<'s, 'a> Meter<'s, 'a> {
    pub(in crate::study) fn new(
        study: &Study<'a>,
        sources: &[&'s Source<'a>],
        front: Front,
    ) -> Self {
        let (mut emitters, mut known) = (Vec::new(), BTreeMap::new());
        let term = |&source: &&'s Source<'a>| {
            let (emission, transmitter) = (source.emission, source.toward(front.0));
            let emitter = *known.entry(emission.low_hz + emission.high_hz).or_insert_with(|| {
                emitters
                    .push(Emitter::new(source.member.station.tx_frequency_mhz.unwrap_or_default()));
                emitters.len() - 1
            });
            Term { source, transmitter, emission, site: transmitter.site(), emitter }
        };
        Self {
            basis: study.basis,
            search: study.search,
            front,
            terms: sources.iter().map(term).collect(),
            emitters,
            bank: OnceCell::new(),
            profiler: Profiler::new(study.basis.terrain()),
            point: Point::ZERO,
            foot: None,
            parts: vec![Part::at_most(0.0); sources.len()],
            stages: vec![Stage::Bounded; sources.len()],
            strong: Vec::new(),
        }
    }

    /// What is left of a level. Gas that the agreement already counts is not taken off twice.
    fn passed(&self, excess_db: f64, metres: f64) -> f64 {
        let beyond_agreed = excess_db - self.basis.agreement.gas_db_per_km * metres / 1000.0;
        if beyond_agreed > 0.0 { Db(-beyond_agreed).linear() } else { 1.0 }
    }

    /// The most that is left of a member's level over any ground at this distance or more.
    fn passed_at_most(&self, term: &Term<'_, '_>, metres: f64) -> f64 {
        let agreed = self.basis.agreement.gas_db_per_km * metres / 1000.0;
        let least = self.emitters[term.emitter].least_excess(metres);
        // A little less, so that the error of the series never lowers a bound.
        decay((least - agreed).greater(0.0) * (0.999_999 * LN_10 / 10.0))
    }

    /// No point of the span has more of this member.
    pub(super) fn at_most(&self, member: usize, span: &Span) -> f64 {
        let term = &self.terms[member];
        let nearest = (span.distance_to_chord(term.site) - span.radius).max(0.0);
        term.transmitter.at_most(span) * self.passed_at_most(term, nearest)
    }

    /// Goes to a point at which the members have no more than `bounds`.
    pub(super) fn go_within(&mut self, point: Point, bounds: &[f64]) {
        (self.point, self.foot) = (point, None);
        self.parts.iter_mut().zip(bounds).for_each(|(part, &bound)| *part = Part::at_most(bound));
        self.stages.fill(Stage::Bounded);
        self.strong.clear();
        self.strong.extend((0..bounds.len()).filter(|&one| bounds[one] >= self.search.significant));
    }

    /// Goes to a point, and gives the sum of all members there in free space.
    pub(super) fn go_to(&mut self, point: Point) -> f64 {
        let bank = self.bank.get_or_init(|| Bank::new(self.terms.iter().map(|it| it.transmitter)));
        let levels = bank.at(point, |member| self.terms[member].transmitter);
        let bound = |(term, level): (&Term<'_, '_>, &f64)| {
            level * self.passed_at_most(term, term.site.distance(point))
        };
        self.go_within(point, &Vec::from_iter(self.terms.iter().zip(&levels).map(bound)));
        self.stages
            .iter_mut()
            .zip(&levels)
            .for_each(|(stage, &it)| *stage = Stage::InFreeSpace(it));
        levels.iter().sum()
    }

    fn in_free_space(&mut self, member: usize) -> f64 {
        if let Stage::InFreeSpace(known) | Stage::Sketched(known) = self.stages[member] {
            return known;
        }
        let term = &self.terms[member];
        let (level, metres) = (term.transmitter.at(self.point), term.site.distance(self.point));
        self.parts[member] = Part::at_most(level * self.passed_at_most(term, metres));
        self.stages[member] = Stage::InFreeSpace(level);
        level
    }

    /// The profiler, and what it needs for a member's path.
    fn path(&mut self, member: usize) -> (&mut Profiler<'a>, &Emitter, &Foot, &Foot) {
        let (model, point, term) = (self.profiler.model, self.point, &self.terms[member]);
        let test_point = || Foot::new(Mast::at_test_point(Position::of(point)), model);
        let to = self.foot.get_or_insert_with(test_point);
        (&mut self.profiler, &self.emitters[term.emitter], term.source.foot(), to)
    }

    fn sketch(&mut self, member: usize, level: f64) {
        self.stages[member] = Stage::Sketched(level);
        let (profiler, emitter, from, to) = self.path(member);
        if let Some(least) = profiler.sketch(emitter, from, to) {
            let bound = level * self.passed(least.db, least.metres);
            self.parts[member] = self.parts[member].sketched(bound, least.coverage);
        }
    }

    pub(super) fn with_terrain(&mut self, member: usize) -> Part {
        self.profile(member);
        self.parts[member]
    }

    /// Whether the sum at the point could be above the limit if the coarse model were wrong.
    pub(super) fn rests_on_coarse(&self, members: &[usize]) -> bool {
        let parts = || members.iter().map(|&member| &self.parts[member]);
        parts().any(|part| part.is_coarse)
            && parts().map(Part::without_coarse).sum::<f64>() > self.search.limit
    }

    /// Those of `asked` that would then count in it.
    pub(super) fn counting_without_coarse(
        &mut self,
        mut asked: Vec<usize>,
        members: &[usize],
    ) -> Vec<usize> {
        let mut any_counts = |meter: &Self| {
            asked.retain(|&one| meter.parts[one].without_coarse() >= meter.search.significant);
            !asked.is_empty() && meter.rests_on_coarse(members)
        };
        if any_counts(self) {
            members.iter().for_each(|&member| _ = self.in_free_space(member));
            if any_counts(self) {
                return asked;
            }
        }
        Vec::new()
    }

    pub(super) fn is_on_coarse(&self, member: usize) -> bool {
        self.terms[member].source.foot().coverage == Coverage::Coarse
    }

    pub(super) fn covers(&self, member: usize, frequencies: Spectrum) -> bool {
        self.terms[member].emission.overlap(frequencies).is_some()
    }

    /// The members that cover some frequencies.
    pub(super) fn covering(&self, frequencies: Spectrum) -> Vec<usize> {
        (0..self.terms.len()).filter(|&member| self.covers(member, frequencies)).collect()
    }

    /// The sum of all members at a point, as exactly as a plot can show it.
    pub(in crate::study) fn glance(&mut self, point: Point) -> f64 {
        self.go_to(point);
        let (all, limit, mut steps) =
            (Vec::from_iter(0..self.terms.len()), self.search.limit, 0..GLANCE_STEPS);
        let tally = Reckoning::new(self, &all).until(|tally| {
            let is_clear = steps.next().is_none() && tally.profiled() + tally.open < limit;
            is_clear || tally.open < GLANCE_SHARE * tally.profiled()
        });
        tally.profiled() + tally.open
    }

    /// The sum at a point and on some frequencies, and the transmitter whose path tells most of it.
    pub(super) fn read(
        &mut self,
        point: Point,
        frequencies: Spectrum,
        standing: Standing,
    ) -> Option<(Spot, &'a Assignment)> {
        self.go_to(point);
        let (members, limit) = (self.covering(frequencies), self.search.limit);
        let tally = Reckoning::new(self, &members).level(limit);
        // The true sum, against the limit that its operators' agreements come to at this point.
        let profiled = members.iter().filter(|&&member| self.parts[member].coverage.is_some());
        let undiscounted = profiled.map(|&member| {
            let Term { source, transmitter, .. } = self.terms[member];
            self.parts[member].value * source.transmitter().times(transmitter)
        });
        let exact = Pfd::from_linear(undiscounted.sum::<f64>().max(f64::MIN_POSITIVE));
        let relief = exact - Pfd::from_linear(tally.profiled().max(f64::MIN_POSITIVE));
        let limit = self.basis.agreement.limit + Db((relief.0 * 1e6).round() / 1e6);
        let (neighbour, line) = self.front;
        let spot = Spot {
            reading: Reading { exact, limit },
            neighbour,
            line,
            position: Position::of(point),
        };
        Some((
            spot,
            self.terms[most_telling(&self.parts, &members, standing)?].source.member.station,
        ))
    }
}
