//! Every remedy is applied, and held against an audit of the whole register.

use std::collections::{BTreeMap, BTreeSet};

use rand::RngExt;
use rand::seq::IndexedRandom;

use crate::testing::{self, TestRng, adm, basis, moved, omni};
use crate::*;

fn assignments(stations: impl IntoIterator<Item = Particulars>) -> Vec<Assignment> {
    stations.into_iter().map(|station| station.try_into().unwrap()).collect()
}

fn study(register: &[Assignment]) -> Study<'_> {
    Study::new(basis(), register.iter().map(|station| (station, Role::Changed)))
}

/// Links, sectors with terminals and lone stations on both sides of the border, on few channels.
fn random_register(rng: &mut TestRng, sites: usize) -> Vec<Assignment> {
    let towns =
        [("CZE", 48.93, 16.1), ("AUT", 48.58, 16.1), ("AUT", 48.55, 16.7), ("SVK", 48.6, 17.15)];
    let mut register = Vec::<Particulars>::new();
    for number in 0..sites {
        let &(whose, latitude, longitude) = towns.choose(rng).unwrap();
        let site = Position::new(latitude, longitude);
        let site = moved(site, rng.random_range(0.0..360.0), rng.random_range(0.0..7000.0));
        // Many look straight at a foreign station, or few receivers would be at risk.
        let abroad = register.iter().rfind(|other| other.administration != adm(whose));
        let aimed = abroad.filter(|_| rng.random()).map(|it| testing::geodesic(site, it.site()).1);
        let (bearing, name) = (aimed.unwrap_or(rng.random_range(0.0..360.0)), format!("S{number}"));
        let [mut first, second] =
            testing::link(&name, site, bearing, rng.random_range(800.0..5000.0));
        let mut group = match rng.random_range(0..6) {
            0 => {
                first.rx_frequency_mhz = first.rx_frequency_mhz.filter(|_| rng.random());
                vec![Particulars::clone(&testing::with_random_antenna(rng, first))]
            }
            kind @ (1 | 5) => {
                let [_, third] = testing::link(&(name + "T"), site, bearing + 25.0, 1500.0);
                (first.antenna, first.beamwidth_deg) = (AntennaKind::Sector, Some(Degrees(60.0)));
                first.gain_dbi = Some(Db(18.0));
                if kind == 1 { vec![first, second, third] } else { vec![first] }
            }
            kind => {
                first.far_end = (kind == 2).then(|| second.reference.clone());
                vec![first, second]
            }
        };
        let width = *[7.0, 14.0, 28.0, 28.0, 56.0].choose(rng).unwrap();
        let low = 24661.0 + width * (f64::from(rng.random_range(0..(112.0 / width) as u8)) + 0.5);
        let (is_high, has_pattern) = (rng.random_bool(0.3), rng.random_bool(0.8));
        let plane = *[Polarisation::Horizontal, Polarisation::Vertical].choose(rng).unwrap();
        for station in &mut group {
            let tuned = |now: Megahertz| {
                Megahertz(low + if (now.0 > 25_300.0) == is_high { 0.0 } else { 1008.0 })
            };
            station.administration = adm(whose);
            station.tx_frequency_mhz = station.tx_frequency_mhz.map(tuned);
            station.rx_frequency_mhz = station.rx_frequency_mhz.map(tuned);
            station.bandwidth_mhz = Some(Megahertz(width));
            let is_dish = station.antenna == AntennaKind::Dish;
            station.eirp_dbw =
                Some(Dbw(rng.random_range(-8.0..12.0) + if is_dish { 14.0 } else { 0.0 }));
            station.polarisation = Some(plane);
            station.cross_pattern = "0:30 10:45 180:60".parse().ok().filter(|_| has_pattern);
        }
        register.extend(group);
    }
    assignments(register)
}

/// What an audit finds: each station's worst standing toward each neighbour, and each risk.
#[derive(Default)]
struct Audit {
    breaches: BTreeMap<(Identity, Administration), Verdict>,
    at_risk: BTreeSet<Identity>,
}

impl Audit {
    fn of(register: &[Assignment]) -> Self {
        let mut audit = Self::default();
        for conflict in study(register).conflicts(None) {
            let (stations, neighbour, verdict) = match conflict {
                Conflict::Exceeds { station, level } => {
                    (vec![station], level.point.neighbour, Verdict::Exceeds)
                }
                Conflict::Sum { sum, stations, .. } => {
                    let stations = stations.iter().map(|part| part.station);
                    (stations.collect(), sum.point.neighbour, Verdict::Contributes)
                }
                Conflict::Interference { victim, .. } => {
                    audit.at_risk.insert(victim.station.identity());
                    continue;
                }
            };
            for station in stations {
                let known =
                    audit.breaches.entry((station.identity(), neighbour)).or_insert(verdict);
                *known = verdict.min(*known);
            }
        }
        audit
    }

    fn verdict(&self, station: &Assignment) -> Verdict {
        let own = self.breaches.iter().filter(|(key, _)| key.0 == station.identity());
        own.map(|(_, &verdict)| verdict).min().unwrap_or(Verdict::Compliant)
    }
}

fn applied(register: &[Assignment], remedy: &Remedy) -> Vec<Assignment> {
    let changed =
        |station: &Assignment| remedy.changes.iter().find(|change| change.before == *station);
    let after = |station| changed(station).map_or(station, |change| &change.after);
    register.iter().map(after).cloned().collect()
}

/// What is promised of every remedy. Returns the audit after it.
#[track_caller]
fn assert_sound(register: &[Assignment], before: &Audit, remedy: &Remedy) -> Audit {
    let changed = applied(register, remedy);
    let after = Audit::of(&changed);
    for (key, verdict) in &after.breaches {
        assert!(before.breaches.get(key).is_some_and(|was| was <= verdict), "{key:?} {remedy:#?}");
    }
    assert!(after.at_risk.is_subset(&before.at_risk), "{:?} {remedy:#?}", after.at_risk);
    let (links, links_after) = (Links::new(basis(), register), Links::new(basis(), &changed));
    for Alteration { before: old, after: new } in &remedy.changes {
        assert!(old.administration == remedy.administration && old != new);
        if (old.tx_frequency_mhz, old.rx_frequency_mhz)
            != (new.tx_frequency_mhz, new.rx_frequency_mhz)
        {
            assert_eq!(after.verdict(new), Verdict::Compliant, "{remedy:#?}");
            assert!(!after.at_risk.contains(&new.identity()), "{remedy:#?}");
        }
        assert_eq!(basis().review(new).len(), basis().review(old).len(), "{remedy:#?}");
        for partner in links.partners(old) {
            let still =
                links_after.partners(new).into_iter().find(|it| it.reference == partner.reference);
            let still =
                still.unwrap_or_else(|| panic!("{} is lost: {remedy:#?}", partner.reference));
            assert!(
                basis().are_tuned_together(new, still) && new.polarisation == still.polarisation
            );
            let margin = Reception::of(new, still).unwrap().margin;
            assert!(new.eirp_dbw == old.eirp_dbw || margin >= Db(9.999), "{remedy:#?}");
        }
    }
    after
}

fn measures(remedy: &Remedy) -> Vec<&'static str> {
    let any = |differs: fn(&Assignment, &Assignment) -> bool| {
        remedy.changes.iter().any(|change| differs(&change.before, &change.after))
    };
    let lowered =
        remedy.changes.iter().filter(|it| it.before.eirp_dbw != it.after.eirp_dbw).count();
    let all = [
        ("channel", !remedy.swaps_ends && any(|a, b| a.tx_frequency_mhz != b.tx_frequency_mhz)),
        ("swap", remedy.swaps_ends),
        ("polarisation", any(|a, b| a.polarisation != b.polarisation)),
        ("azimuth", any(|a, b| a.azimuth_deg != b.azimuth_deg)),
        ("power", lowered == 1),
        ("plan", lowered > 1),
    ];
    all.into_iter().filter_map(|(name, is_taken)| is_taken.then_some(name)).collect()
}

#[test]
fn every_remedy_ends_its_conflict_and_causes_none() {
    let (mut rng, mut taken) = (testing::rng(14), BTreeMap::<_, usize>::new());
    for sites in [3, 4, 6, 8, 10, 12, 16, 30].repeat(4) {
        let register = random_register(&mut rng, sites);
        let (study, before) = (study(&register), Audit::of(&register));
        let adviser = study.adviser();
        let mut judged = Vec::<(Remedy, Audit)>::new();
        for conflict in study.conflicts(None) {
            for remedy in adviser.remedies(&conflict) {
                if judged.iter().all(|known| known.0 != remedy) {
                    measures(&remedy).into_iter().for_each(|it| *taken.entry(it).or_default() += 1);
                    judged.push((remedy.clone(), assert_sound(&register, &before, &remedy)));
                }
                let after = &judged.iter().find(|known| known.0 == remedy).unwrap().1;
                let left =
                    if remedy.leaves_sum { Verdict::Contributes } else { Verdict::Compliant };
                let is_ended = match &conflict {
                    Conflict::Exceeds { station, .. } => after.verdict(station) == left,
                    Conflict::Sum { stations, .. } => stations
                        .iter()
                        .all(|part| after.verdict(part.station) == Verdict::Compliant),
                    Conflict::Interference { victim, .. } => {
                        !after.at_risk.contains(&victim.station.identity())
                    }
                };
                assert!(is_ended, "{conflict:#?} {remedy:#?}");
            }
        }
    }
    assert!(taken.len() == 6 && taken.values().all(|&count| count >= 3), "{taken:?}");
}

/// Omnis in Znojmo, each so many decibels above the limit.
fn crowd(excesses: &[f64]) -> Vec<Assignment> {
    let margin = study(&assignments([omni()])).assess().transmitters[0].levels[0].reading.margin();
    assignments(excesses.iter().enumerate().map(|(number, excess)| {
        let mut station = omni();
        (station.reference, station.eirp_dbw) =
            (format!("T{number}"), Some(Dbw(margin.0 + excess)));
        station
    }))
}

/// Of each remedy that moves no station: the references, and the whole decibels by which they fall.
fn plans(remedies: &[Remedy]) -> Vec<String> {
    let cut = |Alteration { before, after }: &Alteration| {
        format!("{} {:.0}", before.reference, before.eirp_dbw.unwrap() - after.eirp_dbw.unwrap())
    };
    let plans = remedies.iter().filter(|remedy| !measures(remedy).contains(&"channel"));
    plans.map(|remedy| Vec::from_iter(remedy.changes.iter().map(cut)).join(", ")).collect()
}

#[test]
fn a_sum_has_one_plan_that_begins_with_the_strongest() {
    let register = crowd(&[-13.0, -2.0, -0.2]);
    let study = study(&register);
    for station in &register {
        let remedies = study.adviser().remedies_of(station);
        assert_eq!(plans(&remedies), ["T2 3, T1 1"]);
        assert!(remedies.iter().all(|remedy| remedy.changes[0].before.reference == "T2"));
    }
}

#[test]
fn no_station_carries_another_that_exceeds() {
    let register = crowd(&[3.0, 12.0]);
    let remedies = study(&register).adviser().remedies_of(&register[0]);
    assert_eq!(plans(&remedies), ["T0 3", "T1 15, T0 6"]);
    assert_eq!(remedies.iter().filter(|remedy| remedy.leaves_sum).count(), 1);
}

#[test]
fn less_power_is_asked_of_both_ends_if_both_exceed() {
    let [mut a, mut b] = testing::link("L", omni().site(), 180.0, 8000.0);
    (a.eirp_dbw, b.eirp_dbw) = (Some(Dbw(15.0)), Some(Dbw(40.0)));
    let register = assignments([a, b]);
    let before = Audit::of(&register);
    assert!(register.iter().all(|end| before.verdict(end) == Verdict::Exceeds));
    let remedies = study(&register).adviser().remedies_of(&register[0]);
    assert_eq!(plans(&remedies).len(), 1);
    for remedy in remedies {
        assert_eq!(assert_sound(&register, &before, &remedy).breaches, BTreeMap::new());
    }
}

#[test]
fn many_weak_stations_get_one_plan() {
    let register = crowd(&[-21.0; 200]);
    let study = study(&register);
    let remedies = study.adviser().remedies(&study.conflicts(None)[0]);
    assert_eq!(remedies[0].changes.len(), 200);
    assert_eq!(self::study(&applied(&register, &remedies[0])).conflicts(None), []);
}

#[test]
fn a_faint_newcomer_may_not_tip_a_sum() {
    let register = crowd(&[-0.01, -23.0]);
    let harms = study(&register[..1]).adviser().harms(&register[1..]);
    let found = Vec::from_iter(harms.iter().map(|harm| (harm.kind, &harm.station.reference[..])));
    assert_eq!(found, [(HarmKind::Sum(adm("AUT")), "T0")]);
}

#[test]
fn a_link_is_not_moved_onto_another_of_its_administration() {
    let link = |name, shift: f64| {
        testing::link(name, omni().site(), 180.0, 3000.0).map(|mut end| {
            for centre in [&mut end.tx_frequency_mhz, &mut end.rx_frequency_mhz] {
                *centre = centre.map(|now| Megahertz(now.0 + shift));
            }
            end.eirp_dbw = Some(Dbw(-5.0));
            end
        })
    };
    let register = assignments([link("L", 0.0), link("M", 280.0)].concat());
    let study = study(&register);
    let harms = study.adviser().harms(&assignments(link("L", 280.0)));
    assert!(harms.iter().all(|harm| harm.kind == HarmKind::Domestic));
    let harmed = BTreeSet::from_iter(harms.iter().map(|harm| &harm.station.reference[..]));
    assert_eq!(Vec::from_iter(harmed), ["L-A", "L-B", "M-A", "M-B"]);
    assert!(study.adviser().is_harmless(&assignments(link("L", 28.0))));
}
