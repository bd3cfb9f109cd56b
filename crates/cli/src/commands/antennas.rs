//! `antennas`: what a station may name under `antenna_model`.

use anyhow::Result;
use fwacoord_exchange::AntennaLibrary;
use fwacoord_report::{antennas_json, antennas_text};

use crate::{Exit, console};

pub(super) fn list(library: &AntennaLibrary, json: bool) -> Result<Exit> {
    if json {
        console::print_json(&antennas_json(library))
    } else {
        console::print(antennas_text(library))
    }?;
    let faults: Vec<_> = library.files().filter_map(|(_, model)| model.err().cloned()).collect();
    console::diagnostics(&faults);
    Ok(if faults.is_empty() { Exit::Fine } else { Exit::BadInput })
}
