//! OpenDocument spreadsheets. calamine tells nothing of their looks, and spells out each
//! repetition before any limit of ours could apply, so their XML is read here.

use std::collections::HashMap;

use quick_xml::events::BytesStart;

use super::cells::{Book, Failure, NO_RESULT, Sheet, damaged, sexagesimal};
use super::xml::{Node, attribute, walk};
use crate::container::Package;
use crate::limits::{Budget, Limit, MAX_ASSIGNMENTS, MAX_COLUMNS};
use crate::table::grid::Grid;
use crate::table::looks::{Area, Look, Shown};
use crate::values::number;

pub(super) fn open(bytes: &[u8], budget: &mut Budget) -> Result<Book, Failure> {
    let mut package = Package::open(bytes).map_err(damaged)?;
    if package.text("meta-inf/manifest.xml").contains("encryption-data") {
        return Err(Failure::Sealed);
    }
    let (mut reader, mut outcome) = (Reader::default(), Ok(()));
    for part in ["styles.xml", "content.xml"] {
        walk(&package.text(part), |node| {
            outcome = outcome.and_then(|()| reader.see(&node, budget))
        });
    }
    outcome?;
    if reader.is_whole { Ok(reader.book) } else { Err(Failure::Damaged("it is cut short".into())) }
}

#[derive(Clone, Copy, Default)]
struct Style {
    is_struck: bool,
    is_hidden: bool,
}

#[derive(Default)]
struct Reader {
    book: Book,
    styles: HashMap<String, Style>,
    /// The name of the one that is being read.
    style: String,
    /// Whether the cells of each column are struck through, unless they have their own style.
    columns: Vec<bool>,
    /// How many rows lie above this one, and how often it stands.
    above: usize,
    repeats: usize,
    is_row_hidden: bool,
    is_row_struck: bool,
    /// Those of the row that hold something.
    cells: Vec<Cell>,
    column: usize,
    cell: Option<Cell>,
    /// Whether each open paragraph or span is struck through.
    spans: Vec<bool>,
    /// The text of the comment or text box that is open, and how deep it is.
    aside: (String, usize),
    is_whole: bool,
}

#[derive(Default)]
struct Cell {
    column: usize,
    repeats: usize,
    /// The rows and columns that it covers.
    span: (usize, usize),
    number: Option<f64>,
    /// A date, a time or a truth value, whose text depends on the writer's language.
    value: Option<String>,
    text: String,
    has_no_result: bool,
    is_struck: bool,
    has_struck: bool,
    has_plain: bool,
}

/// An attribute that counts from 1.
fn count(tag: &BytesStart<'_>, name: &str) -> usize {
    attribute(tag, name).and_then(|it| it.parse::<u32>().ok()).map_or(1, |it| it.max(1) as usize)
}

fn is_hidden(tag: &BytesStart<'_>) -> bool {
    attribute(tag, "visibility").is_some_and(|it| it != "visible")
}

impl Reader {
    fn style(&self, tag: &BytesStart<'_>, name: &str) -> Option<Style> {
        self.styles.get(&attribute(tag, name)?).copied()
    }

    fn see(&mut self, node: &Node<'_>, budget: &mut Budget) -> Result<(), Limit> {
        match *node {
            Node::Open("annotation" | "frame" | "custom-shape", _) => self.aside.1 += 1,
            Node::Close("annotation" | "frame" | "custom-shape") => {
                self.aside.1 = self.aside.1.saturating_sub(1);
                self.book.comments.see(&std::mem::take(&mut self.aside.0));
            }
            Node::Text("creator" | "date", _) => {}
            Node::Text(_, text) if self.aside.1 > 0 => self.aside.0 += text,
            Node::Close("p") | Node::Open("s", _) if self.aside.1 > 0 => self.aside.0.push(' '),
            _ if self.aside.1 > 0 => {}
            Node::Close("table-cell") => self.close_cell()?,
            Node::Close("table-row") => self.close_row(budget)?,
            Node::Close("spreadsheet") => self.is_whole = true,
            _ if self.cell.is_some() => self.see_in_cell(node),
            Node::Open(name, tag) => self.open(name, tag),
            _ => {}
        }
        Ok(())
    }

    fn open(&mut self, name: &str, tag: &BytesStart<'_>) {
        let strikes = self.style(tag, "default-cell-style-name").is_some_and(|it| it.is_struck);
        match (name, self.styles.get_mut(&self.style)) {
            ("style", _) => {
                self.style = attribute(tag, "name").unwrap_or_default();
                let inherited = self.style(tag, "parent-style-name").unwrap_or_default();
                self.styles.insert(self.style.clone(), inherited);
            }
            ("text-properties", Some(style)) => {
                let line = attribute(tag, "text-line-through-style")
                    .or_else(|| attribute(tag, "text-line-through-type"));
                style.is_struck = line.map_or(style.is_struck, |line| line != "none");
            }
            ("table-properties", Some(style)) => {
                style.is_hidden = attribute(tag, "display").is_some_and(|it| it == "false");
            }
            ("table", _) => {
                let mut grid = Grid::default();
                grid.arrangement.is_hidden =
                    self.style(tag, "style-name").is_some_and(|it| it.is_hidden);
                self.book
                    .sheets
                    .push(Sheet { name: attribute(tag, "name").unwrap_or_default(), grid });
                (self.above, self.columns) = (0, Vec::new());
            }
            ("table-column", _) => {
                let first = self.columns.len();
                let end = MAX_COLUMNS.min(first + count(tag, "number-columns-repeated"));
                self.columns.resize(end, strikes);
                if let Some(sheet) = self.book.sheets.last_mut().filter(|_| is_hidden(tag)) {
                    sheet.grid.arrangement.hidden_columns.push(first..=end - 1);
                }
            }
            ("table-row", _) => {
                (self.column, self.repeats) = (0, count(tag, "number-rows-repeated"));
                (self.is_row_hidden, self.is_row_struck) = (is_hidden(tag), strikes);
            }
            ("covered-table-cell", _) => self.column += count(tag, "number-columns-repeated"),
            ("table-cell", _) => self.cell = Some(self.open_cell(tag)),
            _ => {}
        }
    }

    fn open_cell(&self, tag: &BytesStart<'_>) -> Cell {
        let kind = attribute(tag, "value-type");
        let inherited = self.is_row_struck || self.columns.get(self.column) == Some(&true);
        Cell {
            column: self.column,
            repeats: count(tag, "number-columns-repeated"),
            span: (count(tag, "number-rows-spanned"), count(tag, "number-columns-spanned")),
            number: attribute(tag, "value").and_then(|value| number::plain(&value)),
            value: match kind.as_deref() {
                Some("date") => attribute(tag, "date-value"),
                Some("time") => attribute(tag, "time-value").and_then(|it| angle(&it)),
                Some("boolean") => attribute(tag, "boolean-value"),
                _ => None,
            },
            has_no_result: kind.is_none() && attribute(tag, "formula").is_some(),
            is_struck: self.style(tag, "style-name").map_or(inherited, |style| style.is_struck),
            ..Cell::default()
        }
    }

    fn see_in_cell(&mut self, node: &Node<'_>) {
        let style =
            if let Node::Open(_, tag) = node { self.style(tag, "style-name") } else { None };
        let Some(cell) = &mut self.cell else { return };
        let is_struck = self.spans.last().copied().unwrap_or(cell.is_struck);
        match *node {
            Node::Open(name @ ("p" | "span"), _) => {
                cell.text.extend((name == "p").then_some('\n'));
                self.spans.push(style.map_or(is_struck, |style| style.is_struck));
            }
            Node::Close("p" | "span") => _ = self.spans.pop(),
            Node::Open("s" | "tab", _) => cell.text.push(' '),
            Node::Open("line-break", _) => cell.text.push('\n'),
            Node::Text(_, text) if !self.spans.is_empty() => {
                cell.text += text;
                cell.has_struck |= is_struck && !text.trim().is_empty();
                cell.has_plain |= !is_struck && !text.trim().is_empty();
            }
            _ => {}
        }
    }

    fn close_cell(&mut self) -> Result<(), Limit> {
        let Some(mut cell) = self.cell.take() else { return Ok(()) };
        self.column += cell.repeats;
        // A formula that gives an empty text has a paragraph all the same.
        cell.has_no_result &= cell.text.is_empty();
        if cell.has_no_result {
            cell.text = NO_RESULT.into();
        }
        if cell.number.is_some() || cell.value.is_some() || !cell.text.trim().is_empty() {
            self.cells.push(cell);
        }
        if self.cells.len() > MAX_COLUMNS { Err(Limit::RecordSize) } else { Ok(()) }
    }

    fn close_row(&mut self, budget: &mut Budget) -> Result<(), Limit> {
        let lines = self.above + 1..=self.above + self.repeats;
        self.above += self.repeats;
        let cells = std::mem::take(&mut self.cells);
        let Some(Sheet { grid, .. }) = self.book.sheets.last_mut().filter(|_| !cells.is_empty())
        else {
            return Ok(());
        };
        if self.repeats > MAX_ASSIGNMENTS {
            return Err(Limit::Assignments);
        }
        for line in lines {
            grid.arrangement.hidden_lines.extend(self.is_row_hidden.then_some(line));
            for cell in &cells {
                (cell.column..cell.column + cell.repeats)
                    .try_for_each(|column| cell.add(grid, line, column, budget))?;
            }
        }
        Ok(())
    }
}

impl Cell {
    fn add(
        &self,
        grid: &mut Grid,
        line: usize,
        column: usize,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        let (place, text) = ((line, column), self.text.trim());
        // An error has a number beside its name.
        let number = self
            .number
            .filter(|_| !text.starts_with("Err:") && !text.contains(['!', '?']) && text != "#N/A");
        match number {
            Some(number) => grid.add_number(place, number, budget),
            None => grid.add_text(place, self.value.as_deref().unwrap_or(text), budget),
        }?;
        let looks = [
            self.has_no_result.then_some(Look::NoResult),
            self.has_struck.then_some(if self.has_plain {
                Look::PartlyStruck
            } else {
                Look::Struck
            }),
            number.and_then(|number| shown(number, text)).map(Look::Formatted),
        ];
        for look in looks.into_iter().flatten() {
            budget.spend_on_cell(size_of::<Look>() + 2 * text.len())?;
            grid.looks.push((place, look));
        }
        if self.span != (1, 1) {
            let (lines, columns) =
                (line..=line + self.span.0 - 1, column..=column + self.span.1 - 1);
            budget.spend_on_cell(size_of::<Area>())?;
            grid.arrangement.merged.push(Area { lines, columns });
        }
        Ok(())
    }
}

/// How the text that was saved with a number differs from it, apart from rounding and grouping.
fn shown(number: f64, text: &str) -> Option<Shown> {
    let start = text.find(|c: char| c.is_ascii_digit())?;
    let end = text.rfind(|c: char| c.is_ascii_digit())? + 1;
    let is_near = |seen: f64| (seen - number.abs()).abs() <= 0.5_f64.max(number.abs() / 100.0);
    let is_changed = !number::readings(&text[start..end]).any(is_near);
    Shown::of(number, [&text[..start], &text[start..end], &text[end..]], is_changed)
}

/// Of a duration such as `PT48H12M30S`.
fn angle(duration: &str) -> Option<String> {
    Some(sexagesimal(duration.parse::<jiff::SignedDuration>().ok()?.as_secs_f64()))
}
