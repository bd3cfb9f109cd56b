//! Figures that can be worked out by hand. ITU-R's own cases are run by `examples/p452_cases.rs`.

use rand::RngExt;

use super::*;

/// Every 100 m.
fn profile(km: f64, height: impl Fn(f64) -> f64) -> Vec<ProfilePoint> {
    let distances = (0..=(km * 10.0) as u32).map(|step| f64::from(step) / 10.0);
    distances.map(|km| ProfilePoint::inland(km, height(km))).collect()
}

fn median(masts: f64, profile: &[ProfilePoint]) -> Losses {
    let link = Link { time_percent: 50.0, ..Link::new(25.0, [masts; 2], 48.0) };
    basic_transmission_loss(&link, profile).unwrap()
}

#[track_caller]
fn assert_near(found: f64, wanted: f64, within: f64) {
    assert!((found - wanted).abs() <= within, "{found} is not {wanted}");
}

#[test]
fn gas_falls_away_from_the_water_line() {
    for (ghz, db_per_km) in [(24.55, 0.157_975), (25.0, 0.146_223), (26.06, 0.123_969)] {
        assert_near(Radio::inland(ghz).gas, db_per_km, 1e-6);
    }
}

#[test]
fn a_clear_path_has_free_space_and_gas() {
    let losses = median(50.0, &profile(10.0, |_| 300.0));
    assert!(losses.is_line_of_sight);
    assert_eq!(losses.diffraction.0, 0.0);
    // 92.4 + 20 log 25 + 20 log 10 + 10 × 0.1462
    assert_near(losses.total.0, 141.821, 0.001);
}

#[test]
fn one_ridge_is_a_knife_edge() {
    let losses = median(50.0, &profile(10.0, |km| if km == 5.0 { 100.0 } else { 0.0 }));
    assert_eq!((losses.is_line_of_sight, losses.obstacle), (false, 50));
    // 50 m and a bulge of 1.40 m give ν = 13.276 and J = 35.33; (22) adds 10.17.
    assert_near(losses.diffraction.0, 45.50, 0.01);
}

#[test]
fn clutter_diffracts_except_beside_an_antenna() {
    let with_trees_at = |km: f64| {
        let mut points = profile(2.0, |_| 0.0);
        points.insert(1, ProfilePoint::inland(0.04, 0.0));
        points.iter_mut().filter(|p| p.distance_km == km).for_each(|p| p.clutter_m = 30.0);
        median(20.0, &points).diffraction.0
    };
    assert_eq!(with_trees_at(0.04), 0.0);
    assert!(with_trees_at(0.1) > 30.0);
}

#[test]
fn far_beyond_the_horizon_scatter_is_the_rule_and_ducts_the_exception() {
    let mut points = profile(300.0, |_| 0.0);
    let usual = median(10.0, &points);
    assert_near(usual.total.0, usual.troposcatter.0, 0.01);

    let rarely = Link { time_percent: 0.01, ..Link::new(25.0, [10.0; 2], 48.0) };
    let over_land = basic_transmission_loss(&rarely, &points).unwrap();
    assert!(over_land.ducting.0 < usual.total.0 && over_land.total.0 < over_land.ducting.0);
    points.iter_mut().for_each(|point| point.climate = RadioClimate::Sea);
    let over_sea = basic_transmission_loss(&rarely, &points).unwrap();
    assert!(over_sea.ducting.0 - over_sea.gas.0 < over_land.ducting.0 - over_land.gas.0);
}

#[test]
fn each_mechanism_is_the_same_both_ways() {
    let mut rng = crate::testing::rng(452);
    for _ in 0..200 {
        let (km, relief) = (f64::from(rng.random_range(1..80)), rng.random_range(0.0..200.0));
        let hills = |at: f64| relief * ((at * 0.9).sin() + (at * 0.23).cos());
        let masts = [rng.random_range(1.0..90.0), rng.random_range(1.0..90.0)];
        let there = basic_transmission_loss(&Link::new(25.0, masts, 48.0), &profile(km, hills));
        let back = Link::new(25.0, [masts[1], masts[0]], 48.0);
        let back = basic_transmission_loss(&back, &profile(km, |at| hills(km - at)));
        let [there, back] = [there, back].map(Option::unwrap);
        assert_near(there.diffraction.0, back.diffraction.0, 1e-6);
        assert_near(there.ducting.0, back.ducting.0, 1e-6);
        assert_near(there.troposcatter.0, back.troposcatter.0, 1e-6);
    }
}

#[test]
fn a_profile_that_is_none_is_refused() {
    let link = Link::new(25.0, [10.0; 2], 48.0);
    let at = |km: &[f64]| Vec::from_iter(km.iter().map(|&km| ProfilePoint::inland(km, 0.0)));
    for distances in [&[][..], &[0.0, 1.0, 2.0], &[1.0, 2.0, 3.0, 4.0], &[0.0, 2.0, 2.0, 3.0]] {
        assert_eq!(basic_transmission_loss(&link, &at(distances)), None);
    }
}
