//! Lists in parts, late files and serial numbers.

use crate::support::*;

fn part(serial: u32, references: &str) -> String {
    let stations: Vec<_> = references.chars().map(|name| quiet(&name.to_string())).collect();
    xml(
        &format!("<date>2026-03-02</date><serial>{serial}</serial><scope>complete</scope>"),
        &stations,
    )
}

fn numbered(serial: u32, date: &str, station: Station) -> String {
    xml(&format!("<date>{date}</date><serial>{serial}</serial>"), &[station])
}

#[test]
fn the_parts_of_a_complete_list_are_all_kept_however_they_come() {
    let parts = [part(1, "ABC"), part(2, "DEFGHIJKLMNOPQ"), part(3, "R")];
    let archive = Office::austria();
    archive
        .import(zip(&[
            ("1", parts[0].as_bytes()),
            ("2", parts[1].as_bytes()),
            ("3", parts[2].as_bytes()),
        ]))
        .expect(0);
    assert_eq!(archive.references().concat(), "ABCDEFGHIJKLMNOPQR");
    for order in [[0, 1, 2], [2, 1, 0], [1, 0, 2]] {
        let office = Office::austria();
        order.iter().for_each(|&index| _ = office.import(&parts[index]).expect(0));
        assert_eq!(office.references(), archive.references(), "{order:?}");
    }
}

#[test]
fn a_held_part_is_no_loss_and_what_no_part_lists_is_removed() {
    let office = Office::austria();
    office.import(part(1, "ABCDEFX").replace("2026-03-02", "2025-09-01")).expect(0);
    office.import(part(2, "ABC")).expect(0);
    office.import(part(3, "DEF")).expect(0);
    assert_eq!(office.outcomes(), ["applied", "held", "applied"]);
    assert_eq!(office.references().concat(), "ABCDEF");
    office.run(&["held", "release", "2"]).expect(0);
    assert_eq!(office.references().concat(), "ABCDEF");
}

#[test]
fn an_archive_drops_no_station_unannounced() {
    let office = Office::austria();
    office
        .import(zip(&[("1", part(1, "AH").as_bytes()), ("2", part(2, "BCH").as_bytes())]))
        .expect(0);
    assert_eq!((office.references().concat(), office.mails().len()), ("ABCH".into(), 0));
    let (office, later) = (Office::austria(), part(2, "BC").replace("03-02", "03-12"));
    office.import(zip(&[("1", part(1, "A").as_bytes()), ("2", later.as_bytes())])).expect(0);
    assert_says(&office.mails()[0].text(), &["A: left out and NOT ASSESSED"]);
}

#[test]
fn what_is_notified_between_two_parts_stays() {
    let office = Office::austria();
    for file in [part(1, "ABCDE"), csv(&[quiet("N")]), part(2, "FGH")] {
        office.import(file).expect(0);
    }
    assert_eq!(office.references().concat(), "ABCDEFGHN");
}

#[test]
fn a_held_first_part_without_a_number_is_no_older_than_the_second() {
    let office = Office::austria();
    let list = |date: &str, names: &[&str]| {
        let stations: Vec<_> = names.iter().map(|name| quiet(name)).collect();
        xml(&format!("<date>{date}</date><scope>complete</scope>"), &stations)
    };
    office.import(list("2025-09-01", &["A", "B"])).expect(0);
    office.import(list("2026-03-02", &["A", "N"])).expect(0);
    office.import(list("2026-03-03", &["B"])).expect(0);
    office.run(&["held", "release", "2"]).expect(0);
    assert_eq!(office.references(), ["A", "B", "N"]);
}

#[test]
fn check_takes_a_table_as_newer_than_an_old_dated_file() {
    let office = Office::austria();
    office.write("old.xml", xml("<date>2025-02-10</date>", &[quiet("A")]));
    office.write("new.csv", csv(&[loud("A")]));
    office.run_alone(&["check", "old.xml", "new.csv"]).expect(1);
}

#[test]
fn a_corrected_part_replaces_only_its_own() {
    let office = Office::austria();
    for file in [part(1, "ABC"), part(2, "DEF"), part(3, "DE")] {
        office.import(file).expect(0);
    }
    assert_eq!(office.references().concat(), "ABCDE");
}

#[test]
fn an_old_dated_file_does_not_undo_a_newer_table() {
    let office = Office::austria();
    office.import(csv(&[loud("A")])).expect(0);
    office.import(xml("<date>2025-02-10</date>", &[quiet("A"), quiet("B")])).expect(0);
    assert_eq!(office.assignments()[0]["eirp_dbw"], 7.5);
    assert_eq!(office.references(), ["A", "B"]);
    assert_says(&office.mails()[1].text(), &["it is older than", "1 record"]);
}

#[test]
fn a_gap_across_the_new_year_is_reported() {
    for (files, missing) in [
        (&[(120, "2024-12-18"), (4, "2025-02-10")][..], Some("nos. 1 to 3 are missing")),
        (&[(2, "2024-12-18"), (2, "2025-02-10")], Some("no. 1 is missing")),
        (&[(9, "2023-12-18"), (1, "2024-05-01"), (2, "2025-02-10")], Some("no. 1 is missing")),
        (&[(2_024_057, "2024-12-18"), (2_025_002, "2025-02-10")], Some("no. 2025001 is missing")),
        (&[(120, "2024-12-18"), (1, "2025-02-10")], None),
        (&[(120, "2024-12-18"), (121, "2025-02-10")], None),
    ] {
        let office = Office::austria();
        for &(serial, date) in files {
            office.import(numbered(serial, date, quiet(date))).expect(0);
        }
        assert_eq!(office.mails().len(), usize::from(missing.is_some()), "{files:?}");
        office.mails().iter().for_each(|mail| assert_says(&mail.text(), missing.as_slice()));
    }
}

#[test]
fn a_complete_table_names_every_deletion_that_the_neighbour_may_have_missed() {
    let peer = "[peers.CZE]\naddresses = [\"cze@cz.example\"]\nformat = \"csv\"\n";
    let (aut, cze) = (Office::new("AUT", peer), Office::new("CZE", ""));
    aut.import(csv(&[ours("STAYS"), ours("GONE")])).expect(0);
    cze.import(aut.run(&["emit", "--to", "CZE"]).expect(0).out).expect(0);
    aut.import(csv(&[ours("GONE").with("action", "delete")])).expect(0);
    aut.run(&["emit", "--to", "CZE", "--send"]).expect(0);
    aut.database().execute("UPDATE delivery SET state = 'refused'", []).unwrap();
    aut.run(&["mail", "dismiss"]).expect(0);
    cze.import(aut.run(&["emit", "--to", "CZE"]).expect(0).out).expect(0);
    assert_eq!(cze.references(), ["STAYS"]);
}

#[test]
fn an_officers_work_does_not_outdate_the_senders_file() {
    for command in ["station set A remarks=phoned", "import e.csv", "import --complete e.csv"] {
        let office = Office::austria();
        office.import(numbered(2, "2025-02-10", quiet("A"))).expect(0);
        office.run(&["list", "-o", "e.csv"]).expect(0);
        office.run(&Vec::from_iter(command.split(' '))).expect(0);

        // But the sender's own newer word still counts.
        let late = office.import(numbered(1, "2025-02-01", loud("A"))).expect(0).out;
        assert_says(&late, &["1 record NOT ASSESSED", "Left out: A.", "`check` shows"]);
        assert_says(&office.mails()[0].subject(), &["NOT ASSESSED"]);
        office.import(numbered(3, "2025-02-11", loud("A"))).expect(0);
        assert_says(&office.mails()[1].subject(), &["CZE A exceeds"]);
    }
}

#[test]
fn a_dated_file_that_comes_again_does_not_undo_an_edit() {
    let (office, file) = (Office::austria(), numbered(1, "2025-02-10", quiet("A")));
    office.import(&file).expect(0);
    office.run(&["station", "set", "A", "eirp_dbw=-50"]).expect(0);
    office.import(&file).expect(0);
    assert_eq!(office.assignments()[0]["eirp_dbw"], -50.0);
}
