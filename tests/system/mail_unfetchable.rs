//! A mail that the server lists and does not hand over.

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use crate::support::*;

type Fault = fn(&mut Client) -> &'static str;

const REFUSAL: Fault = |_| "NO FETCH failed";

/// The text of a mail fails while the bit of its UID is set. `item` is what fails.
fn server(
    mails: &[&[Station]],
    item: &'static str,
    fault: Fault,
) -> (ScriptedImap, Arc<AtomicU32>) {
    let failing = Arc::new(AtomicU32::new(0));
    let bits = Arc::clone(&failing);
    let mails = mails.iter().map(|stations| proven_mail(stations)).collect();
    let server = ScriptedImap::start("* OK", mails, move |client, command| {
        let uid: u32 = command.strip_prefix("UID FETCH ")?.split(' ').next()?.parse().ok()?;
        (command.contains(item) && bits.load(Ordering::SeqCst) & (1 << uid) != 0)
            .then(|| fault(client))
    });
    (server, failing)
}

fn fail(failing: &AtomicU32, uids: &[u32]) {
    failing.store(uids.iter().map(|uid| 1 << uid).sum(), Ordering::SeqCst);
}

fn at(reference: &str, eirp: i32) -> Station {
    quiet(reference).with("eirp_dbw", eirp)
}

fn eirps(office: &Office) -> Vec<f64> {
    office.assignments().iter().map(|station| station["eirp_dbw"].as_f64().unwrap()).collect()
}

#[test]
fn however_it_fails_it_is_reported_by_its_uid_and_blocks_no_other() {
    let faults: [(Fault, &str); 7] = [
        (REFUSAL, "the server refused: FETCH failed"),
        (|_| "OK FETCH completed", "sent no text"),
        (|client| (client.say("* NO damaged\r\n* 2 FETCH (UID 2 BODY[] NIL)"), "OK").1, "damaged"),
        (
            |client| (client.say("* 2 FETCH (UID 2 BODY[] {2}\r\nFrom: x)"), "OK").1,
            "cannot be read",
        ),
        (|client| (client.say("* BYE internal error"), "NO").1, "hung up: internal error"),
        (|client| (client.hang_up(), "NO").1, "closed the connection"),
        (|_| (pause(3000), "NO").1, "no answer within 2 s"),
    ];
    std::thread::scope(|scope| {
        for (fault, cause) in faults {
            scope.spawn(move || {
                let (server, failing) =
                    server(&[&[quiet("A")], &[quiet("B")], &[quiet("C")]], "PEEK[]", fault);
                fail(&failing, &[2]);
                let office = server.austria();
                let _daemon = office.start();
                office.await_references(&["A", "C"]);
                let alert = office.await_mails(1).remove(0);
                assert_says(&alert.subject(), &["Not fetched: mail UID 2 \"Our stations\""]);
                assert_says(&alert.text(), &[cause, "cze@cz.example", "toml held discard 2"]);
            });
        }
    });
}

#[test]
fn it_is_tried_across_restarts_and_takes_its_place_in_the_order() {
    let mails: [&[_]; 3] = [
        &[at("A", -41), at("B", -41), at("C", -41)],
        &[at("B", -42), at("C", -42)],
        &[at("C", -43)],
    ];
    let (server, failing) = server(&mails, "BODY", REFUSAL);
    fail(&failing, &[1, 2]);
    let office = server.austria();
    let mut daemon = office.start();
    office.await_references(&["C"]);
    assert_says(&office.run(&["status"]).expect(1).out, &["2 files held"]);
    assert_says(&office.run(&["held", "release", "1"]).expect(2).err, &["has not been fetched"]);
    daemon.stop();

    fail(&failing, &[2]);
    let mut daemon = office.start();
    office.await_references(&["A", "B", "C"]);
    fail(&failing, &[]);
    wait_for("the last mail", || office.run(&["held"]).out.contains("Nothing is held"));
    assert_eq!(eirps(&office), [-41.0, -42.0, -43.0]);
    let told =
        |start| office.mails().iter().filter(|mail| mail.subject().starts_with(start)).count();
    wait_for("the news", || told("Fetched: mail UID") == 2);
    assert_eq!(told("Not fetched: mail UID"), 2);

    // The late mails have not set the folder's progress back.
    daemon.stop();
    server.folder.mails.lock().unwrap().push(proven_mail(&[quiet("D")]));
    let _daemon = office.start();
    office.await_references(&["A", "B", "C", "D"]);
    assert_eq!(office.outcomes(), ["held", "held", "applied", "applied", "applied", "applied"]);
}

#[test]
fn it_undoes_nothing_when_it_comes_under_a_new_uidvalidity() {
    // With its headers, and without.
    for item in ["PEEK[]", "BODY"] {
        let (server, failing) =
            server(&[&[at("A", -41), at("B", -41)], &[at("B", -42)]], item, REFUSAL);
        fail(&failing, &[1]);
        let office = server.austria();
        let mut daemon = office.start();
        office.await_references(&["B"]);
        daemon.stop();
        fail(&failing, &[]);
        server.folder.uid_validity.store(7, Ordering::SeqCst);
        let _daemon = office.start();
        office.await_references(&["A", "B"]);
        assert_eq!(eirps(&office), [-41.0, -42.0]);
        assert_says(&office.run(&["held"]).out, &["Nothing is held"]);
    }
}

#[test]
fn it_undoes_nothing_when_it_comes_late_and_is_then_held_and_released() {
    let mails: [&[_]; 2] = [&[at("B", -41), ours("OURS")], &[at("B", -42)]];
    let (server, failing) = server(&mails, "BODY", REFUSAL);
    fail(&failing, &[1]);
    let office = server.austria();
    let _daemon = office.start();
    office.await_references(&["B"]);
    fail(&failing, &[]);
    wait_for("the late mail", || office.outcomes().len() == 3);
    office.run(&["held", "release", "3"]);
    assert_eq!(eirps(&office), [-10.0, -42.0]);
}

#[test]
fn a_server_that_gives_no_mail_at_all_is_an_outage_and_keeps_the_order() {
    let (server, failing) = server(&[&[at("A", -41)], &[at("A", -42)]], "BODY", REFUSAL);
    fail(&failing, &[1, 2]);
    let office = server.austria();
    let _daemon = office.start();
    office.await_status("neither UID 1 nor other mail can be fetched");
    fail(&failing, &[]);
    wait_for("both mails", || office.outcomes() == ["applied"; 2]);
    assert_eq!((eirps(&office), office.mails().len()), (vec![-42.0], 0));
}

#[test]
fn a_passing_failure_troubles_nobody() {
    static TRIES: AtomicU32 = AtomicU32::new(0);
    let fault: Fault = |_| (TRIES.fetch_add(1, Ordering::SeqCst), "NO [UNAVAILABLE] later").1;
    let (server, failing) = server(&[&[quiet("A")], &[quiet("B")]], "BODY", fault);
    fail(&failing, &[1]);
    let office = server.austria();
    let _daemon = office.start();
    wait_for("two failures", || TRIES.load(Ordering::SeqCst) >= 2);
    fail(&failing, &[]);
    office.await_references(&["A", "B"]);
    assert_eq!((office.outcomes().len(), office.mails().len()), (2, 0));
}

#[test]
fn the_only_mail_is_reported_too_and_the_officer_can_give_it_up() {
    let (server, failing) = server(&[&[quiet("A")]], "BODY", REFUSAL);
    fail(&failing, &[1]);
    let office = server.austria();
    let mut daemon = office.start();
    assert_says(&office.await_mails(1)[0].subject(), &["UID 1 of an unknown sender"]);
    office.run(&["held", "discard", "1"]).expect(0);
    daemon.stop();
    fail(&failing, &[]);
    server.folder.mails.lock().unwrap().push(proven_mail(&[quiet("B")]));
    let _daemon = office.start();
    office.await_references(&["B"]);
    pause(1000);
    assert_eq!(office.references(), ["B"]);
}
