//! Reads the list, key by key, so that each finding has its line.

use std::collections::BTreeMap;

use fwacoord_core::{Diagnostic, Severity};
use serde::de::IgnoredAny;

use crate::document::Document;
use crate::encoding::LineCounter;
use crate::field::Field;
use crate::gathering::Gathering;
use crate::limits::{Limit, MAX_COLUMNS, MAX_RECORD_BYTES};
use crate::part::{Recognition, UnreadKind, unread};
use crate::record::Record;
use crate::signs::Extra;
use crate::values::{quoted, terms, trimmed};

const LIST: &str = "assignments";

pub(crate) fn is_json(text: &str) -> bool {
    let after = |text, mark| trimmed(text).strip_prefix(mark);
    after(after(text, '[').unwrap_or(text), '{').is_some_and(|rest| trimmed(rest).starts_with('"'))
}

pub(crate) fn read(gathering: &mut Gathering<'_>, name: &str, text: &str) -> Recognition {
    let form = format!("a list has the form {{\"{LIST}\": [{{\"reference\": …}}, …]}}");
    if !text.contains(&format!("\"{LIST}\"")) || trimmed(text).starts_with('[') {
        return unread(UnreadKind::Document, format!("it is JSON of another kind; {form}"));
    } else if let Err(error) = serde_json::from_str::<IgnoredAny>(text) {
        let what = if error.is_eof() { "cut short" } else { "not well-formed" };
        return unread(UnreadKind::Data, format!("the JSON is {what}: {error}"));
    }
    let mut cursor = Cursor { text, at: 0, lines: LineCounter::new(text) };
    let (mut document, mut extras) = (Document::new(gathering, name), Extras::new());
    cursor.takes('{');
    while let Some((key, line)) = cursor.key() {
        if key != LIST {
            cursor.value();
            let cause = format!("the key {} was not read; {form}", quoted(&key));
            document.report(Diagnostic::new(Severity::Attention, cause).at_line(line))?;
            document.gathering.has_unread_list = true;
        } else if cursor.takes('[') {
            while cursor.goes_on(']') {
                assignment(&mut cursor, &mut document, &mut extras)?;
            }
        } else {
            cursor.value();
            document.report(Diagnostic::error(&form).at_line(line).in_field(LIST))?;
        }
    }
    let mut unknown = extras.values().flat_map(|(extra, line)| extra.findings("key", *line));
    unknown.try_for_each(|finding| document.report(finding))?;
    document.finish()
}

/// The keys that are not read, and the line on which each first stands.
type Extras = BTreeMap<String, (Extra, usize)>;

fn assignment(
    cursor: &mut Cursor<'_>,
    document: &mut Document<'_, '_>,
    extras: &mut Extras,
) -> Result<(), Limit> {
    let (mut record, start) = (Record::at(cursor.line()), cursor.at);
    if !cursor.takes('{') {
        cursor.value();
        let fault =
            Diagnostic::error("an assignment is an object, with its fields between { and }");
        return document.broken_record(fault.at_line(record.line));
    }
    while let Some((key, line)) = cursor.key() {
        let written = cursor.value();
        if cursor.at - start > MAX_RECORD_BYTES || extras.len() > MAX_COLUMNS {
            return Err(Limit::RecordSize);
        }
        let string = serde_json::from_str::<String>(written).ok();
        let text = string.as_deref().unwrap_or(written);
        match Field::named(&key) {
            _ if written == "null" => {}
            None => {
                let extra = extras.entry(key.chars().take(100).collect());
                extra.or_insert_with_key(|key| (Extra::new(key), line)).0.see(trimmed(text), line);
            }
            Some(field) if record.get(field).is_some() => {
                record.spoil(field, "given twice in one assignment".into());
            }
            Some(field) if string.is_none() && written.starts_with(['[', '{', '"']) => {
                record.set_at(field, text, line);
                record.spoil(field, "it is neither a text nor a number".into());
            }
            Some(field) if string.is_none() => record.set_exact_at(field, text, line),
            Some(field) if !field.units().is_empty() && terms::is_blank(trimmed(text)) => {}
            Some(field) => record.set_at(field, text, line),
        }
    }
    document.record(&record)
}

/// A place in a text that is known to be well-formed.
struct Cursor<'t> {
    text: &'t str,
    at: usize,
    lines: LineCounter<'t>,
}

impl<'t> Cursor<'t> {
    fn rest(&mut self) -> &'t str {
        let rest = self.text[self.at..].trim_ascii_start();
        self.at = self.text.len() - rest.len();
        rest
    }

    fn line(&mut self) -> usize {
        self.rest();
        self.lines.line_at(self.at)
    }

    fn takes(&mut self, mark: char) -> bool {
        let is_next = self.rest().starts_with(mark);
        self.at += usize::from(is_next);
        is_next
    }

    /// Whether a further item comes before `end`.
    fn goes_on(&mut self, end: char) -> bool {
        self.takes(',');
        !self.takes(end) && !self.rest().is_empty()
    }

    /// The next key of an object, and its line.
    fn key(&mut self) -> Option<(String, usize)> {
        let line = self.goes_on('}').then(|| self.line())?;
        let written = self.value();
        self.takes(':');
        Some((serde_json::from_str(written).unwrap_or_else(|_| written.into()), line))
    }

    /// The next value, as it is written.
    fn value(&mut self) -> &'t str {
        let rest = self.rest();
        let mut values = serde_json::Deserializer::from_str(rest).into_iter::<IgnoredAny>();
        let length =
            values.next().and_then(Result::ok).map_or(rest.len(), |_| values.byte_offset());
        self.at += length;
        &rest[..length]
    }
}
