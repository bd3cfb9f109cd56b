//! From an alert to the end of its conflict.

use crate::support::*;

fn states(office: &Office) -> Vec<String> {
    let cases = office.run(&["cases", "--all", "--json"]).expect(0).json();
    cases["cases"]
        .as_array()
        .unwrap()
        .iter()
        .map(|case| case["state"].as_str().unwrap().into())
        .collect()
}

fn between<'a>(text: &'a str, before: &str, after: &str) -> &'a str {
    text.split_once(before).unwrap().1.split_once(after).unwrap().0
}

const PEER: &str = "[peers.CZE]\naddresses = [\"cze@cz.example\"]\n";

#[test]
fn a_conflict_goes_from_alert_through_remedy_and_modification_to_a_resolved_case() {
    let lab = Lab::with_imap();
    let office = lab.austria();
    let _daemon = office.start();
    lab.notify(csv(&[loud("CZE-1")]));
    let alert = lab.await_mails("duty", 1).remove(0).text();
    assert_says(&alert, &["Case 1 (new)", "Move CZE-1 to channel", "toml cases acknowledge 1"]);
    assert_says(&office.run(&["status"]).expect(1).out, &["1 case not acknowledged"]);
    office.run(&["cases", "acknowledge", "1", "--note", "I will write"]).expect(0);
    office.run(&["status"]).expect(0);

    assert_says(
        &office.run(&["cases", "object", "1"]).expect(0).out,
        &["To: cze@cz.example", "Clause 3.4", "eirp_dbw 7.5"],
    );
    pause(1200);
    assert!(lab.mails("cze").is_empty(), "nothing goes abroad without the command");
    office.run(&["cases", "object", "1", "--send", "--observations", "Measured too."]).expect(0);
    let objection = lab.await_mails("cze", 1).remove(0).text();
    assert_says(&objection, &["Measured too.", "AUT case 1"]);

    lab.notify(csv(&[loud("CZE-1")
        .with("action", "modify")
        .with("eirp_dbw", between(&alert, " dB to ", " dBW"))]));
    assert_says(&lab.await_mails("duty", 2)[1].subject(), &["Resolved: case 1"]);
    assert_eq!(states(&office), ["resolved"]);
    let log = [
        "file 1: opened",
        "acknowledged: I will write",
        "sent to cze@cz.example",
        "file 2: cleared",
    ];
    assert_says(&office.run(&["cases", "show", "1"]).out, &log);
}

#[test]
fn a_known_conflict_alerts_again_only_when_it_is_worse_or_back() {
    let office = Office::austria();
    let mut serial = 0;
    let mut send = |eirp: f64| {
        serial += 1;
        let before = office.mails().len();
        office
            .import(xml(
                &format!("<serial>{serial}</serial><scope>complete</scope>"),
                &[loud("A").with("eirp_dbw", eirp)],
            ))
            .expect(0);
        office.mails().get(before).map(Mail::text).unwrap_or_default()
    };
    assert_says(&send(7.5), &["Case 1 (new)"]);
    office.run(&["cases", "close", "1", "--note", "tolerated"]).expect(0);
    assert_eq!([send(7.5), send(5.0), send(5.06)], ["", "", ""]);
    assert_eq!(states(&office), ["resolved"]);
    // Small steps add up.
    assert_says(&send(5.12), &["Case 1 (worse than before)"]);
    assert_says(&send(-9.0), &["Case 1 is cleared"]);
    assert_says(&send(1.0), &["Case 1 (opened again)"]);
    assert_eq!(states(&office), ["open"]);
}

#[test]
fn a_case_ends_when_another_station_goes() {
    let office = Office::austria();
    let near_limit = |reference| loud(reference).with("eirp_dbw", -1);
    office
        .import(csv(&[listener("R").with("azimuth_deg", 356.2), near_limit("A"), near_limit("B")]))
        .expect(0);
    assert_eq!(states(&office), ["open", "open"]);
    office.import(csv(&[near_limit("B").with("action", "delete")])).expect(0);
    assert_eq!(states(&office), ["open", "resolved"]);
    office.import(csv(&[near_limit("A").with("tx_frequency_mhz", 24955)])).expect(0);
    assert_eq!(states(&office), ["resolved", "resolved"]);
}

#[test]
fn only_unacknowledged_cases_come_back_in_the_reminder() {
    let office = Office::new(
        "AUT",
        "[alerts]\nfrom = \"a@at.example\"\nto = [\"b@at.example\"]\nreminder_minutes = 0.02\n",
    );
    office
        .import(csv(&[loud("A"), loud("B").with("tx_frequency_mhz", 24563).with("eirp_dbw", 5)]))
        .expect(0);
    office.run(&["cases", "acknowledge", "1"]).expect(0);
    let _daemon = office.start();
    for reminder in &office.await_mails(3)[1..3] {
        assert_eq!(reminder.subject(), "Reminder: 1 case not acknowledged");
        assert_says(&reminder.text(), &["Case 2: CZE B exceeds"]);
    }
}

#[test]
fn changed_terms_thresholds_and_agreements_are_assessed_anew() {
    let office = Office::austria();
    office.write("terms.toml", "");
    office.configure("[inbox]", "terms = \"terms.toml\"\n[inbox]");
    office.import(csv(&[loud("CZE-2001"), listener("R").with("azimuth_deg", 1)])).expect(0);
    assert_eq!(states(&office), ["open", "open"]);
    let daemon = office.start();

    let example = between(include_str!("../../docs/agreement.md"), "```toml\n", "```");
    office.write(
        "terms.toml",
        example.replace("2027-", "2020-").replace("2029-", "2190-").replace("2031-", "2191-"),
    );
    let mail = office.await_mails(2).remove(1);
    assert_eq!(mail.subject(), "Reassessed: 0 conflicts new or worse, 1 resolved");
    assert_says(&mail.text(), &["the terms file has changed"]);
    let report = office.run(&["received", "2"]).out;
    assert_says(&report, &["the operators' agreement \"Znojmo 2027\" (clause 2.8)"]);

    office.write("terms.toml", "[[withdrawals]]\n");
    wait_for("the complaint", || daemon.log().contains("the old basis is kept"));
    office.write("terms.toml", "");
    assert_says(&office.await_mails(3)[2].text(), &["(opened again)"]);
    office.configure("[inbox]", "risk_threshold_db = 10\n[inbox]");
    assert_says(
        &office.await_mails(4)[3].text(),
        &["the risk threshold has changed", "It was: Receiver AUT R"],
    );
    office
        .write("own.toml", include_str!("../../config/agreement.toml").replace("-105.0", "-110.0"));
    office.configure("[inbox]", "agreement = \"own.toml\"\n[inbox]");
    assert_says(
        &office.await_mails(5)[4].text(),
        &["the agreement file has changed", "(worse than before)"],
    );
}

#[test]
fn the_register_knows_what_was_notified_before_a_withdrawal() {
    let office = Office::austria();
    office.write(
        "terms.toml",
        "[[withdrawals]]\nadministration = \"CZE\"\nnotice = 2025-01-10\neffective = 2025-07-31\n",
    );
    office.configure("[inbox]", "terms = \"terms.toml\"\n[inbox]");
    office.import(xml("<date>2025-07-31</date>", &[loud("EARLY")])).expect(0);
    office
        .import(xml(
            "<date>2025-08-01</date>",
            &[loud("EARLY").with("name", "Renamed"), loud("LATE")],
        ))
        .expect(0);
    let audit = office.run(&["audit", "--json"]).expect(1).json();
    assert_eq!(
        [0, 1].map(|index| audit["assignments"][index]["verdict"].clone()),
        ["exceeds", "not-covered"]
    );
}

#[test]
fn a_report_of_interference_ranks_the_sources_on_both_sides() {
    let (aut, cze) = (Office::new("AUT", PEER), Office::new("CZE", ""));
    let theirs = [quiet("FAINT"), quiet("LIKELY").with("eirp_dbw", -20)];
    aut.import(csv(&[&theirs[..], &[listener("R"), ours("UNRELATED")]].concat())).expect(0);
    cze.import(csv(&[&theirs[..], &[quiet("UNNOTIFIED").with("eirp_dbw", -5)]].concat())).expect(0);
    aut.run(&["interference", "UNRELATED"]).expect(2);
    let draft =
        aut.run(&["interference", "R", "--observations", "Errors <every> night"]).expect(0).out;
    assert_says(
        &draft,
        &[
            "1 CZE LIKELY",
            "2 CZE FAINT",
            "Errors <every> night",
            "rx_frequency_mhz 24703",
            "eirp_dbw -20",
        ],
    );
    assert!(aut.mails().is_empty() && !draft.contains("UNRELATED"));

    aut.run(&["interference", "R", "--observations", "Errors <every> night", "--send"]).expect(0);
    assert_eq!(states(&aut), ["acknowledged"]);
    let sent = aut.mails().remove(0);
    assert_eq!(
        crate::formats::validate(
            &String::from_utf8(sent.part("application/octet-stream").unwrap()).unwrap()
        ),
        0
    );
    for _ in 0..2 {
        cze.import(&sent.0).expect(0);
    }
    assert_eq!((states(&cze), cze.references().len()), (vec!["open".into()], 3));
    assert_says(&cze.mails()[0].subject(), &["Case 1: AUT reports interference at its receiver R"]);
    assert_says(
        &cze.run(&["cases", "show", "1"]).out,
        &["Errors <every> night", "1 CZE UNNOTIFIED", "2 CZE LIKELY"],
    );

    // The same for a report by letter.
    cze.import(csv(&[listener("R")])).expect(0);
    assert_says(
        &cze.run(&["interference", "R", "--of", "AUT"]).expect(0).out,
        &["Case 2", "likeliest first, and answer: UNNOTIFIED"],
    );
}

#[test]
fn a_closed_case_covers_no_other_site_channel_or_source() {
    let office = Office::austria();
    let within_limit =
        |reference| loud(reference).with("eirp_dbw", 0).with("tx_frequency_mhz", 25711);
    let receiver = listener("R").with("azimuth_deg", 356.2).with("rx_frequency_mhz", 25711);
    office.import(csv(&[loud("A").with("eirp_dbw", 20), within_limit("B"), receiver])).expect(0);
    office.run(&["cases", "close", "1", "2"]).expect(0);
    office.import(csv(&[loud("A")])).expect(0);
    assert_says(&office.run(&["cases", "--all"]).out, &["by 6.76 dB"]);
    assert_eq!(states(&office), ["resolved", "resolved"]);
    let elsewhere = within_limit("C").with("eirp_dbw", -5).with("latitude", 48.86);
    office
        .import(csv(&[
            loud("A").with("tx_frequency_mhz", 24563),
            within_limit("B").with("action", "delete"),
            elsewhere,
        ]))
        .expect(0);
    assert_eq!(states(&office), ["open", "open"]);
}

#[test]
fn stations_that_once_shared_a_case_get_one_each_for_their_own_breaches() {
    let office = Office::new("AUT", PEER);
    for eirp in [-1, -20] {
        office.import(csv(&["A", "B"].map(|name| loud(name).with("eirp_dbw", eirp)))).expect(0);
    }
    office
        .import(csv(&[loud("A"), loud("B").with("tx_frequency_mhz", 24563), listener("R")]))
        .expect(0);
    assert_eq!(states(&office), ["open"; 3]);
    // A report to the neighbour belongs to the receiver's case.
    office.run(&["interference", "R", "--send"]).expect(0);
    assert_eq!(
        states(&office).iter().filter(|state| *state == "open").count() + 1,
        states(&office).len()
    );
    assert_eq!(states(&office).len(), 3);
}
