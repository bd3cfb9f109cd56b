//! Clause 4: what we write to a neighbour about interference or a breach.

use std::io;

use fwacoord_core::{Administration, Assignment, Conflict, Db, Interferer, one_line};

use crate::assessment::Item;
use crate::describe::headline;
use crate::html::Preface;
use crate::layout::{Page, table};
use crate::phrases::{distance, reference};
use crate::{Attachment, Findings, Kind, Letter};

const AGREEMENT: &str =
    "the agreement on fixed wireless access in the 26 GHz band (Vienna, 28 November 2000)";
const MOST_SUSPECTS: usize = 10;

/// The likely sources of interference at a receiver, strongest first.
pub fn ranking(receiver: &Assignment, suspects: &[Interferer<'_>]) -> String {
    if suspects.is_empty() {
        return "No notified transmitter within the horizon reaches this receiver.\n".into();
    }
    let row = |(index, suspect): (usize, &Interferer<'_>)| {
        let over_noise: Db = suspect.interference - receiver.noise();
        vec![
            (index + 1).to_string(),
            reference(suspect.station),
            suspect.station.tx_frequency_mhz.unwrap_or_default().to_string(),
            distance(suspect.distance),
            format!("{:.2}", suspect.interference),
            format!("{over_noise:.2}"),
        ]
    };
    table(
        &[">Rank", "Transmitter", ">MHz", ">Distance", ">I, dBW", ">I/N, dB"],
        suspects.iter().take(MOST_SUSPECTS).enumerate().map(row),
    )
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

fn parameters(page: &mut Page, role: &str, station: &Assignment) {
    page.heading(&format!("{role} {}", reference(station)));
    for (name, value) in fwacoord_exchange::parameters(station) {
        page.item(&format!("{name:20}"), &value);
    }
}

fn observations(page: &mut Page, text: Option<&str>) {
    if let Some(text) = text {
        page.heading("Our observations");
        text.lines().for_each(|line| page.line(line));
    }
}

/// Clauses 4.1 and 4.2. `suspects` are the addressee's, and `file` says the same for its program.
pub fn interference_report(
    receiver: &Assignment,
    suspects: &[Interferer<'_>],
    observed: Option<&str>,
    file: Attachment,
) -> Letter {
    let mut page = Page::default();
    page.line("Dear colleagues,");
    page.paragraph(&format!(
        "under clause 4.1 of {AGREEMENT}, we report harmful interference at our receiver {}. Please check the \
         stations below, and let us seek a solution together. Their parameters and ours follow (clause 4.2).",
        reference(receiver)
    ));
    observations(&mut page, observed);
    page.heading("Likely sources, calculated in free space without terrain");
    page.verbatim(&ranking(receiver, suspects));
    parameters(&mut page, "Receiver", receiver);
    suspects.iter().for_each(|suspect| parameters(&mut page, "Transmitter", suspect.station));
    let subject =
        format!("26 GHz FWA: harmful interference at {} (clause 4.1)", reference(receiver));
    Letter { attachments: vec![file], ..Letter::new(Kind::Interference, &subject, page.finish()) }
}

/// Against the breaches of one case. `findings` must hold no station of ours.
pub fn objection<'a>(
    findings: &Findings<'a>,
    conflicts: &[&Conflict<'a>],
    us: Administration,
    case: i64,
    observed: Option<&str>,
) -> io::Result<Letter> {
    let findings = &findings.in_free_space();
    let items: Vec<_> = conflicts.iter().map(|&conflict| Item { conflict, case: None }).collect();
    let mut page = Page::default();
    page.line("Dear colleagues,");
    page.paragraph(&format!(
        "by our calculation, the following does not keep the limit of {AGREEMENT}. We ask you to bring it within the limit, \
         and to notify us of the change. The attached report has the map and the budget. Our reference is {us} case {case}."
    ));
    observations(&mut page, observed);
    findings.conflict_list(&mut page, "Findings", &items, usize::MAX, false);
    findings
        .study
        .studied()
        .into_iter()
        .for_each(|station| parameters(&mut page, "Transmitter", station));
    findings.basis_section(&mut page);
    let preface =
        Preface { title: format!("Objection of {us}, case {case}"), ..Preface::default() };
    let bytes = findings.report_page(&preface, &items, &findings.details(&items))?.into_bytes();
    let report =
        Attachment { name: format!("objection-{case}.html"), media_type: "text/html", bytes };
    let subject = format!(
        "26 GHz FWA objection: {}",
        conflicts.first().map(|worst| headline(worst)).unwrap_or_default()
    );
    Ok(Letter {
        attachments: vec![report],
        ..Letter::new(Kind::Objection, &subject, page.finish())
    })
}
