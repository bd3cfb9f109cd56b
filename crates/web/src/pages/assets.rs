//! The style of all pages.

use crate::reply::{Reply, Result};
use crate::visit::Call;

pub(crate) fn style(_: &Call) -> Result<Reply> {
    Ok(Reply::data(
        "text/css; charset=utf-8",
        [include_str!("../../assets/desk.css"), fwacoord_report::REPORT_STYLE].concat(),
    ))
}
