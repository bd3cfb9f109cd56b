//! Plain text for terminals and mail programs.

use comfy_table::{CellAlignment, Table, presets};
use fwacoord_core::{Diagnostic, one_line};
use textwrap::{Options, WordSplitter};

const WIDTH: usize = 76;
const LABEL_WIDTH: usize = 10;

/// Columns under their titles. A title that starts with `>` sets its column to the right.
pub fn table(titles: &[&str], rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let mut table = Table::new();
    table
        .load_style(presets::NOTHING)
        .set_header(titles.iter().map(|title| title.trim_start_matches('>')));
    for row in rows {
        table.add_row(row.iter().map(|cell| one_line(cell)));
    }
    for (column, title) in table.column_iter_mut().zip(titles) {
        column.set_padding((0, 2));
        if title.starts_with('>') {
            column.set_cell_alignment(CellAlignment::Right);
        }
    }
    table.trim_fmt() + "\n"
}

/// A titled list of sentences.
pub(crate) struct Notice {
    pub(crate) title: &'static str,
    pub(crate) lines: Vec<String>,
    /// How many more there are.
    pub(crate) omitted: usize,
}

impl Notice {
    /// `None` without lines.
    pub(crate) fn of(
        title: &'static str,
        mut all: impl Iterator<Item = String>,
        most: usize,
    ) -> Option<Self> {
        let lines: Vec<_> = all.by_ref().take(most).collect();
        (!lines.is_empty()).then_some(Self { title, lines, omitted: all.count() })
    }

    /// The warnings, and apart from them how the tables were read.
    pub(crate) fn afterwords<'a>(
        findings: impl Iterator<Item = &'a Diagnostic>,
        most: usize,
    ) -> Vec<Self> {
        let (notes, warnings): (Vec<&Diagnostic>, _) = findings.partition(|one| one.is_note);
        let is_one_table = notes.iter().all(|note| note.file == notes[0].file);
        let line = |note: &&Diagnostic| match is_one_table {
            true => Diagnostic::clone(note).in_file("").to_string(),
            false => note.to_string(),
        };
        let warnings = Self::of("Warnings", warnings.iter().map(ToString::to_string), most);
        let notes = Self::of("How the table was read", notes.iter().map(line), most);
        warnings.into_iter().chain(notes).collect()
    }
}

/// A table with a title. A column whose name starts with `>` is set to the right.
#[derive(Clone)]
pub(crate) struct Sheet {
    pub(crate) title: String,
    pub(crate) columns: Vec<String>,
    pub(crate) rows: Vec<Vec<String>>,
}

impl Sheet {
    pub(crate) fn is_right(&self, column: usize) -> bool {
        self.columns.get(column).is_some_and(|name| name.starts_with('>'))
    }

    pub(crate) fn has_column_titles(&self) -> bool {
        self.columns.iter().any(|name| name.len() > 1)
    }
}

/// A text that grows paragraph by paragraph.
#[derive(Default)]
pub(crate) struct Page(String);

impl Page {
    fn wrapped(&mut self, first: &str, text: &str) {
        let others = " ".repeat(first.chars().count());
        // References and addresses must survive a search for them.
        let options =
            Options::new(WIDTH).break_words(false).word_splitter(WordSplitter::NoHyphenation);
        self.0 += &textwrap::fill(
            &one_line(text),
            options.initial_indent(first).subsequent_indent(&others),
        );
        self.0.push('\n');
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn gap(&mut self) {
        if !self.0.is_empty() && !self.0.ends_with("\n\n") {
            self.0.push('\n');
        }
    }

    pub(crate) fn heading(&mut self, text: &str) {
        self.gap();
        self.0 += &format!("{text}\n{}\n", "-".repeat(text.chars().count()));
    }

    pub(crate) fn paragraph(&mut self, text: &str) {
        self.gap();
        self.line(text);
    }

    pub(crate) fn line(&mut self, text: &str) {
        self.wrapped("", text);
    }

    pub(crate) fn item(&mut self, mark: &str, text: &str) {
        self.wrapped(&format!("{mark} "), text);
    }

    /// An empty label continues the one before.
    pub(crate) fn fact(&mut self, label: &str, text: &str) {
        self.wrapped(&format!("   {label:LABEL_WIDTH$}"), text);
    }

    /// A command, on one line so that it can be copied.
    pub(crate) fn command(&mut self, command: &str) {
        self.0 += &format!("    {command}\n");
    }

    pub(crate) fn sheet(&mut self, sheet: &Sheet) {
        self.heading(&sheet.title);
        self.0 += &table(
            &Vec::from_iter(sheet.columns.iter().map(String::as_str)),
            sheet.rows.iter().cloned(),
        );
    }

    pub(crate) fn notice(&mut self, notice: &Notice) {
        self.heading(notice.title);
        notice.lines.iter().for_each(|line| self.item("-", line));
        self.omitted(notice.omitted, 0);
    }

    /// Lines that are laid out already.
    pub(crate) fn verbatim(&mut self, text: &str) {
        self.0 += text;
    }

    pub(crate) fn omitted(&mut self, count: usize, shown: usize) {
        if count > shown {
            self.paragraph(&format!("… and {} more.", count - shown));
        }
    }

    pub(crate) fn finish(self) -> String {
        self.0
    }
}
