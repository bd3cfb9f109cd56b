//! A new link: how its antennas point, and the channel pairs on which it can work.

#[cfg(test)]
mod tests;

use rayon::prelude::*;

use super::remedies::{HIGHEST_EIRP, changed};
use super::{Disturbance, Study};
use crate::link::LEAST_MARGIN;
use crate::{
    Adviser, Assignment, Basis, Channel, Clearance, Db, Dbw, Degrees, Harm, Mast, Megahertz,
    Metres, Reception, StationType, UntestedLevel,
};

/// No radio can be set lower, so below this nothing is permitted.
const LOWEST_EIRP: Dbw = Dbw(-60.0);
/// What an end radiates while only the other one is tried.
const SILENT: Dbw = Dbw(-300.0);
/// Antennas so near each other share a site.
const SITE: Metres = Metres(100.0);
/// So many of a receiver's sources are named.
pub(super) const NAMED: usize = 3;

/// How strong a planned link is to be.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Strength {
    /// Each end receives so far above its noise.
    Margin(Db),
    /// Each end radiates so much.
    Eirp(Dbw),
}

impl Default for Strength {
    /// About 15 dB for the modulation, and 25 dB for rain on a hop of some kilometres.
    fn default() -> Self {
        Self::Margin(Db(40.0))
    }
}

/// Whether a link can work on a channel pair. The best comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Fitness {
    /// It causes no conflict and suffers none, at the wanted strength.
    Recommended,
    /// The same, but only at less than the wanted strength.
    Weak,
    /// One of its receivers would be at risk, or would get less than 10 dB over its noise.
    Unusable,
}

/// One end of a planned link on one channel pair.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PlannedEnd<'a> {
    /// Tuned, and at the wanted e.i.r.p. or the permitted one, whichever is less.
    pub station: Assignment,
    /// The highest e.i.r.p. that causes no conflict; `None` if even the faintest does.
    pub permitted: Option<Dbw>,
    /// What a higher one would cause; `None` if nothing does below 55 dBW.
    pub limited_by: Option<Harm>,
    /// The e.i.r.p. for the wanted strength.
    pub wanted: Dbw,
    /// What it receives from the other end.
    pub signal: Reception,
    /// What it receives from all others.
    pub disturbance: Disturbance<'a>,
    /// A station on its site that sends in the half of the band in which it receives, or the
    /// reverse. The masks do not show what that does.
    pub clashes_with: Option<&'a Assignment>,
}

/// A planned link on one channel pair, one way round.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ChannelPair<'a> {
    /// Those of Annex 1 that it uses.
    pub channels: Vec<Channel>,
    /// In the order given.
    pub ends: [PlannedEnd<'a>; 2],
    /// Whether it can work.
    pub fitness: Fitness,
}

impl ChannelPair<'_> {
    /// Whether it makes a site both high and low.
    pub fn has_clash(&self) -> bool {
        self.ends.iter().any(|end| end.clashes_with.is_some())
    }

    /// What is permitted beyond the wanted e.i.r.p., less what interference takes of it,
    /// in the worse direction.
    pub fn reserve(&self) -> Db {
        let toward = |from: &PlannedEnd<'_>, to: &PlannedEnd<'_>| {
            (from.permitted.unwrap_or(LOWEST_EIRP) - from.wanted - to.disturbance.degradation).0
        };
        let [a, b] = &self.ends;
        Db(toward(a, b).min(toward(b, a)))
    }
}

/// What can be done between two sites.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct LinkPlan<'a> {
    /// Aimed at each other, and naming each other as their far end.
    pub ends: [Assignment; 2],
    /// Along the ground.
    pub length: Metres,
    /// `None` where the terrain model cannot tell.
    pub clearance: Option<Clearance>,
    /// What was asked for.
    pub strength: Strength,
    /// The whole raster, both ways round. The best comes first.
    pub pairs: Vec<ChannelPair<'a>>,
    /// Each end's levels on untested borders, at the wanted e.i.r.p.
    pub untested: [Vec<UntestedLevel>; 2],
}

fn hundredths(Degrees(angle): Degrees) -> f64 {
    (angle * 100.0).round() / 100.0 + 0.0
}

/// `None` without the heights of both.
fn aimed(from: &Assignment, at: &Assignment) -> Option<Assignment> {
    let (bearing, tilt) = from.site().aim_at(at.site(), Metres(at.height()? - from.height()?));
    changed(from, |end| {
        end.azimuth_deg = Some(Degrees(hundredths(bearing) % 360.0));
        end.elevation_deg = Some(Degrees(hundredths(tilt)));
        end.far_end = Some(at.reference.clone());
        end.station_type = Some(StationType::PointToPoint);
    })
}

impl Basis {
    /// The centres in the lower band of the narrowest raster that holds a station (clause 2.1).
    fn raster_for(&self, station: &Assignment) -> Vec<Megahertz> {
        let agreement = &self.agreement;
        let step = agreement.rasters.iter().find(|&&step| step >= station.channel_spacing());
        let Some((step, first)) = step.zip(agreement.blocks.first()) else { return Vec::new() };
        let start = first.spectrum.edges()[0].0;
        let centres = (0u32..).map(|index| Megahertz(start + (f64::from(index) + 0.5) * step.0));
        let fits = |centre: Megahertz| self.outside_bands(station, centre).is_none();
        let below_the_pairs =
            centres.take_while(|centre| centre.0 < start + agreement.duplex_spacing.0);
        below_the_pairs.filter(|&centre| fits(centre) && fits(self.paired(centre))).collect()
    }
}

impl Adviser<'_, '_> {
    /// The highest e.i.r.p. of a transmitter that causes no conflict, to 0.1 dB, and what a higher
    /// one would cause. `beside` takes the place of its namesake, and is silent.
    pub(super) fn harmless_eirp(
        &self,
        station: &Assignment,
        beside: Option<&Assignment>,
    ) -> (Option<Dbw>, Option<Harm>) {
        let at = |tenths: i32| {
            let ends = [(station, Dbw(f64::from(tenths) / 10.0))].into_iter();
            let sending = |(end, eirp): (&Assignment, Dbw)| {
                changed(end, |end| (end.eirp_dbw, end.rx_frequency_mhz) = (Some(eirp), None))
            };
            Vec::from_iter(ends.chain(beside.map(|end| (end, SILENT))).filter_map(sending))
        };
        let [lowest, highest] = [LOWEST_EIRP, HIGHEST_EIRP].map(|eirp| (eirp.0 * 10.0) as i32);
        let (mut harmless, mut harmful) = (lowest - 1, highest + 1);
        while harmful - harmless > 1 {
            let between = harmless.midpoint(harmful);
            *(if self.is_harmless(&at(between)) { &mut harmless } else { &mut harmful }) = between;
        }
        let harm = (harmful <= highest).then(|| self.harms(&at(harmful)).into_iter().next());
        ((harmless >= lowest).then(|| Dbw(f64::from(harmless) / 10.0)), harm.flatten())
    }
}

impl<'a> Study<'a> {
    /// Plans a link between two antennas, which take the places of their namesakes. Their
    /// frequencies, e.i.r.p. and directions are not read. `None` if one lacks a height or its gain.
    pub fn plan_link(&self, [a, b]: [&Assignment; 2], strength: Strength) -> Option<LinkPlan<'a>> {
        let ends = [aimed(a, b)?, aimed(b, a)?];
        a.gain_dbi.and(b.gain_dbi)?;
        let (adviser, basis) = (self.adviser(), self.basis);
        let both_ways = |low: Megahertz| [[low, basis.paired(low)], [basis.paired(low), low]];
        let tunings = Vec::from_iter(basis.raster_for(a).into_iter().flat_map(both_ways));
        let tick = basis.progress().step("channels", tunings.len());
        let mut pairs: Vec<_> = (tunings.into_par_iter())
            .filter_map(|tuning| self.pair(&adviser, &ends, tuning, strength))
            .inspect(|_| tick())
            .collect();
        // To a tenth, so that equal pairs stay in the order of their frequencies.
        pairs.sort_by_key(|pair| {
            (pair.fitness, pair.has_clash(), (-10.0 * pair.reserve().0).round() as i64)
        });

        let untested = [0, 1].map(|side| {
            let end = pairs.first().map(|best| &best.ends[side]);
            let loud = end.and_then(|end| changed(&end.station, |s| s.eirp_dbw = Some(end.wanted)));
            loud.map(|end| self.in_its_sums(&end).untested().concat()).unwrap_or_default()
        });
        let path = basis.path([Mast::of(a), Mast::of(b)], basis.lowest_centre());
        let clearance = path.clearance([Metres(a.height()?), Metres(b.height()?)]);
        Some(LinkPlan { ends, length: path.distance, clearance, strength, pairs, untested })
    }

    fn clash(&self, end: &Assignment, far_end: &Assignment) -> Option<&'a Assignment> {
        let basis = self.basis;
        let sends_high = |station: &Assignment| {
            let centre =
                station.tx_frequency_mhz.or(station.rx_frequency_mhz.map(|f| basis.paired(f)));
            centre.map(|centre| basis.paired(centre) < centre)
        };
        let clashes = |other: &&Assignment| {
            // The latitude sorts most out quickly.
            (other.latitude - end.latitude).abs() < 0.01
                && Mast::of(other).distance_to(&Mast::of(end)) <= SITE
                && !other.passive
                && basis.is_in_band(other)
                && sends_high(other) != sends_high(end)
        };
        let others = self.members.iter().filter(|member| !member.is(end) && !member.is(far_end));
        others.map(|member| member.station).find(clashes)
    }

    /// The first end transmits on the first frequency.
    fn pair(
        &self,
        adviser: &Adviser<'_, 'a>,
        ends: &[Assignment; 2],
        frequencies: [Megahertz; 2],
        strength: Strength,
    ) -> Option<ChannelPair<'a>> {
        let tuned = |side: usize, eirp: Dbw| {
            changed(&ends[side], |end| {
                end.tx_frequency_mhz = Some(frequencies[side]);
                end.rx_frequency_mhz = Some(frequencies[1 - side]);
                end.eirp_dbw = Some(eirp);
            })
        };
        let at_one_watt = [tuned(0, Dbw(0.0))?, tuned(1, Dbw(0.0))?];
        let sending = |side: usize| {
            let (from, to) = (&at_one_watt[side], &at_one_watt[1 - side]);
            let wanted = match strength {
                Strength::Eirp(eirp) => eirp,
                Strength::Margin(margin) => {
                    Dbw(((margin - Reception::of(from, to)?.margin).0 * 10.0).ceil() / 10.0 + 0.0)
                }
            };
            let (permitted, limited_by) = adviser.harmless_eirp(from, Some(to));
            let eirp = Dbw(wanted.0.min(permitted.unwrap_or(LOWEST_EIRP).0));
            Some((tuned(side, eirp)?, permitted, limited_by, wanted))
        };
        let [first, second] = [sending(0)?, sending(1)?];
        let stations = [first.0.clone(), second.0.clone()];
        let end = |(station, permitted, limited_by, wanted), far_end: &Assignment| {
            let signal = Reception::of(far_end, &station)?;
            let clashes_with = self.clash(&station, far_end);
            let disturbance = self.disturbance_by(&station, &[far_end], NAMED);
            Some(PlannedEnd {
                station,
                permitted,
                limited_by,
                wanted,
                signal,
                disturbance,
                clashes_with,
            })
        };
        let ends = [end(first, &stations[1])?, end(second, &stations[0])?];

        let works = |end: &PlannedEnd<'_>| {
            end.permitted.is_some()
                && !end.disturbance.is_at_risk
                && end.signal.margin >= LEAST_MARGIN
        };
        let fitness = if !(ends.iter().all(works) && adviser.is_harmless(&stations)) {
            Fitness::Unusable
        } else if ends.iter().any(|end| end.permitted < Some(end.wanted)) {
            Fitness::Weak
        } else {
            Fitness::Recommended
        };
        let channels = self.basis.channels_at(&stations[0], frequencies[0]);
        Some(ChannelPair { channels, ends, fitness })
    }
}
