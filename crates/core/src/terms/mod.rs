//! What the signatories have settled since: accommodations (clause 2.7),
//! operators' agreements (clause 2.8) and withdrawals (clause 6).

mod file;
mod in_force;
#[cfg(test)]
mod tests;

use std::collections::BTreeSet;
use std::ops::RangeInclusive;
use std::sync::Arc;

use jiff::civil::Date;
use serde::Serialize;

use crate::geography::TestLine;
use crate::{Administration, Channel, Pfd, Position};

#[derive(Default)]
pub(crate) struct Terms {
    pub(crate) accommodations: Vec<Accommodation>,
    operator_agreements: Vec<OperatorAgreement>,
    withdrawals: Vec<Withdrawal>,
    /// Where the borders must be cut for the accommodations.
    pub(crate) sections: Vec<Section>,
}

/// A stretch of one border.
#[derive(Serialize)]
pub(crate) struct Section {
    pub(crate) border: [Administration; 2],
    pub(crate) ends: [Position; 2],
}

pub(crate) struct Accommodation {
    pub(crate) title: Arc<str>,
    between: [Administration; 2],
    channels: BTreeSet<Channel>,
    to: Administration,
    area: Area,
    days: RangeInclusive<Date>,
}

/// An index into the agreement's zones, or into the sections.
enum Area {
    Zone(usize),
    Section(usize),
}

pub(crate) struct OperatorAgreement {
    pub(crate) title: Arc<str>,
    administration: Administration,
    references: BTreeSet<String>,
    pub(crate) neighbour: Administration,
    pub(crate) limit: Pfd,
    /// From the later confirmation on; `None` while one is missing.
    days: Option<RangeInclusive<Date>>,
}

struct Withdrawal {
    title: Arc<str>,
    administration: Administration,
    /// The last day on which it is bound.
    effective: Date,
}

impl Accommodation {
    /// It binds only its two parties: a third country of the zone keeps its rights.
    fn covers(&self, line: &TestLine) -> bool {
        self.between.contains(&line.from)
            && self.between.contains(&line.toward)
            && match self.area {
                Area::Zone(zone) => line.zone == zone,
                Area::Section(section) => line.sections.contains(&section),
            }
    }
}

fn overlap(a: &RangeInclusive<Date>, b: &RangeInclusive<Date>) -> bool {
    a.start() <= b.end() && b.start() <= a.end()
}

impl Terms {
    /// The titles of all that counts on a day.
    pub(crate) fn in_force(&self, day: Date) -> Vec<Arc<str>> {
        let accommodations =
            self.accommodations.iter().filter(|a| a.days.contains(&day)).map(|a| &a.title);
        let agreements =
            self.operator_agreements.iter().filter(|a| a.counts_on(day)).map(|a| &a.title);
        let withdrawals = self.withdrawals.iter().filter(|w| day > w.effective).map(|w| &w.title);
        accommodations.chain(agreements).chain(withdrawals).cloned().collect()
    }

    /// Why the accommodations cannot be applied to these lines.
    pub(crate) fn contradictions(&self, lines: &[TestLine]) -> Vec<String> {
        let mut causes = Vec::new();
        for (index, a) in self.accommodations.iter().enumerate() {
            if !lines.iter().any(|line| a.covers(line)) {
                causes.push(format!("{} covers no part of a zone", a.title));
            }
            let contradicts = |b: &&Accommodation| {
                a.to != b.to
                    && overlap(&a.days, &b.days)
                    && !a.channels.is_disjoint(&b.channels)
                    && lines.iter().any(|line| a.covers(line) && b.covers(line))
            };
            for b in self.accommodations[..index].iter().filter(contradicts) {
                causes.push(format!("{} and {} give one channel to both sides", b.title, a.title));
            }
        }
        causes
    }
}

impl OperatorAgreement {
    fn counts_on(&self, day: Date) -> bool {
        self.days.as_ref().is_some_and(|days| days.contains(&day))
    }
}
