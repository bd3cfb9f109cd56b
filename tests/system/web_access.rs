//! Nobody gets into the web desk who does not belong.

use std::io::{Read, Write};
use std::net::TcpStream;
use std::process::Command;

use rustix::process::Signal;

use crate::support::*;

const SECRET: &str = "Z-SECRET";
const TWO: &str = "officers = [\"anna@at.example\", \"ben@at.example\"]\n";

fn desk(more: &str) -> Desk {
    let office = Office::austria();
    office.import(csv(&[loud(SECRET)])).expect(0);
    Desk::of(office, more)
}

/// Each with values that exist, and some that are no route.
fn every_route() -> Vec<(&'static str, String)> {
    let filled = |path: &str| {
        let part = |part| match part {
            "{administration}" => "CZE",
            varying if str::starts_with(varying, '{') => "1",
            fixed => fixed,
        };
        format!("{}?reference={SECRET}", Vec::from_iter(path.split('/').map(part)).join("/"))
    };
    let others =
        [("GET", "/nothing"), ("POST", "/nothing"), ("DELETE", "/cases/1"), ("HEAD", "/cases")];
    fwacoord_web::routes().chain(others).map(|(method, path)| (method, filled(path))).collect()
}

fn is_for_signing_in(path: &str) -> bool {
    path.starts_with("/sign-in") || path.starts_with("/desk.css")
}

/// It moves whenever another connection has changed the register.
fn version(register: &rusqlite::Connection) -> i64 {
    register.query_row("PRAGMA data_version", [], |row| row.get(0)).unwrap()
}

#[test]
fn every_route_gives_a_stranger_nothing_but_the_sign_in_page() {
    let desk = desk("");
    let register = desk.office.database();
    let (before, officer) = (version(&register), desk.sign_in(DUTY));
    let cookie_name = officer.headers[0].1.split('=').next().unwrap();
    let link = desk.link(DUTY);
    let mut with_guard_alone = desk.stranger();
    with_guard_alone.guard = officer.guard.clone();
    for stranger in [
        with_guard_alone,
        desk.stranger().with("remote-user", DUTY),
        desk.stranger()
            .with("cookie", &format!("{cookie_name}={}", link.rsplit('/').next().unwrap())),
    ] {
        for (method, path) in every_route() {
            let answer = match method {
                "POST" => stranger.post(&path, &[("action", "close"), ("case", "1")]),
                _ => stranger.ask(method, &path, b""),
            };
            assert_eq!(answer.header("set-cookie"), "", "{method} {path}");
            assert_says(answer.header("content-security-policy"), &["default-src 'none'"]);
            assert!(
                !answer.body.contains(SECRET) && !answer.body.contains(DUTY),
                "{method} {path}"
            );
            if method == "POST" && !is_for_signing_in(&path) {
                assert_says(&answer.expect(403).text(), &["not signed in"]);
            } else if !is_for_signing_in(&path) {
                assert!(answer.expect(303).header("location").starts_with("/sign-in"), "{path}");
            }
        }
    }
    assert_eq!(version(&register), before);
}

#[test]
fn every_route_refuses_another_origin_another_host_and_a_form_without_its_guard() {
    let desk = desk(TWO);
    let register = desk.office.database();
    let (before, anna) = (version(&register), desk.sign_in("anna@at.example"));
    let mut with_bens_guard = anna.clone();
    with_bens_guard.guard = desk.sign_in("ben@at.example").guard;
    let form = [("action", "close"), ("case", "1")];
    for (method, path) in every_route() {
        let rebound = anna.with("host", "desk.evil.example").ask(method, &path, b"").expect(421);
        assert!(!rebound.body.contains(SECRET));
        let from_abroad = anna.with("origin", "https://evil.example");
        if method != "POST" {
            let answer = from_abroad.ask(method, &path, b"");
            assert_eq!(answer.header("access-control-allow-origin"), "", "{path}");
            assert_eq!(answer.header("cross-origin-resource-policy"), "same-origin", "{path}");
            assert!(!answer.header("content-security-policy").contains("unsafe"), "{path}");
            continue;
        }
        let other_port = anna.with("origin", "http://127.0.0.1:1");
        let same_site = anna.with("sec-fetch-site", "same-site");
        for foreign in [from_abroad, other_port, same_site, anna.with("origin", "null")] {
            assert_says(&foreign.post(&path, &form).expect(403).text(), &["another site"]);
        }
        if !is_for_signing_in(&path) {
            with_bens_guard.post(&path, &form).expect(403);
            anna.ask(method, &path, b"action=close&case=1").expect(403);
        }
    }
    assert_eq!(version(&register), before, "no GET and no refused POST changes anything");
    anna.with("origin", &desk.url).post("/sign-out", &[]).expect(303);
    anna.get("/nothing").expect(303);
}

#[test]
fn a_link_survives_a_scanner_works_once_and_is_not_stored() {
    let desk = desk("");
    let link = desk.link(DUTY);
    let path = link.strip_prefix(&desk.url).unwrap();
    assert_eq!(desk.stranger().get(path).expect(200).header("set-cookie"), "");
    let entered = desk.stranger().post(path, &[]).expect(303);
    assert_says(entered.header("set-cookie"), &["HttpOnly", "SameSite=Lax", "Max-Age=43200"]);
    assert_says(&desk.stranger().post(path, &[]).expect(403).text(), &["has been used"]);

    let session = entered.header("set-cookie").split(['=', ';']).nth(1).unwrap();
    for token in [session, desk.link(DUTY).rsplit('/').next().unwrap()] {
        assert_eq!(token.len(), 64);
        Run::of(Command::new("grep").args(["-rq", token]).arg(desk.office.path(""))).expect(1);
    }
    assert_says(&desk.office.run(&["web", "link", "eve@at.example"]).expect(2).err, &["not among"]);
}

#[test]
fn asking_for_links_is_limited_and_does_not_tell_who_is_listed() {
    let desk = desk(TWO);
    let ask = |address| {
        let fields = [("address", address), ("next", "//evil.example")];
        [(); 4]
            .map(|()| desk.stranger().post("/sign-in", &fields))
            .map(|one| (one.status, one.body))
    };
    let (listed, unlisted) = (ask("Anna@at.example"), ask("eve@at.example"));
    assert_eq!(listed, unlisted);
    assert_eq!(listed.map(|answer| answer.0), [200, 200, 200, 429]);

    let mails = desk.office.await_mails(4);
    assert_eq!(mails.len(), 4, "the alert and three links");
    let mail = mails.iter().find(|mail| mail.subject().contains("Sign in")).unwrap();
    assert_says(&mail.header("To").unwrap(), &["anna@at.example"]);
    let text = mail.text();
    let path = text.lines().find_map(|line| line.strip_prefix(&desk.url)).unwrap();
    assert_eq!(desk.stranger().post(path, &[]).expect(303).header("location"), "/");
}

#[test]
fn who_is_taken_off_the_list_is_out_for_good() {
    let desk = desk(TWO);
    let (anna, ben) = (desk.sign_in("anna@at.example"), desk.sign_in("ben@at.example"));
    let link = desk.link("anna@at.example");
    for (from, to) in [("\"anna@at.example\", ", ""), ("[\"ben", "[\"anna@at.example\", \"ben")] {
        desk.office.configure(from, to);
        anna.get("/nothing").expect(303);
        ben.get("/nothing").expect(404);
    }
    desk.stranger().post(link.strip_prefix(&desk.url).unwrap(), &[]).expect(403);
}

#[test]
fn a_fault_in_the_configuration_keeps_nobody_in_and_shows_under_today() {
    let desk = desk(TWO);
    let (anna, ben) = (desk.sign_in("anna@at.example"), desk.sign_in("ben@at.example"));
    desk.office.configure(", \"ben@at.example\"]", "]\ntypo = 1");
    ben.get("/").expect(303);
    assert_says(&anna.get("/").text(), &["needs a person", "is not in use", "typo"]);
    desk.office.configure("typo = 1", "");
    assert_says(&anna.get("/").text(), &["Service well"]);
}

#[test]
fn a_proxy_names_only_officers() {
    let desk = desk(&format!(
        "{TWO}user_header = \"Remote-User\"\nurl = \"https://Desk.at.example:443/\"\n"
    ));
    let proxy = desk.stranger().with("host", "desk.at.example");
    let anna = proxy.with("remote-user", "anna@at.example").guarded();
    anna.with("origin", "https://desk.at.example").post("/sign-out", &[]).expect(303);
    proxy.with("remote-user", "eve@at.example").get("/").expect(403);
    anna.with("remote-user", "ben@at.example").get("/").expect(403);
    proxy.get("/").expect(303);
    assert!(desk.link("ben@at.example").starts_with("https://desk.at.example/sign-in/"));
}

#[test]
fn a_public_address_needs_tls() {
    for (web, expected) in [
        ("listen = \"192.0.2.1:8026\"", "line 7, field listen: other machines reach this address"),
        ("listen = \"[::]:8026\"\nurl = \"https://a.example\"", "it needs TLS"),
        ("listen = \"localhost\"", "an IP address and a port"),
        ("url = \"http://desk.at.example\"", "without TLS"),
        ("url = \"https://at.example/desk\"", "without a path"),
        ("certificate_file = \"web.pem\"", "needs key_file"),
        ("certificate_file = \"web.pem\"\nkey_file = \"web.key\"", "cannot read certificate_file"),
        ("officers = []", "nobody could sign in"),
        ("proxies = [\"10.0.0.0/8\"]", "one IP address"),
    ] {
        let office = Office::new("AUT", &format!("[web]\n{web}\n"));
        let checked = Run::of(office.daemon_command().arg("--check-config"));
        assert_says(&checked.expect(78).err, &[expected]);
    }
}

#[test]
fn over_tls_the_cookie_is_secure() {
    let lab = Lab::new();
    let [certificate, key] = ["server.pem", "server.key"].map(|name| lab.path(name));
    let files = format!("certificate_file = {certificate:?}\nkey_file = {key:?}\n");
    let desk = Desk::of(Office::austria(), &files);
    let link = desk.link(DUTY);
    let (listen, path) = link.strip_prefix("https://").unwrap().split_once('/').unwrap();
    let answer = lab.shell(&format!(
        "printf 'POST /{path} HTTP/1.1\\r\\nHost: {listen}\\r\\nConnection: close\\r\\n\\r\\n' |
         openssl s_client -quiet -verify_return_error -CAfile ca.pem -connect {listen}"
    ));
    assert_says(&answer, &["303", "set-cookie: __Host-", "Secure", "strict-transport-security"]);
}

#[test]
fn the_port_is_open_only_while_it_is_configured() {
    let mut desk = desk("");
    let listen = desk.url.strip_prefix("http://").unwrap();
    desk.office.configure(&format!("[web]\nlisten = \"{listen}\"\n"), "");
    desk.daemon.signal(Signal::HUP);
    wait_for("a closed port", || TcpStream::connect(listen).is_err());
    assert_says(&desk.office.run(&["web", "link", DUTY]).expect(2).err, &["is off"]);
    wait_for("the reload", || desk.daemon.log().contains("was reloaded"));
    desk.office.write("inbox/worse.csv", csv(&[loud(SECRET).with("eirp_dbw", 20)]));
    assert_says(&desk.office.await_mails(2)[1].text(), &["cases show 1"]);
}

#[test]
fn silent_clients_hold_up_neither_the_intake_nor_an_officer_and_are_cut_off() {
    let desk = desk("");
    let listen = desk.url.strip_prefix("http://").unwrap();
    let half_a_form =
        format!("POST /sign-in HTTP/1.1\r\nHost: {listen}\r\nContent-Length: 99\r\n\r\na");
    let silent = Vec::from_iter(["GET / HT", &half_a_form].repeat(50).into_iter().map(|begun| {
        let mut stream = TcpStream::connect(listen).unwrap();
        stream.write_all(begun.as_bytes()).unwrap();
        stream
    }));
    desk.office.write("inbox/next.csv", csv(&[quiet("Z2")]));
    desk.office.await_references(&[SECRET, "Z2"]);
    desk.sign_in(DUTY);
    for mut stream in silent {
        stream.set_read_timeout(Some(std::time::Duration::from_secs(60))).unwrap();
        stream.read_to_end(&mut Vec::new()).unwrap();
    }
}
