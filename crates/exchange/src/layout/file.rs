//! A layout, and its TOML.

use std::collections::{BTreeMap, HashSet};

use fwacoord_core::{Diagnostic, Faults, line_of};
use serde::Deserialize;
use toml::{Spanned, Value};

use crate::field::Field;
use crate::headings::{End, Heading, Rank};
use crate::interpret::read_fields;
use crate::values::folding::folded;
use crate::values::unit::Unit;
use crate::values::{number, quoted};

/// Which column of a sender's tables is which field, which are ignored, and what holds for all rows.
#[derive(Clone, Debug)]
pub struct Layout {
    name: String,
    /// By the key of the heading, with the heading as it is written.
    columns: BTreeMap<String, (String, Use)>,
    pub(crate) constants: Vec<Constant>,
    pub(crate) decimal_mark: Option<char>,
    pub(crate) directions: Option<Directions>,
}

#[derive(Clone, Debug)]
pub(crate) enum Use {
    Field(Heading),
    Ignore,
    Direction,
}

/// The value of a field wherever a row has none.
#[derive(Clone, Debug)]
pub(crate) struct Constant {
    pub(crate) name: String,
    pub(crate) field: Field,
    pub(crate) unit: Option<Unit>,
    pub(crate) end: Option<End>,
    pub(crate) text: String,
    pub(crate) is_number: bool,
}

/// For a table in which a link has one row for each direction.
#[derive(Clone, Debug)]
pub(crate) struct Directions {
    /// What a row says in which end A transmits, and one in which B does.
    pub(crate) words: [String; 2],
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    decimal_mark: Option<Spanned<char>>,
    #[serde(default)]
    columns: BTreeMap<String, Spanned<String>>,
    #[serde(default)]
    constants: BTreeMap<String, Spanned<Value>>,
    directions: Option<DirectionsSection>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct DirectionsSection {
    column: String,
    a: String,
    b: Spanned<String>,
}

impl Layout {
    /// Reads the text of a layout file. `name` is how messages and reports call it.
    pub fn parse(name: &str, text: &str) -> Result<Self, Faults> {
        let fault = |offset: usize, cause: &str| {
            Diagnostic::error(cause).in_file(name).at_line(line_of(text, offset))
        };
        let file: File = toml::from_str(text)
            .map_err(|error| fault(error.span().map_or(0, |span| span.start), error.message()))?;
        let mut faults = Vec::new();
        let mut refuse =
            |offset, key: &str, cause: String| faults.push(fault(offset, &cause).in_field(key));
        let (mut columns, mut constants, mut meanings) =
            (BTreeMap::new(), Vec::new(), HashSet::new());
        for (heading, meaning) in file.columns {
            let offset = meaning.span().start;
            let used = match meaning.get_ref().as_str() {
                "ignore" => Ok(Use::Ignore),
                other if !meanings.insert(key(other)) => {
                    Err(format!("another column is {other} already"))
                }
                other => field(other).map(|found| Use::Field(found.1)),
            };
            match used.map(|used| columns.insert(key(&heading), (heading.clone(), used))) {
                Ok(None) => {}
                Ok(Some(_)) => refuse(offset, &heading, "this column stands twice".into()),
                Err(cause) => refuse(offset, &heading, cause),
            }
        }
        for (name, value) in file.constants {
            match Constant::of(&name, value.get_ref()) {
                Ok(constant) => constants.push(constant),
                Err(cause) => refuse(value.span().start, &name, cause),
            }
        }
        // That of one end goes before that of both, and a frequency before the power that needs it.
        constants.sort_by_key(|constant| (constant.field, constant.end.is_none()));
        if let Some(mark) =
            file.decimal_mark.as_ref().filter(|mark| !".,".contains(*mark.get_ref()))
        {
            refuse(mark.span().start, "decimal_mark", "it is \".\" or \",\"".into());
        }
        let directions = file.directions.map(|DirectionsSection { column, a, b }| {
            if a.eq_ignore_ascii_case(b.get_ref()) {
                refuse(b.span().start, "b", "the two directions need different words".into());
            }
            columns.insert(key(&column), (column, Use::Direction));
            Directions { words: [a, b.into_inner()] }
        });
        faults.sort_by_key(|fault| fault.line);
        let decimal_mark = file.decimal_mark.map(Spanned::into_inner);
        let layout = Self { name: name.into(), columns, constants, decimal_mark, directions };
        if faults.is_empty() { Ok(layout) } else { Err(Faults(faults)) }
    }

    /// How messages and reports call it.
    pub fn name(&self) -> &str {
        &self.name
    }

    pub(crate) fn use_of(&self, heading: &str) -> Option<&Use> {
        self.columns.get(&key(heading)).map(|column| &column.1)
    }

    /// The headings that a table must have, each with whether it is among `names`.
    fn needed<'a>(&self, names: impl Iterator<Item = &'a String>) -> Vec<(&str, bool)> {
        let names: HashSet<_> = names.map(|name| key(name)).collect();
        let is_nameless =
            |key: &str| key.strip_prefix("column").is_some_and(|it| it.parse::<u16>().is_ok());
        let needed = self
            .columns
            .iter()
            .filter(|(key, (_, used))| !matches!(used, Use::Ignore) && !is_nameless(key));
        needed.map(|(key, (heading, _))| (heading.as_str(), names.contains(key))).collect()
    }

    pub(crate) fn has_columns(&self) -> bool {
        !self.needed([].iter()).is_empty()
    }

    /// Whether a table with these headings has at least half of the columns that the layout reads.
    pub(crate) fn is_meant_for<'a>(&self, names: impl Iterator<Item = &'a String>) -> bool {
        let needed = self.needed(names);
        !needed.is_empty() && needed.iter().filter(|column| column.1).count() * 2 >= needed.len()
    }

    /// A column that the layout reads, and a table with these headings does not have.
    pub(crate) fn lacking<'a>(&self, names: impl Iterator<Item = &'a String>) -> Option<&str> {
        self.needed(names).into_iter().find(|column| !column.1).map(|column| column.0)
    }
}

impl Constant {
    fn of(name: &str, value: &Value) -> Result<Self, String> {
        let (field, Heading { unit, end, part, .. }) = field(name)?;
        let (text, is_number) = match value {
            Value::String(text) => (text.clone(), false),
            Value::Integer(number) => (number.to_string(), true),
            Value::Float(number) => (number.to_string(), true),
            Value::Boolean(answer) => (answer.to_string(), false),
            Value::Datetime(date) => (date.to_string(), false),
            _ => return Err("a constant is one number or one text".into()),
        };
        if part.is_some() || field == Field::Reference {
            return Err("this cannot be the same for all stations".into());
        }
        let converted = unit.map(|unit| unit.read(number::plain(&text)?, field));
        let checked = converted.map_or(Some(text.clone()), |number| Some(number?.to_string()));
        let (_, findings) = read_fields([(field.name(), checked.as_deref().unwrap_or(&text))]);
        let is_its_fault = |it: &Diagnostic| {
            it.is_error()
                && it.field.as_deref() == Some(field.name())
                && !it.cause.starts_with("missing")
        };
        match findings.into_iter().find(is_its_fault) {
            Some(fault) => Err(fault.cause),
            None => Ok(Self { name: name.into(), field, unit, end, text, is_number }),
        }
    }
}

fn field(name: &str) -> Result<(Field, Heading), String> {
    let heading = Heading { rank: Rank::Layout, ..Heading::of_text(name) };
    match (heading.field(), &heading.doubt) {
        (Some(field), _) if matches!(heading.end, None | Some(End::A | End::B)) => {
            Ok((field, heading))
        }
        (_, Some(doubt)) => Err(format!("{} {doubt}", quoted(name))),
        _ => Err(format!(
            "{} is no field; write a name from the template, such as tx_frequency_mhz, \
             if need be with another unit, as tx_frequency_ghz, or with _a or _b after it",
            quoted(name)
        )),
    }
}

/// What a layout calls a column without a heading.
pub(crate) fn nameless(index: usize) -> String {
    format!("column {}", index + 1)
}

/// Letter case, accents and blanks do not matter.
fn key(heading: &str) -> String {
    folded(heading).replace(char::is_whitespace, "")
}
