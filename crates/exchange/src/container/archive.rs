//! ZIP archives. Members are only ever read into memory; their names never become paths.

use std::io::{self, Cursor, Read, Write};

use zip::ZipArchive;

use super::member::{Container, Member, Role};
use super::package::{Workbook, normalised};
use crate::limits::{Budget, Limit};
use crate::part::{FORMATS, UnreadKind};

/// The media types of the main part of a workbook in XML.
const MAIN_PARTS: [&str; 2] =
    ["spreadsheetml.sheet.main+xml", "ms-excel.sheet.macroEnabled.main+xml"];
/// How the members in META-INF of an ASiC container begin (ETSI EN 319 162-1).
const SIGNATURE_PARTS: [&str; 7] =
    ["signature", "timestamp", "evidencerecord", "asic", "manifest", "container", "metadata"];
/// By their numbers in a ZIP.
const OTHER_METHODS: [(&str, &str); 7] = [
    ("9", "Deflate64"),
    ("12", "BZip2"),
    ("14", "LZMA"),
    ("93", "Zstandard"),
    ("95", "XZ"),
    ("98", "PPMd"),
    ("99", "a password"),
];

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
    /// It unpacks within the limits.
    Workbook(Workbook),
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
        let (media_type, types) = (archive.head("mimetype"), archive.head("[content_types].xml"));
        let is_ods = media_type.as_ref().is_some_and(|it| it.contains("opendocument.spreadsheet"));
        let is_xlsx = |types: &String| MAIN_PARTS.iter().any(|main| types.contains(main));
        let workbook = match archive.find("xl/workbook.bin") {
            Some(_) => Some(Workbook::Xlsb),
            None if types.as_ref().is_some_and(is_xlsx) => Some(Workbook::Xlsx),
            None if is_ods => Some(Workbook::Ods),
            None => archive.find("xl/workbook.xml").map(|_| Workbook::Xlsx),
        };
        if let Some(workbook) = workbook {
            // The spreadsheet reader has no limit of its own, and stated sizes may lie.
            for index in 0..archive.zip.len() {
                if let Err(error) = archive.unpack(index, budget, &mut io::sink())? {
                    return damaged(format!("the workbook is damaged ({error})"));
                }
            }
            Ok(Packing::Workbook(workbook))
        } else if types.is_some() || media_type.is_some_and(|it| !it.contains("vnd.etsi.asic")) {
            let cause = format!("it is an office document, but no workbook. {FORMATS}");
            Ok(Packing::Unread(UnreadKind::Document, cause))
        } else {
            Ok(Packing::Files(archive))
        }
    }

    fn name(&self, index: usize) -> String {
        self.zip.name_for_index(index).and_then(Result::ok).unwrap_or_default().into()
    }

    fn find(&self, path: &str) -> Option<usize> {
        (0..self.zip.len()).find(|&index| normalised(&self.name(index)) == path)
    }

    /// The start of a member that says what the ZIP is.
    fn head(&mut self, path: &str) -> Option<String> {
        let (index, mut bytes) = (self.find(path)?, Vec::new());
        _ = self.zip.by_index(index).map(|member| member.take(1 << 16).read_to_end(&mut bytes));
        Some(String::from_utf8_lossy(&bytes).into())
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
        let name = |index| self.name(index);
        let Some(index) = (self.next..self.zip.len()).find(|&index| !is_clutter(&name(index)))
        else {
            return Ok(None);
        };
        let (label, mut bytes) = (name(index), Vec::new());
        self.next = index + 1;
        Ok(Some(match self.unpack(index, budget, &mut bytes)? {
            Ok(()) => Member::File { label, bytes, charset: None, role: Role::Notification },
            Err(error) => Member::Damaged { label: Some(label), cause: why_not(&error) },
        }))
    }
}

fn why_not(error: &io::Error) -> String {
    let cause = error.to_string();
    let numbers = || cause.split(|c: char| !c.is_ascii_digit());
    let method = OTHER_METHODS.iter().find(|method| numbers().any(|number| number == method.0));
    match method.filter(|_| cause.contains("ompression method")) {
        Some((_, name)) => {
            format!("it is packed with {name}; pack it as an ordinary ZIP (Deflate)")
        }
        None => format!("cannot be unpacked: {cause}"),
    }
}

/// Folders, what file managers and office programs leave in them, and signatures.
fn is_clutter(member: &str) -> bool {
    let path = normalised(member);
    let is_signature = |name: &str| SIGNATURE_PARTS.iter().any(|start| name.starts_with(start));
    let name = member.rsplit(['/', '\\']).next().unwrap_or_default();
    member.starts_with("__MACOSX/")
        || path == "mimetype"
        || path.strip_prefix("meta-inf/").is_some_and(is_signature)
        || ["", ".DS_Store", "Thumbs.db", "desktop.ini"].contains(&name)
        || name.starts_with("~$")
}
