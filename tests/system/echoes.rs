//! A sum that is only the echo of a station that exceeds alone is a part of that station's case.

use crate::support::*;

/// The state and the title of each case.
fn cases(office: &Office) -> Vec<String> {
    let cases = office.run(&["cases", "--all", "--json"]).expect(0).json();
    let line = |case: &serde_json::Value| {
        let title = case["title"].as_str().unwrap().split(" exceeds").next().unwrap();
        format!("{}: {title}", case["state"].as_str().unwrap())
    };
    cases["cases"].as_array().unwrap().iter().map(line).collect()
}

fn mail_for(office: &Office, stations: &[Station]) -> Option<String> {
    let before = office.mails().len();
    office.import(csv(stations)).expect(0);
    office.mails().get(before).map(Mail::text)
}

/// 1.74 dB below the limit: two of them exceed it together.
fn lawful(reference: &str) -> Station {
    loud(reference).with("eirp_dbw", -1)
}

fn with_echo() -> Office {
    let office = Office::austria();
    office.import(csv(&[loud("A"), lawful("B")])).expect(0);
    assert_eq!(cases(&office), ["open: CZE A"]);
    office
}

#[test]
fn an_echo_is_shown_with_its_breach_and_ends_with_it() {
    let office = with_echo();
    for view in [&["received", "1"][..], &["cases", "show", "1"], &["audit"]] {
        let text = office.run(view).out;
        assert_says(&text, &["A sum with CZE B is 7.34 dB above", "a part of this conflict"]);
        assert!(!text.contains("The sum with"), "{text}");
    }
    assert_says(&mail_for(&office, &[quiet("A")]).unwrap(), &["Case 1 is cleared"]);
    assert_eq!(cases(&office), ["resolved: CZE A"]);
}

#[test]
fn a_station_that_joins_the_echo_is_news_for_the_breach() {
    let office = with_echo();
    office.run(&["cases", "close", "1"]).expect(0);
    let mail = mail_for(&office, &[loud("C").with("eirp_dbw", -15)]).unwrap();
    assert_says(&mail, &["Case 1 (changed): CZE A exceeds", "CZE C is new in this sum"]);
    assert_eq!(cases(&office), ["open: CZE A"]);
}

#[test]
fn a_sum_that_breaches_without_the_station_is_no_echo() {
    let office = with_echo();
    assert_says(&mail_for(&office, &[lawful("C")]).unwrap(), &["Case 2 (new): The sum with"]);
    assert_eq!(cases(&office), ["open: CZE A", "open: The sum with CZE B and CZE C"]);
    let mail = mail_for(&office, &[lawful("A")]).unwrap();
    assert_says(&mail, &["Case 1 is cleared", "A sum remains: see case 2"]);
    assert_eq!(cases(&office)[1], "open: The sum with CZE A, CZE B and 1 more");
}

#[test]
fn the_sum_that_remains_of_a_mended_breach_opens_its_case_again() {
    let weak = (0..30).map(|number| loud(&format!("W{number}")).with("eirp_dbw", -20));
    for beside in [vec![lawful("B")], Vec::from_iter(weak)] {
        let office = Office::austria();
        office.import(csv(&[&[loud("A")], &beside[..]].concat())).expect(0);
        office.run(&["cases", "close", "1"]).expect(0);
        let mail = mail_for(&office, &[loud("A").with("eirp_dbw", 0.5)]).unwrap();
        let said = ["Case 1 (changed): The sum with CZE A", "fell from 6.76 dB above the limit"];
        assert_says(&mail, &said);
        assert!(matches!(&cases(&office)[..], [only] if only.starts_with("open")));
    }
}

#[test]
fn a_station_of_the_echo_that_begins_to_exceed_gets_a_case_of_its_own() {
    let office = with_echo();
    mail_for(&office, &[loud("B").with("eirp_dbw", 3)]).unwrap();
    assert_eq!(cases(&office), ["open: CZE A", "open: CZE B"]);
    assert_says(&mail_for(&office, &[lawful("B")]).unwrap(), &["A sum remains: see case 1"]);
    assert_eq!(cases(&office), ["open: CZE A", "resolved: CZE B"]);
}

#[test]
fn the_case_that_an_older_release_gave_an_echo_is_merged_without_a_mail_and_stays_in_hand() {
    for (breach, echo, after) in [
        ("open", "open", "open"),
        ("open", "acknowledged", "open"),
        ("resolved", "open", "open"),
        ("resolved", "acknowledged", "acknowledged"),
    ] {
        let office = with_echo();
        let as_it_was = format!(
            "INSERT INTO case_file (id, title, state, opened_at, alerted_at, kind)
             SELECT 2, 'The sum with CZE B', '{echo}', opened_at, alerted_at, 'sum' FROM case_file;
             UPDATE case_file SET state = '{breach}', ending = 'closed' WHERE id = 1;
             UPDATE case_subject SET case_file = 2, kind = 'sum' WHERE reference = 'B'"
        );
        office.database().execute_batch(&as_it_was).unwrap();
        assert_eq!(cases(&office), [&format!("{after}: CZE A"), "resolved: The sum with CZE B"]);
        assert_says(&office.run(&["cases", "show", "2"]).out, &["is a part of case 1"]);
        assert_says(&office.run(&["received", "2"]).out, &["1 case merged into others"]);
        assert_eq!(office.mails().len(), 1);
        assert_eq!(office.outcomes(), ["applied", "reassessed"]);
    }
}
