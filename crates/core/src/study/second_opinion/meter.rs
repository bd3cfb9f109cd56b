//! The pfd of some transmitters at one test point after another, as exactly as it is needed.

use super::tally::{Part, Tally, most_telling, profile_what_matters};
use crate::geography::{Point, Span};
use crate::pfd::{Search, Transmitter};
use crate::quantity::Spectrum;
use crate::study::Study;
use crate::study::sources::{Front, Source};
use crate::terrain::{Emitter, Foot, Profiler};
use crate::{Assignment, Basis, Coverage, Db, Mast, Pfd, Position, Reading, Spot, Standing};

/// A plot leaves the weakest parts at their bound once they are this share of the sum,
const GLANCE_SHARE: f64 = 0.05;
/// or, below the limit, after so many paths.
const GLANCE_PATHS: usize = 12;

struct Term<'s, 'a> {
    source: &'s Source<'a>,
    /// As it is held against the limit on this front.
    transmitter: &'s Transmitter<'a>,
    site: Point,
    emitter: Emitter,
    foot: Option<Foot>,
}

/// Members are given by their index. A member's part at the point is first a bound for a stretch
/// of the line, then its free-space level with the least excess, then that with the excess of a sketch,
/// and at last its level with terrain.
pub(in crate::study) struct Meter<'s, 'a> {
    basis: &'a Basis,
    pub(super) search: Search<'a>,
    front: Front,
    terms: Vec<Term<'s, 'a>>,
    profiler: Profiler<'a>,
    pub(super) point: Point,
    foot: Option<Foot>,
    pub(super) parts: Vec<Part>,
    free_space: Vec<Option<f64>>,
    is_sketched: Vec<bool>,
}

impl<'s, 'a> Meter<'s, 'a> {
    pub(in crate::study) fn new(
        study: &Study<'a>,
        sources: &[&'s Source<'a>],
        front: Front,
    ) -> Self {
        let term = |&source: &&'s Source<'a>| Term {
            source,
            transmitter: source.toward(front.0),
            site: source.member.station.site().point(),
            emitter: Emitter::new(source.member.station.tx_frequency_mhz.unwrap_or_default()),
            foot: None,
        };
        Self {
            basis: study.basis,
            search: study.search,
            front,
            terms: sources.iter().map(term).collect(),
            profiler: Profiler::new(study.basis.terrain()),
            point: Point::ZERO,
            foot: None,
            parts: vec![Part::at_most(0.0); sources.len()],
            free_space: vec![None; sources.len()],
            is_sketched: vec![false; sources.len()],
        }
    }

    /// What is left of a level. Gas that the agreement already counts is not taken off twice.
    fn passed(&self, excess_db: f64, metres: f64) -> f64 {
        let beyond_agreed = excess_db - self.basis.agreement.gas_db_per_km * metres / 1000.0;
        if beyond_agreed > 0.0 { Db(-beyond_agreed).linear() } else { 1.0 }
    }

    /// No point of the span has more of this member.
    pub(super) fn at_most(&self, member: usize, span: &Span) -> f64 {
        let term = &self.terms[member];
        let nearest = (span.distance_to_chord(term.site) - span.radius).max(0.0);
        term.transmitter.at_most(span) * self.passed(term.emitter.least_excess(nearest), nearest)
    }

    /// Goes to a point at which the members have no more than `bounds`.
    pub(super) fn go_within(&mut self, point: Point, bounds: &[f64]) {
        (self.point, self.foot) = (point, None);
        self.parts.iter_mut().zip(bounds).for_each(|(part, &bound)| *part = Part::at_most(bound));
        self.free_space.fill(None);
        self.is_sketched.fill(false);
    }

    pub(super) fn go_to(&mut self, point: Point) {
        self.go_within(point, &[]);
        (0..self.terms.len()).for_each(|member| _ = self.in_free_space(member));
    }

    pub(super) fn in_free_space(&mut self, member: usize) -> f64 {
        if let Some(known) = self.free_space[member] {
            return known;
        }
        let term = &self.terms[member];
        let (level, metres) = (term.transmitter.at(self.point), term.site.distance(self.point));
        self.parts[member] =
            Part::at_most(level * self.passed(term.emitter.least_excess(metres), metres));
        *self.free_space[member].insert(level)
    }

    /// The profiler, and what it needs for a member's path.
    fn path(&mut self, member: usize) -> (&mut Profiler<'a>, &Emitter, &Foot, &Foot) {
        let (model, point, term) = (self.profiler.model, self.point, &mut self.terms[member]);
        let station = term.source.member.station;
        let from = term.foot.get_or_insert_with(|| Foot::new(Mast::of(station), model));
        let test_point = || Foot::new(Mast::at_test_point(Position::of(point)), model);
        (&mut self.profiler, &term.emitter, from, self.foot.get_or_insert_with(test_point))
    }

    fn sketch(&mut self, member: usize, level: f64) {
        self.is_sketched[member] = true;
        let (profiler, emitter, from, to) = self.path(member);
        if let Some(least) = profiler.sketch(emitter, from, to) {
            let (bound, part) =
                (level * self.passed(least.db, least.metres), &mut self.parts[member]);
            (part.value, part.is_coarse) =
                (part.value.min(bound), least.coverage == Coverage::Coarse);
        }
    }

    pub(super) fn with_terrain(&mut self, member: usize) -> Part {
        if self.parts[member].coverage.is_none() {
            let level = self.in_free_space(member);
            let (profiler, emitter, from, to) = self.path(member);
            let excess = profiler.excess(emitter, from, to);
            let value = level * self.passed(excess.db, excess.metres);
            self.parts[member] = self.parts[member].profiled(value, excess.coverage);
        }
        self.parts[member]
    }

    /// Takes a member's part one step further.
    pub(super) fn refine(&mut self, member: usize) {
        match self.free_space[member] {
            None => _ = self.in_free_space(member),
            Some(level) if !self.is_sketched[member] => self.sketch(member, level),
            Some(_) => _ = self.with_terrain(member),
        }
    }

    /// The standing of a sum at the point, if that is settled. If not, takes it one step further.
    pub(super) fn settle_step(&mut self, members: &[usize]) -> Option<Standing> {
        let standing = self.tally(members).standing(self.search.limit);
        if standing.is_none() {
            let open = members.iter().copied().filter(|&m| self.parts[m].coverage.is_none());
            self.refine(open.max_by(|&a, &b| self.parts[a].value.total_cmp(&self.parts[b].value))?);
        }
        standing
    }

    pub(super) fn tally(&self, members: &[usize]) -> Tally {
        Tally::of(members.iter().map(|&member| &self.parts[member]))
    }

    /// Whether the sum at the point could be above the limit if the coarse model were wrong.
    pub(super) fn rests_on_coarse(&self, members: &[usize]) -> bool {
        let parts = || members.iter().map(|&member| &self.parts[member]);
        parts().any(|part| part.is_coarse)
            && parts().map(Part::without_coarse).sum::<f64>() > self.search.limit
    }

    /// The same, for a sum that this member would count in.
    pub(super) fn may_count_without_coarse(&mut self, member: usize, members: &[usize]) -> bool {
        let holds = |meter: &Self| {
            meter.parts[member].without_coarse() >= meter.search.significant
                && meter.rests_on_coarse(members)
        };
        if !holds(self) {
            return false;
        }
        members.iter().for_each(|&member| _ = self.in_free_space(member));
        holds(self)
    }

    pub(super) fn is_on_coarse(&mut self, member: usize) -> bool {
        self.path(member).2.coverage == Coverage::Coarse
    }

    /// The members that cover some frequencies.
    pub(super) fn covering(&self, frequencies: Spectrum) -> Vec<usize> {
        let covers =
            |&member: &usize| self.terms[member].source.emission.overlap(frequencies).is_some();
        (0..self.terms.len()).filter(covers).collect()
    }

    /// The sum of all members at a point, as exactly as a plot can show it.
    pub(in crate::study) fn glance(&mut self, point: Point) -> f64 {
        self.go_to(point);
        let mut order = Vec::from_iter(0..self.terms.len());
        order.sort_by(|&a, &b| self.parts[b].value.total_cmp(&self.parts[a].value));
        let (mut sum, mut rest) = (0.0, self.parts.iter().map(|part| part.value).sum::<f64>());
        for (count, member) in order.into_iter().enumerate() {
            let is_clear = count >= GLANCE_PATHS && sum + rest < self.search.limit;
            if is_clear || rest < GLANCE_SHARE * sum {
                break;
            }
            rest -= self.parts[member].value;
            sum += self.with_terrain(member).value;
        }
        sum + rest.max(0.0)
    }

    /// The sum at a point and on some frequencies, and the transmitter whose path tells most of it.
    pub(super) fn read(
        &mut self,
        point: Point,
        frequencies: Spectrum,
        standing: Standing,
    ) -> Option<(Spot, &'a Assignment)> {
        self.go_to(point);
        let members = self.covering(frequencies).into_iter();
        let mut parts: Vec<_> = members.map(|member| (member, self.parts[member])).collect();
        let tally = profile_what_matters(&mut parts, self.search.limit, |&m| self.with_terrain(m));
        // The true sum, against the limit that its operators' agreements come to at this point.
        let undiscounted =
            parts.iter().filter(|(_, part)| part.coverage.is_some() && part.value > 0.0);
        let undiscounted = undiscounted.map(|&(member, part)| {
            let Term { source, transmitter, .. } = self.terms[member];
            part.value * (source.transmitter().at(point) / transmitter.at(point))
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
        Some((spot, self.terms[*most_telling(&parts, standing)?].source.member.station))
    }
}
