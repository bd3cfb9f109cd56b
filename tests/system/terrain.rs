//! The second opinion, on made-up tiles and on the built-in model.

use std::fs;

use serde_json::Value;

use crate::support::*;

/// Level at 200 m, with a ridge of this height from west to east 3 km south of Znojmo.
fn tile(ridge: i16) -> Vec<u8> {
    let row =
        |row| (if (205..210).contains(&row) { ridge } else { 200i16 }).to_be_bytes().repeat(1201);
    (0..1201).flat_map(row).collect()
}

pub(crate) fn lay_tiles(office: &Office, ridge: i16) {
    fs::create_dir_all(office.path("tiles")).unwrap();
    for name in ["tiles/N48E015.hgt", "tiles/N48E016.hgt"] {
        office.write(name, tile(ridge));
    }
}

pub(crate) fn on_tiles(ridge: i16) -> Office {
    let office = Office::austria();
    lay_tiles(&office, ridge);
    office.configure("[inbox]", "terrain = \"tiles\"\n[inbox]");
    office
}

pub(crate) fn znojmo(reference: &str) -> Station {
    loud(reference).with("site_height_m", 200)
}

/// South of the ridge, and on another channel.
pub(crate) fn in_the_open(reference: &str) -> Station {
    znojmo(reference).with("latitude", 48.81).with("eirp_dbw", -1).with("tx_frequency_mhz", 24843)
}

fn check(office: &Office, stations: &[Station], more: &[&str]) -> Run {
    office.write("list.csv", csv(stations));
    office.run(&[&["check", "list.csv"], more].concat())
}

fn assessments(result: &Value) -> Vec<&str> {
    let all =
        ["assignments", "victims"].into_iter().flat_map(|key| result[key].as_array().unwrap());
    all.map(|item| item["terrain"]["assessment"].as_str().unwrap_or("-")).collect()
}

#[test]
fn terrain_adds_an_assessment_and_changes_no_other_key() {
    let stations =
        [znojmo("A"), in_the_open("B"), quiet("Q").with("tx_frequency_mhz", 24563), listener("R")];
    let office = on_tiles(500);
    let mut with = check(&office, &stations, &["--json"]).expect(1).json();
    assert_eq!(assessments(&with), ["shielded", "stands", "-", "shielded"]);
    let open = &with["assignments"][1];
    let lost =
        open["limits"][0]["pfd"].as_f64().unwrap() - open["terrain"]["pfd"].as_f64().unwrap();
    assert!((0.0..1.0).contains(&lost) && open["terrain"]["neighbour"] == "AUT");
    assert!(with["victims"][0]["terrain"]["threshold_degradation_db"].as_f64().unwrap() < 0.1);
    assert!(with["basis"]["terrain"].as_str().unwrap().starts_with("2 tiles"));

    with["basis"]["terrain"].take();
    for key in ["assignments", "victims"] {
        let items = with[key].as_array_mut().unwrap().iter_mut();
        items.for_each(|item| _ = item.as_object_mut().unwrap().remove("terrain"));
    }
    assert_eq!(with, check(&office, &stations, &["--json", "--terrain", "none"]).expect(1).json());
    let level = check(&on_tiles(200), &stations, &["--json"]).expect(1).json();
    assert_eq!(assessments(&level), ["stands", "stands", "-", "stands"]);
}

#[test]
fn what_stands_comes_first_with_advice_that_fits() {
    let without_height = znojmo("U").with("antenna_height_m", "").with("tx_frequency_mhz", 24927);
    let stations =
        [znojmo("A").with("eirp_dbw", 10), without_height, in_the_open("B"), listener("R")];
    let office = on_tiles(500);
    let text =
        check(&office, &stations, &["--html", "out.html", "--geojson", "out.json"]).expect(1).out;
    assert_says(
        &text,
        &[
            "1. CZE B exceeds",
            "2. CZE U exceeds",
            "a clear line of sight",
            "Get the antenna height of CZE U.",
            "m above the beam",
            "Not urgent, since terrain shields it.",
            "terrain shields this receiver",
            "With terrain: 1 stands, 1 unknown, 2 shielded.",
        ],
    );
    assert!(!text.contains("not modelled") && !text.contains("probably"));
    let html = office.read("out.html");
    assert_says(
        &html,
        &["first Fresnel zone", "obstacle: ", "with terrain", "Loss by troposcatter", "<image"],
    );
    assert_says(
        &office.read("out.json"),
        &["\"terrain\":\"shielded\"", "\"kind\":\"terrain_point\""],
    );
}

#[test]
fn the_built_in_model_is_the_default_and_says_probably() {
    let in_brno = loud("A").with("latitude", 49.2).with("longitude", 16.6).with("eirp_dbw", 30);
    let text = check(&Office::austria(), &[in_brno.with("site_height_m", 220)], &[]).expect(1).out;
    assert_says(&text, &["[probably shielded]", "Confirm that with fine tiles", "NOAA GLOBE"]);
    assert!(!text.contains("km away, so"));
}

#[test]
fn an_objection_keeps_to_the_agreement() {
    let office = on_tiles(500);
    office.import(csv(&[znojmo("A")])).expect(0);
    assert_says(&office.run(&["cases", "show", "1"]).out, &["[shielded]"]);
    office.run(&["cases", "object", "1", "-o", "objection.eml"]).expect(0);
    let mail = fs::read(office.path("objection.eml")).unwrap();
    let mail = mailparse::parse_mail(&mail).unwrap();
    let parts: Vec<_> = mail.parts().filter(|part| part.subparts.is_empty()).collect();
    assert_eq!(parts.len(), 2);
    for text in parts.iter().map(|part| part.get_body().unwrap().to_lowercase()) {
        assert!(text.contains("exceeds") && !text.contains("terrain"), "{text}");
    }
}

#[test]
fn a_site_height_far_from_the_fine_ground_is_pointed_out() {
    let (office, at) = (on_tiles(200), |height: u32| [quiet("A").with("site_height_m", height)]);
    assert_says(
        &check(&office, &at(290), &[]).expect(0).err,
        &["line 2", "site_height_m", "90 m above the terrain model's ground of 200 m"],
    );
    assert_eq!(check(&office, &at(240), &[]).err, "");
    assert_eq!(check(&office, &at(900), &["--terrain", "built-in"]).err, "");
}

#[test]
fn path_gives_the_loss_between_two_points() {
    let office = on_tiles(500);
    let path = |to: &str, more: &[&str]| {
        let from = ["path", "--from", "48.8555,16.0488,40", "--frequency", "25000", "--to", to];
        office.run(&[&from, more].concat())
    };
    let blocked = path("48.77,16.05,10", &["--json"]).expect(0).json();
    assert!(blocked["excess_db"].as_f64().unwrap() > 50.0 && blocked["line_of_sight"] == false);
    assert_eq!(blocked["profile"].as_array().unwrap().len(), 97);
    // 9.509 km of gas at 0.1462 dB/km
    assert_eq!(path("48.77,16.05,10", &["--json", "--terrain", "none"]).json()["excess_db"], 1.39);
    let text = path("48.77,16.05,10", &["--html", "path.html"]).expect(0).out;
    assert_says(
        &text,
        &["above the beam 3.0 km from the transmitter", "diffraction by the ground"],
    );
    assert_says(&office.read("path.html"), &["first Fresnel zone", "Relief: "]);
    assert_eq!(path("48.8555,16.0488,10", &["--json"]).json()["excess_db"], 0.0);
    assert_says(&path("16.05,48.77,10", &[]).expect(2).err, &["latitude first"]);
    assert_says(&path("48.77,16.05", &[]).expect(2).err, &["three numbers"]);
    assert_says(&path("48.77,16.05,10", &["--terrain", "nowhere"]).expect(2).err, &["nowhere"]);
}

#[test]
fn a_damaged_tile_stops_the_commands_but_not_the_alert() {
    let office = on_tiles(500);
    office.write("tiles/N48E016.hgt", &tile(500)[..1_000_000]);
    let stations = [znojmo("A")];
    for run in [
        check(&office, &stations, &["--json", "--html", "out.html"]),
        office.run(&[
            "path",
            "--from",
            "48.8,16.1,9",
            "--to",
            "48.7,16.1,9",
            "--frequency",
            "25000",
        ]),
    ] {
        assert_says(&run.err, &["N48E016.hgt", "damaged", "1000000"]);
        assert!(run.expect(2).out.is_empty() && !office.path("out.html").exists());
    }
    assert_says(&office.run(&["terrain"]).expect(2).out, &["N48E015 fine 3″", "N48E016 DAMAGED"]);

    let _daemon = office.start();
    office.write("inbox/list.csv", csv(&stations));
    let alert = office.await_mails(1).remove(0).text();
    assert_says(&alert, &["CZE A exceeds", "[unknown]", "N48E016.hgt", "Replace or remove it"]);
    assert!(!alert.contains("shielded"));
    assert_says(&office.await_status("N48E016.hgt"), &["damaged"]);
}

#[test]
fn the_daemon_uses_tiles_as_soon_as_they_are_replaced() {
    let office = on_tiles(500);
    let _daemon = office.start();
    office.write("inbox/1.csv", csv(&[znojmo("A")]));
    office.await_references(&["A"]);
    lay_tiles(&office, 200);
    office.write("inbox/2.csv", csv(&[znojmo("B").with("tx_frequency_mhz", 24843)]));
    let is_second = |text: &String| text.contains("CZE B exceeds");
    let second = until("the alert", || office.mails().iter().map(Mail::text).find(is_second));
    assert_says(&second, &["[stands]"]);
}

#[test]
fn plan_says_which_risks_and_breaches_would_be_real() {
    let plan = |ridge, more: &[&str]| {
        let office = on_tiles(ridge);
        office.import(csv(&[listener("R").with("azimuth_deg", 356.2)])).expect(0);
        let site = "plan --administration CZE --latitude 48.8555 --longitude 16.0488 --eirp 7 \
                    --antenna sector --beamwidth 90 --azimuth 170";
        office.run(&[&Vec::from_iter(site.split_whitespace()), more].concat()).expect(0)
    };
    for (ridge, wanted) in [(200, "stands"), (500, "shielded")] {
        let channels = &plan(ridge, &["--antenna-height", "40", "--json"]).json()["channels"];
        assert_eq!(channels[5]["terrain"]["assessment"], wanted);
        assert_eq!(channels[5]["receivers_at_risk"][0]["terrain"]["assessment"], wanted);
        assert!(channels[1]["terrain"].is_null());
    }
    assert_says(&plan(500, &[]).out, &["dB, unknown)", "terrain needs --antenna-height"]);
}
