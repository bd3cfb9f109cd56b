//! What a file does to the register, and when the officer is told.

use crate::support::*;

fn subjects(office: &Office) -> Vec<String> {
    office.mails().iter().map(Mail::subject).collect()
}

fn numbered(serial: u32, stations: &[Station]) -> String {
    xml(&format!("<date>2026-03-02</date><serial>{serial}</serial>"), stations)
}

fn delete(reference: &str) -> Station {
    quiet(reference).with("action", "delete")
}

#[test]
fn changes_are_applied_and_their_history_is_kept() {
    let office = Office::austria();
    office.import(csv(&[quiet("A"), quiet("B")])).expect(0);
    office.import(csv(&[quiet("A").with("action", "modify").with("name", "New")])).expect(0);
    office.import("administration;reference;action\nCZ;B;delete\n").expect(0);
    assert_eq!(office.references(), ["A"]);
    assert_eq!(office.assignments()[0]["name"], "New");
    assert_eq!(subjects(&office), [""; 0]);
    assert_says(
        &office.run(&["history", "A"]).out,
        &["add by file 1", "modify by file 2", "name Znojmo -> New"],
    );
    assert_eq!(office.run(&["history", "B", "--json"]).json()["history"][1]["action"], "delete");
}

#[test]
fn a_breach_is_stored_and_alerts_once() {
    let office = Office::austria();
    for _ in 0..2 {
        office.import(csv(&[loud("CZE-1")])).expect(0);
    }
    assert_eq!(
        subjects(&office),
        ["Conflict: CZE-1 exceeds the pfd limit toward AUT by 6.76 dB (channel 6, zone M)"]
    );
    assert_eq!(office.references(), ["CZE-1"]);
    assert_eq!(office.outcomes(), ["applied", "duplicate"]);
}

#[test]
fn an_undated_file_that_reverts_a_change_is_taken_in_afresh() {
    let office = Office::austria();
    for station in [loud("A"), quiet("A"), loud("A")] {
        office.import(csv(&[station])).expect(0);
    }
    assert_eq!(office.assignments()[0]["eirp_dbw"], 7.5);
    assert_eq!(
        subjects(&office).iter().filter(|subject| subject.starts_with("Conflict")).count(),
        2
    );
}

#[test]
fn an_invalid_record_changes_nothing_and_hides_no_conflict() {
    let office = Office::austria();
    let file = csv(&[
        quiet("F").with("eirp_dbw", "NaN").with("polarisation", "Q"),
        loud("L"),
        quiet("G").with("latitude", 48.2),
    ]);
    for _ in 0..2 {
        office.import(&file).expect(2);
    }
    assert!(office.references().is_empty());
    let [mail] = &office.mails()[..] else { panic!("{:?}", subjects(&office)) };
    assert_says(&mail.subject(), &["Rejected: file from CZE has 3 faults; CZE L exceeds"]);
    assert_says(
        &mail.text(),
        &[
            "line 2, F, field eirp_dbw",
            "line 2, F, field polarisation",
            "line 4, G",
            "km outside CZE",
        ],
    );
}

#[test]
fn what_the_agreement_does_not_cover_is_no_error() {
    let office = Office::austria();
    let polish = loud("P").with("administration", "POL").with("latitude", 52);
    let run = office.import(csv(&[polish, loud("K").with("tx_frequency_mhz", 38_000)])).expect(0);
    assert_says(&run.out, &["2 stations not covered by the agreement"]);
    let report = office.run(&["received", "1"]).out;
    assert_says(&report, &["P not-covered not a signatory", "K not-covered another band"]);
    assert_eq!((office.references().len(), office.mails().len()), (2, 0));
}

#[test]
fn a_mistyped_country_does_not_pass_for_a_non_signatory() {
    let office = Office::austria();
    office.import(csv(&[loud("A").with("administration", "CZR")])).expect(0);
    assert_says(&office.mails()[0].text(), &["the site lies in CZE"]);
}

#[test]
fn a_breach_between_two_others_is_shown_without_an_alert() {
    let office = Office::new("SVN", "");
    assert_says(&office.import(csv(&[loud("L")])).expect(0).out, &["1 between other countries"]);
    assert_says(&office.run(&["received", "1"]).out, &["Between other countries", "CZE L exceeds"]);
    assert!(office.mails().is_empty());
}

#[test]
fn our_own_breach_toward_a_neighbour_alerts() {
    let office = Office::austria();
    office
        .import(csv(&[ours("AUT-1").with("tx_frequency_mhz", 24619).with("eirp_dbw", 0)]))
        .expect(0);
    assert_says(
        &office.mails()[0].text(),
        &["AUT-1 exceeds the pfd limit toward CZE", "Have the operator lower"],
    );
}

#[test]
fn a_receiver_at_risk_alerts_both_sides_whichever_came_last() {
    // Within the limit at the border, but straight into the dish.
    let (transmitter, receiver) =
        (loud("T").with("eirp_dbw", 0), listener("R").with("azimuth_deg", 356.2));
    for us in ["AUT", "CZE"] {
        for order in [[&transmitter, &receiver], [&receiver, &transmitter]] {
            let office = Office::new(us, "");
            for station in order {
                office.import(csv(std::slice::from_ref(station))).expect(0);
            }
            // An unchanged transmitter is no news.
            office.import(xml("", std::slice::from_ref(&transmitter))).expect(0);
            let [subject] = &subjects(&office)[..] else { panic!("{us}: {:?}", subjects(&office)) };
            assert_says(subject, &["Receiver AUT R is at risk from CZE T"]);
        }
    }
}

#[test]
fn a_complete_list_replaces_the_senders_assignments_up_to_a_fifth() {
    let office = Office::austria();
    let stations = ["A", "B", "C", "D", "E"].map(quiet);
    let complete = |count: usize| xml("<scope>complete</scope>", &stations[..count]);
    office.import(csv(&[ours("OURS")])).expect(0);
    office.import(complete(5)).expect(0);
    office.import(complete(4)).expect(0);
    assert_eq!(office.references(), ["OURS", "A", "B", "C", "D"]);

    for count in [3, 3, 1] {
        office.import(complete(count)).expect(0);
    }
    assert_eq!(office.outcomes()[3..], ["held", "duplicate", "held"]);
    assert_eq!((office.references().len(), office.mails().len()), (5, 2));
    assert_says(
        &office.mails()[0].text(),
        &["would remove 1 of CZE's 4 assignments", "toml held release 4"],
    );
    assert_says(&office.run(&["status"]).expect(1).out, &["2 files held"]);
    office.run(&["held", "discard", "6"]).expect(0);
    office.run(&["held", "release", "6"]).expect(2);
    office.run(&["held", "release", "4"]).expect(0);
    assert_eq!(office.references(), ["OURS", "A", "B", "C"]);
    assert_says(&office.run(&["held"]).out, &["Nothing is held"]);
}

#[test]
fn an_older_file_adds_what_was_missed_and_undoes_nothing() {
    let office = Office::austria();
    let named = |reference, name| quiet(reference).with("name", name);
    office.import(numbered(1, &[named("A", "one"), quiet("B"), named("C", "one")])).expect(0);
    office.import(numbered(3, &[named("A", "three"), delete("B"), named("C", "one")])).expect(0);
    assert_says(&office.mails()[0].text(), &["no. 2 is missing"]);
    office
        .import(numbered(2, &[named("A", "two"), quiet("B"), named("C", "two"), named("D", "two")]))
        .expect(0);
    assert_says(&office.mails()[1].text(), &["older than notification no. 3", "3 records"]);
    let names: Vec<_> = office
        .assignments()
        .iter()
        .map(|a| format!("{} {}", a["reference"], a["name"]).replace('"', ""))
        .collect();
    assert_eq!(names, ["A three", "C one", "D two"]);
}

#[test]
fn in_whatever_order_numbered_files_come_the_newest_word_stands() {
    let named = |reference, name| quiet(reference).with("name", name);
    let files = [
        vec![named("A", "one"), quiet("B")],
        vec![named("A", "two"), quiet("C")],
        vec![delete("B"), quiet("D")],
    ];
    for order in [[0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]] {
        let office = Office::austria();
        for index in order {
            office.import(numbered(index + 1, &files[index as usize])).expect(0);
        }
        assert_eq!(office.references(), ["A", "C", "D"], "{order:?}");
        assert_eq!(office.assignments()[0]["name"], "two", "{order:?}");
    }
}

#[test]
fn nothing_older_than_a_complete_list_comes_back() {
    let office = Office::austria();
    office.import(xml("<date>2026-03-02</date><scope>complete</scope>", &[quiet("A")])).expect(0);
    office.import(xml("<date>2026-03-01</date><scope>complete</scope>", &[quiet("B")])).expect(0);
    assert_eq!(office.references(), ["A"]);
    assert_says(&office.mails()[0].subject(), &["it is older than"]);
}

#[test]
fn a_dated_file_that_comes_again_reverts_nothing() {
    let office = Office::austria();
    let first = xml("<date>2026-03-02</date>", &[quiet("A")]);
    for file in [&first, &first.replace("Znojmo", "Later"), &first, &first] {
        office.import(file).expect(0);
    }
    assert_eq!(office.assignments()[0]["name"], "Later");
    assert_eq!(office.mails().len(), 1);
}

#[test]
fn unknown_references_are_reported() {
    let office = Office::austria();
    office.import(csv(&[quiet("M").with("action", "modify"), delete("D")])).expect(0);
    assert_says(
        &office.mails()[0].text(),
        &["M, field action: modifies an unknown", "D, field action: deletes an unknown"],
    );
    assert_eq!(office.references(), ["M"]);
}

#[test]
fn a_file_for_another_country_or_from_the_far_future_is_not_applied() {
    let office = Office::austria();
    office.import(xml("<to>SVK</to>", &[quiet("A")])).expect(0);
    office.import(xml("<date>2162-01-01</date>", &[quiet("A")])).expect(2);
    assert_eq!(office.outcomes(), ["held", "rejected"]);
}

#[test]
fn the_members_of_an_archive_are_applied_in_order_or_not_at_all() {
    let office = Office::austria();
    let (first, second) = (numbered(1, &[quiet("A"), quiet("B")]), numbered(2, &[delete("A")]));
    office.import(zip(&[("a", second.as_bytes()), ("b", first.as_bytes())])).expect(0);
    assert_eq!((office.references(), office.mails().len()), (vec!["B".into()], 0));
    let (one, other) = (csv(&[quiet("C")]), csv(&[loud("C")]));
    assert_says(
        &office.import(zip(&[("a", one.as_bytes()), ("b", other.as_bytes())])).expect(2).err,
        &["given twice"],
    );
    assert_eq!(office.references(), ["B"]);
}

#[test]
fn a_record_whose_other_reading_could_be_a_breach_is_put_to_the_officer() {
    for (station, cause) in [
        (
            loud("A").with("tx_frequency_mhz", "").with("rx_frequency_mhz", 25711),
            "though a power is given",
        ),
        (quiet("A").with("power_dbw", 10), "power, loss and gain give 28 dBW"),
        (quiet("A").with("emission", "3M50G7W"), "says 3.5 MHz"),
    ] {
        let office = Office::austria();
        office.import(csv(&[station])).expect(0);
        assert_says(&office.mails()[0].text(), &["Please check", cause]);
    }
}

#[test]
fn text_beside_a_list_is_put_to_the_officer_unless_it_is_the_mails_own() {
    let (office, good) = (Office::austria(), csv(&[quiet("A")]));
    for body in ["<span>Dear colleagues</span>", "<a@cz.example> wrote:"] {
        let mail =
            String::from_utf8(letter("a@cz.example", &[("list", "text/csv", good.as_bytes())]))
                .unwrap();
        office.import(mail.replace("Regards", body)).expect(0);
    }
    assert!(office.mails().is_empty());
    office
        .import(zip(&[("list", good.as_bytes()), ("more.xls", b"<html><table><tr><td>24703")]))
        .expect(0);
    office
        .import(letter(
            "a@cz.example",
            &[("list", "text/csv", good.as_bytes()), ("p7m", "application/pkcs7-mime", b"0")],
        ))
        .expect(0);
    assert_says(&subjects(&office).join(" "), &["it is a web page", "it is encrypted"]);
}

#[test]
fn a_date_in_the_future_blocks_no_later_notification() {
    let office = Office::austria();
    let day = |offset: &str| {
        Run::of(std::process::Command::new("date").args(["-u", "+%F", "-d", offset])).out
    };
    office
        .import(xml(
            &format!("<date>{}</date><scope>complete</scope>", day("300 days")),
            &[quiet("A")],
        ))
        .expect(0);
    office.import(xml(&format!("<date>{}</date>", day("now")), &[quiet("B")])).expect(0);
    assert_eq!(office.references(), ["A", "B"]);
    assert_says(&subjects(&office)[0], &["lies in the future"]);
}

#[test]
fn neither_a_release_nor_a_resaved_file_undoes_what_came_later() {
    let office = Office::austria();
    let first = numbered(17, &["A", "B", "C"].map(quiet));
    office.import(&first).expect(0);
    office.import(xml("<scope>complete</scope>", &["A", "B"].map(quiet))).expect(0);
    office.import(csv(&[loud("A"), loud("NEW"), ours("OURS")])).expect(0);
    office.import(first.replace('\n', "\r\n")).expect(0);
    assert_eq!(office.assignments()[1]["eirp_dbw"], 7.5);
    office.run(&["held", "release", "2"]).expect(0);
    assert_eq!(office.assignments()[1]["eirp_dbw"], 7.5);
    assert!(office.references().contains(&"NEW".into()));
}
