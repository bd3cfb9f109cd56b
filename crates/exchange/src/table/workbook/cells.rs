//! What the kinds of workbook share: from a cell's value and style to what it shows.

use std::collections::HashMap;
use std::error::Error;

use calamine::DataRef;

use crate::limits::{Budget, Limit};
use crate::signs::Signs;
use crate::table::grid::Grid;
use crate::table::looks::{Arrangement, Look, Place};
use crate::table::number_format::NumberFormat;

/// Excel keeps 48°12'30" as so many hours. No date is within 360 of them from its first day.
const MOST_DAYS_OF_AN_ANGLE: f64 = 15.0;

#[derive(Default)]
pub(super) struct Book {
    pub(super) sheets: Vec<Sheet>,
    /// What the comments and the text boxes say.
    pub(super) comments: Signs,
}

pub(super) struct Sheet {
    pub(super) name: String,
    pub(super) grid: Grid,
}

pub(super) enum Failure {
    Limit(Limit),
    Damaged(String),
    /// It has a password, or is another kind of document.
    Sealed,
}

impl From<Limit> for Failure {
    fn from(limit: Limit) -> Self {
        Self::Limit(limit)
    }
}

pub(super) fn damaged(error: impl Error) -> Failure {
    Failure::Damaged(error.to_string())
}

/// What calamine does not tell of a sheet.
#[derive(Default)]
pub(super) struct SheetMarkup {
    pub(super) arrangement: Arrangement,
    pub(super) looks: HashMap<Place, Look>,
}

/// What a style does to a cell.
#[derive(Default)]
pub(super) struct Effect {
    pub(super) is_struck: bool,
    pub(super) format: Option<NumberFormat>,
}

/// Of a row and a column that calamine counts from 0.
pub(super) fn place((row, column): (u32, u32)) -> Place {
    (row as usize + 1, column as usize)
}

impl SheetMarkup {
    pub(super) fn add(
        &mut self,
        grid: &mut Grid,
        place: Place,
        (value, effect): (&DataRef<'_>, Option<&Effect>),
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        let mark = if self.looks.is_empty() { None } else { self.looks.remove(&place) };
        let number = match *value {
            DataRef::Float(number) => Some(number),
            DataRef::Int(number) => Some(number as f64),
            _ => None,
        };
        match (value, number) {
            (_, Some(number)) => grid.add_number(place, number, budget),
            (DataRef::SharedString(text), _) => grid.add_text(place, text, budget),
            (DataRef::Empty, _) if mark == Some(Look::NoResult) => {
                grid.add_text(place, NO_RESULT, budget)
            }
            (DataRef::Empty, _) => return Ok(()),
            _ => grid.add_text(place, &text_of(value), budget),
        }?;
        grid.looks.extend(mark.map(|look| (place, look)));
        let Some(effect) = effect else { return Ok(()) };
        if effect.is_struck {
            grid.looks.push((place, Look::Struck));
        }
        let shown =
            effect.format.as_ref().zip(number).and_then(|(format, number)| format.show(number));
        grid.looks.extend(shown.map(|shown| (place, Look::Formatted(shown))));
        Ok(())
    }

    pub(super) fn into_sheet(self, sheet: &calamine::Sheet, mut grid: Grid) -> Sheet {
        let is_hidden = sheet.visible != calamine::SheetVisible::Visible;
        grid.arrangement = Arrangement { is_hidden, ..self.arrangement };
        Sheet { name: sheet.name.clone(), grid }
    }
}

pub(super) const NO_RESULT: &str = "(a formula without a result)";

fn text_of(value: &DataRef<'_>) -> String {
    match value {
        DataRef::Bool(answer) => answer.to_string(),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            text.clone()
        }
        DataRef::DateTime(time) if time.as_f64().abs() < MOST_DAYS_OF_AN_ANGLE => {
            sexagesimal(time.as_f64() * 86_400.0)
        }
        DataRef::DateTime(time) if time.is_datetime() && (0.0..3e6).contains(&time.as_f64()) => {
            let (year, month, day, ..) = time.to_ymd_hms_milli();
            format!("{year:04}-{month:02}-{day:02}")
        }
        DataRef::DateTime(_) => "(a cell formatted as a time)".into(),
        DataRef::Error(error) => error.to_string(),
        _ => String::new(),
    }
}

/// As `48:12:30.5`, which is a coordinate, and neither a number nor a pattern.
pub(super) fn sexagesimal(seconds: f64) -> String {
    let (sign, all) = (if seconds < 0.0 { "-" } else { "" }, (seconds.abs() * 1e4).round() as u64);
    let (minutes, seconds) = (all / 600_000, (all % 600_000) as f64 / 1e4);
    format!("{sign}{}:{:02}:{seconds:02}", minutes / 60, minutes % 60)
}
