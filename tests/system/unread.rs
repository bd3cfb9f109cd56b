//! What was not read is not all clear, and what is plainly harmless raises no alarm.

use std::process::Command;

use mail_builder::MessageBuilder;
use rust_xlsxwriter::{Format, Formula, Workbook, Worksheet};

use crate::formats::validate;
use crate::support::*;

/// Columns of [`COLUMNS`].
const REFERENCE: u16 = 1;
const NAME: u16 = 3;
const TX_FREQUENCY: u16 = 8;
const EIRP: u16 = 11;
const AZIMUTH: u16 = 15;

/// The messages of an import, which ends with one of `statuses` and mails the officer so often.
#[track_caller]
fn import(bytes: impl AsRef<[u8]>, statuses: &[i32], mails: usize) -> String {
    let office = Office::austria();
    let run = office.import(bytes);
    assert!(statuses.contains(&run.status), "{}{}", run.out, run.err);
    assert_eq!(office.mails().len(), mails, "{}{}", run.out, run.err);
    run.err
}

#[track_caller]
fn assert_asks(bytes: impl AsRef<[u8]>, phrases: &[&str]) {
    assert_says(&import(bytes, &[0, 1], 1), phrases);
}

#[track_caller]
fn assert_refused(bytes: impl AsRef<[u8]>, phrases: &[&str]) {
    assert_says(&import(bytes, &[2], 1), phrases);
}

#[track_caller]
fn assert_passes(bytes: impl AsRef<[u8]>) -> String {
    import(bytes, &[0], 0)
}

/// Two quiet stations on lines 2 and 3, and a change to that.
fn workbook<T>(change: impl FnOnce(&mut Workbook) -> T) -> Vec<u8> {
    let mut workbook = Workbook::new();
    let sheet = workbook.add_worksheet();
    for (row, line) in (0..).zip(csv(&[quiet("A"), quiet("B").with("azimuth_deg", 0)]).lines()) {
        for (column, cell) in (0..).zip(line.split(',')) {
            match cell.parse::<f64>() {
                Ok(number) => sheet.write(row, column, number),
                Err(_) => sheet.write(row, column, cell),
            }
            .unwrap();
        }
    }
    change(&mut workbook);
    workbook.save_to_buffer().unwrap()
}

fn sheet(
    change: impl FnOnce(&mut Worksheet) -> Result<&mut Worksheet, rust_xlsxwriter::XlsxError>,
) -> Vec<u8> {
    workbook(|book| _ = change(book.worksheet_from_index(0).unwrap()).unwrap())
}

fn formatted(column: u16, number: f64, code: &str) -> Vec<u8> {
    sheet(|sheet| sheet.write_with_format(1, column, number, &Format::new().set_num_format(code)))
}

fn mail(text: &str, html: &str) -> Vec<u8> {
    let message = MessageBuilder::new().from("a@cz.example").to("b@at.example").subject("List");
    let message = if text.is_empty() { message } else { message.text_body(text) };
    let message = if html.is_empty() { message } else { message.html_body(html) };
    message.attachment("text/csv", "list.csv", csv(&[quiet("A")])).write_to_vec().unwrap()
}

#[test]
fn an_unread_column_is_judged_by_its_heading_and_its_values() {
    for (heading, value) in [
        ("f2", "24,759"),
        ("Výkon 2", "max"),
        ("x", "-3.5"),
        ("Megjegyzés", "most 20 dBW"),
        ("", "24759"),
    ] {
        let file = csv(&[quiet("A"), quiet("B").with(heading, value)]);
        assert_asks(
            file,
            &["line 3", "was not read, but may hold a station or a parameter", value],
        );
    }
    assert_asks(csv(&[quiet("A").with("Datum", "S-JTSK")]), &["another datum", "WGS84"]);
    let harmless = quiet("A")
        .with("No.", 1)
        .with("Poznámka", "2nd mast, since 1.3.2026")
        .with("Telefon", "+420 224 004 111")
        .with("Licence", 24759)
        .with("tx_frequency_2_mhz", "");
    assert_says(&assert_passes(csv(&[harmless])), &["\"Licence\" is unknown"]);
}

#[test]
fn a_position_over_several_columns_is_not_cut_to_its_degrees() {
    let file = csv(&[quiet("A").with("latitude", "49;18")])
        .replace("latitude", "latitude,")
        .replace(';', ",");
    assert_refused(file, &["field latitude", "seems to go on in the next column"]);
}

#[test]
fn a_dot_among_decimal_commas_may_be_thousands() {
    let high =
        quiet("B").with("latitude", "48N5120").with("longitude", "16E0256").with("eirp_dbw", -42);
    let file = csv(&[quiet("A"), high.with("site_height_m", "1_040")]);
    assert_refused(
        file.replace(',', ";").replace('.', ",").replace("1_0", "1.0"),
        &["could be 1.04 or 1040"],
    );
}

#[test]
fn an_unread_element_is_judged_like_a_column() {
    let with = |more: &str| {
        xml("", &[quiet("A")]).replace("</assignment>", &format!("{more}</assignment>"))
    };
    assert_asks(with("<second><f>24759</f></second>"), &["\"second/f\" is unknown", "24759"]);
    assert_asks(with("<sender leistung=\"20\"/>"), &["\"sender/leistung\" is unknown"]);
    assert_asks(
        with(
            "</assignment><link a=\"24759\"/><assignment><reference>B</reference><action>delete</action>",
        ),
        &["\"link/a\""],
    );
    assert_passes(with("<contact><phone>24759</phone></contact><note>new</note>"));
}

#[test]
fn a_further_sheet_a_title_or_a_comment_may_hold_a_station() {
    let further = |lines: &[[&str; 2]]| {
        workbook(|book| {
            _ = book.add_worksheet().write_row_matrix(0, 0, lines.iter().copied()).unwrap()
        })
    };
    assert_asks(
        further(&[["Név", "Hegy"], ["É", "47,71"], ["K", "16,55"]]),
        &["sheet Sheet2, line 3", "may hold a station"],
    );
    assert_passes(further(&[["Stations, 26 GHz", "1.3.2026"], ["Telefon", "+43 1 71162 0"]]));
    assert_asks(
        format!("Add 10 dB to all powers\n{}", csv(&[quiet("A")])),
        &["line 1: the text above the header"],
    );
    let note = rust_xlsxwriter::Note::new("from May 20 dBW");
    assert_asks(sheet(|sheet| sheet.insert_note(1, EIRP, &note)), &["a comment", "20 dBW"]);
}

#[test]
fn the_text_of_a_mail_may_hold_a_station() {
    let row = "<table><tr><td>CZ-9</td><td>49.01</td><td>15.35</td></tr></table>";
    let words = "Noch eine Station auf 24 703 MHz.";
    let quoting = format!("From: c@cz.example\nTo: a@cz.example\n\n{words}");
    for (text, html) in
        [("", row), (words, ""), (&quoting, ""), ("Regards", row), ("begin 644 a.csv\n`\nend", "")]
    {
        assert_asks(mail(text, html), &["the mail's text"]);
    }
    assert_eq!(convert(mail(words, words), "json").err.matches("the mail's text").count(), 1);
    let greeting =
        "Dear colleagues,\nour 2 stations at 26 GHz.\nJan Novák, 190 00 Praha 9, +420 224 004 111";
    let styled = format!("<style>p {{margin: 49.5pt 16.2pt}}</style><p>{greeting}</p>");
    assert_eq!(assert_passes(mail(greeting, &styled)), "");
}

#[test]
fn a_value_that_no_station_could_have_is_not_passed() {
    assert_refused(csv(&[loud("A").with("tx_frequency_mhz", 6)]), &["not a channel's number"]);
    assert_refused(csv(&[loud("A").with("tx_frequency_mhz", 2_470_300)]), &["write 24703"]);
    assert_refused(csv(&[loud("A").with("bandwidth_mhz", 1750)]), &["if that is kHz"]);
    let at_the_border = ours("A").with("latitude", 48.748).with("longitude", 16.069);
    assert_asks(csv(&[at_the_border.with("administration", "AU")]), &["AU is no signatory"]);
    assert_asks(
        csv(&[quiet("A").with("pattern", "0:30 90:32 170:0 250:30")]),
        &["count from north"],
    );
    assert_passes(csv(&[quiet("A").with("pattern", "0:1 20:0 60:3 180:30")]));
}

#[test]
fn a_number_format_cannot_change_what_a_cell_seems_to_say() {
    let read = convert(formatted(REFERENCE, 123.0, "00000"), "json").expect(0).json();
    assert_eq!(read["assignments"][0]["reference"], "00123");
    assert_refused(formatted(EIRP, -42.0, "0\" W\""), &["shows \"-42 W\", but holds -42"]);
    assert_asks(formatted(EIRP, -42.0, "0;0"), &["shows \"42\", but holds -42"]);
    assert_asks(formatted(AZIMUTH, 1.7, "0%"), &["shows \"170%\""]);
    for (column, number, code) in
        [(EIRP, -42.0, "0.0\" dBW\""), (AZIMUTH, 5.0, "000°"), (TX_FREQUENCY, 24703.0, "#,##0.00")]
    {
        assert_eq!(assert_passes(formatted(column, number, code)), "", "{code}");
    }
}

#[test]
fn what_is_struck_hidden_or_merged_is_pointed_out() {
    let (struck, plain) = (Format::new().set_font_strikethrough(), Format::new());
    let corrected = |column| {
        sheet(|sheet| sheet.write_rich_string(1, column, &[(&struck, "18"), (&plain, "5")]))
    };
    assert_refused(
        corrected(AZIMUTH),
        &["line 2, A, field azimuth_deg: a part of \"185\" is struck through"],
    );
    assert_passes(corrected(NAME));
    assert_asks(
        sheet(|sheet| sheet.write_with_format(2, REFERENCE, "B", &struck)),
        &["line 3, B", "struck through"],
    );
    assert_asks(
        sheet(|sheet| sheet.set_row_hidden(1)?.set_row_hidden(2)),
        &["line 2: the row is hidden", "2 such rows"],
    );
    assert_asks(sheet(|sheet| sheet.set_column_hidden(EIRP)), &["eirp_dbw: the column is hidden"]);
    let merged =
        |column, text| sheet(|sheet| sheet.merge_range(1, column, 2, column, text, &plain));
    assert_asks(
        sheet(|sheet| sheet.merge_range(1, AZIMUTH, 1, AZIMUTH + 1, "170", &plain)),
        &["line 2, field elevation_deg: the cell is merged"],
    );
    assert_passes(merged(NAME, "Znojmo"));
    assert_passes(sheet(|sheet| sheet.set_row_hidden(9)?.set_column_hidden(2)));
}

#[test]
fn a_placeholder_is_not_the_result_of_a_formula() {
    let formula =
        |result| sheet(|sheet| sheet.write(1, AZIMUTH, Formula::new("=85*2").set_result(result)));
    assert_refused(
        formula("0"),
        &["field azimuth_deg: its formula has no result", "save it again"],
    );
    assert_passes(formula("170"));
    // As Excel saves it, 0 is a result like any other.
    let mut package = zip::ZipArchive::new(std::io::Cursor::new(formula("0"))).unwrap();
    let parts: Vec<_> = (0..package.len())
        .map(|index| {
            let name = package.name_for_index(index).unwrap().unwrap().to_string();
            let text = std::io::read_to_string(package.by_index(index).unwrap()).unwrap();
            (name, text.replace("fullCalcOnLoad=\"1\"", ""))
        })
        .collect();
    let parts: Vec<_> = parts.iter().map(|(name, text)| (name.as_str(), text.as_bytes())).collect();
    assert_passes(zip(&parts));
}

#[test]
fn whatever_form_the_schema_allows_is_read() {
    let station =
        quiet("A").with("latitude", "+48.8555").with("site_height_m", "0290.").with("passive", 0);
    for (date, day) in [
        ("2026-03-02+01:00", Some("2026-03-02")),
        ("2026-03-02-05:00", Some("2026-03-02")),
        ("2026-03-02Z", Some("2026-03-02")),
        ("0001-01-01", None),
    ] {
        let station =
            station.clone().with("in_use_date", date).with("pattern", "\n0:0\t.5:1.\n180:30 ");
        let file = xml(&format!("<date>{date}</date><serial>007</serial>"), &[station]);
        assert_eq!(validate(&file), 0);
        assert_eq!(
            convert(file, "json").expect(0).json()["assignments"][0]["in_use_date"].as_str(),
            day
        );
    }
}

#[test]
fn signed_mail_is_read_and_encrypted_mail_is_named() {
    let office = Office::austria();
    let openssl = |words: &str| {
        Run::of(Command::new("openssl").current_dir(office.path("")).args(words.split(' ')))
            .expect(0)
            .bytes
    };
    openssl("req -x509 -newkey rsa:2048 -nodes -subj /CN=test -keyout key -out cert");
    // Long enough for BER to cut it into pieces.
    let stations: Vec<_> = (0..200).map(|number| quiet(&number.to_string())).collect();
    office.write("part", format!("Content-Type: text/csv; name=a.csv\n\n{}", csv(&stations)));
    let expected = convert(csv(&stations), "json").out;
    let sign = "-sign -nodetach -in part -signer cert -inkey key";
    for words in ["cms SIGN", "smime SIGN", "smime SIGN -stream", "smime SIGN -stream -outform DER"]
    {
        let signed = openssl(&words.replace("SIGN", sign));
        assert_eq!(convert(&signed, "json").expect(0).out, expected, "{words}");
        convert(&signed[..signed.len() / 2], "json").expect(2);
    }
    assert_refused(openssl("smime -encrypt -in part cert"), &["it is encrypted"]);
}

#[test]
fn a_transfer_encoding_may_have_a_blank_or_a_comment() {
    let table = csv(&[quiet("A")]);
    let mail = String::from_utf8(letter(
        "a@cz.example",
        &[("a", "application/octet-stream", table.as_bytes())],
    ))
    .unwrap();
    assert!(mail.contains(": base64"));
    for spelling in [": base64 ", ": BASE64 (as (always))", ": (x) base64\t"] {
        assert_eq!(
            convert(mail.replace(": base64", spelling), "json").expect(0).out,
            convert(&table, "json").out
        );
    }
}
