//! Decides which column is read as what. Whatever could mean two things is an error.

use std::collections::BTreeMap;

use super::grid::Row;
use super::header::Header;
use crate::field::{Field, POWERS};
use crate::headings::{End, Heading, Label, Part, Phrase, Rank, Tier, names_another_power};
use crate::layout::{Layout, Sample, Use, nameless};
use crate::limits::MAX_COLUMNS;
use crate::values::terms::{self, ANTENNAS};
use crate::values::{number, quoted, unit::Unit};

/// The ends of a link cannot have these in common.
pub(super) const OF_ONE_END: [Field; 8] = [
    Field::Latitude,
    Field::Longitude,
    Field::SiteHeight,
    Field::TxFrequency,
    Field::RxFrequency,
    Field::Azimuth,
    Field::Elevation,
    Field::FarEnd,
];
/// Among the columns of a station, these hold for its far end too.
const OF_THE_LINK: [Field; 12] = [
    Field::Administration,
    Field::Reference,
    Field::Action,
    Field::StationType,
    Field::Operator,
    Field::Bandwidth,
    Field::Emission,
    Field::ChannelSpacing,
    Field::Antenna,
    Field::Polarisation,
    Field::InUseDate,
    Field::CoordinationStatus,
];

/// Whether something holds for the station, and for the second one if the row is a link.
pub(super) type Sides = [bool; 2];

pub(super) struct Column {
    pub(super) index: usize,
    /// Empty without a heading.
    pub(super) name: String,
    pub(super) heading: Heading,
    pub(super) has_value: bool,
    pub(super) role: Role,
}

#[derive(PartialEq)]
pub(super) enum Role {
    Read(Field, Sides),
    /// It is judged by its signs.
    Unread,
    /// By a layout.
    Ignored,
    /// It tells which end of the link transmits.
    Direction,
    /// Why, to follow its name.
    Unclear(String),
}

pub(super) struct Columns {
    /// Those with a heading or a value, ascending.
    pub(super) all: Vec<Column>,
    /// The place of each in `all`, by its index.
    places: Vec<Option<usize>>,
    /// How the headings name the two ends, if a row is a link.
    pub(super) ends: Option<[Option<End>; 2]>,
    /// Whether a coordinate has several columns.
    pub(super) has_parts: bool,
}

impl Columns {
    pub(super) fn of(header: &Header<'_>, rows: &[Row<'_>], layout: Option<&Layout>) -> Self {
        let mut is_filled = vec![false; MAX_COLUMNS];
        for row in rows.iter().filter(|row| row.len() > 1) {
            row.columns().for_each(|column| is_filled[column] = true);
        }
        let mut names = layout.map_or_else(|| header.names(), |layout| header.names_in(layout));
        let last = rows.iter().filter_map(|row| row.columns().next_back()).max().unwrap_or(0);
        (0..=last)
            .filter(|&index| is_filled[index])
            .for_each(|index| _ = names.entry(index).or_default());
        let mut places = vec![None; names.keys().next_back().map_or(0, |last| last + 1)];
        names.keys().enumerate().for_each(|(place, &index)| places[index] = Some(place));

        let column = |(index, name): (usize, String)| {
            let key = if name.is_empty() { nameless(index) } else { name.clone() };
            let (heading, role) = match layout.and_then(|layout| layout.use_of(&key)) {
                Some(Use::Field(heading)) => {
                    let doubt = header.stacks.get(&index).and_then(|it| contradiction(heading, it));
                    (Heading { doubt, ..heading.clone() }, Role::Unread)
                }
                Some(Use::Ignore) => (Heading::default(), Role::Ignored),
                Some(Use::Direction) => (Heading::default(), Role::Direction),
                None => (
                    header.stacks.get(&index).map(|it| Heading::of(it)).unwrap_or_default(),
                    Role::Unread,
                ),
            };
            Column { index, name, heading, has_value: is_filled.get(index) == Some(&true), role }
        };
        let mut columns = Self {
            all: names.into_iter().map(column).collect(),
            places,
            ends: None,
            has_parts: false,
        };
        columns.all.iter_mut().for_each(|column| column.judge_by_values(rows));
        columns.find_parts(header, rows);
        columns.has_parts = columns.all.iter().any(|column| column.heading.part.is_some());
        columns.ends = columns.two_ends();
        columns.settle(layout.is_some_and(|layout| layout.directions.is_some()));
        columns
    }

    pub(super) fn at(&self, index: usize) -> Option<&Column> {
        self.all.get((*self.places.get(index)?)?)
    }

    pub(super) fn of_field(&self, field: Field) -> impl Iterator<Item = &Column> {
        self.all.iter().filter(move |column| column.field() == Some(field))
    }

    pub(super) fn has(&self, field: Field, side: usize) -> bool {
        self.all
            .iter()
            .any(|it| matches!(it.role, Role::Read(read, sides) if read == field && sides[side]))
    }

    /// Gives a coordinate the minutes and seconds in the columns after it.
    fn find_parts(&mut self, header: &Header<'_>, rows: &[Row<'_>]) {
        for first in 0..self.all.len() {
            let (before, after) = self.all.split_at_mut(first + 1);
            let base = &before[first];
            if !base.heading.field().is_some_and(Field::is_coordinate)
                || base.heading.part.is_some()
            {
                continue;
            }
            let is_whole = base.values(rows).next().is_some_and(is_whole_degrees);
            let stack = |column: &Column| header.stacks.get(&column.index);
            let is_unnamed = |next: &Column| {
                next.heading.rank != Rank::Layout
                    && stack(next).is_none_or(|it| Some(it) == stack(base))
            };
            // One column without a heading could be anything.
            let unnamed = after.iter().take_while(|next| is_unnamed(next)).count();
            let is_spread = unnamed >= 2 || unnamed == 1 && stack(&after[0]).is_some();
            for (next, part) in
                after.iter_mut().zip([Part::Minutes, Part::Seconds, Part::Hemisphere])
            {
                let named = next.heading.part.filter(|_| next.heading.fields.is_empty());
                let counted = (is_whole && is_spread && is_unnamed(next)).then_some(part);
                let Some(part) = named.or(counted).filter(|_| next.role == Role::Unread) else {
                    break;
                };
                next.heading = Heading { part: Some(part), ..base.heading.clone() };
            }
        }
    }

    /// The ends that have a position, as the headings name them, the first one first.
    fn sited_ends(&self) -> Vec<Option<End>> {
        let has = |field, end| self.all.iter().any(|column| column.says(field, end));
        let mut ends: Vec<_> = self.all.iter().map(|column| column.heading.end).collect();
        ends.sort();
        ends.dedup();
        ends.retain(|&end| has(Field::Latitude, end) && has(Field::Longitude, end));
        ends
    }

    fn two_ends(&self) -> Option<[Option<End>; 2]> {
        match self.sited_ends()[..] {
            [first @ Some(_), second] | [None, first, second] => Some([first, second]),
            // A mere position tells where a station points. It needs a signal to be a station.
            [None, second] => (POWERS.into_iter().chain([Field::TxFrequency, Field::RxFrequency]))
                .any(|field| self.all.iter().any(|column| column.says(field, second)))
                .then_some([None, second]),
            _ => None,
        }
    }

    fn settle(&mut self, has_directions: bool) {
        // The position of a far end is never that of the station.
        let own_end = self.sited_ends().first().copied().flatten().filter(|&end| end < End::B);
        let ends = self.ends;
        // A column's side, or `None` for that of neither end. Other columns are not read.
        let side = |column: &Column| match (ends, column.heading.end) {
            (Some(ends), end) if ends.contains(&end) => Some(ends.iter().position(|&it| it == end)),
            (Some(_), None) => Some(None),
            (None, end) if end == own_end => Some(Some(0)),
            (None, None | Some(End::A | End::Near | End::One)) => Some(Some(0)),
            _ => None,
        };
        let mut rivals = BTreeMap::<_, Vec<usize>>::new();
        for (place, column) in self.all.iter().enumerate() {
            if let Some((field, side)) = column.heading.field().zip(side(column)) {
                rivals.entry((field, column.heading.part, side)).or_default().push(place);
            }
        }
        for (&(field, part, side), places) in &rivals {
            let merit = |&place: &usize| {
                let Column { has_value, heading, .. } = &self.all[place];
                (
                    heading.rank == Rank::Layout,
                    *has_value,
                    ends.is_some() || heading.end == own_end,
                    heading.rank,
                )
            };
            let Some(&best) = places.iter().rev().max_by_key(|place| merit(place)) else {
                continue;
            };
            let twin = places.iter().find(|&&place| place != best && merit(&place) == merit(&best));
            let has = |side| rivals.contains_key(&(field, part, Some(side)));
            let is_shared =
                ends.is_some_and(|ends| ends[0].is_none()) && OF_THE_LINK.contains(&field);
            self.all[best].role = match (twin, side) {
                _ if part.is_some() && !rivals.contains_key(&(field, None, side)) => continue,
                (Some(&twin), _) if self.all[best].has_value && !field.is_description() => {
                    let other = quoted(&self.all[twin].name);
                    Role::Unclear(format!("and the column {other} could both be {}", field.name()))
                }
                (_, Some(0)) => Role::Read(field, [true, is_shared && !has(1)]),
                (_, Some(_)) => Role::Read(field, [false, true]),
                (_, None) if has(0) && has(1) => continue,
                (_, None)
                    if OF_ONE_END.contains(&field)
                        && !has_directions
                        && self.all[best].has_value =>
                {
                    Role::Unclear("could be of either end of the link".into())
                }
                (_, None) => Role::Read(field, [!has(0), !has(1)]),
            };
        }
        let read: Vec<_> =
            self.all.iter().filter(|it| it.has_value).filter_map(Column::field).collect();
        let has_power = read.iter().any(|field| POWERS.contains(field));
        let is_read = |field: &Field| read.contains(field) || has_power && POWERS.contains(field);
        for column in &mut self.all {
            // Beside clear columns for all that it could mean, it is just a further one.
            let is_needed =
                column.heading.rank >= Rank::Own || !column.heading.fields.iter().all(is_read);
            if column.has_value
                && is_needed
                && side(column).is_some()
                && let Some(doubt) = &column.heading.doubt
            {
                column.role = Role::Unclear(doubt.clone());
            }
        }
    }

    /// What a layout for these columns would say.
    pub(super) fn sample(&self, rows: &[Row<'_>]) -> Vec<Sample> {
        let sample = |column: &Column| Sample {
            name: if column.name.is_empty() { nameless(column.index) } else { column.name.clone() },
            meaning: self.meaning(column),
            doubt: if let Role::Unclear(doubt) = &column.role { Some(doubt.clone()) } else { None },
            values: column.values(rows).take(3).map(quoted).collect(),
        };
        self.all.iter().map(sample).collect()
    }

    /// As a layout writes it.
    pub(super) fn meaning(&self, column: &Column) -> Option<String> {
        let Role::Read(field, sides) = column.role else { return None };
        let name = match (column.heading.unit.map(Unit::ending), field.name().rsplit_once('_')) {
            (Some(ending), Some((stem, _))) => format!("{stem}_{ending}"),
            _ => field.name().into(),
        };
        let part = match column.heading.part {
            Some(Part::Minutes) => "_min",
            Some(Part::Seconds) => "_sec",
            Some(Part::Hemisphere) => "_hemisphere",
            None => "",
        };
        let end = match (self.ends, sides) {
            (Some(_), [true, false]) => "_a",
            (Some(_), [false, true]) => "_b",
            _ => "",
        };
        Some(format!("{name}{part}{end}"))
    }
}

impl Column {
    /// The field that it is read as.
    pub(super) fn field(&self) -> Option<Field> {
        if let Role::Read(field, _) = self.role { Some(field) } else { None }
    }

    fn says(&self, field: Field, end: Option<End>) -> bool {
        self.heading.fields.contains(&field) && self.heading.end == end
    }

    /// Those of the rows that look like stations.
    fn values<'g>(&self, rows: &[Row<'g>]) -> impl Iterator<Item = &'g str> {
        let values = rows.iter().filter(|row| row.len() > 2).filter_map(|row| row.text(self.index));
        values.filter(|text| !terms::is_blank(text))
    }

    fn judge_by_values(&mut self, rows: &[Row<'_>]) {
        match (self.heading.field(), self.heading.rank) {
            // The next file would count from 1 again, and replace these stations.
            (Some(Field::Reference), Rank::Weak) if self.values(rows).next() == Some("1") => {
                self.heading.doubt = Some("could be a reference or the number of the row".into());
            }
            (Some(Field::Antenna), Rank::Usual)
                if self.values(rows).all(|text| terms::find(ANTENNAS, text).is_none()) =>
            {
                self.heading.fields = vec![Field::AntennaModel];
            }
            (Some(field), _)
                if field.is_coordinate()
                    && self.heading.is_sexagesimal
                    && self.values(rows).any(is_decimal_degrees) =>
            {
                let doubt = "names minutes, so its decimals could be those of a degree or DD.MMSS";
                self.heading.doubt = Some(doubt.into());
            }
            _ => {}
        }
    }
}

/// Where the sender's own heading speaks against the unit that a layout gives to its column.
fn contradiction(meant: &Heading, labels: &[Label<'_>]) -> Option<String> {
    let field = meant.field()?;
    let (unit, is_power) = (meant.unit.or(Unit::of(field))?, POWERS.contains(&field));
    let is_of_the_kind = |it: &Unit| it.suits(if is_power { Field::Eirp } else { field });
    let named = |is_group: bool| {
        let labels = labels.iter().filter(|label| (label.tier == Tier::Group) == is_group);
        let units = labels.flat_map(|label| Phrase::of(label.text).units().to_vec());
        Some(Vec::from_iter(units.filter(is_of_the_kind))).filter(|units| !units.is_empty())
    };
    if is_power && labels.iter().any(|it| it.tier != Tier::Group && names_another_power(it.text)) {
        return Some(format!("is ERP or a density, but the layout reads it as {}", field.name()));
    }
    let named = named(false).or_else(|| named(true))?;
    (!named.iter().any(|it| it.is_as_good_as(unit)))
        .then(|| format!("is in {}, but the layout reads it in {unit}", named[0]))
}

fn is_decimal_degrees(text: &str) -> bool {
    let digits = text.trim_matches(|c: char| !c.is_ascii_digit()).replace(',', ".");
    number::plain(&digits).is_some_and(|degrees| degrees < 180.0 && degrees.fract() != 0.0)
}

pub(super) fn is_whole_degrees(text: &str) -> bool {
    text.trim_matches(|c: char| !c.is_ascii_digit()).parse::<u8>().is_ok()
}
