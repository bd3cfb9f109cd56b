//! What the queries need and SQL does not have. No table or index depends on these.

use fwacoord_casework::{CaseKind, Vicinity};
use fwacoord_core::{Db, Position};
use fwacoord_exchange::folded;
use rusqlite::Connection;
use rusqlite::Error::UserFunctionError;
use rusqlite::functions::{Context, FunctionFlags};

use crate::error::Result;

type Failure = Box<dyn std::error::Error + Send + Sync>;

/// Of kind, terrain, margin, due date and today.
fn urgency(given: &Context<'_>) -> Result<i64, Failure> {
    let text = |index| given.get_raw(index).as_str_or_null();
    let kind: CaseKind = given.get_raw(0).as_str()?.parse()?;
    let terrain = text(1)?.map(serde_json::from_str).transpose()?;
    let (margin, due) = (given.get::<Option<f64>>(2)?, text(3)?.map(str::parse).transpose()?);
    Ok(kind.urgency(terrain, margin.map(Db), due, given.get_raw(4).as_str()?.parse()?).rank())
}

pub(crate) fn define_functions(connection: &Connection) -> Result<()> {
    let pure = FunctionFlags::SQLITE_UTF8 | FunctionFlags::SQLITE_DETERMINISTIC;
    connection.create_scalar_function("folded", 1, pure, |given| {
        Ok(given.get_raw(0).as_str_or_null()?.map(folded))
    })?;
    connection.create_scalar_function("metres_between", 4, pure, |given| {
        let place =
            |at| given.get(at).and_then(|north| Ok(Position::new(north, given.get(at + 1)?)));
        Ok(Vicinity::distance(place(0)?, place(2)?).0)
    })?;
    let rank = |given: &mut Context<'_>| urgency(given).map_err(UserFunctionError);
    Ok(connection.create_scalar_function("urgency", 5, pure, rank)?)
}
