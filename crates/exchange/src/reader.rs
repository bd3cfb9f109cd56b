//! Recognises a file by its content, opens its containers, and gives each part to its format.

use fwacoord_core::{Diagnostic, Severity};

use crate::container::{
    Archive, Container, Mail, Member, Packing, Role, Signed, Workbook, gunzip, is_entity, is_gzip,
    is_mail, is_zip, unwrap_signed,
};
use crate::encoding::{self, Encoding, Text};
use crate::gathering::{Gathering, ReadOptions};
use crate::limits::{Content, Limit, MAX_DEPTH, MAX_FILE_BYTES};
use crate::notification::{Contents, Notification};
use crate::part::{FORMATS, Part, Recognition, Unread, UnreadKind, unread};
use crate::signs::doubts_about_text;
use crate::values::trimmed;
use crate::{annex2b, antennas, foreign, json, layout, table, xml};

/// How the files of Office 97 to 2003 begin.
const COMPOUND_FILE: &[u8] = b"\xd0\xcf\x11\xe0";

/// Reads a file of any format. All its faults are reported at once, beside its valid records.
pub fn read(name: &str, content: &Content, options: &ReadOptions) -> Contents {
    let mut gathering = Gathering::new(options);
    let recognition = read_whole(&mut gathering, name, content);
    let mut contents = gathering.finish();
    let fault = match recognition {
        Err(limit) => {
            contents.notifications.clear();
            contents.fingerprint.clear();
            contents.diagnostics.truncate(100);
            Some(limit.into())
        }
        Ok(Some(unread)) => Some(Diagnostic::error(unread.cause)),
        Ok(None) if contents.notifications.is_empty() && !contents.has_errors() => {
            Some(Diagnostic::error("it holds no notification that can be read"))
        }
        Ok(None) => None,
    };
    contents.diagnostics.splice(0..0, fault.map(|fault: Diagnostic| fault.in_file(name)));
    contents
}

/// The text of a [`Layout`](crate::Layout) for the widest table of a file, to be completed.
pub fn draft_layout(
    name: &str,
    content: &Content,
    options: &ReadOptions,
) -> Result<String, Diagnostic> {
    let mut gathering = Gathering::new(options);
    gathering.samples = Some(Vec::new());
    let recognition = read_whole(&mut gathering, name, content);
    let widest = gathering.samples.into_iter().flatten().rev().max_by_key(Vec::len);
    let fault = match (recognition, widest) {
        (Err(limit), _) => limit.into(),
        (_, Some(columns)) => return Ok(layout::draft(&columns)),
        (Ok(Some(unread)), None) => Diagnostic::error(unread.cause),
        (Ok(None), None) => {
            Diagnostic::error("it holds no table with headings, so it needs no layout")
        }
    };
    Err(fault.in_file(name))
}

fn read_whole(gathering: &mut Gathering<'_>, name: &str, content: &Content) -> Recognition {
    match content {
        Content::Bytes(bytes) if bytes.len() as u64 <= MAX_FILE_BYTES => {
            read_part(gathering, &Part { name, bytes, depth: 0, charset: None })
        }
        _ => Err(Limit::FileSize),
    }
}

/// Whether a file ends as if its writer had only paused. It is a guess, and good for waiting longer.
pub fn looks_unfinished(content: &Content) -> bool {
    let Content::Bytes(bytes) = content else { return false };
    let tail = &bytes[bytes.len().saturating_sub(1024)..];
    if is_zip(bytes) {
        return !tail.windows(4).any(|word| word == b"PK\x05\x06");
    } else if bytes.starts_with(COMPOUND_FILE) {
        return bytes.len() % 512 != 0;
    }
    // Without its zero bytes, UTF-16 reads like ASCII.
    let ascii = |bytes: &[u8]| -> String {
        bytes.iter().filter(|b| (1..128).contains(*b)).map(|&b| char::from(b)).collect()
    };
    if ascii(&bytes[..bytes.len().min(64)]).trim_start().starts_with('<') {
        !["notification>", "report>"].iter().any(|end| ascii(tail).contains(end))
    } else {
        !ascii(tail).ends_with(['\n', '\r'])
    }
}

fn read_part(gathering: &mut Gathering<'_>, part: &Part<'_>) -> Recognition {
    if let Some(foreign) = foreign::by_signature(part.bytes) {
        return Ok(Some(foreign));
    } else if is_gzip(part.bytes) {
        return read_gzip(gathering, part);
    } else if part.bytes.starts_with(COMPOUND_FILE) {
        return table::read_workbook(gathering, part.name, part.bytes, Workbook::Xls);
    } else if is_zip(part.bytes) {
        return match Archive::open(part.bytes, &mut gathering.budget)? {
            Packing::Files(archive) => read_members(gathering, part, archive),
            Packing::Workbook(kind) => table::read_workbook(gathering, part.name, part.bytes, kind),
            Packing::Unread(kind, cause) => unread(kind, cause),
        };
    } else if is_mail(part.bytes) {
        return read_mail(gathering, part);
    } else if let Some(signed) = unwrap_signed(part.bytes) {
        return read_signed(gathering, part, signed);
    }
    let unrecognised = match encoding::sniff(part.bytes) {
        Text::Unicode(text) => read_text(gathering, part.name, &text),
        Text::Legacy => read_legacy_text(gathering, part),
        Text::Damaged(encoding) => unread(
            UnreadKind::Data,
            format!("it is marked as {encoding}, but is damaged or cut short"),
        ),
        Text::Binary => unread(UnreadKind::Unknown, format!("it is not text. {FORMATS}")),
    }?;
    if unrecognised.is_none() {
        gathering.note_document(part.bytes);
    }
    Ok(unrecognised)
}

fn read_gzip(gathering: &mut Gathering<'_>, whole: &Part<'_>) -> Recognition {
    match gunzip(whole.bytes, &mut gathering.budget)? {
        _ if whole.depth >= MAX_DEPTH => Err(Limit::Depth),
        Ok(bytes) => {
            read_part(gathering, &Part { bytes: &bytes, depth: whole.depth + 1, ..*whole })
        }
        Err(cause) => unread(UnreadKind::Data, cause),
    }
}

fn read_mail(gathering: &mut Gathering<'_>, part: &Part<'_>) -> Recognition {
    match Mail::open(part.bytes, &gathering.budget)? {
        Ok(mail) => read_members(gathering, part, mail),
        Err(cause) => unread(UnreadKind::Data, cause),
    }
}

fn read_signed(gathering: &mut Gathering<'_>, whole: &Part<'_>, signed: Signed) -> Recognition {
    match signed {
        Signed::Detached => unread(UnreadKind::Decoration, "it is only a signature"),
        Signed::Damaged => unread(UnreadKind::Data, "it is signed, but damaged or cut short"),
        Signed::Content(_) if whole.depth >= MAX_DEPTH => Err(Limit::Depth),
        Signed::Content(bytes) => {
            let part =
                Part { name: whole.name, bytes: &bytes, depth: whole.depth + 1, charset: None };
            if is_entity(&bytes) {
                read_mail(gathering, &part)
            } else {
                read_part(gathering, &part)
            }
        }
    }
}

/// Reads what a container holds. What is no notification is reported, never dropped.
fn read_members(
    gathering: &mut Gathering<'_>,
    whole: &Part<'_>,
    mut container: impl Container,
) -> Recognition {
    let name =
        |label: &str| format!("{} > {}", whole.name, label.chars().take(200).collect::<String>());
    let mut is_text_heeded = false;
    while let Some(member) = container.next_member(&mut gathering.budget)? {
        match member {
            Member::File { role: Role::Text { repeats: true, .. }, .. } if is_text_heeded => {}
            Member::File { label, bytes, charset, role } => {
                let part =
                    Part { name: &name(&label), bytes: &bytes, depth: whole.depth + 1, charset };
                let is_heeded = read_inner(gathering, &part, role)?;
                if let Role::Text { repeats: false, .. } = role {
                    is_text_heeded = is_heeded;
                }
            }
            Member::Sealed { label, bytes, cause } => {
                gathering.note_document(bytes);
                gathering.has_unread_list = true;
                gathering.report(&name(&label), Diagnostic::new(Severity::Attention, cause));
            }
            Member::Damaged { label, cause } => {
                let file = label.map_or(whole.name.into(), |label| name(&label));
                gathering.report(&file, Diagnostic::error(cause));
            }
        }
    }
    Ok(None)
}

/// Returns whether the part was either read, or reported in a way that is news each time.
fn read_inner(gathering: &mut Gathering<'_>, part: &Part<'_>, role: Role) -> Result<bool, Limit> {
    gathering.budget.parts = gathering.budget.parts.checked_sub(1).ok_or(Limit::Parts)?;
    if part.depth > MAX_DEPTH {
        return Err(Limit::Depth);
    }
    let recognition = match role {
        // A mail's own text may begin by quoting the headers of another.
        Role::Text { .. } if is_mail(part.bytes) => unread(UnreadKind::Prose, "it is a quotation"),
        _ => read_part(gathering, part),
    };
    let Some(Unread { kind, cause }) = recognition? else { return Ok(true) };
    let mut findings = match role {
        Role::Text { is_html, .. } => doubts_about_text(part, is_html),
        _ => Vec::new(),
    };
    let is_news = |findings: &[Diagnostic]| findings.iter().any(|one| one.layout.is_none());
    let severity = match (kind, role) {
        _ if is_news(&findings) => None,
        (UnreadKind::Decoration, _) => None,
        (UnreadKind::Data, Role::Notification) => Some(Severity::Error),
        // Rows typed into the text of a mail must not reject its attachments.
        (UnreadKind::Data | UnreadKind::Document, _) | (_, Role::Notification) => {
            Some(Severity::Attention)
        }
        (UnreadKind::Prose | UnreadKind::Unknown, _) => None,
    };
    findings
        .extend(severity.map(|severity| Diagnostic::new(severity, format!("not read: {cause}"))));
    if !findings.is_empty() {
        gathering.note_document(part.bytes);
    }
    // A PDF beside a table is its cover letter.
    gathering.has_unread_list |=
        matches!(kind, UnreadKind::Data | UnreadKind::Document) && !foreign::is_pdf(part.bytes);
    let is_heeded = is_news(&findings);
    findings.into_iter().for_each(|finding| gathering.report_once(part.name, finding));
    Ok(is_heeded)
}

fn read_legacy_text(gathering: &mut Gathering<'_>, part: &Part<'_>) -> Recognition {
    let head = String::from_utf8_lossy(&part.bytes[..part.bytes.len().min(1 << 16)]);
    let options = gathering.options;
    let configured = |sender| options.encodings.get(&sender).copied();
    let known = [
        xml::declared_encoding(&head),
        options.encoding,
        options.sender.and_then(configured),
        part.charset,
    ];
    if let Some(encoding) = known.into_iter().flatten().find(|encoding| encoding.is_legacy()) {
        return read_text_in(gathering, encoding, part);
    }

    let is_annex2b = annex2b::is_annex2b(&head);
    let guess = if is_annex2b { Encoding::IBM_CENTRAL } else { Encoding::WINDOWS_CENTRAL };
    let (found, reported) =
        (gathering.contents.notifications.len(), gathering.contents.diagnostics.len());
    let budget = gathering.budget;
    let unrecognised = read_text_in(gathering, guess, part)?;
    // Only now is the sender known.
    let sender = gathering.contents.notifications.get(found).and_then(Notification::sender);
    match sender.and_then(configured).filter(|encoding| encoding.is_legacy()) {
        Some(encoding) if encoding != guess => {
            gathering.contents.notifications.truncate(found);
            gathering.contents.diagnostics.truncate(reported);
            gathering.budget = budget;
            return read_text_in(gathering, encoding, part);
        }
        None if unrecognised.is_none() => gathering.report(
            part.name,
            Diagnostic::warning(format!(
                "it is not Unicode and was read as {guess}, a guess; \
                 if names look wrong, set the sender's encoding"
            )),
        ),
        _ => {}
    }
    Ok(unrecognised)
}

fn read_text_in(gathering: &mut Gathering<'_>, encoding: Encoding, part: &Part<'_>) -> Recognition {
    match encoding.decode(part.bytes) {
        Some(text) => read_text(gathering, part.name, &text),
        None => unread(UnreadKind::Data, format!("it is not valid {encoding}")),
    }
}

fn read_text(gathering: &mut Gathering<'_>, name: &str, text: &str) -> Recognition {
    if trimmed(text).is_empty() {
        unread(UnreadKind::Prose, "it is empty")
    } else if trimmed(text).starts_with('<') {
        Ok(xml::read(gathering, name, text)?.map(|unread| foreign::markup(text).unwrap_or(unread)))
    } else if json::is_json(text) {
        json::read(gathering, name, text)
    } else if annex2b::is_annex2b(text) {
        annex2b::read(gathering, name, text)
    } else if antennas::is_msi(text) {
        unread(UnreadKind::Document, antennas::BELONGS_IN_LIBRARY)
    } else {
        table::read_csv(gathering, name, text)
    }
}
