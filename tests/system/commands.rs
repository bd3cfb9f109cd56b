//! `check`, `audit`, `list` and `received`.

use crate::support::*;

#[test]
fn check_needs_no_set_up_and_tells_by_its_exit_status() {
    let office = Office::austria();
    office.write("quiet.csv", csv(&[quiet("Q")]));
    office.write("loud.csv", csv(&[loud("L")]));
    office.write("faulty.csv", csv(&[loud("L"), quiet("F").with("azimuth_deg", "")]));
    assert_says(
        &office.run_alone(&["check", "quiet.csv"]).expect(0).out,
        &["1 compliant", "0 conflicts"],
    );
    assert_says(
        &office.run_alone(&["check", "quiet.csv", "loud.csv"]).expect(1).out,
        &["CZE L exceeds", "-6.76"],
    );
    let faulty = office.run_alone(&["check", "faulty.csv"]).expect(2);
    assert_says(&faulty.out, &["CZE L exceeds", "INCOMPLETE"]);
    assert_says(&faulty.err, &["faulty.csv, line 3, F, field azimuth_deg: missing"]);
    assert_eq!(office.run_alone(&["check", "--json", "faulty.csv"]).expect(2).out, "");
    assert_says(&office.run_alone(&["check", "none.csv"]).expect(2).err, &["cannot read none.csv"]);
    assert!(!office.path("state").exists());
}

#[test]
fn check_on_top_of_the_register_sums_with_it_and_stores_nothing() {
    let office = Office::austria();
    let near_limit = |reference| loud(reference).with("eirp_dbw", -1);
    office
        .import(csv(&[near_limit("A"), loud("ELSEWHERE").with("tx_frequency_mhz", 24563)]))
        .expect(0);
    office.write("b.csv", csv(&[near_limit("B")]));
    office.run_alone(&["check", "b.csv"]).expect(0);
    assert_eq!(
        office.run(&["check", "--json", "b.csv"]).expect(1).json()["assignments"][0]["verdict"],
        "contributes"
    );
    // The same reference replaces the stored one, and the old breach elsewhere is not this file's.
    office.write("a.csv", csv(&[near_limit("A")]));
    office.run(&["check", "a.csv"]).expect(0);
    assert_eq!(office.references(), ["A", "ELSEWHERE"]);
}

#[test]
fn audit_and_list_give_what_check_and_convert_give() {
    let (office, file) = (Office::austria(), include_str!("../cases/receivers.csv"));
    let mut rows: Vec<_> = file.lines().collect();
    rows[1..].sort();
    office.import(file).expect(0);
    office.write("sorted.csv", rows.join("\n"));
    let checked = office.run_alone(&["check", "--json", "sorted.csv"]).expect(1).out;
    assert_eq!(office.run(&["audit", "--json"]).expect(1).out, checked);
    assert_eq!(office.run(&["list", "--json"]).out, convert(rows.join("\n"), "json").out);
    assert_says(&office.run(&["list"]).out, &["HNG-00002", "48 assignments"]);
}

#[test]
fn a_result_can_be_traced_to_its_original_and_its_agreement() {
    let (office, file) = (Office::austria(), csv(&[loud("L")]));
    let agreement = include_str!("../../config/agreement.toml").replace("-105.0", "-100.0");
    office.write("own.toml", &agreement);
    office.configure("[inbox]", "agreement = \"own.toml\"\n[inbox]");
    office.import(&file).expect(0);
    office.configure("agreement = \"own.toml\"\n", "");
    office.run(&["received", "1", "--original", "o", "--agreement", "a"]).expect(0);
    assert_eq!((office.read("o"), office.read("a")), (file, agreement));
    let result = office.run(&["received", "1", "--json"]).json();
    assert_eq!(result["assignments"][0]["limits"][0]["margin_db"], -1.76);
    assert_eq!(result["basis"]["borders_sha256"].as_str().unwrap().len(), 64);
}

#[test]
fn plan_gives_the_highest_eirp_on_every_channel() {
    let office = Office::new("CZE", "");
    let site = "plan --latitude 48.8555 --longitude 16.0488 --antenna sector --beamwidth 90 --azimuth 170 --json";
    let plan = || {
        office.run(&Vec::from_iter(site.split(' '))).expect(0).json()["channels"]
            .as_array()
            .unwrap()
            .clone()
    };
    let alone = plan();
    assert_eq!(alone.len(), 36);
    assert_eq!(
        (&alone[5]["max_eirp_dbw"], &alone[5]["rule"]["clause"]),
        (&0.7.into(), &"3.4".into())
    );
    assert_eq!(
        (&alone[24]["frequency_mhz"], &alone[24]["rule"]["clause"]),
        (&25739.0.into(), &"3.3".into())
    );

    // Another station takes half of the limit on channel 6, and a dish listens there.
    office
        .import(csv(&[loud("A").with("eirp_dbw", -2.3), listener("R").with("azimuth_deg", 356.2)]))
        .expect(0);
    let shared = plan();
    assert_eq!(
        (&shared[5]["max_eirp_dbw"], &shared[5]["rule"]["shared"]),
        (&(-2.3).into(), &true.into())
    );
    assert_eq!(shared[5]["receivers_at_risk"][0]["reference"], "R");
    assert_eq!(shared[24], alone[24]);
    for (eirp, status) in [(-2.3, "compliant"), (-2.2, "contributes")] {
        office.write("b.csv", csv(&[loud("B").with("eirp_dbw", eirp)]));
        assert_eq!(
            office.run(&["check", "--json", "b.csv"]).json()["assignments"][0]["verdict"],
            status
        );
    }
    let blind = ["plan", "--latitude", "48.8555", "--longitude", "16.0488", "--gain", "40"];
    assert_says(&office.run(&blind).expect(2).err, &["azimuth_deg: missing"]);
}

#[test]
fn a_register_of_a_newer_schema_is_left_untouched() {
    let office = Office::austria();
    office.import(csv(&[quiet("Q")])).expect(0);
    let path = office.path("state/register.sqlite");
    rusqlite::Connection::open(&path).unwrap().pragma_update(None, "user_version", 99).unwrap();
    let before = std::fs::read(&path).unwrap();
    assert_says(&office.run(&["list"]).expect(2).err, &["schema 99", "left untouched"]);
    assert_eq!(std::fs::read(&path).unwrap(), before);
}
