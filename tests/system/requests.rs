//! A record with the status B or M asks for an answer.

use crate::support::*;

fn asking(station: Station, status: &str) -> Station {
    station.with("coordination_status", status).with("request_date", "2026-03-02")
}

fn states(office: &Office) -> Vec<String> {
    let cases = office.run(&["cases", "--all", "--json"]).json();
    cases["cases"].as_array().unwrap().iter().map(|c| c["state"].as_str().unwrap().into()).collect()
}

#[test]
fn a_request_that_complies_is_mailed_and_has_a_case_until_it_is_answered() {
    let office = Office::austria();
    let request = convert(csv(&[asking(quiet("A"), "B")]), "annex2b").out;
    office.write("request", &request);
    for run in [office.run_alone(&["check", "request"]), office.run(&["check", "request"])] {
        assert_says(
            &run.expect(1).err,
            &["\"Znojmo\" asks for an answer to a request of 2026-03-02"],
        );
    }
    assert_says(
        &office.import(&request).expect(0).out,
        &["Request: CZE", "Case 1:", "cases close 1"],
    );
    assert_says(&office.mails()[0].text(), &["answer the sender, then close the case"]);
    assert_says(&office.run(&["cases", "show", "1"]).out, &["1 transmitter: 1 compliant"]);

    // Neither an assessment nor the same record again ends the case, or opens it.
    office.configure("[inbox]", "risk_threshold_db = 2\n[inbox]");
    office.import(csv(&[quiet("B")])).expect(0);
    assert_eq!(states(&office), ["open"]);
    office.run(&["cases", "close", "1", "--note", "agreed by letter"]).expect(0);
    office.run(&["check", "request"]).expect(0);
    office.import(request + "\r\n").expect(0);
    assert_eq!((states(&office), office.mails().len()), (vec!["resolved".into()], 1));

    let modified = convert(csv(&[asking(quiet("A").with("eirp_dbw", -40), "M")]), "annex2b").out;
    assert_says(&office.import(modified).out, &["a modified request", "Its record has changed"]);
    assert_eq!((states(&office), office.mails().len()), (vec!["open".into()], 2));
}

#[test]
fn the_sender_ends_a_request_by_withdrawing_it_or_by_another_status() {
    let office = Office::austria();
    let all = ["A", "B", "C"].map(|reference| asking(quiet(reference), "B"));
    assert_says(&office.import(csv(&all)).out, &["and 2 more requests"]);
    office.write("later", csv(&[asking(quiet("A"), "W"), asking(quiet("B"), "C"), quiet("C")]));
    assert_says(&office.run(&["check", "later"]).expect(1).err, &["would resolve case 2"]);
    assert_says(&office.run(&["import", "later"]).out, &["Resolved: case 1", "case 2"]);
    assert_eq!(states(&office), ["resolved", "resolved", "open"]);
    office.import(csv(&[quiet("C").with("action", "delete")])).expect(0);
    assert_says(
        &office.run(&["cases", "show", "3"]).out,
        &["resolved", "has withdrawn the request"],
    );
}

#[test]
fn a_request_outlasts_its_conflict() {
    let office = Office::austria();
    let taken = office.import(csv(&[asking(loud("A"), "B")])).out;
    assert_says(&taken, &["Conflict, and an answer is requested: CZE A exceeds", "Case 2: CZE A"]);
    assert_says(&office.run(&["cases", "show", "2"]).out, &["1 exceeds"]);
    office.import(csv(&[asking(quiet("A"), "M")])).expect(0);
    assert_eq!(states(&office), ["resolved", "open"]);
}

#[test]
fn many_requests_do_not_crowd_out_a_conflict() {
    let office = Office::austria();
    let mut stations = Vec::from_iter((0..30).map(|n| asking(quiet(&format!("Q{n}")), "B")));
    stations.push(loud("A"));
    let summary = office.import(csv(&stations)).out;
    assert_says(
        &summary,
        &["30 requests for an answer", "Q4", "Case 1 (new): CZE A exceeds", "To do"],
    );
    assert!(!summary.contains("Q29"), "{summary}");
    assert_says(&office.run(&["received", "1"]).out, &["Case 31: CZE Q29"]);
}

#[test]
fn our_own_request_opens_no_case_and_goes_out_as_one() {
    let office = Office::austria();
    office.import(csv(&[asking(ours("A"), "B")])).expect(0);
    assert_eq!((states(&office).len(), office.mails().len()), (0, 0));
    let sent = office.run(&["emit", "--to", "CZE", "--format", "annex2b"]).expect(0).out;
    assert_says(&sent, &[";B;02032026;"]);
}
