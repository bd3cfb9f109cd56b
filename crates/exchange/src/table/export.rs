//! Lists for a spreadsheet: numbers and dates are typed, and no text can become a formula.

use csv::{Terminator, WriterBuilder};
use fwacoord_core::Diagnostic;
use jiff::civil::{Date, DateTime};
use rust_xlsxwriter::{ExcelDateTime, Format, Workbook, XlsxError};

use crate::Change;
use crate::field::{Field, Value};
use crate::values::{date, formula};

/// In characters. A longer text runs on out of sight.
const WIDEST_COLUMN: usize = 70;

/// One value of a [`Listing`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Datum {
    Text(String),
    Number(f64),
    Date(Date),
    Time(DateTime),
}

impl Datum {
    fn of(field: Field, value: Value) -> Self {
        match (field, value) {
            (_, Value::Number(number)) => Self::Number(number),
            (Field::InUseDate | Field::RequestDate, Value::Text(text)) => {
                date::parse(&text).map_or(Self::Text(text), Self::Date)
            }
            (_, other) => Self::Text(other.into_text()),
        }
    }

    fn as_text(&self) -> String {
        match self {
            Self::Text(text) => formula::guard(text).into(),
            Self::Number(number) => (number + 0.0).to_string(),
            Self::Date(date) => date.to_string(),
            Self::Time(time) => time.strftime("%Y-%m-%d %H:%M:%S").to_string(),
        }
    }
}

/// Rows under the names of their columns.
pub struct Listing<'a> {
    columns: Vec<&'static str>,
    rows: Box<dyn Iterator<Item = Vec<Option<Datum>>> + 'a>,
}

impl<'a> Listing<'a> {
    /// Each row has a value or a blank for each column.
    pub fn new(
        columns: &[&'static str],
        rows: impl Iterator<Item = Vec<Option<Datum>>> + 'a,
    ) -> Self {
        Self { columns: columns.into(), rows: Box::new(rows) }
    }

    /// With the columns of the profile, so that it can be read again.
    pub fn of(changes: &'a [Change]) -> Self {
        let row = |change| {
            Field::written().map(|field| Some(Datum::of(field, field.of(change)?))).collect()
        };
        Self::new(&Vec::from_iter(Field::written().map(Field::name)), changes.iter().map(row))
    }

    /// With commas, in UTF-8.
    pub fn into_csv(self) -> Result<Vec<u8>, Diagnostic> {
        let failed = |error: &dyn std::error::Error| Diagnostic::error(error.to_string());
        let mut writer = WriterBuilder::new().terminator(Terminator::CRLF).from_writer(Vec::new());
        writer.write_record(self.columns).map_err(|error| failed(&error))?;
        for row in self.rows {
            let row = row.iter().map(|cell| cell.as_ref().map(Datum::as_text).unwrap_or_default());
            writer.write_record(row).map_err(|error| failed(&error))?;
        }
        let bytes = writer.into_inner().map_err(|error| failed(&error))?;
        // Excel needs the mark to see UTF-8; other programs are spared it where they can be.
        Ok(if bytes.is_ascii() { bytes } else { ["\u{feff}".as_bytes(), &bytes].concat() })
    }

    /// A workbook with one sheet of this name.
    pub fn into_xlsx(self, name: &str) -> Result<Vec<u8>, Diagnostic> {
        let failed = |error| Diagnostic::error(format!("{error} CSV has no such limit."));
        self.workbook(name).map_err(failed)
    }

    fn workbook(self, name: &str) -> Result<Vec<u8>, XlsxError> {
        let mut workbook = Workbook::new();
        let sheet = workbook.add_worksheet().set_name(name)?.set_freeze_panes(1, 0)?;
        let bold = Format::new().set_bold().set_background_color(0xDD_E6_F0);
        sheet.write_row_with_format(0, 0, self.columns.iter().copied(), &bold)?;
        let [as_date, as_time] =
            ["yyyy-mm-dd", "yyyy-mm-dd hh:mm"].map(|form| Format::new().set_num_format(form));
        // It stays text when the cell is edited, too.
        let as_text = Format::new().set_quote_prefix();
        let day =
            |it: Date| ExcelDateTime::from_ymd(it.year() as _, it.month() as _, it.day() as _);
        let (mut widths, mut last) = (Vec::from_iter(self.columns.iter().map(|it| it.len())), 0);
        for (row, cells) in (1..).zip(self.rows) {
            for ((column, cell), width) in (0..).zip(cells).zip(&mut widths) {
                let Some(cell) = cell else { continue };
                let shown = cell.as_text();
                *width = shown.chars().count().max(*width);
                match cell {
                    // Reading takes one apostrophe away.
                    Datum::Text(text) if text.starts_with('\'') => {
                        sheet.write_string_with_format(row, column, shown, &as_text)
                    }
                    Datum::Text(text) => {
                        sheet.write_string_with_format(row, column, text, &as_text)
                    }
                    Datum::Number(number) => sheet.write_number(row, column, number),
                    Datum::Date(date) => {
                        sheet.write_with_format(row, column, &day(date)?, &as_date)
                    }
                    Datum::Time(at) => {
                        let time = day(at.date())?.and_hms(
                            at.hour() as _,
                            at.minute() as _,
                            at.second(),
                        )?;
                        sheet.write_with_format(row, column, &time, &as_time)
                    }
                }?;
            }
            last = row;
        }
        for (column, &width) in (0..).zip(&widths) {
            sheet.set_column_width(column, width.min(WIDEST_COLUMN) as f64 + 3.0)?;
        }
        sheet.autofilter(0, 0, last, widths.len().saturating_sub(1) as u16)?;
        workbook.save_to_buffer()
    }
}
