//! What a mail's own headers say of it: who sent it, on what proof, and whether a person did.

use mailparse::{MailAddr, MailHeader, MailHeaderMap};
use sha2::{Digest, Sha256};

use crate::trace::{self, Trace};

/// The header by which this program's mails say what they are.
pub const KIND_HEADER: &str = "X-Fwacoord";
const LONGEST_HEADER_BLOCK: usize = 1 << 20;

/// Mail that no person sent. It is never answered.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Automatic {
    /// A report that a mail could not be delivered.
    Bounce,
    /// Such as a receipt or an out-of-office note.
    Reply,
    /// Any other, such as a list that a program sends.
    Generated,
}

/// What makes a mail's From address believable.
#[derive(Clone, Debug)]
pub enum Proof {
    /// A pass in the Authentication-Results of this server.
    AuthenticationResults(String),
    /// Nothing: the mail system is trusted to deliver no forgeries.
    FromHeader,
}

/// The outermost headers of a mail. Those of a forwarded mail prove nothing.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Envelope {
    /// In lower case; `None` unless there is exactly one.
    pub from: Option<String>,
    /// Decoded.
    pub subject: String,
    /// Without its angle brackets.
    pub message_id: Option<String>,
    /// The earlier mails of its thread.
    pub references: Vec<String>,
    /// Set unless a person sent it.
    pub automatic: Option<Automatic>,
    /// The value of [`KIND_HEADER`].
    pub kind: Option<String>,
    /// The same for the same mail, even after a move to another server.
    pub fingerprint: String,
    /// From the top.
    trace: Vec<Trace>,
}

impl Envelope {
    /// Reads the headers of a mail. What cannot be read is taken as absent.
    pub fn of(mail: &[u8]) -> Self {
        let head = &mail[..mail.len().min(LONGEST_HEADER_BLOCK)];
        let (headers, body_start) = mailparse::parse_headers(head).unwrap_or_default();
        // Not decoded: an encoded word could spell out a result or an identifier.
        let raw = |name| -> Vec<String> {
            let values = headers.get_all_headers(name).into_iter().map(MailHeader::get_value_raw);
            values.map(|value| String::from_utf8_lossy(value).trim().to_owned()).collect()
        };
        let mut hash = Sha256::new();
        let identifying = ["Message-ID", "From", "Date", "Subject", "Authentication-Results"];
        for value in identifying.into_iter().flat_map(raw) {
            hash.update(value.split_whitespace().collect::<String>() + "\n");
        }
        for line in
            mail.get(body_start..).unwrap_or_default().trim_ascii_end().split(|&b| b == b'\n')
        {
            hash.update(line.trim_ascii_end());
            hash.update("\n");
        }
        let from = sole_sender(&headers);
        Self {
            subject: headers
                .get_first_value("Subject")
                .unwrap_or_default()
                .chars()
                .take(200)
                .collect(),
            message_id: raw("Message-ID").first().and_then(|value| identifiers(value).next()),
            references: raw("References")
                .iter()
                .flat_map(|value| identifiers(value))
                .take(20)
                .collect(),
            automatic: automatic(&headers, from.as_deref()),
            kind: headers.get_first_value(KIND_HEADER),
            fingerprint: hex::encode(hash.finalize()),
            from,
            trace: headers.iter().filter_map(trace_of).collect(),
        }
    }

    /// Whether the Authentication-Results that the server `authserv_id` wrote show a pass that is
    /// aligned with the From address, and if not, why not.
    pub fn verify(&self, authserv_id: &str) -> Result<(), String> {
        let from = self.from.as_deref().unwrap_or_default();
        let domain = from.rsplit('@').next().unwrap_or_default();
        trace::verify(&self.trace, authserv_id, domain)
    }
}

fn trace_of(header: &MailHeader<'_>) -> Option<Trace> {
    let value = || String::from_utf8_lossy(header.get_value_raw()).into_owned();
    match &*header.get_key_ref().trim_end().to_ascii_lowercase() {
        "received" => Some(Trace::Received(value())),
        "authentication-results" => Some(Trace::Results(value())),
        _ => None,
    }
}

fn sole_sender(headers: &[MailHeader<'_>]) -> Option<String> {
    let [header] = headers.get_all_headers("From")[..] else { return None };
    match &mailparse::addrparse_header(header).ok()?[..] {
        [MailAddr::Single(sender)] if sender.addr.len() <= 254 => {
            Some(sender.addr.to_ascii_lowercase())
        }
        _ => None,
    }
}

/// Those that are safe to repeat in a header of ours.
fn identifiers(value: &str) -> impl Iterator<Item = String> {
    let inner = value.split('<').skip(1).filter_map(|rest| Some(rest.split_once('>')?.0));
    inner
        .filter(|id| (1..=250).contains(&id.len()) && id.bytes().all(|b| b.is_ascii_graphic()))
        .map(String::from)
}

fn automatic(headers: &[MailHeader<'_>], from: Option<&str>) -> Option<Automatic> {
    let value = |name| headers.get_first_value(name).map(|value| value.trim().to_ascii_lowercase());
    let starts =
        |name, words: &[&str]| value(name).is_some_and(|v| words.iter().any(|w| v.starts_with(w)));
    let is_report = value("Content-Type").is_some_and(|kind| kind.contains("delivery-status"));
    if is_report || from.is_some_and(|from| from.starts_with("mailer-daemon@")) {
        Some(Automatic::Bounce)
    } else if starts("Auto-Submitted", &["auto-replied"])
        || starts("Precedence", &["auto_reply"])
        || starts("Content-Type", &["multipart/report"])
        || starts("Return-Path", &["<>"])
        || ["X-Autoreply", "X-Autorespond"].into_iter().any(|name| value(name).is_some())
    {
        Some(Automatic::Reply)
    } else if starts("Auto-Submitted", &["auto"])
        || starts("Precedence", &["bulk", "junk", "list"])
        || value("List-Id").is_some()
    {
        Some(Automatic::Generated)
    } else {
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const PASS: &str = "Authentication-Results: mx.example; dmarc=pass header.from=cz.example\r\n";
    const FAIL: &str = "Authentication-Results: mx.example; dmarc=fail header.from=cz.example\r\n";

    fn envelope(headers: &str) -> Envelope {
        Envelope::of(format!("{headers}\r\nText\r\n").as_bytes())
    }

    fn verified(results: &[&str]) -> bool {
        envelope(&format!("{}From: A <A@cz.example>\r\n", results.concat()))
            .verify("MX.example")
            .is_ok()
    }

    #[test]
    fn without_a_received_header_only_the_topmost_result_of_our_server_counts() {
        let foreign = PASS.replace("mx.example", "mx.example.evil");
        assert!(verified(&[PASS, FAIL]));
        assert!(verified(&[&FAIL.replace("mx.", "other."), PASS]));
        assert!(!verified(&[FAIL, PASS]));
        assert!(!verified(&[&foreign]));
        assert!(!verified(&["Authentication-Results: mx.example; spf=fail (\r\n", PASS]));
        assert!(!verified(&[]));
    }

    #[test]
    fn a_sender_is_one_address() {
        assert_eq!(
            envelope("From: \"a@cz.example\" <B@evil.example>\r\n").from.unwrap(),
            "b@evil.example"
        );
        assert_eq!(envelope("From: a@cz.example, b@evil.example\r\n").from, None);
        assert_eq!(envelope("From: a@cz.example\r\nFrom: b@evil.example\r\n").from, None);
    }

    #[test]
    fn automatic_mail_is_recognised() {
        for (header, expected) in [
            ("Auto-Submitted: no", None),
            ("Auto-Submitted: auto-replied", Some(Automatic::Reply)),
            ("Return-Path: <>", Some(Automatic::Reply)),
            ("Auto-Submitted: auto-generated", Some(Automatic::Generated)),
            (
                "Content-Type: multipart/report; report-type=delivery-status",
                Some(Automatic::Bounce),
            ),
        ] {
            assert_eq!(envelope(&format!("{header}\r\n")).automatic, expected, "{header}");
        }
    }

    #[test]
    fn a_server_may_add_headers_and_change_line_ends() {
        let print = |mail: &str| Envelope::of(mail.as_bytes()).fingerprint;
        assert_eq!(print("From: a@b\r\n\r\nx\r\ny\r\n"), print("X-UID: 7\nFrom: a@b\n\nx\ny\n"));
        assert_ne!(print("From: a@b\n\nx\n"), print("From: a@b\n\ny\n"));
    }
}
