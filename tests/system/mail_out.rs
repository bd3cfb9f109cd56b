//! No alert is ever lost.

use std::net::TcpListener;

use crate::support::*;

#[test]
fn a_refused_or_deferred_recipient_blocks_no_other() {
    let lab = Lab::new();
    let office =
        Office::new("AUT", &lab.sending("aut", "at.example", &["reject", "tempfail", "duty"]));
    let _daemon = office.start();
    office.import(csv(&[loud("A")])).expect(0);
    let id = lab.await_mails("duty", 1)[0].header("Message-ID");
    assert!(
        lab.await_mails("deferred", 2).iter().all(|attempt| attempt.header("Message-ID") == id)
    );
    assert_says(
        &office.run(&["status"]).expect(1).out,
        &["reject@at.example was refused", "550", "tempfail@at.example waits", "451"],
    );

    lab.shell("touch mail/accept");
    assert_eq!(lab.await_mails("tempfail", 1)[0].header("Message-ID"), id);
    assert_eq!(office.run(&["status", "--json"]).json()["mail_queue"][0]["attempts"], 1);
    office.run(&["mail", "retry", "--to", "deputy@at.example"]).expect(0);
    assert_eq!(lab.await_mails("deputy", 1)[0].header("Message-ID"), id);
    wait_for("an empty queue", || office.run(&["status"]).out.contains("0 waiting, 0 refused"));
    assert_eq!(lab.mails("duty").len(), 1);
}

#[test]
fn a_silent_server_stops_neither_the_intake_nor_the_queue() {
    let mut lab = Lab::new();
    lab.stop_smtp();
    // The kernel accepts the connection, and nobody ever speaks.
    let silent = [lab.smtp_starttls, lab.imap_tls]
        .map(|port| TcpListener::bind(("127.0.0.1", port)).unwrap());
    let office = lab.austria();
    office.configure("ca_file", "timeout_seconds = 1\nca_file");
    let daemon = office.start();
    for reference in ["A", "B"] {
        office.write("inbox/list.csv", csv(&[loud(reference)]));
        wait_for("the intake", || !office.path("inbox/list.csv").exists());
    }
    wait_for("both deadlines", || {
        ["mail waits", "mailbox:"].iter().all(|words| daemon.log().contains(words))
    });
    assert_says(
        &office.run(&["status"]).expect(1).out,
        &["2 waiting", "no answer within 1 s", "Mailbox failing"],
    );
    drop(silent);
    lab.start_smtp();
    lab.await_mails("duty", 2);
}

#[test]
fn the_queue_survives_a_restart_and_a_wrong_password() {
    let lab = Lab::new();
    let office = Office::new("AUT", &lab.sending("aut", "at.example", &["duty"]));
    lab.shell("echo not-the-password > secret");
    assert_says(
        &office.import(csv(&[loud("A")])).err,
        &["the daemon that sends it is not running"],
    );
    let mut daemon = office.start();
    wait_for("the failure", || daemon.log().contains("check username and the password"));
    daemon.signal(rustix::process::Signal::KILL);
    daemon.stop();
    assert!(!daemon.log().contains("not-the-password"));
    lab.shell("echo lab-secret > secret");
    let _daemon = office.start();
    lab.await_mails("duty", 1);
    office.run(&["mail", "test", "--send"]).expect(0);
    assert_says(&lab.await_mails("duty", 2)[1].subject(), &["Test mail"]);
}

#[test]
fn line_breaks_in_names_add_no_header_and_no_log_line() {
    let office = Office::austria();
    let daemon = office.start();
    let station = loud("=?utf-8?Q?=0D=0ABcc:_x@evil.example?=")
        .with("name", "x\r\nBcc: x@evil.example\r\n\r\n.\r\n");
    office
        .write("inbox/a\r\nBcc: x@evil.example", csv(&[station, quiet("F").with("latitude", "")]));
    let mail = office.await_mails(1).remove(0);
    assert_eq!(mail.header("Bcc"), None);
    assert!(!mail.subject().contains(['\r', '\n']));
    for text in [String::from_utf8(mail.0).unwrap(), daemon.log()] {
        assert!(!text.contains("\nBcc:"), "{text}");
    }
}

#[test]
fn mail_goes_out_once_while_long_work_holds_the_register() {
    let lab = Lab::new();
    let office = Office::new("AUT", &lab.sending("aut", "at.example", &["duty"]));
    for reference in ["A", "B"] {
        office.import(csv(&[loud(reference)])).expect(0);
    }
    let long_work = rusqlite::Connection::open(office.path("state/register.sqlite")).unwrap();
    long_work.execute_batch("BEGIN IMMEDIATE").unwrap();
    let _daemon = office.start();
    lab.await_mails("duty", 2);
    pause(1500);
    drop(long_work);
    wait_for("an empty queue", || office.run(&["status"]).out.contains("0 waiting"));
    assert_eq!(lab.mails("duty").len(), 2);
}

#[test]
fn a_notification_that_was_given_up_is_made_good_by_the_next() {
    let lab = Lab::new();
    let office = Office::new(
        "AUT",
        &(lab.sending("aut", "at.example", &["duty"])
            + "[peers.CZE]\naddresses = [\"reject@cz.example\"]\n"),
    );
    office.import(csv(&[ours("A")])).expect(0);
    let _daemon = office.start();
    office.run(&["emit", "--to", "CZE", "--send"]).expect(0);
    wait_for("the refusal", || office.run(&["status"]).out.contains("1 refused"));
    office.run(&["mail", "dismiss"]).expect(0);
    assert_says(
        &office.run(&["emit", "--to", "CZE"]).expect(0).out,
        &["<scope>complete</scope>", "<reference>A</reference>"],
    );
    assert_says(&office.run(&["emit", "--to", "CZE"]).expect(0).err, &["Nothing to notify"]);
}
