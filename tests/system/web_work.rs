//! What the web desk's pages show and do, beside the command.

use serde_json::Value;

use crate::support::*;

const PEER: &str = "[peers.CZE]\naddresses = [\"cze@cz.example\"]\n";

fn desk_with(stations: &[Station]) -> (Desk, Visitor) {
    let office = Office::new("AUT", PEER);
    office.configure("[inbox]", "terrain = \"none\"\n[inbox]");
    if !stations.is_empty() {
        office.import(csv(stations)).expect(0);
    }
    let desk = Desk::of(office, "");
    let officer = desk.sign_in(DUTY);
    (desk, officer)
}

/// Each has a case of its own, and the last is the worst.
fn breaches(count: usize) -> Vec<Station> {
    (0..count).map(|n| loud(&format!("Z{n:03}")).with("eirp_dbw", 8.0 + n as f64 / 10.0)).collect()
}

fn cases(desk: &Desk, filters: &[&str]) -> Vec<Value> {
    desk.office.run(&[&["cases", "--json"], filters].concat()).json()["cases"]
        .as_array()
        .unwrap()
        .clone()
}

fn upload(officer: &Visitor, name: &str, bytes: &[u8], fields: &[(&str, &str)]) -> Answer {
    let head =
        |rest: String| format!("--cut\r\nContent-Disposition: form-data; name={rest}\r\n\r\n");
    let guard = [("guard", officer.guard.as_str())];
    let fields = fields.iter().chain(&guard).map(|(k, v)| head(format!("\"{k}\"")) + v + "\r\n");
    let start = String::from_iter(fields) + &head(format!("\"file\"; filename=\"{name}\""));
    let body = [start.as_bytes(), bytes, b"\r\n--cut--\r\n"].concat();
    officer.with("content-type", "multipart/form-data; boundary=cut").ask(
        "POST",
        "/received",
        &body,
    )
}

#[test]
fn every_list_says_that_it_is_empty_and_what_is_missing_is_not_found() {
    let (_desk, officer) = desk_with(&[]);
    for (page, words) in [
        ("/", "The register is empty"),
        ("/cases", "No case is open"),
        ("/assignments", "The register is empty"),
        ("/received", "Nothing has come in"),
        ("/cases/audit", "Audit of the register of AUT"),
        ("/sent", "Nothing has been sent"),
        ("/sent/notification?to=CZE", "nothing to notify"),
    ] {
        assert_says(&officer.get(page).expect(200).text(), &[words]);
    }
    for page in [
        "/cases/1",
        "/cases/x",
        "/received/1",
        "/received/1/original",
        "/assignments/change?reference=x",
    ] {
        officer.get(page).expect(404);
    }
}

#[test]
fn a_list_takes_the_commands_filters_and_exports_what_the_command_does() {
    let (desk, officer) = desk_with(&breaches(130));
    let first = officer.get("/cases").expect(200).text();
    assert!(first.find("CZE Z129").unwrap() < first.find("CZE Z128").unwrap());
    assert_says(&first, &["1 to 100 of 130"]);
    assert_says(&officer.get("/cases?page=9").text(), &["101 to 130 of 130", "CZE Z000"]);
    for (page, command) in [
        ("/cases?search=Z12&channel=6", "cases --search Z12 --channel 6"),
        ("/assignments?near=Retz&within=20", "list --near Retz --within 20"),
        ("/received?administration=CZE", "received --administration CZE"),
        ("/sent?neighbour=CZE", "sent --neighbour CZE"),
    ] {
        officer.get(page).expect(200);
        for format in ["csv", "json"] {
            let arguments = Vec::from_iter(command.split(' ').chain(["--format", format]));
            let export = officer.get(&format!("{page}&format={format}")).expect(200);
            assert_eq!(export.bytes, desk.office.run(&arguments).expect(0).bytes, "{page}");
        }
        assert!(officer.get(&format!("{page}&format=xlsx")).expect(200).bytes.starts_with(b"PK"));
    }
    let faulty = officer.get("/cases?channel=99&colour=red").expect(400);
    assert_says(&faulty.text(), &["the channels are 1 to", "colour", "Correct the filter"]);
    assert_eq!(faulty.field("channel"), "99");
    officer.get("/cases?channel=99&format=csv").expect(400);
}

#[test]
fn many_cases_are_changed_at_once_but_none_whose_news_was_not_seen() {
    let (desk, officer) = desk_with(&breaches(12));
    let seen = || officer.get("/cases").field("seen");
    let before = seen();
    let ticked =
        [("do", "assign"), ("value", "Anna"), ("case", "2"), ("case", "5"), ("seen", &before)];
    officer.post("/cases", &ticked).expect(303);
    assert_says(&officer.get("/cases").text(), &["2 cases (2 and 5) are assigned to Anna"]);
    assert_eq!(cases(&desk, &["--owner", "Anna"]).len(), 2);
    officer.post("/cases", &[("do", "close"), ("seen", &before)]).expect(400);

    let before = seen();
    desk.office.import(csv(&[loud("Z011").with("eirp_dbw", 20)])).expect(0);
    let all = |seen: &str| {
        officer.post("/cases?search=Z01", &[("do", "close"), ("which", "all"), ("seen", seen)])
    };
    assert_says(&all(&before).expect(400).text(), &["since you looked", "no case was changed"]);
    assert_eq!(all(&seen()).expect(303).header("location"), "/cases?search=Z01");
    assert_eq!(cases(&desk, &["--state", "closed"]).len(), 2);
    assert_says(&desk.office.run(&["cases", "show", "1"]).out, &[&format!("{DUTY}: closed")]);
    assert_says(&officer.get("/cases/1").text(), &["its conflict is still there", "Reopen"]);
    assert_says(&desk.daemon.log(), &["are closed", DUTY]);
}

#[test]
fn nothing_goes_abroad_but_what_was_shown_and_that_once() {
    let (desk, officer) = desk_with(&[loud("Z1"), ours("R1"), listener("H1")]);
    let sent = || desk.office.run(&["sent", "--json"]).json()["sent"].as_array().unwrap().len();
    let breach = &cases(&desk, &["--kind", "pfd"])[0]["number"];
    let pages = [
        (format!("/cases/objection?cases={breach}"), "confirm", loud("Z1").with("eirp_dbw", 9)),
        ("/cases/interference?reference=H1".into(), "confirm", loud("Z1").with("eirp_dbw", 11)),
        ("/sent/notification?to=CZE&complete=yes".into(), "", ours("R1").with("eirp_dbw", -11)),
    ];
    for (count, (page, step, change)) in pages.into_iter().enumerate() {
        let seal = || officer.post(&page, &[("do", step)]).expect(200).field("seal");
        let send = |seal: &str| officer.post(&page, &[("do", "send"), ("seal", seal)]);
        send("").expect(409);
        let outdated = seal();
        desk.office.import(csv(&[change])).expect(0);
        assert_says(&send(&outdated).expect(409).text(), &["Nothing was sent now"]);
        assert_eq!(sent(), count);

        let seal = seal();
        let mut both = std::thread::scope(|scope| {
            [(); 2].map(|()| scope.spawn(|| send(&seal).status)).map(|click| click.join().unwrap())
        });
        both.sort();
        assert_eq!((both, sent()), ([303, 409], count + 1), "{page}");
    }
}

#[test]
fn a_letter_keeps_its_text_through_a_fault_makes_its_case_due_and_is_not_forgotten() {
    let (desk, officer) = desk_with(&[loud("Z1")]);
    let (page, text) = ("/cases/objection?cases=1", ("text", "My own words"));
    let past = officer.post(page, &[("do", "confirm"), ("answer_by", "2001-01-01"), text]);
    assert_says(&past.text(), &["is past", "My own words", "Check before sending"]);

    let fields = [("answer_by", "2190-03-01"), text];
    let seal = officer.post(page, &[&fields[..], &[("do", "confirm")]].concat()).field("seal");
    officer.post(page, &[&fields[..], &[("do", "send"), ("seal", &seal)]].concat()).expect(303);
    assert_eq!(cases(&desk, &[])[0]["due"], "2190-03-01");
    assert_says(&officer.get(page).text(), &["A letter about case 1 was sent already"]);
}

#[test]
fn a_form_that_was_overtaken_keeps_its_values_and_shows_what_they_would_undo() {
    let (desk, officer) = desk_with(&[ours("R1")]);
    let form = officer.get("/assignments/change?reference=R1");
    let names = "reference revision latitude longitude tx_frequency_mhz bandwidth_mhz eirp_dbw";
    let typed = Vec::from_iter(names.split(' ').map(|name| (name, form.field(name))));
    let mut typed = Vec::from_iter(typed.iter().map(|(name, text)| (*name, text.as_str())));
    typed.extend([("antenna", "omni"), ("name", "Mine"), ("do", "save")]);
    let assessed = officer.post("/assignments/change", &typed).expect(200).field("assessed");
    desk.office.import(csv(&[ours("R1").with("eirp_dbw", -20)])).expect(0);
    typed.push(("assessed", &assessed));
    let again = officer.post("/assignments/change", &typed).expect(200);
    assert_says(&again.text(), &["has been changed since", "eirp_dbw -20 -10"]);
    assert_eq!(
        (again.field("name"), &desk.office.assignments()[0]["name"]),
        ("Mine".into(), &"Retz".into())
    );
}

#[test]
fn an_upload_is_checked_taken_in_accepted_in_part_or_released() {
    let (desk, officer) = desk_with(&[]);
    let faulty = csv(&[loud("Z1"), quiet("Z2").with("latitude", "north")]);
    let checked = upload(&officer, "a.csv", faulty.as_bytes(), &[("do", "check")]).expect(200);
    assert_says(&checked.text(), &["cannot be stored", "a.csv, line 3", "CZE Z1 exceeds"]);
    let template = officer.get("/received/template").expect(200).bytes;
    assert!(!upload(&officer, "t.xlsx", &template, &[("do", "check")]).text().contains("Fault"));
    assert!(desk.office.outcomes().is_empty());

    upload(&officer, "C:\\\\Post\\\\a.csv", faulty.as_bytes(), &[("do", "import")]).expect(303);
    assert_says(&officer.get("/").text(), &["Files that wait for you", "1: a.csv"]);
    assert_says(&officer.get("/received/1").text(), &["Accept its 1 valid record", DUTY]);
    officer.post("/received/1", &[("do", "accept")]).expect(303);
    assert_eq!((desk.office.references(), cases(&desk, &[]).len()), (vec!["Z1".into()], 1));
    officer.post("/received/1", &[("do", "dismiss")]).expect(303);

    for (number, decision, left) in [(3, "discard", 2), (4, "release", 3)] {
        let astray = xml("<to>SVK</to>", &[quiet(&format!("Z{number}"))]);
        upload(&officer, "b.xml", astray.as_bytes(), &[("do", "import")]).expect(303);
        let page = format!("/received/{number}");
        assert_says(&officer.get(&page).text(), &["It waits for your decision"]);
        officer.post(&page, &[("do", decision)]).expect(303);
        assert_eq!(desk.office.references().len(), left - 1);
    }
    assert!(!officer.get("/").text().contains("Files that wait"));

    let past_limit = upload(&officer, "c.csv", &vec![b'x'; (128 << 20) + 1], &[("do", "import")]);
    assert_says(&past_limit.expect(413).text(), &["limit of 128 MiB"]);
}

#[test]
fn a_senders_text_stays_text_and_an_original_is_only_a_download() {
    let hostile = "=1+1 \"'><script>alert(1)</script>/../x";
    let (desk, officer) = desk_with(&[]);
    let file = csv(&[loud(hostile)
        .with("name", hostile)
        .with("remarks", hostile)
        .with("far_end", hostile.repeat(2))]);
    upload(&officer, "<script>ü.html", file.as_bytes(), &[("do", "import")]).expect(303);
    let query = serde_urlencoded::to_string([("reference", hostile)]).unwrap();
    let of_station =
        ["/assignments/CZE", "/assignments/CZE/assessment", "/assignments/new", "/cases"];
    let others = [
        "/",
        "/cases/1",
        "/cases/objection?cases=1",
        "/assignments",
        "/received",
        "/received/1",
        "/received/1/report",
    ];
    for page in
        of_station.map(|page| format!("{page}?{query}")).into_iter().chain(others.map(String::from))
    {
        let answer = officer.get(&page).expect(200);
        assert!(!answer.body.contains("<script>") && !answer.body.contains(" style="), "{page}");
        assert!(
            answer.body.contains("script&#62;") || answer.body.contains("script&gt;"),
            "{page}"
        );
    }
    assert!(!officer.get("/cases?format=csv").body.contains("\"=1+1"));

    let original = officer.get("/received/1/original").expect(200);
    assert_eq!(
        (original.header("content-type"), &original.body),
        ("application/octet-stream", &file)
    );
    assert_says(
        original.header("content-disposition"),
        &["attachment; filename=\"_script__.html\""],
    );
    assert_says(
        officer.get("/received/1/report").header("content-security-policy"),
        &["sandbox", "'sha256-"],
    );
    assert_eq!(desk.office.references(), [hostile]);
}

#[test]
fn a_station_is_added_and_deleted_only_after_its_assessment() {
    let (desk, officer) = desk_with(&[]);
    assert_eq!(officer.get("/assignments/new?latitude=48.7").expect(200).field("latitude"), "48.7");
    let save = |fields: &[(&str, &str)]| {
        let post = |assessed: &str| {
            officer.post(
                "/assignments/change",
                &[fields, &[("do", "save"), ("assessed", assessed)]].concat(),
            )
        };
        let (before, unseen) = (desk.office.references(), post("").expect(200));
        assert_eq!(desk.office.references(), before);
        post(&unseen.field("assessed")).expect(303).header("location").to_owned()
    };
    let typed = "reference=N/1&revision=0&latitude=48.2&longitude=15.5&rx_frequency_mhz=24703&\
                 bandwidth_mhz=28&antenna=omni&gain_dbi=10";
    let page = save(&Vec::from_iter(typed.split('&').map(|pair| pair.split_once('=').unwrap())));
    assert_eq!(desk.office.references(), ["N/1"]);
    let revision = officer.get("/assignments/delete?reference=N/1").expect(200).field("revision");
    save(&[("reference", "N/1"), ("revision", &revision), ("delete", "yes")]);
    assert_says(&officer.get(&page).expect(200).text(), &["AUT N/1 deleted", "Deleted", "Added"]);
}

#[test]
fn a_neighbours_complaint_opens_a_case() {
    let theirs = listener("L1")
        .with("administration", "CZE")
        .with("latitude", 48.86)
        .with("azimuth_deg", 220);
    let (desk, officer) =
        desk_with(&[ours("R1").with("tx_frequency_mhz", 24703).with("eirp_dbw", -30), theirs]);
    let complaint = [("observations", "errors at noon"), ("cases", "0")];
    let [first, second] =
        [(); 2].map(|()| officer.post("/assignments/CZE/complaint?reference=L1", &complaint));
    assert_eq!(first.status, 303);
    assert_says(&second.expect(409).text(), &["new case since you looked", "errors at noon"]);
    let number = &cases(&desk, &["--kind", "interference"])[0]["number"];
    assert_says(&officer.get(&format!("/cases/{number}")).text(), &["errors at noon", "R1", DUTY]);
}

#[test]
fn pages_and_signing_in_do_not_wait_for_an_assessment() {
    let (desk, _) = desk_with(&[loud("Z1")]);
    let assessment = desk.office.database();
    assessment.execute_batch("BEGIN IMMEDIATE").unwrap();
    let officer = desk.sign_in(DUTY);
    for page in ["/", "/cases", "/cases/1", "/assignments", "/received/1", "/sent"] {
        officer.get(page).expect(200);
    }
}
