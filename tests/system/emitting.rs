//! Clause 2.4: our own notifications.

use std::collections::BTreeMap;

use serde_json::Value;

use crate::support::*;

fn emitted(run: &Run) -> Vec<String> {
    let read = convert(&run.bytes, "json").expect(0).json();
    let describe = |a: &Value| {
        format!("{} {}", a["action"].as_str().unwrap(), a["reference"].as_str().unwrap())
    };
    read["assignments"].as_array().unwrap().iter().map(describe).collect()
}

/// Each transmitter's verdict and worst pfd, and each victim's interference, by the station's name.
fn results(office: &Office) -> BTreeMap<String, (Value, f64)> {
    let stations = office.assignments();
    let name = |item: &Value| {
        stations.iter().find(|s| s["reference"] == item["reference"]).unwrap()["name"].to_string()
    };
    let audit = office.run(&["audit", "--json"]).json();
    let transmitters = (audit["assignments"].as_array().unwrap().iter())
        .map(|t| (name(t), (t["verdict"].clone(), t["limits"][0]["pfd"].as_f64().unwrap())));
    let victims = (audit["victims"].as_array().unwrap().iter()).map(|v| {
        (name(v) + " hears", (v["at_risk"].clone(), v["interference_dbw"].as_f64().unwrap()))
    });
    transmitters.chain(victims).collect()
}

fn two_offices_agree(format: &str, tolerance_db: f64) {
    let [aut, cze] = [("AUT", "CZE"), ("CZE", "AUT")]
        .map(|(us, peer)| Office::new(us, &format!("[peers.{peer}]\nformat = \"{format}\"\n")));
    let austrian = |name: &str| ours(name).with("name", name);
    let czech = |name: &str| loud(name).with("name", format!("Žďár {name}"));
    let link =
        || listener("A2").with("name", "A2").with("tx_frequency_mhz", 25711).with("eirp_dbw", 3);
    let rounds = [
        (
            vec![
                austrian("A1"),
                link(),
                austrian("A3").with("antenna", "omni").with("tx_frequency_mhz", 24619),
            ],
            vec![
                czech("C1"),
                czech("C2")
                    .with("pattern", "0:0 40:3 180:30 300:6")
                    .with("tx_frequency_mhz", 24619),
            ],
        ),
        (
            vec![
                austrian("A1").with("eirp_dbw", 12),
                austrian("A4").with("bandwidth_mhz", 14).with("tx_frequency_mhz", 24556),
            ],
            vec![
                czech("C2").with("action", "delete"),
                czech("C3").with("eirp_dbw", -3),
                czech("C1").with("eirp_dbw", -1),
            ],
        ),
        (
            vec![link().with("rx_frequency_mhz", ""), austrian("A3").with("action", "delete")],
            vec![czech("C1").with("action", "delete")],
        ),
    ];
    for (round, (theirs, ours)) in rounds.into_iter().enumerate() {
        aut.import(csv(&theirs)).expect(0);
        cze.import(csv(&ours)).expect(0);
        for (from, to, name) in [(&aut, &cze, "CZE"), (&cze, &aut, "AUT")] {
            let taken = to.import(from.run(&["emit", "--to", name]).expect(0).bytes).expect(0);
            assert!(!taken.out.contains("Please check"), "{}", taken.out);
        }
        let (here, there) = (results(&aut), results(&cze));
        assert!(here.keys().eq(there.keys()), "round {round}: {here:?} {there:?}");
        assert_eq!(here.len(), [6, 7, 4][round], "{here:?}");
        for (name, (verdict, level)) in &here {
            assert_eq!(*verdict, there[name].0, "{name}");
            assert!(
                (level - there[name].1).abs() <= tolerance_db,
                "{name}: {level} {:?}",
                there[name]
            );
        }
        if format != "annex2b" {
            assert_eq!(aut.assignments(), cze.assignments());
        }
    }
}

#[test]
fn two_offices_agree_in_xml() {
    two_offices_agree("xml", 0.0);
}

#[test]
fn two_offices_agree_in_csv() {
    two_offices_agree("csv", 0.0);
}

#[test]
fn two_offices_agree_in_annex_2b() {
    two_offices_agree("annex2b", 0.3);
}

#[test]
fn only_what_concerns_the_neighbour_is_notified() {
    let office = Office::austria();
    let in_graz = |reference| ours(reference).with("latitude", 47.07).with("longitude", 15.44);
    office.import(csv(&[
        ours("NEAR").with("eirp_dbw", -60),
        in_graz("FAR"),
        in_graz("STRONG").with("eirp_dbw", 15),
        ours("TERMINAL").with("station_type", "terminal"),
        ours("OTHER-BAND").with("tx_frequency_mhz", 38_000),
        loud("THEIRS"),
    ]));
    let dry_run = |more: &[&str]| {
        emitted(&office.run(&[&["emit", "--to", "CZE", "--dry-run"], more].concat()).expect(0))
    };
    assert_eq!(dry_run(&[]), ["add NEAR", "add STRONG"]);
    assert_eq!(dry_run(&["--all"]), ["add FAR", "add NEAR", "add STRONG"]);
    office.run(&["emit", "--to", "AUT"]).expect(2);
}

#[test]
fn the_register_remembers_what_was_sent() {
    let office = Office::austria();
    let emit = |more: &[&str]| office.run(&[&["emit", "--to", "CZE"], more].concat());
    office.import(csv(&[ours("A"), ours("B"), ours("C")])).expect(0);
    emit(&["--dry-run"]).expect(0);
    emit(&["-o", "missing/file"]).expect(2);
    assert_says(&emit(&[]).expect(0).out, &["<serial>1</serial>", "<to>CZE</to>"]);
    assert_says(&emit(&[]).expect(0).err, &["Nothing to notify"]);

    office.import(csv(&[
        ours("A").with("eirp_dbw", 30),
        ours("B").with("action", "delete"),
        ours("D").with("tx_frequency_mhz", 24899),
    ]));
    let second = emit(&[]).expect(0);
    assert_eq!(emitted(&second), ["modify A", "add D", "delete B"]);
    assert_says(&second.out, &["<serial>2</serial>"]);
    assert_says(&second.err, &["you are notifying a breach: AUT A exceeds"]);
    let complete = emit(&["--complete"]).expect(0);
    assert_eq!(emitted(&complete), ["add A", "add C", "add D"]);
    assert_says(&complete.out, &["<serial>3</serial>", "<scope>complete</scope>"]);
    emit(&["--complete", "--format", "annex2b", "-o", "."]).expect(0);
    assert!(office.read("F_AUT_CZE_0004.txt").starts_with("4;FWA 26 GHz to CZE;O;AUT;"));
}

#[test]
fn a_change_of_format_leaves_no_station_twice_at_the_neighbour() {
    let (aut, cze) = (Office::austria(), Office::new("CZE", ""));
    aut.import(csv(&[ours("A")])).expect(0);
    for format in ["xml", "annex2b", "csv"] {
        cze.import(aut.run(&["emit", "--to", "CZE", "--format", format]).expect(0).bytes).expect(0);
        assert_eq!(cze.references().len(), 1, "{format}");
    }
    assert_eq!(cze.references(), ["A"]);
}

#[test]
fn a_sum_toward_the_addressee_is_warned_of() {
    let office = Office::austria();
    let station =
        |name, eirp: f64| ours(name).with("tx_frequency_mhz", 24591).with("eirp_dbw", eirp);
    office.write("one.csv", csv(&[station("A", -10.0)]));
    let checked = office.run_alone(&["check", "--json", "one.csv"]).json();
    let just_below = -11.0 + checked["assignments"][0]["limits"][0]["margin_db"].as_f64().unwrap();
    office.import(csv(&[station("A", just_below), station("B", just_below)])).expect(0);
    let warnings = office.run(&["emit", "--to", "CZE", "--dry-run"]).expect(0).err;
    assert_says(&warnings, &["you are notifying a breach: The sum", "toward CZE by 2.0"]);
}
