//! `path`: the loss between any two points.

use anyhow::{Result, ensure};
use fwacoord_core::{Basis, Metres};
use fwacoord_report::{path_html, path_json, path_text};

use crate::terrain_arguments::RadioPath;
use crate::{Exit, console};

/// A longer path comes from a slip in a coordinate.
const LONGEST: Metres = Metres(1_000_000.0);

pub(super) fn path(arguments: &RadioPath, basis: &Basis) -> Result<Exit> {
    let ends = [arguments.from, arguments.to];
    let distance = ends[0].distance_to(&ends[1]);
    ensure!(distance <= LONGEST, "the ends are over 1000 km apart; give the latitude first");
    let path = basis.path(ends, arguments.frequency);
    let page = arguments.html.as_ref().map(|file| (file, path_html(basis, &path)));
    basis.terrain_faults()?;
    if let Some((file, page)) = page {
        console::save(file, page?)?;
    }
    if arguments.json {
        console::print_json(&path_json(basis, &path))
    } else {
        console::print(path_text(basis, &path))
    }?;
    Ok(Exit::Fine)
}
