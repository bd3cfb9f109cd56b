//! What went abroad, and our next notification.

use askama::Template;
use axum::http::StatusCode;
use fwacoord_core::Administration;
use fwacoord_exchange::Format;
use fwacoord_register::{EmitRequest, List, OwnNotification, Register, SentRow};
use fwacoord_report::Letter;

use crate::dispatch::{OUTDATED, Seal};
use crate::listing::Listing;
use crate::reply::{Failure, Reply, Result};
use crate::visit::Visit;
use crate::words;

const MOST_SHOWN: usize = 300;

#[derive(Template)]
#[template(path = "sent.html")]
struct Sent<'a> {
    v: &'a Visit,
    listing: &'a Listing<'a>,
    rows: Vec<SentRow>,
}

pub(crate) fn list(v: &Visit) -> Result<Reply> {
    let mut listing = Listing::new(v, List::Sent, "-number")?;
    if let Some(file) = listing.export()? {
        return Ok(file);
    }
    let rows = listing.rows(&v.register()?, Register::find_sent)?;
    listing.show("Sent", &Sent { v, listing: &listing, rows })
}

pub(crate) fn file(v: &Visit) -> Result<Reply> {
    let (name, bytes) = v.register()?.sent_file(v.number()?)?;
    Ok(Reply::download(&name, "application/octet-stream", bytes))
}

#[derive(Template)]
#[template(path = "notification.html")]
struct Notification<'a> {
    v: &'a Visit,
    to: Administration,
    address: Option<&'a str>,
    /// With its mail and its seal. `None` if the neighbour knows all.
    prepared: Option<(&'a OwnNotification, Letter, &'a str)>,
    is_outdated: bool,
}

pub(crate) fn notification(v: &Visit) -> Result<Reply> {
    let (mut register, settings, step) = (v.register()?, v.settings(), v.form.text("do"));
    let (to, format) = (v.query.required("to")?, v.query.parsed::<Format>("as")?);
    let request =
        EmitRequest { to, format, complete: v.query.has("complete"), all: v.query.has("all") };
    let (title, address) = (format!("Notification to {to}"), settings.address_of(to).ok());
    let Some(prepared) = &register.prepare_notification(settings, request, v.now)? else {
        return v
            .page(&title, &Notification { v, to, address, prepared: None, is_outdated: false });
    };
    let seal = Seal::of(v, &register, &[address.unwrap_or_default().as_bytes(), &prepared.bytes])?;
    let is_outdated = !step.is_empty() && !seal.is_confirmed(v);
    let fate = match step {
        _ if step.is_empty() || is_outdated => {
            let prepared = Some((prepared, prepared.letter(), seal.text.as_str()));
            let page = v.page(&title, &Notification { v, to, address, prepared, is_outdated })?;
            return Ok(page.with_status(if is_outdated {
                StatusCode::CONFLICT
            } else {
                StatusCode::OK
            }));
        }
        "look" => {
            let name = format!("draft-{}", prepared.name);
            return Ok(Reply::download(&name, "application/octet-stream", prepared.bytes.clone()));
        }
        "send" => format!("is queued for {}", settings.address_of(to)?),
        "record" => format!("is recorded as sent. Save it from this list, and pass it on to {to}"),
        _ => return Err(Failure::no_button()),
    };
    register.record_notification_by(settings, prepared, step == "send", Some(v.who()), v.now)?;
    v.done(format!("{} ({}) {fate}.", prepared.name, prepared.tally), "/sent")
}
