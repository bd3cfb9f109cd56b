//! The findings of an intake or a reassessment, with what they have done to the cases.

use fwacoord_casework::{Agenda, Case, CaseMark, ChangeSet, Outcome, Shielding, Tally, is_news};
use fwacoord_core::{Administration, Assignment, Diagnostic, Study};
use fwacoord_report::{Findings, Intake};
use fwacoord_store::Store;
use jiff::Timestamp;

use crate::doubting::Doubted;
use crate::error::Result;
use crate::requests::RequestReview;
use crate::tracking::{Actor, CaseReview};

pub(crate) struct Bulletin<'a> {
    pub(crate) findings: Findings<'a>,
    /// For each conflict of the findings.
    pub(crate) marks: Vec<Option<CaseMark>>,
    pub(crate) resolved: Vec<Case>,
    /// Of the reports of interference that have opened a case.
    pub(crate) reports: Vec<String>,
}

impl<'a> Bulletin<'a> {
    /// Decides what is news in a study, and writes that into the cases.
    pub(crate) fn enter(
        store: &Store,
        study: &'a mut Study<'a>,
        replaced: &[&'a Assignment],
        us: Administration,
        actor: Actor<'_>,
    ) -> Result<Self> {
        let cases = CaseReview::new(store, study, replaced, us)?;
        cases.enter(store, actor)?;
        let (findings, marks) = cases.findings(study, us);
        Ok(Self { findings, marks, resolved: cases.resolved, reports: Vec::new() })
    }

    /// The same with the file's requests for an answer, which are written into the cases too.
    pub(crate) fn with_requests(
        mut self,
        store: &Store,
        changes: &ChangeSet<'a>,
        us: Administration,
        actor: Actor<'_>,
    ) -> Result<Self> {
        let requests = RequestReview::new(Some((store, us)), changes)?;
        self.findings.requests = requests.enter(store, actor)?;
        self.resolved.extend(requests.resolved);
        Ok(self)
    }

    /// Of a file that is not applied.
    pub(crate) fn without_cases(findings: Findings<'a>) -> Self {
        Self { findings, marks: Vec::new(), resolved: Vec::new(), reports: Vec::new() }
    }

    pub(crate) fn agenda(
        &self,
        us: Administration,
        doubted: &Doubted,
        defers_shielded: bool,
    ) -> Agenda {
        let conflicts = self.findings.conflicts();
        let case_events = self.resolved.len() + self.reports.len() + self.findings.requests.len();
        let news =
            conflicts.iter().zip(&self.marks).filter(|&(one, &mark)| is_news(one, mark, Some(us)));
        let may_wait = |conflict| {
            let terrain = self.findings.second_opinion(conflict).map(Shielding::from);
            terrain.is_some_and(|terrain| terrain.may_wait(conflict, self.findings.basis()))
        };
        let deferred = news.filter(|(conflict, _)| defers_shielded && may_wait(conflict)).count();
        Agenda::new(conflicts, &self.marks, Some(us), doubted.news, case_events).deferring(deferred)
    }

    /// Without what only a file has.
    pub(crate) fn in_words<'s>(
        &'s self,
        number: i64,
        name: &'s str,
        received: Timestamp,
        outcome: Outcome,
        diagnostics: &'s [Diagnostic],
    ) -> Intake<'s>
    where
        's: 'a,
    {
        Intake {
            number,
            name,
            received,
            senders: Vec::new(),
            contacts: Vec::new(),
            outcome,
            hold_reason: None,
            tally: Tally::default(),
            diagnostics,
            findings: &self.findings,
            cases: self.marks.clone(),
            resolved: self.resolved.clone(),
            uncovered: Vec::new(),
            reports: self.reports.clone(),
        }
    }
}
