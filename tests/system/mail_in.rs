//! Notifications that arrive by IMAP.

use std::time::Instant;

use crate::support::*;

fn await_contact(office: &Office) {
    wait_for("the mailbox", || {
        !office.run(&["status", "--json"]).json()["mailbox"]["last_contact"].is_null()
    });
}

fn with_header(header: &str, mail: Vec<u8>) -> Vec<u8> {
    [format!("{header}\r\n").into_bytes(), mail].concat()
}

fn attaching(from: &str, file: &str) -> Vec<u8> {
    letter(from, &[("list.csv", "text/csv", file.as_bytes())])
}

#[test]
fn a_mail_becomes_an_alert_without_waiting_for_a_poll() {
    let lab = Lab::with_imap();
    let office = lab.austria();
    office.configure("authserv_id", "poll_seconds = 3600\nauthserv_id");
    let _daemon = office.start();
    await_contact(&office);
    let (file, start) = (csv(&[loud("CZE-1").with("name", "Břeclav")]), Instant::now());
    lab.notify(encoding_rs::WINDOWS_1250.encode(&file).0);
    let alert = lab.await_mails("duty", 1).remove(0);
    println!("from the mail to the alert: {:?}", start.elapsed());
    assert_says(&alert.text(), &["CZE-1 exceeds", "Břeclav"]);
    // People read this mailbox too.
    assert_eq!(lab.shell("doveadm -c dovecot.conf search -u aut UNSEEN").lines().count(), 1);
    assert!(lab.mails("cze").is_empty(), "receipts are off by default");
}

#[test]
fn starttls_a_token_and_a_server_without_idle_work_too() {
    let mut lab = Lab::new();
    lab.start_imap("imap_capability = IMAP4rev1\n");
    let office = lab.austria();
    office.configure(
        &format!("{}\nsecurity = \"tls\"", lab.imap_tls),
        &format!("{}\npoll_seconds = 0.2", lab.imap_starttls),
    );
    office.configure(
        &format!("{}\nsecurity = \"starttls\"", lab.smtp_starttls),
        &format!("{}\nsecurity = \"tls\"", lab.smtp_tls),
    );
    office.configure(
        &format!("password_file = {:?}", lab.path("secret")),
        "token_command = [\"cat\", \"token\"]",
    );
    office.write("token", "expired-token\n");
    let daemon = office.start();
    wait_for("the refusal", || daemon.log().contains("logging in failed"));
    office.write("token", "lab-secret\n");
    await_contact(&office);
    lab.notify(csv(&[loud("A")]));
    lab.await_mails("duty", 1);
    assert_says(&office.run(&["mail", "test"]).expect(0).out, &["SMTP: ok", "is polled"]);
    assert!(!daemon.log().contains("expired-token") && !daemon.log().contains("lab-secret"));
}

#[test]
fn a_dropped_connection_restarts_and_a_new_uidvalidity_lose_and_repeat_nothing() {
    let mut lab = Lab::with_imap();
    let office = lab.austria();
    let mut daemon = office.start();
    // If the first mail were taken in again, A would come back.
    lab.notify(csv(&[quiet("A")]));
    office.await_references(&["A"]);
    lab.shell("doveadm -c dovecot.conf kick aut");
    lab.notify(csv(&[quiet("A").with("action", "delete"), quiet("B")]));
    office.await_references(&["B"]);

    lab.stop_imap();
    lab.notify(csv(&[quiet("C")]));
    lab.start_imap("");
    office.await_references(&["B", "C"]);

    daemon.stop();
    lab.notify(csv(&[quiet("D")]));
    lab.shell("doveadm -c dovecot.conf flags add -u aut '\\Seen' ALL");
    let _daemon = office.start();
    office.await_references(&["B", "C", "D"]);

    let validity =
        |lab: &Lab| lab.shell("doveadm -c dovecot.conf mailbox status -u aut uidvalidity INBOX");
    let before = validity(&lab);
    // One mail less, so that the new UIDs differ from the old ones.
    lab.shell("doveadm -c dovecot.conf expunge -u aut mailbox INBOX UID 2");
    lab.stop_imap();
    lab.shell("rm mail/aut/dovecot-uidlist mail/aut/dovecot.*");
    lab.notify(csv(&[quiet("E")]));
    lab.start_imap("");
    office.await_references(&["B", "C", "D", "E"]);
    assert_ne!(validity(&lab), before);
    assert_eq!(office.outcomes(), ["applied"; 5]);
}

#[test]
fn forgers_strangers_and_peers_who_speak_for_others_change_nothing() {
    let lab = Lab::with_imap();
    let office = lab.austria();
    office.configure("[peers.CZE]", "[peers.CZE]\nreceipts = true");
    office.import(csv(&[ours("OURS")])).expect(0);
    let before = office.assignments();
    let theirs = csv(&[quiet("A")]);
    let forged_proof = "Authentication-Results: mx.lab; dmarc=pass header.from=cz.example";
    lab.send("x@evil.example", &with_header(forged_proof, attaching("cze@cz.example", &theirs)));
    lab.send("stranger@cz.example", &attaching("stranger@cz.example", &theirs));
    lab.notify(csv(&[quiet("B"), ours("OURS").with("action", "delete")]));
    lab.notify(csv(&[ours("S")
        .with("administration", "SVK")
        .with("latitude", 48.7)
        .with("longitude", 19)]));
    let _daemon = office.start();
    wait_for("four mails", || office.outcomes().len() == 5);
    assert_eq!(office.outcomes()[1..], ["held"; 4]);
    assert_eq!(office.assignments(), before);
    assert_says(
        &office.run(&["held"]).out,
        &[
            "no DMARC, DKIM or SPF pass",
            "stranger@cz.example is not listed",
            "names assignments of AUT",
            "names assignments of SVK",
        ],
    );

    // Only the true peer is answered, and learns nothing of our station.
    assert!(lab.await_mails("cze", 2).iter().all(|receipt| !receipt.text().contains("OURS")));
    assert_says(&lab.await_mails("duty", 1)[0].subject(), &["Held: release or discard"]);
    pause(1500);
    assert_eq!(
        [lab.mails("duty").len(), lab.mails("cze").len(), lab.mails("stranger").len()],
        [1, 2, 0]
    );
    office.run(&["held", "release", "3"]).expect(0);
    assert_eq!(office.references(), ["OURS", "A"]);
}

#[test]
fn a_peers_mail_with_nothing_readable_is_reported_with_the_cause() {
    let lab = Lab::with_imap();
    let office = lab.austria();
    let _daemon = office.start();
    let unreadable: [(_, _, &[u8], _); 3] = [
        ("winmail.dat", "application/ms-tnef", b"\x78\x9f\x3e\x22\0", "winmail.dat"),
        ("smime.p7m", "application/pkcs7-mime", b"0\x80\0", "encrypted"),
        ("list.pdf", "application/pdf", b"%PDF-1.7", "it is a PDF"),
    ];
    for (index, (name, media_type, bytes, cause)) in unreadable.into_iter().enumerate() {
        lab.send("cze@cz.example", &letter("cze@cz.example", &[(name, media_type, bytes)]));
        assert_says(
            &lab.await_mails("duty", index + 1)[index].text(),
            &["holds no notification", cause],
        );
    }
    lab.shell(
        "printf 'Authentication-Results: mx.lab; spf=pass smtp.mailfrom=cz.example\\nFrom: cze@cz.example\\n\\n' > big &&
         head -c 135000000 /dev/zero | tr '\\0' x >> big && mv big mail/aut/new/big",
    );
    assert_says(
        &lab.await_mails("duty", 4)[3].text(),
        &["cze@cz.example", "larger than the limit of 128 MiB"],
    );
    lab.notify(csv(&[quiet("A")]));
    office.await_references(&["A"]);
}

#[test]
fn a_receipt_stays_in_its_thread_and_tells_only_of_the_senders_records() {
    let lab = Lab::with_imap();
    let office = lab.austria();
    office.configure("[peers.CZE]", "[peers.CZE]\nreceipts = true");
    office.import(csv(&[listener("SECRET")])).expect(0);
    let _daemon = office.start();
    let mail = attaching("cze@cz.example", &csv(&[loud("A")]));
    lab.send("cze@cz.example", &mail);
    let receipt = lab.await_mails("cze", 1).remove(0);
    assert_eq!(receipt.header("In-Reply-To"), Mail(mail).header("Message-ID"));
    assert_eq!(
        (&*receipt.subject(), receipt.header("Auto-Submitted").as_deref()),
        ("Re: Our stations", Some("auto-replied"))
    );
    assert_says(&receipt.text(), &["1 added", "no agreement"]);
    assert!(
        lab.await_mails("duty", 1)[0].text().contains("SECRET")
            && !receipt.text().contains("SECRET")
    );

    lab.send(
        "cze@cz.example",
        &with_header("Auto-Submitted: auto-replied", letter("cze@cz.example", &[])),
    );
    lab.send(
        "cze@cz.example",
        &with_header(
            "Auto-Submitted: auto-generated",
            attaching("cze@cz.example", &csv(&[quiet("B")])),
        ),
    );
    lab.notify(csv(&[quiet("C").with("azimuth_deg", "")]));
    assert_says(
        &lab.await_mails("cze", 2)[1].text(),
        &["could not be accepted", "C, field azimuth_deg: missing"],
    );
    assert_eq!(office.outcomes()[1..], ["applied", "noted", "applied", "rejected"]);
}

#[test]
fn two_daemons_that_mail_each_other_come_to_rest() {
    let lab = Lab::with_imap();
    let office = |us: &str, domain, peer: &str, address| {
        let (user, peer) = (
            us.to_lowercase(),
            format!("[peers.{peer}]\naddresses = [\"{address}\"]\nreceipts = true\n"),
        );
        // The worst case: the officer's alerts land in the watched mailbox too.
        Office::new(us, &[lab.sending(&user, domain, &[&user]), lab.watching(&user), peer].concat())
    };
    let (aut, cze) = (
        office("AUT", "at.example", "CZE", "cze@cz.example"),
        office("CZE", "cz.example", "AUT", "aut@at.example"),
    );
    aut.import(csv(&[ours("A")])).expect(0);
    cze.import(csv(&[loud("C")])).expect(0);
    aut.run(&["emit", "--to", "CZE", "--send"]).expect(0);
    cze.run(&["emit", "--to", "AUT", "--send", "--format", "annex2b"]).expect(0);
    let _daemons = [aut.start(), cze.start()];
    // Each gets a notification, a receipt and its own alert.
    wait_for("all mail", || [&aut, &cze].iter().all(|office| office.outcomes().len() == 4));
    pause(2500);
    for (office, user) in [(&aut, "aut"), (&cze, "cze")] {
        assert_eq!((office.references().len(), lab.mails(user).len()), (2, 3));
        assert_eq!(office.run(&["status", "--json"]).json()["mail_queue"], serde_json::json!([]));
    }
}

#[test]
fn a_wrong_certificate_or_a_server_without_tls_gets_no_password() {
    let mut lab = Lab::with_imap();
    let failure = |lab: &Lab, changes: &[(&str, &str)]| {
        let office = lab.austria();
        changes.iter().for_each(|(from, to)| office.configure(from, to));
        let run = office.run(&["mail", "test"]).expect(1);
        assert_eq!(run.out.matches("FAILED").count(), 2, "{}", run.out);
        run.out
    };
    assert_says(&failure(&lab, &[("ca.pem", "other.pem")]), &["name its authority in ca_file"]);
    assert_says(&failure(&lab, &[("\"localhost\"", "\"127.0.0.1\"")]), &["set host to the name"]);
    assert_says(&failure(&lab, &[("ca_file", "#")]), &["not trusted"]);
    lab.stop_imap();
    lab.start_imap("ssl = no\n");
    let [imap, imap_plain, smtp, smtp_plain] =
        [lab.imap_tls, lab.imap_starttls, lab.smtp_starttls, lab.relay]
            .map(|port| format!("port = {port}"));
    let plain = [(&*imap, &*imap_plain), (&smtp, &smtp_plain), ("\"tls\"", "\"starttls\"")];
    assert_eq!(failure(&lab, &plain).matches("nothing is sent without TLS").count(), 2);
    assert!(!lab.shell("cat dovecot.log").contains("Login:"));
}

#[test]
fn with_a_desk_the_digest_and_the_reminder_link_to_it() {
    let lab = Lab::with_imap();
    let office = lab.austria();
    office.configure("[alerts]", "[alerts]\nreminder_minutes = 0.02");
    office.import(csv(&[loud("A")])).expect(0);
    lab.send("stranger@cz.example", &attaching("stranger@cz.example", &csv(&[quiet("B")])));
    let desk = Desk::of(office, "");
    for (subject, page) in [("Held", "received/2"), ("Reminder", "cases")] {
        let is_wanted = |mail: &Mail| mail.subject().starts_with(subject);
        let text = until(subject, || lab.mails("duty").into_iter().find(is_wanted)).text();
        assert_says(&text, &[&format!("{}/{page}", desk.url)]);
        assert!(!text.contains("fwacoord "), "{text}");
    }
}
