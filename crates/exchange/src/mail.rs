//! Mails: finds notifications in any part, whatever its name or type, with its bytes intact.

use fwacoord_core::{Diagnostic, Severity};
use mailparse::{DispositionType, ParsedMail};

use crate::limits::Limit;
use crate::reader::{Outcome, Part, Reader, UnreadKind, unread};

const MAIL_HEADERS: [&str; 8] =
    ["from", "to", "subject", "date", "message-id", "mime-version", "content-type", "received"];

/// Whether it starts with a block of header lines that only a mail has. A title such as
/// "From: CZE" above a table is no mail.
pub(crate) fn is_mail(bytes: &[u8]) -> bool {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(1 << 18)]);
    let mut known = Vec::new();
    for line in without_envelope(&head).lines().take_while(|line| !line.is_empty()) {
        match line.split_once(':') {
            _ if line.starts_with([' ', '\t']) => {}
            Some((name, _))
                if name.bytes().all(|b| b.is_ascii_graphic() && !b",;<".contains(&b)) =>
            {
                known.extend(MAIL_HEADERS.iter().position(|h| h.eq_ignore_ascii_case(name)));
            }
            _ => return false,
        }
    }
    let has_address =
        head.lines().take_while(|line| !line.is_empty()).any(|line| line.contains('@'));
    known.len() >= 2 && (has_address || known.iter().any(|&header| header >= 4))
}

/// Mail programs may save a first line in the manner of an mbox.
fn without_envelope(text: &str) -> &str {
    let rest = text.strip_prefix("From ").and_then(|rest| rest.split_once('\n'));
    rest.map_or(text, |(_, rest)| rest)
}

pub(crate) fn read(reader: &mut Reader<'_>, part: &Part<'_>) -> Outcome {
    // The parser holds every part and header at once, so count them first.
    let lines = || part.bytes.split(|&byte| byte == b'\n');
    if lines().filter(|line| line.starts_with(b"--")).count() > 2 * reader.budget.parts
        || lines().take_while(|line| !line.trim_ascii().is_empty()).count() > reader.budget.parts
    {
        return Err(Limit::Parts);
    }
    let envelope = lines().next().filter(|line| line.starts_with(b"From "));
    let bytes = part.bytes.get(envelope.map_or(0, |line| line.len() + 1)..).unwrap_or_default();
    match mailparse::parse_mail(bytes) {
        Ok(mail) => walk(reader, part, &mail, &mut 0).map(|()| None),
        Err(error) => unread(UnreadKind::Data, format!("the mail is damaged ({error})")),
    }
}

fn walk(
    reader: &mut Reader<'_>,
    whole: &Part<'_>,
    mail: &ParsedMail<'_>,
    count: &mut usize,
) -> Result<(), Limit> {
    let media_type = mail.ctype.mimetype.as_str();
    if !mail.subparts.is_empty() && media_type != "multipart/encrypted" {
        if is_cut_short(mail) {
            let cause = "the mail is cut short, so an attachment may be incomplete or missing";
            reader.report(whole.name, Diagnostic::error(cause));
        }
        return mail.subparts.iter().try_for_each(|part| walk(reader, whole, part, count));
    }
    *count += 1;
    let disposition = mail.get_content_disposition();
    let file_name = disposition.params.get("filename").or(mail.ctype.params.get("name"));
    let label = file_name.map_or(format!("part {count}"), |name| name.chars().take(200).collect());
    let name = format!("{} > {label}", whole.name);
    if media_type.ends_with("-signature")
        || media_type.ends_with("vcard")
        || media_type == "application/pgp-keys"
    {
        return Ok(());
    } else if media_type == "multipart/encrypted" || media_type.ends_with("pkcs7-mime") {
        let cause = "not read: it is encrypted, or wrapped by S/MIME; open it in a mail program \
                     and put its attachments in the inbox";
        reader.note_document(mail.raw_bytes);
        reader.report(&name, Diagnostic::new(Severity::Attention, cause));
        return Ok(());
    }
    let bytes = match mail.get_body_raw() {
        Ok(bytes) => bytes,
        Err(error) => {
            reader.report(&name, Diagnostic::error(format!("cannot be decoded: {error}")));
            return Ok(());
        }
    };
    let is_attachment =
        file_name.is_some() || disposition.disposition == DispositionType::Attachment;
    // A mail's own text may begin by quoting the headers of another.
    if !is_attachment && media_type.starts_with("text/") && is_mail(&bytes) {
        return Ok(());
    }
    let charset =
        mail.ctype.params.get("charset").filter(|label| !label.eq_ignore_ascii_case("us-ascii"));
    let part = Part {
        name: &name,
        bytes: &bytes,
        depth: whole.depth + 1,
        charset: charset.and_then(|label| label.parse().ok()),
    };
    let is_body = !is_attachment && matches!(media_type, "text/plain" | "text/html");
    reader.inner(&part, is_body || media_type.starts_with("image/"))
}

fn is_cut_short(multipart: &ParsedMail<'_>) -> bool {
    multipart.ctype.params.get("boundary").is_some_and(|boundary| {
        let end = format!("--{boundary}--");
        !multipart
            .raw_bytes
            .rsplit(|&byte| byte == b'\n')
            .any(|line| line.starts_with(end.as_bytes()))
    })
}
