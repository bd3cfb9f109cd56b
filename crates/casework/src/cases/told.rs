//! What the officer was last told of a subject, and the one rule that compares the present with it.

use fwacoord_core::{Assignment, Db, Figure, Identity, Measure};
use serde::{Deserialize, Serialize};

use super::case::News;
use super::shielding::Shielding;
use super::siting::{Move, Siting};
use super::subject::Subject;

/// Less than this is rounding, or a distant station's trace.
const WORSE_BY: Db = Db(0.1);

/// One thing that has changed in a conflict. The list is closed, so that each gets its wording.
#[derive(Clone, Debug, PartialEq)]
#[allow(missing_docs)]
pub enum Development {
    /// A figure of `station`, in dB above what is permitted. Without `before` it is a new one.
    Level { station: Option<Identity>, measure: Measure, before: Option<Db>, now: Db },
    /// A station of the conflict has new paths.
    Moved { station: Identity, how: Move },
    /// A transmitter that had no part in the sum counts in it now, this far above the limit.
    Joined { station: Identity, level: Option<Db> },
    /// A station was changed after the last alert, under a release that did not compare all of it.
    Revised(Identity),
    /// It is more real with terrain than it was: before, and now.
    Terrain([Option<Shielding>; 2]),
    /// Another case with a station in this conflict is open again too.
    AlsoReopens(i64),
}

/// One figure as it was told. After an improvement it is the lowest since, so that a step back is news.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct ToldFigure {
    pub(super) excess: Db,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    source: Option<Siting>,
    /// Of its conflict.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) terrain: Option<Shielding>,
}

/// What the officer was last told of a subject. The register stores it as JSON, so keys are only added.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Told {
    pub(super) siting: Option<Siting>,
    /// In the order of their measures.
    figures: Vec<(Measure, ToldFigure)>,
}

/// A subject with its case.
#[derive(Clone, Debug, PartialEq)]
pub struct Tracked {
    /// As it was last found.
    pub subject: Subject,
    /// The number of its case.
    pub case: i64,
    /// Whether its conflict is still there.
    pub lasts: bool,
    /// `None` once it is cleared, and for a subject from schema 1.
    pub told: Option<Told>,
}

/// What a comparison has found.
pub(super) struct Comparison {
    pub(super) news: News,
    pub(super) developments: Vec<Development>,
}

impl Comparison {
    pub(super) const NOTHING: Self = Self { news: News::Known, developments: Vec::new() };

    pub(super) fn note(&mut self, news: News, development: Development) {
        self.news = self.news.max(news);
        self.developments.push(development);
    }

    pub(super) fn paths(&mut self, station: &Assignment, before: &Siting, now: &Siting) {
        for how in before.moves_to(now) {
            self.note(News::Changed, Development::Moved { station: station.identity(), how });
        }
    }

    /// A figure is news if it is new, has risen, or has crossed the limit. The conflict is called
    /// worse only if a whole level has risen.
    pub(super) fn figure(&mut self, before: Option<&ToldFigure>, now: &Figure<'_>) {
        let Some(before) = before else { return self.note(News::Changed, level(None, now)) };
        let (has_risen, is_above) =
            (now.comparable > before.excess + WORSE_BY, now.comparable > Db(0.0));
        if has_risen || (is_above && before.excess <= Db(0.0)) {
            let is_worse = has_risen && is_above && now.measure.is_whole();
            self.note(if is_worse { News::Worse } else { News::Changed }, level(Some(before), now));
        }
        if let Some((source, siting)) = now.source.zip(before.source.as_ref()) {
            self.paths(source, siting, &Siting::of(source, source.tx_frequency_mhz));
        }
    }
}

pub(super) fn level(before: Option<&ToldFigure>, now: &Figure<'_>) -> Development {
    Development::Level {
        station: now.station.map(|station| station.identity()),
        measure: now.measure.clone(),
        before: before.map(|told| told.excess),
        now: now.excess,
    }
}

impl ToldFigure {
    pub(super) fn of(now: &Figure<'_>) -> Self {
        let source = now.source.map(|source| Siting::of(source, source.tx_frequency_mhz));
        Self { excess: now.excess, source, terrain: None }
    }

    /// Of a figure that is no news: it follows an improvement, and never creeps up.
    pub(super) fn lowered_to(&self, now: &Figure<'_>) -> Self {
        let unannounced = Db((now.comparable.0 - self.excess.0).max(0.0));
        let excess = if now.comparable == now.excess {
            Db(self.excess.0.min(now.excess.0))
        } else {
            now.excess - unannounced
        };
        let source = self.source.as_ref().zip(now.source);
        let source =
            source.map(|(told, one)| told.lowered_to(&Siting::of(one, one.tx_frequency_mhz)));
        Self { excess, source, terrain: self.terrain }
    }
}

impl Told {
    pub(super) fn get(&self, measure: &Measure) -> Option<&ToldFigure> {
        Some(&self.figures[self.figures.binary_search_by(|(known, _)| known.cmp(measure)).ok()?].1)
    }

    pub(super) fn figures(&self) -> impl Iterator<Item = (&Measure, &ToldFigure)> {
        self.figures.iter().map(|(measure, figure)| (measure, figure))
    }

    pub(super) fn set(&mut self, measure: &Measure, figure: ToldFigure) {
        match self.figures.binary_search_by(|(known, _)| known.cmp(measure)) {
            Ok(index) => self.figures[index].1 = figure,
            Err(index) => self.figures.insert(index, (measure.clone(), figure)),
        }
    }

    pub(super) fn forget(&mut self, is_gone: impl Fn(&Measure) -> bool) {
        self.figures.retain(|(measure, _)| !is_gone(measure));
    }

    /// Those that are of a conflict. A transmitter's own level below the limit is only a part of one.
    fn of_conflicts(&self) -> impl Iterator<Item = &ToldFigure> {
        let is_part =
            |measure: &Measure, excess| matches!(measure, Measure::Own(..)) && excess <= Db(0.0);
        self.figures()
            .filter(move |(measure, figure)| !is_part(measure, figure.excess))
            .map(|(_, figure)| figure)
    }

    pub(super) fn is_of_conflict(&self) -> bool {
        self.of_conflicts().next().is_some()
    }

    /// Whether it is in no conflict but as a part of an echo.
    pub(super) fn is_only_in_echo(&self) -> bool {
        self.figures().all(|(measure, figure)| match measure {
            Measure::Own(..) | Measure::SumWith(_) => figure.excess <= Db(0.0),
            _ => matches!(measure, Measure::WholeSum(_)),
        })
    }

    pub(super) fn exceeds_alone(&self) -> bool {
        self.figures()
            .any(|(measure, figure)| matches!(measure, Measure::Own(..)) && figure.excess > Db(0.0))
    }

    /// Of its most urgent conflict.
    pub(super) fn terrain(&self) -> Option<Shielding> {
        self.of_conflicts().filter_map(|figure| figure.terrain).min()
    }
}
