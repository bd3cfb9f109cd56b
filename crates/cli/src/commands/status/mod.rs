//! `status`: whether anything needs a person.

mod metrics;
mod text;

use std::path::Path;

use anyhow::Result;
use fwacoord_office::Office;
use jiff::Timestamp;

use crate::{Exit, console};

pub(super) fn status(json: bool, prometheus: Option<&Path>, office: &Office) -> Result<Exit> {
    let now = Timestamp::now();
    let status = office.status(now)?;
    if prometheus.is_some() {
        console::deliver(prometheus, metrics::text(&status, now))?;
    }
    if json { console::print_json(&status) } else { console::print(text::of(&status)) }?;
    Ok(Exit::attention_if(!status.needs_attention.is_empty()))
}
