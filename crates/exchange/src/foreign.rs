//! Kinds of file that are not read, each with its cure.

use crate::part::{FORMATS, Unread, UnreadKind};

const PDF: &[u8] = b"%PDF";
const PICTURES: [&[u8]; 3] = [b"\x89PNG", b"\xff\xd8\xff", b"GIF8"];

/// Each by its offset and its bytes.
const SIGNATURES: [(usize, &[u8], &str); 9] = [
    (0, PDF, "a PDF"),
    (0, b"\x78\x9f\x3e\x22", "Outlook's winmail.dat; ask for it in HTML or plain text"),
    (0, b"-----BEGIN PGP MESSAGE", "encrypted with PGP"),
    (0, b"7z\xbc\xaf", "a 7-Zip archive; pack it as ZIP"),
    (0, b"Rar!", "a RAR archive; pack it as ZIP"),
    (4, b"1AY&SY", "packed with BZip2; pack it as ZIP"),
    (0, b"\xfd7zXZ\0", "packed with XZ; pack it as ZIP"),
    (257, b"ustar\0", "a tar archive; pack it as ZIP"),
    (257, b"ustar  \0", "a tar archive; pack it as ZIP"),
];

const SAVE_IT: &str = "open it in Excel, and save it as XLSX";

pub(crate) fn is_pdf(bytes: &[u8]) -> bool {
    bytes.starts_with(PDF)
}

pub(crate) fn by_signature(bytes: &[u8]) -> Option<Unread> {
    let has =
        |offset: usize, start| bytes.get(offset..).is_some_and(|rest| rest.starts_with(start));
    let picture =
        PICTURES.iter().find(|start| has(0, start)).map(|_| (UnreadKind::Decoration, "a picture"));
    let document =
        || SIGNATURES.iter().find(|it| has(it.0, it.1)).map(|it| (UnreadKind::Document, it.2));
    let (kind, what) = picture.or_else(document)?;
    Some(Unread { kind, cause: format!("it is {what}. {FORMATS}") })
}

/// What a text that begins with `<` and is no notification turns out to be.
pub(crate) fn markup(text: &str) -> Option<Unread> {
    let text = text[..text.floor_char_boundary(1 << 20)].to_ascii_lowercase();
    let (kind, cause) = if text.contains("<table") && text.contains("<td") {
        // The text of a mail is often laid out as a table.
        (UnreadKind::Prose, format!("it is a web page, whatever its name; {SAVE_IT}"))
    } else if text.contains("urn:schemas-microsoft-com:office:spreadsheet")
        && text.contains("workbook")
    {
        (UnreadKind::Data, format!("it is an XML Spreadsheet 2003; {SAVE_IT}"))
    } else if text.contains("t_notice_type") {
        let cause =
            "it is a notice to the ITU, for its Master Register; ask for a table or Annex 2B";
        (UnreadKind::Data, cause.into())
    } else {
        return None;
    };
    Some(Unread { kind, cause })
}
