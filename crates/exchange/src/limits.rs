//! What outsiders may make us hold in memory.

use std::fs::File;
use std::io::{self, Read};

use fwacoord_core::Diagnostic;

/// The largest file or mail, and the most that all its archives may unpack to.
pub const MAX_FILE_BYTES: u64 = 128 << 20;
pub(crate) const MAX_ASSIGNMENTS: usize = 500_000;
pub(crate) const MAX_DEPTH: usize = 5;
/// Members of archives and parts of mails.
pub(crate) const MAX_PARTS: usize = 10_000;
/// Room for two patterns of 3,600 points.
pub(crate) const MAX_RECORD_BYTES: usize = 1 << 20;
/// As many as a spreadsheet has.
pub(crate) const MAX_COLUMNS: usize = 16_384;
/// One long shared text may stand in a million cells. Each cell counts with its place too.
const MAX_CELL_BYTES: usize = 4 * MAX_FILE_BYTES as usize;
const PLACE_BYTES: usize = 12;
/// One error and one warning for every second record of the largest file.
pub(crate) const MAX_DIAGNOSTICS: usize = 500_000;

/// A file's bytes, unless it is past the limit.
#[derive(Clone, Debug, PartialEq, Hash)]
pub enum Content {
    /// All of it.
    Bytes(Vec<u8>),
    /// It has at least this many bytes, and was not read.
    TooLarge(u64),
}

impl Content {
    /// Reads no more than the limit, even from a pipe or a file that is growing.
    pub fn of(file: &File) -> io::Result<Self> {
        let stated = file.metadata()?.len();
        if stated > MAX_FILE_BYTES {
            return Ok(Self::TooLarge(stated));
        }
        let mut bytes = Vec::with_capacity(stated as usize);
        let size = file.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes)? as u64;
        Ok(if size > MAX_FILE_BYTES { Self::TooLarge(size) } else { Self::Bytes(bytes) })
    }
}

/// What one file may still use, over all its members.
#[derive(Clone, Copy)]
pub(crate) struct Budget {
    pub(crate) unpacked_bytes: u64,
    pub(crate) assignments: usize,
    pub(crate) parts: usize,
    cell_bytes: usize,
}

impl Budget {
    pub(crate) fn spend_on_cell(&mut self, bytes: usize) -> Result<(), Limit> {
        self.cell_bytes =
            self.cell_bytes.checked_sub(bytes + PLACE_BYTES).ok_or(Limit::Unpacked)?;
        Ok(())
    }
}

impl Default for Budget {
    fn default() -> Self {
        Self {
            unpacked_bytes: MAX_FILE_BYTES,
            assignments: MAX_ASSIGNMENTS,
            parts: MAX_PARTS,
            cell_bytes: MAX_CELL_BYTES,
        }
    }
}

/// A limit that was passed. It ends the reading of the whole file.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Limit {
    FileSize,
    Unpacked,
    Assignments,
    Depth,
    Parts,
    RecordSize,
    Diagnostics,
}

impl From<Limit> for Diagnostic {
    fn from(limit: Limit) -> Self {
        let what = match limit {
            Limit::FileSize => "it is larger than the limit of 128 MiB",
            Limit::Unpacked => "it unpacks to more than the limit of 128 MiB",
            Limit::Assignments => "it holds more than the limit of 500 000 assignments",
            Limit::Depth => "it is nested deeper than the limit of 5 levels of archive or mail",
            Limit::Parts => "it holds more than the limit of 10 000 members or attachments",
            Limit::RecordSize => "a record is past the limit of 1 MiB or 16 384 fields",
            Limit::Diagnostics => "it has more than the limit of 500 000 faults and warnings",
        };
        Diagnostic::error(format!("not read: {what}; send it in smaller files"))
    }
}
