//! One response of an IMAP server (RFC 3501, section 7).
//!
//! It is cut out of the stream before it is parsed, so one that cannot be read spoils no other.

use anyhow::{Result, bail, ensure};
use imap_proto::AttributeValue;
use tokio::io::{AsyncBufRead, AsyncBufReadExt, AsyncReadExt};

const CLOSED: &str = "the server closed the connection";
const LONGEST_TEXT: usize = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Status {
    Ok,
    /// NO or BAD.
    Refused,
    Preauth,
    Bye,
}

/// What a FETCH response says of one mail.
#[derive(Debug, Default, PartialEq, Eq)]
pub(super) struct Fetched {
    pub(super) position: u32,
    pub(super) uid: Option<u32>,
    pub(super) size: Option<u32>,
    pub(super) bytes: Option<Vec<u8>>,
}

#[derive(Debug, PartialEq, Eq)]
pub(super) enum Response {
    Continue,
    /// `tag` is `*` unless it ends a command. `text` begins with the response code, if any.
    Status {
        tag: String,
        status: Status,
        text: String,
    },
    Capabilities(String),
    Exists(u32),
    Expunge,
    Search(Vec<u32>),
    Fetch(Fetched),
    /// A FETCH or SEARCH response that breaks the grammar.
    Unreadable,
    Other,
}

fn word(text: &str) -> (&str, &str) {
    text.split_once(' ').unwrap_or((text, ""))
}

/// What follows a response code such as `UIDVALIDITY`, if the text begins with it.
pub(super) fn code<'a>(text: &'a str, name: &str) -> Option<&'a str> {
    let (found, value) = word(text.strip_prefix('[')?.split_once(']')?.0);
    found.eq_ignore_ascii_case(name).then_some(value)
}

/// A server's text for an error. It is cut between words, since half a secret could not be hidden.
pub(super) fn shortened(text: &str) -> &str {
    let ends = text.match_indices(' ').map(|(at, _)| at).chain([text.len()]);
    let end = ends.take_while(|&end| end <= LONGEST_TEXT).last().unwrap_or(0);
    if end == 0 { "no reason" } else { &text[..end] }
}

fn literal_size(line: &[u8]) -> Option<u64> {
    let open = line.strip_suffix(b"}\r\n")?;
    let digits = &open[open.iter().rposition(|&byte| byte == b'{')? + 1..];
    str::from_utf8(digits).ok()?.parse().ok()
}

impl Response {
    /// Takes the bytes that it reads off `allowance`, and fails when that runs out.
    pub(super) async fn read(
        stream: &mut (impl AsyncBufRead + Unpin),
        allowance: &mut u64,
    ) -> Result<Self> {
        const TOO_LARGE: &str = "the server's answer is larger than any mail that we ask for";
        let (mut stream, mut bytes) = (stream.take(*allowance), Vec::new());
        loop {
            let start = bytes.len();
            stream.read_until(b'\n', &mut bytes).await?;
            *allowance = stream.limit();
            ensure!(*allowance > 0, TOO_LARGE);
            ensure!(bytes[start..].ends_with(b"\n"), CLOSED);
            if let Some(response) = (start == 0).then(|| Self::of_line(&bytes)).flatten() {
                return Ok(response);
            }
            let Some(size) = literal_size(&bytes[start..]) else {
                return match Self::of_data(&bytes) {
                    // Its length may be wrong, and a mail's text must not be taken for responses.
                    Self::Unreadable if start > 0 => bail!("the server's answer cannot be read"),
                    response => Ok(response),
                };
            };
            ensure!(size < *allowance, TOO_LARGE);
            ensure!((&mut stream).take(size).read_to_end(&mut bytes).await? as u64 == size, CLOSED);
        }
    }

    /// Those that never hold a literal. Their text is free, and servers write it in any encoding.
    fn of_line(line: &[u8]) -> Option<Self> {
        let line = String::from_utf8_lossy(line);
        let (tag, rest) = word(line.trim_end());
        let (name, text) = word(rest);
        let status = |status| Self::Status { tag: tag.into(), status, text: text.into() };
        Some(match (tag, &*name.to_ascii_uppercase()) {
            _ if tag.starts_with('+') => Self::Continue,
            (_, "OK") => status(Status::Ok),
            (_, "NO" | "BAD") => status(Status::Refused),
            ("*", "PREAUTH") => status(Status::Preauth),
            ("*", "BYE") => status(Status::Bye),
            ("*", "CAPABILITY") => Self::Capabilities(text.into()),
            ("*", "SEARCH") => {
                let uids: Result<_, _> = text.split_whitespace().map(str::parse).collect();
                uids.map_or(Self::Unreadable, Self::Search)
            }
            ("*", count) if text.eq_ignore_ascii_case("EXISTS") => {
                Self::Exists(count.parse().ok()?)
            }
            ("*", _) if text.eq_ignore_ascii_case("EXPUNGE") => Self::Expunge,
            _ => return None,
        })
    }

    fn of_data(bytes: &[u8]) -> Self {
        let name = bytes.split(|&byte| byte == b' ').nth(2);
        if !name.is_some_and(|name| name.eq_ignore_ascii_case(b"FETCH")) {
            return Self::Other;
        }
        let Ok((_, imap_proto::Response::Fetch(position, items))) =
            imap_proto::Response::parse(bytes)
        else {
            return Self::Unreadable;
        };
        let mut fetched = Fetched { position, ..Fetched::default() };
        for item in items {
            match item {
                AttributeValue::Uid(uid) => fetched.uid = Some(uid),
                AttributeValue::Rfc822Size(size) => fetched.size = Some(size),
                AttributeValue::BodySection { data, .. } => fetched.bytes = data.map(Vec::from),
                _ => {}
            }
        }
        Self::Fetch(fetched)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    async fn read(mut bytes: &[u8]) -> Result<Vec<Response>> {
        let (mut responses, mut allowance) = (Vec::new(), 1000);
        while !bytes.is_empty() {
            responses.push(Response::read(&mut bytes, &mut allowance).await?);
        }
        Ok(responses)
    }

    #[tokio::test]
    async fn a_literal_is_no_response_and_a_text_is_no_literal() {
        let stream = b"* NO \xfcber {4}\r\n* LIST () NIL {7}\r\na1 OK\r\n\r\n* 2 FETCH (?)\r\n\
                       * 3 fetch (BODY[]<0> {9}\r\n* BYE {1} UID 7)\r\na1 ok\r\n";
        let status = |tag: &str, status, text: &str| Response::Status {
            tag: tag.into(),
            status,
            text: text.into(),
        };
        let bytes = Some(b"* BYE {1}".into());
        assert_eq!(
            read(stream).await.unwrap(),
            [
                status("*", Status::Refused, "\u{fffd}ber {4}"),
                Response::Other,
                Response::Unreadable,
                Response::Fetch(Fetched { position: 3, uid: Some(7), size: None, bytes }),
                status("a1", Status::Ok, ""),
            ]
        );
    }

    #[tokio::test]
    async fn a_response_that_is_cut_short_or_endless_is_an_error() {
        for (stream, cause) in [
            (&b"a1 OK"[..], "closed"),
            (b"* 1 FETCH (BODY[] {9}\r\nab\r\n", "closed"),
            (b"* 1 FETCH (BODY[] {2}\r\nab", "closed"),
            (b"* 1 FETCH (BODY[] {1}\r\nab)\r\n", "cannot be read"),
            (b"* 1 FETCH (BODY[] {99999999999}\r\n", "larger"),
            (&[b'x'; 2000], "larger"),
        ] {
            assert!(read(stream).await.unwrap_err().to_string().contains(cause), "{stream:?}");
        }
    }
}
