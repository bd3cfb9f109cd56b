//! Terrain in alerts, cases and the reminder.

use crate::support::*;
use crate::terrain::{in_the_open, lay_tiles, on_tiles, znojmo};

const DEFERRING: &str = "[alerts]\nfrom = \"a@at.example\"\nto = [\"b@at.example\"]\n\
                         shielded = \"reminder\"\nreminder_minutes = 0.02\n[inbox]";

fn terrains(office: &Office) -> Vec<String> {
    let cases = office.run(&["cases", "--all", "--json"]).expect(0).json();
    let terrain = |case: &serde_json::Value| case["terrain"].as_str().unwrap_or("-").into();
    cases["cases"].as_array().unwrap().iter().map(terrain).collect()
}

#[test]
fn what_stands_comes_first_and_what_is_shielded_is_mailed_briefly() {
    let office = on_tiles(500);
    office.import(csv(&[znojmo("A"), in_the_open("B")])).expect(0);
    let mail = office.mails().remove(0);
    assert_says(&mail.subject(), &["Conflict: [1 stands, 1 shielded] CZE B exceeds"]);
    assert_says(
        &mail.text(),
        &["e.i.r.p. of CZE B by", "that terrain shields", "Case 2 (new): CZE A exceeds"],
    );
    assert!(!mail.text().contains("e.i.r.p. of CZE A by"));
    assert_says(&office.run(&["received", "1"]).out, &["e.i.r.p. of CZE A by"]);
    assert_eq!(terrains(&office), ["stands", "shielded"]);
}

#[test]
fn a_conflict_that_stops_being_shielded_is_news() {
    let higher_mast: &dyn Fn(&Office) = &|office| {
        office.import(csv(&[znojmo("A").with("antenna_height_m", 600)])).expect(0);
    };
    let better_model: &dyn Fn(&Office) = &|office| {
        lay_tiles(office, 200);
        assert_says(
            &office.run(&["cases"]).expect(0).err,
            &["Reassessed: 1 conflict new or worse"],
        );
    };
    for change in [higher_mast, better_model] {
        let office = on_tiles(500);
        office.import(csv(&[znojmo("A")])).expect(0);
        office.run(&["cases", "close", "1"]).expect(0);
        change(&office);
        let said = ["Case 1 (changed)", "With terrain it went from \"shielded\" to \"stands\""];
        assert_says(&office.mails()[1].text(), &said);
        assert_eq!(terrains(&office), ["stands"]);
    }
}

#[test]
fn another_source_in_sight_ends_the_shielding_of_a_receiver() {
    let office = on_tiles(500);
    let tuned = |station: Station| station.with("tx_frequency_mhz", 24591).with("eirp_dbw", -2);
    let receiver = listener("R").with("azimuth_deg", 356.2).with("rx_frequency_mhz", 24591);
    office.import(csv(&[receiver, tuned(znojmo("A"))])).expect(0);
    assert_eq!(terrains(&office), ["shielded"]);
    office.import(csv(&[tuned(in_the_open("B"))])).expect(0);
    assert_says(&office.mails()[1].text(), &["CZE B is a new source", "to \"stands\""]);
}

#[test]
fn only_what_fine_tiles_shield_waits_for_the_reminder() {
    let office = on_tiles(500);
    office.configure("[inbox]", DEFERRING);
    office.import(csv(&[znojmo("A")])).expect(0);
    assert_eq!((office.mails().len(), terrains(&office)), (0, vec!["shielded".into()]));
    office.import(csv(&[in_the_open("B")])).expect(0);
    let listed = office.run(&["cases"]).out;
    assert!(listed.find("CZE B").unwrap() < listed.find("CZE A").unwrap(), "{listed}");
    let _daemon = office.start();
    let is_of_both =
        |mail: &Mail| mail.subject().ends_with("2 cases not acknowledged (1 stands, 1 shielded)");
    let reminder = until("the reminder", || office.mails().into_iter().find(is_of_both));
    assert_says(&reminder.text(), &["Case 1: CZE A exceeds", "[shielded]"]);

    let coarse = Office::austria();
    coarse.configure("[inbox]", DEFERRING);
    let in_a_valley =
        loud("V").with("latitude", 49.35).with("longitude", 16.43).with("site_height_m", 260);
    coarse.import(csv(&[in_a_valley.with("antenna_height_m", 10).with("eirp_dbw", 20)])).expect(0);
    assert_says(&coarse.mails()[0].subject(), &["Conflict: CZE V exceeds", "[probably shielded]"]);
}

#[test]
fn a_shielded_station_does_not_hide_the_weak_ones_in_the_open() {
    let office = on_tiles(500);
    let open = |reference: &str, eirp: f64| {
        znojmo(reference).with("latitude", 48.81).with("eirp_dbw", eirp)
    };
    office.write("one.csv", csv(&[open("W", 0.0)]));
    let alone = office.run(&["check", "one.csv", "--json"]).json();
    let at_limit = alone["assignments"][0]["limits"][0]["margin_db"].as_f64().unwrap();
    let weak = Vec::from_iter((0..160).map(|number| open(&format!("W{number}"), at_limit - 21.0)));
    office.import(csv(&[znojmo("A")])).expect(0);
    assert_eq!(terrains(&office), ["shielded"]);
    office.import(csv(&weak)).expect(0);
    assert_eq!(terrains(&office), ["stands"]);
    assert_says(&office.mails()[1].text(), &["from \"shielded\" to \"stands\""]);
}

#[test]
fn nothing_waits_that_rests_on_gas_a_doubtful_site_or_lost_tiles() {
    let office = on_tiles(500);
    office.configure("[inbox]", DEFERRING);
    office.import(csv(&[znojmo("LOW").with("site_height_m", 20)])).expect(0);
    assert_says(&office.mails()[0].subject(), &["CZE LOW exceeds", "[shielded]"]);
    assert_says(&office.run(&["audit"]).err, &["LOW", "180 m below"]);

    let far = loud("FAR").with("latitude", 49.15).with("antenna_height_m", "").with("eirp_dbw", 14);
    office.import(csv(&[far.with("tx_frequency_mhz", 25711)])).expect(0);
    assert_says(&office.mails()[1].subject(), &["CZE FAR exceeds", "[probably shielded]"]);

    let office = on_tiles(500);
    office.configure("[inbox]", DEFERRING);
    office.import(csv(&[znojmo("A").with("eirp_dbw", 1)])).expect(0);
    office.configure("terrain = \"tiles\"", "");
    office.run(&["cases"]).expect(0);
    let [mail] = &office.mails()[..] else { panic!("one mail, of the reassessment") };
    assert_says(&mail.text(), &["from \"shielded\" to \"probably shielded\""]);
}
