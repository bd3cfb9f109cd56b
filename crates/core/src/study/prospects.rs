//! What a proposed station may radiate, channel by channel.

use rayon::prelude::*;

use super::link_plan::NAMED;
use super::remedies::{HIGHEST_EIRP, changed};
use super::{Allowance, Disturbance, Study};
use crate::{
    Adviser, Assignment, Channel, Db, Dbw, Harm, HarmKind, Megahertz, SecondOpinion, SiteDoubt,
    TestPoint, UntestedLevel,
};

/// What a proposed transmitter may do on one channel.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Prospect<'a> {
    /// The lowest channel that it would use.
    pub channel: Channel,
    /// The half of the band.
    pub band: crate::Band,
    /// Its centre frequency.
    pub frequency: Megahertz,
    /// `None` if it would not be covered, or if the channel is full.
    pub allowance: Option<Allowance>,
    /// Where the others leave nothing of the limit, so that nothing may be radiated.
    pub full_at: Option<TestPoint>,
    /// The foreign receivers that it would put at risk, with their threshold degradation.
    /// What stands with terrain comes first.
    pub at_risk: Vec<(&'a Assignment, Db)>,
    /// What terrain says of each of those; empty on a basis without terrain.
    pub terrain_at_risk: Vec<SecondOpinion>,
    /// The receivers of its own administration that it would put at risk, the worst first.
    pub at_risk_at_home: Vec<(&'a Assignment, Db)>,
    /// The highest e.i.r.p. within the allowance that puts none of either kind at risk.
    pub harmless_eirp: Option<Dbw>,
    /// What it would receive from others on the paired frequency; `None` without its gain.
    pub own_receiver: Option<Disturbance<'a>>,
    /// What terrain says of the breach, if the wanted e.i.r.p. would be one.
    pub terrain_at_wanted: Option<SecondOpinion>,
    /// Its levels on untested borders, at the e.i.r.p. at which the receivers are judged.
    pub untested: Vec<UntestedLevel>,
    /// Why the allowance cannot be relied on, if so.
    pub site_doubt: Option<SiteDoubt>,
}

impl<'a> Study<'a> {
    /// What terrain says of `station` at an e.i.r.p., if it would exceed or contribute.
    fn opinion_at(&self, station: &Assignment, eirp: Dbw) -> Option<SecondOpinion> {
        self.basis.terrain()?;
        let station =
            changed(station, |s| s.eirp_dbw = Some(eirp)).filter(|s| !self.is_compliant(s))?;
        self.in_its_sums(&station).second_opinions_of_transmitters(&[&station]).pop()?
    }

    fn own_receiver(
        &self,
        adviser: &Adviser<'_, 'a>,
        station: &Assignment,
    ) -> Option<Disturbance<'a>> {
        let paired = self.basis.paired(station.tx_frequency_mhz?);
        let receiver = changed(station, |s| s.rx_frequency_mhz = Some(paired))?;
        Some(self.disturbance_by(&receiver, &adviser.links().partners(&receiver), NAMED))
    }

    /// `fresh` is this study with `station` in it.
    fn at_risk_at_home(
        &self,
        adviser: &Adviser<'_, 'a>,
        fresh: &Study<'_>,
        station: &Assignment,
    ) -> Vec<(&'a Assignment, Db)> {
        let degraded = |harm: Harm| {
            let identity = (harm.station.administration, harm.station.reference.as_str());
            let receiver = self.members.iter().find(|member| member.key() == identity)?.station;
            let wanted = adviser.links().partners(receiver);
            Some((receiver, fresh.disturbance_by(receiver, &wanted, 0).degradation))
        };
        let harms = adviser.harms(std::slice::from_ref(station)).into_iter();
        let at_home = harms.filter(|harm| harm.kind == HarmKind::Domestic);
        let mut at_risk = Vec::from_iter(at_home.filter_map(degraded));
        at_risk.sort_by(|a, b| b.1.0.total_cmp(&a.1.0));
        at_risk
    }

    /// For a proposed site, antenna and bandwidth: what it may radiate on every channel, beside
    /// the members of this study. Receivers are judged at that e.i.r.p., or at `wanted` if less.
    pub fn plan(&self, proposed: &Assignment, wanted: Option<Dbw>) -> Vec<Prospect<'a>> {
        let agreement = &self.basis.agreement;
        let width = proposed.channel_spacing();
        let raster =
            agreement.rasters.iter().copied().find(|&raster| raster >= width).unwrap_or(width);
        let first = agreement
            .blocks
            .first()
            .map(|block| Megahertz(block.spectrum.edges()[0].0 + raster.0 / 2.0));
        let Some(lowest) = changed(proposed, |s| {
            (s.tx_frequency_mhz, s.rx_frequency_mhz, s.eirp_dbw) = (first, None, Some(Dbw(0.0)));
            // Those that happen to fit a new station talk to someone else.
            if self.member(proposed).is_none() {
                s.far_end.get_or_insert(proposed.reference.clone());
            }
        }) else {
            return Vec::new();
        };
        let adviser = self.adviser();
        let prospect = |(index, station): (usize, Assignment)| {
            let (allowance, full_at) = self.ration(&station);
            let block = &agreement.blocks[index];
            let prospect = Prospect {
                channel: block.channel,
                band: block.band,
                frequency: station.tx_frequency_mhz?,
                allowance,
                full_at,
                at_risk: Vec::new(),
                terrain_at_risk: Vec::new(),
                at_risk_at_home: Vec::new(),
                harmless_eirp: None,
                own_receiver: self.own_receiver(&adviser, &station),
                terrain_at_wanted: wanted.and_then(|eirp| self.opinion_at(&station, eirp)),
                untested: Vec::new(),
                site_doubt: self.basis.site_doubt(&station),
            };
            if prospect.full_at.is_some() {
                return Some(prospect);
            }
            let permitted = prospect.allowance.as_ref().map_or(HIGHEST_EIRP, |most| most.eirp);
            let eirp = wanted.filter(|&wanted| wanted < permitted).unwrap_or(permitted);
            let station = changed(&station, |s| s.eirp_dbw = Some(eirp))?;
            let fresh = self.instead(&station, self.members.iter());
            let victims = fresh
                .exposures()
                .iter()
                .map(|exposure| &exposure.victim)
                .filter(|v| v.is_at_risk());
            let mut at_risk: Vec<_> = victims
                .filter_map(|v| {
                    let risk = (self.member(v.station)?.station, v.degradation);
                    Some((risk, fresh.second_opinion_of_receiver(v)))
                })
                .collect();
            at_risk.sort_by(|(a, _), (b, _)| b.1.0.total_cmp(&a.1.0));
            at_risk.sort_by_key(|(_, opinion)| opinion.map(|opinion| opinion.standing));
            let terrain_at_risk = at_risk.iter().filter_map(|(_, opinion)| *opinion).collect();
            let at_risk = at_risk.into_iter().map(|(risk, _)| risk).collect();
            let harmless = adviser.harmless_eirp(&station, None).0;
            Some(Prospect {
                at_risk,
                terrain_at_risk,
                at_risk_at_home: self.at_risk_at_home(&adviser, &fresh, &station),
                harmless_eirp: harmless.map(|most| Dbw(most.0.min(permitted.0))),
                untested: fresh.untested().concat(),
                ..prospect
            })
        };
        self.retuned(&lowest).into_par_iter().filter_map(prospect).collect()
    }
}
