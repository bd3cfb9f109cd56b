//! Every link that is planned, held against a full audit.

use std::collections::BTreeSet;

use rand::RngExt;
use rand::seq::IndexedRandom;

use crate::testing::{TestRng, adm, basis, geodesic, link, rng};
use crate::*;

/// On either side of the border at Znojmo, on the lowest channels. Most lie in one narrow corridor
/// across it, where each is in the beams of the others.
fn random_link(rng: &mut TestRng, name: &str, whose: &str) -> [Assignment; 2] {
    let (north, facing) = if whose == "AUT" { (48.55, 0.0) } else { (48.86, 180.0) };
    let (degrees, turn) = if rng.random_bool(0.7) { (0.015, 3.0) } else { (0.2, 180.0) };
    let east = 16.1 + rng.random_range(-degrees..degrees);
    let site = Position::new(north + rng.random_range(0.0..0.1), east);
    let bearing = facing + rng.random_range(-turn..turn);
    let ends = link(name, site, bearing, rng.random_range(2000.0..6000.0));
    let mut far_ends = Vec::from_iter(ends.iter().map(|end| end.reference.clone()));
    let width = *[14.0, 28.0, 56.0].choose(rng).unwrap();
    let low = 24549.0 + width * (f64::from(rng.random_range(0..(224.0 / width) as u8)) + 0.5);
    let mut centres = [low, low + 1008.0].map(|centre| Some(Megahertz(centre)));
    centres.rotate_left(rng.random_range(0..2));
    ends.map(|mut end| {
        (end.administration, end.bandwidth_mhz) = (adm(whose), Some(Megahertz(width)));
        [end.tx_frequency_mhz, end.rx_frequency_mhz] = centres;
        centres.reverse();
        end.far_end = far_ends.pop();
        end.site_height_m = Some(Metres(rng.random_range(240.0..260.0)));
        end.antenna_height_m = Some(Metres(30.0));
        end.eirp_dbw = Some(Dbw(rng.random_range(-5.0..15.0)));
        if rng.random_bool(0.3) && end.reference.ends_with('A') {
            (end.antenna, end.beamwidth_deg) = (AntennaKind::Sector, Some(Degrees(90.0)));
            (end.gain_dbi, end.eirp_dbw) = (Some(Db(18.0)), Some(Dbw(rng.random_range(-5.0..3.0))));
        }
        end.try_into().unwrap()
    })
}

fn link_of(station: &Assignment) -> &str {
    station.reference.trim_end_matches(['A', 'B'])
}

/// Who has which kind of conflict. To judge our own links against each other too,
/// each of our receivers is audited once more as if it were foreign to them.
fn audit(stations: &[Assignment]) -> BTreeSet<String> {
    let study = Study::new(basis(), stations.iter().map(|station| (station, Role::Changed)));
    let mut found = BTreeSet::new();
    for conflict in study.conflicts(None) {
        match conflict {
            Conflict::Exceeds { station, level } => {
                found.insert(format!("{} exceeds {}", station.reference, level.point.neighbour));
            }
            Conflict::Sum { sum, stations, .. } => found.extend(stations.iter().map(|part| {
                format!("{} contributes {}", part.station.reference, sum.point.neighbour)
            })),
            Conflict::Interference { victim, .. } => {
                found.insert(format!("{} is at risk", victim.station.reference));
            }
        }
    }
    let ours = || stations.iter().filter(|station| station.administration == adm("AUT"));
    for receiver in ours() {
        let mut foreign = Particulars::clone(receiver);
        foreign.administration = adm("POL");
        let foreign = Assignment::try_from(foreign).unwrap();
        let others = ours().filter(|other| link_of(other) != link_of(receiver));
        let members = others.map(|one| (one, Role::Background)).chain([(&foreign, Role::Changed)]);
        let victims = Study::new(basis(), members).assess().victims;
        if victims.iter().any(|one| *one.station == foreign && one.is_at_risk()) {
            found.insert(format!("{} is at risk at home", receiver.reference));
        }
    }
    found
}

#[test]
fn no_planned_link_brings_a_conflict_and_a_little_more_power_would() {
    let (mut applied, mut refused, mut limits) = (0, 0, BTreeSet::new());
    for seed in 0..10 {
        let rng = &mut rng(seed);
        let register: Vec<_> = (0..16)
            .flat_map(|index| random_link(rng, &format!("L{index}"), ["AUT", "CZE"][index % 2]))
            .collect();
        // Every third plan takes the place of a link that is there.
        let [a, b] = random_link(rng, if seed % 3 == 0 { "L0" } else { "NEW" }, "AUT");
        let strength = if seed % 2 == 0 { Strength::Eirp(Dbw(55.0)) } else { Strength::default() };
        let study = Study::new(basis(), register.iter().map(|one| (one, Role::Background)));
        let (plan, before) = (study.plan_link([&a, &b], strength).unwrap(), audit(&register));
        let news = |ends: [Assignment; 2]| {
            let kept = register.iter().filter(|one| link_of(one) != link_of(&a)).cloned();
            let after = audit(&Vec::from_iter(kept.chain(ends)));
            let is_new = |one: &&String| one.starts_with(link_of(&a)) || !before.contains(*one);
            Vec::from_iter(after.iter().filter(is_new).cloned())
        };
        for pair in &plan.pairs {
            let ends = pair.ends.each_ref().map(|end| end.station.clone());
            if pair.fitness == Fitness::Unusable {
                refused += 1;
                continue;
            }
            assert_eq!(news(ends.clone()), [""; 0], "seed {seed}: {ends:?}");
            assert!(ends.iter().all(|end| basis().review(end).is_empty()), "seed {seed}");
            applied += 1;

            let PlannedEnd { permitted, limited_by: Some(harm), .. } = &pair.ends[0] else {
                continue;
            };
            if limits.insert((seed, format!("{:?}", harm.kind))) {
                let mut louder = Particulars::clone(&ends[0]);
                louder.eirp_dbw = Some(permitted.unwrap() + Db(0.2));
                let was_at_risk = |one: &String| one.starts_with(&harm.station.reference);
                let news = news([louder.try_into().unwrap(), ends[1].clone()]);
                assert!(
                    !news.is_empty() || before.iter().any(was_at_risk),
                    "seed {seed}: {harm:?}"
                );
            }
        }
    }
    let kinds = BTreeSet::from_iter(limits.iter().map(|limit| &limit.1[..3]));
    assert!(applied > 100 && refused > 5 && kinds.len() == 4, "{applied} {refused} {kinds:?}");
}

#[test]
fn the_ends_point_at_each_other_on_the_whole_raster() {
    for (width, pairs, lowest) in [(3.5, 288, 24550.75), (20.0, 36, 24563.0), (112.0, 8, 24605.0)] {
        let mut height = 200.0;
        let [a, b] = link("L", Position::new(49.5, 15.0), 310.0, 10_000.0).map(|mut end| {
            (end.site_height_m, end.antenna_height_m) = (Some(Metres(height)), Some(Metres(30.0)));
            (end.azimuth_deg, end.bandwidth_mhz) = (Some(Degrees(0.0)), Some(Megahertz(width)));
            height += 100.0;
            Assignment::try_from(end).unwrap()
        });
        let study = Study::new(basis(), Vec::<Member<'_>>::new());
        let plan = study.plan_link([&a, &b], Strength::default()).unwrap();
        let back = geodesic(b.site(), a.site()).1;
        assert_eq!(plan.ends[0].azimuth_deg, Some(Degrees(310.0)));
        assert!((plan.ends[1].azimuth_deg.unwrap().0 - back).abs() < 0.006);
        // atan(100 m / 10 km) is 0.573°, and the earth bends away by 0.034°.
        assert_eq!(plan.ends.map(|end| end.elevation_deg.unwrap().0), [0.54, -0.61]);

        let sent = plan.pairs.iter().map(|pair| pair.ends[0].station.tx_frequency_mhz.unwrap().0);
        assert_eq!((plan.pairs.len(), sent.fold(f64::MAX, f64::min)), (pairs, lowest));
        assert!(plan.pairs[0].ends.iter().all(|end| (40.0..40.1).contains(&end.signal.margin.0)));
    }
}
