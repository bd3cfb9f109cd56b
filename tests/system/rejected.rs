//! A rejected file waits until it is replaced or dismissed, and its valid records can be accepted.

use crate::support::{Office, Station, assert_says, csv, loud, quiet, xml};

fn faulty(reference: &str) -> Station {
    quiet(reference).with("eirp_dbw", "7..5")
}

fn waiting(office: &Office) -> Vec<i64> {
    let status = office.run(&["status", "--json"]).json();
    status["rejected"].as_array().unwrap().iter().map(|it| it["number"].as_i64().unwrap()).collect()
}

fn import_as(office: &Office, name: &str, bytes: impl AsRef<[u8]>) {
    office.write(name, bytes);
    office.run(&["import", name]);
}

#[test]
fn a_rejected_file_stays_until_its_stations_have_come() {
    let office = Office::austria();
    office.import(csv(&[quiet("C1"), faulty("C2")])).expect(2);
    assert_says(&office.run(&["status"]).out, &["File 1 (file) was rejected", "rejected accept 1"]);
    // The same name, with other stations.
    office.import(csv(&[quiet("C3")])).expect(0);
    assert_eq!(waiting(&office), [1]);
    import_as(&office, "second.csv", csv(&[faulty("C1"), quiet("C2")]));
    assert_eq!(waiting(&office), [3]);
    import_as(&office, "third.csv", csv(&[quiet("C1"), quiet("C2")]));
    assert_eq!(waiting(&office), [0; 0]);
    assert_says(&office.run(&["received", "3"]).out, &["replaced by file 4"]);
}

#[test]
fn what_cannot_be_read_is_replaced_by_its_name_or_dismissed() {
    let office = Office::austria();
    import_as(&office, "a.csv", "nothing");
    import_as(&office, "b.csv", "nothing else");
    office.import(csv(&[quiet("C1")])).expect(0);
    assert_eq!(waiting(&office), [1, 2]);
    assert_says(&office.run(&["rejected", "accept", "1"]).expect(2).err, &["no valid record"]);
    import_as(&office, "a.csv", csv(&[quiet("C2")]));
    office.run(&["rejected", "dismiss", "2"]).expect(0);
    office.run(&["rejected", "dismiss", "2"]).expect(2);
    assert_eq!(waiting(&office), [0; 0]);
    assert_says(&office.run(&["received", "2"]).out, &["dismissed by"]);
}

#[test]
fn an_older_notification_is_no_correction() {
    let office = Office::austria();
    let dated = |date, station| xml(&format!("<date>{date}</date>"), &[station]);
    office.import(dated("2020-03-02", faulty("C1"))).expect(2);
    office.import(dated("2020-03-01", quiet("C1"))).expect(0);
    office.import(dated("2088-03-01", quiet("C2"))).expect(2);
    assert_eq!(waiting(&office), [1, 3]);
    office.import(dated("2020-03-03", quiet("C2"))).expect(0);
    assert_eq!(waiting(&office), [1]);
}

#[test]
fn the_inbox_keeps_its_rejected_files_in_view_too() {
    let office = Office::austria();
    let _daemon = office.start();
    (0..7).for_each(|n| office.write(&format!("inbox/{n}.csv"), csv(&[faulty(&format!("C{n}"))])));
    office.await_status("2 more files rejected");
    office.write("inbox/all.csv", csv(&Vec::from_iter((0..7).map(|n| quiet(&format!("C{n}"))))));
    office.await_status("Nothing needs a person");
}

#[test]
fn accepted_records_get_their_cases_and_the_rest_stays_in_view() {
    let office = Office::austria();
    office.import(csv(&[loud("C1"), faulty("C2")])).expect(2);
    let accepted = office.run(&["rejected", "accept", "1"]).expect(0);
    assert_says(&accepted.out, &["C2, field eirp_dbw: left out and NOT ASSESSED"]);
    assert_eq!(office.references(), ["C1"]);
    assert_says(&office.run(&["cases"]).out, &["C1"]);
    assert_says(&office.run(&["status"]).out, &["accepted as file 2, still missing C2"]);
    assert_says(&office.run(&["rejected", "accept", "1"]).expect(2).err, &["accepted as file 2"]);
    import_as(&office, "rest.csv", csv(&[quiet("C2")]));
    assert_eq!(waiting(&office), [0; 0]);
}

#[test]
fn no_record_that_a_fault_bears_on_is_accepted() {
    let office = Office::austria();
    // So many of one kind are told as one fault.
    let twice = (0..14).map(|n| quiet(&format!("T{}", n / 2)).with("azimuth_deg", n));
    let table = csv(&Vec::from_iter(twice.chain([quiet("C1")]))) + "CZE,C9,,cut,48.8555,16.04\n";
    office.import(table).expect(2);
    let list = xml("", &[quiet("X1").with("eirp_dbw", 20), quiet("X2")]);
    office.import(list.replace("<eirp_dbw>20", "<eirp_dbw unit=\"dBm\">20")).expect(2);
    office.run(&["rejected", "accept", "1", "2"]).expect(0);
    assert_eq!(office.references(), ["C1", "X2"]);
    assert_eq!(waiting(&office), [1, 2]);
}

#[test]
fn an_accepted_complete_list_removes_nothing() {
    let office = Office::austria();
    let mut list: Vec<_> = (0..10).map(|n| quiet(&format!("C{n}"))).collect();
    office.import(csv(&list)).expect(0);
    list[3] = faulty("C3");
    list[4] = quiet("C4").with("name", "New");
    office.import(xml("<scope>complete</scope>", &list)).expect(2);
    office.run(&["rejected", "accept", "2"]).expect(0);
    assert_eq!(office.references().len(), 10);
    assert_eq!(office.assignments()[4]["name"], "New");
}

#[test]
fn an_accepted_file_is_as_old_as_when_it_came() {
    let office = Office::austria();
    let named = |reference, name| quiet(reference).with("name", name);
    import_as(&office, "1.csv", csv(&[named("C1", "first"), named("C2", "first"), faulty("F1")]));
    import_as(&office, "2.csv", csv(&[named("C2", "second"), faulty("F2")]));
    import_as(&office, "3.csv", csv(&[named("C1", "third")]));
    office.run(&["rejected", "accept", "1", "2"]).expect(0);
    let names: Vec<_> = office.assignments().iter().map(|it| it["name"].clone()).collect();
    assert_eq!(names, ["third", "second"]);
}

/// A and B are in the register. File 2 raises A to a breach, and has a fault in B.
fn with_rejected_breach() -> Office {
    let office = Office::austria();
    import_as(&office, "list.csv", csv(&[quiet("A"), quiet("B")]));
    import_as(&office, "list.csv", csv(&[loud("A"), faulty("B")]));
    office
}

#[test]
fn what_corrects_nothing_neither_replaces_nor_outdates_a_rejected_file() {
    let office = with_rejected_breach();
    import_as(&office, "list.csv", csv(&[quiet("A"), quiet("B")]));
    office.run(&["list", "-o", "export.xlsx"]).expect(0);
    for command in [
        "import export.xlsx",
        "station set A remarks=called",
        "station set B remarks=called",
        "station set B antenna_height_m=11",
        "list -o export.csv",
        "import --complete export.csv",
    ] {
        office.run(&Vec::from_iter(command.split(' '))).expect(0);
        assert_eq!(waiting(&office), [2], "{command}");
    }
    office.run(&["rejected", "accept", "2"]).expect(0);
    assert_says(&office.run(&["cases"]).out, &["CZE A exceeds"]);
    assert_says(&office.run(&["status"]).out, &["still missing B"]);
    office.run(&["station", "set", "B", "eirp_dbw=-40"]).expect(0);
    assert_eq!(waiting(&office), [0; 0]);
}

#[test]
fn only_newer_word_on_each_station_replaces_a_rejected_file() {
    let lower = |reference| quiet(reference).with("eirp_dbw", -50);
    let noted = |reference| quiet(reference).with("remarks", "called");
    for (name, file, is_replaced) in [
        ("other.csv", csv(&[loud("A"), quiet("B")]), true),
        ("other.csv", csv(&[lower("A"), lower("B")]), true),
        ("other.xml", xml("<serial>1</serial>", &[quiet("A"), quiet("B")]), true),
        ("list.csv", csv(&[quiet("B"), quiet("A")]), true),
        ("other.csv", csv(&[noted("A"), noted("B")]), false),
        ("other.csv", csv(&[quiet("A"), faulty("B")]), false),
        ("list.csv", csv(&[loud("A")]), false),
    ] {
        let office = with_rejected_breach();
        import_as(&office, name, &file);
        assert_eq!(waiting(&office).contains(&2), !is_replaced, "{name}: {file}");
    }
}
