//! The order of one sender's notifications, by the dates and serial numbers in their headers.

use std::cmp::Ordering;

use fwacoord_core::{Administration, Diagnostic, Severity};
use fwacoord_exchange::Header;
use jiff::Timestamp;
use jiff::civil::Date;
use jiff::tz::TimeZone;

/// The day in UTC, by which the register counts.
pub fn day_of(time: Timestamp) -> Date {
    TimeZone::UTC.to_datetime(time).date()
}

/// What a header says of its own order.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Dating {
    /// When it was written.
    pub date: Option<Date>,
    /// Its number among the sender's.
    pub serial: Option<u32>,
}

impl Dating {
    pub(crate) fn of(header: &Header) -> Self {
        Self { date: header.date, serial: header.serial }
    }

    /// The date decides, since some administrations number each year from 1.
    pub(crate) fn is_before(self, other: Self) -> bool {
        let by_date = self.date.zip(other.date).map_or(Ordering::Equal, |(a, b)| a.cmp(&b));
        let by_serial = self.serial.zip(other.serial).map_or(Ordering::Equal, |(a, b)| a.cmp(&b));
        by_date.then(by_serial).is_lt()
    }

    fn in_words(self) -> String {
        let serial = self.serial.map(|serial| format!("no. {serial}"));
        let date = self.date.map(|date| format!("of {date}"));
        serial.into_iter().chain(date).collect::<Vec<_>>().join(" ")
    }
}

/// A notification that has been applied.
#[derive(Clone, Debug)]
pub struct Predecessor {
    /// Counts the notifications as they were applied.
    pub id: i64,
    /// The number of its file.
    pub intake: i64,
    /// A table may hold several administrations.
    pub sender: Option<Administration>,
    /// By its header.
    pub dating: Dating,
    /// The day on which it came.
    pub received: Date,
    /// Whether it was a complete list.
    pub is_complete: bool,
    /// Whether it came in the same documents as those now at hand.
    pub has_same_bytes: bool,
    /// The number under which its file was first held, if it was.
    pub held_since: Option<i64>,
}

/// The notifications applied so far, in the order in which they were.
pub struct Chronology {
    applied: Vec<Predecessor>,
    today: Date,
    /// The intake at which the file now at hand came, if it has been held since.
    held_since: Option<i64>,
}

/// What newer notifications have already decided.
pub(crate) struct Newer {
    from_id: i64,
    /// Those that came later, but are older still.
    except: Vec<i64>,
    /// One of them was a complete list, which spoke of everything.
    has_complete: bool,
    /// The newest by its header, if one is newer by that and not only by its arrival.
    pub(crate) by_header: Option<String>,
}

impl Newer {
    /// Whether an assignment that was last mentioned in this notification must stay as it is.
    pub(crate) fn has_decided(&self, mentioned_in: Option<i64>) -> bool {
        self.has_complete
            || mentioned_in.is_some_and(|id| id >= self.from_id && !self.except.contains(&id))
    }
}

impl Chronology {
    /// `held_since` is the number under which the file at hand was held, if it was.
    pub fn new(applied: Vec<Predecessor>, held_since: Option<i64>, today: Date) -> Self {
        Self { applied, today, held_since }
    }

    /// A mistyped year must not make all that follows look old: against a file that is not dated
    /// ahead, a notification is no newer than the day on which it came.
    fn dating_of(&self, applied: &Predecessor, against: Dating) -> Dating {
        let is_believable = against.date > Some(self.today);
        Dating {
            date: applied
                .dating
                .date
                .map(|date| if is_believable { date } else { date.min(applied.received) }),
            ..applied.dating
        }
    }

    pub(crate) fn newer_than(
        &self,
        sender: Option<Administration>,
        dating: Dating,
    ) -> Option<Newer> {
        let theirs = || {
            self.applied.iter().filter(move |a| a.sender.zip(sender).is_none_or(|(a, b)| a == b))
        };
        let has_order = dating.date.is_some() || dating.serial.is_some();
        let is_same = |a: &Predecessor| {
            has_order && (a.has_same_bytes || (dating.serial.is_some() && a.dating == dating))
        };
        let is_newer_by_header = |a: &Predecessor| dating.is_before(self.dating_of(a, dating));
        let was_held_earlier =
            |a: &Predecessor| a.held_since.zip(self.held_since).is_some_and(|(its, own)| its < own);
        let is_older = |a: &Predecessor| {
            is_same(a)
                || self.dating_of(a, dating).is_before(dating)
                || (was_held_earlier(a) && !is_newer_by_header(a))
        };
        // A file that comes again, or was held, is as old as when it first came.
        let came = theirs()
            .find(|a| is_same(a))
            .map(|same| same.intake)
            .or(self.held_since)
            .unwrap_or(i64::MAX);
        let first =
            theirs().find(|a| !is_older(a) && (is_newer_by_header(a) || a.intake > came))?;
        // What has no order of its own is as new as the time at which it came.
        let newer = || theirs().filter(|a| a.id >= first.id && !is_older(a));
        Some(Newer {
            from_id: first.id,
            except: theirs().filter(|a| is_older(a)).map(|a| a.id).collect(),
            has_complete: sender.is_some() && newer().any(|a| a.is_complete),
            by_header: newer().rfind(|a| is_newer_by_header(a)).map(|a| a.dating.in_words()),
        })
    }

    /// A finding if the serial number does not follow the last one. `previous` is the sender's
    /// notification before this one in the same file.
    pub(crate) fn check_serial(
        &self,
        sender: Administration,
        dating: Dating,
        previous: Option<Dating>,
    ) -> Option<Diagnostic> {
        let numbered = self
            .applied
            .iter()
            .filter(|a| a.sender == Some(sender))
            .map(|a| self.dating_of(a, dating))
            .chain(previous);
        let numbered = numbered.filter(|known| known.serial.is_some());
        let last = numbered.reduce(|a, b| if b.is_before(a) { a } else { b })?;
        let (before, now) = (u64::from(last.serial?), u64::from(dating.serial?));
        let (severity, cause) = match now.checked_sub(before) {
            _ if dating.is_before(last) => return None,
            Some(1) => return None,
            Some(0) => (Severity::Warning, format!("serial number {now} was used before")),
            Some(2) => (
                Severity::Attention,
                format!(
                    "a gap in the serial numbers: no. {} is missing between {before} and {now}; ask {sender} for it",
                    before + 1
                ),
            ),
            Some(_) => (
                Severity::Attention,
                format!(
                    "a gap in the serial numbers: nos. {} to {} are missing; ask {sender} for them",
                    before + 1,
                    now - 1
                ),
            ),
            None => (
                Severity::Warning,
                format!("the serial numbers begin anew: {now} follows {before}"),
            ),
        };
        Some(Diagnostic::new(severity, cause).in_field("serial"))
    }
}
