//! Annex 2B beside ITU's program HCM4A-FS: one test for each thing that it needs of our files,
//! then what it accepts, and neighbours will therefore send.

use rust_xlsxwriter::Workbook;
use serde_json::{Value, json};

use crate::support::*;

const MASK: std::ops::Range<usize> = 16..28;
const TABLES: usize = 49;
const RECORD: &str = "TX;24703;M;2;FX;CO;H;;Znojmo;CZE;016E025648N5120;290;28M0G7W;;;;;;;;;;;;;;;;\
                      ;;28;-45;;170;0;V;;;40;;P;;;CZE20260002001010101;;;;;38;";

type Table = Vec<(f64, f64)>;

fn dish(reference: &str) -> Station {
    loud(reference).with("antenna", "dish").with("gain_dbi", 38).with("beamwidth_deg", "")
}

fn written(stations: &[Station]) -> Run {
    convert(csv(stations), "annex2b").expect(0)
}

fn records(run: &Run) -> Vec<Vec<&str>> {
    run.out.split_terminator("\r\n").skip(1).map(|line| line.split(';').collect()).collect()
}

fn points(fields: &[&str]) -> Table {
    let given = fields.chunks(2).filter(|pair| !pair[0].is_empty());
    given.map(|pair| (pair[0].parse().unwrap(), pair[1].parse().unwrap())).collect()
}

/// The co-polar and the cross-polar table, which must be all that follows the 49 fields.
fn tables(station: Station) -> [Table; 2] {
    let run = written(&[station]);
    let record = &records(&run)[0];
    let mut rest = &record[TABLES..];
    let found = ["CP", "XP"].map(|tag| {
        assert_eq!(rest[0], tag);
        let (table, after) = rest[2..].split_at(2 * rest[1].parse::<usize>().unwrap());
        rest = after;
        points(table)
    });
    assert_eq!(rest, [""]);
    assert!(!record[44].is_empty() && !record[45].is_empty(), "9XM and 9XT");
    found
}

fn mask(station: Station) -> Table {
    points(&records(&written(&[station]))[0][MASK])
}

fn at(table: &Table, angle: f64) -> f64 {
    let slope = table.windows(2).find(|slope| angle <= slope[1].0).unwrap();
    let [(x0, y0), (x1, y1)] = [slope[0], slope[1]];
    y0 + (y1 - y0) * (angle - x0) / (x1 - x0)
}

fn read(bytes: impl AsRef<[u8]>) -> Value {
    convert(bytes, "json").expect(0).json()["assignments"][0].clone()
}

/// The record with other values in some places.
fn record(changes: &[(usize, &str)]) -> String {
    let mut fields: Vec<_> = RECORD.split(';').collect();
    changes.iter().for_each(|&(place, value)| fields[place] = value);
    fields.join(";")
}

#[test]
fn each_direction_is_a_record_with_the_required_fields() {
    let both_ways = loud("A").with("rx_frequency_mhz", 25711).with("operator", "x");
    let run = written(&[both_ways.with("far_end", "B")]);
    assert_says(&run.err, &["rounded to a second", "operator have no field", "far end"]);
    let records = records(&run);
    assert_eq!(records.iter().map(|record| record[0]).collect::<Vec<_>>(), ["TX", "RX"]);
    for (record, own) in records.iter().zip([31, 36]) {
        let required = [1, 2, 3, 9, 10, 11, 30, 33, 34, 35, 38, 44, 45, 48, own];
        assert!(required.iter().all(|&field| !record[field].is_empty()));
    }
    assert_eq!(records[0][31], "-10.5");
}

#[test]
fn derived_references_never_change() {
    // Neighbours' registers hold the first, and ours holds the second.
    let more = loud("A").with("far_end", "B").with("coordination_status", "B");
    for station in [loud("A"), more] {
        assert_eq!(records(&written(&[station]))[0][43], "CZE20005HRC4OD450101");
    }
    assert_eq!(read(record(&[(43, "")]))["reference"], "TX-24703-457DC6E46A4E");
}

#[test]
fn every_record_ends_with_crlf() {
    let text = written(&[dish("A"), loud("B")]).out;
    assert!(text.ends_with(";\r\n"));
    assert_eq!(["\r\n", "\r", "\n"].map(|end| text.matches(end).count()), [3; 3]);
}

#[test]
fn a_cross_polar_table_follows_the_co_polar_one() {
    let measured = dish("A").with("pattern", "0:0 2:17 12:37 180:64");
    let [co_polar, assumed] = tables(measured.clone());
    assert_eq!(co_polar, [(0.0, 0.0), (2.0, 17.0), (12.0, 37.0), (180.0, 64.0)]);
    assert_eq!(assumed, [(0.0, 30.0), (8.5, 30.0), (12.0, 37.0), (180.0, 64.0)]);
    let [_, notified] = tables(measured.clone().with("cross_pattern", "0:32 180:66"));
    assert_eq!(notified, [(0.0, 32.0), (180.0, 66.0)]);
    assert_eq!(tables(measured.with("polarisation", "")), [co_polar.clone(), co_polar]);
}

#[test]
fn a_gain_outside_20_to_50_dbi_has_both_tables() {
    let omni = loud("A").with("antenna", "omni").with("gain_dbi", 9);
    for (station, least) in
        [(loud("A"), 15.0), (omni, 15.0), (dish("A").with("gain_dbi", 51), 30.0)]
    {
        let [co_polar, cross_polar] = tables(station);
        for angle in [0.0, 0.3, 45.0, 120.0, 180.0] {
            assert!((at(&cross_polar, angle) - at(&co_polar, angle).max(least)).abs() < 1e-3);
        }
    }
}

#[test]
fn what_we_made_up_earns_no_credit_when_it_is_read_back() {
    // Places on whole seconds of arc, so that nothing is rounded.
    let placed = |station: Station, latitude| {
        station.with("latitude", latitude).with("longitude", 16).with("elevation_deg", "")
    };
    let interference = |files: [Vec<u8>; 2]| {
        let office = Office::austria();
        ["a", "b"].iter().zip(files).for_each(|(name, bytes)| office.write(name, bytes));
        let result = office.run_alone(&["check", "--json", "--terrain", "none", "a", "b"]).json();
        result["victims"][0]["interference_dbw"].as_f64().unwrap()
    };
    let victim = placed(listener("V"), 48.7).with("azimuth_deg", 0).with("site_height_m", 700);
    for source in [
        loud("S"),
        loud("S").with("antenna", "omni").with("polarisation", ""),
        dish("S").with("gain_dbi", 51).with("bandwidth_mhz", 112),
        dish("S").with("pattern", "0:0 2:17 10:29 60:55"),
    ] {
        for polarisation in ["H", "V"] {
            let ends = [
                placed(source.clone().with("azimuth_deg", 178), 48.85),
                victim.clone().with("polarisation", polarisation),
            ];
            let given = interference(ends.clone().map(|end| csv(&[end]).into()));
            assert_eq!(interference(ends.map(|end| written(&[end]).bytes)), given);
        }
    }
}

#[test]
fn a_table_that_was_put_in_place_of_ours_is_read() {
    let omni = written(&[loud("A").with("antenna", "omni")]).out;
    assert_says(&omni, &["ASSUMED CP XP;OMNI", "CP;2;0;0;180;0;XP;2;0;15;180;15;"]);
    assert_eq!([&read(&omni)["pattern"], &read(&omni)["cross_pattern"]], [&Value::Null; 2]);
    let edited = read(omni.replace("180;0;XP;2;0;15;", "180;2;XP;2;0;9;"));
    assert_eq!([&edited["pattern"], &edited["cross_pattern"]], ["0:0 180:2", "0:9 180:15"]);
}

#[test]
fn no_text_holds_a_quotation_mark() {
    let odd = dish("A\"").with("name", "Mast 2, 12\" dish").with("remarks", "\"new\"");
    let run = written(&[odd.with("antenna_model", "1\" horn").with("equipment_class", "\"")]);
    assert!(!run.out.contains('"'), "{}", run.out);
    assert_eq!(records(&run)[0][8], "Mast 2, 12' dish");
    assert_says(&run.err, &["quotation marks"]);
}

#[test]
fn a_mirrored_table_runs_from_0_to_180_degrees() {
    let short = dish("A").with("pattern", "0:0 2:17 60:55").with("cross_pattern", "3:31 60:57");
    let [co_polar, cross_polar] = tables(short);
    assert_eq!(co_polar, [(0.0, 0.0), (2.0, 17.0), (60.0, 55.0), (180.0, 55.0)]);
    assert_eq!(cross_polar, [(0.0, 31.0), (3.0, 31.0), (60.0, 57.0), (180.0, 57.0)]);
}

#[test]
fn a_spacing_above_56_mhz_has_a_mask() {
    assert_eq!(mask(dish("A").with("bandwidth_mhz", 56)), []);
    let wide = mask(dish("A").with("bandwidth_mhz", 112));
    assert_eq!([wide[0], wide[5]], [(36.96, 0.0), (179.984, 47.0)]);
    assert_eq!(mask(listener("A").with("channel_spacing_mhz", 112))[5], (81.76, 53.0));
    // It has no mask for a class that it does not know, either.
    assert_eq!(mask(dish("A").with("equipment_class", "4L")), []);
    assert_eq!(mask(dish("A").with("equipment_class", "7")).len(), 6);
}

#[test]
fn a_mask_has_two_pairs_or_more_and_ends_at_40_db_or_more() {
    assert_eq!(mask(dish("A").with("tx_mask", "0:0 20:45")), [(10.0, 22.5), (20.0, 45.0)]);
    let shallow = mask(dish("A").with("tx_mask", "10:0 20:30"));
    assert_eq!(shallow, [(10.0, 0.0), (20.0, 30.0), (70.0, 30.0), (98.0, 35.0), (98.001, 99.0)]);
}

#[test]
fn the_peer_and_convert_may_choose_dotted_dates_and_utf_8() {
    let peer = "[peers.CZE]\nformat = \"annex2b\"\nencoding = \"utf-8\"\ndates = \"DD.MM.YYYY\"\n";
    let office = Office::new("AUT", &format!("{peer}[peers.SVK]\nformat = \"annex2b\"\n"));
    let dated = |station: Station| {
        let named = station.with("name", "Žďár").with("in_use_date", "2026-03-01");
        [named.with("request_date", "2026-02-03")]
    };
    office.import(csv(&dated(ours("A"))));
    office.write("file", xml("<date>2026-02-04</date>", &dated(dish("A"))));
    let for_itu = [";01.03.2026;Žďár;", ";03.02.2026;"];
    assert_says(&office.run(&["emit", "--to", "CZE"]).expect(0).out, &for_itu);
    let convert = |format| {
        let forms = ["--output-encoding", "utf-8", "--dates", "dd.mm.yyyy"];
        office.run_alone(&[&["convert", "file", "--to", format], &forms[..]].concat())
    };
    assert_says(&convert("annex2b").expect(0).out, &[for_itu[0], for_itu[1], ";1;04.02.2026;"]);
    assert_says(&convert("xml").expect(2).err, &["are for --to annex2b"]);

    // Without a choice, both keep the forms of the annex.
    let annex = b";01032026;\xa6\xd4\xa0r;";
    for run in [
        office.run(&["emit", "--to", "SVK", "--all"]),
        office.run_alone(&["convert", "file", "--to", "annex2b"]),
    ] {
        assert!(run.expect(0).bytes.windows(annex.len()).any(|part| part == annex));
    }
    office.configure("DD.MM.YYYY", "ISO");
    assert_says(&office.run(&["list"]).expect(78).err, &["line 9", "neither DD.MM.YYYY nor"]);
}

#[test]
fn a_dish_without_a_table_gets_that_of_f_699() {
    let [table, _] = tables(dish("A"));
    assert!(table.len() < 60, "{} points", table.len());
    // With 38 dBi, D/λ is 32.73.
    for (angle, db) in [(1.0, 2.679), (2.8, 13.275), (10.0, 26.15), (90.0, 43.15), (180.0, 43.15)] {
        assert!((at(&table, angle) - db).abs() < 0.02, "{} at {angle}", at(&table, angle));
    }
}

#[test]
fn an_asymmetric_table_is_written_with_a_warning() {
    let with = |pattern| written(&[loud("A").with("pattern", pattern)]);
    let lopsided = with("0:0 30:3 90:25 180:30 270:8 330:1");
    assert_says(&lopsided.err, &["ITU's program mirrors", "not symmetric (A)"]);
    assert_says(&lopsided.out, &[";180;30;270;8;330;1;"]);
    assert!(!with("0:0 30:3 180:30 330:3").err.contains("symmetric"));
}

#[test]
fn tables_are_read_in_each_form_that_it_accepts() {
    let four = "VV;2;0;0;180;60;VH;2;0;30;180;61;HH;2;0;0;180;62;HV;2;0;30;180;63;";
    for (polarisation, tables, pattern, cross_pattern) in [
        ("V", four, "0:0 180:60", json!("0:30 180:61")),
        ("h", four, "0:0 180:62", json!("0:30 180:63")),
        ("V", "CP;5;-180;64;-10;25;0;0;10;20;180;64;", "0:0 10:20 180:64 350:25", json!(null)),
        ("V", "CP;2;2;17;180;64;XP;1;5;30;", "0:0 2:17 180:64", json!("5:30")),
        ("V", "CP;3;-2;18;2;17;180;64;;;", "0:0 2:17 180:64 358:18", json!(null)),
    ] {
        let station = read(record(&[(35, polarisation)]) + tables);
        assert_eq!(
            [&station["pattern"], &station["cross_pattern"]],
            [&json!(pattern), &cross_pattern]
        );
    }
    for file in [record(&[(35, "")]) + four, record(&[]) + "CP;1;0;0;VV;1;0;0;"] {
        assert_says(&convert(file, "json").expect(2).err, &["9X", "9D does not say which"]);
    }
}

#[test]
fn unused_pairs_of_a_mask_may_be_zeros() {
    let with =
        |mask: &str| read(record(&Vec::from_iter(MASK.zip(mask.split(';')))))["tx_mask"].clone();
    assert_eq!(with("10;0;14;10;49;51;0;0;0,0;0.0;0;0"), "10:0 14:10 49:51");
    assert_eq!(with("0;0;0;0;0;0;0;0;0;0;0;0"), Value::Null);
}

#[test]
fn its_workbook_is_read_like_its_text() {
    const HEADING: &str = "0A;1A;1A1;1Z;6A;6B;6Z;2C;4A;4B;4C;4Z;7A;7H;7I;7K;7Gf1;7Ga1;7Gf2;7Ga2;\
        7Gf3;7Ga3;7Gf4;7Ga4;7Gf5;7Ga5;7Gf6;7Ga6;7G1;7G2;7G3;8B;8B3;9A;9B;9D;9H;9L;9Y;13Z;13Y;2W;2Z;\
        13X;9XM;9XT;9XFL;9XFU;9X1;9Xptcp;9Xcpsize;9XCPan(0);9XCPat(0)";
    let workbook = |text: &str| {
        let mut workbook = Workbook::new();
        let sheet = workbook.add_worksheet();
        for (row, line) in (0..).zip(text.lines()) {
            for (column, cell) in (0..).zip(line.split(';')) {
                match cell.parse::<f64>() {
                    Ok(number) => sheet.write(row, column, number).unwrap(),
                    Err(_) => sheet.write(row, column, cell).unwrap(),
                };
            }
        }
        workbook.save_to_buffer().unwrap()
    };
    let text = format!("{}CP;2;0;0;180;64.5;\n{}\n", record(&[]), record(&[(43, ""), (8, "B")]));
    let (sheet, wanted) = (format!("{HEADING}\n{text}"), convert(&text, "json").expect(0).out);
    for file in [workbook(&sheet), sheet.clone().into()] {
        let run = convert(file, "json").expect(0);
        assert_eq!((&run.out, &*run.err), (&wanted, ""));
    }
    let moved = convert(workbook(&sheet.replace("1A;1A1", "1A1;1A")), "json").expect(2);
    assert_says(&moved.err, &["line 1", "field 1A", "\"1A1\" stands in its place"]);
}

#[test]
fn status_request_date_atpc_and_class_pass_through_the_register_and_each_format() {
    let kept = [(28, "4L"), (32, "15"), (40, "E"), (41, "02032026"), (45, "VHLP2-26")];
    let office = Office::austria();
    office.import(record(&kept)).expect(0);
    let stored = &office.assignments()[0];
    let names = ["equipment_class", "atpc_db", "coordination_status", "request_date"];
    assert_eq!(json!(names.map(|name| &stored[name])), json!(["4L", 15.0, "E", "2026-03-02"]));
    for format in ["xml", "csv", "annex2b"] {
        let converted = convert(record(&kept), format).expect(0).out;
        assert_eq!(&read(&converted), stored, "{format}");
        assert!(format != "xml" || crate::formats::validate(&converted) == 0);
        let back = convert(converted, "annex2b").expect(0);
        assert_eq!(kept.map(|(place, _)| (place, records(&back)[0][place])), kept, "{format}");
    }
}

#[test]
fn a_fault_in_what_no_figure_depends_on_loses_no_station() {
    let run = convert(record(&[(32, "yes"), (40, "Q"), (41, "soon")]), "json").expect(0);
    assert_eq!(run.json()["assignments"][0]["eirp_dbw"], -7.0);
    assert_says(&run.err, &["8B3 (atpc_db): left out", "\"Q\" is none of", "\"soon\" is no date"]);
}

#[test]
fn a_withdrawal_is_converted_with_its_whole_record() {
    let run = convert(record(&[(40, "W")]), "annex2b").expect(0);
    assert_eq!([1, 31, 40].map(|place| records(&run)[0][place]), ["24703", "-45", "W"]);
    let withdrawn = loud("A").with("coordination_status", "w");
    assert_eq!(read(csv(std::slice::from_ref(&withdrawn)))["action"], "delete");
    let contrary = convert(csv(&[withdrawn.with("action", "add")]), "json").expect(2);
    assert_says(&contrary.err, &["W removes the station"]);
}
