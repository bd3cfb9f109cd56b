//! Writes the fields in the order of the profile.

use fwacoord_core::Diagnostic;
use serde::{Serialize, Serializer};

use crate::Change;
use crate::field::{Field, Value};

struct Object<'a>(&'a Change);

impl Serialize for Object<'_> {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        to.collect_map(Field::written().filter_map(|field| Some((field.name(), field.of(self.0)?))))
    }
}

impl Serialize for Value {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Number(number) => to.serialize_f64(*number),
            Self::Text(text) => to.serialize_str(text),
            Self::Yes => to.serialize_bool(true),
        }
    }
}

pub(crate) fn write(changes: &[Change]) -> Result<Vec<u8>, Diagnostic> {
    #[derive(Serialize)]
    struct List<'a> {
        assignments: Vec<Object<'a>>,
    }
    let list = List { assignments: changes.iter().map(Object).collect() };
    let mut bytes =
        serde_json::to_vec_pretty(&list).map_err(|e| Diagnostic::error(e.to_string()))?;
    bytes.push(b'\n');
    Ok(bytes)
}
