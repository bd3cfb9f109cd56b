//! What lies in the inbox. Links, pipes and devices are never followed or read.

use std::ffi::{OsStr, OsString};
use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind};
use std::os::unix::fs::MetadataExt;
use std::path::Path;

use fwacoord_exchange::Content;
use rustix::fs::{Mode, OFlags};

use super::filing::{PROCESSED, REJECTED};

const TEMPORARY_ENDINGS: [&str; 13] = [
    "~",
    "#",
    ".tmp",
    ".temp",
    ".part",
    ".partial",
    ".filepart",
    ".crdownload",
    ".download",
    ".swp",
    ".lock",
    ".lck",
    ".laccdb",
];

/// Seconds and nanoseconds.
pub(super) type Time = (i64, i64);

/// Changes whenever a file does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Stamp {
    modified: Time,
    size: u64,
    inode: u64,
    /// Also set by a move, and by nobody at will.
    changed: Time,
}

impl Stamp {
    fn of(metadata: &Metadata) -> Option<Self> {
        let modified = (metadata.mtime(), metadata.mtime_nsec());
        metadata.is_file().then(|| Self {
            modified,
            size: metadata.len(),
            inode: metadata.ino(),
            changed: (metadata.ctime(), metadata.ctime_nsec()),
        })
    }

    pub(super) fn at(path: &Path) -> Option<Self> {
        Self::of(&fs::symlink_metadata(path).ok()?)
    }

    pub(super) fn modified(self) -> Time {
        self.modified
    }

    pub(super) fn size(self) -> u64 {
        self.size
    }

    /// A write sets both times at once.
    pub(super) fn may_be_of_a_write(self) -> bool {
        self.modified == self.changed
    }

    pub(super) fn has_inode_and_size_of(self, other: Self) -> bool {
        (self.inode, self.size) == (other.inode, other.size)
    }

    /// As the register keeps it.
    pub(super) fn key(self, content_hash: u64) -> String {
        format!("{} {}.{:09} {content_hash:016x}", self.inode, self.changed.0, self.changed.1)
    }

    /// Some network file systems give a file another inode when it is moved.
    pub(super) fn has_content_of(self, other: Self) -> bool {
        (self.modified, self.size) == (other.modified, other.size)
    }
}

#[derive(Default)]
pub(super) struct Found {
    pub(super) files: Vec<(OsString, Stamp)>,
    /// Folders, links, pipes and devices.
    pub(super) strays: Vec<OsString>,
}

fn is_temporary(name: &OsStr) -> bool {
    let name = name.to_string_lossy().to_lowercase();
    name.starts_with(['.', '~'])
        || TEMPORARY_ENDINGS.iter().any(|ending| name.ends_with(ending))
        || ["thumbs.db", "desktop.ini", "lost+found"].contains(&&*name)
}

pub(super) fn scan(dir: &Path) -> io::Result<Found> {
    let mut found = Found::default();
    for entry in fs::read_dir(dir)? {
        let entry = entry?;
        let name = entry.file_name();
        match entry.metadata().map(|metadata| Stamp::of(&metadata)) {
            _ if is_temporary(&name) || name == PROCESSED || name == REJECTED => {}
            Ok(Some(stamp)) => found.files.push((name, stamp)),
            Ok(None) => found.strays.push(name),
            Err(error) if error.kind() == ErrorKind::NotFound => {}
            Err(error) => return Err(error),
        }
    }
    Ok(found)
}

/// `None` if it is no longer the file that `stamp` was taken of.
pub(super) fn read(path: &Path, stamp: Stamp) -> io::Result<Option<Content>> {
    let flags = OFlags::RDONLY | OFlags::NOFOLLOW | OFlags::NONBLOCK | OFlags::CLOEXEC;
    let file = match rustix::fs::open(path, flags, Mode::empty()) {
        Ok(file) => File::from(file),
        Err(_) if Stamp::at(path) != Some(stamp) => return Ok(None),
        Err(error) => return Err(error.into()),
    };
    let is_unchanged =
        || file.metadata().map(|now| Stamp::of(&now).is_some_and(|now| now.has_content_of(stamp)));
    if !is_unchanged()? {
        return Ok(None);
    }
    let content = Content::of(&file)?;
    Ok(is_unchanged()?.then_some(content))
}
