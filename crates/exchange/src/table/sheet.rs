//! Finds the tables of one sheet, and the layout that each is read by.

use fwacoord_core::{Administration, Diagnostic};

use super::body::Table;
use super::columns::Columns;
use super::grid::{Grid, Row};
use super::header::{Header, headers};
use super::title::{TITLE_ROWS, Title};
use crate::annex2b;
use crate::document::Document;
use crate::field::Field;
use crate::gathering::{Gathering, ReadOptions};
use crate::layout::Layout;
use crate::limits::Limit;
use crate::values::{formula, quoted, terms};

/// A layout, and the peer whose it is.
type Choice<'o> = (&'o Layout, Option<Administration>);

pub(super) fn has_table(grid: &Grid, gathering: &Gathering<'_>) -> bool {
    annex2b_heading(grid).is_some() || !wanted_headers(grid, gathering).is_empty()
}

/// Returns whether the sheet has a table.
pub(super) fn read(grid: &Grid, document: &mut Document<'_, '_>) -> Result<bool, Limit> {
    if let Some(start) = annex2b_heading(grid) {
        Title::of(grid.rows(0..start)).above_header(document)?;
        let mut sheet = annex2b::Sheet::default();
        for row in grid.rows(start..grid.len()) {
            sheet.row(&texts(row), row.line, document)?;
        }
        return sheet.finish(document).map(|()| true);
    }
    let headers = wanted_headers(grid, document.gathering);
    let Some(first) = headers.first() else { return Ok(false) };
    let above = grid.rows(0..first.rows.end).take_while(|row| row.line < first.main.line);
    Title::of(above).above_header(document)?;

    let ends = headers.iter().skip(1).map(|next| next.rows.start).chain([grid.len()]);
    let mut tables = Vec::<(&Header<'_>, Vec<Row<'_>>)>::new();
    for (header, end) in headers.iter().zip(ends) {
        let rows = grid.rows(header.rows.end..end);
        match tables.last_mut() {
            Some((earlier, all)) if header.repeats(earlier) => all.extend(rows),
            _ => tables.push((header, rows.collect())),
        }
    }
    let mut title: Vec<_> = grid.rows(0..first.rows.start).collect();
    for (header, rows) in tables {
        if let Some(samples) = &mut document.gathering.samples {
            samples.push(Columns::of(header, &rows, None).sample(&rows));
            continue;
        }
        match choice(header, &rows, document.gathering.options) {
            Ok(choice) => {
                if let (None, Some(unused)) = (choice, &document.gathering.options.layout) {
                    let cause = format!(
                        "the layout {} was not used: it is for other headings",
                        unused.name()
                    );
                    document.report(Diagnostic::warning(cause).at_line(header.main.line))?;
                }
                let (layout, peer) = choice.unzip();
                let columns = Columns::of(header, &rows, layout);
                Table { grid, header, columns, layout, peer: peer.flatten() }.read(
                    &std::mem::take(&mut title),
                    &rows,
                    document,
                )?;
            }
            Err(cause) => document.report(Diagnostic::error(cause).at_line(header.main.line))?,
        }
    }
    Ok(true)
}

fn texts(row: Row<'_>) -> Vec<(usize, &str)> {
    row.cells().map(|cell| (cell.column, formula::unguard(cell.text))).collect()
}

fn annex2b_heading(grid: &Grid) -> Option<usize> {
    grid.rows(0..TITLE_ROWS).position(|row| annex2b::is_heading(&texts(row)))
}

fn wanted_headers<'g>(grid: &'g Grid, gathering: &Gathering<'_>) -> Vec<Header<'g>> {
    headers(grid, &|header| {
        let fits = |(layout, _): Choice<'_>| layout.is_meant_for(header.names_in(layout).values());
        gathering.samples.is_some()
            || header.is_of_stations()
            || candidates(gathering.options).any(fits)
    })
}

/// The layout that was asked for, or else the sender's, or else those of all peers.
fn candidates(options: &ReadOptions) -> impl Iterator<Item = Choice<'_>> {
    let is_possible =
        |peer| options.layout.is_none() && options.sender.is_none_or(|sender| sender == peer);
    let of_peers = options.layouts.iter().filter(move |&(&peer, _)| is_possible(peer));
    let asked_for = options.layout.iter().map(|layout| (layout, None));
    asked_for.chain(of_peers.map(|(&peer, layout)| (layout, Some(peer))))
}

fn choice<'o>(
    header: &Header<'_>,
    rows: &[Row<'_>],
    options: &'o ReadOptions,
) -> Result<Option<Choice<'o>>, String> {
    let lacking = |layout: &'o Layout| layout.lacking(header.names_in(layout).values());
    let is_meant = |&(layout, peer): &Choice<'_>| {
        let is_known = peer.is_none() || options.sender.is_some();
        let is_of_another = || owner(header, rows, layout).is_some_and(|owner| Some(owner) != peer);
        if is_known && !layout.has_columns() {
            return true;
        }
        layout.is_meant_for(header.names_in(layout).values()) && (is_known || !is_of_another())
    };
    let (fitting, outdated): (Vec<_>, Vec<_>) =
        candidates(options).filter(is_meant).partition(|(layout, _)| lacking(layout).is_none());
    // A peer that has a layout may still fill in our template.
    let is_template = || header.names().values().all(|name| Field::named(name).is_some());
    match (&fitting[..], outdated.first()) {
        ([only], _) => Ok(Some(*only)),
        ([one, other, ..], _) => Err(format!(
            "the layouts {} and {} both fit this table; \
             add a column administration, or have it sent by mail",
            one.0.name(),
            other.0.name()
        )),
        ([], Some((layout, _))) if !is_template() => Err(format!(
            "the table lacks the column {} of the layout {}; \
             if the sender has changed its headings, correct the layout",
            quoted(lacking(layout).unwrap_or_default()),
            layout.name()
        )),
        ([], _) => Ok(None),
    }
}

/// The administration that the first station names, if the table is read by this layout.
fn owner(header: &Header<'_>, rows: &[Row<'_>], layout: &Layout) -> Option<Administration> {
    let column =
        Columns::of(header, rows, Some(layout)).of_field(Field::Administration).next()?.index;
    rows.iter().find_map(|row| terms::administration(row.text(column)?).ok())
}
