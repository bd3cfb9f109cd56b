//! Reads the native format, event by event. DTDs are refused and no entity is ever expanded.

use std::collections::HashSet;

use fwacoord_core::Diagnostic;
use quick_xml::XmlVersion;
use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::{BytesStart, Event};

use super::schema::{REPORT, VERSION};
use crate::document::Document;
use crate::encoding::LineCounter;
use crate::field::Field;
use crate::gathering::Gathering;
use crate::interpret::Record;
use crate::limits::{Limit, MAX_COLUMNS, MAX_RECORD_BYTES};
use crate::part::{Recognition, UnreadKind, unread};
use crate::values::{date, quoted, trimmed};
use crate::{Encoding, Scope};

const LONGEST_OBSERVATIONS: usize = 10_000;

pub(crate) fn declared_encoding(head: &str) -> Option<Encoding> {
    match quick_xml::Reader::from_str(head.trim_start()).read_event() {
        Ok(Event::Decl(declaration)) => declaration.encoding()?.ok()?.parse().ok(),
        _ => None,
    }
}

/// Why the rest of a document cannot be read.
enum Stop {
    Limit(Limit),
    Fault(String),
}

impl From<Limit> for Stop {
    fn from(limit: Limit) -> Self {
        Self::Limit(limit)
    }
}

fn malformed(error: impl std::fmt::Display) -> Stop {
    let cause: String = error.to_string().chars().take(200).collect();
    Stop::Fault(format!("the XML is damaged or cut short: {cause}"))
}

/// An element that has been opened.
struct Element<'t> {
    name: String,
    start: BytesStart<'t>,
    line: usize,
}

enum Token<'t> {
    Open(Element<'t>),
    Text(String),
    Close,
    End,
}

struct Tokens<'t> {
    events: quick_xml::Reader<&'t [u8]>,
    counter: LineCounter<'t>,
    line: usize,
}

impl<'t> Tokens<'t> {
    fn next(&mut self) -> Result<Token<'t>, Stop> {
        loop {
            self.line = self.counter.line_at(self.events.buffer_position() as usize);
            return Ok(match self.events.read_event().map_err(malformed)? {
                Event::Start(start) if start.len() > MAX_RECORD_BYTES / 16 => {
                    return Err(Limit::RecordSize.into());
                }
                Event::Start(start) => {
                    let name = start.local_name().into_inner().to_lowercase();
                    Token::Open(Element { name, start, line: self.line })
                }
                Event::End(_) => Token::Close,
                Event::Text(text) => Token::Text(text.xml10_content().into()),
                Event::CData(text) => Token::Text(text.xml10_content().into()),
                Event::GeneralRef(entity) => match entity.resolve_char_ref().map_err(malformed)? {
                    Some(character) => Token::Text(character.into()),
                    None => Token::Text(resolve_xml_entity(&entity).map(String::from).ok_or_else(
                        || {
                            Stop::Fault(format!(
                                "the entity {} is not expanded; write the character",
                                quoted(&entity)
                            ))
                        },
                    )?),
                },
                Event::DocType(kind) if kind.trim().to_lowercase().starts_with("html") => continue,
                Event::DocType(_) => {
                    return Err(Stop::Fault(
                        "a DTD (DOCTYPE) is not accepted, and no entity is expanded".into(),
                    ));
                }
                Event::Eof => Token::End,
                _ => continue,
            });
        }
    }

    fn inside(&mut self) -> Result<Token<'t>, Stop> {
        match self.next()? {
            Token::End => {
                Err(Stop::Fault("the file is cut short: its root element is not closed".into()))
            }
            token => Ok(token),
        }
    }

    /// The next child of the element that is open.
    fn child(&mut self) -> Result<Option<Element<'t>>, Stop> {
        loop {
            match self.inside()? {
                Token::Open(element) => return Ok(Some(element)),
                Token::Text(text) if trimmed(&text).is_empty() => {}
                Token::Text(text) => {
                    return Err(Stop::Fault(format!(
                        "the text {} stands outside any field",
                        quoted(trimmed(&text))
                    )));
                }
                Token::Close | Token::End => return Ok(None),
            }
        }
    }

    /// The text of the element that is open, and the names of the elements within it.
    fn content(&mut self) -> Result<(String, Vec<String>), Stop> {
        let (mut text, mut within, mut depth) = (String::new(), Vec::new(), 1);
        while depth > 0 {
            match self.inside()? {
                Token::Open(element) => {
                    depth += 1;
                    within.push(element.name);
                }
                Token::Text(more) => text += &more,
                Token::Close | Token::End => depth -= 1,
            }
            if text.len() > MAX_RECORD_BYTES || within.len() > MAX_COLUMNS {
                return Err(Limit::RecordSize.into());
            }
        }
        Ok((text, within))
    }
}

pub(crate) fn read(gathering: &mut Gathering<'_>, name: &str, text: &str) -> Recognition {
    let mut events = quick_xml::Reader::from_str(text);
    events.config_mut().expand_empty_elements = true;
    let mut tokens = Tokens { events, counter: LineCounter::new(text), line: 1 };
    let root = loop {
        match tokens.next() {
            Ok(Token::Text(_)) => {}
            Ok(Token::Open(root)) if root.name == "notification" || root.name == REPORT => {
                break root;
            }
            Err(Stop::Limit(limit)) => return Err(limit),
            other => {
                let words = ["<notification", "<assignment", "<latitude", REPORT];
                let is_data = text.trim_start().starts_with("<?xml")
                    || words.iter().any(|word| text.contains(word));
                let kind = if is_data && !text.contains("<svg") && !text.contains("<html") {
                    UnreadKind::Data
                } else {
                    UnreadKind::Prose
                };
                return unread(
                    kind,
                    match other {
                        Err(Stop::Fault(cause)) => format!("line {}: {cause}", tokens.line),
                        Ok(Token::Open(root)) => {
                            format!("its root element is {}, not notification", quoted(&root.name))
                        }
                        _ => "the XML is cut short: it has no root element".into(),
                    },
                );
            }
        }
    };
    let document = Document::new(gathering, name);
    document.expect(text.matches("<assignment>").count())?;
    let mut parser = Parser { tokens, document, unknown: HashSet::new() };
    match parser.notification(&root) {
        Ok(()) => {}
        Err(Stop::Limit(limit)) => return Err(limit),
        Err(Stop::Fault(cause)) => {
            parser.document.report(Diagnostic::error(cause).at_line(parser.tokens.line))?
        }
    }
    parser.document.finish()
}

struct Parser<'t, 'r, 'a> {
    tokens: Tokens<'t>,
    document: Document<'r, 'a>,
    /// Each is reported once.
    unknown: HashSet<String>,
}

impl<'t> Parser<'t, '_, '_> {
    fn notification(&mut self, root: &Element<'t>) -> Result<(), Stop> {
        let (is_report, mut has_header) = (root.name == REPORT, false);
        if is_report {
            self.document.header.scope = Scope::Interference;
        }
        for (name, value) in attributes(root)? {
            if name != "version" {
                self.header_field(&name, &value, root.line)?;
            } else if value.trim().trim_end_matches(".0") != VERSION {
                let version = quoted(&value);
                return Err(Stop::Fault(format!(
                    "it is of version {version}; this program reads version {VERSION}"
                )));
            }
        }
        while let Some(element) = self.tokens.child()? {
            match element.name.as_str() {
                "assignment" if !is_report => self.assignment(&element)?,
                "receiver" if is_report => self.assignment(&element)?,
                // Our own register knows our transmitters better.
                "suspect" if is_report => {
                    let reference =
                        self.fields(&element)?.into_iter().find(|field| field.0 == "reference");
                    self.observe(
                        &reference
                            .map(|field| format!("Suspected: {}.", field.1))
                            .unwrap_or_default(),
                    );
                }
                "observations" if is_report => {
                    let text = self.tokens.content()?.0;
                    self.observe(trimmed(&text));
                }
                "header" if has_header || self.document.records > 0 => {
                    return Err(Stop::Fault(
                        "the header must stand once, before the assignments".into(),
                    ));
                }
                "header" => {
                    has_header = true;
                    for (name, text, line) in self.fields(&element)? {
                        self.header_field(&name, &text, line)?;
                    }
                }
                // A misspelt or wrapped assignment must not vanish behind a warning.
                name if self
                    .tokens
                    .content()?
                    .1
                    .iter()
                    .any(|inner| inner == "reference" || inner == "assignment") =>
                {
                    let cause = format!(
                        "{} holds station data, but is no assignment element",
                        quoted(name)
                    );
                    self.document.broken_record(Diagnostic::error(cause).at_line(element.line))?;
                }
                name => self.unknown(name, element.line)?,
            }
        }
        loop {
            match self.tokens.next()? {
                Token::End => return Ok(()),
                Token::Text(text) if trimmed(&text).is_empty() => {}
                _ => {
                    return Err(Stop::Fault(
                        "something follows </notification>; send one a file".into(),
                    ));
                }
            }
        }
    }

    /// The attributes and children of a header or an assignment: name, text and line.
    fn fields(&mut self, parent: &Element<'t>) -> Result<Vec<(String, String, usize)>, Stop> {
        let mut fields: Vec<_> =
            attributes(parent)?.into_iter().map(|(n, v)| (n, v, parent.line)).collect();
        while let Some(Element { name, start, line }) = self.tokens.child()? {
            let (text, within) = self.tokens.content()?;
            // An attribute such as unit="dBm" would change the meaning.
            let element = Element { name, start, line };
            let is_plain = within.is_empty() && attributes(&element)?.is_empty();
            let name = element.name;
            if name == "assignment" || (!is_plain && Field::named(&name).is_some()) {
                let fault =
                    Diagnostic::error("holds elements or attributes, where only text may stand");
                self.document.report(fault.at_line(line).in_field(&name))?;
            } else if fields.len() > MAX_COLUMNS {
                return Err(Limit::RecordSize.into());
            }
            fields.push((name, text, line));
        }
        Ok(fields)
    }

    fn assignment(&mut self, element: &Element<'t>) -> Result<(), Stop> {
        let mut record = Record::at(element.line);
        for (name, text, line) in self.fields(element)? {
            match Field::named(&name) {
                Some(field) if record.get(field).is_some() => {
                    let fault =
                        record.locate(field, Diagnostic::error("given twice in one assignment"));
                    self.document.report(fault.at_line(line))?;
                }
                Some(field) => record.set_at(field, &text, line),
                None => self.unknown(&name, line)?,
            }
        }
        Ok(self.document.record(&record)?)
    }

    fn header_field(&mut self, name: &str, text: &str, line: usize) -> Result<(), Stop> {
        let (header, text) = (&mut self.document.header, trimmed(text));
        let symbol =
            || text.parse().map(Some).map_err(|cause| format!("{} is {cause}", quoted(text)));
        let outcome = match name {
            _ if text.is_empty() => Ok(()),
            "scope" if header.scope == Scope::Interference => Ok(()),
            "from" => symbol().map(|from| header.from = from),
            "to" => symbol().map(|to| header.to = to),
            "date" if let Some(cause) = date::placeholder(text) => {
                let warning = Diagnostic::warning(cause).at_line(line).in_field(name);
                return Ok(self.document.report(warning)?);
            }
            "date" => date::parse(text).map(|date| header.date = Some(date)),
            "serial" => (text.parse().map(|serial| header.serial = Some(serial)))
                .map_err(|_| format!("{} is no whole number", quoted(text))),
            "contact" => {
                header.contact = Some(text.chars().take(500).collect());
                Ok(())
            }
            "scope" => [("changes", Scope::Changes), ("complete", Scope::Complete)]
                .into_iter()
                .find(|scope| scope.0.eq_ignore_ascii_case(text))
                .map(|scope| header.scope = scope.1)
                .ok_or_else(|| format!("{} is neither changes nor complete", quoted(text))),
            _ => return self.unknown(name, line),
        };
        if let Err(cause) = outcome {
            self.document.report(Diagnostic::error(cause).at_line(line).in_field(name))?;
        }
        Ok(())
    }

    fn observe(&mut self, text: &str) {
        let so_far = self.document.header.observations.get_or_insert_default();
        let room = LONGEST_OBSERVATIONS.saturating_sub(so_far.len());
        so_far.extend(
            " ".chars().filter(|_| room < LONGEST_OBSERVATIONS).chain(text.chars()).take(room),
        );
    }

    fn unknown(&mut self, name: &str, line: usize) -> Result<(), Stop> {
        if self.unknown.insert(name.into()) {
            let cause = format!("the element {} is unknown, and was not read", quoted(name));
            self.document.report(Diagnostic::warning(cause).at_line(line))?;
        }
        Ok(())
    }
}

/// Without those of XML itself, such as namespaces.
fn attributes(element: &Element<'_>) -> Result<Vec<(String, String)>, Stop> {
    let mut found = Vec::new();
    for attribute in element.start.attributes() {
        let attribute = attribute.map_err(malformed)?;
        if attribute.key.prefix().is_none() && attribute.key.as_namespace_binding().is_none() {
            let value = attribute.normalized_value(XmlVersion::Implicit1_0).map_err(malformed)?;
            found.push((attribute.key.local_name().into_inner().to_lowercase(), value.into()));
        }
    }
    Ok(found)
}
