//! Clause 4: what we write to a neighbour about interference, and what they report to us.

use fwacoord_casework::day_of;
use fwacoord_core::{Assignment, Interferer, Suspect, one_line};
use jiff::Timestamp;

use crate::layout::Page;
use crate::letterhead::AGREEMENT;
use crate::phrases::reference;
use crate::suspects::{is_faint, ranked};
use crate::{Attachment, Formalities, Kind, Letter, Letterhead};

/// The likely sources of interference at a receiver, strongest first.
pub fn ranking(receiver: &Assignment, suspects: &[Interferer<'_>]) -> String {
    ranked(receiver, &in_free_space(suspects))
}

fn in_free_space<'a>(suspects: &[Interferer<'a>]) -> Vec<Suspect<'a>> {
    suspects.iter().cloned().map(Suspect::from).collect()
}

/// A neighbour's report of interference at its receiver, in words for our officer.
#[non_exhaustive]
pub struct ReportedInterference {
    /// Of its case.
    pub title: String,
    /// For the log of its case.
    pub log: Vec<String>,
    advice: Vec<String>,
}

impl ReportedInterference {
    /// `ours` reach the receiver, strongest first; the advice names the first `most`.
    pub fn new(
        receiver: &Assignment,
        observed: Option<&str>,
        ours: &[Interferer<'_>],
        most: usize,
    ) -> Self {
        let (whose, reference) = (receiver.administration, one_line(&receiver.reference));
        let named = |suspect: &Interferer<'_>| {
            let over_noise = suspect.interference - receiver.noise();
            format!("{} ({over_noise:.1} dB against the noise)", suspect.station.reference)
        };
        let to_do = match ours.iter().take(most).map(named).collect::<Vec<_>>() {
            none if none.is_empty() => {
                "No transmitter of ours in the register reaches it. To do: tell them so.".into()
            }
            some => format!(
                "To do: have these transmitters of ours checked, likeliest first, and answer: {}",
                some.join(", ")
            ),
        };
        let ranked = format!("our transmitters, likeliest first:\n{}", ranking(receiver, ours));
        let quoted = |label| observed.map(|text| format!("{label} observations: {text}"));
        Self {
            title: format!("{whose} reports interference at its receiver {reference}"),
            log: quoted("their").into_iter().chain([ranked]).collect(),
            advice: quoted("Their").into_iter().chain([to_do]).collect(),
        }
    }

    /// For the alert, once the case has its number.
    pub fn lines(self, case: i64) -> Vec<String> {
        [vec![format!("Case {case}: {}", self.title)], self.advice].concat()
    }
}

/// Without the remarks, which may be an officer's own.
pub(crate) fn technical_parameters(station: &Assignment) -> Vec<(&'static str, String)> {
    let mut fields = fwacoord_exchange::parameters(station);
    fields.retain(|field| field.0 != "remarks");
    fields
}

fn parameters(page: &mut Page, role: &str, station: &Assignment) {
    page.heading(&format!("{role} {}", reference(station)));
    for (name, value) in technical_parameters(station) {
        page.item(&format!("{name:20}"), &value);
    }
}

/// Clauses 4.1 and 4.2. `suspects` are the addressee's, and `file` says the same for its program.
pub fn interference_letter(
    receiver: &Assignment,
    suspects: &[Suspect<'_>],
    formalities: &Formalities,
    file: Attachment,
) -> Letter {
    let (mut page, name) = (formalities.open(), reference(receiver));
    let request = match suspects {
        [] => {
            "No station that you have notified reaches it by our calculation. Please check whether another does"
        }
        _ if suspects.iter().all(|suspect| is_faint(suspect, receiver)) => {
            "No station that you have notified explains it: those listed here are far below its \
             noise. Please check whether their data are right, and whether another station reaches it"
        }
        _ => {
            "By our calculation in free space, these stations of yours reach it. Please check them"
        }
    };
    page.paragraph(&format!(
        "under clause 4.1 of {AGREEMENT}, we report harmful interference at our receiver {name}. \
         {request}, and let us seek a solution together. The parameters follow below (clause 4.2)."
    ));
    if !suspects.is_empty() {
        page.gap();
        page.verbatim(&ranked(receiver, suspects));
    }
    if suspects.iter().any(|suspect| suspect.terrain_loss.is_some()) {
        page.paragraph("With terrain: I/N by ITU-R P.452-18 for 20 % of the time, without buildings, trees or rain.");
    }
    formalities.close(&mut page);
    parameters(&mut page, "Receiver", receiver);
    suspects.iter().for_each(|suspect| parameters(&mut page, "Transmitter", suspect.path.station));
    let subject = format!("26 GHz FWA: harmful interference at {name} (clause 4.1)");
    Letter { attachments: vec![file], ..Letter::new(Kind::Interference, &subject, page.finish()) }
}

/// The same of today, with the default [`Letterhead`].
pub fn interference_report(
    receiver: &Assignment,
    suspects: &[Interferer<'_>],
    observed: Option<&str>,
    file: Attachment,
) -> Letter {
    let mut formalities = Letterhead::of(receiver.administration)
        .formalities(&receiver.reference, day_of(Timestamp::now()));
    formalities.observations = observed.map(String::from);
    interference_letter(receiver, &in_free_space(suspects), &formalities, file)
}
