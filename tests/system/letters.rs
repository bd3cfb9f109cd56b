//! What goes abroad.

use std::fs;

use crate::support::*;

const PEER: &str = "[peers.CZE]\naddresses = [\"cze@cz.example\"]\n";

/// The text and the attachment of a saved objection.
fn objection(office: &Office, arguments: &[&str]) -> [String; 2] {
    office.run(&[&["cases", "object", "-o", "letter.eml"], arguments].concat()).expect(0);
    let mail = fs::read(office.path("letter.eml")).unwrap();
    let mail = mailparse::parse_mail(&mail).unwrap();
    [0, 1].map(|part| mail.subparts[part].get_body().unwrap())
}

#[track_caller]
fn assert_silent(texts: &[String], words: &[&str]) {
    for (text, word) in texts.iter().flat_map(|text| words.iter().map(move |word| (text, word))) {
        assert!(!text.contains(word), "{word:?} is in:\n{text}");
    }
}

#[test]
fn one_objection_covers_the_chosen_cases_and_is_logged_in_each() {
    let letters = "[letters]\nreference = \"FB-{case}/x\"\nclosing = \"Kind regards\"\n\
                   signature = \"\"\"\nA. <Huber>\nFrequency office\"\"\"\n";
    let office = Office::new("AUT", &[PEER, letters].concat());
    let on = |name, mhz, eirp| loud(name).with("tx_frequency_mhz", mhz).with("eirp_dbw", eirp);
    office.import(csv(&[on("A", 24703, 9), on("B", 24563, 8), on("C", 24843, 7)])).expect(0);
    for text in objection(&office, &["3", "2", "--answer-by", "2190-03-01"]) {
        assert_says(
            &text,
            &["FB-2/x", "answer by 1 March 2190", "Kind regards", "Frequency office"],
        );
        assert!(text.find("1. CZE B exceeds").unwrap() < text.find("2. CZE C exceeds").unwrap());
        assert!(!text.contains("CZE A"));
    }
    let [text, page] = objection(&office, &["--to", "CZE", "--our-reference", "GZ\n7"]);
    assert_says(&text, &["Our reference GZ 7", "1 6 lower 3.4 8.26 dB CZE A 2 1 lower 3.4"]);
    assert_silent(&[page], &["<Huber>"]);

    assert!(office.run(&["cases", "show", "1"]).out.contains("reference GZ 7,"));

    let ranged = office.run(&["cases", "object", "2-9"]).expect(0).out;
    assert!(ranged.contains("CZE B") && ranged.contains("CZE C") && !ranged.contains("CZE A"));
    office.run(&["cases", "object", "4-9", "--to", "CZE"]).expect(2);

    office.run(&["cases", "object", "1", "3", "--send"]).expect(0);
    let log = |case| office.run(&["cases", "show", case]).out;
    assert_says(
        &log("2"),
        &["2, open", "saved for CZE as letter.eml", "FB-2/x, answer by 2190-03-01"],
    );
    assert!(!log("2").contains("sent to"));
    for case in ["1", "3"] {
        assert_says(&log(case), &["acknowledged", "sent to cze@cz.example", "reference FB-1/x"]);
    }
}

#[test]
fn an_objection_is_refused_where_it_would_be_wrong() {
    let office = Office::new("AUT", PEER);
    let slovak = loud("S").with("administration", "SVK").with("latitude", 48.3);
    let slovak =
        slovak.with("longitude", 17.05).with("azimuth_deg", 270).with("tx_frequency_mhz", 24563);
    for station in [loud("A"), slovak, listener("R"), ours("O").with("eirp_dbw", 30)] {
        office.import(csv(&[station])).expect(0);
    }
    for (arguments, cause) in [
        ("1 2", "CZE has no part in case 2"),
        ("2 --to CZE", "CZE has no part in case 2"),
        ("1 3", "case 3 is no present breach of a neighbour"),
        ("4", "case 4 is no present breach of a neighbour"),
        ("1 99", "there is no case 99"),
        ("--to HNG", "no open case is a breach of HNG"),
        ("1 --answer-by 2001-01-01", "is past"),
    ] {
        let command = format!("cases object {arguments}");
        assert_says(&office.run(&Vec::from_iter(command.split(' '))).expect(2).err, &[cause]);
    }
    office.configure("[peers", "[letters]\nreference = \"{cases}\"\n[peers");
    assert_says(&office.run(&["list"]).expect(78).err, &["line 7, field reference: only {year}"]);
}

#[test]
fn a_sum_is_put_to_the_stations_that_make_it() {
    let office = Office::new("AUT", PEER);
    let at = |name, eirp: f64| loud(name).with("eirp_dbw", eirp);
    office.import(csv(&[at("SECOND", -4.0), at("STRONGEST", -1.1)])).expect(0);
    office.import(csv(&[at("FAINT", -18.0)])).expect(0);
    let letter = objection(&office, &["1"]);
    assert_says(&letter[0], &["the sum with CZE STRONGEST and CZE SECOND", "away: 65 %"]);
    assert_says(&letter[0], &["1 weaker station: 1 %"]);
    assert_silent(&letter, &["FAINT"]);

    // Where the sum only repeats a breach, the letter names that breach, and once.
    let office = Office::new("AUT", PEER);
    office.import(csv(&[at("ALONE", 7.5)])).expect(0);
    office.import(csv(&[at("FAINT", -15.0)])).expect(0);
    let letter = objection(&office, &["1"]);
    assert_says(&letter[0], &["1. CZE ALONE exceeds", "AUT case 1"]);
    assert_silent(&letter, &["FAINT", "2. "]);
}

#[test]
fn a_letter_holds_nothing_of_ours_and_only_the_assumptions_that_count() {
    let office = Office::new("AUT", PEER);
    let noted = |station: Station| station.with("remarks", "distrust the operator");
    office.import(csv(&[noted(loud("A"))])).expect(0);
    office.import(csv(&[noted(listener("OUR-RX")), ours("OUR-TX")])).expect(0);
    let letter = objection(&office, &["1"]);
    let internal = ["OUR-", "distrust", "at risk", "damaged", "missing", "fwacoord", "SHA-256"];
    assert_silent(&letter, &internal);
    assert_silent(&letter, &["F.699", "Annex 1", "zone M to end", "errain"]);
    assert_says(&letter[0], &["no antenna pattern for CZE A, and use that of ITU-R F.1336"]);
    assert_says(
        &objection(&office, &["1", "--show-terrain"])[1],
        &["With terrain we find", "GLOBE"],
    );

    office.run(&["interference", "OUR-RX", "--send"]).expect(0);
    let report = office.mails().into_iter().find(|mail| mail.subject().contains("clause 4.1"));
    let report = report.unwrap();
    let file = String::from_utf8(report.part("application/octet-stream").unwrap()).unwrap();
    assert_says(&report.text(), &["Please answer by", "For the administration of AUT"]);
    assert_silent(&[report.text(), file], &["distrust", "OUR-TX"]);
}

#[test]
fn a_reading_of_the_annexes_is_stated_where_the_breach_rests_on_it() {
    let letter = |mhz, latitude, longitude| {
        let office = Office::new("AUT", PEER);
        let station = loud("A").with("antenna", "omni").with("tx_frequency_mhz", mhz);
        let station = station.with("latitude", latitude).with("longitude", longitude);
        office.import(csv(&[station.with("eirp_dbw", 5)])).expect(0);
        objection(&office, &["1"])
    };
    let on_nine = letter(24787, 48.8555, 16.0488);
    assert_says(&on_nine[0], &["We read Annex 1 as making channel 9 preferential for AUT"]);
    assert_silent(&on_nine, &["F.1336"]);
    // Where zone M meets N, channel 16 passes from AUT to CZE, and channel 6 stays with AUT.
    assert_says(&letter(24983, 48.75, 16.75)[0], &["where we take zone N to end"]);
    assert_silent(&letter(24703, 48.75, 16.75), &["to end"]);
}

#[test]
fn a_source_of_our_own_is_ranked_before_a_neighbour_is_blamed() {
    let office = Office::new("AUT", PEER);
    let north = |name, latitude, azimuth| {
        let dish = listener(name).with("latitude", latitude).with("azimuth_deg", azimuth);
        dish.with("tx_frequency_mhz", 24703).with("rx_frequency_mhz", 25711).with("eirp_dbw", 10)
    };
    let stations = [
        listener("R").with("azimuth_deg", 0),
        north("FAR-END", 48.58, 180),
        north("NEAR", 48.59, 140),
    ];
    office.import(csv(&[&stations[..], &[quiet("ABROAD")]].concat())).expect(0);
    let run = office.run(&["interference", "R", "--send"]).expect(1);
    assert_says(&run.out, &["1 AUT NEAR", "2 CZE ABROAD", "our own AUT NEAR, 3091 m away"]);
    assert_says(&run.out, &["Left out as its wanted signal: AUT FAR-END."]);
    assert_silent(&[run.out], &["Dear"]);
    assert!(office.mails().is_empty());

    let run = office.run(&["interference", "R", "--to", "CZE", "--send"]).expect(0);
    assert_says(&run.err, &["The likeliest source is of AUT, not of CZE"]);
    assert_silent(&[office.mails()[0].text()], &["NEAR", "errain"]);
    assert_says(&office.mails()[0].text(), &["No station that you have notified explains it"]);

    // Where two fit as its far end, one of them is the source.
    office.import(csv(&[north("NEAR", 48.59, 180)])).expect(0);
    let ranking = office.run(&["interference", "R"]).out;
    assert_says(&ranking, &["1 AUT FAR-END", "2 AUT NEAR", "each fit as its far end"]);
}

#[test]
fn no_channel_is_offered_that_harms_a_receiver_of_ours() {
    let office = Office::new("AUT", PEER);
    let sector = loud("S").with("rx_frequency_mhz", 25711);
    office.import(csv(std::slice::from_ref(&sector))).expect(0);
    let mut receivers = Vec::new();
    // Each channel that is offered gets a receiver of ours, and must not be offered again.
    for round in 0..3 {
        let [text, _] = objection(&office, &["1"]);
        assert_says(&text, &["the e.i.r.p. of CZE S by 6.8 dB to 0.7 dBW", "could not assess"]);
        let words = Vec::from_iter(text.split_whitespace());
        let offered = words.windows(3).filter(|words| words[..2] == ["transmits", "on"]);
        let offered = Vec::from_iter(offered.map(|words| words[2]));
        assert!(!offered.is_empty(), "{text}");
        for mhz in offered.iter().filter(|_| round > 0) {
            let moved = sector.clone().with("tx_frequency_mhz", mhz).with("rx_frequency_mhz", "");
            office.write("moved.csv", csv(&[&receivers[..], &[moved]].concat()));
            let victims = &office.run_alone(&["check", "--json", "moved.csv"]).json()["victims"];
            assert!(victims.as_array().unwrap().iter().all(|one| one["at_risk"] == false), "{mhz}");
        }
        let receiver = listener(&format!("R{round}")).with("azimuth_deg", 356.2);
        receivers.push(receiver.with("rx_frequency_mhz", offered[0]));
        office.import(csv(&receivers)).expect(0);
    }
}

#[test]
fn the_offers_of_one_letter_can_all_be_taken() {
    let office = Office::new("AUT", PEER);
    let stations = [loud("P"), loud("Q").with("longitude", 16.05)];
    office.import(csv(&stations)).expect(0);
    let [text, _] = objection(&office, &["--to", "CZE"]);
    let text = text.split_whitespace().collect::<Vec<_>>().join(" ");
    let moved = ["P", "Q"].into_iter().zip(stations).map(|(name, station)| {
        let offer = text.split_once(&format!("Or move CZE {name} ")).unwrap().1;
        let mhz = offer.split_once("transmits on ").unwrap().1.split_once(' ').unwrap().0;
        station.with("tx_frequency_mhz", mhz)
    });
    office.write("moved.csv", csv(&Vec::from_iter(moved)));
    office.run_alone(&["check", "moved.csv"]).expect(0);
}

#[test]
fn no_more_is_demanded_than_ends_the_breach_toward_us() {
    let office = Office::new("AUT", PEER);
    // At Hodonín, 3 km from Slovakia and 20 km from Austria.
    let station =
        loud("X").with("latitude", 48.86).with("longitude", 17.12).with("antenna", "omni");
    office.import(csv(&[station.with("eirp_dbw", 12).with("tx_frequency_mhz", 24843)])).expect(0);
    let [text, _] = objection(&office, &["--to", "CZE"]);
    let after = |words: &str| -> f64 {
        text.split_once(words).unwrap().1.split_whitespace().next().unwrap().parse().unwrap()
    };
    let beyond = after("Lower the e.i.r.p. of CZE X by ") - after("toward AUT by ");
    assert!((0.0..0.12).contains(&beyond), "{text}");
}
