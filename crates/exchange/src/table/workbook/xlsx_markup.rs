//! What calamine does not tell of an XLSX: what is hidden, merged, struck through,
//! not calculated, or written in a comment.

use std::collections::HashMap;

use memchr::memmem;
use quick_xml::events::BytesStart;

use super::cells::SheetMarkup;
use super::xml::{Node, attribute, walk};
use crate::container::{Package, normalised};
use crate::field::Field;
use crate::signs::Signs;
use crate::table::looks::{Area, Arrangement, Look, Place};

/// Without one of these, the cells of a sheet need no second reading. `f>` ends a formula.
const TRACES: [&str; 6] = ["f>", "strike", "hidden=\"1", "hidden=\"t", "hidden='", " ht=\"0\""];

/// How far the results of formulas can be trusted.
#[derive(Clone, Copy, PartialEq)]
enum Results {
    Calculated,
    /// A program wrote the formulas, and left the calculation to whoever opens the file.
    Pending,
    OnDemand,
}

pub(super) struct Markup<'a> {
    package: Package<'a>,
    /// The path of each sheet, by its name.
    sheets: HashMap<String, String>,
    results: Results,
    /// By the index of the shared text.
    struck_texts: HashMap<usize, Look>,
}

/// The paths of the parts that the part at `path` refers to, by their ids.
pub(super) fn relationships(package: &mut Package<'_>, path: &str) -> HashMap<String, String> {
    let (folder, name) = path.rsplit_once('/').unwrap_or(("", path));
    let mut paths = HashMap::new();
    walk(&package.text(&normalised(&format!("{folder}/_rels/{name}.rels"))), |node| {
        if let Node::Open("Relationship", tag) = node
            && let Some((id, target)) = attribute(tag, "Id").zip(attribute(tag, "Target"))
        {
            let is_main = attribute(tag, "Type").is_some_and(|it| it.ends_with("/officeDocument"));
            let folder = if target.starts_with('/') { "" } else { folder };
            paths.insert(
                if is_main { MAIN.into() } else { id },
                normalised(&format!("{folder}/{target}")),
            );
        }
    });
    paths
}

/// Stands for the id of the workbook itself.
const MAIN: &str = "";

impl<'a> Markup<'a> {
    pub(super) fn of(package: Package<'a>) -> Self {
        let (sheets, struck_texts) = Default::default();
        let mut markup = Self { package, sheets, results: Results::Pending, struck_texts };
        markup.read_workbook();
        markup.read_shared_texts();
        markup
    }

    fn read_workbook(&mut self) {
        let main = relationships(&mut self.package, "").remove(MAIN).unwrap_or_default();
        let mut paths = relationships(&mut self.package, &main);
        walk(&self.package.text(&main), |node| match node {
            Node::Open("sheet", tag) => {
                let path = attribute(tag, "id").and_then(|id| paths.remove(&id));
                self.sheets.extend(attribute(tag, "name").zip(path));
            }
            Node::Open("calcPr", tag) => {
                let is_manual = attribute(tag, "calcMode").is_some_and(|mode| mode == "manual");
                self.results = match (flag(tag, "fullCalcOnLoad"), flag(tag, "calcOnSave")) {
                    (Some(true), _) => Results::Pending,
                    (_, Some(false)) if is_manual => Results::OnDemand,
                    _ => Results::Calculated,
                };
            }
            _ => {}
        });
    }

    fn read_shared_texts(&mut self) {
        let path = self.package.paths_with(&["sharedstrings.xml"]).pop().unwrap_or_default();
        let xml = self.package.text(&path);
        if !holds(&xml, "strike") {
            return;
        }
        let (mut index, mut runs) = (0, Runs::default());
        walk(&xml, |node| match node {
            Node::Close("si") => {
                self.struck_texts
                    .extend(std::mem::take(&mut runs).look().map(|look| (index, look)));
                index += 1;
            }
            node => runs.see(&node),
        });
    }

    pub(super) fn sheet(&mut self, name: &str) -> SheetMarkup {
        let path = self.sheets.get(name).cloned().unwrap_or_default();
        let xml = self.package.text(&path);
        let start = memmem::find(xml.as_bytes(), b"sheetData").unwrap_or(0);
        let end = memmem::rfind(xml.as_bytes(), b"sheetData>").unwrap_or(0);
        let mut sheet = SheetMarkup::default();
        for outside_the_cells in [&xml[..start], &xml[end..]] {
            walk(outside_the_cells, |node| arrange(&node, &mut sheet.arrangement));
        }
        if !self.struck_texts.is_empty() || TRACES.iter().any(|trace| holds(&xml, trace)) {
            self.read_cells(&xml, &mut sheet);
        }
        sheet
    }

    fn read_cells(&self, xml: &str, sheet: &mut SheetMarkup) {
        let (mut place, mut cell) = ((0, 0), Cell::default());
        walk(xml, |node| match node {
            Node::Open("row", tag) => {
                let stated = attribute(tag, "r").and_then(|line| line.parse::<u32>().ok());
                place = (stated.map_or(place.0 + 1, |line| line as usize), 0);
                if is_hidden(tag, "ht") {
                    sheet.arrangement.hidden_lines.push(place.0);
                }
            }
            Node::Open("c", tag) => {
                place = attribute(tag, "r").and_then(|name| place_of(&name)).unwrap_or(place);
                cell = Cell { kind: attribute(tag, "t"), ..Cell::default() };
            }
            Node::Open("f", _) => cell.has_formula = true,
            Node::Text("v", text) => cell.value += text,
            Node::Close("c") => {
                sheet.looks.extend(self.look(&cell).map(|look| (place, look)));
                place.1 += 1;
            }
            node => cell.runs.see(&node),
        });
    }

    fn look(&self, cell: &Cell) -> Option<Look> {
        let (kind, value) = (cell.kind.as_deref(), cell.value.trim());
        let is_void = value.is_empty() && kind != Some("inlineStr");
        match self.results {
            _ if kind == Some("s") => self.struck_texts.get(&value.parse().ok()?).cloned(),
            _ if !cell.has_formula => cell.runs.look(),
            _ if is_void && kind != Some("str") => Some(Look::NoResult),
            Results::Pending if is_void || value.parse() == Ok(0.0) => Some(Look::NoResult),
            Results::OnDemand => Some(Look::OldResult),
            _ => None,
        }
    }

    /// What the comments and the text boxes say.
    pub(super) fn comments(&mut self) -> Signs {
        let paths = self.package.paths_with(&["comments", "drawings/drawing"]);
        let (mut signs, mut comment) = (Signs::default(), String::new());
        for path in paths {
            walk(&self.package.text(&path), |node| match node {
                Node::Text("t" | "text", text) => comment += text,
                Node::Close("text" | "p") => {
                    // Our own template explains its columns in comments.
                    if !Field::ALL.iter().any(|field| field.help() == comment) {
                        signs.see(&comment);
                    }
                    comment.clear();
                }
                _ => {}
            });
        }
        signs
    }
}

#[derive(Default)]
struct Cell {
    kind: Option<String>,
    has_formula: bool,
    value: String,
    runs: Runs,
}

/// The pieces of a text, each with a font of its own.
#[derive(Default)]
struct Runs {
    is_striking: bool,
    has_struck: bool,
    has_plain: bool,
}

impl Runs {
    fn see(&mut self, node: &Node<'_>) {
        match node {
            Node::Open("strike", tag) => self.is_striking = flag(tag, "val").unwrap_or(true),
            Node::Close("r") => self.is_striking = false,
            Node::Text("t", text) if !text.trim().is_empty() => {
                self.has_struck |= self.is_striking;
                self.has_plain |= !self.is_striking;
            }
            _ => {}
        }
    }

    fn look(&self) -> Option<Look> {
        self.has_struck.then_some(if self.has_plain { Look::PartlyStruck } else { Look::Struck })
    }
}

fn arrange(node: &Node<'_>, arrangement: &mut Arrangement) -> Option<()> {
    match node {
        Node::Open("col", tag) if is_hidden(tag, "width") => {
            let column = |name| attribute(tag, name)?.parse::<usize>().ok()?.checked_sub(1);
            arrangement.hidden_columns.push(column("min")?..=column("max")?);
        }
        Node::Open("mergeCell", tag) => {
            let corners = attribute(tag, "ref")?;
            let (first, last) = corners.split_once(':')?;
            let (first, last) = (place_of(first)?, place_of(last)?);
            arrangement.merged.push(Area { lines: first.0..=last.0, columns: first.1..=last.1 });
        }
        _ => {}
    }
    Some(())
}

/// Of a name such as `AB12`.
fn place_of(name: &str) -> Option<Place> {
    let (letters, digits) =
        name.split_at(name.find(|c: char| c.is_ascii_digit()).filter(|&at| at <= 3)?);
    let add = |sum: usize, letter: char| Some(sum * 26 + letter.to_digit(36)? as usize - 9);
    Some((digits.parse::<u32>().ok()? as usize, letters.chars().try_fold(0, add)?.checked_sub(1)?))
}

fn holds(xml: &str, word: &str) -> bool {
    memmem::find(xml.as_bytes(), word.as_bytes()).is_some()
}

fn flag(tag: &BytesStart<'_>, name: &str) -> Option<bool> {
    attribute(tag, name).map(|value| value == "1" || value == "true")
}

fn is_hidden(tag: &BytesStart<'_>, size: &str) -> bool {
    flag(tag, "hidden") == Some(true) || attribute(tag, size).is_some_and(|size| size == "0")
}
