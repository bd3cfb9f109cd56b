//! CSV with comma, semicolon or tab.

use std::io::Read;

use csv::{ReaderBuilder, StringRecord, Terminator, WriterBuilder};
use fwacoord_core::Diagnostic;

use super::columns::{Columns, NO_HEADER, Row, is_header};
use super::looks::Arrangement;
use super::title::{TITLE_ROWS, Title, looks_like_data};
use crate::Change;
use crate::document::Document;
use crate::encoding::{LineCounter, lines};
use crate::field::{Field, Value};
use crate::gathering::Gathering;
use crate::limits::{Limit, MAX_COLUMNS, MAX_RECORD_BYTES};
use crate::part::{FORMATS, Recognition, UnreadKind, unread};
use crate::values::{formula, number, trimmed};

const SEPARATORS: [u8; 4] = *b",;\t|";

/// Calls `each` with every row and the offset at which it starts.
fn rows(
    text: &str,
    separator: u8,
    mut each: impl FnMut(&StringRecord, usize) -> Result<(), Limit>,
) -> Result<(), Limit> {
    let mut builder = ReaderBuilder::new();
    builder.delimiter(separator).has_headers(false).flexible(true);
    let mut reader = builder.from_reader(text.as_bytes().take(0));
    let mut row = StringRecord::new();
    loop {
        let start = reader.position().byte() as usize;
        reader.get_mut().set_limit(MAX_RECORD_BYTES as u64);
        // Text in memory can only fail by being cut at the limit.
        let found = reader.read_record(&mut row).map_err(|_| Limit::RecordSize)?;
        if reader.get_ref().limit() == 0 || row.len() > MAX_COLUMNS {
            return Err(Limit::RecordSize);
        } else if !found {
            return Ok(());
        }
        let blank = text.bytes().skip(start).take_while(|byte| b"\r\n".contains(byte)).count();
        each(&row, start + blank)?;
    }
}

fn cells(row: &StringRecord) -> Vec<(usize, &str)> {
    let cells = row.iter().map(|cell| formula::unguard(trimmed(cell))).enumerate();
    cells.filter(|cell| !cell.1.is_empty()).collect()
}

/// Whether one line, split at `separator`, passes a test.
fn line_is(line: &str, separator: u8, test: fn(&Row<'_>) -> bool) -> bool {
    let mut passes = false;
    let outcome = rows(line, separator, |row, _| {
        passes = test(&cells(row));
        Ok(())
    });
    passes && outcome.is_ok()
}

pub(crate) fn read(gathering: &mut Gathering<'_>, name: &str, text: &str) -> Recognition {
    let candidates = || lines(text).take(TITLE_ROWS).flat_map(|line| SEPARATORS.map(|s| (line, s)));
    let Some(((start, _), separator)) =
        candidates().find(|&((_, line), s)| line_is(line, s, is_header))
    else {
        return if candidates().any(|((_, line), s)| line_is(line, s, looks_like_data)) {
            unread(UnreadKind::Data, NO_HEADER)
        } else {
            unread(
                UnreadKind::Prose,
                format!("it is no notification. {FORMATS}; for a table, {NO_HEADER}"),
            )
        };
    };

    let mut document = Document::new(gathering, name);
    let mut counter = LineCounter::new(text);
    let mut title = Title::default();
    for (offset, line) in lines(&text[..start]) {
        rows(line, separator, |row, _| {
            title.see(&cells(row), counter.line_at(offset));
            Ok(())
        })?;
    }
    title.above_header(&mut document)?;
    let body = &text[start..];
    if document.expect(lines(body).count() - 1).is_err() {
        let mut count = 0;
        rows(body, separator, |row, _| {
            count += usize::from(row.iter().any(|cell| !cell.is_empty()));
            document.expect(count - 1)
        })?;
    }

    let mut header: Option<(Columns, usize)> = None;
    rows(body, separator, |row, offset| {
        let (line, filled) = (counter.line_at(start + offset), cells(row));
        match &mut header {
            None => {
                let mut columns = Columns::of(&filled, line, &mut document)?;
                columns.decimal_mark = has_decimal_commas(body, separator).then_some(',');
                header = Some((columns, row.len()));
            }
            Some(_) if filled.is_empty() => {}
            Some((columns, width)) => match misshapen(row, *width, char::from(separator)) {
                Some(cause) => document.broken_record(Diagnostic::error(cause).at_line(line))?,
                None => columns.read(&filled, &[], line, &mut document)?,
            },
        }
        Ok(())
    })?;
    if let Some((columns, _)) = header {
        columns.finish(&Arrangement::default(), &mut document)?;
    }
    document.finish()
}

/// Among decimal commas, a height of 1.040 may be a thousand metres, whatever else its row holds.
fn has_decimal_commas(body: &str, separator: u8) -> bool {
    let mut cells = body.split([char::from(separator), '\r', '\n']);
    separator != b','
        && body.contains(',')
        && cells.any(|cell| cell.contains(',') && number::decimal_mark(cell) == Some(','))
}

/// Why a row's values may be in the wrong columns, or may have swallowed other rows.
fn misshapen(row: &StringRecord, width: usize, separator: char) -> Option<String> {
    let is_a_row = |(_, line): (usize, &str)| line.matches(separator).count() + 1 >= width;
    let found = row.len();
    if row.iter().any(|cell| cell.contains(['\r', '\n']) && lines(cell).skip(1).any(is_a_row)) {
        Some(
            "a quotation mark is not closed, so the next rows were taken for part of a text".into(),
        )
    } else if found > width {
        Some(format!(
            "{found} fields, but the header has {width}: \
             put a text or a decimal number that holds {separator:?} in quotation marks"
        ))
    } else if found < width {
        Some(format!(
            "{found} fields, but the header has {width}: is the row or the file cut short?"
        ))
    } else {
        None
    }
}

pub(crate) fn write(changes: &[Change]) -> Result<Vec<u8>, Diagnostic> {
    let cell = |value| match value {
        Some(Value::Text(text)) => formula::guard(&text).into_owned(),
        other => other.map(Value::into_text).unwrap_or_default(),
    };
    let failed = |error: &dyn std::error::Error| Diagnostic::error(error.to_string());
    let mut writer = WriterBuilder::new().terminator(Terminator::CRLF).from_writer(Vec::new());
    writer.write_record(Field::written().map(Field::name)).map_err(|error| failed(&error))?;
    for change in changes {
        let row = Field::written().map(|field| cell(field.of(change)));
        writer.write_record(row).map_err(|error| failed(&error))?;
    }
    let bytes = writer.into_inner().map_err(|error| failed(&error))?;
    // Excel needs the mark to see UTF-8; other programs are spared it where they can be.
    Ok(if bytes.is_ascii() { bytes } else { ["\u{feff}".as_bytes(), &bytes].concat() })
}
