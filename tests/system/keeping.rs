//! One station by hand, complete tables, and what a file has changed.

use crate::support::*;

fn czech(count: usize) -> Vec<Station> {
    (0..count).map(|n| quiet(&format!("C{n:02}"))).collect()
}

fn import_complete(office: &Office, bytes: impl AsRef<[u8]>) -> String {
    office.write("list", bytes);
    office.run(&["import", "--complete", "list"]).expect(0).out
}

#[test]
fn a_station_is_added_changed_and_deleted_without_a_file() {
    let office = Office::austria();
    let fields = "latitude=48°45'26\" longitude=15,9519 tx_frequency_mhz=24563 bandwidth_mhz=28 \
                  eirp_dbw=-10 antenna=omni remarks==1+1";
    office.run(&[vec!["station", "set", "A1"], fields.split(' ').collect()].concat()).expect(0);
    assert_eq!(office.assignments()[0]["remarks"], "=1+1");

    let trial = office.run(&["station", "set", "A1", "eirp_dbw=45", "--dry-run"]).expect(1);
    assert_says(&trial.out, &["Nothing is stored", "eirp_dbw -10 -> 45", "exceeds"]);
    assert_eq!(office.outcomes(), ["applied"]);

    let saved = office.run(&["station", "set", "AUT A1", "eirp_dbm=75", "remarks="]).expect(0);
    assert_says(&saved.out, &["Stored: eirp_dbw -10 -> 45"]);
    assert_eq!(office.assignments()[0]["eirp_dbw"], 45.0);
    assert_says(&office.run(&["cases"]).out, &["A1"]);
    office.run(&["station", "delete", "A1"]).expect(0);
    assert!(office.assignments().is_empty());
    assert_eq!(office.run(&["cases", "--json"]).json()["cases"].as_array().unwrap().len(), 0);

    let history = office.run(&["history", "A1"]).out;
    assert_says(
        &history,
        &["modify by file 2", "-10 -> 45", "=1+1 -> (blank)", "delete by file 3"],
    );
    let history = office.run(&["history", "A1", "--json"]).json();
    let by = history["history"][1]["by"].as_str().unwrap();
    assert_eq!(history["history"][1]["changes"][0]["field"], "eirp_dbw");
    assert_says(&office.run(&["received", "2"]).out, &[&format!("taken in by {by}")]);
    office.run(&["received", "2", "--original", "edit.json"]).expect(0);
    assert_says(&office.read("edit.json"), &["\"eirp_dbm\": \"75\""]);
}

#[test]
fn a_faulty_edit_names_its_field_and_stores_nothing() {
    let office = Office::austria();
    office.import(csv(&[quiet("C1")])).expect(0);
    for (arguments, phrase) in [
        (["set", "C1", "eirp_dbw=7 W"], "field eirp_dbw: \"7 W\" is not in dBW"),
        (["set", "C1", "eirpp=7"], "\"eirpp\" is no field"),
        (["set", "C1", "reference=C2"], "cannot be changed"),
        (["set", "C1", "latitude="], "field latitude: missing"),
        (["set", "C2", "eirp_dbw=7"], "field longitude: missing"),
        (["delete", "C1", "--of=SVK"], "SVK C1 is not in the register"),
    ] {
        assert_says(&office.run(&[&["station"], &arguments[..]].concat()).expect(2).err, &[phrase]);
    }
    assert_eq!(office.outcomes(), ["applied"]);
}

#[test]
fn a_complete_table_removes_what_it_does_not_list() {
    let office = Office::austria();
    office.import(csv(&[czech(20), vec![ours("A1")]].concat())).expect(0);
    let list = [&[quiet("C00").with("eirp_dbw", -44), quiet("N1")], &czech(18)[1..]].concat();
    office.write("list", csv(&list));
    let said = ["deletes 2 stations of CZE: C18 (since 2", "C19 (since 2"];
    assert_says(&office.run(&["check", "--complete", "list"]).expect(1).err, &said);
    assert_says(&import_complete(&office, csv(&list)), &said);
    assert_says(&office.mails().pop().unwrap().text(), &said);
    assert_eq!(office.references().len(), 20);
    let changes = ["C00 modified eirp_dbw: -42.5 -> -44", "C19 deleted name: Znojmo", "N1 added"];
    assert_says(&office.run(&["received", "2", "--changes"]).out, &changes);
    assert_says(&office.run(&["received", "2"]).out, &changes);
    assert_says(&office.read("state/reports/000002.html"), &["What it changed", "C19"]);

    // The guard holds it, and its release reads it as complete again.
    office.write("list", csv(&czech(10)));
    assert_says(&office.run(&["check", "--complete", "list"]).expect(1).err, &["remove 9 of"]);
    import_complete(&office, csv(&czech(10)));
    assert_eq!(office.references().len(), 20);
    office.run(&["held", "release", "3"]).expect(0);
    assert_eq!(office.references().len(), 11);
    assert_says(&office.run(&["received", "3"]).out, &["released by"]);
}

#[test]
fn a_long_list_of_changes_is_cut_in_the_report_and_whole_by_command() {
    let office = Office::austria();
    office.import(csv(&czech(101))).expect(0);
    assert_says(
        &office.run(&["received", "1"]).out,
        &["100 of 101 stations", "received 1 --changes"],
    );
    assert_eq!(office.run(&["received", "1", "--changes"]).out.matches(" added ").count(), 101);
}

#[test]
fn a_complete_table_speaks_for_each_administration_and_with_all_its_parts() {
    let office = Office::austria();
    let austrian: Vec<_> = (0..10).map(|n| listener(&format!("A{n}"))).collect();
    office.import(csv(&[czech(10), austrian.clone()].concat())).expect(0);
    let (first, second) = (csv(&[&czech(5), &austrian[..9]].concat()), csv(&czech(9)[5..]));
    import_complete(&office, zip(&[("1.csv", first.as_bytes()), ("2.csv", second.as_bytes())]));
    assert_eq!(office.references().len(), 18);

    let unread = ("more.csv", &b"C08,48.8555,16.0488,24703,28,-42.5\n"[..]);
    office.write("list", zip(&[("1.csv", csv(&czech(8)).as_bytes()), unread]));
    office.run(&["import", "--complete", "list"]);
    assert_eq!(office.references().len(), 18);
}

#[test]
fn a_sheet_that_was_not_read_keeps_a_list_from_removing() {
    let office = Office::austria();
    office.import(csv(&czech(10))).expect(0);
    let table = csv(&czech(10));
    let rows: Vec<_> = table.lines().collect();
    let mut book = rust_xlsxwriter::Workbook::new();
    for rows in [&rows[..10], &rows[10..]] {
        let sheet = book.add_worksheet();
        for (line, row) in (0..).zip(rows) {
            sheet.write_row(line, 0, row.split(',')).unwrap();
        }
    }
    assert_says(
        &import_complete(&office, book.save_to_buffer().unwrap()),
        &["no station is removed"],
    );
    assert_eq!(office.references().len(), 10);
}

#[test]
fn a_peers_tables_can_be_complete_lists() {
    let office = Office::new("AUT", "[peers.CZE]\ncomplete_tables = true\n");
    office.import(csv(&czech(10))).expect(0);
    let _daemon = office.start();
    office.write("inbox/1.csv", csv(&czech(9)));
    assert_says(&office.await_mails(1)[0].subject(), &["deletes 1 station of CZE: C09"]);

    // None of these is its table. One that is given by hand may be a filtered export.
    office.write("inbox/2.xml", xml("", &czech(8)));
    office.write("inbox/3.csv", csv(&[czech(8), vec![ours("A1")]].concat()));
    wait_for("the inbox", || office.outcomes().len() == 4);
    office.run(&["station", "set", "C00", "name=Other"]).expect(0);
    office.write("some", csv(&czech(8)));
    office.run(&["check", "some"]).expect(0);
    office.run(&["import", "some"]).expect(0);
    assert_eq!(office.outcomes(), ["applied"; 6]);
    assert_eq!(office.references().len(), 10);
}

#[test]
fn a_station_that_a_row_names_is_kept_though_the_row_was_not_read() {
    let (office, list) = (Office::austria(), csv(&czech(8)));
    office.import(csv(&czech(10))).expect(0);
    let blanks = ",".repeat(list.lines().next().unwrap().matches(',').count());
    let said = import_complete(&office, format!("{list}C08 as before (not C090){blanks}\n"));
    assert_says(&said, &["C08: a station is kept", "deletes 1 station of CZE: C09"]);
    assert_eq!(office.references().len(), 9);
}

#[test]
fn a_new_station_can_be_named_as_we_print_it() {
    let office = Office::austria();
    let fields = "latitude=49.5 longitude=16 tx_frequency_mhz=24703 bandwidth_mhz=28 \
                  eirp_dbw=-40 antenna=omni";
    for name in [&["CZE N1"][..], &["CZE", "N2"], &["CZ 3", "--of=CZE"]] {
        office
            .run(&[&["station", "set"], name, &Vec::from_iter(fields.split(' '))].concat())
            .expect(0);
    }
    assert_eq!(office.references(), ["CZ 3", "N1", "N2"]);
    assert!(office.assignments().iter().all(|it| it["administration"] == "CZE"));
    office.run(&["station", "delete", "CZE", "N1"]).expect(0);
    assert_says(
        &office.run(&["station", "set", "N2", "name", "X"]).expect(2).err,
        &["FIELD=VALUE"],
    );
    assert_eq!(office.references(), ["CZ 3", "N2"]);
}

#[test]
fn what_list_exports_is_imported_again() {
    let office = Office::austria();
    let odd = loud("C \"1\"").with("remarks", "two\nlines").with("pattern", "0:0 2:17 180:64");
    office.import(csv(&[odd.with("antenna_height_m", 1.234), ours("007")])).expect(0);
    for format in ["json", "csv", "xlsx"] {
        let other = Office::austria();
        office.run(&["list", "--format", format, "-o", "export"]).expect(0);
        other.import(std::fs::read(office.path("export")).unwrap()).expect(0);
        assert_eq!(other.assignments(), office.assignments(), "{format}");
    }
}

#[test]
fn a_fault_in_json_has_its_line_and_field() {
    let office = Office::austria();
    office.import(csv(&[quiet("C1")])).expect(0);
    let list = office.run(&["list", "--json"]).out;
    let line = 1 + list.lines().position(|line| line.contains("eirp_dbw")).unwrap();
    let at = format!("line {line}, C1, field eirp_dbw:");
    for (text, phrase) in [
        (list.replace("-42.5", "\"loud\""), format!("{at} \"loud\" is not a number")),
        (list.replace("-42.5", "[1]"), format!("{at} it is neither a text nor a number")),
        (list.replace("-42.5", "1, \"EIRP dBW\": 2"), format!("{at} given twice")),
        (list.replace("-42.5", "1;"), format!("at line {line} column")),
        (list[..list.len() / 2].into(), "the JSON is cut short".into()),
        ("{\"assignments\": [7]}".into(), "line 1: an assignment is an object".into()),
        ("{\"stations\": []}".into(), "JSON of another kind".into()),
    ] {
        assert_says(&office.import(text).expect(2).err, &[&phrase]);
    }
}
