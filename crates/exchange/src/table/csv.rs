//! CSV with comma, semicolon or tab.

use std::cmp::Reverse;
use std::io::Read;

use csv::{ReaderBuilder, StringRecord};
use memchr::memchr_iter;

use super::grid::Grid;
use super::looks::Look;
use super::sheet;
use super::title::{NO_HEADER, TITLE_ROWS, Title};
use crate::document::Document;
use crate::encoding::{LineCounter, lines};
use crate::gathering::Gathering;
use crate::limits::{Budget, Limit, MAX_COLUMNS, MAX_RECORD_BYTES};
use crate::part::{FORMATS, Recognition, UnreadKind, unread};

const SEPARATORS: [u8; 4] = *b",;\t|";
/// The title, a header whose cells are wrapped, and the first stations.
const HEAD_LINES: usize = 3 * TITLE_ROWS;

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

/// The rows of a text. Its first lines, up to `start`, are taken whole.
fn fill(
    grid: &mut Grid,
    text: &str,
    (separator, start): (u8, usize),
    budget: &mut Budget,
) -> Result<(), Limit> {
    let mut counter = LineCounter::new(text);
    grid.separator = Some(separator.into());
    grid.is_unended = !text.ends_with(['\r', '\n']);
    for (offset, line) in lines(&text[..start]) {
        grid.add_text((counter.line_at(offset), 0), line, budget)?;
    }
    let has_quotes = text.contains('"');
    rows(&text[start..], separator, |row, offset| {
        let line = counter.line_at(start + offset);
        for (column, cell) in row.iter().enumerate() {
            grid.add_text((line, column), cell, budget)?;
            if has_quotes && cell.contains(['\r', '\n']) {
                let fields =
                    lines(cell).skip(1).map(|it| it.1.split(char::from(separator)).count());
                grid.looks.extend(fields.max().map(|most| ((line, column), Look::RunsOn(most))));
            }
        }
        grid.end_line(line, row.len());
        Ok(())
    })
}

pub(crate) fn read(gathering: &mut Gathering<'_>, name: &str, text: &str) -> Recognition {
    let end = lines(text).nth(HEAD_LINES).map_or(text.len(), |line| line.0);
    let head = &text[..text.floor_char_boundary(end.min(MAX_RECORD_BYTES))];
    let mut separators = SEPARATORS;
    separators.sort_by_cached_key(|&mark| Reverse(memchr_iter(mark, head.as_bytes()).count()));
    // A quotation mark that a title leaves open must not swallow the header.
    let open = lines(head).filter(|line| line.1.matches('"').count() % 2 == 1).take(3);
    let starts = [0].into_iter().chain(open.map(|(offset, line)| offset + line.len()));
    let mut as_data = None;
    for form in starts.flat_map(|start| separators.map(|separator| (separator, start))) {
        let mut grid = Grid::default();
        // A limit is named when the whole text is read.
        _ = fill(&mut grid, head, form, &mut Budget::default());
        if sheet::has_table(&grid, gathering) {
            let mut grid = Grid::default();
            fill(&mut grid, text, form, &mut gathering.budget)?;
            let mut document = Document::new(gathering, name);
            sheet::read(&grid, &mut document)?;
            return document.finish();
        }
        as_data = as_data.or_else(|| Title::of(grid.rows(0..TITLE_ROWS)).as_data());
    }
    match as_data {
        Some(cause) => unread(UnreadKind::Data, cause),
        None => unread(
            UnreadKind::Prose,
            format!("it is no notification. {FORMATS}; for a table, {NO_HEADER}"),
        ),
    }
}
