//! What the two ends of a link tell of each other.

use std::collections::HashMap;

use fwacoord_core::{Metres, Position};

use super::columns::{Columns, OF_ONE_END, Role};
use super::grid::Row;
use crate::field::{Field, POWERS};
use crate::layout::Directions;
use crate::record::Record;
use crate::values::coordinate::{LATITUDE, LONGITUDE};
use crate::values::{number, quoted, terms};

/// The row in which each end transmits. In most tables that is one and the same.
pub(super) type Rows<'g> = [Option<Row<'g>>; 2];

/// Pairs the rows of a table that has one for each direction. A row that cannot be paired comes
/// back with the reason.
pub(super) fn paired<'g>(
    columns: &Columns,
    directions: &Directions,
    rows: &[Row<'g>],
) -> (Vec<Rows<'g>>, Vec<(Row<'g>, String)>) {
    let direction = columns.all.iter().find(|column| column.role == Role::Direction);
    let reference = columns.of_field(Field::Reference).next();
    let (mut links, mut places, mut faults) = (Vec::<Rows<'_>>::new(), HashMap::new(), Vec::new());
    for &row in rows {
        let [said, link] = [direction, reference].map(|column| row.text(column?.index));
        let said = said.unwrap_or_default();
        let Some(side) = directions.words.iter().position(|word| word.eq_ignore_ascii_case(said))
        else {
            let [a, b] = &directions.words;
            faults.push((row, format!("the direction {} is neither {a} nor {b}", quoted(said))));
            continue;
        };
        let place = *places.entry(link.ok_or(row.line)).or_insert(links.len());
        links.resize(links.len().max(place + 1), [None; 2]);
        let differs = |other: Row<'_>| {
            let mut coordinates =
                columns.all.iter().filter(|it| it.field().is_some_and(Field::is_coordinate));
            coordinates.any(|column| row.text(column.index) != other.text(column.index))
        };
        match (links[place][side], links[place][1 - side]) {
            (Some(twin), _) => {
                faults.push((row, format!("line {} has this direction already", twin.line)))
            }
            (_, Some(other)) if differs(other) => {
                faults.push((row, format!("line {} gives this link other positions", other.line)));
            }
            _ => links[place][side] = Some(row),
        }
    }
    (links, faults)
}

/// Takes from a record what its row says of the other end, which is the one that transmits there.
pub(super) fn silence(columns: &Columns, record: &mut Record) {
    for column in &columns.all {
        if let Role::Read(field, sides) = column.role
            && (POWERS.contains(&field) || sides == [true; 2] && OF_ONE_END.contains(&field))
        {
            record.replace(field, "");
        }
    }
}

/// Whether a row says anything of this end alone.
pub(super) fn tells_of(columns: &Columns, row: Row<'_>, side: usize) -> bool {
    row.cells().filter(|cell| !terms::is_blank(cell.text)).any(|cell| {
        let role = columns.at(cell.column).map(|column| &column.role);
        matches!(role, Some(Role::Read(_, sides)) if sides[side] && !sides[1 - side])
    })
}

/// Gives the ends references of their own, where the table has one for the link.
pub(super) fn name(columns: &Columns, record: &mut Record, ending: &str) {
    let is_shared = columns
        .of_field(Field::Reference)
        .any(|it| it.role == Role::Read(Field::Reference, [true; 2]));
    if let Some(link) = record.get(Field::Reference).filter(|_| is_shared) {
        record.replace(Field::Reference, &format!("{link}-{ending}"));
    }
}

/// Each end receives what the other transmits. A cell that was left blank stays blank, unless
/// `is_open` says that the end has no cell for the field.
pub(super) fn tune(ends: &mut [Record; 2], is_open: impl Fn(Field, usize) -> bool) {
    let pairs =
        [(Field::RxFrequency, Field::TxFrequency), (Field::TxFrequency, Field::RxFrequency)];
    for (side, (field, opposite)) in
        [0, 1].into_iter().flat_map(|side| pairs.map(|pair| (side, pair)))
    {
        let [a, b] = ends;
        let (this, other) = if side == 0 { (a, b) } else { (b, a) };
        if is_open(field, side) && this.get(field).is_none() {
            this.copy(field, other, opposite);
        }
    }
}

/// Makes each end name the other, and aims it there unless it has an azimuth.
/// Returns how many ends were aimed.
pub(super) fn join(ends: &mut [Record; 2]) -> usize {
    let [a, b] = ends;
    usize::from(join_to(a, b)) + usize::from(join_to(b, a))
}

fn join_to(this: &mut Record, other: &Record) -> bool {
    if this.get(Field::FarEnd).is_none() {
        this.copy(Field::FarEnd, other, Field::Reference);
    }
    if this.get(Field::Azimuth).is_some() {
        return false;
    }
    let Some((from, to)) = position(this).zip(position(other)).filter(|(from, to)| from != to)
    else {
        return false;
    };
    let rise = height(other).zip(height(this)).map(|(to, from)| Metres(to - from));
    let (azimuth, elevation) = from.aim_at(to, rise.unwrap_or_default());
    this.set_exact(Field::Azimuth, &format!("{:.2}", azimuth.0));
    if rise.is_some() && this.get(Field::Elevation).is_none() {
        this.set_exact(Field::Elevation, &format!("{:.2}", elevation.0));
    }
    true
}

fn position(record: &Record) -> Option<Position> {
    let (latitude, longitude) = (record.get(Field::Latitude)?, record.get(Field::Longitude)?);
    let latitude = LATITUDE.parse_beside(latitude, longitude).ok()?;
    Some(Position::new(latitude, LONGITUDE.parse(longitude).ok()?))
}

/// Of the antenna, above the sea.
fn height(record: &Record) -> Option<f64> {
    let metres = |field| {
        number::parse(record.get(field)?, "m", -500.0..=9000.0, || record.mark_of(field)).ok()
    };
    Some(metres(Field::SiteHeight)? + metres(Field::AntennaHeight)?)
}
