//! One file for each group of pages.

pub(crate) mod assets;
pub(crate) mod cases;
pub(crate) mod editing;
pub(crate) mod letters;
pub(crate) mod map;
pub(crate) mod plan;
mod plan_form;
pub(crate) mod received;
pub(crate) mod sent;
pub(crate) mod sign_in;
pub(crate) mod stations;
pub(crate) mod today;

use crate::reply::{Failure, Reply, Result};
use crate::visit::Visit;

pub(crate) fn unknown(_: &Visit) -> Result<Reply> {
    Err(Failure::not_found("There is no such page."))
}
