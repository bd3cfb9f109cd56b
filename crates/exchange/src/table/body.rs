//! Reads the rows under one header, and says how they were read.

use fwacoord_core::{Administration, Diagnostic, Severity};

use super::columns::{Column, Columns, Role};
use super::grid::{Cell, Grid, Row};
use super::header::Header;
use super::looks::Look;
use super::records::{Records, decimal_mark};
use super::{asides, faults, link, spare};
use crate::document::Document;
use crate::field::{BANDWIDTHS, Field, POWERS};
use crate::headings::{End, Rank};
use crate::layout::{Layout, nameless};
use crate::limits::Limit;
use crate::record::Record;
use crate::signs::{Sign, Signs};
use crate::values::quoted;

const CURE: &str = "give it the field's name from the template, or say in a layout what it is";

pub(super) struct Table<'t> {
    pub(super) grid: &'t Grid,
    pub(super) header: &'t Header<'t>,
    pub(super) columns: Columns,
    pub(super) layout: Option<&'t Layout>,
    /// Whose layout it is.
    pub(super) peer: Option<Administration>,
}

/// The reading of one table.
struct Reading<'t> {
    table: &'t Table<'t>,
    records: Records<'t>,
    /// How many stations got each constant of the layout.
    constants: Vec<usize>,
    /// How many were aimed at their far end.
    aimed: usize,
}

impl Table<'_> {
    pub(super) fn read(
        &self,
        title: &[Row<'_>],
        rows: &[Row<'_>],
        document: &mut Document<'_, '_>,
    ) -> Result<(), Limit> {
        let line = self.header.main.line;
        let faults = self.faults();
        if !faults.is_empty() {
            return faults
                .into_iter()
                .try_for_each(|it| document.report(Diagnostic::error(it).at_line(line)));
        }
        let (stations, others) = spare::sort(&self.columns, rows, self.header.main.fields);
        document.expect(stations.len())?;
        let unread = title.iter().chain(&others).map(|row| row.joined());
        document.gathering.contents.unread_rows.extend(unread);
        let stated = self.layout.and_then(|layout| layout.decimal_mark);
        let mark = stated.unwrap_or_else(|| decimal_mark(self.grid, &self.columns, &stations));
        let mut reading = Reading {
            table: self,
            records: Records::new(&self.columns, line, mark, stated.is_some()),
            constants: vec![0; self.layout.map_or(0, |layout| layout.constants.len())],
            aimed: 0,
        };
        let first = document.findings();
        reading.stations(&stations, document)?;
        let mut on_rows = faults::folded(document.take_findings(first), stations.len());
        on_rows.iter_mut().for_each(|finding| self.explain(finding));

        // What is wrong with a column explains the faults of its rows, so it is told before them.
        let notes = reading.notes().into_iter().map(Diagnostic::note);
        let findings = (notes.chain(self.other_datum()))
            .chain(asides::above(&self.columns, self.header, title))
            .chain(reading.records.findings(&self.grid.arrangement))
            .chain(on_rows);
        findings
            .chain(spare::findings(&self.columns, &others))
            .try_for_each(|it| document.report(it))
    }

    /// With one of these, no row can be read.
    fn faults(&self) -> Vec<String> {
        let unclear = self.columns.all.iter().filter_map(|column| match &column.role {
            Role::Unclear(why) => {
                Some(format!("the column {} {why}; {CURE}", quoted(&column.name)))
            }
            _ => None,
        });
        let has_directions = self.layout.is_some_and(|layout| layout.directions.is_some());
        let no_link = "the layout has [directions], but no latitude and longitude with _a and _b";
        unclear
            .chain((has_directions && self.columns.ends.is_none()).then(|| no_link.into()))
            .collect()
    }

    /// Where a whole column is missing, the cure lies in the header.
    fn explain(&self, finding: &mut Diagnostic) {
        let Some(field) = finding.field.as_deref().and_then(Field::named) else { return };
        let has_column =
            alternatives(&field).iter().any(|&it| self.columns.of_field(it).next().is_some());
        if finding.is_error() && finding.cause.starts_with("missing") && !has_column {
            finding.cause += ". No column was read as this field: head one with its name, \
                              or give the column or a constant in a layout";
        }
    }

    fn other_datum(&self) -> Option<Diagnostic> {
        let positions =
            self.columns.all.iter().filter(|it| it.field().is_some_and(Field::is_coordinate));
        let mut signs = positions
            .filter(|it| it.heading.rank != Rank::Layout && Field::named(&it.name).is_none());
        let sign = signs.find_map(|it| {
            Signs::of(&it.name).found.filter(|sign| matches!(sign, Sign::Datum(_)))
        })?;
        let cause = format!("the header {}", sign.explained(""));
        Some(Diagnostic::new(Severity::Attention, cause).at_line(self.header.main.line))
    }

    /// Why the values of a line of a CSV may be in the wrong columns, or have swallowed other rows.
    fn misshapen(&self, row: Row<'_>) -> Option<String> {
        let (separator, found, width) = (self.grid.separator?, row.fields, self.header.main.fields);
        if row.looks().iter().any(|look| matches!(look.1, Look::RunsOn(fields) if fields >= width))
        {
            Some(
                "a quotation mark is not closed, so the next rows were taken for part of a text"
                    .into(),
            )
        } else if found == width
            || self
                .grid
                .rows(self.header.rows.clone())
                .any(|it| it.fields == found && found > width)
        {
            None
        } else if found > width {
            Some(format!(
                "{found} fields, but the header has {width}: \
                 put a text or a decimal number that holds {separator:?} in quotation marks"
            ))
        } else {
            Some(format!(
                "{found} fields, but the header has {width}: is the row or the file cut short?"
            ))
        }
    }
}

impl Reading<'_> {
    fn stations(&mut self, rows: &[Row<'_>], document: &mut Document<'_, '_>) -> Result<(), Limit> {
        let Table { columns, layout, .. } = self.table;
        let directions = layout.and_then(|layout| layout.directions.as_ref());
        let mut unpaired = Vec::new();
        for &row in rows {
            if let Some(cause) = self.table.misshapen(row) {
                document.broken_record(Diagnostic::error(cause).at_line(row.line))?;
                continue;
            }
            self.records.see(row);
            if directions.is_some() {
                unpaired.push(row);
            } else if columns.ends.is_some() {
                self.link([Some(row); 2], ["A", "B"], document)?;
            } else {
                let mut record = self.records.record(row, 0);
                self.complete(&mut record, 0);
                document.record(&record)?;
            }
        }
        let Some(directions) = directions else { return Ok(()) };
        let (links, faults) = link::paired(columns, directions, &unpaired);
        for (row, cause) in faults {
            document.broken_record(Diagnostic::error(cause).at_line(row.line))?;
        }
        let endings = directions.words.each_ref().map(String::as_str);
        links.into_iter().try_for_each(|rows| self.link(rows, endings, document))
    }

    fn link(
        &mut self,
        rows: link::Rows<'_>,
        endings: [&str; 2],
        document: &mut Document<'_, '_>,
    ) -> Result<(), Limit> {
        let columns = &self.table.columns;
        let Some(any) = rows[0].or(rows[1]) else { return Ok(()) };
        let mut ends = [0, 1].map(|side| {
            let mut record = self.records.record(rows[side].unwrap_or(any), side);
            if rows[side].is_none() {
                link::silence(columns, &mut record);
            }
            link::name(columns, &mut record, endings[side]);
            record
        });
        // A row may leave one end blank, for a station without a far end.
        let is_told = [0, 1].map(|side| link::tells_of(columns, any, side));
        let sides = (0..2).filter(|&side| is_told[side] || !is_told[1 - side]);
        if sides.clone().count() == 2 {
            link::tune(&mut ends, |field, side| rows[side].is_none() || !columns.has(field, side));
        }
        sides.clone().for_each(|side| self.complete(&mut ends[side], side));
        if sides.clone().count() == 2 {
            self.aimed += link::join(&mut ends);
        }
        sides.into_iter().try_for_each(|side| document.record(&ends[side]))
    }

    /// Gives a record what the layout says of the fields that it lacks.
    fn complete(&mut self, record: &mut Record, side: usize) {
        let Some(layout) = self.table.layout else { return };
        for (constant, uses) in layout.constants.iter().zip(&mut self.constants) {
            let is_given =
                alternatives(&constant.field).iter().any(|&field| record.get(field).is_some());
            let is_idle =
                POWERS.contains(&constant.field) && record.get(Field::TxFrequency).is_none();
            if !is_given && !is_idle && constant.end.is_none_or(|end| end == [End::A, End::B][side])
            {
                let cell = Cell { column: 0, text: &constant.text, is_number: constant.is_number };
                self.records.put(record, constant.field, constant.unit, cell);
                *uses += 1;
            }
        }
        if let Some(peer) = self.table.peer.filter(|_| record.get(Field::Administration).is_none())
        {
            record.set(Field::Administration, peer.as_str());
        }
    }

    /// All that does not go without saying.
    fn notes(&self) -> Vec<String> {
        let Table { columns, layout, .. } = self.table;
        let mut notes =
            Vec::from_iter(layout.map(|it| format!("the layout {} is used", it.name())));
        notes.extend(columns.ends.map(|_| "each link gives two stations, a and b".into()));
        let is_foreign = |column: &Column| {
            column.field().is_some()
                && (column.heading.rank != Rank::Own || column.heading.part.is_some())
        };
        let is_ours = !columns.all.iter().any(is_foreign);
        let note = |column: &Column| {
            let name = match &*column.name {
                "" => nameless(column.index),
                name => format!("the column {}", quoted(name)),
            };
            match (&column.role, columns.meaning(column)) {
                (Role::Ignored, _) => Some(format!("{name} is ignored")),
                (Role::Direction, _) => Some(format!("{name} tells which end transmits")),
                (_, Some(meaning)) if !is_ours => {
                    (meaning != column.name).then(|| format!("{name} is read as {meaning}"))
                }
                _ => None,
            }
        };
        notes.extend(columns.all.iter().filter_map(note));
        let stations =
            |count: usize| format!("{count} station{}", if count == 1 { "" } else { "s" });
        let constants = layout.iter().flat_map(|layout| &layout.constants).zip(&self.constants);
        notes.extend(constants.filter(|found| *found.1 > 0).map(|(constant, &uses)| {
            format!("the layout gives {} = {} to {}", constant.name, constant.text, stations(uses))
        }));
        notes.extend((self.aimed > 0).then(|| {
            format!("the positions of the two ends give the direction of {}", stations(self.aimed))
        }));
        notes
    }
}

/// The fields that can stand in for this one, itself included.
fn alternatives(field: &Field) -> &[Field] {
    const NOISES: [Field; 2] = [Field::Noise, Field::NoiseFigure];
    let groups: [&[Field]; 3] = [&POWERS, &BANDWIDTHS, &NOISES];
    groups.into_iter().find(|group| group.contains(field)).unwrap_or(std::slice::from_ref(field))
}
