//! Recognises a file by its content, and gathers what the formats find.

use std::collections::BTreeMap;

use fwacoord_core::{Administration, Diagnostic, Severity};

use sha2::{Digest, Sha256};

use crate::encoding::{self, Text};
use crate::limits::{Budget, Limit, MAX_DEPTH, MAX_FILE_BYTES};
use crate::values::trimmed;
use crate::{Content, Contents, Encoding, Notification};
use crate::{annex2b, archive, mail, table, xml};

/// What is known of a file before it is read.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// Who delivered it. Records that name no administration are theirs.
    pub sender: Option<Administration>,
    /// For text that is not Unicode, whoever sent it.
    pub encoding: Option<Encoding>,
    /// For text that is not Unicode, by sender.
    pub encodings: BTreeMap<Administration, Encoding>,
}

/// Reads a file of any format. All its faults are reported at once, beside its valid records.
pub fn read(name: &str, content: &Content, options: &ReadOptions) -> Contents {
    let mut reader = Reader {
        options,
        contents: Contents::default(),
        budget: Budget::default(),
        documents: None,
    };
    let outcome = match content {
        Content::Bytes(bytes) if bytes.len() as u64 <= MAX_FILE_BYTES => {
            reader.part(&Part { name, bytes, depth: 0, charset: None })
        }
        _ => Err(Limit::FileSize),
    };
    let mut contents = reader.contents;
    contents.fingerprint =
        reader.documents.map(|hash| hex::encode(hash.finalize())).unwrap_or_default();
    let fault = match outcome {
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

/// Whether a file ends as if its writer had only paused. It is a guess, and good for waiting longer.
pub fn looks_unfinished(content: &Content) -> bool {
    let Content::Bytes(bytes) = content else { return false };
    let tail = &bytes[bytes.len().saturating_sub(1024)..];
    if archive::is_zip(bytes) {
        return !tail.windows(4).any(|word| word == b"PK\x05\x06");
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

/// A file, a member of an archive or an attachment.
pub(crate) struct Part<'a> {
    pub(crate) name: &'a str,
    pub(crate) bytes: &'a [u8],
    /// How many archives and mails it lies in.
    pub(crate) depth: usize,
    /// As a mail declares it.
    pub(crate) charset: Option<Encoding>,
}

/// Why a part is no notification.
pub(crate) struct Unread {
    pub(crate) kind: UnreadKind,
    pub(crate) cause: String,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum UnreadKind {
    /// A logo or a signature.
    Decoration,
    /// Words, such as a cover letter.
    Prose,
    /// It may list stations, in a form that only a person can read.
    Document,
    /// Bytes of no known kind.
    Unknown,
    /// It looks like a list of stations.
    Data,
}

/// `Ok(None)` when the part was recognised, whatever its faults.
pub(crate) type Outcome = Result<Option<Unread>, Limit>;

pub(crate) fn unread(kind: UnreadKind, cause: impl Into<String>) -> Outcome {
    Ok(Some(Unread { kind, cause: cause.into() }))
}

const SIGNATURES: [(&[u8], UnreadKind, &str); 10] = [
    (b"\x89PNG", UnreadKind::Decoration, "a picture"),
    (b"\xff\xd8\xff", UnreadKind::Decoration, "a picture"),
    (b"GIF8", UnreadKind::Decoration, "a picture"),
    (b"%PDF", UnreadKind::Document, "a PDF"),
    (
        b"\x78\x9f\x3e\x22",
        UnreadKind::Document,
        "Outlook's winmail.dat; ask for it in HTML or plain text",
    ),
    (b"\xd0\xcf\x11\xe0", UnreadKind::Document, "an old or encrypted Office file; save it as XLSX"),
    (b"-----BEGIN PGP MESSAGE", UnreadKind::Document, "encrypted with PGP"),
    (b"7z\xbc\xaf", UnreadKind::Document, "a 7-Zip archive; pack it as ZIP"),
    (b"Rar!", UnreadKind::Document, "a RAR archive; pack it as ZIP"),
    (b"\x1f\x8b", UnreadKind::Document, "a gzip archive; pack it as ZIP"),
];
pub(crate) const FORMATS: &str =
    "XML, CSV, XLSX and HCM Annex 2B are read, also in a ZIP or a mail";

pub(crate) struct Reader<'a> {
    pub(crate) options: &'a ReadOptions,
    pub(crate) contents: Contents,
    pub(crate) budget: Budget,
    documents: Option<Sha256>,
}

impl Reader<'_> {
    pub(crate) fn report(&mut self, file: &str, finding: Diagnostic) {
        self.contents.diagnostics.push(finding.in_file(file));
    }

    pub(crate) fn note_document(&mut self, bytes: &[u8]) {
        self.documents.get_or_insert_default().update(Sha256::digest(bytes));
    }

    /// Reads what a container holds. What is no notification is reported, never dropped.
    /// A mail's own text and its pictures are `incidental`: they are not expected to be one.
    pub(crate) fn inner(&mut self, part: &Part<'_>, incidental: bool) -> Result<(), Limit> {
        self.budget.parts = self.budget.parts.checked_sub(1).ok_or(Limit::Parts)?;
        if part.depth > MAX_DEPTH {
            return Err(Limit::Depth);
        }
        let Some(Unread { kind, cause }) = self.part(part)? else { return Ok(()) };
        let severity = match kind {
            UnreadKind::Decoration => return Ok(()),
            // Rows typed into the text of a mail must not reject its attachments.
            UnreadKind::Data if incidental => Severity::Attention,
            UnreadKind::Prose | UnreadKind::Unknown if incidental => return Ok(()),
            UnreadKind::Prose | UnreadKind::Document | UnreadKind::Unknown => Severity::Attention,
            UnreadKind::Data => Severity::Error,
        };
        self.note_document(part.bytes);
        self.report(part.name, Diagnostic::new(severity, format!("not read: {cause}")));
        Ok(())
    }

    fn part(&mut self, part: &Part<'_>) -> Outcome {
        if let Some((_, kind, what)) = SIGNATURES.iter().find(|s| part.bytes.starts_with(s.0)) {
            return unread(*kind, format!("it is {what}. {FORMATS}"));
        } else if archive::is_zip(part.bytes) {
            return archive::read(self, part);
        } else if mail::is_mail(part.bytes) {
            return mail::read(self, part);
        }
        let outcome = match encoding::sniff(part.bytes) {
            Text::Unicode(text) => self.text(part.name, &text),
            Text::Legacy => self.legacy_text(part),
            Text::Damaged(encoding) => unread(
                UnreadKind::Data,
                format!("it is marked as {encoding}, but is damaged or cut short"),
            ),
            Text::Binary => unread(UnreadKind::Unknown, format!("it is not text. {FORMATS}")),
        }?;
        if outcome.is_none() {
            self.note_document(part.bytes);
        }
        Ok(outcome)
    }

    fn legacy_text(&mut self, part: &Part<'_>) -> Outcome {
        let head = String::from_utf8_lossy(&part.bytes[..part.bytes.len().min(1 << 16)]);
        let configured = |sender| self.options.encodings.get(&sender).copied();
        let known = [
            xml::declared_encoding(&head),
            self.options.encoding,
            self.options.sender.and_then(configured),
            part.charset,
        ];
        if let Some(encoding) = known.into_iter().flatten().find(|encoding| encoding.is_legacy()) {
            return self.text_in(encoding, part);
        }

        let is_annex2b = annex2b::is_annex2b(&head);
        let guess = if is_annex2b { Encoding::IBM_CENTRAL } else { Encoding::WINDOWS_CENTRAL };
        let (found, reported) =
            (self.contents.notifications.len(), self.contents.diagnostics.len());
        let budget = self.budget;
        let outcome = self.text_in(guess, part)?;
        // Only now is the sender known.
        let sender = self.contents.notifications.get(found).and_then(Notification::sender);
        match sender.and_then(configured).filter(|encoding| encoding.is_legacy()) {
            Some(encoding) if encoding != guess => {
                self.contents.notifications.truncate(found);
                self.contents.diagnostics.truncate(reported);
                self.budget = budget;
                return self.text_in(encoding, part);
            }
            None if outcome.is_none() => self.report(
                part.name,
                Diagnostic::warning(format!(
                    "it is not Unicode and was read as {guess}, a guess; \
                 if names look wrong, set the sender's encoding"
                )),
            ),
            _ => {}
        }
        Ok(outcome)
    }

    fn text_in(&mut self, encoding: Encoding, part: &Part<'_>) -> Outcome {
        match encoding.decode(part.bytes) {
            Some(text) => self.text(part.name, &text),
            None => unread(UnreadKind::Data, format!("it is not valid {encoding}")),
        }
    }

    fn text(&mut self, name: &str, text: &str) -> Outcome {
        if trimmed(text).is_empty() {
            unread(UnreadKind::Prose, "it is empty")
        } else if trimmed(text).starts_with('<') {
            xml::read(self, name, text)
        } else if annex2b::is_annex2b(text) {
            annex2b::read(self, name, text)
        } else {
            table::read_csv(self, name, text)
        }
    }
}
