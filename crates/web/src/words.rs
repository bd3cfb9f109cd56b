//! Values as they stand in a page, and the addresses of pages.

use std::fmt::Display;

use askama::Template;
use fwacoord_core::{Identity, Standing};
use fwacoord_register::{CaseKind, CaseRow};
use fwacoord_report::{case_margin, shielding_label};
use jiff::Timestamp;

use crate::fields::Fields;

/// A state, with a shape for those that matter.
#[derive(Template)]
#[template(ext = "html", source = r#"<span class="tag {{ class }}">{{ word }}</span>"#)]
pub(crate) struct Tag<'a> {
    word: &'a str,
    class: &'static str,
}

impl askama::filters::HtmlSafe for Tag<'_> {}

/// Of a case, a file or a mail.
pub(crate) fn state(word: &str) -> Tag<'_> {
    let class = match word {
        "rejected" | "refused" | "overdue" => "bad",
        "open" => "new",
        "held" | "waiting" => "warn",
        "resolved" | "sent" => "good",
        _ => "",
    };
    Tag { word, class }
}

pub(crate) fn terrain(row: &CaseRow) -> Option<Tag<'static>> {
    let class = match row.terrain?.standing {
        Standing::Stands => "bad",
        Standing::Unknown => "warn",
        Standing::Shielded => "",
    };
    Some(Tag { word: shielding_label(row.terrain?), class })
}

pub(crate) fn kind(kind: &CaseKind) -> &'static str {
    match kind {
        CaseKind::Interference => "interference reported",
        CaseKind::Request => "asks for an answer",
        CaseKind::Receiver => "receiver at risk",
        CaseKind::Pfd => "pfd above the limit",
        _ => "sum above the limit",
    }
}

pub(crate) fn margin(row: &CaseRow) -> String {
    case_margin(row).map(|margin| format!("{margin:.2}")).unwrap_or_default()
}

pub(crate) fn blank_or<T: Display>(value: &Option<T>) -> String {
    value.as_ref().map(T::to_string).unwrap_or_default()
}

/// Blank for none, so that the others stand out.
pub(crate) fn count(count: &u32) -> String {
    blank_or(&Some(count).filter(|&&count| count > 0))
}

/// In UTC, which the column's title says.
pub(crate) fn minute(time: &Timestamp) -> String {
    time.strftime("%Y-%m-%d %H:%M").to_string()
}

/// The reference is in the query, since it may hold slashes and dots.
pub(crate) fn about(station: &Identity, page: &str) -> String {
    Fields::from_iter([("reference", station.reference.as_str())]).at(page)
}

pub(crate) fn station_page(station: &Identity) -> String {
    below_station(station, "")
}

pub(crate) fn below_station(station: &Identity, page: &str) -> String {
    about(station, &format!("/assignments/{}{page}", station.administration))
}

pub(crate) fn station_on_map(station: &Identity) -> String {
    format!("{}&administration={}", about(station, "/map"), station.administration)
}
