//! Links, and advice that holds when it is followed.

use serde_json::{Value, json};

use crate::support::{Office, Run, Station, assert_says, csv, listener, loud};

/// Both ends of an Austrian link that points at the Czech border on channel 7, which is not Austria's.
fn link() -> [Station; 2] {
    let end = |reference, [latitude, longitude]: [f64; 2], [tx, rx]: [u32; 2], azimuth: u32| {
        (listener(reference).with("latitude", latitude).with("longitude", longitude))
            .with("tx_frequency_mhz", tx)
            .with("rx_frequency_mhz", rx)
            .with("eirp_dbw", 16)
            .with("gain_dbi", 38.8)
            .with("azimuth_deg", azimuth)
    };
    [end("A", [48.57, 16.57], [24731, 25739], 310), end("B", [48.6, 16.516], [25739, 24731], 130)]
}

/// In Hollabrunn; it listens toward Znojmo on channel 2.
fn our_end() -> Station {
    (listener("R").with("tx_frequency_mhz", 25599).with("rx_frequency_mhz", 24591))
        .with("eirp_dbw", -15)
        .with("azimuth_deg", 356.3)
}

fn check(office: &Office, stations: &[Station], options: &[&str]) -> Run {
    office.write("file", csv(stations));
    office.run(&[&["check", "file", "--terrain", "none"], options].concat())
}

/// Each remedy of a list must leave nothing for the officer.
#[track_caller]
fn assert_all_work(office: &Office, stations: &[(&str, Station)], remedies: &Value) {
    assert_ne!(remedies, &json!([]));
    for remedy in remedies.as_array().unwrap() {
        let changed = |(reference, station): &(&str, Station)| {
            let changes = remedy["changes"].as_array().unwrap().iter();
            let own = changes.filter(|change| change["reference"] == *reference);
            own.flat_map(|change| change.as_object().unwrap()).fold(
                station.clone(),
                |it, (field, value)| {
                    it.with(field, value.as_str().map_or(value.to_string(), String::from))
                },
            )
        };
        let run = check(office, &Vec::from_iter(stations.iter().map(changed)), &[]);
        assert_says(&run.expect(0).out, &["0 conflicts"]);
    }
}

#[test]
fn a_link_is_moved_as_a_whole_and_told_what_it_costs() {
    let (office, [a, b]) = (Office::austria(), link());
    let result = check(&office, &link(), &["--json", "--remedies"]).json();
    let (near, far) = (&result["assignments"][0], &result["assignments"][1]);
    assert_eq!((&near["link"]["far_end"], &near["link"]["inferred"]), (&json!("B"), &json!(true)));
    assert!(far.get("remedies").is_none());
    let mut remedies = near["remedies"].as_array().unwrap().iter();
    let moved = remedies.find(|remedy| remedy["changes"][0].get("tx_frequency_mhz").is_some());
    let changes = &moved.unwrap()["changes"];
    assert_eq!(changes[0]["tx_frequency_mhz"], changes[1]["rx_frequency_mhz"]);
    assert_all_work(&office, &[("A", a), ("B", b)], &near["remedies"]);

    // 16 dBW + 38.8 dBi - 134.6 dB over 5.2 km, and a noise of -121.5 dBW.
    let text = check(&office, &link(), &[]).out;
    assert_says(&text, &["Far end AUT B, 5196 m", "B receives", "(now -79.8)", "(now 41.7)"]);
    assert!(!check(&office, &link(), &["--json"]).out.contains("remedies"));
}

#[test]
fn no_channel_is_offered_that_harms_a_receiver_of_the_register() {
    let (office, theirs) = (Office::austria(), loud("S").with("rx_frequency_mhz", 25711));
    office.import(csv(&[our_end()])).expect(0);
    let result = check(&office, std::slice::from_ref(&theirs), &["--json", "--remedies"]).json();
    assert_all_work(&office, &[("S", theirs)], &result["assignments"][0]["remedies"]);
}

#[test]
fn a_receiver_at_risk_has_remedies_on_both_sides() {
    let office = Office::austria();
    let stations = [("R", our_end()), ("S", loud("S").with("tx_frequency_mhz", 24591))];
    let file = stations.clone().map(|station| station.1);
    let remedies =
        &check(&office, &file, &["--json", "--remedies"]).json()["victims"][0]["remedies"];
    assert_all_work(&office, &stations, remedies);
    assert_says(
        &check(&office, &file, &[]).out,
        &["For AUT: move AUT R to", "For CZE: move CZE S to"],
    );
}

#[test]
fn where_nothing_helps_nothing_impossible_is_asked() {
    let (office, far_too_loud) = (Office::austria(), [loud("S").with("eirp_dbw", 55)]);
    let result = check(&office, &far_too_loud, &["--json", "--remedies"]).json();
    assert_eq!(result["assignments"][0]["remedies"], json!([]));
    let text = check(&office, &far_too_loud, &[]).out;
    assert_says(&text, &["No remedy was found. Ask CZE to give CZE S another site"]);
    assert!(!text.contains("lower the"), "{text}");
}

#[test]
fn links_are_known_to_the_register_the_maps_and_the_cases() {
    let (office, [a, b]) = (Office::austria(), link());
    office.import(csv(&[a.with("eirp_dbw", 50), b.with("eirp_dbw", 50)]));
    assert_says(&office.run(&["list"]).out, &["310 (B)", "130 (A)"]);
    assert_says(&office.run(&["cases", "show", "1"]).out, &["Far end AUT", "At the far end"]);
    office.run(&["audit", "--geojson", "map.json", "--html", "page.html"]).expect(1);
    let map: Value = serde_json::from_str(&office.read("map.json")).unwrap();
    let features = map["features"].as_array().unwrap().iter().map(|feature| &feature["properties"]);
    let links = Vec::from_iter(features.filter(|properties| properties["kind"] == "link"));
    assert!(matches!(links[..], [only] if only["reference"] == "A" && only["far_end"] == "B"));
    assert_says(&office.read("page.html"), &[">link<"]);
}

#[test]
fn a_far_end_that_does_not_fit_is_a_warning() {
    let (office, [a, b]) = (Office::austria(), link());
    let warnings = |far_end: &str, b: Station| {
        check(&office, &[a.clone().with("far_end", far_end), b], &[]).err
    };
    assert!(!warnings("B", b.clone()).contains("far_end"));
    assert_says(
        &warnings("C", b.clone()),
        &["far_end", "no other assignment of AUT is known as C"],
    );
    assert_says(&warnings("B", b.clone().with("rx_frequency_mhz", 24703)), &["do not match"]);
    assert_says(&warnings("B", b.with("latitude", 48.57)), &["B lies 40° off the beam"]);
}
