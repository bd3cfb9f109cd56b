//! The levels on the borders that the agreement does not test, and the doubts that they raise.

use std::collections::BTreeSet;

use rayon::prelude::*;

use super::Study;
use super::sources::Source;
use crate::geography::{Course, UntestedBorder};
use crate::pfd::{Condition, Goal, Peak, SharedSum, Terms};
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
        let members: Vec<_> = on_block
            .map(|source| (source, source.member.is_studied().then(|| alone(source)).flatten()))
            .collect();
        let transmitters = members.iter().map(|(source, peak)| {
            let studied = source.member.is_studied().then_some(search.significant);
            let most = peak.map(|peak| peak.value).or(studied).unwrap_or(f64::INFINITY);
            source.transmitter().known_below(most)
        });
        let transmitters: Vec<_> = transmitters.collect();
        let terms = Terms::new(&transmitters, band);
        let breach =
            |sum: &SharedSum<'_>, hint| search.run_sum(sum, &[border], Goal::AnyBreach, hint);

        let sum = |among: &dyn Fn(usize) -> bool| {
            SharedSum::new(terms.sum(among, band, Condition::Everywhere))
        };
        let counts_in = |sum: &SharedSum<'_>, index: usize| {
            let (source, peak) = members[index];
            let hint = peak.filter(|p| (search.significant..=search.limit).contains(&p.value));
            let own = &transmitters[index];
            Some((source, search.breach_with(own, sum, &[border], Goal::AnyBreach, Some(hint?))?))
        };
        let all = sum(&|_| true);
        let Some(witness) = breach(&all, None) else { return Vec::new() };
        let mut found = Vec::from_iter((0..members.len()).filter_map(|one| counts_in(&all, one)));

        // Faint ones can tip a sum, or make one of many, and the strongest stands for them.
        // Those that are above the limit alone are left out here, so that they hide no such sum.
        let keeps_limit = |own| search.run(own, &[border], Goal::AnyBreach, None).is_none();
        let lawful = Vec::from_iter(transmitters.iter().map(keeps_limit));
        let is_studied = |index: usize| members[index].0.member.is_studied();
        let (now, before) = (sum(&|one| lawful[one]), sum(&|one| lawful[one] && !is_studied(one)));
        if let Some(witness) = breach(&now, Some(witness))
            && !(0..members.len()).any(|one| counts_in(&now, one).is_some())
            && breach(&before, Some(witness)).is_none()
            && let Some((frequencies, _)) = now.sum().highest_at(witness.point)
        {
            let parts = terms.at(witness.point);
            let parts = parts.within(frequencies).filter(|it| lawful[it.0] && is_studied(it.0));
            let strongest = parts.max_by(|a, b| a.1.total_cmp(&b.1));
            found.extend(strongest.map(|(index, _)| (members[index].0, witness)));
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
