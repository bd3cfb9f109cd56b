//! What a person wrote in a mail, beside its attachments.

use std::borrow::Cow;

use super::figures::Signs;
use super::html::visible_text;
use crate::encoding::{self, Encoding, Text};
use crate::part::Part;

/// Why a person must read it.
pub(crate) fn doubt_about_text(part: &Part<'_>, is_html: bool) -> Option<String> {
    let text = match encoding::sniff(part.bytes) {
        Text::Unicode(text) => Some(text),
        _ => part.charset.unwrap_or(Encoding::WINDOWS_CENTRAL).decode(part.bytes),
    };
    let text = text.unwrap_or_else(|| String::from_utf8_lossy(part.bytes));
    let text = if is_html { Cow::from(visible_text(&text)) } else { text };
    if text.lines().any(begins_uuencoded_file) {
        return Some("the mail's text holds a uuencoded file; ask for it as an attachment".into());
    }
    let cure = "read the mail, and ask for such data in an attached table";
    Some(format!("the mail's text {}", Signs::of(&text).found?.explained(cure)))
}

fn begins_uuencoded_file(line: &str) -> bool {
    let mut words = line.split_whitespace();
    matches!(words.next(), Some("begin" | "begin-base64"))
        && words.next().is_some_and(|mode| mode.len() >= 3 && mode.parse::<u16>().is_ok())
}
