//! Many transmitters, laid out for one receiver after another.

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use super::cluster::{Clusters, NO_RANGE, spanning};
use super::coupling::{
    Class, Filter, Heard, Likeness, RECEIVING, Seat, TRANSMITTING, classes, likeness,
};
use super::din::{Din, Listener, Marks};
use super::{Member, Role};
use crate::answers::Answers;
use crate::interference::Terminal;
use crate::{Administration, Assignment};

/// A small file is heard on few frequencies, so each range this wide is laid out when first needed.
const SECTION_MHZ: f64 = 250.0;

pub(super) struct Airwaves<'a> {
    pub(super) classes: Vec<Class<'a>>,
    sections: Vec<Section>,
    filters: Answers<Likeness, Option<Arc<Filter>>>,
}

/// The transmitters of one administration in one role, on neighbouring frequencies.
struct Section {
    whose: Administration,
    role: Role,
    seats: Vec<Seat>,
    clusters: OnceLock<Clusters>,
    /// The lowest and the highest frequency that any of them emits on.
    band: [f64; 2],
}

impl<'a> Airwaves<'a> {
    pub(super) fn new(members: impl Iterator<Item = Member<'a>>) -> Self {
        let (classes, mut sections) = (classes(members, TRANSMITTING), BTreeMap::new());
        for (class, Class { members, frequency, .. }) in classes.iter().enumerate() {
            let (range, band) = ((frequency.0 / SECTION_MHZ) as i64, classes[class].band());
            for (index, &Member { whose, role, .. }) in members.iter().enumerate() {
                let section = sections.entry((whose, role, range)).or_insert_with(|| {
                    let (seats, clusters) = Default::default();
                    Section { whose, role, seats, clusters, band: NO_RANGE }
                });
                section.seats.push([class as u32, index as u32]);
                section.band = spanning(section.band, band);
            }
        }
        Self { classes, sections: sections.into_values().collect(), filters: Answers::new() }
    }

    /// `None` for a station that does not receive.
    pub(super) fn filter(&self, receiver: &Assignment) -> Option<Arc<Filter>> {
        self.filters.recall(likeness(receiver, RECEIVING)?, || {
            let tuned = classes([(receiver, Role::Changed).into()].into_iter(), RECEIVING).pop()?;
            Some(Arc::new(Filter::new(&tuned, &self.classes)))
        })
    }

    /// The classes that a receiver can hear.
    pub(super) fn heard_at(&self, receiver: &Assignment) -> Heard<'_, 'a> {
        let filter = self.filter(receiver);
        let rejections = filter.iter().flat_map(|filter| &filter.rejections);
        self.classes.iter().zip(rejections).filter_map(|(class, &db)| Some((class, db?))).collect()
    }

    /// What a receiver hears of the administrations that are `wanted`. With `marks`, faint parts
    /// may stay at their bound.
    pub(super) fn din<'d>(
        &'d self,
        (receiver, filter): (&'d Terminal<'d>, &'d Filter),
        wanted: impl Fn(Administration) -> bool,
        marks: Option<Marks>,
    ) -> Din<'d, 'a> {
        let heard = |sections: &'d [Section]| {
            let mut heard = Vec::new();
            for section in sections.iter().filter(|section| filter.meets(section.band)) {
                let clusters = || Clusters::new(&section.seats, &self.classes);
                section.clusters.get_or_init(clusters).add_heard(receiver, filter, &mut heard);
            }
            heard
        };
        let voices = self.sections.chunk_by(|a, b| (a.whose, a.role) == (b.whose, b.role));
        let heard = voices.filter(|sections| wanted(sections[0].whose)).map(heard).collect();
        Din::new(Listener { classes: &self.classes, receiver, filter }, heard, marks)
    }

    /// What it hears from abroad.
    pub(super) fn foreign<'d>(
        &'d self,
        tuned: (&'d Terminal<'d>, &'d Filter),
        marks: Option<Marks>,
    ) -> Din<'d, 'a> {
        self.din(tuned, |whose| whose != tuned.0.station.administration, marks)
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use rand::RngExt;
    use rand::seq::IndexedRandom;

    use super::*;
    use crate::study::coupling::heard_by;
    use crate::testing::{self, TestRng, adm, moved};
    use crate::{Db, Dbw, Degrees, Megahertz, Metres, Position};

    /// From one mast to far beyond the horizon, and often aimed at `home`.
    fn station(rng: &mut TestRng, number: usize, home: Position) -> Assignment {
        let (mut one, metres) = (testing::omni(), 10f64.powf(rng.random_range(-1.0..6.0)));
        let metres = [0.0, metres, metres, rng.random_range(0.0..4e5)][number % 4];
        let site = moved(home, rng.random_range(0.0..360.0), metres);
        (one.latitude, one.longitude) = (site.latitude, site.longitude);
        one.administration = adm(["AUT", "CZE", "SVK"].choose(rng).unwrap());
        one.reference = number.to_string();
        one.bandwidth_mhz = Some(Megahertz(*[3.5, 14.0, 56.0].choose(rng).unwrap()));
        let mut centre = || Some(Megahertz(24549.0 + 28.0 * f64::from(rng.random_range(0..18))));
        (one.tx_frequency_mhz, one.rx_frequency_mhz) = (centre(), centre());
        one.eirp_dbw = Some(Dbw(rng.random_range(-30.0..50.0)));
        one.site_height_m = rng.random_bool(0.97).then(|| Metres(rng.random_range(0.0..900.0)));
        one.antenna_height_m = Some(Metres(10.0));
        one.elevation_deg =
            rng.random_bool(0.8).then(|| Degrees(rng.random_range(-1.0..1.0f64).powi(9) * 80.0));
        let toward_home = testing::geodesic(site, home).1 + rng.random_range(-0.5..0.5);
        one.azimuth_deg = rng.random_bool(0.3).then(|| Degrees(toward_home.rem_euclid(360.0)));
        one.cross_pattern = rng.random_bool(0.05).then(|| "0:25 90:50".parse().unwrap());
        testing::with_random_antenna(rng, one)
    }

    #[test]
    fn a_receiver_hears_the_same_as_from_each_transmitter_alone() {
        let (mut rng, home, mut heard, mut bounded) =
            (testing::rng(17), testing::omni().site(), 0, 0);
        let stations: Vec<_> = (0..5000).map(|number| station(&mut rng, number, home)).collect();
        let member = |(rank, one)| Member {
            rank,
            ..(one, [Role::Changed, Role::Background][rank % 2]).into()
        };
        let airwaves = Airwaves::new(stations.iter().enumerate().map(member));
        for station in &stations[..120] {
            let (receiver, mut plain) = (Terminal::new(station), BTreeMap::new());
            let tuned = classes([(station, Role::Changed).into()].into_iter(), RECEIVING);
            for (class, rejection) in heard_by(&tuned[0], &airwaves.classes) {
                for (from, terminal) in class.members.iter().zip(class.terminals()) {
                    let watts = terminal
                        .watts_at(&receiver)
                        .filter(|_| from.whose != station.administration);
                    plain.extend(watts.map(|watts| (from.rank, watts / rejection.linear())));
                }
            }
            let filter = airwaves.filter(station).unwrap();
            let din = airwaves.foreign((&receiver, &filter), None);
            let parts = Vec::from_iter(din.parts_from(0.0));
            assert_eq!([parts.len(), din.count()], [plain.len(); 2]);
            for part in &parts {
                let apart = Db::from_linear(part.watts / plain[&part.member.rank]);
                assert!(apart.0.abs() < 0.001, "{apart:?}: {:?} at {station:?}", part.member);
            }
            assert!((din.total() - plain.values().sum::<f64>()).abs() <= 1e-5 * din.total());

            let mut ranks = Vec::from_iter(parts.iter());
            ranks.sort_by(|a, b| b.watts.total_cmp(&a.watts));
            let strongest = din.strongest(10).into_iter().map(|part| part.watts);
            assert!(strongest.eq(ranks.iter().take(10).map(|part| part.watts)));
            heard += parts.len();

            let named = |din: &Din<'_, '_>| {
                let of_shares = din.shares().into_iter().map(|share| share.strongest);
                Vec::from_iter(
                    din.strongest(10).into_iter().chain(of_shares).map(|it| it.member.rank),
                )
            };
            let sum = din.total();
            for permitted in [0.01, 0.999_9, 1.000_1, 10.0, 1e3, 1e9].map(|times| times * sum) {
                let floor = permitted / 25.0;
                let quick =
                    airwaves.foreign((&receiver, &filter), Some(Marks { floor, permitted }));
                assert_eq!(
                    (quick.count(), quick.total() > permitted),
                    (plain.len(), sum > permitted)
                );
                let listed =
                    BTreeSet::from_iter(quick.parts_from(0.0).map(|part| part.member.rank));
                let unlisted = plain.iter().filter(|part| !listed.contains(part.0));
                assert!(unlisted.map(|part| part.1).sum::<f64>() <= quick.bound());
                if quick.total() > floor {
                    assert!(
                        (-1e-6 * sum..=0.001_1 * sum.min(permitted))
                            .contains(&(quick.total() - sum))
                    );
                    assert_eq!(named(&quick), named(&din));
                }
                bounded += plain.len() - listed.len();
            }
        }
        assert!(heard > 50_000 && bounded > 50_000, "{heard} {bounded}");
    }
}
