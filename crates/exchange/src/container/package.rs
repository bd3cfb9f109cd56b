//! The parts of a workbook that is a ZIP, and is known to unpack within the limits.

use std::collections::BTreeMap;
use std::io::{Cursor, Read};

use zip::{ZipArchive, ZipWriter};

/// The kinds of workbook that are read.
#[derive(Clone, Copy)]
pub(crate) enum Workbook {
    Xlsx,
    Xlsb,
    Xls,
    Ods,
}

pub(crate) struct Package<'a> {
    zip: ZipArchive<Cursor<&'a [u8]>>,
    /// By their normalised paths.
    parts: BTreeMap<String, usize>,
}

impl<'a> Package<'a> {
    pub(crate) fn open(bytes: &'a [u8]) -> zip::result::ZipResult<Self> {
        let zip = ZipArchive::new(Cursor::new(bytes))?;
        let named = |index| Some((normalised(&zip.name_for_index(index)?.ok()?), index));
        let parts = (0..zip.len()).filter_map(named).collect();
        Ok(Self { zip, parts })
    }

    /// The paths that have one of these in them.
    pub(crate) fn paths_with(&self, pieces: &[&str]) -> Vec<String> {
        let is_wanted = |path: &&String| pieces.iter().any(|piece| path.contains(piece));
        self.parts.keys().filter(is_wanted).cloned().collect()
    }

    /// Empty if it is missing.
    pub(crate) fn bytes(&mut self, path: &str) -> Vec<u8> {
        let mut bytes = Vec::new();
        if let Some(mut part) =
            self.parts.get(path).and_then(|&index| self.zip.by_index(index).ok())
        {
            _ = part.read_to_end(&mut bytes);
        }
        bytes
    }

    pub(crate) fn text(&mut self, path: &str) -> String {
        String::from_utf8(self.bytes(path))
            .unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into())
    }
}

/// The workbook with its paths mended, if they begin with a slash or a dot.
pub(crate) fn repacked(bytes: &[u8]) -> Option<Vec<u8>> {
    let Package { mut zip, parts } = Package::open(bytes).ok()?;
    let is_odd = |index| {
        zip.name_for_index(index)
            .and_then(Result::ok)
            .is_some_and(|it| it.starts_with(['/', '\\', '.']))
    };
    let mut writer = (0..zip.len()).any(is_odd).then(|| ZipWriter::new(Cursor::new(Vec::new())))?;
    for (path, index) in parts {
        writer.raw_copy_file_rename(zip.by_index_raw(index).ok()?, path).ok()?;
    }
    Some(writer.finish().ok()?.into_inner())
}

/// Programs differ in the letter case and the slashes of a part's path.
pub(crate) fn normalised(path: &str) -> String {
    let mut steps = Vec::new();
    for step in path.split(['/', '\\']).filter(|step| !["", "."].contains(step)) {
        if step == ".." { _ = steps.pop() } else { steps.push(step) }
    }
    steps.join("/").to_lowercase()
}
