//! What a header says of its own order.

use std::cmp::Ordering;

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
    /// As a header has it.
    pub fn of(header: &Header) -> Self {
        Self { date: header.date, serial: header.serial }
    }

    /// A table has none.
    pub(crate) fn has_order(self) -> bool {
        self.date.is_some() || self.serial.is_some()
    }

    /// The date decides, since some administrations number each year from 1.
    pub(crate) fn is_before(self, other: Self) -> bool {
        let by_date = self.date.zip(other.date).map_or(Ordering::Equal, |(a, b)| a.cmp(&b));
        let by_serial = self.serial.zip(other.serial).map_or(Ordering::Equal, |(a, b)| a.cmp(&b));
        by_date.then(by_serial).is_lt()
    }

    /// Where serial numbers begin with the year, as 2026001 does: the first of that year.
    pub(crate) fn first_of_its_year(self) -> Option<u64> {
        let (serial, year) = (u64::from(self.serial?), u64::try_from(self.date?.year()).ok()?);
        let scale =
            [100, 1000, 10_000, 100_000].into_iter().find(|scale| serial / scale == year)?;
        Some(year * scale + 1)
    }

    pub(crate) fn in_words(self) -> String {
        let serial = self.serial.map(|serial| format!("no. {serial}"));
        let date = self.date.map(|date| format!("of {date}"));
        serial.into_iter().chain(date).collect::<Vec<_>>().join(" ")
    }
}
