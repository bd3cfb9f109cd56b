//! One station as a form: its fields, and the file that says what was typed into them.

use std::collections::BTreeMap;

use fwacoord_core::{Assignment, Diagnostic, Faults, Identity};

use crate::antennas::AntennaLibrary;
use crate::field::{Field, parameters};
use crate::values::{quoted, trimmed};

/// One field of the profile, for a form.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FormField {
    /// As in a table, such as `antenna_height_m`.
    pub name: &'static str,
    /// Such as "Antenna height".
    pub label: String,
    /// Empty unless it is a number.
    pub unit: &'static str,
    /// What to write, and when it is needed.
    pub help: &'static str,
    /// The words that it may hold. Empty unless there are only a few.
    pub choices: &'static [&'static str],
    /// The station's value; empty if it has none.
    pub value: String,
}

const UNITS: [(&str, &str); 6] =
    [("_m", "m"), ("_mhz", "MHz"), ("_dbw", "dBW"), ("_dbi", "dBi"), ("_db", "dB"), ("_deg", "°")];

/// The fields that can be changed, in the order of the profile, with the values of `station`.
pub fn form_fields(station: Option<&Assignment>) -> Vec<FormField> {
    let mut values = values_of(station);
    let describe = |field: Field| {
        let name = field.name();
        let (words, unit) = (UNITS.iter())
            .find_map(|(ending, unit)| Some((name.strip_suffix(ending)?, *unit)))
            .unwrap_or((name, if field.is_coordinate() { "°" } else { "" }));
        let label = match field {
            Field::Eirp => "E.i.r.p.".into(),
            Field::Atpc => "ATPC range".into(),
            Field::InUseDate => "In use from".into(),
            _ => words[..1].to_uppercase() + &words[1..].replace('_', " "),
        };
        let choices = if field == Field::Passive { &["true"] } else { field.choices() };
        let value = values.remove(&field).unwrap_or_default();
        FormField { name, label, unit, help: field.help(), choices, value }
    };
    Field::written().filter(|&field| !is_fixed(field)).map(describe).collect()
}

/// The file that adds a station, or changes the one that is `present`. A field that is not
/// `typed` keeps its value, and a blank one loses it.
pub fn form_file(
    identity: &Identity,
    present: Option<&Assignment>,
    typed: &[(String, String)],
    antennas: &AntennaLibrary,
) -> Result<Vec<u8>, Faults> {
    let (before, mut given, mut faults) = (values_of(present), BTreeMap::new(), Vec::new());
    for (name, text) in typed {
        let cause = match Field::named(name) {
            None => format!("{} is no field; `fwacoord station fields` lists them", quoted(name)),
            Some(field) if is_fixed(field) => {
                "it cannot be changed; delete the station, and add another".into()
            }
            Some(field) if given.insert(field, trimmed(text).to_owned()).is_some() => {
                "given twice".into()
            }
            Some(_) => continue,
        };
        faults.push(Diagnostic::error(cause).of(&identity.reference).in_field(name));
    }
    if !faults.is_empty() {
        return Err(Faults(faults));
    }
    given.retain(|field, text| before.get(field).map_or("", String::as_str) != text);

    // A value that was derived must not outlive, and so overrule, what it was derived from.
    let is_set = |field| given.get(&field).is_some_and(|text: &String| !text.is_empty());
    let models = [&before, &given].map(|values| values.get(&Field::AntennaModel));
    let is_outdated = |field| match field {
        Field::Eirp => [Field::EirpDbm, Field::Power, Field::PowerDbm].into_iter().any(is_set),
        Field::Noise => is_set(Field::NoiseFigure),
        Field::Pattern => {
            is_set(Field::AntennaModel) && models.iter().flatten().any(|model| antennas.has(model))
        }
        _ => false,
    };
    let kept = before.iter().filter(|(field, _)| !is_outdated(**field));
    let values = kept.chain(&given).map(|(&field, text)| (field, text.as_str())).collect();
    Ok(file_of(identity, if present.is_some() { "modify" } else { "add" }, values))
}

/// The file that deletes a station.
pub fn deletion_file(identity: &Identity) -> Vec<u8> {
    file_of(identity, "delete", BTreeMap::new())
}

fn is_fixed(field: Field) -> bool {
    matches!(field, Field::Administration | Field::Reference | Field::Action)
}

fn values_of(station: Option<&Assignment>) -> BTreeMap<Field, String> {
    let values = station.into_iter().flat_map(parameters);
    values.filter_map(|(name, text)| Some((Field::named(name)?, text))).collect()
}

/// As JSON, which carries any text as it was typed.
fn file_of<'a>(
    identity: &'a Identity,
    action: &'a str,
    mut values: BTreeMap<Field, &'a str>,
) -> Vec<u8> {
    values.extend([
        (Field::Administration, identity.administration.as_str()),
        (Field::Reference, &identity.reference),
        (Field::Action, action),
    ]);
    values.retain(|_, text| !text.is_empty());
    let member = |(field, text): (Field, &str)| {
        format!("  \"{}\": {}", field.name(), serde_json::Value::from(text))
    };
    let members: Vec<_> = values.into_iter().map(member).collect();
    format!("{{\"assignments\": [{{\n{}\n}}]}}\n", members.join(",\n")).into_bytes()
}
