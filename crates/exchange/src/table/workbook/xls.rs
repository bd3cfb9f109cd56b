//! Excel 97 to 2003. calamine gives the values, and the records of [MS-XLS] the rest.

use std::io::{Cursor, Read};

use calamine::{Data, DataRef, Reader as _, SheetType, Xls, XlsError, XlsOptions};

use super::binary::{Styled, Styles, runs, u16_at, usize_at, utf16};
use super::cells::{Book, Failure, damaged, place};
use crate::limits::{Budget, Limit};
use crate::signs::Signs;
use crate::table::grid::Grid;
use crate::table::looks::Area;

/// calamine holds the empty cells between the others too. A full sheet of 120 columns fits.
const MOST_CELLS: usize = 8_000_000;

const FORMULA: u16 = 0x06;
const END: u16 = 0x0a;
const PASSWORD: u16 = 0x2f;
const FONT: u16 = 0x31;
const CONTINUE: u16 = 0x3c;
const COLUMNS: u16 = 0x7d;
const SHEET: u16 = 0x85;
const NUMBERS: u16 = 0xbd;
const STYLE: u16 = 0xe0;
const MERGED: u16 = 0xe5;
const SHARED_TEXTS: u16 = 0xfc;
const SHARED_TEXT: u16 = 0xfd;
const TEXT_BOX: u16 = 0x1b6;
const NUMBER: u16 = 0x203;
const LABEL: u16 = 0x204;
const ROW: u16 = 0x208;
const SHORT_NUMBER: u16 = 0x27e;
const FORMAT: u16 = 0x41e;
const BEGIN: u16 = 0x809;

pub(super) fn open(bytes: &[u8], budget: &mut Budget) -> Result<Book, Failure> {
    let mut file = cfb::CompoundFile::open(Cursor::new(bytes)).map_err(damaged)?;
    // That of Excel 95 is called Book, and has other records.
    let mut stream = Vec::new();
    let opened = file.open_stream("Workbook").map_err(|_| Failure::Sealed)?;
    opened.take(bytes.len() as u64).read_to_end(&mut stream).map_err(damaged)?;
    let globals = Globals::of(&stream).ok_or(Failure::Sealed)?;

    // calamine copies a shared text into each cell, so its limit is tested first.
    let (mut book, mut trial) = (Book::default(), *budget);
    let sheet = |&offset: &usize| {
        globals.sheet(stream.get(offset..).unwrap_or_default(), &mut book.comments, &mut trial)
    };
    let markups = globals.sheets.iter().map(sheet).collect::<Result<Vec<_>, _>>()?;
    let mut options = XlsOptions::default();
    options.max_cells = MOST_CELLS;
    let mut workbook =
        Xls::new_with_options(Cursor::new(bytes), options).map_err(|error| match error {
            XlsError::Password => Failure::Sealed,
            error => damaged(error),
        })?;
    for (sheet, mut styled) in workbook.sheets_metadata().to_vec().into_iter().zip(markups) {
        if sheet.typ != SheetType::WorkSheet {
            continue;
        }
        let (range, mut grid) =
            (workbook.worksheet_range(&sheet.name).map_err(damaged)?, Grid::default());
        let (top, left) = range.start().unwrap_or_default();
        for (row, column, value) in range.used_cells() {
            let place = place((top + row as u32, left + column as u32));
            globals.styles.add_cell((&mut styled, &mut grid), place, &borrowed(value), budget)?;
        }
        book.sheets.push(styled.markup.into_sheet(&sheet, grid));
    }
    Ok(book)
}

fn borrowed(value: &Data) -> DataRef<'_> {
    match value {
        Data::Int(number) => DataRef::Int(*number),
        Data::Float(number) => DataRef::Float(*number),
        Data::Bool(answer) => DataRef::Bool(*answer),
        Data::DateTime(time) => DataRef::DateTime(*time),
        Data::Error(error) => DataRef::Error(error.clone()),
        Data::String(text) | Data::DateTimeIso(text) | Data::DurationIso(text) => {
            DataRef::SharedString(text)
        }
        Data::Empty => DataRef::Empty,
    }
}

/// The kind and the bytes of each record of the workbook or sheet that a stream starts with.
fn records(mut stream: &[u8]) -> impl Iterator<Item = (u16, &[u8])> + Clone {
    // A chart has a beginning and an end of its own.
    let mut depth = 0;
    std::iter::from_fn(move || {
        let kind = u16_at(stream, 0)?;
        let (record, rest) = stream.get(4..)?.split_at_checked(u16_at(stream, 2)?.into())?;
        depth += i32::from(kind == BEGIN) - i32::from(kind == END);
        stream = rest;
        (depth > 0).then_some((kind, record))
    })
}

/// A byte that says how wide the characters are, and then those.
fn text(bytes: &[u8]) -> String {
    match bytes.split_first() {
        Some((flags, wide)) if flags & 1 != 0 => utf16(wide),
        Some((_, narrow)) => narrow.iter().copied().map(char::from).collect(),
        None => String::new(),
    }
}

#[derive(Default)]
struct Globals {
    styles: Styles,
    /// Where each begins in the stream.
    sheets: Vec<usize>,
    /// Of each shared text.
    lengths: Vec<usize>,
}

impl Globals {
    /// `None` if it has a password.
    fn of(stream: &[u8]) -> Option<Self> {
        let (mut globals, mut all) = (Self::default(), records(stream));
        while let Some((kind, record)) = all.next() {
            let styles = &mut globals.styles;
            match (kind, u16_at(record, 0), u16_at(record, 2)) {
                (PASSWORD, ..) => return None,
                (FONT, ..) => {
                    // No font has the number 4.
                    styles.fonts.extend((styles.fonts.len() == 4).then_some(false));
                    styles.add_font(record);
                }
                (FORMAT, Some(id), Some(_)) => _ = styles.formats.insert(id, text(&record[4..])),
                (STYLE, Some(font), Some(format)) => styles.add_style(font, format),
                (SHEET, ..) => globals.sheets.extend(usize_at(record, 0)),
                (SHARED_TEXTS, ..) => {
                    let rest = all.clone().take_while(|next| next.0 == CONTINUE).map(|next| next.1);
                    let mut pieces = Pieces { now: record.get(8..).unwrap_or_default(), rest };
                    while globals.shared_text(&mut pieces).is_some() {}
                }
                _ => {}
            }
        }
        Some(globals)
    }

    /// Reads one XLUnicodeRichExtendedString (2.5.293).
    fn shared_text<'a>(
        &mut self,
        pieces: &mut Pieces<'a, impl Iterator<Item = &'a [u8]>>,
    ) -> Option<()> {
        let (length, flags) = (pieces.number(2)?, pieces.number(1)?);
        let count = if flags & 0x08 == 0 { 0 } else { pieces.number(2)? };
        let phonetics = if flags & 0x04 == 0 { 0 } else { pieces.number(4)? };
        let (mut left, mut width) = (length, 1 + (flags & 1));
        loop {
            let here = left.min(pieces.now.len() / width);
            (pieces.now, left) = (&pieces.now[here * width..], left - here);
            if left == 0 {
                break;
            }
            pieces.now = pieces.rest.next()?;
            width = 1 + (pieces.number(1)? & 1);
        }
        let bytes = (0..4 * count).map(|_| pieces.byte()).collect::<Option<Vec<_>>>()?;
        if count > 0 {
            let within = runs(&bytes).into_iter().filter(|run| usize::from(run.0) < length);
            self.styles.runs.insert(self.lengths.len(), within.collect());
        }
        self.lengths.push(length);
        (0..phonetics).try_for_each(|_| pieces.byte().map(drop))
    }

    fn sheet(
        &self,
        stream: &[u8],
        comments: &mut Signs,
        budget: &mut Budget,
    ) -> Result<Styled, Limit> {
        let (mut sheet, mut before) = (Styled::default(), 0);
        for (kind, record) in records(stream) {
            let word = |index: usize| u16_at(record, 2 * index).map_or(0, usize::from);
            let (place, arrangement) = ((word(0) + 1, word(1)), &mut sheet.markup.arrangement);
            let shared = usize_at(record, 6).filter(|_| kind == SHARED_TEXT);
            budget.spend_on_cell(
                shared.and_then(|index| self.lengths.get(index)).map_or(0, |&it| it),
            )?;
            match kind {
                ROW if word(6) & 0x20 != 0 || word(3) == 0 => {
                    arrangement.hidden_lines.push(place.0)
                }
                COLUMNS if word(4) & 1 != 0 || word(2) == 0 => {
                    arrangement.hidden_columns.push(word(0)..=word(1))
                }
                MERGED => arrangement.merged.extend((0..record.len() / 8).map(|area| {
                    let corner = |index| word(1 + 4 * area + index);
                    Area { lines: corner(0) + 1..=corner(1) + 1, columns: corner(2)..=corner(3) }
                })),
                FORMULA | SHARED_TEXT | NUMBER | LABEL | SHORT_NUMBER => {
                    self.styles.see(&mut sheet, place, word(2), shared);
                }
                NUMBERS => (0..record.len().saturating_sub(6) / 6).for_each(|cell| {
                    self.styles.see(
                        &mut sheet,
                        (place.0, place.1 + cell),
                        word(2 + 3 * cell),
                        None,
                    );
                }),
                CONTINUE if before == TEXT_BOX => comments.see(&text(record)),
                _ => {}
            }
            before = kind;
        }
        Ok(sheet)
    }
}

/// A record and those that continue it.
struct Pieces<'a, I> {
    now: &'a [u8],
    rest: I,
}

impl<'a, I: Iterator<Item = &'a [u8]>> Pieces<'a, I> {
    fn byte(&mut self) -> Option<u8> {
        while self.now.is_empty() {
            self.now = self.rest.next()?;
        }
        self.now.split_off_first().copied()
    }

    fn number(&mut self, bytes: usize) -> Option<usize> {
        (0..bytes).try_fold(0, |sum, index| Some(sum | usize::from(self.byte()?) << (8 * index)))
    }
}
