//! `interference`, and what becomes of a letter abroad.

use anyhow::Result;
use fwacoord_core::{Administration, Identity, one_line};
use fwacoord_office::Office;
use fwacoord_register::{Draft, LetterRequest, Register};
use fwacoord_report::case_numbers;
use jiff::Timestamp;

use super::common;
use crate::letter_arguments::{Dispatch, Interference};
use crate::{Exit, console};

pub(super) fn request(
    dispatch: &Dispatch,
    to: Option<Administration>,
    office: &Office,
) -> LetterRequest {
    let mut request = LetterRequest::new(office.letterhead.clone());
    (request.to, request.answer_by) = (to, dispatch.answer_by);
    request.shows_terrain = dispatch.show_terrain;
    request.reference.clone_from(&dispatch.our_reference);
    request.observations.clone_from(&dispatch.observations);
    request
}

pub(super) fn dispatch_draft(
    register: &mut Register,
    draft: &Draft,
    dispatch: &Dispatch,
    office: &Office,
) -> Result<Exit> {
    let (settings, who, now) = (office.settings(), common::user(), Timestamp::now());
    console::print(format!(
        "To: {}\nSubject: {}\n\n{}",
        settings.address_of(draft.to).unwrap_or(draft.to.as_str()),
        draft.letter.subject,
        draft.letter.text
    ))?;
    draft
        .notes
        .iter()
        .chain(&register.earlier_letters(draft)?)
        .for_each(|note| console::note(note));
    let logged =
        |first| format!("and logged in {}.", case_numbers(draft.cases.iter().chain([&first])));
    if let Some(path) = &dispatch.output {
        console::save(path, draft.to_mime(settings, now)?)?;
        let case = register.log_saved_draft(draft, &path.to_string_lossy(), &who, now)?;
        console::note(&format!("Saved as {}, {}", path.display(), logged(case)));
    }
    if dispatch.send {
        let case = register.send_draft(settings, draft, &who, now)?;
        console::note(&format!("Queued for {}, {}", draft.to, logged(case)));
        common::pass_on_mail(office, register)?;
    } else if dispatch.output.is_none() {
        console::note(
            "This is a draft. --send mails it; -o FILE.eml saves it with its attachment.",
        );
    }
    Ok(Exit::Fine)
}

pub(super) fn interference(arguments: &Interference, office: &Office) -> Result<Exit> {
    let Interference { reference, of, to, dispatch } = arguments;
    let reference = &reference.join(" ");
    let (mut register, settings, now) = (office.register()?, office.settings(), Timestamp::now());
    if let Some(administration) = of.filter(|&of| of != settings.us) {
        let receiver = Identity { administration, reference: reference.clone() };
        let observed = dispatch.observations.as_deref();
        for line in register.record_report(settings, &receiver, observed, &common::user(), now)? {
            console::print(format!("{}\n", one_line(&line)))?;
        }
        return Ok(Exit::Fine);
    }
    let (ranking, draft) =
        register.trace_interference(settings, reference, &request(dispatch, *to, office), now)?;
    console::print(ranking + "\n")?;
    match draft {
        Some(draft) => dispatch_draft(&mut register, &draft, dispatch, office),
        None => {
            console::note("No report is drafted. --to ADM drafts a report all the same.");
            Ok(Exit::attention_if(dispatch.send))
        }
    }
}
