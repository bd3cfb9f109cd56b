//! An objection or a report of interference: its draft, its confirmation, and its dispatch.

use askama::Template;
use axum::http::StatusCode;
use fwacoord_core::Identity;
use fwacoord_register::{Draft, LetterRequest, Register};
use fwacoord_report::case_numbers;

use crate::desk::locked;
use crate::digest::digest;
use crate::dispatch::{OUTDATED, Seal};
use crate::fields::Fields;
use crate::reply::{Failure, Reply, Result};
use crate::visit::Visit;
use crate::words;

#[derive(Template)]
#[template(path = "letter.html")]
struct Letter<'a> {
    v: &'a Visit,
    title: &'a str,
    /// Of the sources of interference.
    ranking: Option<&'a str>,
    draft: &'a Draft,
    address: Option<&'a str>,
    /// What the next step gets.
    typed: Fields,
    faults: Vec<&'a String>,
    warnings: Vec<&'a str>,
    is_edited: bool,
    /// Only on the confirmation.
    seal: Option<&'a str>,
}

fn request(v: &Visit, form: &Fields) -> Result<LetterRequest> {
    let mut request = LetterRequest::new(v.office.letterhead.clone());
    (request.to, request.answer_by) = (v.query.parsed("to")?, form.parsed("answer_by")?);
    request.reference = form.get("our_reference").map(String::from);
    request.observations = form.has("observations").then(|| form.lines("observations"));
    request.shows_terrain = form.has("terrain");
    Ok(request)
}

/// If the date of the answer will not do, the draft has the usual one, and nothing typed is lost.
fn drafted<T>(
    v: &Visit,
    draft: impl Fn(&LetterRequest) -> Result<T, fwacoord_register::Error>,
) -> Result<(T, Option<Failure>)> {
    let with = |form: &Fields| Ok(draft(&request(v, form)?)?);
    match with(&v.form) {
        Err(fault) if v.form.has("answer_by") => {
            Ok((with(&v.form.without(&["answer_by"]))?, Some(fault)))
        }
        done => Ok((done?, None)),
    }
}

pub(crate) fn objection(v: &Visit) -> Result<Reply> {
    let numbers = v.query.text("cases").split(',').map(str::parse).collect::<Result<Vec<_>, _>>();
    let numbers =
        numbers.map_err(|_| Failure::bad_input("Choose the cases in the list of cases."))?;
    let register = v.register()?;
    let (draft, fault) =
        drafted(v, |request| register.object(v.settings(), &numbers, request, v.now))?;
    proceed(v, register, &format!("Objection to {}", draft.to), (draft, fault), None)
}

#[derive(Template)]
#[template(path = "suspects.html")]
struct Suspects<'a> {
    v: &'a Visit,
    ranking: &'a str,
}

/// At a receiver of ours.
pub(crate) fn interference(v: &Visit) -> Result<Reply> {
    let (register, receiver) = (v.register()?, v.query.text("reference"));
    let (traced, fault) =
        drafted(v, |request| register.trace_interference(v.settings(), receiver, request, v.now))?;
    match traced {
        (ranking, None) => v.page("Likely sources", &Suspects { v, ranking: &ranking }),
        (ranking, Some(draft)) => {
            let title = format!("Report of interference to {}", draft.to);
            proceed(v, register, &title, (draft, fault), Some(&ranking))
        }
    }
}

/// At a neighbour's receiver, as we were told by letter or telephone.
pub(crate) fn record_complaint(v: &Visit) -> Result<Reply> {
    let (administration, reference) =
        (v.place.required("administration")?, v.query.required("reference")?);
    let (receiver, observed) =
        (Identity { administration, reference }, v.form.lines("observations"));
    let observed = v.form.has("observations").then_some(observed.as_str());
    let (mut register, _turn) = (v.register()?, locked(&v.desk.dispatching));
    if register.cases_of_station(&receiver)?.len() > v.form.required("cases")? {
        let cause = "This station has got a new case since you looked. It may be this complaint.";
        return Err(Failure::new(StatusCode::CONFLICT, cause));
    }
    let lines = register.record_report(v.settings(), &receiver, observed, v.who(), v.now)?;
    v.done(lines.join("\n"), &words::station_page(&receiver))
}

fn proceed(
    v: &Visit,
    mut register: Register,
    title: &str,
    (mut draft, fault): (Draft, Option<Failure>),
    ranking: Option<&str>,
) -> Result<Reply> {
    let (settings, step) =
        (v.settings(), if fault.is_some() { "draft" } else { v.form.text("do") });
    let mut warnings = Vec::new();

    // `drafted` tells the text that the officer began with, so that an untouched one follows the fields.
    let (text, fresh) = (v.form.lines("text"), digest(&[draft.letter.text.trim().as_bytes()]));
    let is_edited =
        !text.is_empty() && step != "reset" && digest(&[text.as_bytes()]) != v.form.text("drafted");
    let drafted = if is_edited { v.form.text("drafted") } else { &fresh };
    if is_edited {
        draft.letter.text = text + "\n";
        warnings.push(match drafted == fresh {
            true => "You have edited the text. The attachment keeps the usual wording.",
            false => {
                "The fields or the figures have changed since you began to edit the text. \
                 The attachment has the new ones, but your text does not."
            }
        });
    }
    let typed = v.form.without(&["do", "seal", "text"]).with("drafted", drafted);

    let (address, letter) = (settings.address_of(draft.to).ok(), &draft.letter);
    let words = [address.unwrap_or_default(), &letter.subject, &letter.text].map(str::as_bytes);
    let files = letter.attachments().iter().map(|file| file.bytes.as_slice());
    let seal = Seal::of(v, &register, &Vec::from_iter(words.into_iter().chain(files)))?;
    let is_outdated = matches!(step, "send" | "save") && !seal.is_confirmed(v);
    match (step, letter.attachments().first()) {
        ("attachment", Some(file)) if file.media_type == "text/html" => {
            return Ok(Reply::paper(String::from_utf8_lossy(&file.bytes).into()));
        }
        ("attachment", Some(file)) => {
            return Ok(Reply::download(&file.name, file.media_type, file.bytes.clone()));
        }
        _ if is_outdated => warnings.insert(0, OUTDATED),
        ("send", _) => {
            let case = register.send_draft(settings, &draft, v.who(), v.now)?;
            let (to, cases) =
                (address.unwrap_or_default(), case_numbers(draft.cases.iter().chain([&case])));
            return v.done(
                format!("The letter is queued for {to}, and logged in {cases}."),
                &format!("/cases/{case}"),
            );
        }
        ("save", _) => {
            let name =
                format!("{}-{}-{}.eml", letter.kind.name(), draft.to, v.now.strftime("%Y%m%d"));
            register.log_saved_draft(&draft, &name, v.who(), v.now)?;
            v.log(&format!("saved {name}: {}", letter.subject));
            return Ok(Reply::download(&name, "message/rfc822", draft.to_mime(settings, v.now)?));
        }
        _ => {}
    }
    let earlier = register.earlier_letters(&draft)?;
    warnings.splice(..0, earlier.as_deref());
    let faults = fault.iter().flat_map(|fault| &fault.causes).collect();
    let seal = (step == "confirm" || is_outdated).then_some(seal.text.as_str());
    let page = Letter {
        v,
        title,
        ranking,
        draft: &draft,
        address,
        typed,
        faults,
        warnings,
        is_edited,
        seal,
    };
    Ok(v.page(title, &page)?.with_status(if is_outdated {
        StatusCode::CONFLICT
    } else {
        StatusCode::OK
    }))
}
