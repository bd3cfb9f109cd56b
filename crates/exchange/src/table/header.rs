//! Finds the headers of a sheet: rows of words above rows of figures.

use std::collections::{BTreeMap, HashMap};
use std::ops::Range;

use super::grid::{Grid, Row};
use super::looks::Area;
use crate::field::Field;
use crate::headings::{Heading, Label, Phrase, Tier};
use crate::layout::Layout;
use crate::values::terms::{self, ACTIONS};

/// Under the first row of headings: their other halves, translations, units and numbers.
const MOST_ROWS_BELOW: usize = 4;
/// The first station stands within so many rows of its header.
const NEAR_ROWS: usize = 10;
/// A cell that is merged over more columns is a title.
const WIDEST_GROUP: usize = 256;
/// A station has a position and a frequency at least.
const FIGURES_OF_A_STATION: usize = 3;

pub(super) struct Header<'g> {
    /// Its rows in the grid.
    pub(super) rows: Range<usize>,
    /// The one with the headings proper.
    pub(super) main: Row<'g>,
    /// The row right above that, be it a title or a row of groups.
    pub(super) above: Option<Row<'g>>,
    /// The cells above each column, from the top down.
    pub(super) stacks: BTreeMap<usize, Vec<Label<'g>>>,
}

impl Header<'_> {
    /// The name of each column in messages and layouts. A second one of a name has `(2)` after it.
    pub(super) fn names(&self) -> BTreeMap<usize, String> {
        self.names_from(|_| true)
    }

    /// The same, but without the unit under a heading where the layout leaves it out.
    pub(super) fn names_in(&self, layout: &Layout) -> BTreeMap<usize, String> {
        let mut names = self.names();
        let short = self.names_from(|it| it.tier != Tier::Units || !Phrase::of(it.text).is_unit());
        for (name, short) in names.values_mut().zip(short.into_values()) {
            if layout.use_of(name).is_none() && layout.use_of(&short).is_some() {
                *name = short;
            }
        }
        names
    }

    fn names_from(&self, counts_in: impl Fn(&&Label<'_>) -> bool) -> BTreeMap<usize, String> {
        let mut counts = HashMap::<String, usize>::new();
        let named = self.stacks.iter().map(|(&column, stack)| {
            let words = |label: &Label<'_>| Vec::from_iter(label.text.split_whitespace()).join(" ");
            let name = Vec::from_iter(stack.iter().filter(&counts_in).map(words)).join(" / ");
            let count = counts.entry(name.to_lowercase()).and_modify(|n| *n += 1).or_insert(1);
            (column, if *count == 1 { name } else { format!("{name} ({count})") })
        });
        named.collect()
    }

    /// Whether its words tell that the table lists stations.
    pub(super) fn is_of_stations(&self) -> bool {
        let headings: Vec<_> = self.stacks.values().map(|stack| Heading::of(stack)).collect();
        let has = |field| headings.iter().any(|heading| heading.fields.contains(&field));
        has(Field::Latitude) && has(Field::Longitude)
            || has(Field::Reference) && [Field::Action, Field::TxFrequency].into_iter().any(has)
    }

    /// Whether it says nothing that `earlier` does not, as at the top of each printed page.
    pub(super) fn repeats(&self, earlier: &Self) -> bool {
        self.stacks.keys().eq(earlier.stacks.keys())
            && self.stacks.values().zip(earlier.stacks.values()).all(|(now, before)| {
                now.iter().all(|label| before.iter().any(|other| other.text == label.text))
            })
    }
}

/// Those with our own names, and those above stations that `is_wanted`.
pub(super) fn headers<'g>(
    grid: &'g Grid,
    is_wanted: &dyn Fn(&Header<'_>) -> bool,
) -> Vec<Header<'g>> {
    let (mut found, mut next) = (Vec::<Header<'_>>::new(), 0);
    while next < grid.len() {
        let (index, row) = (next, grid.row(next));
        next += 1;
        let has_figures = row.has_figures(FIGURES_OF_A_STATION);
        let is_short = row.len() <= 2 * FIGURES_OF_A_STATION;
        let is_in_a_table = !found.is_empty() && (has_figures || has_action(row));
        if row.len() < 2 || is_in_a_table || is_short && has_values(row) {
            continue;
        }
        let is_station = |row: &Row<'_>| row.has_figures(FIGURES_OF_A_STATION) || has_action(*row);
        let station = || grid.rows(next..next + NEAR_ROWS).find(is_station);
        let is_ours = has_own_names(row);
        let may_be_theirs = || {
            let is_wide = |station: Row<'_>| row.len() * 2 > station.len();
            !has_figures && station().is_some_and(|station| is_wide(station) || known(row) >= 3)
        };
        if is_ours || may_be_theirs() {
            let header = around(grid, index, found.last().map_or(0, |last| last.rows.end));
            if is_ours || is_wanted(&header) {
                next = header.rows.end;
                found.push(header);
            }
        }
    }
    found
}

fn has_own_names(row: Row<'_>) -> bool {
    let mut fields: Vec<_> = row.cells().filter_map(|cell| Field::named(cell.text)).collect();
    fields.dedup();
    fields.len() >= 3 || (fields.len() == 2 && fields.contains(&Field::Reference))
}

fn has_action(row: Row<'_>) -> bool {
    row.cells().any(|cell| terms::find(ACTIONS, cell.text).is_some())
}

/// Whether it has words that stand under a header. A single letter may head a column.
fn has_values(row: Row<'_>) -> bool {
    has_action(row)
        || row.cells().any(|cell| cell.text.len() > 2 && terms::signatory(cell.text).is_some())
}

fn known(row: Row<'_>) -> usize {
    row.cells().filter(|cell| Phrase::of(cell.text).is_known).count()
}

/// The header whose main row this is. It begins no higher than `top`.
fn around(grid: &Grid, index: usize, top: usize) -> Header<'_> {
    let main = grid.row(index);
    let below = grid.rows(index + 1..index + 1 + MOST_ROWS_BELOW);
    let end = index + 1 + below.take_while(|&row| goes_on(main, row)).count();
    let start = index - usize::from(index > top && has_groups(grid, grid.row(index - 1), main));
    let rows: Vec<_> = grid.rows(start..end).filter(|&row| !counts_columns(row)).collect();
    let mut stacks = BTreeMap::<_, Vec<Label<'_>>>::new();
    for (level, &row) in rows.iter().enumerate() {
        let tier = if rows.len() == 1 { Tier::Names } else { tier(row) };
        let lower = |column| rows[level + 1..].iter().find_map(|row| row.text(column));
        for (text, span) in spans(grid, row, &lower) {
            let has_own = |column| lower(column).is_some_and(|lower| lower != text);
            let is_group = row.line < main.line && has_own(span.start)
                || span.len() > 1 && span.clone().any(has_own);
            let label = Label { text, tier: if is_group { Tier::Group } else { tier } };
            for column in span {
                let stack = stacks.entry(column).or_default();
                if stack.last().is_none_or(|last| last.text != text) && !terms::is_blank(text) {
                    stack.push(label);
                }
            }
        }
    }
    stacks.retain(|_, stack| !stack.is_empty());
    let above = (index > top).then(|| grid.row(index - 1));
    let above =
        above.filter(|row| row.line + 1 == main.line && !row.has_figures(FIGURES_OF_A_STATION));
    Header { rows: start..end, main, above, stacks }
}

/// Whether a row under the headings belongs to them.
fn goes_on(main: Row<'_>, row: Row<'_>) -> bool {
    if row.has_figures(2) {
        return counts_columns(row);
    }
    // No station fills most of a wide row without a number.
    let is_wide = row.len() > 2 * FIGURES_OF_A_STATION && row.len() * 2 > main.len();
    let is_note = row.len() == 1 && tier(row) != Tier::Units;
    let filled = row.cells().filter(|cell| !terms::is_blank(cell.text)).count();
    !has_values(row) && !is_note && (is_wide || known(row) * 3 >= filled * 2)
}

/// Forms number their columns 1, 2, 3 under the headings.
fn counts_columns(row: Row<'_>) -> bool {
    row.len() > FIGURES_OF_A_STATION
        && row
            .cells()
            .zip(1..)
            .all(|(cell, count)| cell.text.trim_end_matches('.').parse::<usize>() == Ok(count))
}

/// Whether the row above the headings sorts them into groups, and is no title.
fn has_groups(grid: &Grid, row: Row<'_>, main: Row<'_>) -> bool {
    let is_title = row.len() == 1 && row.columns().next() <= main.columns().next() && {
        let span = row.columns().next().and_then(|column| merged(grid, row, column));
        span.is_none_or(|span| span.len() * 2 > main.len())
    };
    row.line + 1 == main.line
        && !is_title
        && !row.has_figures(1)
        && !has_values(row)
        && row.cells().any(|cell| Phrase::of(cell.text).is_telling())
}

fn tier(row: Row<'_>) -> Tier {
    let most =
        |test: fn(&str) -> bool| row.cells().filter(|cell| test(cell.text)).count() * 2 > row.len();
    if most(|text| Phrase::of(text).is_unit()) {
        Tier::Units
    } else if most(|text| !Heading::of_text(text).fields.is_empty() || !Phrase::of(text).is_known) {
        Tier::Names
    } else {
        Tier::Pieces
    }
}

fn merged(grid: &Grid, row: Row<'_>, column: usize) -> Option<Range<usize>> {
    let areas = &grid.arrangement.merged;
    let area = &areas[areas.binary_search_by_key(&(row.line, column), Area::corner).ok()?];
    Some(column..area.columns.end().saturating_add(1).min(column + WIDEST_GROUP))
}

/// Each cell with the columns that it stands over. Where nothing is merged, a cell reaches over
/// the empty ones after it, as far as there are headings below them.
fn spans<'g>(
    grid: &Grid,
    row: Row<'g>,
    lower: &dyn Fn(usize) -> Option<&'g str>,
) -> Vec<(&'g str, Range<usize>)> {
    let areas: Vec<_> = row.columns().map(|column| merged(grid, row, column)).collect();
    let is_merged = areas.iter().flatten().any(|span| span.len() > 1);
    // The second end of a link has as many columns as the first. Those after it are the link's.
    let mut width_of_an_end = None;
    let cells = row.cells().zip(areas).map(|(cell, area)| {
        let is_below = |&column: &usize| {
            (column == cell.column || row.text(column).is_none())
                && lower(column).is_some_and(|text| text != cell.text)
        };
        let mut width = if is_merged { 1 } else { (cell.column..).take_while(is_below).count() };
        if width > 1 && Phrase::of(cell.text).names_an_end() {
            width = width.min(*width_of_an_end.get_or_insert(width));
        }
        (cell.text, area.unwrap_or(cell.column..cell.column + width.max(1)))
    });
    cells.collect()
}
