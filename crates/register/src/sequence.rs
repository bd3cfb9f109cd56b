//! The order of one sender's notifications, by the dates and serial numbers in their headers.

use std::cmp::Ordering;

use fwacoord_core::{Administration, Diagnostic, Severity};
use fwacoord_exchange::Header;
use jiff::civil::Date;
use rusqlite::Connection;

use crate::store::{Result, parsed, parsed_or_null, rows};

#[derive(Clone, Copy)]
pub(crate) struct Place {
    date: Option<Date>,
    serial: Option<u32>,
}

impl Place {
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
        let words: Vec<_> = serial.into_iter().chain(date).collect();
        if words.is_empty() { "without a date".into() } else { words.join(" ") }
    }
}

struct Applied {
    id: i64,
    sender: Administration,
    place: Place,
    is_complete: bool,
    /// Whether it came in the same documents as those now at hand.
    is_same: bool,
}

/// The notifications applied so far, in the order in which they were.
#[derive(Default)]
pub(crate) struct History(Vec<Applied>);

/// What newer notifications have already decided.
pub(crate) struct Newer {
    from_id: i64,
    /// Those that came later, but are older still.
    except: Vec<i64>,
    /// One of them was a complete list, which spoke of everything.
    has_complete: bool,
    pub(crate) newest: String,
}

impl Newer {
    /// Whether an assignment that was last mentioned in this notification must stay as it is.
    pub(crate) fn has_decided(&self, mentioned_in: Option<i64>) -> bool {
        self.has_complete
            || mentioned_in.is_some_and(|id| id >= self.from_id && !self.except.contains(&id))
    }
}

impl History {
    pub(crate) fn load(connection: &Connection, fingerprint: &str) -> Result<Self> {
        let sql = "SELECT n.id, n.sender, n.date, n.serial, n.complete, i.fingerprint = ?
                   FROM notification n JOIN intake i ON i.id = n.intake
                   WHERE n.sender IS NOT NULL ORDER BY n.id";
        let applied = rows(connection, sql, [fingerprint], |row| {
            Ok(Applied {
                id: row.get(0)?,
                sender: parsed(row, 1)?,
                place: Place { date: parsed_or_null(row, 2)?, serial: row.get(3)? },
                is_complete: row.get(4)?,
                is_same: row.get(5)?,
            })
        })?;
        Ok(Self(applied))
    }

    pub(crate) fn newer_than(&self, sender: Administration, place: Place) -> Option<Newer> {
        // An undated file has no order, and is taken to be the newest.
        if place.date.is_none() && place.serial.is_none() {
            return None;
        }
        let theirs = || self.0.iter().filter(move |applied| applied.sender == sender);
        // A dated file that comes again is as old as when it first came.
        let came_first = theirs().find(|applied| applied.is_same).map_or(i64::MAX, |same| same.id);
        let candidates =
            || theirs().filter(|applied| !applied.is_same && !applied.place.is_before(place));
        let first = candidates()
            .find(|applied| place.is_before(applied.place) || applied.id > came_first)?;
        // What has no order of its own is as new as the time at which it came.
        let newer: Vec<_> = candidates().filter(|applied| applied.id >= first.id).collect();
        Some(Newer {
            from_id: first.id,
            except: theirs()
                .filter(|a| a.is_same || a.place.is_before(place))
                .map(|a| a.id)
                .collect(),
            has_complete: newer.iter().any(|applied| applied.is_complete),
            newest: newer.last()?.place.in_words(),
        })
    }

    /// A finding if the serial number does not follow the last one. `previous` is the sender's
    /// notification before this one in the same file.
    pub(crate) fn check_serial(
        &self,
        sender: Administration,
        place: Place,
        previous: Option<Place>,
    ) -> Option<Diagnostic> {
        let numbered =
            self.0.iter().filter(|a| a.sender == sender).map(|a| a.place).chain(previous);
        let numbered = numbered.filter(|known| known.serial.is_some());
        let last = numbered.reduce(|a, b| if b.is_before(a) { a } else { b })?;
        let (before, now) = (u64::from(last.serial?), u64::from(place.serial?));
        let (severity, cause) = match now.checked_sub(before) {
            _ if place.is_before(last) => return None,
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
