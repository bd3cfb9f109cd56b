//! Taking files in one by one gives what one audit of the whole register gives.

use std::collections::BTreeSet;

use rand::rngs::Xoshiro256PlusPlus as Rng;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

use crate::support::*;

/// One of 24 stations on both sides of the border at Znojmo, on few channels and near the limit.
fn change(rng: &mut Rng, number: u32) -> Station {
    let (whose, north) = if number.is_multiple_of(2) { ("AUT", 48.55) } else { ("CZE", 48.84) };
    let station = loud(&format!("S{number}")).with("administration", whose);
    if rng.random_bool(0.2) {
        return station.with("action", "delete");
    }
    let tunings = [(24703, 28), (24696, 14), (24717, 56), (24731, 28)];
    let (&(centre, width), is_dish) = (tunings.choose(rng).unwrap(), rng.random_bool(0.4));
    let facing = if whose == "AUT" { 360.0 } else { 180.0 };
    station
        .with("latitude", north + rng.random_range(0.0..0.12))
        .with("longitude", rng.random_range(15.9..16.3))
        .with("tx_frequency_mhz", centre)
        .with("bandwidth_mhz", width)
        .with("rx_frequency_mhz", if rng.random_bool(0.5) { "24703" } else { "" })
        .with("antenna", if is_dish { "dish" } else { "sector" })
        .with("gain_dbi", if is_dish { 36 } else { 21 })
        .with("azimuth_deg", (facing + rng.random_range(-25.0..25.0f64)) % 360.0)
        .with("eirp_dbw", rng.random_range(-12..9))
}

/// What the cases that have not been cleared are about.
fn in_conflict(office: &Office) -> BTreeSet<String> {
    let register = rusqlite::Connection::open(office.path("state/register.sqlite")).unwrap();
    let mut query =
        register.prepare("SELECT key FROM case_subject WHERE excess_db IS NOT NULL").unwrap();
    query.query_map([], |row| row.get(0)).unwrap().map(Result::unwrap).collect()
}

#[test]
fn after_any_changes_the_results_and_cases_equal_a_full_audit() {
    let (office, mut rng) = (Office::austria(), Rng::seed_from_u64(6));
    let _daemon = office.start();
    let (mut kinds, mut cleared, mut before) = (BTreeSet::new(), 0, BTreeSet::new());
    for number in 1..=30 {
        let chosen: BTreeSet<_> =
            (0..rng.random_range(1..4)).map(|_| rng.random_range(0..24)).collect();
        let file =
            csv(&Vec::from_iter(chosen.into_iter().map(|station| change(&mut rng, station))));
        // The daemon keeps the register in memory, and must see what the command has changed.
        if number % 3 == 0 {
            office.import(&file).expect(0);
        } else {
            office.write("inbox/next.csv", &file);
            wait_for("the intake", || !office.path("inbox/next.csv").exists());
        }
        let (result, audit) = (
            office.run(&["received", &number.to_string(), "--json"]).json(),
            office.run(&["audit", "--json"]).json(),
        );
        for item in result["assignments"].as_array().unwrap() {
            assert!(
                audit["assignments"].as_array().unwrap().contains(item),
                "step {number}: {item}"
            );
        }
        for (list, keys, level) in [
            ("aggregates", &["administration", "neighbour", "line", "channel", "band"][..], "pfd"),
            ("victims", &["administration", "reference", "at_risk"], "interference_dbw"),
        ] {
            for item in result[list].as_array().unwrap() {
                let same = audit[list]
                    .as_array()
                    .unwrap()
                    .iter()
                    .find(|other| keys.iter().all(|key| other[key] == item[key]));
                assert!(
                    (same.unwrap()[level].as_f64().unwrap() - item[level].as_f64().unwrap()).abs()
                        < 0.011,
                    "step {number}: {item}"
                );
            }
        }

        let at_once = Office::austria();
        let rows = office.assignments().into_iter().map(|a| {
            let text =
                |value: &serde_json::Value| value.as_str().map_or(value.to_string(), String::from);
            a.as_object()
                .unwrap()
                .iter()
                .fold(loud(""), |row, (field, value)| row.with(field, text(value)))
        });
        at_once.import(csv(&rows.collect::<Vec<_>>()));
        let now = in_conflict(&office);
        assert_eq!(now, in_conflict(&at_once), "step {number}");
        kinds.extend(
            audit["assignments"].as_array().unwrap().iter().map(|a| a["verdict"].to_string()),
        );
        kinds.extend(now.iter().map(|key| key[..3].to_owned()));
        cleared += before.difference(&now).count();
        before = now;
    }
    assert!(
        kinds.len() == 5 && cleared > 3,
        "the walk must meet every kind: {kinds:?}, {cleared} cleared"
    );
}

#[test]
fn a_sum_of_weak_stations_shows_when_the_strong_one_has_gone() {
    let office = Office::austria();
    let weak = (0..140).map(|number| loud(&format!("W{number}")).with("eirp_dbw", -20.3));
    office.import(csv(&[loud("X").with("eirp_dbw", 20)])).expect(0);
    office.import(csv(&weak.collect::<Vec<_>>())).expect(0);
    office.import(csv(&[loud("X").with("action", "delete")])).expect(0);
    assert_says(
        &office.mails().last().unwrap().subject(),
        &["Conflict: The sum of many weak stations of CZE exceeds"],
    );
    assert_eq!(Vec::from_iter(in_conflict(&office)), ["weak CZE AUT border 6 lower"]);
}
