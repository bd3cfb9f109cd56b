//! `check --json` against an independent brute force; see tests/cases.

use std::collections::BTreeMap;
use std::path::Path;

use serde_json::Value;

use crate::support::fwacoord;

const FLOOR: f64 = -125.0;

fn items<'a>(parent: &'a Value, name: &str) -> &'a [Value] {
    parent[name].as_array().unwrap()
}

fn key(item: &Value, names: &[&str]) -> String {
    names.iter().map(|name| item[name].to_string()).collect()
}

fn stations<'a>(result: &'a Value, list: &str) -> BTreeMap<String, &'a Value> {
    items(result, list)
        .iter()
        .map(|item| (key(item, &["administration", "reference"]), item))
        .collect()
}

fn levels(result: &Value) -> BTreeMap<String, &Value> {
    let sum = |item| (key(item, &["administration", "neighbour", "line", "channel", "band"]), item);
    let mut levels: BTreeMap<_, _> = items(result, "aggregates").iter().map(sum).collect();
    for (name, station) in stations(result, "assignments") {
        levels.extend(
            items(station, "limits")
                .iter()
                .map(|item| (name.clone() + &key(item, &["neighbour", "line"]), item)),
        );
    }
    levels
}

fn number(item: &Value, name: &str) -> f64 {
    item[name].as_f64().unwrap()
}

fn agrees_on(case: &str) {
    let dir = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases");
    let got = fwacoord(&dir, &["check", "--json", &format!("{case}.csv")]).expect(1).json();
    let want: Value =
        serde_json::from_slice(&std::fs::read(dir.join(format!("{case}.expected.json"))).unwrap())
            .unwrap();

    let (have, need) = (levels(&got), levels(&want));
    for (name, level) in &need {
        let pfd = have.get(name).map_or(FLOOR, |found| number(found, "pfd"));
        assert!(
            (pfd - number(level, "pfd")).abs() <= number(level, "tolerance_db"),
            "{name}: {pfd}, not {level}"
        );
    }
    for (name, level) in &have {
        assert!(
            need.contains_key(name) || number(level, "pfd") <= FLOOR + 0.25,
            "unexpected {name}"
        );
        assert!((number(level, "pfd") + number(level, "margin_db") + 105.0).abs() < 1e-9);
    }
    let have = stations(&got, "assignments");
    for (name, station) in stations(&want, "assignments") {
        assert!(
            station["verdict"].is_null() || station["verdict"] == have[&name]["verdict"],
            "{name}"
        );
    }
    let (have, need) = (stations(&got, "victims"), stations(&want, "victims"));
    assert!(have.keys().eq(need.keys()));
    for (name, victim) in need {
        assert_eq!(have[&name]["at_risk"], victim["at_risk"]);
        for figure in ["interference_dbw", "threshold_degradation_db"] {
            assert!(
                (number(have[&name], figure) - number(victim, figure)).abs() <= 0.02,
                "{name} {figure}"
            );
        }
    }
}

#[test]
fn all_kinds_of_antenna_and_emission() {
    agrees_on("mixed");
}

#[test]
fn sums() {
    agrees_on("crowded");
}

#[test]
fn receivers() {
    agrees_on("receivers");
}

#[test]
fn patterns_without_cross_polar_ones() {
    agrees_on("patterns");
}
