//! The report, the alert mail and GeoJSON.

use serde_json::Value;

use crate::support::*;

fn report(stations: &[Station]) -> String {
    report_on("built-in", stations)
}

fn report_on(terrain: &str, stations: &[Station]) -> String {
    let office = Office::austria();
    office.write("list.csv", csv(stations));
    office
        .run_alone(&["check", "list.csv", "--html", "report.html", "--terrain", terrain])
        .expect(1);
    office.read("report.html")
}

#[test]
fn the_report_needs_no_network_and_shows_how_to_redo_the_figure() {
    let html = report(&[loud("A"), listener("R")]);
    assert!(html.len() < 2_000_000 && !html.contains("<script") && !html.contains("src="));
    assert_eq!(
        html.matches("http").count(),
        html.matches("http://www.w3.org/2000/svg").count() + 1,
        "the other is http-equiv"
    );
    assert_says(
        &html,
        &[
            "zone M",
            "Retz",
            "15 km line",
            "OpenStreetMap",
            "GeoNames",
            "km along the border",
            "9599 m",
            ">14.47<",
            ">0.63<",
            ">90.64<",
            ">-98.24<",
            "default ITU-R pattern",
            "default noise figure",
            "default mask",
        ],
    );
    assert!(!html.contains("within 5 km") && !html.contains("probably shields"));
}

#[test]
fn the_15_km_line_has_one_name() {
    let on_own_channel = loud("A").with("tx_frequency_mhz", 24731).with("eirp_dbw", 30);
    let html = report_on("none", &[on_own_channel]);
    assert_says(&html, &["km along the 15 km line", ">15 km line</td>"]);
    assert!(!html.contains("preferential line") && !html.contains(">preferential<"));
}

#[test]
fn the_report_says_when_a_result_is_near_a_zone_limit_or_far_away() {
    let near_limit = loud("A").with("latitude", 48.74).with("longitude", 16.77);
    assert_says(&report(&[near_limit]), &["within 5 km of the end of zone N"]);
    let in_brno = loud("A").with("latitude", 49.2).with("longitude", 16.6).with("eirp_dbw", 30);
    assert_says(&report_on("none", &[in_brno]), &["real terrain probably shields it"]);
}

#[test]
fn the_alert_has_two_parts_a_map_and_the_report_and_names_stay_text() {
    let office = Office::austria();
    let name = "<b>=1+1\"&'";
    office.write(
        "<b>.csv",
        csv(&[
            loud(name).with("name", name).with("operator", name).with("<b>", "x"),
            listener("<b>R"),
        ]),
    );
    office.run(&["import", "<b>.csv"]).expect(0);
    let mail = office.mails().remove(0);
    let parsed = mailparse::parse_mail(&mail.0).unwrap();
    let leaves: Vec<_> = parsed.parts().filter(|part| part.subparts.is_empty()).collect();
    assert_eq!(
        Vec::from_iter(leaves.iter().map(|part| &*part.ctype.mimetype)),
        ["text/plain", "text/html", "image/png", "text/html"]
    );
    assert!(
        mail.text().contains(name) && leaves[2].get_body_raw().unwrap().starts_with(b"\x89PNG")
    );
    let [body, attached] =
        [1, 3].map(|index| String::from_utf8(leaves[index].get_body_raw().unwrap()).unwrap());
    assert!(
        body.contains("cid:map@fwacoord")
            && !body.contains("<b>=")
            && !body.contains("<b>R<")
            && !body.contains("<b>.")
    );
    assert!(attached.contains("=1+1") && !attached.contains("<b>"));
    office.run(&["received", "1", "--html", "again.html"]).expect(0);
    assert_eq!(
        [office.read("state/reports/000001.html"), office.read("again.html")],
        [attached.clone(), attached]
    );
}

#[test]
fn geojson_has_the_findings_and_the_zones() {
    let office = Office::austria();
    office.import(csv(&[loud("A"), listener("R")])).expect(0);
    office.run(&["audit", "--geojson", "audit.geojson", "--html", "audit.html"]).expect(1);
    let first = |collection: &Value, kind: &str| {
        collection["features"]
            .as_array()
            .unwrap()
            .iter()
            .find(|f| f["properties"]["kind"] == kind)
            .unwrap()
            .clone()
    };
    let audit: Value = serde_json::from_str(&office.read("audit.geojson")).unwrap();
    assert_eq!(
        first(&audit, "transmitter")["geometry"]["coordinates"],
        serde_json::json!([16.0488, 48.8555])
    );
    assert_eq!(first(&audit, "worst_point")["properties"]["pfd"], -98.24);
    assert_eq!(first(&audit, "receiver")["properties"]["at_risk"], true);
    assert_eq!(first(&audit, "breach")["geometry"]["type"], "MultiLineString");

    let zones = office.run_alone(&["zones"]).expect(0).json();
    assert_eq!(first(&zones, "zone_limit")["properties"]["zone"], "L");
    let is_m =
        |f: &&Value| f["properties"]["zone"] == "M" && f["properties"]["administration"] == "CZE";
    let channels: Vec<_> = zones["features"]
        .as_array()
        .unwrap()
        .iter()
        .filter(is_m)
        .map(|f| &f["properties"]["channels"])
        .collect();
    assert_eq!(channels, ["1 6 9 11 13 14 16 17 18", "2 3 4 5 7 8 10 12 15"]);
}
