//! Faults of our own machine are never the sender's, and a harmful file stops no other.

use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;
use std::process::Command;

use rustix::process::{Resource, Rlimit, Signal, prlimit};

use crate::support::*;

/// Drops a file while a fault lasts, and expects it to wait until `mend` has run.
#[track_caller]
fn waits_until_mended(office: &Office, cause: &str, mend: impl FnOnce()) {
    office.write("inbox/a.csv", csv(&[loud("CZE-1")]));
    wait_for(cause, || {
        let status = office.run(&["status", "--json"]).json();
        status["intake"]["error"].as_str().is_some_and(|error| error.contains(cause))
    });
    assert_eq!(office.files("inbox"), ["a.csv"]);
    mend();
    assert_says(&office.await_mails(1)[0].text(), &["CZE-1 exceeds"]);
    wait_for("the move", || office.files("inbox/processed") == ["a.csv"]);
    assert_eq!(office.outcomes(), ["applied"]);
    wait_for("the status", || !office.run(&["status"]).out.contains("failing"));
}

#[test]
fn a_file_waits_for_a_locked_register() {
    let office = Office::austria();
    let _daemon = office.start();
    let other = office.database();
    other.execute_batch("BEGIN IMMEDIATE").unwrap();
    waits_until_mended(&office, "locked", || drop(other));
}

/// A limit on file sizes needs no root. `tests/package/run` fills a real file system.
#[test]
fn a_file_waits_for_room_on_the_disk() {
    let office = Office::austria();
    let mut command = Command::new("sh");
    command.args(["-c", "trap '' XFSZ; exec \"$@\"", "sh", env!("CARGO_BIN_EXE_fwacoord-daemon")]);
    let daemon = office.start_as(command.args(office.daemon_command().get_args()));
    let limit =
        |current| prlimit(Some(daemon.pid()), Resource::Fsize, Rlimit { current, maximum: None });
    limit(Some(30_000)).unwrap();
    waits_until_mended(&office, "disk", || _ = limit(None).unwrap());
}

#[test]
fn a_file_waits_for_a_register_that_has_gone() {
    let office = Office::austria();
    let _daemon = office.start();
    let [here, away] = ["state/register.sqlite", "away"].map(|name| office.path(name));
    fs::rename(&here, &away).unwrap();
    waits_until_mended(&office, "is missing", || fs::rename(&away, &here).unwrap());
}

#[test]
fn a_file_in_a_read_only_inbox_is_assessed_once_and_moved_later() {
    let office = Office::austria();
    let mut command = office.unprivileged_daemon_command();
    office.write("inbox/a.csv", csv(&[loud("CZE-1")]));
    let set_mode = |mode| fs::set_permissions(office.path("inbox"), Permissions::from_mode(mode));
    set_mode(0o555).unwrap();
    let _daemon = office.start_as(&mut command);
    assert_says(&office.await_status("cannot be moved"), &["Permission denied"]);
    office.await_mails(1);
    set_mode(0o755).unwrap();
    wait_for("the move", || office.files("inbox/processed") == ["a.csv"]);
    assert_eq!(office.outcomes(), ["applied"]);
}

#[test]
fn files_that_cannot_be_moved_are_not_applied_again_after_a_restart() {
    let office = Office::austria();
    office.write("inbox/processed", "in the way");
    office.write("inbox/1.csv", csv(&[loud("CZE-1")]));
    office.write("inbox/2.csv", csv(&[quiet("CZE-1")]));
    let mut daemon = office.start();
    office.await_mails(2);
    daemon.stop();
    fs::remove_file(office.path("inbox/processed")).unwrap();
    let _daemon = office.start();
    wait_for("the move", || office.files("inbox/processed").len() == 2);
    assert_eq!(office.outcomes(), ["applied", "applied"]);
}

#[test]
fn an_outage_of_the_register_is_mailed_once_it_can_be() {
    let alerts =
        "[alerts]\nfrom = \"a@at.example\"\nto = [\"b@at.example\"]\nunreachable_minutes = 0.001\n";
    let office = Office::new("AUT", alerts);
    let _daemon = office.start();
    let other = office.database();
    other.execute_batch("BEGIN IMMEDIATE").unwrap();
    office.write("inbox/a.csv", csv(&[quiet("CZE-1")]));
    wait_for("the outage", || {
        !office.run(&["status", "--json"]).json()["intake"]["outage"].is_null()
    });
    drop(other);
    let mails = office.await_mails(2);
    assert_says(&mails[0].text(), &["The intake is failing", "database is locked"]);
    assert_eq!(mails[1].subject(), "Back: the intake works again");
}

#[test]
fn a_lost_register_is_not_quietly_replaced_by_an_empty_one() {
    let office = Office::austria();
    let mut daemon = office.start();
    office.write("inbox/a.csv", csv(&[listener("AUT-1")]));
    wait_for("the move", || office.files("inbox/processed") == ["a.csv"]);
    daemon.stop();
    office.write("state/register.sqlite", "");
    assert_says(&Run::of(&mut office.daemon_command()).expect(1).err, &["is lost"]);
    assert_says(&office.run(&["audit"]).expect(2).err, &["restore a backup"]);
    fs::remove_dir_all(office.path("state")).unwrap();
    let _daemon = office.start();
    assert_says(
        &office.run(&["status"]).expect(1).out,
        &["holds 1 file, but the register knows only 0"],
    );
}

/// So many stations in breach, at so many places, that their assessment takes minutes.
fn heavy_file() -> String {
    let one = csv(&[loud("CZE-@").with("latitude", "48.8@").with("rx_frequency_mhz", 24703)]);
    let (head, row) = one.split_once('\n').unwrap();
    let rows: String = (10_000..40_000).map(|n| row.replace('@', &n.to_string())).collect();
    format!("{head}\n{rows}")
}

fn assert_set_aside(office: &Office, alert: &Mail) {
    assert_says(&alert.text(), &["crashed or stalled three times", "NOT ASSESSED"]);
    office.await_references(&["CZE-1"]);
    assert_eq!(office.outcomes(), ["held", "applied"]);
}

#[test]
fn a_file_that_stalls_is_set_aside_after_three_tries_and_the_rest_go_on() {
    let office = Office::austria();
    office.configure("[inbox]", "stall_minutes = 0.05\n[inbox]");
    office.write("inbox/a.csv", heavy_file());
    pause(20);
    office.write("inbox/b.csv", csv(&[quiet("CZE-1")]));
    for _ in 0..3 {
        assert_eq!(office.start().end(), Some(1));
        office.await_status("stall_minutes");
    }
    let _daemon = office.start();
    assert_set_aside(&office, &office.await_mails(1)[0]);
}

#[test]
fn a_mail_that_aborts_the_daemon_is_set_aside_but_a_clean_stop_is_no_try() {
    let lab = Lab::with_imap();
    let office = lab.austria();
    lab.notify(heavy_file());
    lab.notify(csv(&[quiet("CZE-1")]));
    for signal in [Signal::ABORT, Signal::TERM, Signal::ABORT, Signal::ABORT] {
        let mut daemon = office.start();
        wait_for("the assessment", || office.read("state/tries").ends_with(' '));
        daemon.signal(signal);
        assert_eq!(daemon.end(), (signal == Signal::TERM).then_some(0));
    }
    let _daemon = office.start();
    assert_set_aside(&office, &lab.await_mails("duty", 1)[0]);
}
