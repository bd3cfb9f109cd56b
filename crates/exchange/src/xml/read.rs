//! Reads the native format, element by element.

use std::collections::BTreeMap;

use fwacoord_core::Diagnostic;
use quick_xml::events::Event;

use super::schema::{REPORT, VERSION};
use super::tokens::{Content, Element, Stop, Token, Tokens, attributes};
use crate::document::Document;
use crate::field::Field;
use crate::gathering::Gathering;
use crate::limits::{Limit, MAX_COLUMNS};
use crate::part::{Recognition, UnreadKind, unread};
use crate::record::Record;
use crate::signs::Extra;
use crate::values::{date, quoted, trimmed};
use crate::{Encoding, Scope};

const LONGEST_OBSERVATIONS: usize = 10_000;

pub(crate) fn declared_encoding(head: &str) -> Option<Encoding> {
    match quick_xml::Reader::from_str(head.trim_start()).read_event() {
        Ok(Event::Decl(declaration)) => declaration.encoding()?.ok()?.parse().ok(),
        _ => None,
    }
}

pub(crate) fn read(gathering: &mut Gathering<'_>, name: &str, text: &str) -> Recognition {
    let mut tokens = Tokens::of(text);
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
    let first_finding = document.findings();
    let mut parser = Parser { tokens, document, extras: BTreeMap::new() };
    match parser.notification(&root) {
        Ok(()) => {}
        Err(Stop::Limit(limit)) => return Err(limit),
        Err(Stop::Fault(cause)) => {
            parser.document.report(Diagnostic::error(cause).at_line(parser.tokens.line))?
        }
    }
    let unread = parser.extras.iter().flat_map(|((parent, _), (extra, line))| {
        let mut findings = extra.findings("element", *line);
        // Beside the assignments it is a further station, and new each time.
        if *parent == Parent::Root {
            findings.iter_mut().for_each(|finding| finding.layout = None);
        }
        findings
    });
    parser.document.report_at(first_finding, unread)?;
    parser.document.finish()
}

struct Parser<'t, 'r, 'a> {
    tokens: Tokens<'t>,
    document: Document<'r, 'a>,
    /// The elements that are not read, by their path, and the line on which each first stands.
    extras: BTreeMap<(Parent, String), (Extra, usize)>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Parent {
    Root,
    Header,
    Assignment,
}

impl<'t> Parser<'t, '_, '_> {
    fn notification(&mut self, root: &Element<'t>) -> Result<(), Stop> {
        let (is_report, mut has_header) = (root.name == REPORT, false);
        if is_report {
            self.document.header.scope = Scope::Interference;
        }
        for (name, value) in attributes(root)? {
            if name != "version" {
                self.header_field(&name, &plain(value), root.line)?;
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
                            .map(|field| format!("Suspected: {}.", field.1.text))
                            .unwrap_or_default(),
                    );
                }
                "observations" if is_report => {
                    let text = self.tokens.content(&element)?.text;
                    self.observe(trimmed(&text));
                }
                "header" if has_header || self.document.records > 0 => {
                    return Err(Stop::Fault(
                        "the header must stand once, before the assignments".into(),
                    ));
                }
                "header" => {
                    has_header = true;
                    for (name, content, line) in self.fields(&element)? {
                        self.header_field(&name, &content, line)?;
                    }
                }
                name => {
                    let content = self.tokens.content(&element)?;
                    let mut within = content.within.iter();
                    // A misspelt or wrapped assignment must not vanish behind a warning.
                    if within.any(|inner| inner.0 == "reference" || inner.0 == "assignment") {
                        let cause = format!(
                            "{} holds station data, but is no assignment element",
                            quoted(name)
                        );
                        self.document
                            .broken_record(Diagnostic::error(cause).at_line(element.line))?;
                    } else {
                        self.unknown(Parent::Root, name, &content, element.line)?;
                    }
                }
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

    /// The attributes and children of a header or an assignment: name, content and line.
    fn fields(&mut self, parent: &Element<'t>) -> Result<Vec<(String, Content, usize)>, Stop> {
        let attribute = |(name, text)| (name, plain(text), parent.line);
        let mut fields: Vec<_> = attributes(parent)?.into_iter().map(attribute).collect();
        while let Some(element) = self.tokens.child()? {
            let content = self.tokens.content(&element)?;
            // An attribute such as unit="dBm" would change the meaning.
            let (is_plain, name, line) = (content.within.is_empty(), element.name, element.line);
            if name == "assignment" || (!is_plain && Field::named(&name).is_some()) {
                let fault =
                    Diagnostic::error("holds elements or attributes, where only text may stand");
                self.document.report(fault.at_line(line).in_field(&name))?;
            } else if fields.len() > MAX_COLUMNS {
                return Err(Limit::RecordSize.into());
            }
            fields.push((name, content, line));
        }
        Ok(fields)
    }

    fn assignment(&mut self, element: &Element<'t>) -> Result<(), Stop> {
        let (mut record, place) = (Record::at(element.line), self.document.findings());
        for (name, content, line) in self.fields(element)? {
            match Field::named(&name) {
                Some(field) if record.get(field).is_some() => {
                    let fault =
                        record.locate(field, Diagnostic::error("given twice in one assignment"));
                    self.document.report(fault.at_line(line))?;
                }
                Some(field) => record.set_at(field, &content.text, line),
                None => self.unknown(Parent::Assignment, &name, &content, line)?,
            }
        }
        self.document.blame(&record, place);
        Ok(self.document.record(&record)?)
    }

    fn header_field(&mut self, name: &str, content: &Content, line: usize) -> Result<(), Stop> {
        let (header, text) = (&mut self.document.header, trimmed(&content.text));
        let symbol =
            || text.parse().map(Some).map_err(|cause| format!("{} is {cause}", quoted(text)));
        let outcome = match name {
            _ if text.is_empty() && content.within.is_empty() => Ok(()),
            "from" | "to" | "date" | "serial" | "scope" if text.is_empty() => Ok(()),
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
            _ => return self.unknown(Parent::Header, name, content, line),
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

    fn unknown(
        &mut self,
        parent: Parent,
        name: &str,
        content: &Content,
        line: usize,
    ) -> Result<(), Stop> {
        let short = |name: &str| name.chars().take(100).collect::<String>();
        let within = content
            .within
            .iter()
            .map(|(inner, text)| (format!("{}/{}", short(name), short(inner)), text));
        let has_own_text = content.within.is_empty() || content.has_own_text;
        for (path, text) in
            has_own_text.then(|| (short(name), &content.text)).into_iter().chain(within)
        {
            if self.extras.len() > MAX_COLUMNS {
                return Err(Limit::RecordSize.into());
            }
            let entry = self.extras.entry((parent, path));
            entry.or_insert_with_key(|key| (Extra::new(&key.1), line)).0.see(trimmed(text), line);
        }
        Ok(())
    }
}

fn plain(text: String) -> Content {
    Content { text, ..Content::default() }
}
