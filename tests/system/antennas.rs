//! Vendors' pattern files, and the library that they form.

use std::fs;

use serde_json::{Value, json};

use crate::support::*;

const HORN: &str = "NAME Horn 90\r\nFREQUENCY 25500\r\nGAIN 15.85 dBd\r\nHORIZONTAL 6\r\n0 0\r\n45 3\r\n\
                    90 20\r\n180 412.5\r\n270 25\r\n315 4\r\nVERTICAL 2\r\n0 0\r\n180 40\r\n";
const PATTERN: &str = "0:0 45:3 90:20 180:200 270:25 315:4";

fn with_library() -> Office {
    let office = Office::austria();
    office.configure("[inbox]", "antennas = \"antennas\"\n[inbox]");
    fs::create_dir_all(office.path("antennas/vendor")).unwrap();
    office.write("antennas/vendor/H-90_v2.msi", HORN);
    office.write("antennas/data sheet.pdf", "%PDF-1.7");
    office.write("antennas/._H-90_v2.msi", "\0");
    office
}

fn named(reference: &str, model: &str) -> Station {
    let bare = ["antenna", "gain_dbi", "beamwidth_deg"];
    bare.iter().fold(quiet(reference), |s, field| s.with(field, "")).with("antenna_model", model)
}

fn converted(office: &Office, station: Station) -> (Value, String) {
    office.write("file", csv(&[station]));
    let run = office.run(&["convert", "file", "--to", "json"]).expect(0);
    (run.json()["assignments"][0].clone(), run.err)
}

#[test]
fn a_model_is_named_by_its_file_or_by_the_name_in_it() {
    let office = with_library();
    let under_antenna = named("A", "").with("antenna", "Horn 90");
    let names = ["horn-90", "H-90_v2", "h90v2.MSI"].map(|name| named("A", name));
    for station in names.into_iter().chain([under_antenna]) {
        let (read, messages) = converted(&office, station);
        let got = json!([read["pattern"], read["gain_dbi"], read["antenna"], messages]);
        assert_eq!(got, json!([PATTERN, 18.0, "sector", ""]));
    }
    let (own, _) = converted(&office, named("A", "Horn 90").with("pattern", "0:0 180:9"));
    assert_eq!([&own["pattern"], &own["antenna_model"]], ["0:0 180:9", "Horn 90"]);
    let omni = named("A", "Horn 90").with("antenna", "omni").with("azimuth_deg", "");
    let (omni, _) = converted(&office, omni);
    assert_eq!(json!([omni["pattern"], omni["gain_dbi"]]), json!([null, 18.0]));
}

#[test]
fn the_flag_gives_the_result_of_the_pattern_written_out() {
    let office = with_library();
    let fed = |station: Station| station.with("eirp_dbw", "").with("power_dbw", -10.5);
    office.write("named", csv(&[fed(named("A", "Horn 90"))]));
    office.write("written", csv(&[loud("A").with("pattern", PATTERN)]));
    let check = |file| office.run_alone(&["check", "--antennas", "antennas", "--json", file]);
    assert_eq!(check("named").expect(1).out, check("written").expect(1).out);
    let text = office.run_alone(&["check", "--antennas", "antennas", "named"]).out;
    assert_says(&text, &["sector with the pattern of \"Horn 90\""]);
    let lost = office.run_alone(&["check", "--antennas", "lost", "named"]).expect(2);
    assert_says(&lost.err, &["lost", "the antenna library cannot be read"]);
}

#[test]
fn a_result_never_depends_on_the_folder() {
    let office = with_library();
    office.import(csv(&[named("A", "Horn 90").with("eirp_dbw", 7.5)])).expect(0);
    let before = office.run(&["audit", "--json"]).expect(1).out;
    fs::remove_dir_all(office.path("antennas")).unwrap();
    office.run(&["audit"]).expect(78);
    office.configure("antennas = \"antennas\"\n", "");
    assert_eq!(office.run(&["audit", "--json"]).expect(1).out, before);
    assert_eq!(office.assignments()[0]["pattern"], PATTERN);
}

#[test]
fn a_model_that_cannot_be_used_is_named_and_loses_no_station() {
    let office = with_library();
    office.write("antennas/cut.msi", &HORN[..HORN.find("270").unwrap()]);
    office.write("antennas/H-90_v3.txt", HORN.replace("45 3", "45 2"));
    for (model, phrases) in [
        ("Horn 60", &["warning", "\"Horn 60\" is not in the antenna library"][..]),
        ("Horn 90", &["could be H-90_v3.txt or vendor/H-90_v2.msi"]),
        ("cut", &["cut.msi, line 4, field HORIZONTAL: announces \"6\" points, but 4 follow"]),
    ] {
        let (read, messages) = converted(&office, quiet("A").with("antenna_model", model));
        assert_eq!(read["pattern"], Value::Null);
        assert_says(&messages, phrases);
        assert_says(
            &messages,
            &["line 2, A, field antenna_model", "the reference pattern is used"],
        );
    }
    assert_says(&office.run_alone(&["check", "file"]).expect(0).err, &["no antenna library"]);
    office.run(&["check", "file"]).expect(1);
}

#[test]
fn a_model_that_does_not_fit_its_station_is_pointed_out() {
    let office = with_library();
    let station = named("A", "Horn 90").with("gain_dbi", 12).with("tx_frequency_mhz", 38_000);
    let (read, messages) = converted(&office, station);
    assert_eq!(read["gain_dbi"], 12.0);
    assert_says(&messages, &["has 18 dBi, but the given 12 dBi", "for 25500 MHz, not 38000 MHz"]);
}

#[test]
fn the_library_is_listed_with_its_faults() {
    let office = with_library();
    let listed = office.run(&["antennas"]).expect(0).out;
    assert_says(&listed, &["vendor/H-90_v2.msi Horn 90 25500 18.00 0.0 0.7 20.0 200.0 1 model."]);
    office.write("antennas/empty.msi", "");
    let run = office.run_alone(&["antennas", "antennas", "--json"]).expect(2);
    assert_eq!(run.json()["antennas"][0]["pattern"], PATTERN);
    assert_says(&run.err, &["empty.msi", "HORIZONTAL: missing"]);
    assert_says(&convert(HORN, "json").expect(2).err, &["put it in the antenna library"]);
}

#[test]
fn the_daemon_notices_a_new_pattern_file() {
    let office = with_library();
    let _daemon = office.start();
    office.write("antennas/vendor/new.msi", HORN.replace("45 3", "45 2"));
    office.write("inbox/a.csv", csv(&[named("A", "new")]));
    office.await_references(&["A"]);
    assert_eq!(office.assignments()[0]["pattern"], PATTERN.replace("45:3", "45:2"));
}
