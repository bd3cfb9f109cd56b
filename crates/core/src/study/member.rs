//! An assignment as it enters a study.

use jiff::civil::Date;

use crate::{Administration, Assignment};

/// An assignment's part in a [`Study`](crate::Study).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    /// It counts in sums, and is reported only where those under study affect it.
    Background,
    /// Under study, but as it was known before: its interference risks are no news.
    Restated,
    /// Under study, and new or changed.
    Changed,
}

/// An assignment as it enters a [`Study`](crate::Study): made from the assignment, its role and, if it is not
/// new, the day on which it was notified.
#[derive(Clone, Copy, Debug)]
pub struct Member<'a> {
    /// At hand, so that passing over a member does not touch its assignment.
    pub(super) whose: Administration,
    pub(super) station: &'a Assignment,
    pub(super) role: Role,
    pub(super) notified: Date,
    /// Its place in the order given.
    pub(super) rank: usize,
}

impl<'a> From<(&'a Assignment, Role, Date)> for Member<'a> {
    fn from((station, role, notified): (&'a Assignment, Role, Date)) -> Self {
        Self { whose: station.administration, station, role, notified, rank: 0 }
    }
}

impl<'a> From<(&'a Assignment, Role)> for Member<'a> {
    fn from((station, role): (&'a Assignment, Role)) -> Self {
        (station, role, Date::MAX).into()
    }
}

impl Member<'_> {
    pub(super) fn is_studied(&self) -> bool {
        self.role != Role::Background
    }

    pub(super) fn key(&self) -> (Administration, &str) {
        (self.whose, &self.station.reference)
    }

    pub(super) fn is(&self, station: &Assignment) -> bool {
        self.key() == (station.administration, &station.reference)
    }
}
