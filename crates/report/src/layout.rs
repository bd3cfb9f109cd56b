//! Plain text for terminals and mail programs.

use comfy_table::{CellAlignment, Table, presets};
use fwacoord_core::one_line;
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

    pub(crate) fn table(&mut self, titles: &[&str], rows: impl IntoIterator<Item = Vec<String>>) {
        self.0 += &table(titles, rows);
    }

    pub(crate) fn finish(self) -> String {
        self.0
    }
}
