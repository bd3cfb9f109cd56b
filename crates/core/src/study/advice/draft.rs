//! A remedy in the making: how far its powers may fall, its effort, and whether it is worth naming.

use super::remedy::{Alteration, Cost, Remedy};
use super::ways::Way;
use crate::link::LEAST_MARGIN;
use crate::{Assignment, Db, Dbw, Links, Particulars, Reception};

/// About all that a transmitter's power control and a fixed attenuator can take off.
const DEEPEST_CUT: Db = Db(30.0);
/// The search for the worst point may have missed this much.
const UNSEEN: Db = Db(0.005);
/// Efforts as in [`Way::effort`].
const PER_STATION: f64 = 1.0;
const LOWERING: f64 = 2.0;
const LEAVING_A_SUM: f64 = 6.0;
/// More measures must save this much power to be named beside fewer.
const WORTH_SAVING: f64 = 3.0;
const MOST_CHANNELS: usize = 3;

/// Stations of the study, each with the decibels by which it must be weaker.
pub(super) type Cuts<'a> = Vec<(&'a Assignment, Db)>;

#[derive(Clone, Default)]
pub(super) struct Draft<'a> {
    pub(super) way: Way,
    pub(super) leaves_sum: bool,
    /// Each station of the study, and what it becomes.
    pub(super) changes: Vec<(&'a Assignment, Assignment)>,
}

fn eirp(station: &Assignment) -> Dbw {
    station.eirp_dbw.unwrap_or_default()
}

fn in_tenths(eirp: Dbw, round: fn(f64) -> f64) -> Dbw {
    Dbw(round(eirp.0 * 10.0) / 10.0 + 0.0)
}

impl<'a> Draft<'a> {
    pub(super) fn stations(&self) -> impl Iterator<Item = &Assignment> {
        self.changes.iter().map(|change| &change.1)
    }

    fn place(&self, station: &Assignment) -> Option<usize> {
        self.changes.iter().position(|change| std::ptr::eq(change.0, station))
    }

    pub(super) fn has_changed(&self, station: &Assignment) -> bool {
        self.place(station).is_some()
    }

    /// What has become of a station of the study.
    pub(super) fn current(&self, station: &'a Assignment) -> &Assignment {
        self.place(station).map_or(station, |place| &self.changes[place].1)
    }

    /// The lowest e.i.r.p. that the equipment can be set to, and with which its links still work.
    fn least_eirp(&self, station: &'a Assignment, links: &Links<'a>) -> Dbw {
        let now = self.current(station);
        let for_link = |partner| {
            let spare = Reception::of(now, self.current(partner))?.margin - LEAST_MARGIN;
            Some((eirp(now) - spare).0)
        };
        let needs = links.partners(station).into_iter().filter_map(for_link);
        in_tenths(Dbw(needs.fold((eirp(station) - DEEPEST_CUT).0, f64::max)), f64::ceil)
    }

    /// Whether a link falls below the least margin, or further below it.
    pub(super) fn starves_a_link(&self, links: &Links<'a>) -> bool {
        let is_starved = |Cost { before, after, .. }: &Cost| {
            after.margin < LEAST_MARGIN && after.margin < before.margin
        };
        self.finished(links).is_some_and(|remedy| remedy.costs.iter().any(is_starved))
    }

    /// How much weaker still a station can be made.
    pub(super) fn slack(&self, station: &'a Assignment, links: &Links<'a>) -> Db {
        Db((eirp(self.current(station)) - self.least_eirp(station, links)).0.max(0.0))
    }

    /// To whole tenths of a decibel. `None` if one is more than its station can give.
    pub(super) fn cut(mut self, cuts: Cuts<'a>, links: &Links<'a>) -> Option<Self> {
        for (station, by) in cuts {
            let (now, least) = (self.current(station), self.least_eirp(station, links));
            if by > eirp(now) - least || least >= eirp(now) {
                return None;
            }
            let mut after = Particulars::clone(now);
            after.eirp_dbw =
                Some(Dbw(in_tenths(eirp(now) - by - UNSEEN, f64::floor).0.max(least.0)));
            let after = after.try_into().ok()?;
            match self.place(station) {
                Some(place) => self.changes[place].1 = after,
                None => self.changes.push((station, after)),
            }
        }
        Some(self)
    }

    /// In decibels, added over all stations.
    fn power_given_up(&self) -> f64 {
        self.changes.iter().map(|(before, after)| (eirp(before) - eirp(after)).0).sum()
    }

    pub(super) fn effort(&self) -> f64 {
        let power = self.power_given_up();
        self.way.effort()
            + if power > 0.0 { LOWERING + power } else { 0.0 }
            + PER_STATION * self.changes.len() as f64
            + if self.leaves_sum { LEAVING_A_SUM } else { 0.0 }
    }

    /// Whether it offers a real choice beside those that take less effort.
    pub(super) fn is_worth_naming(&self, easier: &[Self]) -> bool {
        let (own, lead) = (self.power_given_up(), self.changes.first().map(|change| change.0));
        let mut rivals = easier.iter().filter(|other| !other.leaves_sum);
        let mut channels = 1;
        rivals.all(|other| {
            let saved = other.power_given_up() - own;
            let is_of_same_side = other
                .changes
                .first()
                .zip(lead)
                .is_none_or(|(first, lead)| first.0.administration == lead.administration);
            if !is_of_same_side || !other.way.is_part_of(self.way) {
                true
            } else if self.way.only_retunes() && other.way.only_retunes() && own == 0.0 {
                channels += 1;
                channels <= MOST_CHANNELS
            } else {
                !self.leaves_sum && (saved >= WORTH_SAVING || (own == 0.0 && saved > 0.0))
            }
        })
    }

    pub(super) fn finished(&self, links: &Links<'a>) -> Option<Remedy> {
        let cost = |from: &'a Assignment, to: &'a Assignment| {
            Some(Cost {
                before: Reception::of(from, to)?,
                after: Reception::of(self.current(from), self.current(to))?,
                from: from.reference.clone(),
                to: to.reference.clone(),
            })
        };
        let mut costs = Vec::new();
        for &(station, _) in &self.changes {
            for partner in links.partners(station) {
                costs.extend(cost(station, partner));
                let back = cost(partner, station).filter(|_| !self.has_changed(partner));
                costs.extend(back.filter(|back| back.before != back.after));
            }
        }
        let change = |(before, after): &(&Assignment, Assignment)| Alteration {
            before: (*before).clone(),
            after: after.clone(),
        };
        Some(Remedy {
            administration: self.changes.first()?.0.administration,
            changes: self.changes.iter().map(change).collect(),
            costs,
            swaps_ends: self.way.swaps,
            leaves_sum: self.leaves_sum,
        })
    }
}
