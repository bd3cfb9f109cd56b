//! The daemon and its folder.

use std::fs::{self, File};
use std::io::Write;
use std::process::Command;

use crate::support::*;

#[test]
fn a_file_that_is_written_slowly_becomes_one_delivered_alert() {
    let lab = Lab::new();
    let office = Office::new("AUT", &lab.sending("aut", "at.example", &["duty"]));
    let mut daemon = office.start();
    let text = csv(&[quiet("CZE-1"), quiet("CZE-2"), loud("CZE-3")]);
    wait_for("the first scan", || {
        !office.run(&["status", "--json"]).json()["inbox"]["last_contact"].is_null()
    });
    // Each piece leaves a valid file, and each pause is longer than the settling time.
    let mut file = File::create(office.path("inbox/list.csv")).unwrap();
    for line in text.split_inclusive('\n') {
        file.write_all(line.as_bytes()).unwrap();
        pause(700);
    }
    drop(file);

    let alert = lab.await_mails("duty", 1).remove(0);
    assert_says(&alert.subject(), &["CZE-3 exceeds the pfd limit toward AUT by 6.76 dB"]);
    assert_says(
        &alert.text(),
        &[
            "3 added",
            "Clause 3.4: in zone M, channel 6 is preferential for AUT",
            "-98.24 dBW/(MHz·m²); limit -105, margin -6.76 dB",
            "48.77",
            "To do: Ask CZE",
        ],
    );
    wait_for("the move", || office.files("inbox") == ["processed"]);
    assert_eq!(office.read("inbox/processed/list.csv"), text);
    assert_eq!((daemon.stop(), office.outcomes().len(), lab.mails("duty").len()), (Some(0), 1, 1));
}

#[test]
fn the_rest_of_a_file_that_was_taken_too_early_is_not_lost() {
    let office = Office::new("AUT", "rescan_seconds = 0.2\n");
    let text = csv(&[quiet("A"), loud("B")]);
    let (start, rest) = text.split_at(text.find("CZE,B").unwrap());
    // Written before the start, so no event tells that it is still open: as on a network share.
    let mut file = File::create(office.path("inbox/list.csv")).unwrap();
    file.write_all(start.as_bytes()).unwrap();
    let _daemon = office.start();
    wait_for("the first part", || office.files("inbox/processed") == ["list.csv"]);
    file.write_all(rest.as_bytes()).unwrap();
    assert_says(&office.await_mails(1)[0].subject(), &["CZE B exceeds"]);
}

#[test]
fn a_correction_is_undone_neither_by_a_slower_file_nor_by_a_touched_one() {
    let office = Office::new("AUT", "rescan_seconds = 0.1\n");
    let _daemon = office.start();
    office.write("inbox/1.csv", csv(&[quiet("A")]).trim_end());
    office.write("inbox/2.csv", csv(&[loud("A")]));
    wait_for("both", || office.files("inbox/processed").len() == 2);
    Run::of(Command::new("touch").arg(office.path("inbox/processed/1.csv"))).expect(0);
    pause(1200);
    assert_eq!(office.outcomes().len(), 2);
    office.run(&["audit"]).expect(1);
}

#[test]
fn files_are_filed_without_overwriting_and_others_are_left_alone() {
    let office = Office::austria();
    let others = [".hidden.csv", ".~lock.a.csv#", "a.csv.part", "a.tmp", "~$a.xlsx"];
    others.iter().for_each(|name| office.write(&format!("inbox/{name}"), csv(&[loud("IGNORED")])));
    office.write("elsewhere.csv", csv(&[loud("LINKED")]));
    std::os::unix::fs::symlink(office.path("elsewhere.csv"), office.path("inbox/link.csv"))
        .unwrap();
    Run::of(Command::new("mkfifo").arg(office.path("inbox/pipe.csv"))).expect(0);
    let _daemon = office.start();
    for text in [
        csv(&[quiet("A")]),
        csv(&[quiet("B")]),
        "junk\n".into(),
        csv(&[quiet("C").with("latitude", "")]),
    ] {
        office.write("inbox/list.csv", text);
        wait_for("the move", || !office.path("inbox/list.csv").exists());
    }
    assert_eq!(office.files("inbox/processed"), ["list.2.csv", "list.csv"]);
    assert_eq!(
        office.files("inbox/rejected"),
        ["list.2.csv", "list.2.csv.faults.txt", "list.csv", "list.csv.faults.txt"]
    );
    assert_says(
        &office.read("inbox/rejected/list.2.csv.faults.txt"),
        &["list.csv, line 2, C, field latitude: missing"],
    );
    assert_eq!(office.references(), ["A", "B"]);
    assert_says(&office.run(&["status"]).expect(1).out, &["\"link.csv\" is no plain file"]);
    assert_eq!(office.files("inbox").len(), others.len() + 4);
}

#[test]
fn the_folder_may_be_deleted_and_made_again() {
    let office = Office::austria();
    let _daemon = office.start();
    fs::remove_dir_all(office.path("inbox")).unwrap();
    wait_for("the status", || office.run(&["status"]).out.contains("Inbox failing"));
    fs::create_dir(office.path("inbox")).unwrap();
    office.write("inbox/list.csv", csv(&[loud("A")]));
    office.await_mails(1);
    wait_for("the status", || !office.run(&["status"]).out.contains("Inbox failing"));
}

#[test]
fn the_timer_finds_what_raises_no_event() {
    let office = Office::new("AUT", "rescan_seconds = 0.2\n");
    let point_at = |folder| {
        fs::create_dir(office.path(folder)).unwrap();
        std::os::unix::fs::symlink(folder, office.path("next")).unwrap();
        fs::rename(office.path("next"), office.path("inbox")).unwrap();
    };
    fs::remove_dir(office.path("inbox")).unwrap();
    point_at("watched");
    office.write("inbox/first.csv", csv(&[quiet("A")]));
    let _daemon = office.start();
    wait_for("the first file", || office.files("watched") == ["processed"]);
    point_at("unwatched");
    office.write("inbox/second.csv", csv(&[loud("B")]));
    office.await_mails(1);
}

#[test]
fn a_second_daemon_refuses_to_start() {
    let office = Office::austria();
    let _daemon = office.start();
    assert_says(
        &Run::of(&mut office.daemon_command()).expect(1).err,
        &["another daemon is already running"],
    );
}

#[test]
fn the_demo_shows_an_alert_and_goes_on_watching() {
    let office = Office::austria();
    let demo = |dir| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_fwacoord-daemon"));
        command.arg("--demo").arg(office.path(dir));
        command
    };
    let daemon = Process::start(&mut demo("demo"), office.path("demo.log"));
    wait_for("the demo", || daemon.log().contains("web link"));
    let log = daemon.log();
    let link = log.split_whitespace().find(|word| word.contains("/sign-in/")).unwrap();
    Answer::of("POST", link, &[], b"").expect(303);
    assert_says(
        &daemon.log(),
        &["Subject: Conflict:", "CZE-2001 exceeds the pfd limit toward AUT", "is at risk"],
    );
    assert_says(&daemon.log(), &["[stands]", "[probably shielded]"]);
    assert_eq!(office.files("demo/state/mail").len(), 1);
    office.write("demo/inbox/mine.csv", office.read("demo/examples/cze-corrected.csv"));
    wait_for("the user's file", || daemon.log().contains("2 modified"));
    office.run_alone(&["--config", "demo/fwacoord.toml", "audit"]).expect(0);
    assert_says(&Run::of(&mut demo(".")).expect(2).err, &["is in use"]);
}
