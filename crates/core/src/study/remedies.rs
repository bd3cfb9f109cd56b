//! What would make a transmitter comply.

use rayon::prelude::*;

use super::sources::Source;
use super::{Member, Role, Study};
use crate::pfd::{Condition, Goal};
use crate::{Assignment, Channel, Db, Dbw, Megahertz, Particulars, TestPoint, Verdict};

/// The Radio Regulations' ceiling for the fixed service (Article 21).
pub(super) const HIGHEST_EIRP: Dbw = Dbw(55.0);

/// The most that one transmitter may radiate, given everyone else in the sum.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Allowance {
    /// Rounded down to 0.1 dB, and confirmed by a fresh assessment. At most 55 dBW.
    /// It takes no lawful sum over the limit.
    pub eirp: Dbw,
    /// The point whose limit binds; `None` if none does below 55 dBW.
    pub bound_at: Option<TestPoint>,
    /// Whether other transmitters use up 0.1 dB or more of the limit there.
    pub shared: bool,
}

/// Each of these alone makes a transmitter compliant, as a fresh assessment has confirmed.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Remedies {
    /// On its present frequency.
    pub allowance: Option<Allowance>,
    /// Where the others leave nothing of the limit, so that no e.i.r.p. complies.
    pub full_at: Option<TestPoint>,
    /// In the same band, with all else unchanged: the channel and the centre frequency.
    pub channels: Vec<(Channel, Megahertz)>,
}

pub(super) fn changed(
    station: &Assignment,
    change: impl FnOnce(&mut Particulars),
) -> Option<Assignment> {
    let mut particulars = Particulars::clone(station);
    change(&mut particulars);
    particulars.try_into().ok()
}

/// The most that a transmitter may radiate, or else the point at which nothing is left for it.
/// It has neither if it is not covered.
type Ration = (Option<Allowance>, Option<TestPoint>);

fn rounded_down(eirp: Dbw) -> Dbw {
    Dbw((eirp.0 * 10.0).floor() / 10.0 + 0.0)
}

impl<'a> Study<'a> {
    /// A fresh study of `station` in place of its namesake, beside those of `others` that are not.
    pub(super) fn instead<'s>(
        &self,
        station: &'s Assignment,
        others: impl Iterator<Item = &'s Member<'a>>,
    ) -> Study<'s>
    where
        'a: 's,
    {
        let notified = self.member(station).map_or(self.basis.day, |member| member.notified);
        let others = others
            .filter(|other| !other.is(station))
            .map(|m| (m.station, Role::Background, m.notified));
        Study::new(self.basis, [(station, Role::Changed, notified)].into_iter().chain(others))
    }

    /// A fresh study of `station` with all that it is summed with.
    pub(super) fn in_its_sums<'s>(&'s self, station: &'s Assignment) -> Study<'s> {
        let emission = station.tx_frequency_mhz.map(|centre| station.spectrum_around(centre));
        let own = self.sources_of(station.administration).iter();
        let sharing =
            own.filter(|source| emission.is_some_and(|e| source.emission.overlap(e).is_some()));
        self.instead(station, sharing.map(|source| &source.member))
    }

    /// In a fresh study: its one transmitter under study, if that is covered.
    fn newcomer(&self) -> Option<&Source<'a>> {
        self.sources.iter().find(|source| source.member.is_studied() && !source.blocks.is_empty())
    }

    pub(super) fn is_compliant(&self, station: &Assignment) -> bool {
        // Most channels fail alone, and then the others need not be laid out.
        let alone = self.instead(station, std::iter::empty());
        if alone.sources.iter().all(|source| alone.verdict(source, || false) != Verdict::Compliant)
        {
            return false;
        }
        let fresh = self.in_its_sums(station);
        let mut pools = fresh.groups.iter().map(|group| fresh.pool(group));
        pools.all(|pool| fresh.contributors(&pool, &pool.shared(|_| true)).next().is_none())
    }

    /// Where `station` would overfill a lawful sum the most, and by how much; by `None` if
    /// nothing is left there. Even a station too faint to count as a contributor can do that.
    fn overflow(&self, station: &Assignment) -> Option<(TestPoint, Option<Db>)> {
        let fresh = self.in_its_sums(station);
        let source = fresh.newcomer()?;
        let groups = fresh.groups.iter().filter(|group| fresh.binds(source, group.front.0));
        let found = groups.filter_map(|group| {
            let (own, pool) = (source.toward(group.front.0), fresh.pool(group));
            let is_other = |index: usize| !pool.members[index].member.is_studied();
            let others = |condition| pool.sum(is_other, own.emission, condition);
            let overflow = fresh.search.overflow(own, others, &group.lines)?;
            Some((fresh.test_point(&overflow.peak, group.block, [source]), overflow.excess))
        });
        let size = |excess: Option<Db>| excess.map_or(f64::INFINITY, |excess| excess.0);
        found.max_by(|a, b| size(a.1).total_cmp(&size(b.1)))
    }

    pub(super) fn ration(&self, station: &Assignment) -> Ration {
        let compliant = self.most_that_is_compliant(station);
        let Some(eirp) = compliant.0.as_ref().map(|allowance| allowance.eirp) else {
            return compliant;
        };
        match changed(station, |s| s.eirp_dbw = Some(eirp)).and_then(|s| self.overflow(&s)) {
            None => compliant,
            Some((point, None)) => (None, Some(point)),
            Some((point, Some(excess))) => {
                let eirp = rounded_down(eirp - excess);
                (Some(Allowance { eirp, bound_at: Some(point), shared: true }), None)
            }
        }
    }

    /// By its own verdict alone.
    fn most_that_is_compliant(&self, station: &Assignment) -> Ration {
        let fresh = self.in_its_sums(station);
        let Some((source, now)) = fresh.newcomer().zip(station.eirp_dbw) else {
            return (None, None);
        };
        // How many times its share the transmitter takes, at its worst point of each group.
        let mut worst = None;
        for group in fresh.groups.iter().filter(|group| fresh.binds(source, group.front.0)) {
            let (own, pool) = (source.toward(group.front.0), fresh.pool(group));
            let share = Condition::ShareOf {
                own,
                limit: fresh.search.limit,
                least: fresh.search.significant,
            };
            let others =
                pool.sum(|other| !pool.members[other].member.is_studied(), own.emission, share);
            let to_beat =
                worst.as_ref().map_or(0.0, |(peak, ..): &(crate::pfd::Peak<'_>, _, _)| peak.value);
            if let Some(peak) = fresh.search.run(&others, &group.lines, Goal::Above(to_beat), None)
            {
                worst = Some((peak, group.block, own.at(peak.point)));
            }
        }
        let Some((peak, block, alone)) = worst else {
            return (Some(Allowance { eirp: HIGHEST_EIRP, bound_at: None, shared: false }), None);
        };
        let exact = now - Db::from_linear(peak.value / fresh.search.limit);
        let exact = Dbw(exact.0.min(HIGHEST_EIRP.0));
        let point = fresh.test_point(&peak, block, [source]);
        // The search may have missed 0.005 dB, which can cost one step.
        let confirmed = [exact, exact - Db(0.1)].map(rounded_down).into_iter().find(|&eirp| {
            changed(station, |s| s.eirp_dbw = Some(eirp)).is_some_and(|s| self.is_compliant(&s))
        });
        let Some(eirp) = confirmed else { return (None, Some(point)) };
        let shared = Db::from_linear(peak.value / alone).0 >= 0.1;
        (Some(Allowance { eirp, bound_at: (eirp < HIGHEST_EIRP).then_some(point), shared }), None)
    }

    /// `station` on each channel, at the same place within it, where it fits the band and the raster.
    pub(super) fn retuned(&self, station: &Assignment) -> Vec<(usize, Assignment)> {
        let blocks = &self.basis.agreement.blocks;
        let Some(centre) = station.tx_frequency_mhz else { return Vec::new() };
        let Some(home) = self.basis.agreement.blocks_under(station.spectrum_around(centre)).next()
        else {
            return Vec::new();
        };
        let was_on_raster = self.basis.off_raster(station, centre).is_none();
        let on = |index: usize| {
            let shift = (blocks[index].spectrum.low_hz - blocks[home].spectrum.low_hz) as f64 / 1e6;
            let centre = Megahertz(centre.0 + shift);
            let fits = self.basis.outside_bands(station, centre).is_none()
                && (!was_on_raster || self.basis.off_raster(station, centre).is_none());
            Some((index, changed(station, |s| s.tx_frequency_mhz = Some(centre)).filter(|_| fits)?))
        };
        (0..blocks.len()).filter_map(on).collect()
    }

    /// What would make a transmitter of this study compliant toward all neighbours.
    pub fn remedies(&self, station: &Assignment) -> Remedies {
        let blocks = &self.basis.agreement.blocks;
        let home = station
            .tx_frequency_mhz
            .and_then(|f| self.basis.agreement.blocks_under(station.spectrum_around(f)).next());
        let is_other_channel = |index: usize| {
            home.is_some_and(|home| index != home && blocks[index].band == blocks[home].band)
        };
        let channels = (self.retuned(station).into_par_iter())
            .filter(|(index, moved)| {
                is_other_channel(*index)
                    && self.is_compliant(moved)
                    && self.overflow(moved).is_none()
            })
            .filter_map(|(index, moved)| Some((blocks[index].channel, moved.tx_frequency_mhz?)));
        let (allowance, full_at) = self.ration(station);
        Remedies { allowance, full_at, channels: channels.collect() }
    }
}
