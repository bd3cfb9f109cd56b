//! Reads the casebook, lets `casework` decide the news, and writes that into the cases.

use fwacoord_casework::{
    Case, CaseEntry, CaseMark, CaseState, Casebook, ChangeSet, News, Outcome, Subject, Tally,
};
use fwacoord_core::Administration;
use fwacoord_report::{Findings, Intake, LOG_OF_CLEARING, headline, log_of_news};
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
    pub(crate) fn open(self, store: &Store, title: &str) -> Result<i64> {
        let number = store.next_case()?;
        store.open_case(number, title, self.now)?;
        self.log(store, number, &log_of_news(News::New, title)).map(|()| number)
    }
}

pub(crate) fn find(store: &Store, number: i64) -> Result<Case> {
    store.case(number)?.ok_or_else(|| Error::Refused(format!("there is no case {number}")))
}

/// What a case is about, as far as it lasts.
pub(crate) fn subjects_of(store: &Store, case: i64) -> Result<Vec<Subject>> {
    let lasting = store.tracked(Some(case))?.into_iter().filter(|tracked| tracked.lasts);
    Ok(lasting.map(|tracked| tracked.subject).collect())
}

/// What has happened to the cases.
#[derive(Default)]
pub(crate) struct CaseNews {
    /// For each conflict of the findings.
    pub(crate) marks: Vec<Option<CaseMark>>,
    resolved: Vec<Case>,
    uncovered: Vec<Case>,
    /// Of the reports of interference that have opened a case.
    pub(crate) reports: Vec<String>,
}

impl CaseNews {
    pub(crate) fn events(&self) -> usize {
        self.resolved.len() + self.uncovered.len() + self.reports.len()
    }

    /// As the report of something that is no file.
    pub(crate) fn in_words<'a>(
        self,
        number: i64,
        name: &'a str,
        received: Timestamp,
        outcome: Outcome,
        findings: &'a Findings<'a>,
    ) -> Intake<'a> {
        Intake {
            number,
            name,
            received,
            senders: Vec::new(),
            contacts: Vec::new(),
            outcome,
            hold_reason: None,
            tally: Tally::default(),
            diagnostics: &[],
            findings,
            cases: self.marks,
            resolved: self.resolved,
            uncovered: self.uncovered,
            reports: self.reports,
        }
    }
}

fn read<'a>(store: &Store, us: Administration) -> Result<Casebook<'a>> {
    Ok(Casebook::new(us, store.tracked(None)?, store.next_case()?))
}

/// Returns the cases that are resolved.
fn write(store: &Store, book: Casebook<'_>, actor: Actor<'_>) -> Result<Vec<Case>> {
    let ((entries, tracked), mut resolved) = (book.finish(), Vec::new());
    for entry in entries {
        match entry {
            CaseEntry::Stands(CaseMark { number, news: News::Known }, conflict) => {
                store.set_case_title(number, &headline(&conflict))?;
            }
            CaseEntry::Stands(CaseMark { number, news }, conflict) => {
                let title = headline(&conflict);
                store.open_case(number, &title, actor.now)?;
                actor.log(store, number, &log_of_news(news, &title))?;
            }
            CaseEntry::Cleared(number) => {
                actor.log(store, number, LOG_OF_CLEARING)?;
                if store.set_case_state(number, CaseState::Resolved)? {
                    resolved.push(find(store, number)?);
                }
            }
        }
    }
    tracked.iter().try_for_each(|subject| store.track(subject))?;
    Ok(resolved)
}

/// Brings the cases up to date with a file.
pub(crate) fn after_changes<'a>(
    store: &Store,
    changes: &ChangeSet<'a>,
    findings: &Findings<'a>,
    us: Administration,
    actor: Actor<'_>,
) -> Result<CaseNews> {
    let mut book = read(store, us)?;
    let marks = book.mark(findings.conflicts());
    let uncovered = book.clear_after(&changes.replaced(), changes.members(), findings.basis());
    let resolved = write(store, book, actor)?;
    let uncovered = uncovered.into_iter().map(|case| find(store, case)).collect::<Result<_>>()?;
    Ok(CaseNews { marks, resolved, uncovered, reports: Vec::new() })
}

/// Brings the cases up to date with the findings on the whole register.
pub(crate) fn after_audit(
    store: &Store,
    findings: &Findings<'_>,
    us: Administration,
    actor: Actor<'_>,
) -> Result<CaseNews> {
    let mut book = read(store, us)?;
    let marks = book.mark(findings.conflicts());
    book.clear_all_but(findings.conflicts());
    Ok(CaseNews { marks, resolved: write(store, book, actor)?, ..CaseNews::default() })
}
