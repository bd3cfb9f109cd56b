//! Tables as people lay them out, in every kind of spreadsheet.

use std::io::Write;

use rust_xlsxwriter::{Format, Workbook, Worksheet, XlsxError};
use serde_json::Value;

use crate::support::*;

const HEADER: &str = "administration;reference;name;latitude;longitude;site_height_m;\
    antenna_height_m;tx_frequency_mhz;rx_frequency_mhz;bandwidth_mhz;eirp_dbw;gain_dbi;azimuth_deg";
const ROWS: &str = "CZE;CZ-1;Kopec;49.05;16.2;350;30;24759;25767;28;10;38;10\n\
                    CZE;CZ-2;Vinice;49.01;15.35;520;40;24703;25711;28;-20;38;200\n";

fn plain() -> String {
    format!("{HEADER}\n{ROWS}")
}

fn changed(pairs: &[(&str, &str)]) -> String {
    pairs.iter().fold(plain(), |text, (from, to)| text.replace(from, to))
}

fn read(bytes: impl AsRef<[u8]>) -> Value {
    convert(bytes, "json").expect(0).json()["assignments"].clone()
}

/// The same stations, without a warning. Returns the notes.
#[track_caller]
fn assert_is_plain(bytes: impl AsRef<[u8]>) -> String {
    let run = convert(&bytes, "json");
    let is_plain = run.status == 0 && run.json()["assignments"] == read(plain());
    let text = String::from_utf8_lossy(bytes.as_ref());
    assert!(is_plain && !run.err.contains("warning"), "{text}\n{}{}", run.out, run.err);
    run.err
}

#[track_caller]
fn assert_one_fault(bytes: impl AsRef<[u8]>, phrases: &[&str]) {
    let messages = convert(bytes, "json").expect(2).err;
    assert_eq!(messages.matches("error:").count(), 1, "{messages}");
    assert_says(&messages, phrases);
}

/// Of a table with semicolons, and a change to it.
fn xlsx(
    table: &str,
    change: impl FnOnce(&mut Worksheet) -> Result<&mut Worksheet, XlsxError>,
) -> Vec<u8> {
    let mut workbook = Workbook::new();
    let sheet = workbook.add_worksheet();
    for (row, line) in (0..).zip(table.lines()) {
        for (column, cell) in (0..).zip(line.split(';')) {
            match cell.parse::<f64>() {
                Ok(number) => sheet.write(row, column, number),
                Err(_) => sheet.write(row, column, cell),
            }
            .unwrap();
        }
    }
    change(sheet).unwrap();
    workbook.save_to_buffer().unwrap()
}

#[test]
fn a_header_may_have_several_rows_and_any_of_the_languages() {
    let czech = "Správa;Označení;Název;Zeměpisná šířka;Zeměpisná délka;Nadmořská výška;\
        Výška antény [m];Vysílací kmitočet;Přijímací kmitočet;Šířka pásma;EIRP [dBW];Zisk;Azimut [°]";
    for header in [
        czech.into(),
        format!("{HEADER}\n{czech}"),
        format!("Seznam stanic\n{czech}\n{HEADER}\n1;2;3;4;5;6;7;8;9;10;11;12;13"),
        format!("{}\n;;;°;°;m a.s.l.;m;MHz;MHz;MHz;dBW;dBi;-", HEADER.replace("eirp_dbw", "EIRP")),
        format!("Station;;;Position;;Heights;;Radio;;;;Antenna;\n{HEADER}"),
        "Country;Reference;Name;Position;;Height [m];;Frequency;;BW;EIRP;Antenna;\n\
         ;;;Lat;Lon;Site;Antenna;TX;RX;MHz;dBW;Gain;Azimuth"
            .into(),
    ] {
        let table = format!("{header}\n{ROWS}");
        assert_is_plain(&table);
        assert_is_plain(xlsx(&table, |sheet| Ok(sheet)));
    }
    assert_is_plain(changed(&[("administration;reference", "\"Country\ncode\";\"Station\nID\"")]));
    let notes = assert_is_plain(format!("{czech}\n{ROWS}"));
    assert_says(&notes, &["the column \"Zisk\" is read as gain_dbi"]);
    assert_eq!(assert_is_plain(plain()), "");
}

#[test]
fn a_heading_may_name_another_unit() {
    for pairs in [
        &[("tx_frequency_mhz", "TX [GHz]"), ("24759", "24.759"), ("24703", "24.703"), (".", ",")][..],
        &[("bandwidth_mhz", "Bandbreite (kHz)"), (";28;", ";28000;")],
        &[("eirp_dbw", "EIRP [W]"), (";-20;", ";0.01;")],
        &[("eirp_dbw", "Power [dBm]"), (";10;38", ";2;38"), (";-20;", ";-28;")],
        &[("gain_dbi", "Gain dBd"), (";38;", ";35.85;")],
    ] {
        assert_is_plain(changed(pairs));
    }
    assert_one_fault(changed(&[("eirp_dbw", "EIRP [W]")]), &["line 3", "\"-20\" W is not above 0"]);
}

#[test]
fn a_heading_that_could_mean_two_things_is_one_error() {
    for (own, theirs, why) in [
        ("tx_frequency_mhz", "Frequency", "could be tx_frequency_mhz or rx_frequency_mhz"),
        ("eirp_dbw", "EIRP", "could be in dBW or in dBm"),
        ("site_height_m", "Höhe", "could be site_height_m or antenna_height_m"),
        ("gain_dbi;azimuth_deg", "Azimut;Bearing", "could both be azimuth_deg"),
    ] {
        assert_one_fault(changed(&[(own, theirs)]), &["line 1", why, "layout"]);
    }
    let counted = changed(&[("reference", "ID"), ("CZ-", "")]);
    assert_one_fault(counted, &["could be a reference or the number of the row"]);
    // Beside our own name it is only a further column.
    let further = csv(&[quiet("A").with("EIRP", 30)]);
    assert_says(&convert(further, "json").expect(0).err, &["\"EIRP\" is unknown"]);
}

#[test]
fn a_fault_that_runs_through_a_column_is_one_error() {
    let stations: Vec<_> =
        (0..300).map(|n| quiet(&format!("S{n}")).with("latitude", 1_173_000 + n)).collect();
    assert_one_fault(csv(&stations), &["line 2, S0", "national grid", "the same on lines 3-301"]);
    assert_one_fault(changed(&[("reference", "Licence")]), &["No column was read as this field"]);
}

#[test]
fn a_position_may_have_several_columns_or_a_format() {
    let parts = [("49.05;16.2", "49;3;0;16;12;0"), ("49.01;15.35", "49;0;36;15;21;0")];
    let parted = |header| changed(&[&parts[..], &[("latitude;longitude", header)]].concat());
    for header in [
        "latitude;;;longitude;;",
        "lat_d;lat_m;lat_s;lon_d;lon_m;lon_s",
        "Breite °;';Sek;Länge;Min;Sek",
    ] {
        assert_is_plain(parted(header));
    }
    let gap = parted("latitude;;;longitude;;").replace("49;0;36", "49;;36");
    assert_one_fault(gap, &["line 3", "its minutes are missing"]);
    for (number, code) in [(49.05 / 24.0, r#"[h]"°"mm"'"ss\""#), (490_300.0, r#"00"°"00"'"00\""#)]
    {
        let format = Format::new().set_num_format(code);
        assert_is_plain(xlsx(&plain(), |sheet| sheet.write_with_format(1, 3, number, &format)));
    }
}

#[test]
fn values_may_be_written_in_the_local_way() {
    assert_is_plain(changed(&[
        ("CZE;CZ-1", "Česká republika;CZ-1"),
        ("49.05;16.2", "49°03' S;16°12' V"),
        ("49.01;15.35", "+490036;+0152100"),
        (";200", ";-160"),
    ]));
    let station = quiet("A").with("administration", "SLO").with("polarisation", "H/V");
    let station =
        &read(csv(&[station.with("rx_frequency_mhz", "–").with("elevation_deg", "n/a")]))[0];
    assert_eq!(station["administration"], "SVN");
    assert!(
        ["polarisation", "rx_frequency_mhz", "elevation_deg"]
            .iter()
            .all(|it| station[it].is_null())
    );
}

#[test]
fn the_decimal_mark_is_that_of_the_whole_table() {
    let height = |table: Vec<u8>| read(table)[0]["site_height_m"].clone();
    assert_eq!(height(changed(&[(";350;", ";1.040;")]).into()), 1.04);
    assert_one_fault(changed(&[(";350;", ";1.040;"), (";-20;", ";-20,5;")]), &["1.04 or 1040"]);
    let cells = xlsx(&changed(&[(".", ","), (";350;", ";1.125;")]), |sheet| Ok(sheet));
    assert_eq!(height(cells), 1.125);
}

#[test]
fn footers_and_spare_rows_are_passed_over_but_no_station_is() {
    for rows in
        ["Total: 2", "\nPrepared by;J. Novák", ";Celkem;2;;;;;;;56;;;", "CZE;;;;;;;;1008;;0;;"]
    {
        let table = format!("{}{rows}\n", plain());
        assert_says(&assert_is_plain(&table), &["no station was found in"]);
        assert_is_plain(xlsx(&table, |sheet| Ok(sheet)));
    }
    for row in ["CZE;CZ-3;;;;;;;;;;;", ";;;;;;;24731;;;;;", "CZE;CZ"] {
        assert_says(&convert(plain() + row, "json").expect(2).err, &["line 4"]);
    }
    for (note, doubt) in [
        ("All powers in dBm", "names dBm"),
        ("CZ-1 also on 24731 MHz", "24731"),
        ("To be deleted:", "action"),
    ] {
        let office = Office::austria();
        office.write("file", changed(&[(";10;38", ";-20;38")]) + note);
        assert_says(&office.run_alone(&["check", "file"]).expect(1).err, &["line 4", doubt]);
    }
}

#[test]
fn each_table_of_a_sheet_has_its_own_header() {
    let lines: Vec<_> = [HEADER].into_iter().chain(ROWS.lines()).collect();
    let reversed = |line: &str| Vec::from_iter(line.rsplit(';')).join(";");
    assert_is_plain(
        [lines[0].into(), lines[1].into(), reversed(lines[0]), reversed(lines[2])].join("\n"),
    );
}

#[test]
fn a_merged_cell_holds_for_all_its_rows() {
    let merged = |column, text| {
        xlsx(&changed(&[("azimuth_deg", "azimuth_deg;action")]), move |sheet| {
            sheet.merge_range(1, column, 2, column, text, &Format::new())
        })
    };
    assert_is_plain(merged(0, "CZE"));
    assert_eq!(read(merged(10, "12"))[1]["eirp_dbw"], 12.0);
    assert_eq!(convert(merged(13, "delete"), "csv").out.matches(",delete,").count(), 2);
}

#[test]
fn every_kind_of_workbook_shows_what_its_writer_saw() {
    let files: [&[u8]; 3] = [
        include_bytes!("../fixtures/looks.xls"),
        include_bytes!("../fixtures/looks.xlsb"),
        include_bytes!("../fixtures/looks.ods"),
    ];
    for file in files {
        // The merged country and the latitude in a degree format would be further faults.
        assert_one_fault(
            file,
            &[
                "line 2, 00123, field azimuth_deg: a part of \"185\" is struck through",
                "line 3, CZ-102, field reference: it is struck through",
                "line 2: the row is hidden",
                "eirp_dbw: the column is hidden",
                "a comment or a text box was not read",
            ],
        );
        assert_says(&convert(&file[..file.len() / 2], "json").expect(2).err, &["damaged"]);
    }
}

#[test]
fn a_workbook_may_have_unusual_paths() {
    let mut package =
        zip::ZipArchive::new(std::io::Cursor::new(xlsx(&plain(), |it| Ok(it)))).unwrap();
    for rename in
        [|path: &str| path.replace('/', "\\"), |path: &str| format!("/{}", path.to_uppercase())]
    {
        let mut part = |index| {
            let path = rename(&package.name_for_index(index).unwrap().unwrap());
            (path, std::io::read_to_string(package.by_index(index).unwrap()).unwrap())
        };
        let parts: Vec<_> = (0..10).map(&mut part).collect();
        assert_is_plain(zip(&Vec::from_iter(parts.iter().map(|it| (&*it.0, it.1.as_bytes())))));
    }
}

#[test]
fn gzip_and_signature_containers_are_opened_and_a_copy_is_read_once() {
    let gzip = |text: &str| {
        let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
        packer.write_all(text.as_bytes()).unwrap();
        packer.finish().unwrap()
    };
    let table = plain();
    assert_is_plain([gzip(&table[..200]), gzip(&table[200..]), b"\r\n".into()].concat());
    assert_one_fault(&gzip(&table)[..100], &["cut short"]);
    assert_is_plain(zip(&[
        ("mimetype", b"application/vnd.etsi.asic-e+zip"),
        ("list", table.as_bytes()),
        ("META-INF/signatures1.xml", b"<?xml version=\"1.0\"?><XAdESSignatures/>"),
    ]));
    let twice = zip(&[("a", table.as_bytes()), ("b", &xlsx(&table, |it| Ok(it)))]);
    assert_says(&assert_is_plain(twice), &["says the same as"]);
}

#[test]
fn what_stays_unread_is_named_with_its_cure() {
    let transposed = "reference;CZ-1;CZ-2\nlatitude;49.05;49.01\nlongitude;16.2;15.35\n";
    for (file, cure) in [
        (transposed.into(), "Transpose"),
        (xlsx(transposed, |it| Ok(it)), "Transpose"),
        ("<html><table><tr><td>CZ-1</td></tr></table></html>".into(), "save it as XLSX"),
        (
            "<Workbook xmlns=\"urn:schemas-microsoft-com:office:spreadsheet\"/>".into(),
            "save it as XLSX",
        ),
        ("<NOTICE>\nt_notice_type=T11\n</NOTICE>".into(), "notice to the ITU"),
        ([&[0; 257][..], b"ustar\0"].concat(), "a tar archive; pack it as ZIP"),
    ] {
        assert_one_fault(file, &[cure]);
    }
}

const LINK: &str = "Link ID;Site A;;;;;;Site B;;;;;;Bandwidth;Gain;Country\n\
    ;Lat;Lon;Altitude;Antenna height;TX;Power [dBm];Lat;Lon;Altitude;Antenna height;TX;Power [dBm];;;\n\
    L1;48.82;16.1;220;30;24759;10;48.88;16.1;330;30;25767;12;28;38;CZ\n";

#[test]
fn one_row_a_link_gives_two_stations_that_face_each_other() {
    let ends = read(LINK);
    let both = |field| format!("{} {}", ends[0][field], ends[1][field]);
    for (field, values) in [
        ("reference", "\"L1-A\" \"L1-B\""),
        ("far_end", "\"L1-B\" \"L1-A\""),
        ("rx_frequency_mhz", "25767.0 24759.0"),
        ("eirp_dbw", "18.0 20.0"),
        ("azimuth_deg", "0.0 180.0"),
        // 110 m over 6,672 m is 0.945°, and the earth bends by 0.023°.
        ("elevation_deg", "0.92 -0.97"),
    ] {
        assert_eq!(both(field), values, "{field}");
    }
    let shared = LINK.replace("Bandwidth", "RX frequency");
    assert_one_fault(shared, &["could be of either end of the link"]);
    // A position alone only tells where the station points.
    let pointing = csv(&[quiet("A").with("latitude_b", 48.9).with("longitude_b", 16.1)]);
    assert_eq!(read(pointing).as_array().unwrap().len(), 1);
}

/// A table that is compliant in itself, with text before and after it, needs the officer.
#[track_caller]
fn assert_asks(before: &str, after: &str, phrases: &[&str]) {
    let office = Office::austria();
    office.write("file", format!("{before}{}{after}", changed(&[(";10;38", ";-20;38")])));
    assert_says(&office.run_alone(&["check", "file"]).expect(1).err, phrases);
}

#[test]
fn a_further_antenna_after_the_last_station_is_not_lost() {
    let run = convert(plain() + ";;;;;;;;;;35;38;170\n", "json");
    assert_says(&run.expect(2).err, &["line 4", "missing"]);
    assert_asks("", ";;;;;;;;;;35;;\n", &["line 4", "\"35\" under \"eirp_dbw\""]);
    assert_asks("", ";;;;;;;;;;;;170\n", &["line 4", "\"170\" under \"azimuth_deg\""]);
}

#[test]
fn words_above_a_heading_are_not_passed_over() {
    for words in ["per MHz", "/MHz", "Minimum", "min", "ATPC", "ERP", "spektrale Dichte"] {
        assert_asks(&format!(";;;;;;;;;;{words};;\n"), "", &["line 1", words, "stands above"]);
    }
    assert_asks(";;;;;;;;;;;;magnetic\n", "", &["\"magnetic\" stands above"]);
    for unit in ["dBW/MHz", "dBm"] {
        assert_one_fault(format!(";;;;;;;;;;{unit};;\n{}", plain()), &["could be in dBW or in"]);
    }
}

#[test]
fn a_title_or_a_footnote_may_change_the_meaning() {
    for (text, doubt) in [
        ("Stations to be deleted", "write delete under action"),
        ("Zrušené stanice", "write delete under action"),
        ("All powers in dBW, heights in feet", "names ft"),
        ("EIRP in dBm", "names dBm"),
        ("Leistungen in W", "names W"),
        ("* EIRP in dBW/MHz", "whole channel"),
        ("EIRP is given per MHz", "whole channel"),
    ] {
        assert_asks(&format!("{text}\n"), "", &["line 1", doubt]);
        assert_asks("", &format!("{text}\n"), &["line 4", doubt]);
    }
    assert_is_plain(format!("MW links, powers in dBW\n{}Signed: W. Huber\n", plain()));
}

#[test]
fn a_layout_may_leave_out_a_unit_but_not_contradict_it() {
    let office = Office::austria();
    let convert_by = |table: &str, heading: &str, meaning: &str| {
        office.write("table", table);
        office.write("layout", format!("[columns]\n\"{heading}\" = \"{meaning}\"\n"));
        office.run_alone(&["convert", "table", "--to", "json", "--layout", "layout"])
    };
    for (heading, fault) in [("P [W]", "is in W, but the layout"), ("P [dBm/MHz]", "a density")] {
        let run = convert_by(&changed(&[("eirp_dbw", heading)]), heading, "power_dbm");
        assert_says(&run.expect(2).err, &[fault]);
    }
    let table =
        format!("{}\n;;;°;°;m;m;MHz;MHz;MHz;dBW;dBi;°\n{ROWS}", HEADER.replace("eirp_dbw", "Q"));
    assert_eq!(convert_by(&table, "Q", "eirp_dbw").expect(0).json()["assignments"], read(plain()));
    assert_says(&convert_by(&table, "Q", "eirp_dbm").expect(2).err, &["is in dBW, but the layout"]);
}

#[test]
fn a_heading_may_name_the_way_from_one_end_to_the_other() {
    let link = |headings: &str| {
        format!(
            "Country;Link ID;Lat A;Lon A;Lat B;Lon B;Bandwidth;Gain;EIRP [dBW];{headings}\n\
             CZE;L1;48.82;16.1;48.88;16.1;28;38;10;24759;25767;180\n"
        )
    };
    for heading in ["Azimuth to A", "Azimut do A"] {
        assert_one_fault(link(&format!("TX A;TX B;{heading}")), &[heading, "or of the other one"]);
    }
    assert_eq!(
        read(link("Frequency A-B;Frequency B-A;Azimuth B to A")),
        read(link("TX A;TX B;Azimuth B"))
    );
}

#[test]
fn a_name_may_begin_like_a_total() {
    let table = changed(&[
        ("administration;reference;name", "name;administration;reference"),
        ("CZE;CZ-1;Kopec", "Total Tankstelle;CZE;CZ-1"),
        ("CZE;CZ-2;Vinice", "Spolu;CZE;CZ-2"),
    ]);
    assert_eq!(read(table).as_array().unwrap().len(), 2);
}

#[test]
fn decimals_under_a_heading_of_minutes_are_in_doubt() {
    for heading in ["Latitude (DMS)", "Latitude [° ' '']"] {
        let table = changed(&[("latitude", heading)]);
        assert_one_fault(&table, &["DD.MMSS"]);
        assert_is_plain(table.replace("49.05", "49 03 00").replace("49.01", "49 00 36"));
    }
}

#[test]
fn one_word_under_a_table_is_a_footer_unless_the_file_ends_in_it() {
    assert_is_plain(plain() + "Poznámka\nPage1\n");
    assert_one_fault(plain() + "CZ", &["cut short"]);
}

#[test]
fn radiated_power_could_be_erp() {
    for heading in ["Strahlungsleistung [dBW]", "Vyzářený výkon [dBW]"] {
        assert_one_fault(changed(&[("eirp_dbw", heading)]), &["could be ERP or e.i.r.p."]);
    }
    let parted = format!(";;;;;;;;;;Radiated;;\n{}", changed(&[("eirp_dbw", "Power [dBm]")]));
    assert_one_fault(parted, &["could be ERP or e.i.r.p."]);
}

#[test]
fn local_headings_and_short_names_of_countries_are_known() {
    for (reference, azimuth) in [
        ("Číslo stanice", "Směr antény [°]"),
        ("Stationsnummer", "Abstrahlrichtung"),
        ("Call sign", "Azimuth"),
    ] {
        let pairs = [("reference", reference), ("azimuth_deg", azimuth), ("CZE", "ČR")];
        let notes = assert_is_plain(changed(&pairs).replace("eirp_dbw", "EIRP [dBW]"));
        assert_says(&notes, &["\"EIRP [dBW]\" is read as eirp_dbw"]);
    }
    assert_eq!(read(changed(&[("CZE", "SR")]))[0]["administration"], "SVK");
}

#[test]
fn an_azimuth_may_have_a_format_of_degrees() {
    let format = Format::new().set_num_format(r#"[h]"°"mm"'""#);
    let table = xlsx(&plain(), |sheet| sheet.write_with_format(1, 12, 170.5 / 24.0, &format));
    assert_eq!(read(table)[0]["azimuth_deg"], 170.5);
}
