//! Files as people type and save them, and the faults that have bitten other spectrum tools.

use serde_json::Value;

use crate::support::*;

fn read(bytes: impl AsRef<[u8]>) -> Value {
    convert(bytes, "json").expect(0).json()["assignments"].clone()
}

fn one(station: Station) -> Value {
    read(csv(&[station]))[0].clone()
}

#[track_caller]
fn assert_refused(bytes: impl AsRef<[u8]>, phrases: &[&str]) {
    let run = convert(bytes, "json").expect(2);
    assert_eq!(run.out, "");
    assert_says(&run.err, phrases);
}

#[test]
fn a_table_reads_the_same_however_it_was_saved() {
    let clean = csv(&[loud("A").with("name", "Břeclav Győr Süd"), quiet("B")]);
    let utf16 = |to_bytes: fn(u16) -> [u8; 2], mark: &str| {
        (mark.to_owned() + &clean).encode_utf16().flat_map(to_bytes).collect()
    };
    let (header, rows) = clean.split_once('\n').unwrap();
    let each_line = |change: &dyn Fn(&str) -> String| {
        clean.lines().map(|line| change(line) + "\n").collect::<String>()
    };
    let texts = [
        format!("\u{feff}{clean}"),
        clean.replace('\n', "\r\n"),
        clean.replace('\n', "\r"),
        clean.trim_end().into(),
        clean.replace(',', ";").replace('.', ","),
        clean.replace(',', "\t"),
        clean.replace(',', " , "),
        clean.replace("-42", "\u{2212}42").replace("24703", "24\u{a0}703"),
        format!("sep=,\nStations of \"CZE, 2026\n\n{header}\n,,,\n{rows}\n\n"),
        format!("{}\n{rows}", header.to_uppercase().replace('_', " ")),
        format!("{clean}{header}\n"),
        each_line(&|line| format!("{line},note")),
        each_line(&|line| line.split(',').rev().collect::<Vec<_>>().join(",")),
        clean.replace("CZE", "cz").replace("sector", "Sector").replace(",V", ",vertical"),
    ];
    let encoded = [
        utf16(u16::to_le_bytes, "\u{feff}"),
        utf16(u16::to_be_bytes, "\u{feff}"),
        utf16(u16::to_le_bytes, ""),
        encoding_rs::WINDOWS_1250.encode(&clean).0.into(),
    ];
    for variant in texts.map(String::into_bytes).into_iter().chain(encoded) {
        assert_eq!(read(&variant), read(&clean), "{}", String::from_utf8_lossy(&variant));
    }
}

#[test]
fn a_guessed_encoding_is_reported_and_a_configured_one_is_used() {
    let text = csv(&[quiet("A").with("name", "Crème")]);
    let file = encoding_rs::WINDOWS_1252.encode(&text).0;
    assert_says(&convert(&file, "json").err, &["read as windows-1250, a guess"]);
    let office = Office::new("AUT", "[peers.CZE]\nencoding = \"windows-1252\"\n");
    assert_eq!(office.import(&file).expect(0).err, "");
    assert_eq!(office.assignments()[0]["name"], "Crème");
}

#[test]
fn xml_takes_the_same_spellings() {
    let clean = xml("", &[loud("A").with("name", "Süd & Ost").with("latitude", 48.85)]);
    let declared = format!("<?xml version=\"1.0\" encoding=\"ISO-8859-1\"?>\n{clean}");
    assert_eq!(read(encoding_rs::WINDOWS_1252.encode(&declared).0), read(&clean));
    for (from, to) in [
        ("48.85", " 48°51'00\"N "),
        ("7.5", "7,5"),
        ("Süd &amp; Ost", "<![CDATA[Süd & ]]>&#79;<!-- x -->st"),
        ("latitude", "Latitude"),
        ("<notification ", "<notification xmlns=\"urn:x\" "),
        ("<administration>CZE</administration>", "<colour>red</colour>"),
    ] {
        assert_eq!(read(clean.replace(from, to)), read(&clean), "{to}");
    }
    assert_says(&convert(clean.replace("name>", "nome>"), "json").err, &["\"nome\" is unknown"]);
}

#[test]
fn a_blank_azimuth_is_never_zero() {
    assert_refused(
        csv(&[loud("A").with("azimuth_deg", "")]),
        &["line 2, A, field azimuth_deg: missing"],
    );
    let omni = loud("A").with("azimuth_deg", "").with("antenna", "omni");
    assert_refused(csv(&[omni.clone().with("pattern", "0:0 90:20")]), &["azimuth_deg: missing"]);
    assert!(one(omni)["azimuth_deg"].is_null());
}

#[test]
fn watts_and_dbm_are_never_dbw() {
    let without = || loud("A").with("eirp_dbw", "");
    assert_eq!(one(without().with("eirp_dbm", 37.5))["eirp_dbw"], 7.5);
    assert_eq!(one(without().with("power_dbm", 20.6).with("feeder_loss_db", 1.1))["eirp_dbw"], 7.5);
    for value in ["5 W", "37.5 dBm", "500mW"] {
        assert_refused(csv(&[loud("A").with("eirp_dbw", value)]), &["is not in dBW"]);
    }
    assert_refused(
        csv(&[without().with("erp_w", 5)]),
        &["\"erp_w\" is unknown", "eirp_dbw: missing"],
    );
    assert_refused(csv(&[loud("A").with("eirp_dbm", 7.5)]), &["give only one"]);
    assert_refused(
        xml("", &[loud("A")]).replace("<eirp_dbw>", "<eirp_dbw unit=\"dBm\">"),
        &["only text may stand"],
    );
}

#[test]
fn a_separator_inside_a_name_shifts_nothing() {
    assert_eq!(one(loud("A").with("name", "Znojmo, \"south\"; 2"))["name"], "Znojmo, \"south\"; 2");
    assert_refused(
        csv(&[loud("A")]).replace("Znojmo", "Znojmo, 2"),
        &["line 2: 19 fields, but the header has 18"],
    );
    let swallowing = csv(&[loud("A").with("remarks", "x"), loud("B")]).replace(",x", ",\"x");
    assert_refused(swallowing, &["line 2: a quotation mark is not closed"]);
    let annex2b = convert(csv(&[loud("A")]), "annex2b").out;
    assert_refused(annex2b.replace("Znojmo", "Znojmo; 2"), &["line 2"]);
}

#[test]
fn sixty_seconds_carry() {
    assert_eq!(one(loud("A").with("latitude", "48°59'60\"N"))["latitude"], 49.0);
    assert!(
        convert(csv(&[loud("A").with("latitude", 48.99999)]), "annex2b").out.contains("49N0000")
    );
}

#[test]
fn a_pattern_of_gains_is_refused_and_a_turned_one_is_followed() {
    for table in ["0:38 10:9 180:1", "0:9 10:-20", "0:38 10:9 180:0"] {
        assert_refused(csv(&[loud("A").with("pattern", table)]), &["field pattern", "not gain"]);
    }
    let office = Office::austria();
    office.write(
        "turned.csv",
        csv(&[loud("A").with("azimuth_deg", 100).with("pattern", "0:30 80:0 100:0 180:40 270:40")]),
    );
    let run = office.run_alone(&["check", "turned.csv"]).expect(1);
    assert_says(&run.err, &["its peak is at 80°, not at 0°"]);
}

#[test]
fn a_beamwidth_of_0_or_360_is_refused() {
    for width in [0, 360] {
        assert_refused(
            csv(&[loud("A").with("beamwidth_deg", width)]),
            &["field beamwidth_deg: no sector is"],
        );
    }
}

#[test]
fn an_implausible_station_is_assessed_or_refused_but_never_dropped() {
    let office = Office::austria();
    office.write(
        "odd.csv",
        csv(&[loud("A")
            .with("eirp_dbw", 70)
            .with("tx_frequency_mhz", 24700)
            .with("site_height_m", "")]),
    );
    let run = office.run_alone(&["check", "--json", "odd.csv"]).expect(1);
    assert_eq!(run.json()["assignments"][0]["verdict"], "exceeds");
    assert_says(&run.err, &["is it dBm", "off the 28 MHz raster", "site_height_m: missing"]);
    let table = csv(&[loud("A"), loud("B")]);
    let lines: Vec<_> = table.lines().collect();
    assert_refused(
        [lines[1], lines[0], lines[2]].join("\n"),
        &["line 1: this looks like an assignment"],
    );
    assert_refused(
        xml("", &[loud("A")]).replace("assignment>", "asignment>"),
        &["holds station data"],
    );
}

#[test]
fn xml_that_is_cut_short_or_has_entities_is_refused() {
    let text = xml("", &[loud("A"), loud("B")]);
    for end in ["<assignment>", "</assignment>", "</notification>", "tion>", "<eirp_dbw>"] {
        assert_refused(&text[..text.rfind(end).unwrap()], &["cut short"]);
    }
    assert_refused(text.repeat(2), &["something follows"]);
    assert_refused(text.replace("notification", "list"), &["root element is \"list\""]);
    assert_refused(format!("<!DOCTYPE notification [<!ENTITY a \"b\">]>{text}"), &["DTD"]);
    assert_refused(text.replace("Znojmo", "&a;"), &["is not expanded"]);
    assert_refused(text.replace("version=\"1\"", "version=\"2\""), &["version \"2\""]);
}

#[test]
fn a_wrong_count_of_records_or_fields_is_refused() {
    let text = convert(
        csv(&[loud("A"), loud("B").with("antenna", "dish").with("gain_dbi", 40)]),
        "annex2b",
    )
    .out;
    assert_refused(
        text.replacen(";2;;\r", ";3;;\r", 1),
        &["announces 3 records, but the file holds 2"],
    );
    let (before_gain, _) = text.rsplit_once("40;CP;").unwrap();
    assert_refused(before_gain, &["line 3: the record has 48 fields"]);
}

#[test]
fn one_reference_twice_is_refused() {
    assert_refused(
        csv(&[quiet("A"), quiet("B"), loud("A")]),
        &["line 4, A, field reference: given twice, first on line 2"],
    );
}
