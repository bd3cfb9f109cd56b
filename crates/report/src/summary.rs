//! A summary that keeps to a size, whatever there is to say: the most important lines come in first.

use fwacoord_core::one_line;

use crate::layout::{Notice, Page};
use crate::phrases::shortened;

/// A longer line is cut. The report has it whole.
const LONGEST_LINE: usize = 420;
/// The same for the lines of a list, of which several must find room.
const LONGEST_ENTRY: usize = 240;
/// The height of a map.
const MAP_ROWS: usize = 16;

/// The rank of what only fills spare room. A report has that on its next page.
pub(crate) const PARTICULARS: usize = 100;

/// Room for text, in rows of so many letters.
#[derive(Clone, Copy)]
pub(crate) struct Room {
    rows: usize,
    letters: usize,
    /// Whether it is a printed page, whose lead and counts stand beside a map.
    is_page: bool,
}

impl Room {
    /// Two screens of a phone.
    pub(crate) const MAIL: Self = Self { rows: 78, letters: 44, is_page: false };
    /// What a printed page has below its title.
    pub(crate) const PAGE: Self = Self { rows: 48, letters: 88, is_page: true };

    fn rows_of(self, text: &str) -> usize {
        text.chars().count().div_ceil(self.letters)
    }

    /// What is left beside these texts.
    pub(crate) fn beside(self, texts: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        let taken: usize = texts.into_iter().map(|text| self.rows_of(text.as_ref())).sum();
        Self { rows: self.rows.saturating_sub(taken), ..self }
    }
}

/// What a line is in its list.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    /// One of the things that are listed, with the case of a conflict and its place in the report.
    Entry { case: Option<i64>, place: Option<usize> },
    /// Says more of the entry before it, under a label that may be empty.
    Fact(&'static str),
    /// Where the map of the entry before it stands.
    Map,
}

impl Role {
    /// An entry that is no conflict.
    pub(crate) const PLAIN: Self = Self::Entry { case: None, place: None };
}

pub(crate) struct Line {
    pub(crate) role: Role,
    pub(crate) text: String,
    /// The lower, the sooner it gets room. Rank 0 always does.
    rank: usize,
}

impl Line {
    pub(crate) fn new(rank: usize, role: Role, text: &str) -> Self {
        let most = if matches!(role, Role::Entry { .. }) { LONGEST_ENTRY } else { LONGEST_LINE };
        Self { role, text: shortened(text, most), rank }
    }
}

/// A titled list.
pub(crate) struct Part {
    pub(crate) title: String,
    pub(crate) lines: Vec<Line>,
    /// How many entries there are, with those that are not shown.
    total: usize,
}

impl Part {
    pub(crate) fn new(title: &str, lines: impl IntoIterator<Item = Line>, total: usize) -> Self {
        Self { title: title.into(), lines: Vec::from_iter(lines), total }
    }

    /// Each line of the notice ranks `step` after the one before.
    pub(crate) fn of(notice: &Notice, step: usize) -> Self {
        let lines = notice.lines.iter().take(Room::MAIL.rows).enumerate();
        let lines = lines.map(|(index, text)| Line::new(index * step, Role::PLAIN, text));
        Self::new(notice.title, lines, notice.lines.len() + notice.omitted)
    }

    pub(crate) fn omitted(&self) -> usize {
        self.total
            - self.lines.iter().filter(|line| matches!(line.role, Role::Entry { .. })).count()
    }
}

/// What came, the counts, and the first of each list.
pub(crate) struct Summary {
    pub(crate) lead: Vec<String>,
    pub(crate) counts: Part,
    pub(crate) parts: Vec<Part>,
}

impl Summary {
    pub(crate) fn within(room: Room, lead: &[String], counts: Part, mut parts: Vec<Part>) -> Self {
        let lead = Vec::from_iter(lead.iter().map(|line| shortened(line, LONGEST_LINE)));
        parts.retain(|part| part.total > 0);
        let head =
            lead.iter().chain([&counts.title]).chain(counts.lines.iter().map(|line| &line.text));
        let head: usize = head.map(|text| Room::MAIL.rows_of(text)).sum();
        let head = if room.is_page { head.max(MAP_ROWS) } else { head };
        let room = room.beside(parts.iter().map(|part| &part.title));
        // Above each title there is a gap, and below each list may stand how many more it has.
        let mut left = room.rows.saturating_sub(head + 2 * parts.len() + 1);

        let mut order = Vec::from_iter(parts.iter().enumerate().flat_map(|(at, part)| {
            part.lines.iter().enumerate().map(move |(index, line)| (line.rank, at, index))
        }));
        order.sort();
        // A list ends at its first entry that finds no room.
        let mut ends = Vec::from_iter(parts.iter().map(|part| part.lines.len()));
        for (rank, at, index) in order {
            let line = &mut parts[at].lines[index];
            let rows = match line.role {
                Role::Map => MAP_ROWS,
                Role::Fact(label) => room.rows_of(&format!("{label}: {}", line.text)),
                Role::Entry { .. } => room.rows_of(&line.text) + usize::from(!room.is_page),
            };
            let fits = rows <= left && !(room.is_page && rank >= PARTICULARS);
            if index < ends[at] && (rank == 0 || fits) {
                (left, line.rank) = (left.saturating_sub(rows), 0);
            } else if matches!(line.role, Role::Entry { .. }) {
                ends[at] = ends[at].min(index);
            }
        }
        for (part, end) in parts.iter_mut().zip(ends) {
            part.lines.truncate(end);
            part.lines.retain(|line| line.rank == 0);
        }
        Self { lead, counts, parts }
    }

    pub(crate) fn has_map(&self) -> bool {
        self.parts.iter().flat_map(|part| &part.lines).any(|line| line.role == Role::Map)
    }

    /// Whether it says all of a notice, which then need not be repeated.
    pub(crate) fn holds(&self, notice: &Notice) -> bool {
        let is_same = |(line, whole): (&Line, &String)| line.text == one_line(whole);
        self.parts.iter().any(|part| {
            part.title == notice.title
                && part.omitted() == 0
                && part.lines.iter().zip(&notice.lines).all(is_same)
        })
    }

    pub(crate) fn write(&self, page: &mut Page) {
        self.lead.iter().for_each(|line| page.line(line));
        for part in [&self.counts].into_iter().chain(&self.parts) {
            page.heading(&part.title);
            for Line { role, text, .. } in &part.lines {
                match role {
                    Role::Entry { .. } => page.item("-", text),
                    Role::Fact("") => page.item(" ", text),
                    Role::Fact(label) => page.item(" ", &format!("{label}: {text}")),
                    Role::Map => {}
                }
            }
            if part.omitted() > 0 {
                page.line(&format!("… and {} more.", part.omitted()));
            }
        }
    }
}
