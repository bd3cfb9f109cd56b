//! ZIP archives. Members are only ever read into memory; their names never become paths.

use std::io::{self, Cursor, Read, Write};

use fwacoord_core::Diagnostic;
use zip::ZipArchive;

use crate::limits::Limit;
use crate::reader::{FORMATS, Outcome, Part, Reader, UnreadKind, unread};
use crate::table;

type Archive<'a> = ZipArchive<Cursor<&'a [u8]>>;

pub(crate) fn is_zip(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"PK\x05\x06")
}

pub(crate) fn read(reader: &mut Reader<'_>, part: &Part<'_>) -> Outcome {
    let mut archive = match ZipArchive::new(Cursor::new(part.bytes)) {
        Ok(archive) => archive,
        Err(error) => {
            return unread(
                UnreadKind::Data,
                format!("the ZIP or XLSX is damaged or cut short ({error})"),
            );
        }
    };
    if archive.len() > reader.budget.parts {
        return Err(Limit::Parts);
    } else if archive.decompressed_size() > Some(reader.budget.unpacked_bytes.into()) {
        return Err(Limit::Unpacked);
    } else if archive.has_duplicate_names() {
        return unread(UnreadKind::Data, "two members of the archive have the same name");
    }
    let has = |name| archive.index_for_name(name).is_some();
    if has("xl/workbook.xml") {
        // The spreadsheet reader has no limit of its own, and stated sizes may lie.
        for index in 0..archive.len() {
            if let Err(error) = unpack(reader, &mut archive, index, &mut io::sink())? {
                return unread(UnreadKind::Data, format!("the XLSX is damaged ({error})"));
            }
        }
        reader.note_document(part.bytes);
        return table::read_xlsx(reader, part.name, part.bytes);
    } else if has("[Content_Types].xml") || has("mimetype") {
        return unread(
            UnreadKind::Document,
            format!("it is an office document, but no XLSX. {FORMATS}"),
        );
    }

    for index in 0..archive.len() {
        let member = archive.name_for_index(index).and_then(Result::ok).unwrap_or_default();
        if is_clutter(&member) {
            continue;
        }
        let name = format!("{} > {}", part.name, member.chars().take(200).collect::<String>());
        let mut bytes = Vec::new();
        match unpack(reader, &mut archive, index, &mut bytes)? {
            Ok(()) => {
                let member =
                    Part { name: &name, bytes: &bytes, depth: part.depth + 1, charset: None };
                reader.inner(&member, false)?;
            }
            Err(error) => {
                reader.report(&name, Diagnostic::error(format!("cannot be unpacked: {error}")))
            }
        }
    }
    Ok(None)
}

/// Folders, and what file managers and office programs leave in them.
fn is_clutter(member: &str) -> bool {
    let name = member.rsplit(['/', '\\']).next().unwrap_or_default();
    member.starts_with("__MACOSX/")
        || ["", ".DS_Store", "Thumbs.db", "desktop.ini"].contains(&name)
        || name.starts_with("~$")
}

fn unpack(
    reader: &mut Reader<'_>,
    archive: &mut Archive<'_>,
    index: usize,
    into: &mut impl Write,
) -> Result<io::Result<()>, Limit> {
    let left = &mut reader.budget.unpacked_bytes;
    let mut member = match archive.by_index(index) {
        Ok(member) => member.take(*left + 1),
        Err(error) => return Ok(Err(error.into())),
    };
    let copied = io::copy(&mut member, into);
    *left = member.limit().checked_sub(1).ok_or(Limit::Unpacked)?;
    Ok(copied.map(drop))
}
