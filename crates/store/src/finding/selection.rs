//! A query that is put together from a filter. What a person has typed is only ever a parameter.

use fwacoord_casework::{Filter, Found, Window};
use jiff::civil::Date;
use rusqlite::types::Value;
use rusqlite::{Row, params_from_iter};
use serde::Serialize;
use serde_json::json;

use crate::database::Store;
use crate::error::Result;

/// The conditions of a `WHERE`, and their parameters.
#[derive(Default)]
pub(super) struct Selection {
    pub(super) conditions: Vec<String>,
    values: Vec<Value>,
}

/// All of some conditions; true without any.
pub(super) fn all(conditions: &[String]) -> String {
    if conditions.is_empty() { "TRUE".into() } else { format!("({})", conditions.join(") AND (")) }
}

/// One of some conditions; no condition without any.
pub(super) fn any(conditions: impl IntoIterator<Item = String>) -> Option<String> {
    conditions.into_iter().reduce(|a, b| format!("{a} OR {b}")).map(|all| format!("({all})"))
}

/// It sorts after every time of that day.
pub(super) fn end_of(day: Date) -> String {
    format!("{day}T24")
}

impl Selection {
    /// Returns the name of the parameter.
    pub(super) fn bind(&mut self, value: impl Into<Value>) -> String {
        self.values.push(value.into());
        format!("?{}", self.values.len())
    }

    pub(super) fn and(&mut self, condition: impl Into<Option<String>>) {
        self.conditions.extend(condition.into());
    }

    /// A list for `IN`, unless it is empty.
    pub(super) fn list(&mut self, values: &[impl Serialize]) -> Option<String> {
        let list = (!values.is_empty()).then(|| self.bind(json!(values).to_string()))?;
        Some(format!("(SELECT value FROM json_each({list}))"))
    }

    pub(super) fn one_of(&mut self, column: &str, values: &[impl Serialize]) {
        let list = self.list(values);
        self.and(list.map(|list| format!("{column} IN {list}")));
    }

    /// The ids of `table`.
    pub(super) fn numbered(&mut self, table: &str, filter: &Filter) {
        let ranges = Vec::from_iter(filter.numbers.iter().map(|it| [it.start(), it.end()]));
        let condition = self.list(&ranges).map(|ranges| {
            format!(
                "{table}.id IN (SELECT t.id FROM {ranges} r CROSS JOIN {table} t ON t.id BETWEEN r.value ->> 0 AND r.value ->> 1)"
            )
        });
        self.and(condition);
    }

    /// The condition that a time lies within the filter's days.
    pub(super) fn period(&mut self, column: &str, filter: &Filter) -> Option<String> {
        let since = filter.since.map(|day| format!("{column} >= {}", self.bind(day.to_string())));
        let until = filter.until.map(|day| format!("{column} < {}", self.bind(end_of(day))));
        since.into_iter().chain(until).reduce(|a, b| format!("{a} AND {b}"))
    }

    /// Each of the filter's words must meet the condition, which is given its parameter.
    pub(super) fn with_words(&mut self, filter: &Filter, condition: impl Fn(&str) -> String) {
        for word in &filter.words {
            let word = self.bind(word.clone());
            self.and(condition(&word));
        }
    }

    /// All rows of a query, in which `{}` stands for the conditions.
    pub(super) fn rows<T>(
        &self,
        store: &Store,
        sql: &str,
        read: impl FnMut(&Row<'_>) -> rusqlite::Result<T>,
    ) -> Result<Vec<T>> {
        // Not cached, so that it does not push out the statements of the intake.
        let mut query = store.connection.prepare(&sql.replace("{}", &all(&self.conditions)))?;
        Ok(query.query_map(params_from_iter(&self.values), read)?.collect::<Result<_, _>>()?)
    }

    /// Sorts only the keys of what is selected, and reads the rows of the window by those.
    pub(super) fn find<T>(
        &self,
        store: &Store,
        keys: &str,
        window: Window,
        read: impl Fn(i64) -> Result<Option<T>>,
    ) -> Result<Found<T>> {
        let keys = self.rows(store, keys, |row| row.get(0))?;
        let shown = keys.iter().skip(window.offset).take(window.limit);
        let rows = shown.filter_map(|&key| read(key).transpose()).collect::<Result<_>>()?;
        Ok(Found { rows, total: keys.len() })
    }
}

/// The terms of an `ORDER BY` in the filter's direction.
pub(super) fn order(filter: &Filter, terms: &[&str]) -> String {
    let direction = if filter.order().is_descending { "DESC" } else { "ASC" };
    Vec::from_iter(terms.iter().map(|term| format!("{term} {direction} NULLS LAST"))).join(", ")
}
