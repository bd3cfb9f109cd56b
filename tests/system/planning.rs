//! Planning a link, and a station with its own receiver.

use serde_json::Value;

use crate::support::*;

const LINK: &str = "plan --latitude 48.57 --longitude 16.57 --site-height 220 --antenna-height 60 \
    --gain 38.8 --far-latitude 48.60 --far-longitude 16.516 --far-site-height 260 \
    --far-antenna-height 60";
/// The dish of [`listener`].
const DISH: &str = "plan --latitude 48.5622 --longitude 16.0781 --site-height 245 \
    --antenna-height 40 --antenna dish --gain 37 --azimuth 356.2 --eirp 10";

fn run(office: &Office, command: &str, more: &str) -> Run {
    office.run(&Vec::from_iter(command.split_whitespace().chain(more.split_whitespace())))
}

/// The pair in which the first end sends on this frequency.
fn pair(plan: &Value, mhz: f64) -> &Value {
    let mut pairs = plan["pairs"].as_array().unwrap().iter();
    pairs.find(|pair| pair["ends"][0]["tx_frequency_mhz"] == mhz).unwrap()
}

#[test]
fn a_planned_link_is_imported_without_a_conflict_and_the_next_keeps_clear_of_it() {
    let office = Office::austria();
    let planned = run(&office, LINK, "--reference A --far-reference B -o link.csv").expect(0);
    assert_says(&planned.out, &["over 5196 m", "309.96°", "probably clear", "Recommended is"]);
    office.run(&["import", "link.csv"]).expect(0);
    office.run(&["audit"]).expect(0);
    let ends = office.assignments();
    assert_eq!((&ends[0]["far_end"], &ends[1]["far_end"]), (&"B".into(), &"A".into()));
    assert_eq!(ends[0]["tx_frequency_mhz"], ends[1]["rx_frequency_mhz"]);

    // A second link on the same path can use neither the same pair, nor that pair turned round.
    let second = run(&office, LINK, "--json").json();
    for end in &ends {
        assert_eq!(pair(&second, end["tx_frequency_mhz"].as_f64().unwrap())["fitness"], "unusable");
    }
    let is_high = |end: &Value| end["tx_frequency_mhz"].as_f64() > Some(25_300.0);
    let pairs = second["pairs"].as_array().unwrap().iter();
    for end in pairs.map(|pair| &pair["ends"][0]) {
        assert_eq!(end["high_low_clash_with"].is_null(), is_high(end) == is_high(&ends[0]));
    }
    assert_eq!(is_high(&second["pairs"][0]["ends"][0]), is_high(&ends[0]));
    let taken = &ends[0]["tx_frequency_mhz"];
    let same = pair(&second, taken.as_f64().unwrap());
    assert_eq!(same["ends"][0]["limited_by"]["reference"], "B");
    assert_eq!(same["ends"][1]["receiver"]["interferers"][0]["reference"], "A");
    let refused = format!("--reference C --far-reference D --choose {taken} -o no.csv");
    assert_says(&run(&office, LINK, &refused).expect(2).err, &["no file is written"]);

    // In its own place it can.
    run(&office, LINK, &format!("--replaces B --choose {taken} -o again.xml")).expect(0);
    office.run(&["import", "again.xml"]).expect(0);
    assert_eq!(office.references(), ["A", "B"]);
}

#[test]
fn a_link_that_cannot_work_needs_a_person() {
    let office = Office::austria();
    let low = LINK.replace("height 60", "height 2").replace("260", "150").replace("220", "150");
    assert_says(&run(&office, &low, "").expect(1).out, &["probably OBSTRUCTED", "must be cleared"]);
    assert_says(&run(&office, LINK, "--eirp -18").expect(1).out, &["can work on none"]);
    let greedy = run(&office, LINK, "--margin 90 --terrain none").expect(1).out;
    assert_says(&greedy, &["NOT CHECKED", "None permits the wanted strength", "pfd toward CZE"]);
}

#[test]
fn a_faulty_link_is_refused_with_its_field() {
    let office = Office::austria();
    office.import(csv(&[ours("TAKEN")])).expect(0);
    for (from, to, cause) in [
        ("--gain 38.8", "", "(near), field gain_dbi: missing"),
        ("--far-antenna-height 60", "", "(far), field antenna_height_m: missing"),
        ("--site-height 220", "--terrain none", "field site_height_m: missing"),
        ("48.60 --far-longitude 16.516", "48.57 --far-longitude 16.57", "0 m apart"),
        ("48.60", "49.2", "outside AUT"),
        ("plan", "plan --reference TAKEN", "TAKEN, field reference"),
        ("plan", "plan --reference X --far-reference X", "both ends have it"),
        ("plan", "plan -o link.csv", "needs --reference and --far-reference"),
        ("plan", "plan --bandwidth 224", "fits on no channel"),
        ("plan", "plan --margin NaN", "--margin is not between"),
    ] {
        assert_says(&run(&office, &LINK.replace(from, to), "").expect(2).err, &[cause]);
    }
}

#[test]
fn a_station_s_plan_covers_its_own_receiver_and_ours() {
    let office = Office::austria();
    let neighbour = listener("OURS").with("latitude", 48.6).with("azimuth_deg", 180);
    office.import(csv(&[loud("THEIRS"), neighbour.with("rx_frequency_mhz", 24955)])).expect(0);
    let channels = &run(&office, DISH, "--json").expect(0).json()["channels"];
    let planned = listener("NEW").with("azimuth_deg", 356.2).with("elevation_deg", "");
    office.write("new.csv", csv(&[planned]));
    let checked = &office.run(&["check", "--json", "new.csv"]).json()["victims"][0];

    // Sending on the upper channel 6, it listens to their sector.
    let own = &channels[23]["own_receiver"];
    assert_eq!(
        (&own["at_risk"], &own["interferers"][0]["reference"]),
        (&true.into(), &"THEIRS".into())
    );
    assert_eq!(own["threshold_degradation_db"], checked["threshold_degradation_db"]);
    assert_eq!(channels[23]["receivers_at_risk"][0]["reference"], "(proposed)");
    assert_eq!(channels[14]["receivers_at_risk"][0]["reference"], "OURS");
    assert!(channels[14]["harmless_eirp_dbw"].as_f64() < channels[14]["max_eirp_dbw"].as_f64());
    assert_says(&run(&office, DISH, "").out, &["AT RISK", "CZE THEIRS", "AUT OURS"]);

    let named = run(&office, DISH, "--far-reference OURS --json").json();
    assert!(named["channels"][14]["receivers_at_risk"][0].is_null());

    let deaf = "plan --latitude 48.5622 --longitude 16.0781 --antenna omni";
    assert_says(&run(&office, deaf, "").out, &["own receiver is not assessed"]);
}
