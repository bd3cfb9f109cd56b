use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rand::RngExt;

use crate::geography::Point;
use crate::study::sources::front;
use crate::terrain::testing::Landscape;
use crate::testing::{self, adm, moved, omni, rng};
use crate::*;

/// In Znojmo, about 8 km north of the border.
fn station(reference: &str, eirp: f64, change: impl FnOnce(&mut Particulars)) -> Assignment {
    let mut station = omni();
    (station.reference, station.eirp_dbw) = (reference.into(), Some(Dbw(eirp)));
    station.antenna_height_m = Some(Metres(40.0));
    change(&mut station);
    station.try_into().unwrap()
}

fn plain() -> Landscape {
    Landscape::fine(|_| 200.0)
}

/// A wall of 300 m, 1 km around the site in Znojmo.
fn crater() -> Landscape {
    let site = omni().site().point();
    Landscape::fine(
        move |at| if (at.point().distance(site) - 1000.0).abs() < 150.0 { 500.0 } else { 200.0 },
    )
}

fn standings(basis: &Basis, stations: &[(&Assignment, Role)]) -> Vec<(Standing, bool)> {
    let study = Study::new(basis, stations.iter().copied());
    let opinions = study.second_opinions(&study.conflicts(None));
    opinions.into_iter().map(|o| o.map(|o| (o.standing, o.only_coarse_shields)).unwrap()).collect()
}

#[test]
fn a_breach_stands_is_shielded_or_is_unknown() {
    let tall = station("T", 0.0, |_| ());
    let of = |model: Landscape, station| standings(&model.basis(), &[(station, Role::Changed)]);
    assert_eq!(of(plain(), &tall), [(Standing::Stands, false)]);
    assert_eq!(of(crater(), &tall), [(Standing::Shielded, false)]);
    assert_eq!(of(crater().covered(|_| Coverage::Coarse), &tall), [(Standing::Shielded, true)]);
    assert_eq!(of(crater().covered(|_| Coverage::Missing), &tall), [(Standing::Unknown, false)]);
    let without_height = station("T", 0.0, |s| s.antenna_height_m = None);
    assert_eq!(of(crater(), &without_height), [(Standing::Unknown, false)]);
    let on_a_tower = station("T", 0.0, |s| s.antenna_height_m = Some(Metres(400.0)));
    assert_eq!(of(crater(), &on_a_tower), [(Standing::Stands, false)]);
}

/// The e.i.r.p. at which the site in Znojmo is so far above the limit.
fn eirp_for(excess: f64) -> f64 {
    let probe = station("T", 0.0, |_| ());
    let assessment = Study::new(testing::basis(), [(&probe, Role::Changed)]).assess();
    assessment.transmitters[0].levels[0].reading.margin().0 + excess
}

#[test]
fn gas_alone_shields_outside_the_model_but_never_on_a_damaged_tile() {
    let slight = station("T", eirp_for(0.3), |_| ());
    let on = |coverage| {
        standings(&plain().covered(move |_| coverage).basis(), &[(&slight, Role::Changed)])
    };
    assert_eq!(on(Coverage::Missing), [(Standing::Shielded, true)]);
    assert_eq!(on(Coverage::Damaged), [(Standing::Unknown, false)]);
}

#[test]
fn a_sum_follows_its_parts_in_the_background_too() {
    let [new, old] = ["new", "old"].map(|name| station(name, eirp_for(-0.5), |_| ()));
    let faint = station("faint", eirp_for(-15.0), |_| ());
    let loud = station("loud", eirp_for(10.0), |_| ());
    for stations in [
        [(&new, Role::Changed), (&old, Role::Background)],
        [(&loud, Role::Changed), (&faint, Role::Background)],
    ] {
        for (model, wanted) in [(plain(), Standing::Stands), (crater(), Standing::Shielded)] {
            let found = standings(&model.basis(), &stations);
            assert!(!found.is_empty() && found.iter().all(|found| found.0 == wanted), "{found:?}");
        }
    }
}

#[test]
fn many_weak_stations_stand_or_fall_together() {
    let eirp = eirp_for(-20.5);
    let stations: Vec<_> = (0..200).map(|n| station(&n.to_string(), eirp, |_| ())).collect();
    let stations: Vec<_> = stations.iter().map(|station| (station, Role::Changed)).collect();
    assert_eq!(standings(&plain().basis(), &stations), [(Standing::Stands, false)]);
    assert_eq!(standings(&crater().basis(), &stations), [(Standing::Shielded, false)]);
}

#[test]
fn a_receiver_loses_each_paths_excess() {
    let source = station("T", -20.0, |_| ());
    let receiver = station("R", 0.0, |s| {
        (s.administration, s.latitude, s.gain_dbi) = (adm("AUT"), 48.7, Some(Db(40.0)));
        s.rx_frequency_mhz = s.tx_frequency_mhz.take();
    });
    for (model, wanted) in [(plain(), Standing::Stands), (crater(), Standing::Shielded)] {
        let basis = model.basis();
        let study = Study::new(&basis, [(&source, Role::Background), (&receiver, Role::Changed)]);
        let victim = &study.assess().victims[0];
        let opinion = study.second_opinion_of_receiver(victim).unwrap();
        let excess =
            basis.path([Mast::of(&source), Mast::of(&receiver)], Megahertz(24703.0)).excess;
        let TerrainLevel::Receiver { interference, .. } = opinion.level else { panic!() };
        assert!((victim.interference - excess - interference).0.abs() < 1e-9);
        assert_eq!(opinion.standing, wanted);
    }
}

#[test]
fn terrain_is_read_only_when_asked_for_and_once() {
    let reads = Arc::new(AtomicUsize::new(0));
    let counter = Arc::clone(&reads);
    let basis = Landscape::fine(move |_| {
        counter.fetch_add(1, Relaxed);
        200.0
    })
    .basis();
    let station = station("T", 0.0, |_| ());
    let study = Study::new(&basis, [(&station, Role::Changed)]);
    let (_, conflicts) = (study.assess(), study.conflicts(None));
    assert_eq!(reads.load(Relaxed), 0);
    let (first, after_first) = (study.second_opinion(&conflicts[0]), reads.load(Relaxed));
    assert_eq!(study.second_opinions(&conflicts), [first]);
    assert!(after_first > 0 && reads.load(Relaxed) == after_first);

    let study = Study::new(testing::basis(), [(&station, Role::Changed)]);
    assert_eq!(study.second_opinions(&study.conflicts(None)), [None]);
}

/// Each station's standing and highest level, from every path to every test point.
fn by_brute_force(study: &Study<'_>) -> Vec<(Standing, f64)> {
    let (limit, significant) = (study.search.limit, study.search.significant);
    let mut found = vec![(Standing::Shielded, 0.0f64); study.members.len()];
    for group in &study.groups {
        let pool = study.pool(group);
        let peaks =
            pool.members.iter().flat_map(|source| study.peaks(source).to_vec()).chain(pool.worst());
        let peaks =
            peaks.filter(|peak| front(peak.line) == group.front && group.is_tested_at(peak));
        let samples = group.lines.iter().flat_map(|line| line.samples(&study.basis.borders));
        let samples = samples.flat_map(|line| line.vertices().to_vec());
        let is_near = |&point: &Point| {
            pool.members.iter().map(|s| s.transmitter().at(point)).sum::<f64>() > limit
        };
        for point in peaks.map(|peak| peak.point).chain(samples).filter(is_near) {
            let levels = pool.members.iter().map(|source| {
                let station = source.member.station;
                let ends = [Mast::of(station), Mast::at_test_point(Position::of(point))];
                let path = study.basis.path(ends, station.tx_frequency_mhz.unwrap());
                (
                    source,
                    source.transmitter().at(point) / path.excess.linear(),
                    path.coverage.is_known(),
                )
            });
            let levels: Vec<_> = levels.collect();
            for slot in pool.terms.slots() {
                let there =
                    || levels.iter().filter(|level| level.0.emission.overlap(slot).is_some());
                let all: f64 = there().map(|level| level.1).sum();
                let known: f64 = there().filter(|level| level.2).map(|level| level.1).sum();
                for &(source, level, is_known) in
                    there().filter(|level| all > limit && level.1 >= significant)
                {
                    let standing = if is_known && known > limit {
                        Standing::Stands
                    } else {
                        Standing::Unknown
                    };
                    let before = found[source.member.rank];
                    found[source.member.rank] = (before.0.min(standing), before.1.max(level));
                }
            }
        }
    }
    found
}

#[test]
fn the_bounds_lose_nothing_against_brute_force() {
    let hills = Landscape::fine(|at| {
        300.0 + 70.0 * (at.latitude * 150.0).sin() * (at.longitude * 90.0).cos()
    });
    let basis = hills
        .covered(|at| if at.longitude > 16.3 { Coverage::Missing } else { Coverage::Fine })
        .basis();
    let (mut rng, mut seen) = (rng(12), std::collections::BTreeSet::new());
    for _ in 0..6 {
        let stations = (0..8).map(|n| {
            let site =
                moved(omni().site(), rng.random_range(-100.0..100.0), rng.random_range(0.0..20e3));
            let base = station(&n.to_string(), rng.random_range(-12.0..12.0), |s| {
                (s.latitude, s.longitude) = (site.latitude, site.longitude);
                s.antenna_height_m =
                    [None, Some(Metres(3.0)), Some(Metres(40.0)), Some(Metres(10.0))][n % 4];
                let (centre, width) = [(24703.0, 28.0), (24696.0, 14.0), (24717.0, 56.0)][n % 3];
                (s.tx_frequency_mhz, s.bandwidth_mhz) =
                    (Some(Megahertz(centre)), Some(Megahertz(width)));
            });
            testing::with_random_antenna(&mut rng, Particulars::clone(&base))
        });
        let stations: Vec<_> = stations.collect();
        let study = Study::new(&basis, stations.iter().map(|station| (station, Role::Changed)));
        let opinions = study.second_opinions_of_transmitters(&Vec::from_iter(&stations));
        for (opinion, (standing, highest)) in opinions.iter().zip(by_brute_force(&study)) {
            assert_eq!(opinion.map_or(Standing::Shielded, |opinion| opinion.standing), standing);
            // A transmitter's own level is not sought at the worst points of others.
            if highest > study.search.limit {
                let found = opinion.unwrap().level.spot().unwrap().reading.exact;
                assert!((-1e-6..0.5).contains(&(Pfd::from_linear(highest) - found).0));
            }
            seen.insert(standing);
        }
        for (index, opinion) in opinions.iter().enumerate() {
            let role = |n| if n == index { Role::Changed } else { Role::Background };
            let alone = Study::new(&basis, stations.iter().enumerate().map(|(n, s)| (s, role(n))));
            let brief = |o: &Option<SecondOpinion>| o.map(|o| (o.standing, o.level));
            assert_eq!(
                brief(&alone.second_opinions_of_transmitters(&[&stations[index]])[0]),
                brief(opinion)
            );
        }
        let conflicts = study.conflicts(None);
        for (conflict, opinion) in conflicts.iter().zip(study.second_opinions(&conflicts)) {
            assert_eq!(study.brief_opinion(conflict), opinion.map(Into::into));
            let SecondOpinion { standing, level, .. } = opinion.unwrap();
            assert!(standing == Standing::Shielded || level.margin().0 < 0.0, "{conflict:?}");
        }
    }
    assert_eq!(seen.len(), 3, "{seen:?}");
}
