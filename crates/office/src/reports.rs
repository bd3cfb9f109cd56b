//! The folder `reports/`: a cache of the newest reports. The register has them all.

use std::cmp::Reverse;
use std::fs;
use std::path::Path;

const MOST_REPORTS: usize = 100;
const MOST_BYTES: u64 = 16 << 20;

pub(crate) fn name_of(number: i64) -> String {
    format!("{number:06}.html")
}

/// Removes the oldest reports beside the `newest`, which stays whatever its size.
/// What cannot be removed now is tried again with the next report.
pub(crate) fn trim(newest: &Path) {
    let entries = newest.parent().into_iter().flat_map(Path::read_dir).flatten().flatten();
    let report = |entry: fs::DirEntry| {
        let (name, known) = (entry.file_name().into_string().ok()?, entry.metadata().ok()?);
        let number = name.strip_suffix(".html")?.parse().ok().filter(|&it| name_of(it) == name)?;
        // After a restore the numbers repeat, so the time comes first.
        let age = Reverse((entry.path() == newest, known.modified().ok()?, number));
        Some((age, known.len(), entry.path()))
    };
    let mut reports: Vec<_> = entries.filter_map(report).collect();
    reports.sort();
    let mut bytes = 0;
    for (newer, (_, size, path)) in reports.into_iter().enumerate() {
        bytes += size;
        if newer >= MOST_REPORTS || (newer > 0 && bytes > MOST_BYTES) {
            _ = fs::remove_file(path);
        }
    }
}
