//! What an officer sees of the cases and does to them, and the reminder.

use fwacoord_casework::{Case, CaseSummary};
use fwacoord_report::{Kind, reminder_of};
use fwacoord_store::{CaseEvent, Store};
use jiff::{SignedDuration, Timestamp};

use crate::error::Result;
use crate::outbox;
use crate::register::Register;
use crate::settings::Settings;
use crate::tracking::find;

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
