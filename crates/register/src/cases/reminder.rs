//! Reminds the officer of the cases that nobody has taken on, and of those that are overdue.

use fwacoord_casework::{Filter, List, Stage, Window, day_of};
use fwacoord_report::{Directions, Kind, Letter, reminder_of};
use fwacoord_store::Store;
use jiff::{SignedDuration, Timestamp};

use crate::error::Result;
use crate::outbox;
use crate::register::Register;
use crate::settings::Settings;

const MOST_URGENT: Window = Window::first(10);

/// `None` if no reminder is due.
fn reminder(
    store: &Store,
    directions: &Directions,
    period: SignedDuration,
    now: Timestamp,
) -> Result<Option<Letter>> {
    if outbox::was_queued_within(store, Kind::Reminder, period, now)? {
        return Ok(None);
    }
    let all = Filter::new(List::Cases, day_of(now));
    let mut late = all.clone();
    late.due_by = Some(all.today.yesterday().unwrap_or(all.today));
    let overdue = store.find_cases(&late, Stage::UNRESOLVED, MOST_URGENT)?;
    if overdue.total == 0
        && store.cases_open_since(now.checked_sub(period).unwrap_or(now))?.is_empty()
    {
        return Ok(None);
    }
    let (counts, open) = (
        store.count_cases(&all, &[Stage::Open])?,
        store.find_cases(&all, &[Stage::Open], MOST_URGENT)?.rows,
    );
    Ok(Some(reminder_of(&counts, &open, &overdue, directions)))
}

impl Register {
    /// Reminds the officer, at most once in `period`, while a case has been open for that long or is overdue.
    pub fn queue_reminder(
        &mut self,
        settings: &Settings,
        period: SignedDuration,
        now: Timestamp,
    ) -> Result<bool> {
        let directions = self.directions().clone();
        if reminder(&self.store, &directions, period, now)?.is_none() {
            return Ok(false);
        }
        let transaction = self.store.write()?;
        let Some(letter) = reminder(&transaction, &directions, period, now)? else {
            return Ok(false);
        };
        outbox::queue(&transaction, settings, &settings.officers, &letter, now)?;
        transaction.commit()?;
        Ok(true)
    }
}
