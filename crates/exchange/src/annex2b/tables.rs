//! Field 9X: the antenna's type, and its co-polar and cross-polar tables at the end of a record.

use fwacoord_core::{AntennaKind, Assignment, Pattern};

use super::codes::{CODES, decimals, pairs, place};
use super::losses::Losses;
use crate::field::Field;
use crate::interpret::LEAST_DISH_GAIN;
use crate::record::Record;
use crate::values::number::ungrouped;
use crate::values::quoted;

/// Two sides of a measured pattern that differ by no more than this count as alike.
const SYMMETRY_DB: f64 = 0.5;

/// What 9XT holds in place of a model's name.
pub(super) fn kind_named(text: &str) -> Option<AntennaKind> {
    let kinds = [AntennaKind::Dish, AntennaKind::Sector, AntennaKind::Omni];
    kinds.into_iter().find(|kind| kind.to_string().eq_ignore_ascii_case(text))
}

/// The model, where a reader can tell the kind without being told.
pub(super) fn antenna_type(station: &Assignment, losses: &mut Losses) -> String {
    let is_plain = match station.antenna {
        AntennaKind::Omni => false,
        kind if station.gain_dbi >= Some(LEAST_DISH_GAIN) => kind == AntennaKind::Dish,
        kind => kind == AntennaKind::Sector && station.pattern.is_some(),
    };
    let model = station.antenna_model.as_ref();
    losses.warn_if(model.is_some() && !is_plain, "9XT holds the kind of antenna, not its model");
    model.filter(|_| is_plain).cloned().unwrap_or(station.antenna.to_string().to_uppercase())
}

/// Both tables, always: ITU's own defaults are up to 20 dB from the patterns that we calculate
/// with, and it has none below 20 or above 50 dBi.
pub(super) fn fields(station: &Assignment, losses: &mut Losses) -> Vec<String> {
    let co_polar = (station.pattern.clone()).unwrap_or_else(|| {
        Pattern::reference(station.antenna, station.gain_dbi, station.beamwidth_deg)
    });
    let cross_polar = match (station.polarisation, &station.cross_pattern) {
        // The V that stands for an unknown polarisation must not shield a receiver on H.
        (None, _) => co_polar.clone(),
        (_, Some(notified)) => notified.clone(),
        (_, None) => co_polar.assumed_cross_polar(station.gain_dbi),
    };
    let mut fields = Vec::new();
    for (tag, table) in [("CP", co_polar), ("XP", cross_polar)] {
        losses.warn_if(
            !is_symmetric(&table),
            "ITU's program mirrors the first half of a pattern, and this one is not symmetric",
        );
        // It puts 0 dB at 0° and at 360°, and draws a line to there from the nearest point.
        let table = table.spelled_out();
        fields.extend([tag.into(), table.points().len().to_string()]);
        fields.extend(decimals(table.points()));
    }
    fields
}

fn is_symmetric(table: &Pattern) -> bool {
    let apart = |angle: f64| (table.attenuation(angle) - table.attenuation(-angle)).abs();
    table.points().iter().all(|point| apart(point.0) <= SYMMETRY_DB)
}

/// A tag such as `CP`, and the fields of its points.
type Table<'v> = (String, &'v [&'v str]);

/// Sets the two patterns of a record from all its fields.
pub(super) fn read(values: &[&str], record: &mut Record) -> Result<(), String> {
    let (tables, polarisation) = (split(&values[CODES.len()..])?, values[place("9D")]);
    if let Some(table) = chosen(&tables, ["CP", "VV", "HH"], polarisation)? {
        let mut points: Vec<_> = table.chunks(2).collect();
        // The main beam goes without saying.
        if points.iter().all(|point| ungrouped(point[0]) != Some(0.0)) {
            let left = points.iter().take_while(|point| ungrouped(point[0]) < Some(0.0)).count();
            points.insert(left, &["0", "0"]);
        }
        record.set(Field::Pattern, &pairs(points));
    }
    if let Some(table) = chosen(&tables, ["XP", "VH", "HV"], polarisation)? {
        record.set(Field::CrossPattern, &pairs(table.chunks(2)));
    }
    Ok(())
}

/// Each table is a tag, a count and so many pairs.
fn split<'v>(mut rest: &'v [&'v str]) -> Result<Vec<Table<'v>>, String> {
    let mut tables = Vec::new();
    while let Some(start) = rest.iter().position(|value| !value.is_empty()) {
        let (tag, count) = (rest[start], rest.get(start + 1).copied().unwrap_or_default());
        if !["CP", "XP", "VV", "VH", "HH", "HV"].contains(&tag.to_uppercase().as_str()) {
            return Err(format!(
                "{} stands where CP, XP or the record's end should be; \
                 is there a ; inside a text, or is a count of points wrong?",
                quoted(tag)
            ));
        }
        let points: u32 = if count.is_empty() { Ok(0) } else { count.parse() }
            .map_err(|_| format!("{} after {tag} is no count of points", quoted(count)))?;
        let table = rest.get(start + 2..).unwrap_or_default().split_at_checked(2 * points as usize);
        let (table, after) = table
            .filter(|(table, _)| !table.contains(&""))
            .ok_or_else(|| format!("{tag} announces {points} points, but fewer follow"))?;
        tables.extend((points > 0).then(|| (tag.to_uppercase(), table)));
        rest = after;
    }
    Ok(tables)
}

/// The only table with one of these tags, or else that whose first letter is the polarisation.
fn chosen<'v>(
    tables: &[Table<'v>],
    tags: [&str; 3],
    polarisation: &str,
) -> Result<Option<&'v [&'v str]>, String> {
    let all: Vec<_> = tables.iter().filter(|table| tags.contains(&table.0.as_str())).collect();
    let is_for_other = |tag: &str| tag != tags[0] && !tag.starts_with(&polarisation.to_uppercase());
    let own: Vec<_> = all.iter().filter(|table| !is_for_other(&table.0)).collect();
    match (&all[..], &own[..]) {
        ([], _) => Ok(None),
        ([only], _) | (_, &[only]) => Ok(Some(only.1)),
        ([first, second, ..], _) => Err(format!(
            "both {} and {} are given, and 9D does not say which applies",
            first.0, second.0
        )),
    }
}
