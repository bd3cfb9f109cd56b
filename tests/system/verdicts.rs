//! "Compliant" never stands alone where the agreement's test says little.

use crate::support::{Office, Station, assert_says, csv, loud, quiet};

pub(crate) fn dish(reference: &str, latitude: f64, longitude: f64, azimuth: f64) -> Station {
    (loud(reference).with("latitude", latitude).with("longitude", longitude))
        .with("antenna", "dish")
        .with("gain_dbi", 44)
        .with("beamwidth_deg", "")
        .with("azimuth_deg", azimuth)
}

#[test]
fn an_untested_border_is_named_with_its_level() {
    let office = Office::new("D", "");
    let toward_saxony = dish("S", 50.80, 14.22, 0.0).with("eirp_dbw", 40);
    office.write("file", csv(&[toward_saxony, quiet("Q")]));
    let text = office.run(&["check", "file", "--html", "page.html"]).out;
    for report in [text, office.read("page.html")] {
        assert_says(
            &report,
            &[
                "compliant where tested",
                "Borders that are not tested",
                "1 transmitter toward a border that is not tested, 1 of them above the limit there",
            ],
        );
    }
    let result = office.run(&["check", "file", "--json"]).json();
    let (station, level) =
        (&result["assignments"][0], &result["assignments"][0]["untested_borders"][0]);
    assert_eq!(station["verdict"], "compliant");
    assert_eq!((&level["neighbour"], &level["above_limit"]), (&"D".into(), &true.into()));
    // 40 dBW - 10 log 28 - 10 log(4π d²), in the main beam.
    let metres = 1000.0 * level["distance_km"].as_f64().unwrap();
    let expected = 40.0 - 14.47 - 10.99 - 20.0 * metres.log10();
    assert!(
        metres < 12_000.0 && (level["pfd"].as_f64().unwrap() - expected).abs() < 0.3,
        "{level}"
    );
    assert!(result["assignments"][1].get("untested_borders").is_none());
}

#[test]
fn plan_says_which_border_its_figures_do_not_protect() {
    let office = Office::new("CZE", "");
    let ostrava = ["plan", "--latitude", "49.84", "--longitude", "18.29", "--antenna", "omni"];
    let text = office.run(&ostrava).expect(0).out;
    assert_says(&text, &["Border not tested", "toward a non-signatory (", "dB above)"]);
    let plan = office.run(&[&ostrava[..], &["--json", "--eirp=-40"]].concat()).json();
    let level = &plan["channels"][0]["untested_borders"][0];
    assert!(level["neighbour"].is_null() && level["above_limit"] == false, "{level}");
}

#[test]
fn a_site_inside_the_neighbour_needs_a_person() {
    let office = Office::austria();
    office.import(csv(&[dish("A", 48.7360, 16.25, 180.0)])).expect(0);
    assert_eq!(office.mails().len(), 1);
    let audit = office.run(&["audit"]).out;
    assert_says(
        &audit,
        &[
            "compliant? check the site",
            "m outside CZE, in AUT",
            "have the coordinates confirmed",
            "1 site to check.",
        ],
    );
    let station = &office.run(&["audit", "--json"]).json()["assignments"][0];
    assert!(station["verdict"] == "compliant" && station["site_doubt"].is_string(), "{station}");

    let site = ["--latitude", "48.7360", "--longitude", "16.25", "--antenna", "omni"];
    let plan = office.run(&[&["plan", "--administration", "CZE"], &site[..]].concat());
    assert_says(&plan.expect(0).out, &["Do not rely on these figures: the site is"]);
}

#[test]
fn the_figures_of_plan_fill_a_channel_without_a_breach() {
    let office = Office::new("CZE", "");
    let plan = ["plan", "--latitude", "48.8555", "--longitude", "16.0488", "--antenna", "omni"];
    for count in 1.. {
        let channel = &office.run(&[&plan[..], &["--json"]].concat()).json()["channels"][5];
        let Some(eirp) = channel["max_eirp_dbw"].as_f64() else {
            assert!(channel["full"] == true && channel["rule"]["neighbour"] == "AUT", "{channel}");
            break;
        };
        let station = loud(&format!("N{count}")).with("antenna", "omni").with("eirp_dbw", eirp);
        office.import(csv(&[station])).expect(0);
        office.run(&["audit"]).expect(0);
        assert!(count < 6);
    }
    let text = office.run(&plan).expect(0).out;
    assert_says(&text, &["24703 nothing 3.4+3.6 AUT border", "nothing may be radiated"]);
}
