//! The register must last for years.

use std::fs;

use rand::rngs::Xoshiro256PlusPlus as Rng;
use rand::{RngExt, SeedableRng};

use crate::support::{Office, Station, assert_says, csv, loud, quiet};

/// Around Brno, each with figures of its own.
fn scattered(count: usize) -> Vec<Station> {
    let mut random = Rng::seed_from_u64(17);
    let station = |n| {
        quiet(&format!("C{n:04}"))
            .with("latitude", format!("{:.5}", random.random_range(49.1..49.5)))
            .with("longitude", format!("{:.5}", random.random_range(15.5..16.9)))
            .with("azimuth_deg", random.random_range(0..360))
    };
    (0..count).map(station).collect()
}

fn without_terrain() -> Office {
    let office = Office::austria();
    office.configure("state_dir", "terrain = \"none\"\nstate_dir");
    office
}

fn size(office: &Office, name: &str) -> u64 {
    fs::metadata(office.path("state").join(name)).map_or(0, |known| known.len())
}

fn growth(office: &Office, arguments: &[&str], list: &[Station]) -> u64 {
    let before = size(office, "register.sqlite");
    office.write("list.csv", csv(list));
    office.run(&[arguments, &["list.csv"]].concat()).expect(0);
    size(office, "register.sqlite") - before
}

#[test]
fn a_repeated_list_adds_less_than_its_own_size_and_each_result_stays() {
    let (office, mut list) = (without_terrain(), scattered(3000));
    growth(&office, &["import", "--complete"], &list);
    let result = || {
        ["1", "1 --json"].map(|it| {
            office.run(&Vec::from_iter(["received"].into_iter().chain(it.split(' ')))).out
        })
    };
    let first = (result(), csv(&list), office.read("state/reports/000001.html"));
    for n in [100, 1500, 2900] {
        list[n] = list[n].clone().with("eirp_dbw", -40);
    }
    let added = growth(&office, &["import", "--complete"], &list);
    assert!(added < csv(&list).len() as u64, "{added}");

    office.run(&["received", "1", "--original", "1.csv", "--html", "1.html"]).expect(0);
    assert!(first == (result(), office.read("1.csv"), office.read("1.html")));
}

#[test]
fn a_report_that_is_attached_to_its_alert_is_kept_once() {
    let office = without_terrain();
    growth(&office, &["import"], &[quiet("C0")]);
    let dozen: Vec<_> =
        (0..12).map(|n| loud(&format!("L{n}")).with("azimuth_deg", 150 + 3 * n)).collect();
    let added = growth(&office, &["import"], &dozen);
    assert!(added < 300_000, "{added}");

    let packed = "SELECT count(*) FROM mail, json_tree(packed) WHERE type = 'integer' AND atom IN
                  (SELECT atom FROM result, json_tree(packed_html) WHERE intake = 2)";
    let shared: u32 = office.database().query_row(packed, [], |row| row.get(0)).unwrap();
    assert!(shared > 5, "{shared}");
    let mail = office.mails().remove(0);
    let attached = mailparse::parse_mail(&mail.0).unwrap().parts().last().unwrap().get_body_raw();
    assert!(attached.unwrap() == office.read("state/reports/000002.html").as_bytes());
}

#[test]
fn a_damaged_original_is_never_handed_out() {
    let office = without_terrain();
    growth(&office, &["import"], &[quiet("C1")]);
    let damage =
        "UPDATE piece SET deflated = (SELECT deflated FROM piece WHERE id = 2) WHERE id = 1";
    office.database().execute(damage, []).unwrap();
    let refusal = office.run(&["received", "1", "--original", "1.csv"]).expect(2);
    assert_says(&refusal.err, &["is damaged; restore a backup"]);
}

#[test]
fn the_oldest_reports_make_room() {
    let office = without_terrain();
    growth(&office, &["import"], &[quiet("C1")]);
    office.write("state/reports/000001.html", vec![b' '; 17 << 20]);
    office.write("state/reports/mine.html", "not the program's");
    growth(&office, &["import"], &[quiet("C2")]);
    assert_eq!(office.files("state/reports"), ["000002.html", "mine.html"]);
    office.run(&["received", "1", "--html", "1.html"]).expect(0);
    assert!(office.read("1.html").contains("C1"));
}

#[test]
fn the_log_does_not_stay_as_long_as_the_largest_file() {
    let office = without_terrain();
    growth(&office, &["import"], &[quiet("C1")]);
    // The last connection would remove it; the daemon's never ends.
    let open = office.database();
    open.query_row("SELECT count(*) FROM intake", [], |row| row.get::<_, u32>(0)).unwrap();
    let mut noise = vec![0_u8; 9 << 20];
    Rng::seed_from_u64(17).fill(&mut noise[..]);
    office.import(&noise).expect(2);
    assert!(size(&office, "register.sqlite-wal") < 1 << 20);
    office.run(&["received", "2", "--original", "noise"]).expect(0);
    assert!(fs::read(office.path("noise")).unwrap() == noise);
}
