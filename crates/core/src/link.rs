//! Which stations talk to each other: as `far_end` names them, or as their frequencies and beams show.

use std::collections::{BTreeMap, HashMap};
use std::sync::OnceLock;

use crate::antenna::Antenna;
use crate::geography::LocalFrame;
use crate::interference::free_space_loss;
use crate::{
    Administration, Assignment, Band, Basis, Channel, Db, Dbw, Megahertz, Metres, Position,
};

/// Rain allows no longer hop in this band, so stations farther apart fit only by chance.
const LONGEST_HOP_M: f64 = 50_000.0;
const METRES_PER_DEGREE: f64 = 111_000.0;
/// Antennas closer than this share a site, and have no bearing from each other.
const SHORTEST_HOP_M: f64 = 10.0;
/// A notified azimuth may be this far from the true one.
const AZIMUTH_TOLERANCE_DEG: f64 = 5.0;
const BEAM_EDGE_DB: f64 = 3.0;
/// A beam that ends within this angle of its axis is aimed at one station.
const NARROW_BEAM_DEG: f64 = 10.0;

/// Two stations that talk to each other.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Link<'a> {
    /// The station that was asked for, and its far end.
    pub ends: [&'a Assignment; 2],
    /// Whether a `far_end` says so. Otherwise the link is inferred.
    pub is_named: bool,
}

impl Link<'_> {
    /// Along the ground.
    pub fn length(&self) -> Metres {
        Metres(Sight::new(self.ends[0], self.ends[1]).distance)
    }
}

/// The wanted signal in one direction, in free space and without fading.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Reception {
    /// At the receiver's input.
    pub level: Dbw,
    /// Over its noise.
    pub margin: Db,
}

impl Reception {
    /// `None` without an e.i.r.p. or a receiving gain. A narrow beam is taken to be aligned,
    /// whatever azimuth and elevation were notified.
    pub fn of(from: &Assignment, to: &Assignment) -> Option<Self> {
        if from.passive || to.passive {
            return None;
        }
        let (out, back) = (Sight::new(from, to), Sight::new(to, from));
        let rise = from.height().zip(to.height()).map_or(0.0, |(from, to)| to - from);
        let path = free_space_loss(from.tx_frequency_mhz?, out.distance.hypot(rise).max(1.0));
        let gain = to.gain_dbi? - to.feeder_loss_db.unwrap_or_default();
        let level = from.eirp_dbw? + gain - path - out.loss() - back.loss();
        Some(Self { level, margin: level - to.noise() })
    }
}

/// How one station's antenna sees another station.
pub(crate) struct Sight {
    antenna: Antenna,
    distance: f64,
    /// Clockwise from the main beam.
    pub(crate) off_axis: f64,
}

impl Sight {
    pub(crate) fn new(from: &Assignment, to: &Assignment) -> Self {
        let frame = LocalFrame::new(from.site(), from.azimuth_deg.unwrap_or_default());
        let target = to.site().point();
        Self {
            antenna: Antenna::of(from),
            distance: frame.arc_over(frame.origin().distance(target)),
            off_axis: frame.project(target).to_angle().to_degrees(),
        }
    }

    pub(crate) fn is_in_beam(&self) -> bool {
        let nearer = self.off_axis.clamp(-AZIMUTH_TOLERANCE_DEG, AZIMUTH_TOLERANCE_DEG);
        self.antenna.attenuation(self.off_axis - nearer) <= BEAM_EDGE_DB
    }

    fn is_narrow(&self) -> bool {
        self.antenna.attenuation(NARROW_BEAM_DEG) > BEAM_EDGE_DB
    }

    fn loss(&self) -> Db {
        Db(if self.is_narrow() { 0.0 } else { self.antenna.attenuation(self.off_axis) })
    }
}

/// The frequencies on which a station transmits and receives, in kHz.
type Tuning = [i64; 2];

impl Basis {
    /// The channels of Annex 1 that a station's signal overlaps on one of its frequencies.
    pub fn channels_at(&self, station: &Assignment, centre: Megahertz) -> Vec<Channel> {
        let blocks = self.agreement.blocks_under(station.spectrum_around(centre));
        self.agreement.blocks[blocks].iter().map(|block| block.channel).collect()
    }

    /// The same place in the other half of the band.
    pub(crate) fn paired(&self, centre: Megahertz) -> Megahertz {
        let spacing = self.agreement.duplex_spacing.0;
        let is_upper = self.agreement.start_of(Band::Upper).is_some_and(|start| centre >= start);
        Megahertz(centre.0 + if is_upper { -spacing } else { spacing })
    }

    /// A direction that was not notified is taken to be the pair of the other.
    fn tuning(&self, station: &Assignment) -> Tuning {
        let (tx, rx) = (station.tx_frequency_mhz, station.rx_frequency_mhz);
        [(tx, rx), (rx, tx)].map(|(own, other)| {
            let centre = own.unwrap_or_else(|| self.paired(other.unwrap_or_default()));
            (centre.0 * 1e3).round() as i64
        })
    }

    /// Whether each receives on the frequency on which the other transmits.
    pub(crate) fn are_tuned_together(&self, a: &Assignment, b: &Assignment) -> bool {
        let [tx, rx] = self.tuning(a);
        self.tuning(b) == [rx, tx]
    }

    /// Whether the signal of one is wanted at the other.
    pub(crate) fn are_partners(&self, a: &Assignment, b: &Assignment) -> bool {
        if a.administration != b.administration {
            return false;
        }
        let are_two = || a.reference != b.reference;
        if a.far_end.is_some() || b.far_end.is_some() {
            return (names(a, b) || names(b, a)) && are_two();
        }
        let face_each_other = || {
            let sights = [Sight::new(a, b), Sight::new(b, a)];
            (SHORTEST_HOP_M..=LONGEST_HOP_M).contains(&sights[0].distance)
                && sights.iter().all(Sight::is_in_beam)
                && sights.iter().any(Sight::is_narrow)
        };
        are_near(a.site(), b.site())
            && self.are_tuned_together(a, b)
            && are_two()
            && face_each_other()
    }
}

/// A quick test that passes all within the longest hop.
fn are_near(a: Position, b: Position) -> bool {
    let is_near = |degrees: f64| degrees.abs() * METRES_PER_DEGREE <= LONGEST_HOP_M;
    is_near(a.latitude - b.latitude)
        && is_near((a.longitude - b.longitude) * a.latitude.to_radians().cos())
}

fn names(station: &Assignment, other: &Assignment) -> bool {
    station.far_end.as_ref() == Some(&other.reference)
}

/// The links among a set of stations.
pub struct Links<'a> {
    basis: &'a Basis,
    /// A small file asks for few administrations of a large register.
    stations: BTreeMap<Administration, (Vec<&'a Assignment>, OnceLock<Index<'a>>)>,
}

/// Of one administration's stations.
#[derive(Default)]
struct Index<'a> {
    by_reference: Vec<&'a Assignment>,
    /// Those without a `far_end`. The site is at hand, so that passing over one does not touch it.
    by_tuning: HashMap<Tuning, Vec<(Position, &'a Assignment)>>,
    /// The others.
    by_far_end: HashMap<&'a str, Vec<&'a Assignment>>,
}

impl<'a> Links<'a> {
    /// Each identity must be given only once.
    pub fn new(basis: &'a Basis, stations: impl IntoIterator<Item = &'a Assignment>) -> Self {
        let mut links = Self { basis, stations: BTreeMap::new() };
        for station in stations {
            links.stations.entry(station.administration).or_default().0.push(station);
        }
        links
    }

    fn index(&self, whose: Administration) -> Option<&Index<'a>> {
        let (stations, index) = self.stations.get(&whose)?;
        Some(index.get_or_init(|| {
            let mut index = Index { by_reference: stations.clone(), ..Index::default() };
            index.by_reference.sort_by_key(|station| &station.reference);
            for &station in stations {
                match station.far_end.as_deref() {
                    Some(far_end) => index.by_far_end.entry(far_end).or_default().push(station),
                    None => (index.by_tuning.entry(self.basis.tuning(station)).or_default())
                        .push((station.site(), station)),
                }
            }
            index
        }))
    }

    /// The link of a station, if its far end is named, or is the only one that fits.
    pub fn of(&self, station: &'a Assignment) -> Option<Link<'a>> {
        let link = |far_end, is_named| Link { ends: [station, far_end], is_named };
        if station.far_end.is_some() {
            return self.named_by(station).map(|far_end| link(far_end, true));
        }
        let partners = self.partners(station);
        let naming = Vec::from_iter(partners.iter().filter(|other| names(other, station)));
        match (&naming[..], &partners[..]) {
            ([only], _) => Some(link(only, true)),
            (_, [only]) if self.partners(only).len() == 1 => Some(link(only, false)),
            _ => None,
        }
    }

    /// All that a station may talk to: its far end, a sector's terminals, or several that fit
    /// equally well. It need not be one of the set.
    pub fn partners(&self, station: &Assignment) -> Vec<&'a Assignment> {
        let Some(index) = self.index(station.administration) else { return Vec::new() };
        let [tx, rx] = self.basis.tuning(station);
        let tuned = index.by_tuning.get(&[rx, tx]).filter(|_| station.far_end.is_none());
        let near = tuned.into_iter().flatten().filter(|other| are_near(station.site(), other.0));
        let naming = index.by_far_end.get(station.reference.as_str()).into_iter().flatten();
        let all = near.map(|other| other.1).chain(naming.copied());
        let mut all: Vec<_> = all
            .chain(self.named_by(station))
            .filter(|other| self.basis.are_partners(station, other))
            .collect();
        all.sort_by_key(|other| &other.reference);
        all.dedup_by_key(|other| &other.reference);
        all
    }

    /// A station and all that must change their frequency with it.
    pub(crate) fn network(&self, station: &'a Assignment) -> Vec<&'a Assignment> {
        let (mut network, mut next) = (vec![station], 0);
        while let Some(&member) = network.get(next) {
            let mut further = self.partners(member);
            further.retain(|other| network.iter().all(|known| known.reference != other.reference));
            network.extend(further);
            next += 1;
        }
        network
    }

    fn named_by(&self, station: &Assignment) -> Option<&'a Assignment> {
        let wanted = station.far_end.as_ref().filter(|&name| *name != station.reference)?;
        let stations = &self.index(station.administration)?.by_reference;
        Some(stations[stations.binary_search_by(|other| other.reference.cmp(wanted)).ok()?])
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{self, basis};
    use crate::{AntennaKind, Degrees, Particulars};

    /// The references of the far end of each station, with a `?` if it is inferred.
    fn far_ends(stations: &[Particulars]) -> Vec<String> {
        let stations: Vec<Assignment> =
            stations.iter().map(|station| station.clone().try_into().unwrap()).collect();
        let links = Links::new(basis(), &stations);
        let far_end =
            |link: Link<'_>| link.ends[1].reference.clone() + if link.is_named { "" } else { "?" };
        stations.iter().map(|station| links.of(station).map(far_end).unwrap_or_default()).collect()
    }

    fn link() -> [Particulars; 2] {
        testing::link("L", testing::omni().site(), 310.0, 5000.0)
    }

    #[test]
    fn a_link_is_inferred_from_frequencies_and_beams() {
        let with = |change: fn(&mut Particulars)| {
            let [a, mut b] = link();
            change(&mut b);
            far_ends(&[a, b])
        };
        assert_eq!(with(|_| ()), ["L-B?", "L-A?"]);
        assert_eq!(with(|b| b.azimuth_deg = Some(Degrees(134.0))), ["L-B?", "L-A?"]);
        assert_eq!(with(|b| b.rx_frequency_mhz = None), ["L-B?", "L-A?"]);
        assert_eq!(with(|b| b.azimuth_deg = Some(Degrees(140.0))), ["", ""]);
        assert_eq!(with(|b| b.rx_frequency_mhz = Some(Megahertz(24731.0))), ["", ""]);
        assert_eq!(with(|b| b.administration = testing::adm("AUT")), ["", ""]);
        assert_eq!(with(|b| b.far_end = Some("elsewhere".into())), ["", ""]);
        assert_eq!(with(|b| b.far_end = Some("L-B".into())), ["", ""]);
    }

    #[test]
    fn a_third_that_fits_leaves_it_open_until_one_end_is_named() {
        let ([mut a, b], [_, c]) = (link(), testing::link("M", link()[0].site(), 310.0, 8000.0));
        assert_eq!(far_ends(&[a.clone(), b.clone(), c.clone()]), ["", "", ""]);
        a.far_end = Some("M-B".into());
        assert_eq!(far_ends(&[a, b, c]), ["M-B", "", "L-A"]);
    }

    #[test]
    fn two_wide_beams_are_no_link() {
        let sector = |mut end: Particulars| {
            (end.antenna, end.beamwidth_deg) = (AntennaKind::Sector, Some(Degrees(90.0)));
            end
        };
        assert_eq!(far_ends(&link().map(sector)), ["", ""]);
    }

    #[test]
    fn the_received_level_is_that_of_aligned_dishes() {
        let [mut a, b] = link();
        a.azimuth_deg = Some(Degrees(313.0));
        let [a, b] = [a, b].map(|end| Assignment::try_from(end).unwrap());
        let Reception { level, margin } = Reception::of(&a, &b).unwrap();
        // 0 dBW + 38 dBi - (92.448 + 20 log 24.703 + 20 log 5), over -143.98 + 8 + 10 log 28
        assert_eq!(format!("{level:.2} {margin:.2}"), "-96.28 25.23");
    }
}
