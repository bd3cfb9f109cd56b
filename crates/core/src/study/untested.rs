//! The levels on the borders that the agreement does not test, and the doubts that they raise.

use std::collections::BTreeSet;

use rayon::prelude::*;

use super::sources::Source;
use super::{Role, Study};
use crate::geography::{Course, Point, UntestedBorder, nearest_of};
use crate::pfd::{Condition, Goal, Peak, Terms};
use crate::{Administration, Diagnostic, Line, Pfd, Position, Reading, Severity, UntestedLevel};

type Spot<'a> = Peak<'a, UntestedBorder>;

/// A transmitter under study at one untested border.
#[derive(Clone, Copy)]
struct Glance<'a> {
    alone: Spot<'a>,
    sum: Option<Spot<'a>>,
}

impl<'a> Study<'a> {
    /// What a person should see though it is no conflict: each transmitter under study whose
    /// level on an untested border is above the limit, alone or summed. With `us`, only where
    /// the station or the border is ours. In the order given.
    pub fn doubts(&self, us: Option<Administration>) -> Vec<Diagnostic> {
        let found = self.studied_sources().into_par_iter().zip(self.untested());
        let of_source = found.flat_map_iter(|(source, levels)| {
            let station = source.member.station;
            let whose = station.administration;
            let matters = move |level: &&UntestedLevel| {
                level.is_above_limit()
                    && us.is_none_or(|us| us == whose || Some(us) == level.neighbour)
            };
            levels.iter().filter(matters).map(move |level| {
                Diagnostic::new(Severity::Attention, cause(whose, level)).of(&station.reference)
            })
        });
        of_source.collect()
    }

    /// For each transmitter under study, in the order given.
    pub(super) fn untested(&self) -> &[Vec<UntestedLevel>] {
        if let Some(known) = self.untested.get() {
            return known;
        }
        // Not inside the cell's lock: a thread that waits for parallel work takes on other work.
        let levels = self.find_untested();
        self.untested.get_or_init(|| levels)
    }

    fn find_untested(&self) -> Vec<Vec<UntestedLevel>> {
        let studied = self.studied_sources();
        let mut glances: Vec<_> = studied.par_iter().map(|source| self.glances(source)).collect();
        let place = |source: &Source<'a>| {
            studied.binary_search_by_key(&source.member.rank, |other| other.member.rank).ok()
        };
        let blocks: BTreeSet<_> = (studied.iter())
            .flat_map(|source| source.blocks.clone().map(|block| (source.member.whose, block)))
            .collect();
        let alone = |source: &Source<'a>, border: &UntestedBorder| {
            let mut peaks = glances[place(source)?].iter().map(|glance| glance.alone);
            peaks.find(|peak| peak.line.toward == border.toward)
        };
        let sums: Vec<_> = (blocks.into_par_iter())
            .flat_map_iter(|(whose, block)| self.untested_sums(whose, block, &alone))
            .collect();
        for (source, sum) in sums {
            let Some(own) = place(source).map(|place| &mut glances[place]) else { continue };
            match own.iter_mut().find(|glance| glance.alone.line.toward == sum.line.toward) {
                Some(Glance { sum: Some(known), .. }) if known.value >= sum.value => {}
                Some(glance) => glance.sum = Some(sum),
                None => own.extend(
                    (self.worst_on(source, sum.line, Goal::Above(0.0)))
                        .map(|alone| Glance { alone, sum: Some(sum) }),
                ),
            }
        }
        let levels = |(source, mut glances): (&&Source<'a>, Vec<Glance<'a>>)| {
            glances.sort_by(|a, b| b.alone.value.total_cmp(&a.alone.value));
            glances.into_iter().map(|glance| self.untested_level(source, glance)).collect()
        };
        studied.par_iter().zip(glances).map(levels).collect()
    }

    fn worst_on(
        &self,
        source: &Source<'a>,
        border: &'a UntestedBorder,
        goal: Goal,
    ) -> Option<Spot<'a>> {
        self.search.run(source.transmitter(), &[border], goal, None)
    }

    fn glances(&self, source: &Source<'a>) -> Vec<Glance<'a>> {
        if source.blocks.is_empty() {
            return Vec::new();
        }
        let worst = |border| {
            self.worst_on(source, border, Goal::WorstSignificant).or_else(|| {
                let is_nearest = self.is_nearest(source, border);
                is_nearest.then(|| self.worst_on(source, border, Goal::Above(0.0)))?
            })
        };
        let peaks = self.basis.untested_borders_of(source.member.whose).filter_map(worst);
        peaks.map(|alone| Glance { alone, sum: None }).collect()
    }

    /// Whether no other border of its country is nearer to a transmitter.
    fn is_nearest(&self, source: &Source<'a>, border: &UntestedBorder) -> bool {
        let (basis, site) = (self.basis, source.member.station.site().point());
        // A tested point that is known already settles most cases at once.
        let known = self.peaks(source).iter().map(|peak| peak.point.distance(site));
        let within = known.fold(f64::INFINITY, f64::min);
        nearest_of(border.pieces(&basis.borders), site, within).is_some_and(|(_, nearest)| {
            let tested = (basis.lines_of(border.from).filter(|line| line.kind() == Line::Border))
                .flat_map(|line| line.pieces(&basis.borders));
            let untested = (basis.untested_borders_of(border.from))
                .filter(|other| other.toward != border.toward)
                .flat_map(|other| other.pieces(&basis.borders));
            tested.chain(untested).all(|piece| piece.nearest(site, nearest.distance).is_none())
        })
    }

    /// The transmitters under study that keep the limit alone, but count in a sum above it
    /// on one block. `alone` gives the worst point of those that are worth mentioning.
    fn untested_sums(
        &self,
        whose: Administration,
        block: usize,
        alone: &impl Fn(&Source<'a>, &UntestedBorder) -> Option<Spot<'a>>,
    ) -> Vec<(&Source<'a>, Spot<'a>)> {
        let members: Vec<_> =
            self.sources_of(whose).iter().filter(|s| s.blocks.contains(&block)).collect();
        let (search, band) = (self.search, self.basis.agreement.blocks[block].spectrum);
        let terms = Terms::new(members.iter().map(|source| source.transmitter()), band);
        let is_new = |source: &Source<'a>| source.member.role == Role::Changed;
        let mut found = Vec::new();
        for border in self.basis.untested_borders_of(whose) {
            let breach = |among: &dyn Fn(usize) -> bool, hint| {
                let sum = terms.sum(among, band, Condition::Everywhere);
                search.run(&sum, &[border], Goal::AnyBreach, hint)
            };
            let strong: Vec<_> = (members.iter().filter(|source| source.member.is_studied()))
                .filter_map(|&source| Some((source, alone(source, border)?)))
                .filter(|(_, peak)| peak.value >= search.significant)
                .collect();
            let hint = strong.iter().map(|s| s.1).max_by(|a, b| a.value.total_cmp(&b.value));
            let Some(witness) = breach(&|_| true, hint) else { continue };
            let mut is_told = false;
            for (source, peak) in strong {
                let own = source.transmitter();
                let sum = (peak.value <= search.limit).then(|| {
                    let counts = Condition::Reaches(own, search.significant);
                    let sum = terms.sum(|_| true, own.emission, counts);
                    search.run(&sum, &[border], Goal::AnyBreach, Some(peak))
                });
                is_told |= is_new(source) && sum.is_none_or(|sum| sum.is_some());
                found.extend(sum.flatten().map(|sum| (source, sum)));
            }
            // Faint newcomers can tip a sum, or make one of many. The strongest stands for them.
            if !is_told && breach(&|index| !is_new(members[index]), Some(witness)).is_none() {
                let slot =
                    terms.sum(|_| true, band, Condition::Everywhere).highest_at(witness.point);
                let there = members.iter().copied().filter(|source| {
                    is_new(source) && slot.is_some_and(|s| source.emission.overlap(s.0).is_some())
                });
                found.extend(strongest(there, witness.point).map(|source| (source, witness)));
            }
        }
        found
    }

    fn untested_level(&self, source: &Source<'a>, glance: Glance<'a>) -> UntestedLevel {
        let reading = |exact| Reading { exact, limit: self.basis.agreement.limit };
        let budget = source.transmitter().budget(glance.alone.point);
        let sum = |sum: Spot<'a>| (Position::of(sum.point), reading(Pfd::from_linear(sum.value)));
        UntestedLevel {
            neighbour: glance.alone.line.toward,
            position: Position::of(glance.alone.point),
            reading: reading(budget.pfd),
            budget,
            sum: glance.sum.map(sum),
        }
    }
}

fn strongest<'s, 'a>(
    sources: impl Iterator<Item = &'s Source<'a>>,
    at: Point,
) -> Option<&'s Source<'a>> {
    sources.max_by(|a, b| a.transmitter().at(at).total_cmp(&b.transmitter().at(at)))
}

fn cause(whose: Administration, level: &UntestedLevel) -> String {
    let border = match level.neighbour {
        Some(neighbour) => format!("{neighbour} has no zone here and"),
        None => "a non-signatory".into(),
    };
    let (what, (place, reading)) = match level.sum {
        None => ("the pfd there is".into(), (level.position, level.reading)),
        Some(sum) => (
            format!("the pfd there, {:.2} alone, counts in a sum of at least", level.reading.pfd()),
            sum,
        ),
    };
    format!(
        "the border of {whose} with {border} is not tested, but {what} {:.2} dBW/(MHz·m²), \
         {:.2} dB above the limit, at {:.4}°N {:.4}°E; \
         check whether the station needs coordination under another agreement",
        reading.pfd(),
        -reading.margin().0,
        place.latitude,
        place.longitude
    )
}
