//! What an officer sees of the cases and does to them, and the reminder.

use std::collections::BTreeSet;

use fwacoord_casework::{Case, CaseState, CaseSummary, Subject};
use fwacoord_core::{Role, Study};
use fwacoord_report::{Findings, Kind, cases_of_far_end, reminder_of};
use fwacoord_store::{CaseEvent, Store};
use jiff::{SignedDuration, Timestamp};

use crate::error::{Error, Result};
use crate::outbox;
use crate::register::Register;
use crate::settings::Settings;
use crate::tracking::{Actor, find, subjects_of};

/// What an officer does to a case.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CaseAction {
    /// Takes it on; it no longer comes back in the reminder.
    Acknowledge,
    /// Ends it. While the conflict lasts, it opens again only if that becomes worse or changes.
    Close,
    /// Only adds to the log.
    Note,
}

impl Register {
    /// The cases that are not resolved, or all.
    pub fn cases(&self, all: bool) -> Result<Vec<Case>> {
        Ok(self.store.cases(all)?.into_iter().map(|summary| summary.case).collect())
    }

    /// The same, with what terrain says of each.
    pub fn case_summaries(&self, all: bool) -> Result<Vec<CaseSummary>> {
        Ok(self.store.cases(all)?)
    }

    /// One case with its log.
    pub fn case(&self, number: i64) -> Result<(Case, Vec<CaseEvent>)> {
        Ok((find(&self.store, number)?, self.store.case_log(number)?))
    }

    /// A case's conflicts as they stand now, with their remedies and the far end's cases.
    /// Empty if they are gone. For a request, the whole assessment of its station.
    pub fn case_findings(
        &self,
        settings: &Settings,
        number: i64,
        now: Timestamp,
    ) -> Result<String> {
        let (mut subjects, holdings) = (subjects_of(&self.store, number)?, self.holdings()?);
        let request = self.store.request_cases()?.into_iter().find(|known| known.1 == number);
        let asking = request.and_then(|(identity, _)| holdings.get(&identity));
        subjects.extend(asking.map(Subject::of_request));
        let basis = settings.basis_at(now);
        let is_subject = Subject::selector(&subjects);
        let study = Study::new(
            &basis,
            holdings.members(
                |station| if is_subject(station) { Role::Changed } else { Role::Background },
            ),
        );
        let findings = Findings::new(&study, Some(settings.us));
        if asking.is_some() {
            return Ok(findings.text());
        }
        let conflicts = Subject::among(&subjects, findings.conflicts());
        let far_ends = findings.far_ends(study.studied());
        let related = self.store.tracked_with(&far_ends)?.into_iter().filter(|tracked| {
            tracked.lasts && tracked.case != number && tracked.subject.reference.is_some()
        });
        let related = BTreeSet::from_iter(related.map(|tracked| tracked.case));
        let related = related.into_iter().map(|case| find(&self.store, case));
        Ok(findings.text_of(&conflicts) + &cases_of_far_end(&related.collect::<Result<Vec<_>>>()?))
    }

    /// Acknowledges or closes a case, or adds a note.
    pub fn act_on_case(
        &mut self,
        number: i64,
        action: CaseAction,
        note: Option<&str>,
        who: &str,
        now: Timestamp,
    ) -> Result<()> {
        let transaction = self.store.write()?;
        let is_resolved = find(&transaction, number)?.is(CaseState::Resolved);
        let (what, next) = match action {
            CaseAction::Note => ("noted", None),
            _ if is_resolved => {
                return Err(Error::Refused(format!("case {number} is resolved already")));
            }
            CaseAction::Acknowledge => ("acknowledged", Some(CaseState::Acknowledged)),
            CaseAction::Close => ("closed", Some(CaseState::Resolved)),
        };
        if let Some(next) = next {
            transaction.set_case_state(number, next)?;
        }
        Actor { who, now }.log(
            &transaction,
            number,
            &note.map_or(what.into(), |note| format!("{what}: {note}")),
        )?;
        Ok(transaction.commit()?)
    }

    /// Reminds the officer of cases that have been open for `period`, at most once in that time.
    pub fn queue_reminder(
        &mut self,
        settings: &Settings,
        period: SignedDuration,
        now: Timestamp,
    ) -> Result<bool> {
        let due = |store: &Store| -> Result<Vec<CaseSummary>> {
            if outbox::was_queued_within(store, Kind::Reminder, period, now)? {
                return Ok(Vec::new());
            }
            Ok(store.cases_open_since(now.checked_sub(period).unwrap_or(now))?)
        };
        if due(&self.store)?.is_empty() {
            return Ok(false);
        }
        let transaction = self.store.write()?;
        let cases = due(&transaction)?;
        if !cases.is_empty() {
            outbox::queue(&transaction, settings, &settings.officers, &reminder_of(&cases), now)?;
        }
        transaction.commit()?;
        Ok(!cases.is_empty())
    }
}
