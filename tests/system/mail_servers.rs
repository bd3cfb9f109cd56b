//! Mail servers that are slow, strict or odd, and within the RFCs.

use std::sync::atomic::{AtomicBool, Ordering};

use crate::support::*;

fn two_mails() -> Vec<Vec<u8>> {
    vec![proven_mail(&[quiet("A")]), proven_mail(&[quiet("B")])]
}

#[test]
fn a_slow_confirmation_delivers_one_copy() {
    // No command takes the time allowed. All together do, and so does the final dot alone.
    let server = ScriptedSmtp::start(|line| {
        pause(if line == "." { 3000 } else { 700 });
        None
    });
    let office = server.austria("timeout_seconds = 2");
    office.import(csv(&[loud("A")])).expect(0);
    let daemon = office.start();
    wait_for("the delivery", || daemon.log().contains("mail sent"));
    assert_eq!(server.heard(".").len(), 1);
}

#[test]
fn a_stop_waits_a_moment_for_the_confirmation_and_not_ten_minutes() {
    for (milliseconds, left) in [(1000, "0 waiting"), (600_000, "1 waiting")] {
        let server = ScriptedSmtp::start(move |line| {
            pause(if line == "." { milliseconds } else { 0 });
            None
        });
        let office = server.austria("");
        office.import(csv(&[loud("A")])).expect(0);
        let mut daemon = office.start();
        wait_for("the dot", || !server.heard(".").is_empty());
        daemon.signal(rustix::process::Signal::TERM);
        assert_eq!(daemon.end(), Some(0));
        assert_says(&office.run(&["status"]).out, &[left]);
    }
}

#[test]
fn ehlo_gives_a_full_name_and_a_refusal_of_it_loses_no_mail() {
    let is_known = AtomicBool::new(false);
    let server = ScriptedSmtp::start(move |line| {
        if line.starts_with("EHLO") {
            is_known.store(line == "EHLO fwa.at.example", Ordering::SeqCst);
        }
        (line.starts_with("RCPT") && !is_known.load(Ordering::SeqCst))
            .then_some("554 5.7.1 Helo command rejected: Access denied")
    });
    let office = server.austria("#ehlo_name = \"fwa.at.example\"");
    office.import(csv(&[loud("A")])).expect(0);
    let mut daemon = office.start();
    assert_says(&office.await_status("set ehlo_name"), &["1 waiting", "0 refused"]);
    assert!(server.heard("EHLO")[0].contains('.'));
    office.configure("#ehlo_name", "ehlo_name");
    daemon.signal(rustix::process::Signal::HUP);
    office.await_status("0 waiting");
    office.configure("fwa.at.example", "fwa");
    assert_says(&office.run(&["status"]).expect(78).err, &["field ehlo_name: give a full name"]);
}

#[test]
fn dovecot_takes_umlauts_in_a_folder_and_in_a_password() {
    let mut lab = Lab::new();
    lab.start_imap("passdb {\n  driver = static\n  args = password=Grüße\n}\n");
    lab.shell("doveadm -c dovecot.conf mailbox create -u aut 'Anträge & Co'; echo Grüße > secret");
    for folder in ["Anträge & Co", "Antr&AOQ-ge &- Co"] {
        let office = Office::new("AUT", &format!("{}folder = {folder:?}\n", lab.watching("aut")));
        assert_says(&office.run(&["mail", "test"]).expect(0).out, &["IMAP: ok"]);
    }
}

#[test]
fn the_login_is_one_that_the_server_allows() {
    for (greeting, password, sent) in [
        ("* OK [CAPABILITY IMAP4rev1 AUTH=PLAIN]", "a\"b", r#"LOGIN "aut" "a\"b""#),
        ("* OK [CAPABILITY IMAP4rev1 LOGINDISABLED auth=plain]", "word", "AUTHENTICATE PLAIN"),
        ("* OK [CAPABILITY IMAP4rev1 AUTH=PLAIN]", "wörd", "AUTHENTICATE PLAIN"),
        ("* OK [CAPABILITY IMAP4rev1]", "wörd", "LOGIN \"aut\" {5}wörd"),
        ("* OK ask me", "word", "CAPABILITY, AUTHENTICATE PLAIN"),
        ("* PREAUTH [CAPABILITY IMAP4rev1]", "word", "EXAMINE \"INBOX\""),
    ] {
        let server = ScriptedImap::start(greeting, Vec::new(), |client, command| {
            if command == "CAPABILITY" {
                client.say("* CAPABILITY IMAP4rev1 LOGINDISABLED AUTH=PLAIN");
            } else if command == "AUTHENTICATE PLAIN" {
                client.say("+");
                let is_right = ["AGF1dAB3b3Jk", "AGF1dAB3w7ZyZA=="].contains(&&*client.line()?);
                return (!is_right).then_some("NO wrong");
            }
            None
        });
        let office = server.austria();
        office.write("secret", password);
        office.run(&["mail", "test"]).expect(0);
        let commands = server.folder.commands.lock().unwrap().join(", ");
        assert!(commands.starts_with(sent), "{greeting}: {commands}");
    }
}

#[test]
fn a_server_that_will_not_have_us_gets_no_password_and_is_quoted() {
    for (greeting, security, cause) in [
        ("* BYE too many connections", "none", "hung up: too many connections"),
        ("* OK [CAPABILITY IMAP4rev1 LOGINDISABLED]", "none", "LOGINDISABLED"),
        ("* PREAUTH welcome", "starttls", "nothing is sent without TLS"),
        ("+OK POP3 ready", "none", "not that of an IMAP server"),
    ] {
        let server = ScriptedImap::start(greeting, Vec::new(), |_, _| None);
        let office = server.austria();
        office.configure("none", security);
        assert_says(&office.run(&["mail", "test"]).expect(1).out, &[cause]);
        assert_eq!(server.count(""), 0);
    }
}

#[test]
fn warnings_and_odd_responses_fail_no_command() {
    let server = ScriptedImap::start("* OK", two_mails(), |client, _| {
        client.say(b"* NO [ALERT] Postfach zu 98% gef\xfcllt\r\n* BAD\r\n* XSTATE {3}\r\nBYE");
        None
    });
    let office = server.austria();
    let _daemon = office.start();
    office.await_references(&["A", "B"]);
    assert_eq!(server.count("LOGIN"), 1);
}

#[test]
fn a_listing_or_a_fetch_may_take_long_while_bytes_flow() {
    let (mails, is_first) = (two_mails(), AtomicBool::new(true));
    let first = mails[0].clone();
    let server = ScriptedImap::start("* OK", mails, move |client, command| {
        let answer = if command.starts_with("UID FETCH 1 ") {
            let head = format!("* 1 FETCH (UID 1)\r\n* 1 FETCH (BODY[]<0> {{{}}}\r\n", first.len());
            [head.as_bytes(), &first, b")\r\n"].concat()
        } else if command.contains("SIZE") && is_first.swap(false, Ordering::SeqCst) {
            b"* 1 FETCH (UID 1 RFC822.SIZE 900)\r\n* 2 FETCH (UID 2 RFC822.SIZE 900)\r\n".into()
        } else {
            return None;
        };
        for piece in answer.chunks(answer.len() / 6) {
            pause(450);
            client.write(piece);
        }
        Some("OK done")
    });
    let office = server.austria();
    let _daemon = office.start();
    office.await_references(&["A", "B"]);
    assert_eq!(server.count("LOGIN"), 1);
}

#[test]
fn a_server_that_only_says_it_is_busy_is_an_outage() {
    let server = ScriptedImap::start("* OK", two_mails(), |client, command| {
        for _ in (0..2000).take_while(|_| command == "NOOP") {
            client.say("* OK hang in there");
            pause(20);
        }
        None
    });
    let office = server.austria();
    office.configure("timeout_seconds = 2", "timeout_seconds = 0.3");
    let _daemon = office.start();
    office.await_status("without answering");
}

#[test]
fn a_faulty_listing_hides_no_mail() {
    let quirks: [fn(&mut Client, &str) -> Option<&'static str>; 4] = [
        |client, command| {
            command.contains("SIZE").then(|| {
                client.say("* NO one is damaged\r\n* 2 FETCH (UID 2 RFC822.SIZE 900)");
                "OK done"
            })
        },
        |_, command| command.contains("SIZE").then_some("NO some could not be fetched"),
        |client, command| {
            command.contains("SIZE").then(|| {
                client.say("* BYE internal error");
                "NO"
            })
        },
        |_, command| command.contains("SEARCH").then_some("BAD unknown command"),
    ];
    for quirk in quirks {
        let server = ScriptedImap::start("* OK", two_mails(), quirk);
        let office = server.austria();
        let _daemon = office.start();
        office.await_references(&["A", "B"]);
    }
}
