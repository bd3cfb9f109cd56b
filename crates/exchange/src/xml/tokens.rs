//! XML as elements and text. DTDs are refused and no entity is ever expanded.

use quick_xml::XmlVersion;
use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::{BytesStart, Event};

use crate::encoding::LineCounter;
use crate::limits::{Limit, MAX_COLUMNS, MAX_RECORD_BYTES};
use crate::values::{quoted, trimmed};

/// Why the rest of a document cannot be read.
pub(super) enum Stop {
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
pub(super) struct Element<'t> {
    pub(super) name: String,
    start: BytesStart<'t>,
    pub(super) line: usize,
}

#[derive(Default)]
pub(super) struct Content {
    /// With that of the elements within.
    pub(super) text: String,
    /// Whether some of the text stands in no element within.
    pub(super) has_own_text: bool,
    /// The name and text of each attribute and element, at any depth.
    pub(super) within: Vec<(String, String)>,
}

pub(super) enum Token<'t> {
    Open(Element<'t>),
    Text(String),
    Close,
    End,
}

pub(super) struct Tokens<'t> {
    events: quick_xml::Reader<&'t [u8]>,
    counter: LineCounter<'t>,
    pub(super) line: usize,
}

impl<'t> Tokens<'t> {
    pub(super) fn of(text: &'t str) -> Self {
        let mut events = quick_xml::Reader::from_str(text);
        events.config_mut().expand_empty_elements = true;
        Self { events, counter: LineCounter::new(text), line: 1 }
    }

    pub(super) fn next(&mut self) -> Result<Token<'t>, Stop> {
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
    pub(super) fn child(&mut self) -> Result<Option<Element<'t>>, Stop> {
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

    /// All that stands in an element that has just been opened.
    pub(super) fn content(&mut self, element: &Element<'t>) -> Result<Content, Stop> {
        let mut content = Content { within: attributes(element)?, ..Content::default() };
        let (mut open, mut size) = (Vec::new(), 0);
        loop {
            match (self.inside()?, open.last()) {
                (Token::Open(inner), _) => {
                    open.push(content.within.len());
                    let attributes = attributes(&inner)?;
                    content.within.push((inner.name, String::new()));
                    content.within.extend(attributes);
                    size += inner.start.len();
                }
                (Token::Text(more), inner) => {
                    content.text += &more;
                    match inner {
                        Some(&inner) => content.within[inner].1 += &more,
                        None => content.has_own_text |= !trimmed(&more).is_empty(),
                    }
                }
                (_, Some(_)) => _ = open.pop(),
                (_, None) => return Ok(content),
            }
            if size + content.text.len() > MAX_RECORD_BYTES || content.within.len() > MAX_COLUMNS {
                return Err(Limit::RecordSize.into());
            }
        }
    }
}

/// Without those of XML itself, such as namespaces.
pub(super) fn attributes(element: &Element<'_>) -> Result<Vec<(String, String)>, Stop> {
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
