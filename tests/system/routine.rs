//! Working by the hundred: the starting point, the order of urgency, and actions on many cases.

use crate::questions::{column, run};
use crate::support::*;

/// On a channel of Austria's and far enough from the others to have its own case.
fn breach(reference: &str, megahertz: u32, eirp: f64) -> Station {
    loud(reference).with("tx_frequency_mhz", megahertz).with("eirp_dbw", eirp)
}

fn existing() -> Vec<Station> {
    vec![listener("R"), loud("A"), breach("B", 24563, 20.0), breach("C", 25571, 12.0)]
}

fn office() -> Office {
    let office = Office::austria();
    office.configure("[inbox]", "terrain = \"none\"\n[inbox]");
    office
}

#[test]
fn after_the_starting_point_only_what_changes_asks_for_attention() {
    let office = office();
    office.write("first.csv", csv(&existing()));
    assert_says(
        &run(&office, "import --starting-point first.csv").expect(0).out,
        &["starting point"],
    );
    assert!(office.mails().is_empty());
    assert_says(&run(&office, "cases").out, &["No case is open", "Not shown: 4 accepted"]);
    assert_eq!(column(&office, "cases --state accepted --sort urgency", "reference"), "R B C A");
    assert_says(
        &run(&office, "cases show 1").out,
        &["Case 1, accepted", "conflict is still there"],
    );
    run(&office, "audit").expect(1);

    office.import(csv(&[existing(), vec![ours("QUIET")]].concat())).expect(0);
    assert!(office.mails().is_empty());
    office.import(csv(&[breach("B", 24563, 21.0), breach("C", 25571, -30.0)])).expect(0);
    assert_eq!(office.mails().len(), 1);
    assert_eq!(
        column(&office, "cases --all --sort reference", "stage"),
        "accepted open resolved accepted"
    );

    // A case that was there before is no part of a later starting point, even an accepted one.
    office.write("second.csv", csv(&[breach("B", 24563, 22.0), breach("A", 24703, 9.0)]));
    run(&office, "import --starting-point second.csv").expect(0);
    assert_eq!(column(&office, "cases --sort reference", "reference"), "A B R");
    assert_eq!(office.mails().len(), 2);
}

#[test]
fn an_action_on_a_files_cases_spares_those_with_later_news() {
    for action in ["accept", "close", "acknowledge"] {
        let office = office();
        office.import(csv(&existing())).expect(0);
        office.import(csv(&[breach("B", 24563, 30.0)])).expect(0);
        let said = run(&office, &format!("cases {action} --file 1")).expect(0).out;
        assert_says(&said, &["3 cases", "1 case with later news"]);
        assert_eq!(column(&office, "cases --state open", "reference"), "B");
    }
}

#[test]
fn the_starting_point_can_be_accepted_afterwards_but_a_request_still_waits() {
    let office = office();
    office
        .import(csv(&[existing(), vec![quiet("Q").with("coordination_status", "B")]].concat()))
        .expect(0);
    assert_says(&run(&office, "cases accept 5").expect(2).err, &["waits for an answer"]);
    let said = ["4 cases (1-4) are accepted as the starting point", "not apply to 1 other case"];
    assert_says(&run(&office, "cases accept --all").expect(0).out, &said);
    assert_eq!(column(&office, "cases", "kind"), "request");
    assert_eq!(column(&office, "cases --all", "state"), "resolved resolved resolved resolved open");
}

#[test]
fn cases_are_found_by_urgency_and_by_their_facts() {
    let office = office();
    let outward = ours("O").with("tx_frequency_mhz", 24955).with("eirp_dbw", 9);
    office.import(csv(&[existing(), vec![outward]].concat())).expect(0);
    office
        .import(csv(&[quiet("Q").with("tx_frequency_mhz", 24591).with("coordination_status", "B")]))
        .expect(0);
    office
        .import(csv(&[listener("L").with("administration", "CZE").with("latitude", 49.5)]))
        .expect(0);
    run(&office, "interference L --of CZE").expect(0);
    let found =
        |filters: &str| column(&office, &format!("cases {filters} --sort urgency"), "reference");
    assert_eq!(column(&office, "cases", "number"), "1 2 3 4 5 6 7");
    assert_eq!(found("--administration CZE,AUT"), "L Q R B O C A");
    assert_eq!(
        column(&office, "cases --sort urgency", "kind"),
        "interference request receiver pfd pfd pfd pfd"
    );
    run(&office, "cases due --kind request --by 2190-01-01").expect(0);
    for (filters, expected) in [
        ("--with CZE", "L R B O C A Q"),
        ("--neighbour CZE", "R O"),
        ("--channel 6", "R A"),
        ("--zone m --channel 1", "B C"),
        ("--near Hollabrunn --within 3", "R"),
        ("--reference A", "R A"),
        ("--search hollabrunn --kind receiver", "R"),
        ("--file 2", "Q"),
        ("--terrain-is stands", "R B O C A"),
        ("--terrain-is shielded,unknown", ""),
        ("--until 2020", ""),
    ] {
        assert_eq!(found(filters), expected, "{filters}");
    }
    let facts = ["administration", "neighbour", "margin_db", "terrain", "owner", "due"];
    let facts = facts.map(|key| column(&office, "cases --channel 6 --kind pfd", key));
    assert_eq!(facts, ["CZE", "AUT", "-6.76", "null", "null", "null"]);
    let table = run(&office, "cases --limit 2").out;
    assert_says(
        &table,
        &["reports interference", "Receiver AUT R", "7 cases: 7 open", "the first 2"],
    );
    assert!(!table.contains("exceeds"));
}

#[test]
fn many_cases_are_assigned_dated_closed_and_reopened_at_once() {
    let office = office();
    office.import(csv(&existing())).expect(0);
    let all = |key| column(&office, "cases --all", key);
    assert_says(
        &run(&office, "cases acknowledge 1 3-99").expect(0).out,
        &["3 cases (1 and 3-4) are acknowledged"],
    );
    run(&office, "cases --state open assign 1-3 --to Jiří").expect(0);
    run(&office, "cases assign --owner none --to anna").expect(0);
    assert_eq!(all("owner"), "anna Jiří anna anna");
    run(&office, "cases due --owner jiri --by 1.3.2020").expect(0);
    assert_eq!(column(&office, "cases --due overdue", "due"), "2020-03-01");
    assert_says(
        &run(&office, "cases").out,
        &["2020-03-01 overdue", "1 open, 3 acknowledged; 1 overdue"],
    );
    run(&office, "cases note 2-3 GZ-17").expect(0);
    assert_eq!(column(&office, "cases --search gz-17", "number"), "2 3");

    run(&office, "cases close 2 --note tolerated").expect(0);
    let before = all("stage");
    for (command, said) in [
        ("cases close 1 2", "case 2 is resolved already"),
        ("cases close 1 99", "there is no case 99"),
        ("cases close 4-1", "rising range"),
        ("cases close", "no case is chosen"),
        ("cases close --search= --all", "blank"),
        ("cases reopen 1", "acknowledged already"),
        ("cases due 1 --by soon", "is no date"),
    ] {
        assert_says(&run(&office, command).expect(2).err, &[said]);
    }
    assert_eq!(all("stage"), before);
    assert_says(&run(&office, "cases close 1-4").out, &["3 cases", "not apply to 1 other case"]);

    office.import(csv(&[breach("B", 24563, -30.0)])).expect(0);
    assert_eq!(all("state"), "resolved resolved resolved resolved");
    assert_eq!(column(&office, "cases --state resolved", "reference"), "B");
    assert_eq!(column(&office, "cases --state closed --sort reference", "reference"), "A C R");
    let gone = column(&office, "cases --state resolved", "number");
    assert_says(&office.run(&["cases", "reopen", &gone]).expect(2).err, &["resolved by a change"]);
    run(&office, "cases reopen --kind pfd").expect(0);
    assert_eq!(column(&office, "cases --state open --sort reference", "reference"), "A C");
    let log = [
        "Owner: Jiří",
        "assigned to Jiří",
        "due on 2020-03-01",
        "noted: GZ-17",
        "closed: tolerated",
    ];
    assert_says(&run(&office, "cases show 2").out, &log);
}

#[test]
fn an_older_register_answers_the_same_questions() {
    let opened = |schema: u8| {
        let (office, fixtures) =
            (Office::austria(), concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures"));
        std::fs::create_dir(office.path("state")).unwrap();
        office.write(
            "state/register.sqlite",
            std::fs::read(format!("{fixtures}/register-schema-{schema}.sqlite")).unwrap(),
        );
        office
    };
    let first = opened(1);
    assert_eq!(column(&first, "list --near Retz --within 20 --channel 6", "reference"), "CZE-1");
    assert_eq!(column(&first, "received --neighbour CZE", "number"), "2 3 5");
    assert_eq!(column(&first, "sent --neighbour CZE", "name"), "F_AUT_CZE_0001.xml");
    assert_eq!(column(&first, "cases", "reference"), "AUT-2 CZE-1");

    let second = opened(2);
    let facts = ["stage", "kind", "reference", "neighbour", "margin_db", "channel", "zone"];
    assert_eq!(
        facts.map(|key| column(&second, "cases list 1-2", key)),
        ["closed closed", "receiver pfd", "R A", "CZE AUT", "-8.94 -6.76", "null 6", "null M"]
    );
}
