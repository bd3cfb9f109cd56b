//! A trial against the pfd limit, alone and summed.

use std::collections::HashMap;
use std::sync::OnceLock;

use super::trial::{Harm, HarmKind, Trial};
use crate::geography::{Point, TestLine};
use crate::pfd::{Condition, Goal, Peak, Search, SharedSum, Terms, Transmitter};
use crate::quantity::Spectrum;
use crate::study::Study;
use crate::study::conflicts::TOO_FEW_WEAK;
use crate::study::sources::{Source, by_front};
use crate::{Administration, Assignment, Db};

/// A pfd this far below the limit changes no sum that the search can tell from the limit.
const NEGLIGIBLE: Db = Db(60.0);

/// The transmitters at one place and frequency, each with its share of the limit.
pub(super) type Shares<'a> = Vec<(&'a Assignment, f64)>;

/// The study's transmitters, by administration and block.
pub(super) struct Limits<'s, 'a> {
    study: &'s Study<'a>,
    blocks: HashMap<(Administration, usize), Occupancy<'s, 'a>>,
}

/// One administration's use of one block.
struct Occupancy<'s, 'a> {
    sources: Vec<&'s Source<'a>>,
    stretches: Vec<Stretch<'a>>,
}

/// The lines of one front on which a block is tested.
struct Stretch<'a> {
    whose: Administration,
    block: usize,
    neighbour: Administration,
    lines: Vec<&'a TestLine>,
    /// The sources that come within 20 dB of the limit here, but count in no breach:
    /// their index, and their worst point.
    bystanders: OnceLock<Vec<(usize, Peak<'a>)>>,
}

/// What is summed on a stretch.
struct Crowd<'x, 'a> {
    search: Search<'x>,
    lines: &'x [&'x TestLine],
    band: Spectrum,
    /// Each with the study's assignment that it is or replaces.
    members: Vec<(Option<&'a Assignment>, &'x Transmitter<'x>)>,
    terms: Terms<'x>,
}

impl<'x, 'a> Crowd<'x, 'a> {
    fn sum(&self, window: Spectrum) -> SharedSum<'_> {
        SharedSum::new(self.terms.sum(|_| true, window, Condition::Everywhere))
    }

    /// A breach in which a member counts. It is strong at `hint`.
    fn breach_with(&self, own: &Transmitter<'_>, hint: Peak<'x>, goal: Goal) -> Option<Peak<'x>> {
        self.search.breach_with(own, &self.sum(own.emission), self.lines, goal, Some(hint))
    }

    /// Whether there is one, for one member after another in the same `sum`.
    fn counts(&self, own: &Transmitter<'_>, hint: Peak<'x>, sum: &SharedSum<'_>) -> bool {
        self.search.breach_with(own, sum, self.lines, Goal::AnyBreach, Some(hint)).is_some()
    }

    /// A breach in which no member counts.
    fn breach_by_weak(&self, goal: Goal) -> Option<Peak<'x>> {
        let are_weak = Condition::AllBelow(self.search.significant);
        let sum = (self.members.len() > TOO_FEW_WEAK)
            .then(|| self.terms.sum(|_| true, self.band, are_weak))?;
        self.search.run(&sum, self.lines, goal, None)
    }

    /// How much weaker a member must be to fit into what the others leave, given one `breach`.
    /// `None` if they leave so little that it would have to hide 20 dB below the limit.
    fn overflow(&self, own: &Transmitter<'_>, breach: Peak<'x>) -> Option<Db> {
        let Search { limit, significant: least, .. } = self.search;
        let is_other = |index: usize| !std::ptr::eq(self.members[index].1, own);
        let share =
            self.terms.sum(is_other, own.emission, Condition::ShareOf { own, limit, least });
        if limit - (breach.value - own.at(breach.point)) <= least {
            return None;
        }
        let worst = self.search.run(&share, self.lines, Goal::WorstBreach, Some(breach))?;
        let times_too_strong = worst.value / limit;
        (own.at(worst.point) / times_too_strong > 1.001 * least)
            .then(|| Db::from_linear(times_too_strong))
    }

    /// At the frequency within `window` where the sum is highest.
    fn shares_at(&self, point: Point, window: Spectrum, condition: Condition<'_>) -> Shares<'a> {
        let slot = self.terms.sum(|_| true, window, condition).highest_at(point);
        let is_there = |own: &Transmitter<'_>| slot.and_then(|it| own.emission.overlap(it.0));
        let there = self.members.iter().filter(|(_, own)| is_there(own).is_some());
        there
            .filter_map(|&(station, own)| Some((station?, own.at(point) / self.search.limit)))
            .collect()
    }
}

impl<'s, 'a> Limits<'s, 'a> {
    pub(super) fn new(study: &'s Study<'a>) -> Self {
        let (basis, mut blocks) = (study.basis, HashMap::new());
        for &whose in basis.signatories() {
            let mut sources = vec![Vec::new(); basis.agreement.blocks.len()];
            for source in study.sources_of(whose) {
                source.blocks.clone().for_each(|block| sources[block].push(source));
            }
            for (block, sources) in sources.into_iter().enumerate() {
                let stretch = |lines: Vec<&'a TestLine>| {
                    let (neighbour, bystanders) = (lines[0].toward, OnceLock::new());
                    Stretch { whose, block, neighbour, lines, bystanders }
                };
                let tested = &basis.agreement.blocks[block..=block];
                let fronts = by_front(basis, basis.lines_of(whose), tested);
                let stretches = fronts.into_iter().map(stretch).collect();
                blocks.insert((whose, block), Occupancy { sources, stretches });
            }
        }
        Self { study, blocks }
    }

    fn is_bound(&self, source: &Source<'_>, on: &Stretch<'_>) -> bool {
        source.member.whose == on.whose
            && source.blocks.contains(&on.block)
            && self.study.basis.withdrawal(on.neighbour, source.member.notified).is_none()
    }

    fn stretches(&self, source: &Source<'_>) -> Vec<&Stretch<'a>> {
        let blocks = source.blocks.clone().flat_map(|b| self.blocks.get(&(source.member.whose, b)));
        blocks.flat_map(|block| &block.stretches).filter(|on| self.is_bound(source, on)).collect()
    }

    fn sources(&self, on: &Stretch<'_>) -> &[&'s Source<'a>] {
        self.blocks.get(&(on.whose, on.block)).map_or(&[], |block| &block.sources)
    }

    fn peak(&self, source: &Source<'_>, on: &Stretch<'a>, goal: Goal) -> Option<Peak<'a>> {
        self.study.search.run(source.toward(on.neighbour), &on.lines, goal, None)
    }

    fn crowd<'x>(&'x self, on: &'x Stretch<'a>, trial: &'x Trial<'_>) -> Crowd<'x, 'a> {
        let kept = (self.sources(on).iter())
            .filter(|source| self.is_bound(source, on) && !trial.replaces(source.member.station))
            .map(|source| (Some(source.member.station), source.toward(on.neighbour)));
        let tried = (trial.entries.iter().flat_map(|entry| &entry.source))
            .filter(|source| self.is_bound(source, on))
            .map(|source| {
                (
                    self.study.member(source.member.station).map(|it| it.station),
                    source.toward(on.neighbour),
                )
            });
        let members = Vec::from_iter(kept.chain(tried));
        let band = self.study.basis.agreement.blocks[on.block].spectrum;
        let terms = Terms::new(members.iter().map(|member| member.1), band);
        Crowd { search: self.study.search, lines: &on.lines, band, members, terms }
    }

    /// Toward whom a transmitter exceeds the limit most, and by how much.
    pub(super) fn excess(&self, source: &Source<'_>) -> Option<(Administration, Db)> {
        let (limit, mut worst) = (self.study.search.limit, None::<Peak<'_>>);
        for on in self.stretches(source) {
            let goal = worst.map_or(Goal::WorstBreach, |worst| Goal::Above(worst.value));
            worst = self.peak(source, on, goal).or(worst);
        }
        worst.map(|worst| (worst.line.toward, Db::from_linear(worst.value / limit)))
    }

    /// Whether a change raises a pfd that is above the limit on a border which is not tested.
    pub(super) fn is_worse_where_untested(&self, before: &Source<'_>, after: &Source<'_>) -> bool {
        self.study.basis.untested_borders_of(after.member.whose).any(|border| {
            let worst = |source: &Source<'_>| {
                let peak =
                    self.study.search.run(source.transmitter(), &[border], Goal::WorstBreach, None);
                peak.map(|peak| peak.value)
            };
            worst(after).is_some_and(|after| Some(after) > worst(before))
        })
    }

    /// The newcomers that exceed alone.
    pub(super) fn alone(&self, trial: &Trial<'_>, most: usize) -> Vec<Harm> {
        let harm = |(index, source): (usize, &Source<'_>)| {
            let (neighbour, excess) = self.excess(source)?;
            let station = source.member.station.identity();
            Some(Harm {
                kind: HarmKind::Exceeds(neighbour),
                station,
                relief: Some((index, excess)),
            })
        };
        trial.newcomers().filter_map(harm).take(most).collect()
    }

    /// The newcomers that keep the limit on a stretch, but count in a sum above it.
    pub(super) fn summed(&self, trial: &Trial<'_>, most: usize) -> Vec<Harm> {
        let harm = |index: usize, source: &Source<'_>, on: &Stretch<'a>| {
            let hint = self.peak(source, on, Goal::WorstSignificant);
            let hint = hint.filter(|peak| peak.value <= self.study.search.limit)?;
            let (crowd, own) = (self.crowd(on, trial), source.toward(on.neighbour));
            let breach = crowd.breach_with(own, hint, Goal::AnyBreach)?;
            Some(Harm {
                kind: HarmKind::Sum(on.neighbour),
                station: source.member.station.identity(),
                relief: crowd.overflow(own, breach).map(|excess| (index, excess)),
            })
        };
        let of_newcomer = |(index, source)| {
            self.stretches(source).into_iter().filter_map(move |on| harm(index, source, on))
        };
        trial.newcomers().flat_map(of_newcomer).take(most).collect()
    }

    /// The other transmitters that newcomers draw into a sum above the limit, however faint they
    /// are there. For a new sum of many weak stations, the newcomer is named.
    pub(super) fn drawn_in(&self, trial: &Trial<'_>, most: usize) -> Vec<Harm> {
        let faintest = Goal::Above(self.study.search.limit / NEGLIGIBLE.linear());
        let mut reached: Vec<(&Stretch<'a>, &Assignment)> = Vec::new();
        for (_, source) in trial.newcomers() {
            for on in self.stretches(source) {
                let is_known = reached.iter().any(|known| std::ptr::eq(known.0, on));
                if !is_known && self.peak(source, on, faintest).is_some() {
                    reached.push((on, source.member.station));
                }
            }
        }
        let on_stretch = |(on, newcomer): (&Stretch<'a>, &Assignment)| {
            let after = self.crowd(on, trial);
            let sum = after.sum(after.band);
            if after.search.run_sum(&sum, after.lines, Goal::AnyBreach, None).is_none() {
                return Vec::new();
            }
            let drawn_in = |&(index, hint): &(usize, Peak<'a>)| {
                let station = self.sources(on)[index].member.station;
                let own = after
                    .members
                    .iter()
                    .find(|one| one.0.is_some_and(|it| std::ptr::eq(it, station)));
                after.counts(own?.1, hint, &sum).then_some(station)
            };
            let has_weak_breach =
                |crowd: &Crowd<'_, '_>| crowd.breach_by_weak(Goal::AnyBreach).is_some();
            let is_weak_and_new = |_: &_| {
                has_weak_breach(&after) && !has_weak_breach(&self.crowd(on, &Trial::default()))
            };
            let harm = |station: &Assignment| Harm {
                kind: HarmKind::Sum(on.neighbour),
                station: station.identity(),
                relief: None,
            };
            let bystanders = self.bystanders(on).iter().filter_map(drawn_in);
            let weak = [newcomer].into_iter().filter(is_weak_and_new);
            bystanders.chain(weak).map(harm).take(most).collect()
        };
        reached.into_iter().flat_map(on_stretch).take(most).collect()
    }

    fn bystanders<'x>(&self, on: &'x Stretch<'a>) -> &'x [(usize, Peak<'a>)] {
        on.bystanders.get_or_init(|| {
            let nobody = Trial::default();
            let crowd = self.crowd(on, &nobody);
            let sum = crowd.sum(crowd.band);
            let bystander = |(index, source): (usize, &&Source<'a>)| {
                let hint = self.peak(source, on, Goal::WorstSignificant)?;
                (!crowd.counts(source.toward(on.neighbour), hint, &sum)).then_some((index, hint))
            };
            let sources = self.sources(on).iter().enumerate();
            sources.filter(|(_, source)| self.is_bound(source, on)).filter_map(bystander).collect()
        })
    }

    /// The worst sum above the limit in which a transmitter counts.
    pub(super) fn worst_sum_with(
        &self,
        source: &Source<'_>,
        trial: &Trial<'_>,
    ) -> Option<Shares<'a>> {
        let worst_on = |on: &Stretch<'a>| {
            let hint = self.peak(source, on, Goal::WorstSignificant)?;
            let (crowd, own) = (self.crowd(on, trial), source.toward(on.neighbour));
            let peak = crowd.breach_with(own, hint, Goal::WorstBreach)?;
            Some((peak.value, crowd.shares_at(peak.point, own.emission, Condition::Everywhere)))
        };
        let sums = self.stretches(source).into_iter().filter_map(worst_on);
        sums.max_by(|a, b| a.0.total_cmp(&b.0)).map(|worst| worst.1)
    }

    /// A sum of many weak stations above the limit, on the channels of a transmitter.
    pub(super) fn weak_sum_around(
        &self,
        source: &Source<'_>,
        trial: &Trial<'_>,
    ) -> Option<Shares<'a>> {
        self.stretches(source).into_iter().find_map(|on| {
            let crowd = self.crowd(on, trial);
            let peak = crowd.breach_by_weak(Goal::WorstBreach)?;
            let are_weak = Condition::AllBelow(crowd.search.significant);
            Some(crowd.shares_at(peak.point, crowd.band, are_weak))
        })
    }
}
