//! Writes the native format.

use std::io;

use fwacoord_core::Diagnostic;
use quick_xml::Writer;
use quick_xml::events::{BytesDecl, BytesText, Event};

use super::VERSION;
use crate::field::Field;
use crate::{Change, Header, Scope};

type Output = Writer<Vec<u8>>;

pub(crate) fn write(header: &Header, changes: &[Change]) -> Result<Vec<u8>, Diagnostic> {
    let mut output = Writer::new_with_indent(Vec::new(), b' ', 2);
    document(&mut output, header, changes).map_err(|error| Diagnostic::error(error.to_string()))?;
    let mut bytes = output.into_inner();
    bytes.push(b'\n');
    Ok(bytes)
}

fn document(output: &mut Output, header: &Header, changes: &[Change]) -> io::Result<()> {
    output.write_event(Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None)))?;
    let root = output.create_element("notification").with_attribute(("version", VERSION));
    root.write_inner_content(|output| {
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
                ("scope", Some(scope.into())),
            ],
        )?;
        changes.iter().try_for_each(|change| {
            let text =
                |field: Field| (field.name(), field.of(change).map(|value| value.into_text()));
            group(output, "assignment", Field::written().map(text))
        })
    })?;
    Ok(())
}

fn group(
    output: &mut Output,
    name: &str,
    elements: impl IntoIterator<Item = (&'static str, Option<String>)>,
) -> io::Result<()> {
    output.create_element(name).write_inner_content(|output| {
        for (name, text) in elements {
            if let Some(text) = text {
                let text = text.replace(|c: char| c.is_control() && c != '\n' && c != '\t', " ");
                output.create_element(name).write_text_content(BytesText::new(&text))?;
            }
        }
        Ok(())
    })?;
    Ok(())
}
