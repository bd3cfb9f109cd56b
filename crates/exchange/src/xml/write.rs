//! Writes the native format.

use std::io;

use fwacoord_core::{Assignment, Diagnostic};
use quick_xml::Writer;
use quick_xml::events::{BytesDecl, BytesText, Event};

use super::schema::{REPORT, VERSION};
use crate::field::{Field, parameters};
use crate::{Change, Header, Scope};

type Output = Writer<Vec<u8>>;

pub(crate) fn write(header: &Header, changes: &[Change]) -> Result<Vec<u8>, Diagnostic> {
    let body = |output: &mut Output| {
        changes.iter().try_for_each(|change| {
            let text =
                |field: Field| (field.name(), field.of(change).map(|value| value.into_text()));
            group(output, "assignment", Field::written().map(text))
        })
    };
    document("notification", header, body).map_err(|error| Diagnostic::error(error.to_string()))
}

/// Clauses 4.1 and 4.2: a report of interference, with the parameters of both sides.
pub fn write_interference_report(
    header: &Header,
    receiver: &Assignment,
    suspects: &[&Assignment],
) -> io::Result<Vec<u8>> {
    document(REPORT, header, |output| {
        elements(output, [("observations", header.observations.clone())])?;
        let mut stations = [("receiver", receiver)]
            .into_iter()
            .chain(suspects.iter().map(|&suspect| ("suspect", suspect)));
        stations.try_for_each(|(role, station)| {
            group(output, role, parameters(station).into_iter().map(|(n, v)| (n, Some(v))))
        })
    })
}

fn document(
    root: &str,
    header: &Header,
    body: impl FnOnce(&mut Output) -> io::Result<()>,
) -> io::Result<Vec<u8>> {
    let mut output = Writer::new_with_indent(Vec::new(), b' ', 2);
    output.write_event(Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None)))?;
    output.create_element(root).with_attribute(("version", VERSION)).write_inner_content(
        |output| {
            let scope = if header.scope == Scope::Complete { "complete" } else { "changes" };
            group(
                output,
                "header",
                [
                    ("from", header.from.map(String::from)),
                    ("to", header.to.map(String::from)),
                    ("date", header.date.map(|date| date.to_string())),
                    ("serial", header.serial.map(|serial| serial.to_string())),
                    ("contact", header.contact.clone()),
                    ("scope", (root != REPORT).then(|| scope.into())),
                ],
            )?;
            body(output)
        },
    )?;
    let mut bytes = output.into_inner();
    bytes.push(b'\n');
    Ok(bytes)
}

type Named = (&'static str, Option<String>);

fn group(
    output: &mut Output,
    name: &str,
    children: impl IntoIterator<Item = Named>,
) -> io::Result<()> {
    output.create_element(name).write_inner_content(|output| elements(output, children)).map(drop)
}

fn elements(output: &mut Output, elements: impl IntoIterator<Item = Named>) -> io::Result<()> {
    for (name, text) in elements {
        if let Some(text) = text {
            let text = text.replace(|c: char| c.is_control() && c != '\n' && c != '\t', " ");
            output.create_element(name).write_text_content(BytesText::new(&text))?;
        }
    }
    Ok(())
}
