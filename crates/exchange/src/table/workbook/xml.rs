//! Goes through the XML inside a workbook.

use quick_xml::XmlVersion;
use quick_xml::escape::unescape;
use quick_xml::events::{BytesStart, Event};

/// Each has the local name of its element.
pub(super) enum Node<'a> {
    Open(&'a str, &'a BytesStart<'a>),
    Text(&'a str, &'a str),
    Close(&'a str),
}

/// Goes through a part or a piece of one, as far as it is well-formed.
pub(super) fn walk<T>(xml: &str, mut each: impl FnMut(Node<'_>) -> T) {
    let mut events = quick_xml::Reader::from_str(xml);
    let config = events.config_mut();
    (config.expand_empty_elements, config.allow_unmatched_ends) = (true, true);
    let mut open = None;
    loop {
        match events.read_event() {
            Ok(Event::Start(tag)) => {
                each(Node::Open(tag.local_name().into_inner(), &tag));
                open = Some(tag);
            }
            Ok(Event::Text(text)) => {
                let name = open.as_ref().map_or("", |tag| tag.local_name().into_inner());
                each(Node::Text(name, &text));
            }
            Ok(Event::GeneralRef(entity)) => {
                let name = open.as_ref().map_or("", |tag| tag.local_name().into_inner());
                each(Node::Text(name, &unescape(&format!("&{};", &*entity)).unwrap_or_default()));
            }
            Ok(Event::End(tag)) => {
                each(Node::Close(tag.local_name().into_inner()));
                open = None;
            }
            Ok(Event::Eof) | Err(_) => return,
            Ok(_) => {}
        }
    }
}

pub(super) fn attribute(tag: &BytesStart<'_>, name: &str) -> Option<String> {
    let mut all = tag.attributes();
    let found = all
        .with_checks(false)
        .map_while(Result::ok)
        .find(|a| a.key.local_name().into_inner() == name)?;
    Some(found.normalized_value(XmlVersion::Implicit1_0).ok()?.into())
}
