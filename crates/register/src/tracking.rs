//! Reads what the officer was told, lets `casework` decide the news, and writes that into the cases.

use fwacoord_casework::{
    Case, CaseMark, CaseNews, CaseState, News, Stage, Subject, Topic, Urgency, decide_news,
};
use fwacoord_core::{Administration, Assignment, Study, Survey};
use fwacoord_report::{
    Findings, LOG_OF_CLEARING, developments_in_words, headline, log_of_merging, log_of_news,
    log_of_taking_over, with_successor,
};
use fwacoord_store::Store;
use jiff::Timestamp;

use crate::error::{Error, Result};

/// Who acts, and when.
#[derive(Clone, Copy)]
pub(crate) struct Actor<'a> {
    pub(crate) who: &'a str,
    pub(crate) now: Timestamp,
}

impl Actor<'_> {
    pub(crate) fn log(self, store: &Store, case: i64, what: &str) -> Result<()> {
        Ok(store.add_case_event(case, self.now, self.who, what)?)
    }

    /// Opens a case that no conflict stands behind.
    pub(crate) fn open(self, store: &Store, title: &str, topic: Option<&Topic>) -> Result<i64> {
        let number = store.next_case()?;
        store.open_case(number, title, self.now)?;
        topic.iter().try_for_each(|topic| store.set_case_topic(number, topic))?;
        self.log(store, number, &log_of_news(News::New, title, &[])).map(|()| number)
    }
}

pub(crate) fn find(store: &Store, number: i64) -> Result<Case> {
    store.case(number)?.ok_or_else(|| Error::Refused(format!("there is no case {number}")))
}

/// What a case is about, as far as it lasts.
pub(crate) fn subjects_of(store: &Store, case: i64) -> Result<Vec<Subject>> {
    let lasting = store.tracked_in(case)?.into_iter().filter(|tracked| tracked.lasts);
    Ok(lasting.map(|tracked| tracked.subject).collect())
}

/// Work in hand must not vanish with a case that is merged: its successor gets the more active stage.
fn hand_over(store: &Store, number: i64, successor: i64, actor: Actor<'_>) -> Result<()> {
    match store.case_row(number)?.zip(store.case_row(successor)?) {
        Some((old, new)) if old.stage.is_unresolved() && old.stage < new.stage => {
            store.set_case_stage(successor, old.stage)?;
            actor.log(store, successor, &log_of_taking_over(number, old.stage))
        }
        _ => Ok(()),
    }
}

/// A study's conflicts beside what the officer knows of them. Nothing is written until [`Self::enter`].
pub(crate) struct CaseReview<'a> {
    survey: Survey<'a>,
    news: CaseNews,
    /// The cases that are not resolved yet, and would be.
    pub(crate) resolved: Vec<Case>,
}

impl<'a> CaseReview<'a> {
    /// `replaced` are the assignments that the study's own take the place of, or that are gone.
    pub(crate) fn new(
        store: &Store,
        study: &mut Study<'a>,
        replaced: &[&'a Assignment],
        us: Administration,
    ) -> Result<Self> {
        let mut survey = study.survey_briefly(replaced, us);
        survey
            .conflicts
            .sort_by_cached_key(|one| Urgency::of(&one.conflict, one.brief.map(Into::into)));
        let news = decide_news(
            &survey,
            store.tracked_with(&survey.stations)?,
            &store.upgrade()?,
            store.next_case()?,
        );
        let cleared = |number: &i64| {
            let case = find(store, *number)?;
            Ok(news.successors.get(number).copied().into_iter().fold(case, with_successor))
        };
        let mut resolved = news.cleared.iter().map(cleared).collect::<Result<Vec<_>>>()?;
        resolved.retain(|case| !case.is(CaseState::Resolved));
        Ok(Self { survey, news, resolved })
    }

    /// The findings with the conflicts that the study takes part in or makes news, and the case of each.
    pub(crate) fn findings(&self, study: &'a Study<'a>, us: Administration) -> Findings<'a> {
        let has_news = |number| {
            let at = self.news.cases.binary_search_by_key(&number, |case| case.mark.number);
            at.is_ok_and(|at| self.news.cases[at].mark.news != News::Known)
        };
        let shown =
            self.survey.conflicts.iter().zip(&self.news.listed).filter_map(|(surveyed, listed)| {
                let conflict = listed.shown(surveyed, study, has_news)?;
                Some(((conflict, listed.developments.clone()), listed.mark))
            });
        let (conflicts, marks) = shown.unzip();
        let mut findings =
            Findings::new(study, Some(us)).with_conflicts(conflicts).with_cases(marks);
        findings.merged = self.news.merged.len();
        findings
    }

    /// Writes the news into the cases.
    pub(crate) fn enter(&self, store: &Store, actor: Actor<'_>) -> Result<()> {
        let title_of = |index: usize| headline(&self.survey.conflicts[index].conflict);
        for case in &self.news.cases {
            let (CaseMark { number, news }, [worst, told]) = (case.mark, case.conflicts);
            if news == News::Known {
                store.set_case_title(number, &title_of(worst))?;
            } else {
                store.open_case(number, &title_of(worst), actor.now)?;
                let changes = developments_in_words(&self.news.listed[told].developments);
                actor.log(store, number, &log_of_news(news, &title_of(told), &changes))?;
            }
            store.set_case_topic(number, &Topic::of(&self.survey.conflicts[worst].conflict))?;
        }
        for (&number, &terrain) in &self.news.terrain {
            store.set_case_terrain(number, terrain)?;
        }
        for (&number, &successor) in &self.news.successors {
            if self.news.merged.binary_search(&number).is_ok() {
                hand_over(store, number, successor, actor)?;
            }
        }
        let cleared = self.news.cleared.iter().map(|&number| (number, Stage::Resolved));
        for (number, stage) in cleared.chain(self.news.merged.iter().map(|&it| (it, Stage::Merged)))
        {
            let merging = self.news.successors.get(&number).map(|&case| log_of_merging(case));
            actor.log(store, number, merging.as_deref().unwrap_or(LOG_OF_CLEARING))?;
            store.set_case_stage(number, stage)?;
        }
        Ok(self.news.tracked.iter().try_for_each(|subject| store.track(subject))?)
    }
}
