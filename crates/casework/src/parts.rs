//! A complete list may come in several parts, and nothing in a header says so.

use std::collections::HashSet;

use fwacoord_core::Administration;
use fwacoord_exchange::{Notification, Scope};
use jiff::civil::Date;

use crate::dating::Dating;

/// The parts of one list are dated this close together; the lists themselves come twice a year.
const MOST_DAYS_APART: i32 = 7;

/// A notification that calls itself complete.
#[derive(Clone, Debug)]
pub struct ListPart {
    /// The number of its file; `None` for the one at hand.
    pub intake: Option<i64>,
    /// Its place among the notifications that were applied; `None` if it has not been.
    pub notification: Option<i64>,
    /// Whose list it is.
    pub sender: Administration,
    /// By its header.
    pub dating: Dating,
    /// The day on which it came.
    pub received: Date,
    /// What it lists.
    pub references: HashSet<String>,
}

impl ListPart {
    /// `None` unless it is a complete list of a known sender.
    pub fn of(notification: &Notification, received: Date) -> Option<Self> {
        let sender =
            notification.sender().filter(|_| notification.header.scope == Scope::Complete)?;
        let listed = notification.entries.iter().filter_map(|entry| entry.change.assignment());
        let references = listed.map(|station| station.reference.clone()).collect();
        Some(Self {
            intake: None,
            notification: None,
            sender,
            dating: Dating::of(&notification.header),
            received,
            references,
        })
    }

    /// Whether this is a further part beside one that came `earlier`. A corrected list repeats most
    /// of the one that it replaces, and a part does not.
    pub(crate) fn continues(&self, earlier: &Self) -> bool {
        let day = |part: &Self| part.dating.date.unwrap_or(part.received);
        let later_by = (day(self) - day(earlier)).get_days();
        // Only numbered parts can be told from an outdated list when they come out of order.
        let is_numbered = self.dating.serial.and(earlier.dating.serial).is_some();
        let shared = || self.references.intersection(&earlier.references).count();
        self.sender == earlier.sender
            && (later_by >= 0 || is_numbered)
            && later_by.abs() <= MOST_DAYS_APART
            && 2 * shared() < self.references.len().min(earlier.references.len())
    }
}
