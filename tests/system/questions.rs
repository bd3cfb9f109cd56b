//! The register answers questions, as a table and as a file.

use std::io::{Cursor, Read};

use crate::support::*;

const PEER: &str = "[peers.CZE]\naddresses = [\"cze@cz.example\"]\n";

/// One key of each row of a list. The command's words are parted by blanks.
#[track_caller]
pub(crate) fn column(office: &Office, command: &str, key: &str) -> String {
    let words = Vec::from_iter(command.split(' ').chain(["--json"]));
    let list = office.run(&words).expect(0).json();
    let rows = list.as_object().unwrap().values().next().unwrap().as_array().unwrap().iter();
    let cell = |row: &serde_json::Value| row.get(key).unwrap().to_string().replace('"', "");
    Vec::from_iter(rows.map(cell)).join(" ")
}

#[track_caller]
pub(crate) fn run(office: &Office, command: &str) -> Run {
    office.run(&Vec::from_iter(command.split(' ')))
}

fn imported_on(office: &Office, day: &str, file: String) {
    office.import(file);
    let sql = "UPDATE intake SET received_at = ? WHERE id = (SELECT max(id) FROM intake)";
    office.database().execute(sql, [format!("{day}T23:59:59.999Z")]).unwrap();
}

fn sheet(office: &Office, name: &str) -> String {
    let bytes = std::fs::read(office.path(name)).unwrap();
    let (mut archive, mut xml) = (zip::ZipArchive::new(Cursor::new(bytes)).unwrap(), String::new());
    archive.by_name("xl/worksheets/sheet1.xml").unwrap().read_to_string(&mut xml).unwrap();
    xml
}

#[test]
fn which_czech_stations_are_within_20_km_of_retz_on_channel_6() {
    let office = Office::austria();
    // A degree of the meridian has 111.207 km there, so these are 19.99 and 20.01 km from Retz.
    let north =
        |reference, latitude| quiet(reference).with("latitude", latitude).with("longitude", 15.955);
    office
        .import(csv(&[
            quiet("ZNOJMO").with("name", "Znojmo Přímětice"),
            north("INSIDE", 48.93675),
            north("OUTSIDE", 48.93694),
            quiet("BESIDE").with("tx_frequency_mhz", 24731),
            quiet("UPPER").with("tx_frequency_mhz", 25711),
            quiet("WIDE").with("tx_frequency_mhz", 24689).with("bandwidth_mhz", 56),
            listener("LISTENS").with("latitude", 48.7),
            ours("OURS"),
        ]))
        .expect(0);
    let found = |filters: &str| column(&office, &format!("list {filters}"), "reference");
    let question = "--administration CZ --near retz --within 20 --channel 6";
    assert_eq!(found(question), "INSIDE UPPER WIDE ZNOJMO");
    assert_eq!(
        found("--near 48.757,15.955 --within 20 --channel 6 --sort distance"),
        "LISTENS UPPER WIDE ZNOJMO INSIDE"
    );
    assert_eq!(found("--channel 1-5,7 --sort -reference"), "WIDE OURS BESIDE");
    assert_eq!(found("--search PRIMETICE"), "ZNOJMO");
    assert_eq!(found("--search %"), "");
    assert_says(&office.run(&["list", "--reference", "CZE WIDE"]).out, &["WIDE", "1 assignment."]);
    assert_says(
        &run(&office, &format!("list {question}")).out,
        &["4 assignments within 20 km of Retz"],
    );
    assert_eq!(run(&office, &format!("list {question} --format csv")).out.lines().count(), 5);
}

#[test]
fn what_stood_in_the_register_on_1_march_and_what_each_neighbour_sent() {
    let office = Office::austria();
    let slovak =
        quiet("S").with("administration", "SVK").with("latitude", 48.6).with("longitude", 18.5);
    imported_on(&office, "2019-12-31", csv(&[quiet("A"), quiet("B"), slovak]));
    imported_on(&office, "2020-03-01", csv(&[quiet("A").with("eirp_dbw", -43)]));
    imported_on(&office, "2020-03-02", csv(&[quiet("B").with("action", "delete"), quiet("C")]));
    imported_on(&office, "2020-04-01", csv(&[quiet("D"), quiet("E").with("eirp_dbw", "much")]));
    imported_on(&office, "2020-05-01", xml("<to>SVK</to>", &[quiet("F")]));
    let listed = |filters: &str, key| column(&office, &format!("list {filters}"), key);
    assert_eq!(listed("--as-of 2019-12-30", "reference"), "");
    assert_eq!(listed("--as-of 2020-02", "eirp_dbw"), "-42.5 -42.5 -42.5");
    assert_eq!(listed("--as-of 1.3.2020", "eirp_dbw"), "-43.0 -42.5 -42.5");
    assert_eq!(listed("--as-of 2020-03-01", "reference"), "A B S");
    assert_eq!(listed("--as-of today", "reference"), "A C S");
    assert_eq!(listed("--since 2020 --until 2020-03-01", "reference"), "A");
    assert_eq!(listed("--file 3", "reference"), "C");

    let received = |filters: &str, key| column(&office, &format!("received {filters}"), key);
    assert_eq!(received("--neighbour SVK", "senders"), "[CZE,SVK]");
    let this_year = "--neighbour CZE --since 2020 --until 2020";
    assert_eq!(received(this_year, "state"), "applied applied rejected held");
    assert_eq!(
        ["added", "modified", "deleted"].map(|key| received(this_year, key)),
        ["0 1 0 0", "1 0 0 0", "0 1 0 0"]
    );
    assert_eq!(received("--state held,rejected --sort -number", "number"), "5 4");
    run(&office, "held discard 5").expect(0);
    assert_eq!(
        [received("--state held", "number"), received("--state discarded", "outcome")],
        ["", "held"]
    );
    run(&office, "rejected dismiss 4").expect(0);
    assert_eq!(received("--state rejected", "state"), "dismissed");
    run(&office, "received --until 2019 -o received.xlsx").expect(0);
    assert_says(&sheet(&office, "received.xlsx"), &["<v>43830.9999"]);
}

#[test]
fn what_we_have_sent() {
    let office = Office::new("AUT", PEER);
    office.import(csv(&[ours("AUT-1"), loud("CZE-1"), listener("AUT-2")])).expect(0);
    run(&office, "emit --to CZE --dry-run").expect(0);
    let notification = run(&office, "emit --to CZE").expect(0).out;
    run(&office, "emit --to SVK --all --complete").expect(0);
    run(&office, "cases object --to CZE --send").expect(0);
    run(&office, "interference AUT-2 --send").expect(0);
    assert_eq!(column(&office, "sent", "neighbour"), "CZE SVK CZE CZE");
    assert_eq!(
        column(&office, "sent --neighbour CZE", "kind"),
        "notification objection interference"
    );
    assert_eq!(column(&office, "sent --kind notification", "complete"), "false true");
    assert_eq!(
        column(&office, "sent --state sent --since 2020", "recipient"),
        "cze@cz.example cze@cz.example"
    );
    assert_says(&run(&office, "sent").out, &["F_AUT_CZE_0001.xml", "4 items"]);
    assert_eq!(run(&office, "sent 1").expect(0).out, notification);
    assert_says(&run(&office, "sent 3").expect(0).out, &["Subject: 26 GHz FWA objection"]);
    assert_says(&run(&office, "sent 5").expect(2).err, &["nothing was sent"]);
}

#[test]
fn an_export_keeps_text_as_text_and_is_imported_again_unchanged() {
    let office = Office::austria();
    for sample in [include_str!("../cases/patterns.csv"), include_str!("../cases/receivers.csv")] {
        office.import(sample).expect(0);
    }
    let texts = [
        "=1+1",
        "''=1+1",
        "-007",
        "007",
        "@x",
        "'quoted",
        "1.3.2026",
        "Győr; \"a\", b",
        "_x000D_",
        "TRUE",
    ];
    let odd = texts.map(|text| {
        let station = quiet("").with("reference", text).with("name", text).with("remarks", text);
        station.with("in_use_date", "2026-03-01").with("tx_frequency_mhz", 24703.125)
    });
    office.import(csv(&odd)).expect(0);
    let before = office.assignments();
    for name in ["all.csv", "all.xlsx", "all.json"] {
        office.run(&["list", "-o", name]).expect(0);
        let other = Office::austria();
        other.import(std::fs::read(office.path(name)).unwrap()).expect(0);
        assert_eq!(other.assignments(), before, "{name}");
    }
    assert_says(&office.read("all.csv"), &[",'=1+1,add,"]);
    let cells = sheet(&office, "all.xlsx");
    assert!(!cells.contains("<f>"));
    assert_says(&cells, &["<v>24703.125</v>", "<v>46082</v>"]);

    office.import(csv(&[loud("=A1")])).expect(0);
    run(&office, "cases assign --all --to =B1").expect(0);
    let cases = run(&office, "cases --reference =A1 --kind pfd --format csv").out;
    assert_says(&cases, &["pfd,CZE,'=A1,AUT,6,M,-6.76,", ",'=B1,"]);
}

#[test]
fn a_filter_that_is_wrong_or_does_not_fit_is_an_error() {
    let office = Office::austria();
    for (command, said) in [
        ("list --state open", "field state: no filter of the list `assignments`"),
        ("received --channel 6", "field channel: no filter"),
        ("cases --as-of 2026-03-01", "field as-of: no filter"),
        ("cases --zone M show 1", "take no filter"),
        ("received 1 --since 2026", "not for one number"),
        ("list --near Gmuend --within 5", "Gmünd (48.768,14.981) or Gmünd (46.907,13.529)"),
        ("list --near Atlantis --within 5", "no town \"Atlantis\""),
        ("list --near 15.9,48.7 --within 5", "degrees north and east"),
        ("list --near Retz", "field within: missing"),
        ("list --near Retz --within nan", "no distance"),
        ("list --sort distance", "field near: missing"),
        ("list --channel 19", "the channels are 1 to 18"),
        ("list --since 2026-02-30", "is no date"),
        ("list --since 2027 --until 2026", "lies before"),
        ("list --search a --search b", "given twice"),
        ("list --json --format csv", "contradict"),
        ("cases --with SLO", "is none of AUT, CZE"),
        ("cases --zone Z9", "is none of K2, L, M"),
        ("cases --terrain-is hilly", "is none of stands"),
        ("sent --sort margin", "is none of number"),
    ] {
        assert_says(&run(&office, command).expect(2).err, &[said]);
    }
}
