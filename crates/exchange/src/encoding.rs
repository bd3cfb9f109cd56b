//! From bytes to text.

use std::borrow::Cow;
use std::fmt;
use std::str::FromStr;

use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1250};
use serde::Deserialize;
use yore::code_pages::{CP437, CP850, CP852};

/// A character encoding, by a name such as `windows-1250`, `iso-8859-2` or `cp852`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(try_from = "String")]
pub struct Encoding(Kind);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    Web(&'static encoding_rs::Encoding),
    IbmPc(u16),
}

impl FromStr for Encoding {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        let label = name.trim().to_lowercase();
        match label
            .trim_start_matches("ibm")
            .trim_start_matches("cp")
            .trim_start_matches('-')
            .parse()
        {
            Ok(page @ (437 | 850 | 852)) => Ok(Self(Kind::IbmPc(page))),
            _ => encoding_rs::Encoding::for_label_no_replacement(label.as_bytes())
                .map(|encoding| Self(Kind::Web(encoding)))
                .ok_or_else(|| format!("{name:?} is no encoding such as windows-1250 or cp852")),
        }
    }
}

impl TryFrom<String> for Encoding {
    type Error = String;

    fn try_from(name: String) -> Result<Self, String> {
        name.parse()
    }
}

impl fmt::Display for Encoding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Kind::Web(encoding) => f.write_str(encoding.name()),
            Kind::IbmPc(page) => write!(f, "cp{page}"),
        }
    }
}

impl Encoding {
    /// Each of these two has the letters of all six languages.
    pub(crate) const WINDOWS_CENTRAL: Self = Self(Kind::Web(WINDOWS_1250));
    pub(crate) const IBM_CENTRAL: Self = Self(Kind::IbmPc(852));

    fn code_page(page: u16) -> &'static dyn yore::CodePage {
        match page {
            437 => &CP437,
            850 => &CP850,
            _ => &CP852,
        }
    }

    /// `None` if the bytes are not valid in this encoding.
    pub(crate) fn decode(self, bytes: &[u8]) -> Option<Cow<'_, str>> {
        match self.0 {
            Kind::Web(web) => web.decode_without_bom_handling_and_without_replacement(bytes),
            Kind::IbmPc(page) => Self::code_page(page).decode(bytes).ok(),
        }
    }

    /// `None` if it lacks a character.
    pub(crate) fn encode(self, text: &str) -> Option<Cow<'_, [u8]>> {
        match self.0 {
            Kind::Web(web) => Some(web.encode(text)).filter(|e| !e.2).map(|encoded| encoded.0),
            Kind::IbmPc(page) => Self::code_page(page).encode(text).ok(),
        }
    }

    /// Whether bytes that are not Unicode can be in this encoding.
    pub(crate) fn is_legacy(self) -> bool {
        !matches!(self.0, Kind::Web(web) if web.output_encoding() == UTF_8)
    }
}

pub(crate) enum Text<'a> {
    Unicode(Cow<'a, str>),
    /// One byte a letter, and nothing in the bytes says which.
    Legacy,
    /// Marked as this encoding, but not valid in it.
    Damaged(Encoding),
    Binary,
}

/// What the bytes themselves say of their encoding.
pub(crate) fn sniff(bytes: &[u8]) -> Text<'_> {
    let head = &bytes[..bytes.len().min(1024)];
    let zeros = |offset| head.iter().skip(offset).step_by(2).filter(|&&byte| byte == 0).count();
    let marked = encoding_rs::Encoding::for_bom(bytes).or(match (zeros(0), zeros(1)) {
        (0, odd) if odd > head.len() / 4 => Some((UTF_16LE, 0)),
        (even, 0) if even > head.len() / 4 => Some((UTF_16BE, 0)),
        _ => None,
    });
    if let Some((encoding, mark)) = marked {
        let encoding = Encoding(Kind::Web(encoding));
        return encoding.decode(&bytes[mark..]).map_or(Text::Damaged(encoding), Text::Unicode);
    }
    if head.contains(&0) {
        return Text::Binary;
    }
    str::from_utf8(bytes).map_or(Text::Legacy, |text| Text::Unicode(text.into()))
}

/// Tells the line of each place in a text, for places in ascending order. CR alone ends a line.
pub(crate) struct LineCounter<'a> {
    text: &'a [u8],
    place: usize,
    line: usize,
}

impl<'a> LineCounter<'a> {
    pub(crate) fn new(text: &'a str) -> Self {
        Self { text: text.as_bytes(), place: 0, line: 1 }
    }

    pub(crate) fn line_at(&mut self, place: usize) -> usize {
        let place = place.clamp(self.place, self.text.len());
        let ends_line = |&i: &usize| match self.text[i] {
            b'\r' => self.text.get(i + 1) != Some(&b'\n'),
            byte => byte == b'\n',
        };
        self.line += (self.place..place).filter(ends_line).count();
        self.place = place;
        self.line
    }
}

/// The lines that are not blank, each with its offset in the text.
pub(crate) fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let mut offset = 0;
    let placed = text.split_inclusive(['\r', '\n']).map(move |line| {
        offset += line.len();
        (offset - line.len(), line.trim_end_matches(['\r', '\n']))
    });
    placed.filter(|(_, line)| !line.trim().is_empty())
}
