//! Whose Authentication-Results are believed.

use crate::support::*;

const RECEIVED: &str = "Received: from mail.cz.example ([192.0.2.1]) by mx.lab with ESMTP";

/// The references of those mails that count for CZE. Each has its reference and its headers.
fn believed(authserv_id: &str, mails: &[(&str, &[&str])]) -> Vec<String> {
    let mail = |(reference, headers): &(&str, &[&str])| {
        let line = |header: &&str| {
            let name = if *header == RECEIVED { "" } else { "Authentication-Results: " };
            format!("{name}{header}\r\n")
        };
        let file = csv(&[quiet(reference)]);
        let rest = letter("cze@office.gv.at", &[("list.csv", "text/csv", file.as_bytes())]);
        [headers.iter().map(line).collect::<String>().into_bytes(), rest].concat()
    };
    let server = ScriptedImap::start("* OK", mails.iter().map(mail).collect(), |_, _| None);
    let office = server.austria();
    office.configure("mx.lab", authserv_id);
    office.configure("cz.example", "office.gv.at");
    let _daemon = office.start();
    wait_for("all mails", || office.outcomes().len() == mails.len());
    office.references()
}

#[test]
fn each_method_may_have_its_own_header() {
    let [none, fail, spf, suffix] = [
        "mx.lab; dmarc=none header.from=office.gv.at",
        "mx.lab; dmarc=fail header.from=office.gv.at",
        "mx.lab; spf=pass smtp.mailfrom=office.gv.at",
        "mx.lab; spf=pass smtp.mailfrom=other@gv.at",
    ];
    let mails: [(_, &[_]); 5] = [
        ("SPLIT", &[none, spf, RECEIVED]),
        ("FAILED", &[spf, fail, RECEIVED]),
        ("FORGED", &[none, RECEIVED, spf, RECEIVED]),
        ("ADJACENT", &[RECEIVED, none, spf, RECEIVED]),
        ("SUFFIX", &[none, suffix, RECEIVED]),
    ];
    assert_eq!(believed("mx.lab", &mails), ["SPLIT"]);
}

#[test]
fn microsoft_365_is_believed_with_or_without_its_name() {
    let [pass, fail] =
        ["pass", "fail"].map(|result| format!("dmarc={result} header.from=office.gv.at"));
    let [named_pass, named_fail] = [&pass, &fail].map(|text| format!("mx.microsoft.com 1; {text}"));
    let mails: [(_, &[&str]); 4] = [
        ("NAMED", &[RECEIVED, &named_pass, RECEIVED]),
        ("NAMELESS", &[RECEIVED, &pass, RECEIVED]),
        ("FORGED-1", &[&named_fail, &pass, RECEIVED]),
        ("FORGED-2", &[&fail, &named_pass, RECEIVED]),
    ];
    for authserv_id in ["", "mx.microsoft.com"] {
        assert_eq!(believed(authserv_id, &mails), ["NAMED", "NAMELESS"]);
    }
}
