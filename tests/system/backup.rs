//! What is stored opens again: from a backup, and from every released schema.

use std::fs;

use crate::support::*;

fn restored(register: &std::path::Path) -> Office {
    let office = Office::austria();
    fs::create_dir(office.path("state")).unwrap();
    fs::write(office.path("state/register.sqlite"), fs::read(register).unwrap()).unwrap();
    office
}

#[test]
fn a_backup_beside_a_busy_daemon_restores() {
    let office = Office::austria();
    let _daemon = office.start();
    office.write("inbox/a.csv", csv(&[loud("CZE-1")]));
    office.await_mails(1);
    let writer = office.database();
    writer.execute_batch("BEGIN IMMEDIATE; DELETE FROM assignment").unwrap();
    office.run(&["backup", "copy"]).expect(0);
    drop(writer);
    for taken in ["copy", "state/register.sqlite"] {
        assert_says(&office.run(&["backup", taken]).expect(2).err, &["exists"]);
    }

    let again = restored(&office.path("copy"));
    for view in [&["list", "--json"][..], &["cases", "--json"], &["received", "1"]] {
        assert_eq!(again.run(view).out, office.run(view).out);
    }
    let _daemon = again.start();
    again.write("inbox/a.csv", csv(&[loud("CZE-1")]));
    wait_for("the repeat", || again.outcomes() == ["applied", "duplicate"]);
}

#[test]
fn a_missing_register_gives_no_empty_backup() {
    let office = Office::austria();
    assert_says(&office.run(&["backup", "."]).expect(2).err, &["there is no register"]);
    office.import(csv(&[quiet("CZE-1")])).expect(0);
    assert_says(&office.run(&["backup", "none/"]).expect(2).err, &["there is no folder"]);
    assert_says(&office.run(&["backup", "."]).expect(0).out, &["register-2"]);
}

/// The fixture is never made anew: a later schema adds one of its own.
#[test]
fn a_register_of_schema_1_opens_whole() {
    let fixture = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/register-schema-1.sqlite");
    let office = restored(fixture.as_ref());
    assert_eq!(office.references(), ["AUT-1", "AUT-2", "CZE-1"]);
    assert_eq!(office.outcomes(), ["applied", "applied", "applied", "rejected", "held"]);
    assert_says(&office.run(&["received", "2"]).out, &["CZE-1 exceeds"]);
    assert_says(&office.run(&["history", "CZE-2"]).out, &["add", "delete"]);
    assert_says(&office.run(&["cases", "--all"]).out, &["acknowledged"]);
    assert_says(&office.run(&["held"]).out, &["addressed to SVK"]);
    assert_says(&office.run(&["status"]).out, &["2 waiting", "Rejected 0"]);
    let sql = "SELECT report, json, html, bytes FROM result JOIN intake ON id = intake
               JOIN original ON sha256 = original WHERE id = 2";
    let stored: (String, String, String, Vec<u8>) =
        office.database().query_row(sql, [], |row| row.try_into()).unwrap();
    office.run(&["received", "2", "--html", "page", "--original", "came"]).expect(0);
    let [text, json] =
        [&["received", "2"][..], &["received", "2", "--json"]].map(|it| office.run(it).out);
    assert!(stored == (text, json, office.read("page"), office.read("came").into()));
    assert_says(&office.run(&["audit"]).expect(1).out, &["CZE-1 exceeds"]);
    office.import(csv(&[quiet("CZE-1")])).expect(0);
    assert_eq!(
        office.database().query_row("PRAGMA integrity_check", [], |row| row.get(0)),
        Ok("ok".to_owned())
    );
}

#[test]
fn an_upgrade_invents_no_news_and_shows_what_changed_behind_a_closed_case() {
    let fixture = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/register-schema-1.sqlite");
    let untouched = restored(fixture.as_ref());
    assert_says(
        &untouched.run(&["cases"]).expect(0).err,
        &["Reassessed: 0 conflicts new or worse"],
    );
    let office = restored(fixture.as_ref());
    let closed_long_ago = "UPDATE case_file SET state = 'resolved', alerted_at = '2020-01-01T00:00:00.000Z' WHERE id = 2";
    office.database().execute(closed_long_ago, []).unwrap();
    let shown = office.run(&["cases", "show", "2"]).expect(0).out;
    assert_says(&shown, &["Case 2, open", "CZE-1 was added or changed after the last alert"]);
}

#[test]
fn a_register_of_schema_3_keeps_its_packed_results_and_the_work_on_it() {
    let fixture = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/register-schema-3.sqlite");
    let office = restored(fixture.as_ref());
    let says = |command: &str, phrases: &[&str]| {
        assert_says(&office.run(&Vec::from_iter(command.split(' '))).expect(0).out, phrases);
    };
    says("cases show 1", &["Owner: anna", "Due: 2190-01-01", "sent to cze@cz.example"]);
    says("cases --state accepted", &["CZE B exceeds"]);
    says("history A", &["7.5 -> 9"]);
    says("received 1", &["2 added", "CZE A exceeds"]);
    says("rejected", &["faulty.csv"]);
    says("sent 1", &["objection"]);
    office.run(&["received", "1", "--original", "first.csv"]).expect(0);
    assert_says(&office.read("first.csv"), &["CZE,B,48.8555,16.0488,24563"]);
}

#[test]
fn a_register_of_schema_2_knows_what_was_told() {
    let fixture = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/register-schema-2.sqlite");
    let office = restored(fixture.as_ref());
    assert_eq!(office.references(), ["R", "A", "B", "C"]);
    assert_says(&office.run(&["cases"]).expect(0).out, &["No case is open"]);
    office.import(csv(&[loud("A").with("antenna_height_m", 90)])).expect(0);
    assert_says(&office.mails().last().unwrap().text(), &["(changed)", "went from 40 m to 90 m"]);
}
