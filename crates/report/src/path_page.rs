//! One radio path as a page, with its profile and map.

use std::io;

use askama::Template;
use fwacoord_core::{Basis, RadioPath};

use crate::drawing::{path_map, profile};
use crate::layout::Sheet;
use crate::radio_path::{LOSS_TITLE, facts, loss_sheet};

#[derive(Template)]
#[template(path = "path.html")]
struct PathPage {
    facts: Vec<(&'static str, String)>,
    map: String,
    profile: Option<String>,
    losses: Option<Sheet>,
}

/// A path as a page, with its profile and a map.
pub fn path_html(basis: &Basis, path: &RadioPath) -> io::Result<String> {
    let names = ["from", "to"];
    let (map, profile) = (path_map(basis, path, names), profile(path, names));
    PathPage {
        facts: facts(basis, path),
        map,
        profile,
        losses: loss_sheet(LOSS_TITLE.into(), path),
    }
    .render()
    .map_err(io::Error::other)
}
