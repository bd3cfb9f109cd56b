//! An alert is short, counts as the cases do, and its commands work.

use std::path::Path;
use std::process::Command;

use crate::support::*;

/// Breaches, echoes, sums and receivers at risk on three channels.
fn many(count: usize) -> Vec<Station> {
    let station = |number: usize| {
        let centre = [24703, 24563, 25711][number % 3];
        let east = 15.3 + (number % 25) as f64 * 0.05;
        match number % 15 {
            0 => listener(&format!("R{number}"))
                .with("rx_frequency_mhz", centre)
                .with("azimuth_deg", 356),
            _ => (loud(&format!("T{number}")).with("tx_frequency_mhz", centre))
                .with("latitude", 49.02)
                .with("longitude", east)
                .with("eirp_dbw", (number * 7 % 24) as f64 - 4.0),
        }
    };
    (0..count).map(station).collect()
}

fn without_terrain() -> Office {
    let office = Office::austria();
    office.configure("[inbox]", "terrain = \"none\"\n[inbox]");
    office
}

/// In rows of a phone's screen, which holds about 40.
#[track_caller]
fn assert_short(mail: &Mail) {
    let html = String::from_utf8(mail.part("text/html").unwrap_or_default()).unwrap();
    let pieces = html.split('<').filter_map(|piece| Some(piece.split_once('>')?.1));
    for text in [mail.text(), pieces.collect()] {
        let letters = text.split_whitespace().map(|word| word.chars().count() + 1).sum::<usize>();
        assert!(
            letters < 80 * 44 && text.lines().filter(|line| !line.is_empty()).count() < 80,
            "{text}"
        );
    }
}

/// Runs each command of a text in a shell, from another folder.
#[track_caller]
fn paste(text: &str) -> Vec<String> {
    let (elsewhere, program) = (tempfile::tempdir().unwrap(), env!("CARGO_BIN_EXE_fwacoord"));
    let run = |line: &str| {
        assert!(line.trim().starts_with("fwacoord --config "), "{line}");
        let mut shell = Command::new("/bin/sh");
        shell.env("PATH", Path::new(program).parent().unwrap()).current_dir(&elsewhere);
        Run::of(shell.args(["-c", line])).expect(0).out
    };
    text.lines().filter(|line| line.contains("fwacoord ")).map(run).collect()
}

#[test]
fn subject_report_import_check_and_cases_give_one_count() {
    let office = without_terrain();
    let stations = many(75);
    office.write("list.csv", csv(&stations));
    let checked = office.run(&["check", "list.csv"]).out;
    let alone = office.run_alone(&["check", "list.csv", "--terrain", "none"]).out;
    office.import(csv(&[&stations[..], &[loud("X").with("latitude", "north")]].concat())).expect(2);
    office.import(xml("<to>SVK</to>", &stations).replace("<from>CZE</from>", "")).expect(0);
    let printed = office.run(&["import", "list.csv"]).expect(0).out;

    let listed = office.run(&["cases", "--json"]).json();
    let titles = Vec::from_iter(
        listed["cases"].as_array().unwrap().iter().map(|case| case["title"].as_str().unwrap()),
    );
    let receivers = titles.iter().filter(|title| title.starts_with("Receiver")).count();
    assert!(titles.len() > 20 && receivers == 5, "{titles:?}");
    let count = format!("{} conflicts", titles.len());
    for (mail, number) in office.mails().iter().zip(["1", "2", "3"]) {
        assert_says(&mail.subject(), &[&format!("the first of {count}")]);
        let page = office.read(&format!("state/reports/00000{number}.html"));
        for text in [mail.text(), page, office.run(&["received", number]).out] {
            assert_says(&text, &[&count, "5 receivers at risk"]);
        }
        assert_short(mail);
    }
    for text in [&checked, &printed, &office.run(&["audit"]).out] {
        assert_says(text, &[&count]);
        let first = text.split("exceeds the pfd limit").next().unwrap();
        assert_says(first, &["Receiver AUT R"]);
    }
    // Without a configuration, nothing tells ours from the others.
    assert_says(&checked, &["2 between other countries"]);
    assert_says(&alone, &[&format!("{} conflicts.", titles.len() + 2)]);
    assert!(printed.lines().count() < 80, "{printed}");
    assert_eq!(office.mails().len(), 3);
}

#[test]
fn hundreds_of_anything_fit_into_an_alert() {
    let office = without_terrain();
    let hundreds = |name: &str, change: &dyn Fn(Station) -> Station| {
        Vec::from_iter((0..200).map(|number| change(loud(&format!("{name}{number}")))))
    };
    // A table's faults would be folded into one.
    let faulty = hundreds("F", &|one| one.with("eirp_dbw", "much"));
    let file = xml("", &[faulty, many(75)].concat()).replace("<from>CZE</from>", "");
    let refused = office.import(file).expect(2);
    assert!(refused.out.lines().count() + refused.err.lines().count() < 120);
    office.import(csv(&hundreds("A", &|one| one))).expect(0);
    // Far away, they are also a sum of many weak stations.
    let mended = hundreds("A", &|one| one.with("action", "delete"));
    let asking = |one: Station| one.with("eirp_dbw", -60).with("coordination_status", "B");
    let doubtful = hundreds("Q", &|one| asking(one).with("emission", "3M50G7W"));
    office.import(csv(&[mended, doubtful, many(75)].concat())).expect(0);

    let mails = office.mails();
    mails.iter().for_each(assert_short);
    assert_says(&mails[0].text(), &["200 faults", "5 receivers at risk", "Receiver AUT R"]);
    assert_says(
        &mails[2].text(),
        &[
            "200 requests for an answer",
            "200 things to check",
            "201 cases resolved",
            "Receiver AUT R",
        ],
    );
    assert_says(&office.run(&["received", "1"]).out, &["F199"]);
    assert_says(
        &office.run(&["received", "3"]).out,
        &["CZE Q199 \"Znojmo\" asks", "It was: CZE A199"],
    );
}

#[test]
fn commands_and_references_work_when_pasted() {
    let office = without_terrain();
    let (config, name) = ("the office's.toml", "-R 'north' $HOME");
    office.write(config, office.read("fwacoord.toml"));
    office.write("list.csv", csv(&[loud("A"), listener(name)]));
    office.write("held.xml", xml("<to>SVK</to>", &[quiet("B")]));
    let printed = office.run_alone(&["--config", config, "import", "list.csv"]).expect(0).out;
    let answers = paste(&office.mails()[0].text());
    assert_eq!(answers.len(), paste(&printed).len());
    assert_says(
        &answers.concat(),
        &["Case 1, open", "Case 1 is acknowledged", "harmful interference at"],
    );

    office.run_alone(&["--config", config, "import", "held.xml"]).expect(0);
    let text = office.mails()[1].text();
    paste(text.split_once("Or to discard").unwrap().0);
    assert!(office.references().contains(&"B".into()));

    let own = format!("AUT {name}");
    assert_says(&office.run(&["history", "CZE A"]).expect(0).out, &["Znojmo"]);
    assert_says(&office.run(&["history", "CZE", "A"]).expect(0).out, &["Znojmo"]);
    assert_says(&office.run(&["history", &own, "--of", "AUT"]).expect(0).out, &["Hollabrunn"]);
    office.run(&["history", "SVK A"]).expect(2);
}

#[test]
fn a_repeated_list_counts_what_is_known_and_keeps_no_page_of_it() {
    let office = without_terrain();
    let mut stations = many(75);
    office.import(csv(&stations)).expect(0);
    let known = office.run(&["cases", "--json"]).json()["cases"].as_array().unwrap().len();
    stations.push(loud("NEW").with("tx_frequency_mhz", 25571));
    office.import(csv(&stations)).expect(0);
    let page = office.read("state/reports/000002.html");
    for text in [&page, &office.run(&["received", "2"]).out] {
        let counted = format!("Besides, {known} known before (5 receivers at risk)");
        assert_says(text, &["1 conflict new or changed", &counted, "CZE NEW exceeds"]);
        assert!(!text.contains("T74") && !text.contains("Receiver AUT"), "{text}");
    }
    let stored = office.run(&["received", "2", "--json"]).json();
    assert_eq!(stored["assignments"].as_array().unwrap().len(), 71);
}

#[test]
fn no_distance_has_three_decimals_and_the_threshold_is_called_ours() {
    let office = Office::austria();
    let beside = listener("NEAR").with("latitude", 48.7572).with("longitude", 15.9519);
    let ours =
        [listener("R"), beside.with("antenna", "omni"), loud("A").with("antenna_height_m", 40.125)];
    office.import(csv(&ours)).expect(0);
    office
        .import(csv(&[loud("A").with("antenna_height_m", 60.375).with("latitude", 48.856)]))
        .expect(0);
    for text in [
        office.run(&["audit"]).out,
        office.mails()[1].text(),
        office.read("state/reports/000001.html"),
    ] {
        let words =
            Vec::from_iter(text.split([' ', '\n', '<', '>']).filter(|word| !word.is_empty()));
        let is_unit =
            |word: &str| ["m", "km"].contains(&word.trim_end_matches([',', '.', ':', ';']));
        let is_misread =
            |word: &str| word.rsplit_once(['.', ',']).is_some_and(|end| end.1.len() == 3);
        assert_eq!(words.windows(2).find(|pair| is_misread(pair[0]) && is_unit(pair[1])), None);
    }
    assert_says(
        &office.run(&["audit"]).out,
        &["Our setting (risk_threshold_db): a threshold degradation above 1 dB"],
    );
}

fn with_alerts(more: &str) -> Office {
    let alerts =
        "[alerts]\nfrom = \"a@at.example\"\nto = [\"b@at.example\"]\nreminder_minutes = 0.02\n";
    let office = Office::new("AUT", &[alerts, more].concat());
    office.configure("[inbox]", "terrain = \"none\"\n[inbox]");
    office
}

#[test]
fn the_reminder_has_the_counts_the_ten_most_urgent_and_what_is_overdue() {
    let office = with_alerts("");
    office.import(csv(&many(75))).expect(0);
    office.run(&["cases", "acknowledge", "1", "40"]).expect(0);
    office.run(&["cases", "due", "40", "--by", "2020-01-02"]).expect(0);
    let daemon = office.start();
    let reminder = office.await_mails(2).remove(1);
    drop(daemon);
    assert_eq!(reminder.subject(), "Reminder: 54 cases not acknowledged, 1 case overdue");
    let text = reminder.text();
    assert_says(&text, &["4 receivers at risk", "Overdue", "due 2020-01-02", "… and 44 more."]);
    let named = text.split("- Case ").skip(1).map(|line| line.split(':').next().unwrap());
    assert_eq!(Vec::from_iter(named), ["40", "2", "3", "4", "5", "6", "7", "8", "9", "10", "11"]);
    assert_says(&paste(&text).concat(), &["Case 2 is acknowledged"]);
}

#[test]
fn with_a_desk_mails_link_to_it_and_hold_no_command() {
    let office =
        with_alerts("[web]\nlisten = \"127.0.0.1:8026\"\nurl = \"http://localhost:8026\"\n");
    let printed = office.import(csv(&[loud("A"), listener("R")])).expect(0).out;
    assert_says(&printed, &["toml cases show 1"]);
    office.import(xml("<to>SVK</to>", &[quiet("B")])).expect(0);
    let pages = [&["cases/1", "cases", "received/1"][..], &["received/2"]];
    for (mail, pages) in office.mails().iter().zip(pages) {
        let html = String::from_utf8(mail.part("text/html").unwrap()).unwrap();
        for url in pages.iter().map(|page| format!("http://localhost:8026/{page}")) {
            assert!(mail.text().lines().any(|line| line.trim() == url), "{}", mail.text());
            assert!(html.contains(&format!("href=\"{url}\"")), "{html}");
        }
        assert!(!mail.text().contains("fwacoord ") && !html.contains("fwacoord "));
    }
}

#[test]
fn the_reports_style_is_all_in_one_scoped_sheet() {
    let office = Office::austria();
    office.import(csv(&[loud("A"), listener("R")])).expect(0);
    let page = office.read("state/reports/000001.html");
    let (sheet, body) = page.split_once("<style>").unwrap().1.split_once("</style>").unwrap();
    assert!(body.contains("<svg") && !body.contains("style=") && !body.contains("<style"));
    let rules = sheet[sheet.find(".report").unwrap()..].replace("@media print {", "");
    for selectors in rules.split('}').filter_map(|rule| Some(rule.split_once('{')?.0)) {
        assert!(selectors.split(',').all(|one| one.trim().starts_with(".report")), "{selectors}");
    }
}
