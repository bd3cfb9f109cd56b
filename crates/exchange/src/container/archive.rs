//! ZIP archives. Members are only ever read into memory; their names never become paths.

use std::io::{self, Cursor, Read, Write};

use zip::ZipArchive;

use super::member::{Container, Member, Role};
use crate::limits::{Budget, Limit};
use crate::part::{FORMATS, UnreadKind};

pub(crate) fn is_zip(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"PK\x05\x06")
}

pub(crate) struct Archive<'a> {
    zip: ZipArchive<Cursor<&'a [u8]>>,
    next: usize,
}

/// What a ZIP turns out to be.
pub(crate) enum Packing<'a> {
    Files(Archive<'a>),
    /// An XLSX that unpacks within the limits.
    Workbook,
    Unread(UnreadKind, String),
}

impl<'a> Archive<'a> {
    pub(crate) fn open(bytes: &'a [u8], budget: &mut Budget) -> Result<Packing<'a>, Limit> {
        let damaged = |cause| Ok(Packing::Unread(UnreadKind::Data, cause));
        let zip = match ZipArchive::new(Cursor::new(bytes)) {
            Ok(zip) => zip,
            Err(error) => {
                return damaged(format!("the ZIP or XLSX is damaged or cut short ({error})"));
            }
        };
        if zip.len() > budget.parts {
            return Err(Limit::Parts);
        } else if zip.decompressed_size() > Some(budget.unpacked_bytes.into()) {
            return Err(Limit::Unpacked);
        } else if zip.has_duplicate_names() {
            return damaged("two members of the archive have the same name".into());
        }
        let mut archive = Self { zip, next: 0 };
        if archive.has("xl/workbook.xml") {
            // The spreadsheet reader has no limit of its own, and stated sizes may lie.
            for index in 0..archive.zip.len() {
                if let Err(error) = archive.unpack(index, budget, &mut io::sink())? {
                    return damaged(format!("the XLSX is damaged ({error})"));
                }
            }
            Ok(Packing::Workbook)
        } else if archive.has("[Content_Types].xml") || archive.has("mimetype") {
            let cause = format!("it is an office document, but no XLSX. {FORMATS}");
            Ok(Packing::Unread(UnreadKind::Document, cause))
        } else {
            Ok(Packing::Files(archive))
        }
    }

    fn has(&self, name: &str) -> bool {
        self.zip.index_for_name(name).is_some()
    }

    fn unpack(
        &mut self,
        index: usize,
        budget: &mut Budget,
        into: &mut impl Write,
    ) -> Result<io::Result<()>, Limit> {
        let mut member = match self.zip.by_index(index) {
            Ok(member) => member.take(budget.unpacked_bytes + 1),
            Err(error) => return Ok(Err(error.into())),
        };
        let copied = io::copy(&mut member, into);
        budget.unpacked_bytes = member.limit().checked_sub(1).ok_or(Limit::Unpacked)?;
        Ok(copied.map(drop))
    }
}

impl Container for Archive<'_> {
    fn next_member(&mut self, budget: &mut Budget) -> Result<Option<Member<'_>>, Limit> {
        let name = |index| self.zip.name_for_index(index).and_then(Result::ok).unwrap_or_default();
        let Some(index) = (self.next..self.zip.len()).find(|&index| !is_clutter(&name(index)))
        else {
            return Ok(None);
        };
        let (label, mut bytes) = (name(index).to_string(), Vec::new());
        self.next = index + 1;
        Ok(Some(match self.unpack(index, budget, &mut bytes)? {
            Ok(()) => Member::File { label, bytes, charset: None, role: Role::Notification },
            Err(error) => Member::Damaged {
                label: Some(label),
                cause: format!("cannot be unpacked: {error}"),
            },
        }))
    }
}

/// Folders, and what file managers and office programs leave in them.
fn is_clutter(member: &str) -> bool {
    let name = member.rsplit(['/', '\\']).next().unwrap_or_default();
    member.starts_with("__MACOSX/")
        || ["", ".DS_Store", "Thumbs.db", "desktop.ini"].contains(&name)
        || name.starts_with("~$")
}
