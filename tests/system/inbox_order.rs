//! A file keeps its turn in the inbox, whatever happens to its times, mode, owner and links.

use std::fs::File;
use std::io::Write;
use std::process::Command;

use crate::support::*;

fn shell(office: &Office, script: &str) {
    Run::of(Command::new("sh").args(["-c", script]).current_dir(office.path(""))).expect(0);
}

fn started(settle_seconds: &str) -> (Office, Process) {
    let office = Office::austria();
    office.configure("0.2", settle_seconds);
    let daemon = office.start();
    office.await_status("last reached");
    (office, daemon)
}

fn names_taken_in(office: &Office) -> Vec<String> {
    let received = office.run(&["received", "--json"]).json();
    let files = received["received"].as_array().unwrap();
    files.iter().map(|file| file["name"].as_str().unwrap().into()).collect()
}

#[test]
fn a_file_that_was_only_touched_is_not_overtaken() {
    let (office, _daemon) = started("3");
    // Without -c, touch opens the file and closes it again.
    let changes = [
        "touch -c -m -d '1 hour ago' F",
        "touch -c -m F",
        "touch -m F",
        "touch -c -d tomorrow F",
        "chmod 664 F; chown $(id -u) F; ln F linked; touch -c -m F",
        "exec 3< F; touch -c -m -d '1 hour ago' F; sleep 5 > /dev/null 2>&1 &",
    ];
    for index in 0..changes.len() {
        office.write(&format!("inbox/first-{index}"), csv(&[loud(&index.to_string())]));
    }
    office.write("elsewhere", csv(&[loud("L")]));
    shell(&office, "touch -d tomorrow elsewhere; ln elsewhere inbox/first-link");
    pause(1000);
    office.write("inbox/correction", csv(&["0", "1", "2", "3", "4", "5", "L"].map(quiet)));
    pause(50);
    for (index, change) in changes.iter().enumerate() {
        shell(&office, &change.replace('F', &format!("inbox/first-{index}")));
    }
    wait_for("all files", || office.files("inbox") == ["processed"]);
    assert_eq!(names_taken_in(&office).last().unwrap(), "correction");
    office.run(&["audit"]).expect(0);
}

#[test]
fn new_content_of_the_same_size_is_a_new_file() {
    let (office, _daemon) = started("2");
    for (name, eirp) in [("a", -41), ("b", -42), ("a", -43)] {
        office.write(&format!("inbox/{name}"), csv(&[quiet("A").with("eirp_dbw", eirp)]));
        pause(200);
    }
    wait_for("all files", || office.files("inbox") == ["processed"]);
    assert_eq!(office.assignments()[0]["eirp_dbw"], -43.0);
}

#[test]
fn a_file_that_is_open_holds_up_no_other_even_when_it_is_read_and_its_mode_is_set() {
    let (office, _daemon) = started("1");
    let text = csv(&[quiet("A"), quiet("B")]);
    let (start, rest) = text.split_at(text.find("CZE,B").unwrap());
    let mut file = File::create(office.path("inbox/slow")).unwrap();
    file.write_all(start.as_bytes()).unwrap();
    shell(&office, "cat inbox/slow; chmod 664 inbox/slow");
    office.write("inbox/quick", csv(&[quiet("C")]));
    office.await_references(&["C"]);
    file.write_all(rest.as_bytes()).unwrap();
    drop(file);
    office.await_references(&["A", "B", "C"]);
    assert_eq!(names_taken_in(&office), ["quick", "slow"]);
}

#[test]
fn a_file_that_cannot_be_moved_is_not_applied_again_after_a_chmod() {
    let (office, _daemon) = started("0.2");
    office.write("inbox/processed", "");
    office.write("inbox/first", csv(&[loud("A")]));
    office.await_status("cannot be moved");
    office.write("inbox/second", csv(&[quiet("A")]));
    wait_for("the correction", || names_taken_in(&office).len() == 2);
    shell(&office, "chmod 664 inbox/first; touch inbox/first; rm inbox/processed");
    wait_for("the moves", || office.files("inbox") == ["processed"]);
    assert_eq!(names_taken_in(&office), ["first", "second"]);
}
