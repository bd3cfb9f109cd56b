//! The levels on the borders that the agreement does not test, and the doubts that they raise.

use std::collections::BTreeSet;

use rayon::prelude::*;

use super::sources::Source;
use super::{Role, Study};
use crate::geography::{Course, Point, UntestedBorder};
use crate::pfd::{Condition, Goal, Peak, SharedSum, Sum, Terms};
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
        let ranks: Vec<_> = studied.iter().map(|source| source.member.rank).collect();
        let place = |source: &Source<'a>| ranks.binary_search(&source.member.rank).ok();
        let blocks: BTreeSet<_> = (studied.iter())
            .flat_map(|source| source.blocks.clone().map(|block| (source.member.whose, block)))
            .collect();
        let groups: Vec<_> = (blocks.into_iter())
            .flat_map(|(whose, block)| {
                self.basis.untested_borders_of(whose).map(move |b| (b, block))
            })
            .collect();
        let sums = groups.into_par_iter().flat_map_iter(|(border, block)| {
            self.untested_sums(border, block, |source| {
                let mut peaks = glances[place(source)?].iter().map(|glance| glance.alone);
                peaks.find(|peak| peak.line.toward == border.toward)
            })
        });
        for (source, sum) in sums.collect::<Vec<_>>() {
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

    /// Whether no other border of its country is plainly nearer to a transmitter.
    fn is_nearest(&self, source: &Source<'a>, border: &UntestedBorder) -> bool {
        let (basis, site) = (self.basis, source.member.station.site().point());
        let tested = (basis.lines_of(border.from).filter(|line| line.kind() == Line::Border))
            .flat_map(|line| line.pieces(&basis.borders));
        let untested = (basis.untested_borders_of(border.from))
            .filter(|other| other.toward != border.toward)
            .flat_map(|other| other.pieces(&basis.borders));
        let pieces = border.pieces(&basis.borders).iter();
        let distance = pieces.fold(f64::INFINITY, |best, piece| piece.rough_distance(site, best));
        let nearer = distance / 1.1;
        tested.chain(untested).all(|piece| piece.rough_distance(site, nearer) >= nearer)
    }

    /// The transmitters under study that keep the limit alone, but count in a sum above it
    /// on one block. `alone` gives the worst point of those that are worth mentioning.
    fn untested_sums<'s>(
        &'s self,
        border: &'a UntestedBorder,
        block: usize,
        alone: impl Fn(&Source<'a>) -> Option<Spot<'a>>,
    ) -> Vec<(&'s Source<'a>, Spot<'a>)> {
        let (search, band) = (self.search, self.basis.agreement.blocks[block].spectrum);
        let on_block = self.sources_of(border.from).iter().filter(|s| s.blocks.contains(&block));
        // A new one that is above the limit alone is named itself, and would only hide the rest.
        let members: Vec<_> = on_block
            .map(|source| (source, source.member.is_studied().then(|| alone(source)).flatten()))
            .filter(|(source, peak)| {
                !is_new(source) || peak.is_none_or(|p| p.value <= search.limit)
            })
            .collect();
        let transmitters = members.iter().map(|(source, peak)| {
            let studied = source.member.is_studied().then_some(search.significant);
            let most = peak.map(|peak| peak.value).or(studied).unwrap_or(f64::INFINITY);
            source.transmitter().known_below(most)
        });
        let transmitters: Vec<_> = transmitters.collect();
        let terms = Terms::new(&transmitters, band);
        let breach = |sum: &Sum<'_>, hint| search.run(sum, &[border], Goal::AnyBreach, hint);

        let all = terms.sum(|_| true, band, Condition::Everywhere);
        let Some(witness) = breach(&all, None) else { return Vec::new() };
        let shared = SharedSum::new(terms.sum(|_| true, band, Condition::Everywhere));
        let counts = |(&(source, peak), own): (&(&'s Source<'a>, Option<Spot<'a>>), _)| {
            let peak = peak.filter(|p| (search.significant..=search.limit).contains(&p.value))?;
            Some((
                source,
                search.breach_with(own, &shared, &[border], Goal::AnyBreach, Some(peak))?,
            ))
        };
        let mut found: Vec<_> = members.iter().zip(&transmitters).filter_map(counts).collect();

        // Faint newcomers can tip a sum, or make one of many. The strongest stands for them.
        let before = terms.sum(|index| !is_new(members[index].0), band, Condition::Everywhere);
        if !found.iter().any(|(source, _)| is_new(source))
            && breach(&before, Some(witness)).is_none()
        {
            let slot = all.highest_at(witness.point);
            let there = members.iter().map(|member| member.0).filter(|source| {
                is_new(source) && slot.is_some_and(|slot| source.emission.overlap(slot.0).is_some())
            });
            found.extend(strongest(there, witness.point).map(|source| (source, witness)));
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

fn is_new(source: &Source<'_>) -> bool {
    source.member.role == Role::Changed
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
