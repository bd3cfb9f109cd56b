//! How values are spelled in a column.

use std::str::FromStr;

use jiff::Timestamp;
use rusqlite::Error::FromSqlConversionFailure;
use rusqlite::Row;
use rusqlite::types::Type;
use serde::de::DeserializeOwned;

/// A time as it is stored.
pub(crate) fn stamp(time: Timestamp) -> String {
    format!("{time:.3}")
}

/// A text column as the type that it spells.
pub(crate) fn parsed<T: FromStr<Err: ToString>>(
    row: &Row<'_>,
    column: usize,
) -> rusqlite::Result<T> {
    let value = row.get_ref(column)?.as_str()?.parse();
    value.map_err(|e: T::Err| FromSqlConversionFailure(column, Type::Text, e.to_string().into()))
}

pub(crate) fn parsed_or_null<T: FromStr<Err: ToString>>(
    row: &Row<'_>,
    column: usize,
) -> rusqlite::Result<Option<T>> {
    row.get_ref(column)?.as_str_or_null()?.map(|_| parsed(row, column)).transpose()
}

pub(crate) fn json_or_null<T: DeserializeOwned>(
    row: &Row<'_>,
    column: usize,
) -> rusqlite::Result<Option<T>> {
    let value = row.get_ref(column)?.as_str_or_null()?.map(serde_json::from_str).transpose();
    value.map_err(|error| FromSqlConversionFailure(column, Type::Text, error.into()))
}
