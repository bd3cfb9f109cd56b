//! The antenna library: a folder of vendors' pattern files.

use std::fs;
use std::path::{Path, PathBuf};

use fwacoord_core::{Diagnostic, Faults};
use fwacoord_exchange::AntennaLibrary;
use walkdir::{DirEntry, WalkDir};

/// A larger file is a catalogue or a data sheet, and is not opened.
const LARGEST_PATTERN_FILE: u64 = 1 << 20;

/// The folder and all below it, but for hidden files.
fn entries(folder: &Path) -> impl Iterator<Item = walkdir::Result<DirEntry>> {
    let is_shown = |entry: &DirEntry| {
        entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b".")
    };
    WalkDir::new(folder).follow_links(true).sort_by_file_name().into_iter().filter_entry(is_shown)
}

/// What to watch for a change of the library.
pub(crate) fn library_paths(folder: &Path) -> impl Iterator<Item = PathBuf> {
    entries(folder).flatten().map(DirEntry::into_path)
}

/// Reads the pattern files in a folder and its subfolders, or one such file.
pub fn load_antennas(folder: &Path) -> Result<AntennaLibrary, Faults> {
    let fault = |path: &Path, error: &dyn std::error::Error| {
        let cause = format!("the antenna library cannot be read: {error}");
        Diagnostic::error(cause).in_file(path.to_string_lossy())
    };
    let mut files = Vec::new();
    for entry in entries(folder) {
        let entry = entry.map_err(|error| {
            fault(error.path().unwrap_or(folder), error.io_error().map_or(&error, |cause| cause))
        })?;
        if entry.metadata().is_ok_and(|it| it.is_file() && it.len() <= LARGEST_PATTERN_FILE) {
            let path = entry.path();
            let below = path.strip_prefix(folder).ok().filter(|_| entry.depth() > 0);
            let name = below.unwrap_or(entry.file_name().as_ref()).to_string_lossy().into_owned();
            files.push((name, fs::read(path).map_err(|error| fault(path, &error))?));
        }
    }
    Ok(AntennaLibrary::new(files))
}
