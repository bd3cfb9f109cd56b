//! Tables to fill in.

use fwacoord_core::{Administration, Diagnostic};
use rust_xlsxwriter::{DataValidation, Format, Note, Workbook, XlsxError};

use crate::field::Field;
use crate::values::number;

pub(super) const GUIDE_SHEET: &str = "Guide to the columns";

/// A place well inside each signatory, so that the example passes the check of its site.
const EXAMPLE_SITES: [(&str, &str, &str); 6] = [
    ("AUT", "47.5", "14.9"),
    ("CZE", "49.8", "15.5"),
    ("D", "50.5", "9.5"),
    ("HNG", "46.9", "19.5"),
    ("SVK", "48.9", "19.5"),
    ("SVN", "45.95", "14.8"),
];

fn example(field: Field, administration: Administration) -> &'static str {
    let own = EXAMPLE_SITES.into_iter().find(|site| site.0 == administration.as_str());
    let (symbol, latitude, longitude) = own.unwrap_or(EXAMPLE_SITES[0]);
    match field {
        Field::Administration => symbol,
        Field::Reference => "EXAMPLE-1",
        Field::Action => "add",
        Field::StationType => "central",
        Field::Name => "Example: replace this row",
        Field::Latitude => latitude,
        Field::Longitude => longitude,
        Field::SiteHeight => "420",
        Field::AntennaHeight => "30",
        Field::TxFrequency => "24563",
        Field::RxFrequency => "25571",
        Field::Bandwidth => "28",
        Field::Eirp => "5",
        Field::Antenna => "sector",
        Field::Gain => "18",
        Field::Beamwidth => "90",
        Field::Azimuth => "135",
        Field::Elevation => "0",
        Field::Polarisation => "V",
        Field::InUseDate => "2026-03-01",
        _ => "",
    }
}

/// A CSV with every column and an example row. The names of the columns carry the units.
pub fn csv_template(administration: Administration) -> Vec<u8> {
    let row = |cell: &dyn Fn(Field) -> String| {
        Field::written().map(cell).collect::<Vec<_>>().join(",") + "\r\n"
    };
    let header = row(&|field| field.name().into());
    let example = row(&|field| example(field, administration).into());
    [header, example].concat().into_bytes()
}

/// A workbook with every column, an example row, and a sheet that explains the units.
pub fn xlsx_template(administration: Administration) -> Result<Vec<u8>, Diagnostic> {
    workbook(administration).map_err(|error| Diagnostic::error(error.to_string()))
}

fn workbook(administration: Administration) -> Result<Vec<u8>, XlsxError> {
    let mut workbook = Workbook::new();
    let bold = Format::new().set_bold().set_background_color(0xDD_E6_F0);
    let as_text = Format::new().set_num_format("@");
    let sheet = workbook.add_worksheet().set_name("Assignments")?.set_freeze_panes(1, 2)?;
    for (column, field) in (0..).zip(Field::written()) {
        let value = example(field, administration);
        // Excel would turn 0:0 into a time and drop the zeros of 007.
        if matches!(
            field,
            Field::Reference
                | Field::Name
                | Field::Operator
                | Field::Remarks
                | Field::FarEnd
                | Field::AntennaModel
                | Field::Pattern
                | Field::CrossPattern
                | Field::TxMask
                | Field::RxMask
        ) {
            sheet.set_column_format(column, &as_text)?;
        }
        sheet.set_column_width(column, field.name().len().max(value.len()) as f64 + 3.0)?;
        sheet.write_with_format(0, column, field.name(), &bold)?;
        sheet.insert_note(0, column, &Note::new(field.help()).add_author_prefix(false))?;
        match number::plain(value) {
            Some(number) => sheet.write(1, column, number)?,
            None => sheet.write(1, column, value)?,
        };
        if !field.choices().is_empty() {
            let list = DataValidation::new().allow_list_strings(field.choices())?;
            sheet.add_data_validation(1, column, 100_000, column, &list)?;
        }
    }
    let guide = workbook.add_worksheet().set_name(GUIDE_SHEET)?;
    guide.write_row_with_format(0, 0, ["column", "unit and values"], &bold)?;
    for (row, field) in (1..).zip(Field::ALL) {
        guide.write_row(row, 0, [field.name(), field.help()])?;
    }
    guide.autofit();
    workbook.save_to_buffer()
}
