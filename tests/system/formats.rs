//! Each format, its containers and the limits.

use std::process::Command;

use rust_xlsxwriter::{ExcelDateTime, Format, Workbook};

use crate::support::*;

pub(crate) fn example(language: &str) -> &'static str {
    let (_, rest) =
        include_str!("../../docs/formats.md").split_once(&format!("```{language}\n")).unwrap();
    rest.split_once("```").unwrap().0
}

fn references(bytes: impl AsRef<[u8]>) -> Vec<String> {
    let read = convert(bytes, "json").expect(0).json();
    read["assignments"]
        .as_array()
        .unwrap()
        .iter()
        .map(|a| a["reference"].as_str().unwrap().into())
        .collect()
}

pub(crate) fn validate(xml: &str) -> i32 {
    let office = Office::austria();
    office.write("file.xml", xml);
    let schema = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/notification.xsd");
    Run::of(
        Command::new("xmllint")
            .args(["--noout", "--nonet", "--schema", schema])
            .arg(office.path("file.xml")),
    )
    .status
}

#[test]
fn the_examples_of_the_docs_are_one_and_the_same_station() {
    for language in ["xml", "csv", "annex2b", "eml"] {
        let office = Office::austria();
        office.write("example", example(language));
        let run = office.run_alone(&["check", "--json", "example"]).expect(1);
        assert_eq!(
            (&run.json()["assignments"][0]["limits"][0]["pfd"], &*run.err),
            (&(-98.16).into(), ""),
            "{language}"
        );
    }
}

#[test]
fn written_xml_follows_the_schema() {
    let odd =
        loud("<&>").with("in_use_date", "1.3.2026").with("passive", "yes").with("remarks", "a\nb");
    let changes = csv(&[odd, loud("D").with("action", "delete")]);
    for file in [
        include_str!("../cases/mixed.csv"),
        include_str!("../cases/receivers.csv"),
        &changes,
        example("annex2b"),
    ] {
        assert_eq!(validate(&convert(file, "xml").expect(0).out), 0);
    }
    assert_eq!(validate(example("xml")), 0);
    assert_ne!(validate(&example("xml").replace("sector", "horn")), 0);
}

#[test]
fn every_sheet_of_a_workbook_is_read_with_cells_of_any_type() {
    let mut workbook = Workbook::new();
    workbook.add_worksheet().write(0, 0, "Cover sheet").unwrap();
    for (reference, as_text) in [("A", false), ("B", true)] {
        let sheet = workbook.add_worksheet();
        sheet.write(0, 0, "Stations").unwrap();
        for (row, line) in
            (2..).zip(csv(&[loud(reference).with("in_use_date", "1.3.2026")]).lines())
        {
            for (column, cell) in (1..).zip(line.split(',')) {
                match cell.parse::<f64>() {
                    Ok(_) if as_text => sheet.write(row, column, cell.replace('.', ",")),
                    Ok(number) => sheet.write(row, column, number),
                    Err(_) if cell == "1.3.2026" && !as_text => {
                        let date = ExcelDateTime::from_ymd(2026, 3, 1).unwrap();
                        sheet.write_with_format(
                            row,
                            column,
                            &date,
                            &Format::new().set_num_format("d.m.yyyy"),
                        )
                    }
                    Err(_) => sheet.write(row, column, cell),
                }
                .unwrap();
            }
        }
    }
    let plain = csv(&["A", "B"].map(|reference| loud(reference).with("in_use_date", "2026-03-01")));
    assert_eq!(
        convert(workbook.save_to_buffer().unwrap(), "json").expect(0).out,
        convert(plain, "json").out
    );
    workbook
        .worksheet_from_index(1)
        .unwrap()
        .write(3, 9, rust_xlsxwriter::Formula::new("=1").set_result(""))
        .unwrap();
    assert_says(
        &convert(workbook.save_to_buffer().unwrap(), "json").expect(2).err,
        &["line 4, A, field tx_frequency_mhz"],
    );
    // The far corner must cost nothing.
    workbook.worksheet_from_index(2).unwrap().write(1_048_575, 16_383, "x").unwrap();
    assert_says(
        &convert(workbook.save_to_buffer().unwrap(), "json").expect(2).err,
        &["sheet Sheet3, line 1048576"],
    );
}

#[test]
fn templates_can_be_read_back_and_are_never_overwritten() {
    let office = Office::new("SVN", "");
    office.run(&["template"]).expect(0);
    let [table, workbook] = ["csv", "xlsx"]
        .map(|kind| office.run_alone(&["check", &format!("fwacoord-template.{kind}")]).expect(0));
    assert_says(&table.out, &["SVN EXAMPLE-1 compliant"]);
    assert_eq!((table.out, table.err), (workbook.out, workbook.err));
    assert_says(&office.run(&["template"]).expect(2).err, &["exists already"]);
}

#[test]
fn archives_and_mails_give_up_all_that_they_hold() {
    let [a, b, c] = ["A", "B", "C"].map(|reference| csv(&[quiet(reference)]));
    let forwarded = letter("x@cz.example", &[("c.pdf", "application/pdf", c.as_bytes())]);
    let archive = zip(&[
        ("../a", a.as_bytes()),
        ("__MACOSX/._a", b"\0\x05"),
        ("inner", &zip(&[("b", b.as_bytes())])),
    ]);
    let mail = letter(
        "y@cz.example",
        &[
            ("logo.png", "image/png", b"\x89PNG\r\n"),
            ("smime.p7s", "application/pkcs7-signature", b"0\x80\0"),
            ("files", "application/octet-stream", &archive),
            ("Fwd.eml", "message/rfc822", &forwarded),
        ],
    );
    assert_eq!(references(&mail), ["A", "B", "C"]);
    assert_eq!(convert(&mail, "json").err, "");
    assert_says(&convert(&mail[..mail.len() - 60], "json").expect(2).err, &["cut short"]);
    assert_says(&convert(&archive[..archive.len() - 30], "json").expect(2).err, &["cut short"]);
}

#[test]
fn a_member_that_cannot_be_read_is_reported() {
    let good = csv(&[quiet("A")]);
    let beside =
        |other: &[u8]| convert(zip(&[("good", good.as_bytes()), ("other", other)]), "json");
    assert_says(&beside(b"%PDF-1.7").expect(0).err, &["file > other: not read: it is a PDF"]);
    assert_says(
        &beside(b"Y;X;MHz;dBW\n48;16;24703;5\n").expect(2).err,
        &["file > other: not read: no header"],
    );
}

#[test]
fn annex_2b_is_read_leniently() {
    let clean = example("annex2b");
    let read = |text: String| convert(text, "json").expect(0).out;
    for variant in [
        clean.replace('\n', "\r"),
        clean.replace(";\n", "\r\n"),
        clean.replace("TX;24703;M", "Tx;24,703;G"),
        clean.replace("016E025648N5120", "16e025648n5120"),
        clean.replace(";170;", ";1700;"),
        clean.replace(";CP;", ";VV;"),
        clean.split_once('\n').unwrap().1.into(),
    ] {
        assert_eq!(read(variant.clone()), read(clean.into()), "{variant}");
    }
    let unnamed = clean.replace("CZE20260002001010101", "");
    assert_eq!(references(&unnamed), references(unnamed.replace(";-10.5;", ";-3;")));
    assert_ne!(references(&unnamed), references(unnamed.replace(";170;", ";171;")));
    assert_says(&convert(clean.replace(";N;", ";A;"), "json").expect(2).err, &["an answer"]);
}

#[test]
fn a_passive_repeater_is_kept_and_reported_as_not_assessed() {
    let office = Office::austria();
    let passive = example("annex2b")
        .replace("TX;", "PTX;")
        .replace("28M0G7W", "")
        .replace(";28;-10.5;", ";;;");
    office.import(passive).expect(0);
    assert_eq!(office.assignments()[0]["passive"], true);
    assert_says(&office.mails()[0].text(), &["a passive repeater is kept but not assessed"]);
}

#[test]
fn what_a_spreadsheet_would_run_stays_text_and_comes_back() {
    let names = ["=1+1", "+A", "-A", "@A", "'=A", "'A"];
    let file = xml("", &names.map(|name| loud(name).with("name", name)));
    for format in ["csv", "annex2b"] {
        let written = convert(&file, format).expect(0).out;
        assert!(
            written
                .split([',', ';'])
                .all(|cell| !cell.starts_with(['=', '+', '@']) && cell != "-A"),
            "{written}"
        );
        let back = convert(written, "json").json();
        assert!(back["assignments"].as_array().unwrap().iter().map(|a| &a["name"]).eq(&names));
    }
}

#[test]
fn each_limit_is_named_when_it_is_passed() {
    let refusal = |bytes: &[u8]| convert(bytes, "json").expect(2).err;
    let nested = |levels| {
        (0..levels).fold(csv(&[quiet("A")]).into_bytes(), |inner, _| zip(&[("a", &inner)]))
    };
    assert_eq!(references(nested(5)), ["A"]);
    assert_says(&refusal(&nested(6)), &["limit of 5 levels"]);
    let half = zip(&[("a", &vec![0; 65 << 20])]);
    assert_says(
        &refusal(&zip(&[("a", &half), ("b", &half)])),
        &["unpacks to more than the limit of 128 MiB"],
    );
    assert_says(
        &refusal(format!("reference,action\n{}", "A,add\n".repeat(500_001)).as_bytes()),
        &["500 000 assignments"],
    );
    assert_says(
        &refusal(format!("{COLUMNS}\n{}", ",".repeat(2 << 20)).as_bytes()),
        &["limit of 1 MiB"],
    );
    let pattern: Vec<_> = (0..3601).map(|step| format!("{}:0", f64::from(step) / 20.0)).collect();
    assert_says(
        &refusal(csv(&[loud("A").with("pattern", pattern.join(" "))]).as_bytes()),
        &["limit of 3600 points"],
    );

    let office = Office::austria();
    std::fs::File::create(office.path("huge")).unwrap().set_len((128 << 20) + 1).unwrap();
    assert_says(
        &office.run(&["import", "huge"]).expect(2).err,
        &["larger than the limit of 128 MiB"],
    );
    assert_eq!(office.mails().len(), 1);
}
