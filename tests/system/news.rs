//! A known case hides no new fact, and the mail says what has changed.

use crate::support::*;
use crate::verdicts::dish;

/// The mail that a file raises, after all cases were closed.
fn mail_for(office: &Office, file: impl AsRef<[u8]>) -> Option<String> {
    for case in office.run(&["cases", "--json"]).json()["cases"].as_array().unwrap() {
        office.run(&["cases", "close", &case["number"].to_string()]).expect(0);
    }
    let before = office.mails().len();
    office.import(file).expect(0);
    office.mails().get(before).map(Mail::text)
}

fn crowd(name: &str, count: usize, eirp: f64) -> String {
    csv(&Vec::from_iter(
        (0..count).map(|number| loud(&format!("{name}{number}")).with("eirp_dbw", eirp)),
    ))
}

/// Its pfd keeps the limit toward Austria, on whose border channel 2 is not tested.
fn interferer(reference: &str, eirp: f64) -> Station {
    loud(reference).with("tx_frequency_mhz", 24591).with("eirp_dbw", eirp)
}

fn receiver() -> Station {
    listener("R").with("azimuth_deg", 356.2).with("rx_frequency_mhz", 24591)
}

#[test]
fn a_new_path_opens_a_closed_case_without_calling_it_worse() {
    let wide = loud("A").with("bandwidth_mhz", 56).with("tx_frequency_mhz", 24717);
    for (station, said) in [
        (
            loud("A").with("azimuth_deg", 150).with("eirp_dbw", 5),
            "CZE A was turned from 170° to 150°",
        ),
        (loud("A").with("antenna_height_m", 90), "antenna height of CZE A went from 40 m to 90 m"),
        (loud("A").with("latitude", 48.87), "CZE A moved by 1613 m"),
        (
            loud("A").with("beamwidth_deg", 120).with("eirp_dbw", 7),
            "CZE A has another antenna pattern",
        ),
        (wide, "went from 24689-24717 MHz to 24689-24745 MHz"),
    ] {
        let office = Office::austria();
        office.import(csv(&[loud("A")])).expect(0);
        assert_says(&mail_for(&office, csv(&[station])).unwrap(), &["Case 1 (changed)", said]);
        assert_says(&office.run(&["cases", "show", "1"]).out, &["Case 1, open", said]);
    }
}

#[test]
fn what_opens_no_path_and_raises_no_level_is_no_news() {
    let office = Office::austria();
    office.import(csv(&[loud("A")])).expect(0);
    let lower =
        loud("A").with("antenna_height_m", 20).with("name", "Renamed").with("latitude", 48.85552);
    assert_eq!(mail_for(&office, csv(&[lower])), None);
}

#[test]
fn a_new_or_stronger_source_does_not_hide_behind_a_strong_one() {
    let office = Office::austria();
    office.import(csv(&[receiver(), interferer("STRONG", 8.0)])).expect(0);
    let near = |eirp| csv(&[interferer("NEAR", eirp).with("latitude", 48.86)]);
    assert_says(
        &mail_for(&office, near(-15.0)).unwrap(),
        &["Case 1 (changed)", "CZE NEAR is a new source"],
    );
    assert_says(
        &mail_for(&office, near(-12.0)).unwrap(),
        &["Case 1 (changed)", "The part of CZE NEAR went from"],
    );
}

#[test]
fn faint_sources_that_come_one_by_one_put_a_receiver_at_risk() {
    let office = Office::austria();
    office.import(csv(&[receiver(), interferer("T", -15.0)])).expect(0);
    let victim = &office.run(&["audit", "--json"]).json()["victims"][0];
    let level = |key: &str| victim[key].as_f64().unwrap();
    let permitted = -15.0 + level("noise_dbw") - 5.868 - level("interference_dbw");
    assert_eq!(mail_for(&office, csv(&[interferer("T", permitted - 0.015)])), None);
    // Each adds 0.0014 dB.
    let faint = |number| csv(&[interferer(&format!("F{number}"), permitted - 35.0)]);
    let mail = (0..25).find_map(|number| mail_for(&office, faint(number))).unwrap();
    assert_says(&mail, &["Receiver AUT R is at risk", "Case 1 (new)"]);
}

#[test]
fn weak_stations_that_raise_a_known_sum_or_breach_are_news() {
    for (known, said) in
        [(crowd("A", 2, -2.0), "from 0.27 dB above"), (crowd("A", 1, 1.0), "from 0.26 dB above")]
    {
        let office = Office::austria();
        office.import(known).expect(0);
        office.write("weak.csv", crowd("W", 60, -20.0));
        assert_says(&office.run(&["check", "weak.csv"]).expect(1).out, &["rose", said]);
        let mail = mail_for(&office, office.read("weak.csv")).unwrap();
        assert_says(&mail, &["Case 1 (worse than before)", "rose", said]);
    }
}

#[test]
fn a_sum_is_followed_at_its_own_place_beside_a_worse_breach_elsewhere() {
    let office = Office::austria();
    let elsewhere =
        loud("FAR").with("latitude", 49.05).with("longitude", 15.0).with("azimuth_deg", 240);
    office.import(csv(&[elsewhere.with("eirp_dbw", 15)])).expect(0);
    office.import(crowd("A", 2, -2.0)).expect(0);
    let mail = mail_for(&office, crowd("W", 60, -20.0)).unwrap();
    assert_says(&mail, &["Case 2 (changed)", "that keep the limit alone rose from"]);
    assert!(!mail.contains("Case 1"), "{mail}");
}

#[test]
fn a_contributor_that_begins_to_exceed_is_compared_with_itself() {
    let office = Office::austria();
    office.import(crowd("A", 8, 0.0)).expect(0);
    let mut stations: Vec<_> =
        (1..6).map(|n| loud(&format!("A{n}")).with("action", "delete")).collect();
    stations.push(loud("A0").with("eirp_dbw", 2));
    let mail = mail_for(&office, csv(&stations)).unwrap();
    assert_says(
        &mail,
        &["A0 alone at the border rose from 0.74 dB below the limit to 1.26 dB above it"],
    );
}

#[test]
fn an_unchanged_breach_is_not_called_worse() {
    let office = Office::austria();
    office
        .import(csv(&[loud("A"), loud("B").with("eirp_dbw", -1), loud("C").with("eirp_dbw", -1)]))
        .expect(0);
    assert_eq!(mail_for(&office, xml("", &[loud("B").with("eirp_dbw", -1), loud("A")])), None);
    assert_eq!(mail_for(&office, csv(&[loud("A").with("eirp_dbw", -1)])), None);
}

#[test]
fn a_station_that_comes_down_to_the_limit_raises_no_sum_but_a_crowd_with_it_does() {
    let (both, lowered) = (crowd("A", 2, 3.7), loud("A1").with("eirp_dbw", -0.3));
    let office = Office::austria();
    office.import(&both).expect(0);
    assert_eq!(mail_for(&office, csv(std::slice::from_ref(&lowered))), None);
    let office = Office::austria();
    office.import(&both).expect(0);
    let mut stations =
        Vec::from_iter((0..30).map(|n| loud(&format!("W{n}")).with("eirp_dbw", -20)));
    stations.push(lowered);
    assert_says(&mail_for(&office, csv(&stations)).unwrap(), &["of CZE A0 and weaker stations"]);
}

#[test]
fn a_mast_that_was_lowered_is_news_when_it_is_raised_again() {
    let office = Office::austria();
    let mast = |metres| csv(&[loud("A").with("antenna_height_m", metres)]);
    office.import(mast(80)).expect(0);
    assert_eq!(mail_for(&office, mast(10)), None);
    assert_says(&mail_for(&office, mast(80)).unwrap(), &["went from 10 m to 80 m"]);
}

#[test]
fn the_same_doubt_about_an_unchanged_record_is_mailed_once() {
    let office = Office::austria();
    let doubtful = quiet("A").with("emission", "3M50G7W");
    assert!(mail_for(&office, csv(std::slice::from_ref(&doubtful))).is_some());
    assert_eq!(mail_for(&office, csv(&[doubtful.clone(), quiet("B")])), None);
    assert!(mail_for(&office, csv(&[doubtful.with("eirp_dbw", -30)])).is_some());
}

#[test]
fn a_level_on_an_untested_border_is_mailed_again_only_if_it_has_risen() {
    let office = Office::new("D", "");
    let beam = |name: &str, eirp: f64| dish(name, 50.80, 14.22, 0.0).with("eirp_dbw", eirp);
    office.write("file", csv(&[beam("S", 0.0)]));
    let result = office.run(&["check", "file", "--json"]).json();
    let at_limit =
        -105.0 - result["assignments"][0]["untested_borders"][0]["pfd"].as_f64().unwrap();
    let with_faint = |count| {
        let faint = (0..count).map(|n| beam(&format!("F{n}"), at_limit - 22.0));
        csv(&Vec::from_iter(["A", "B"].map(|it| beam(it, at_limit - 1.5)).into_iter().chain(faint)))
    };
    assert_says(&mail_for(&office, with_faint(0)).unwrap(), &["counts in a sum"]);
    // Each adds 0.02 dB, and small steps add up.
    assert_eq!(mail_for(&office, with_faint(1)), None);
    assert_eq!(mail_for(&office, with_faint(4)), None);
    assert!(mail_for(&office, with_faint(7)).is_some());
    assert_eq!(mail_for(&office, with_faint(8)), None);
}

#[test]
fn check_exits_with_1_where_the_intake_mails() {
    let office = Office::austria();
    let five = ["A", "B", "C", "D", "E"].map(quiet);
    office.import(xml("<date>2026-03-02</date><serial>1</serial>", &five)).expect(0);
    office.import(csv(&[loud("L").with("tx_frequency_mhz", 25711)])).expect(0);
    for (file, said) in [
        (csv(&[quiet("F")]), None),
        (xml("<to>SVK</to>", &[quiet("G")]), Some("would be held, because it is addressed to SVK")),
        (
            xml("<scope>complete</scope>", &five[..1]),
            Some("would be held, because this complete list"),
        ),
        (
            xml("<date>2026-03-03</date><serial>5</serial>", &[quiet("H")]),
            Some("nos. 2 to 4 are missing"),
        ),
        (csv(&[quiet("M").with("action", "modify")]), Some("modifies an unknown reference")),
        (csv(&[quiet("L")]), Some("would resolve case 1")),
    ] {
        office.write("file", &file);
        assert_says(
            &office.run(&["check", "file"]).expect(said.is_some().into()).err,
            said.as_slice(),
        );
        let before = office.mails().len();
        office.import(&file).expect(0);
        assert_eq!(office.mails().len() > before, said.is_some(), "{file}");
    }
    let (one, other) = (csv(&[loud("C")]), csv(&[quiet("C")]));
    office.write("both.zip", zip(&[("a", one.as_bytes()), ("b", other.as_bytes())]));
    assert_says(&office.run_alone(&["check", "both.zip"]).expect(2).err, &["given twice"]);
}

#[test]
fn an_unread_column_is_mailed_once_and_never_called_no_alert() {
    let office = Office::austria();
    let file = |reference| csv(&[quiet(reference).with("second carrier MHz", 24731)]);
    assert_says(&mail_for(&office, file("A")).unwrap(), &["second carrier MHz"]);
    assert_eq!(mail_for(&office, file("B")), None);
    assert_says(&office.import(file("C")).expect(0).out, &["Please check file from CZE"]);
}
