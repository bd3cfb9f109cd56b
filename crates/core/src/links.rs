//! Finds the partners of a station among many.

use std::collections::{BTreeMap, HashMap};
use std::sync::OnceLock;

use crate::geography::Point;
use crate::link::{LONGEST_HOP_M, Sight, Tuning, are_halves, has_direction, names, reach};
use crate::{Administration, Assignment, Basis, Link};

/// The links among a set of stations.
pub struct Links<'a> {
    basis: &'a Basis,
    /// A small file asks for few administrations of a large register.
    stations: BTreeMap<Administration, (Vec<&'a Assignment>, OnceLock<Index<'a>>)>,
}

/// The site is at hand, so that passing over a station does not touch it.
type Sited<'a> = (Point, &'a Assignment);

/// Of one administration's stations.
#[derive(Default)]
struct Index<'a> {
    by_reference: Vec<&'a Assignment>,
    /// By the [`reach`] of their channel.
    by_tuning: BTreeMap<i64, BTreeMap<Tuning, Vec<Sited<'a>>>>,
    by_far_end: HashMap<&'a str, Vec<&'a Assignment>>,
}

impl<'a> Index<'a> {
    /// Those near a station that may be tuned so, give or take their reach or its own.
    fn tuned(&self, [tx, rx]: Tuning, near: &Assignment) -> impl Iterator<Item = Sited<'a>> {
        let (site, own) = (near.site().point(), reach(near));
        let tuned = self.by_tuning.iter().flat_map(move |(&theirs, stations)| {
            let reach = own.max(theirs);
            stations
                .range([tx.saturating_sub(reach), i64::MIN]..=[tx.saturating_add(reach), i64::MAX])
                .filter(move |(tuning, _)| (tuning[1] - rx).abs() <= reach)
        });
        let is_near = move |it: &Sited<'a>| site.distance_squared(it.0) <= LONGEST_HOP_M.powi(2);
        tuned.flat_map(|it| it.1).copied().filter(is_near)
    }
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
                let alike = index.by_tuning.entry(reach(station)).or_default();
                alike
                    .entry(self.basis.tuning(station))
                    .or_default()
                    .push((station.site().point(), station));
                if let Some(far_end) = station.far_end.as_deref() {
                    index.by_far_end.entry(far_end).or_default().push(station);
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
        let naming = index.by_far_end.get(station.reference.as_str()).into_iter().flatten();
        let sight = Sight::from(station);
        let in_beam = index.tuned([rx, tx], station).filter(|other| sight(other.0).is_in_beam());
        let all = in_beam.map(|other| other.1).chain(naming.copied());
        let mut all: Vec<_> = all
            .chain(self.named_by(station))
            .filter(|other| self.basis.are_partners(station, other))
            .collect();
        all.sort_by_key(|other| &other.reference);
        all.dedup_by_key(|other| &other.reference);
        let is_wrong_half = |other: &Assignment| {
            !has_direction(station, other)
                && !names(station, other)
                && all.iter().any(|half| are_halves(half, other))
        };
        all.iter().copied().filter(|other| !is_wrong_half(other)).collect()
    }

    /// The record of the same antenna's other direction.
    fn other_half(&self, station: &Assignment) -> Option<&'a Assignment> {
        let (index, tuning) = (self.index(station.administration)?, self.basis.tuning(station));
        let is_half =
            |other: &&Assignment| are_halves(station, other) && self.basis.tuning(other) == tuning;
        index.tuned(tuning, station).map(|other| other.1).find(is_half)
    }

    /// A station and all that must change their frequency with it.
    pub(crate) fn network(&self, station: &'a Assignment) -> Vec<&'a Assignment> {
        let (mut network, mut next) = (vec![station], 0);
        while let Some(&member) = network.get(next) {
            let mut further = self.partners(member);
            further.extend(self.other_half(member));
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
    use crate::{AntennaKind, Degrees, Megahertz, Particulars, Reception};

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

    /// Of the first station.
    fn network(stations: &[Particulars]) -> Vec<String> {
        let stations: Vec<Assignment> =
            stations.iter().map(|station| station.clone().try_into().unwrap()).collect();
        let network = Links::new(basis(), &stations).network(&stations[0]);
        network.iter().map(|station| station.reference.clone()).collect()
    }

    #[test]
    fn a_record_for_each_direction_makes_two_links_that_move_together() {
        let halves = |end: Particulars| {
            let name = |direction| format!("{}{direction}", end.reference);
            [
                Particulars { reference: name("t"), rx_frequency_mhz: None, ..end.clone() },
                Particulars { reference: name("r"), tx_frequency_mhz: None, ..end.clone() },
            ]
        };
        let mut records = link().map(halves).concat();
        assert_eq!(far_ends(&records), ["L-Br?", "L-Bt?", "L-Ar?", "L-At?"]);
        assert_eq!(network(&records), ["L-At", "L-Br", "L-Ar", "L-Bt"]);
        for (record, far_end) in records.iter_mut().zip(["L-Br", "L-Bt", "L-Ar", "L-At"]) {
            record.far_end = Some(far_end.into());
        }
        assert_eq!(network(&records), ["L-At", "L-Br", "L-Ar", "L-Bt"]);
    }

    #[test]
    fn a_sector_keeps_the_terminals_that_it_does_not_name_and_those_on_a_part_of_its_channel() {
        let ([mut central, named], [_, mut narrow]) =
            (link(), testing::link("M", link()[0].site(), 330.0, 3000.0));
        (central.antenna, central.beamwidth_deg) = (AntennaKind::Sector, Some(Degrees(90.0)));
        central.far_end = Some("L-B".into());
        narrow.bandwidth_mhz = Some(Megahertz(7.0));
        let mut shifted = |mhz| {
            narrow.tx_frequency_mhz = named.tx_frequency_mhz.map(|it| Megahertz(it.0 + mhz));
            network(&[narrow.clone(), central.clone(), named.clone()])
        };
        assert_eq!(shifted(-10.5), ["M-B", "L-A", "L-B"]);
        assert_eq!(shifted(17.5), ["M-B"]);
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
