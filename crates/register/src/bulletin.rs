//! The findings of an intake or a reassessment, with what they have done to the cases.

use fwacoord_casework::{Agenda, Case, ChangeSet, Outcome, Tally, is_news};
use fwacoord_core::{Administration, Assignment, Diagnostic, Study};
use fwacoord_report::{Findings, Intake};
use fwacoord_store::Store;
use jiff::Timestamp;

use crate::doubting::Doubted;
use crate::error::Result;
use crate::register::Kept;
use crate::requests::RequestReview;
use crate::tracking::{Actor, CaseReview};

pub(crate) struct Bulletin<'a> {
    pub(crate) findings: Findings<'a>,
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
        Ok(Self {
            findings: cases.findings(study, us),
            resolved: cases.resolved,
            reports: Vec::new(),
        })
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

    /// Of a file that is not applied. What would be news is foreseen, so that it is counted as it will be.
    pub(crate) fn without_cases(
        store: &Store,
        study: &'a mut Study<'a>,
        changes: &ChangeSet<'a>,
        outcome: Outcome,
        us: Administration,
    ) -> Result<Self> {
        let findings = match outcome {
            Outcome::Rejected | Outcome::Held => {
                CaseReview::new(store, study, &changes.replaced(), us)?.findings(study, us)
            }
            _ => Findings::new(study, Some(us)).with_conflicts(Vec::new()),
        };
        Ok(Self { findings, resolved: Vec::new(), reports: Vec::new() })
    }

    /// As it is told to the officer, with the `changes` of its file if it has one.
    pub(crate) fn for_reader(mut self, kept: &Kept, changes: Option<&ChangeSet<'a>>) -> Self {
        self.findings =
            changes.into_iter().fold(self.findings.directed(&kept.directions), Findings::of_file);
        self
    }

    pub(crate) fn agenda(
        &self,
        us: Administration,
        doubted: &Doubted,
        defers_shielded: bool,
    ) -> Agenda {
        let (conflicts, marks) = (self.findings.conflicts(), self.findings.cases());
        let case_events = self.resolved.len() + self.reports.len() + self.findings.requests.len();
        let news = conflicts.iter().zip(marks).filter(|&(one, &mark)| is_news(one, mark, Some(us)));
        let may_wait = |conflict| {
            let terrain = self.findings.shielding(conflict);
            terrain.is_some_and(|terrain| terrain.may_wait(conflict, self.findings.basis()))
        };
        let is_accepted = self.findings.accepted.is_whole();
        let deferred =
            news.filter(|(it, _)| is_accepted || (defers_shielded && may_wait(it))).count();
        Agenda::new(conflicts, marks, Some(us), doubted.news, case_events).deferring(deferred)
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
            cases: self.findings.cases().into(),
            resolved: self.resolved.clone(),
            uncovered: Vec::new(),
            reports: self.reports.clone(),
        }
    }
}
