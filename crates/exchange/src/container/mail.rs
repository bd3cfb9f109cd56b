//! Mails: hands back every part, whatever its name or type, with its bytes intact.

use mailparse::body::Body;
use mailparse::{DispositionType, MailHeaderMap, MailParseError, ParsedMail};

use super::member::{Container, Member, Role};
use super::smime::signed_data;
use crate::envelope::{Automatic, Envelope};
use crate::limits::{Budget, Limit};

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

/// Whether signed content is a part of a mail, and not a bare file.
pub(crate) fn is_entity(bytes: &[u8]) -> bool {
    let mut headers = bytes
        .split(|&byte| byte == b'\n')
        .take_while(|line| !line.trim_ascii().is_empty())
        .take(100);
    headers
        .any(|line| line.get(..13).is_some_and(|name| name.eq_ignore_ascii_case(b"content-type:")))
}

/// Mail programs may save a first line in the manner of an mbox.
fn without_envelope(text: &str) -> &str {
    let rest = text.strip_prefix("From ").and_then(|rest| rest.split_once('\n'));
    rest.map_or(text, |(_, rest)| rest)
}

pub(crate) struct Mail<'a> {
    /// The parts that are still to come, the next one last, and whether each repeats another.
    waiting: Vec<(ParsedMail<'a>, bool)>,
    /// The text of a receipt, a bounce or a letter of this program only quotes figures.
    is_automatic: bool,
    /// Parts without a name go by their number.
    count: usize,
}

impl<'a> Mail<'a> {
    pub(crate) fn open(bytes: &'a [u8], budget: &Budget) -> Result<Result<Self, String>, Limit> {
        // The parser holds every part and header at once, so count them first.
        let lines = || bytes.split(|&byte| byte == b'\n');
        if lines().filter(|line| line.starts_with(b"--")).count() > 2 * budget.parts
            || lines().take_while(|line| !line.trim_ascii().is_empty()).count() > budget.parts
        {
            return Err(Limit::Parts);
        }
        let envelope = lines().next().filter(|line| line.starts_with(b"From "));
        let bytes = bytes.get(envelope.map_or(0, |line| line.len() + 1)..).unwrap_or_default();
        let Envelope { automatic, kind, .. } = Envelope::of(bytes);
        let is_automatic =
            kind.is_some() || matches!(automatic, Some(Automatic::Bounce | Automatic::Reply));
        Ok(match mailparse::parse_mail(bytes) {
            Ok(mail) => Ok(Self { waiting: vec![(mail, false)], is_automatic, count: 0 }),
            Err(error) => Err(format!("the mail is damaged ({error})")),
        })
    }

    /// `None` for a part that cannot be a notification.
    fn leaf(&mut self, part: &ParsedMail<'a>, repeats: bool) -> Option<Member<'a>> {
        self.count += 1;
        let media_type = part.ctype.mimetype.as_str();
        let disposition = part.get_content_disposition();
        let file_name = disposition.params.get("filename").or(part.ctype.params.get("name"));
        let label = file_name.cloned().unwrap_or(format!("part {}", self.count));
        if media_type.ends_with("-signature")
            || media_type.ends_with("vcard")
            || media_type == "application/pgp-keys"
        {
            return None;
        }
        let bytes = match decoded(part) {
            Ok(bytes) => bytes,
            Err(error) => {
                let cause = format!("cannot be decoded: {error}");
                return Some(Member::Damaged { label: Some(label), cause });
            }
        };
        if media_type == "multipart/encrypted"
            || media_type.ends_with("pkcs7-mime") && signed_data(&bytes).is_none()
        {
            let cause = "not read: it is encrypted; open it in a mail program \
                         and put its attachments in the inbox";
            return Some(Member::Sealed { label, bytes: part.raw_bytes, cause });
        }
        // Exchange makes an attachment of the text that follows another attachment.
        let is_inline = match file_name {
            Some(name) => name.starts_with("ATT0") && !is_mail(&bytes),
            None => disposition.disposition != DispositionType::Attachment,
        };
        let is_text = is_inline && matches!(media_type, "text/plain" | "text/html");
        let role = if is_text && !self.is_automatic {
            Role::Text { is_html: media_type == "text/html", repeats }
        } else if is_inline && media_type.starts_with("text/") && is_mail(&bytes) {
            // It quotes the headers of another mail.
            return None;
        } else if is_text || media_type.starts_with("image/") {
            Role::Incidental
        } else {
            Role::Notification
        };
        let charset = part
            .ctype
            .params
            .get("charset")
            .filter(|label| !label.eq_ignore_ascii_case("us-ascii"));
        Some(Member::File {
            label,
            bytes,
            charset: charset.and_then(|label| label.parse().ok()),
            role,
        })
    }
}

impl Container for Mail<'_> {
    fn next_member(&mut self, _: &mut Budget) -> Result<Option<Member<'_>>, Limit> {
        while let Some((mut part, repeats)) = self.waiting.pop() {
            if !part.subparts.is_empty() && part.ctype.mimetype != "multipart/encrypted" {
                let are_alternatives = part.ctype.mimetype == "multipart/alternative";
                let inner = part.subparts.drain(..).enumerate().rev();
                self.waiting.extend(
                    inner.map(|(index, inner)| (inner, repeats || are_alternatives && index > 0)),
                );
                if is_cut_short(&part) {
                    let cause =
                        "the mail is cut short, so an attachment may be incomplete or missing";
                    return Ok(Some(Member::Damaged { label: None, cause: cause.into() }));
                }
            } else if let Some(member) = self.leaf(&part, repeats) {
                return Ok(Some(member));
            }
        }
        Ok(None)
    }
}

/// The parser would take a transfer encoding with a blank or a comment beside it (RFC 2045, 1)
/// for none at all.
fn decoded(part: &ParsedMail<'_>) -> Result<Vec<u8>, MailParseError> {
    let Body::SevenBit(body) = part.get_body_encoded() else { return part.get_body_raw() };
    let header = part.headers.get_first_value("Content-Transfer-Encoding").unwrap_or_default();
    let mut depth = 0;
    let is_name = |&letter: &char| {
        depth += i32::from(letter == '(') - i32::from(letter == ')');
        depth == 0 && (letter.is_ascii_alphanumeric() || letter == '-')
    };
    let encoding = header.to_lowercase().chars().filter(is_name).collect();
    match Body::new(body.get_raw(), &part.ctype, &Some(encoding)) {
        Body::Base64(encoded) | Body::QuotedPrintable(encoded) => encoded.get_decoded(),
        _ => Ok(body.get_raw().into()),
    }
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
