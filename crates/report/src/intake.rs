//! What became of one file, and that in one line.

use fwacoord_casework::{Agenda, Case, CaseMark, Hold, Outcome, Tally, gist};
use fwacoord_core::{Administration, Diagnostic, Severity, Standing};
use jiff::Timestamp;

use crate::describe::headline;
use crate::items::{Concern, Item, of_concern};
use crate::layout::Notice;
use crate::phrases::{counted, listed, shortened};
use crate::terrain::{shielding_label, terrain_counts};
use crate::{Findings, requests};

/// Why a file is held, to follow "because".
pub fn hold_reason(hold: &Hold) -> String {
    match hold {
        Hold::Unverified(cause) => cause.clone(),
        Hold::SpeaksForAnother { peer, other } => {
            format!("it comes from {peer}, but names assignments of {other}")
        }
        Hold::Misaddressed { to, us } => format!("it is addressed to {to}, not to {us}"),
        Hold::RemovesTooMany { sender, removed, all } => format!(
            "this complete list would remove {removed} of {sender}'s {}, which is more than a fifth \
             (if it is one part of a list, let the other parts come first)",
            counted(*all, "assignment")
        ),
        Hold::SetAside => "its assessment crashed or stalled three times, so it is NOT ASSESSED; \
                           releasing it tries again, outside the daemon"
            .into(),
    }
}

/// All that is known of one file that was taken in.
pub struct Intake<'a> {
    /// Its number in the register.
    pub number: i64,
    /// Its name, or a mail's sender and subject.
    pub name: &'a str,
    /// When it was taken in.
    pub received: Timestamp,
    /// Whose assignments it holds.
    pub senders: Vec<Administration>,
    /// Whom to write to about it.
    pub contacts: Vec<String>,
    /// What was done.
    pub outcome: Outcome,
    /// Why it is held.
    pub hold_reason: Option<String>,
    /// Its effect on the register.
    pub tally: Tally,
    /// Its faults and doubts.
    pub diagnostics: &'a [Diagnostic],
    /// Its valid records, assessed on top of the register.
    pub findings: &'a Findings<'a>,
    /// The case of each conflict of the findings, where it has one.
    pub cases: Vec<Option<CaseMark>>,
    /// The cases that it has cleared.
    pub resolved: Vec<Case>,
    /// The cases of sums that show only now that a stronger station has gone.
    pub uncovered: Vec<Case>,
    /// What the officer must know of the reports of interference in it.
    pub reports: Vec<String>,
}

impl<'a> Intake<'a> {
    /// Whether its conflicts have cases now. Those of any other file are only foreseen.
    pub(crate) fn is_stored(&self) -> bool {
        matches!(self.outcome, Outcome::Applied | Outcome::Reassessed)
    }

    pub(crate) fn items(&self) -> Vec<Item<'a, 'a>> {
        match self.is_stored() {
            true => self.findings.items_of(&Vec::from_iter(self.findings.conflicts()), &self.cases),
            false => self.findings.items(),
        }
    }

    pub(crate) fn of_severity(&self, severity: Severity) -> impl Iterator<Item = &'a Diagnostic> {
        self.diagnostics.iter().filter(move |finding| finding.severity == severity)
    }

    pub(crate) fn notice(
        &self,
        title: &'static str,
        severity: Severity,
        most: usize,
    ) -> Option<Notice> {
        Notice::of(title, self.of_severity(severity).map(ToString::to_string), most)
    }

    /// Whether a person must be told, as an [`Agenda`] decides where no doubt was told before.
    pub fn needs_officer(&self) -> bool {
        let (findings, doubts) = (self.findings, self.of_severity(Severity::Attention).count());
        let case_events = self.resolved.len()
            + self.uncovered.len()
            + self.reports.len()
            + findings.requests.len();
        Agenda::new(findings.conflicts(), &self.cases, findings.us, doubts, case_events)
            .needs_officer(self.outcome)
    }

    /// The [`gist`] of its news.
    pub fn gist(&self) -> String {
        let items = self.items();
        gist(
            self.diagnostics,
            of_concern(&items, Concern::News).iter().map(|item| item.conflict),
            self.hold_reason.as_deref(),
        )
    }

    pub(crate) fn title(&self) -> String {
        let from = listed(self.senders.iter().map(Administration::to_string), 3);
        format!("{}{}{from}", shortened(self.name, 60), if from.is_empty() { "" } else { " from " })
    }

    /// The first conflict, between the counts if there are several.
    fn worst_of(news: &[Item<'a, 'a>]) -> Option<String> {
        let (first, title) = news.first().map(|first| (first, headline(first.conflict)))?;
        if news.len() == 1 {
            let terrain = first.terrain.filter(|terrain| terrain.standing != Standing::Stands);
            let label = terrain.map(|terrain| format!(" [{}]", shielding_label(terrain)));
            return Some(title + &label.unwrap_or_default());
        }
        let counts = terrain_counts(news.iter().filter_map(|item| item.terrain));
        let counts = if counts.is_empty() { counts } else { format!("[{counts}] ") };
        Some(format!("{counts}{title}, the first of {}", counted(news.len(), "conflict")))
    }

    /// One line that can be acted on.
    pub fn subject(&self) -> String {
        self.subject_with(of_concern(&self.items(), Concern::News))
    }

    pub(crate) fn subject_with(&self, news: &[Item<'a, 'a>]) -> String {
        let (file, worst) = (self.title(), Self::worst_of(news));
        let also = worst.as_ref().map(|worst| format!("; {worst}")).unwrap_or_default();
        let resolved = listed(self.resolved.iter().map(|case| format!("case {}", case.number)), 3);
        let request = requests::in_one_line(&self.findings.requests);
        match (self.outcome, worst, self.of_severity(Severity::Attention).next()) {
            (Outcome::Rejected, ..) => {
                format!(
                    "Rejected: {file} has {}{also}",
                    counted(self.of_severity(Severity::Error).count(), "fault")
                )
            }
            (Outcome::Held, ..) => format!("Held: release or discard {file}{also}"),
            (Outcome::Duplicate, ..) => format!("Duplicate: {file} came before"),
            (Outcome::Noted, ..) => format!("Noted: {file} holds no notification"),
            (Outcome::Reassessed, _, doubt) => {
                let check = if doubt.is_some() { ", and stations to check" } else { "" };
                let merged = Some(self.findings.merged).filter(|&cases| cases > 0);
                let merged = merged.map(|cases| format!(", {cases} merged")).unwrap_or_default();
                format!(
                    "Reassessed: {} new or worse, {} resolved{merged}{check}{also}",
                    counted(news.len(), "conflict"),
                    self.resolved.len()
                )
            }
            _ if !self.reports.is_empty() => self.reports[0].clone() + &also,
            (_, Some(_), doubt) if self.findings.accepted.is_whole() => {
                let (cases, check) =
                    (self.findings.accepted.cases, doubt.map(|_| "something to check".into()));
                let others =
                    String::from_iter(request.into_iter().chain(check).map(|it| format!("; {it}")));
                format!("Starting point: {} accepted in {file}{others}", counted(cases, "conflict"))
            }
            (_, Some(worst), _) if request.is_some() => {
                format!("Conflict, and an answer is requested: {worst}")
            }
            (_, Some(worst), _) => format!("Conflict: {worst}"),
            (_, None, doubt) if request.is_some() => {
                let check = if doubt.is_some() { ", and something to check" } else { "" };
                format!("Request{check}: {}", request.unwrap_or_default())
            }
            _ if !self.uncovered.is_empty() => {
                format!("Conflict: {}", self.uncovered[0].title)
            }
            (_, None, Some(doubt)) => {
                format!("Please check {file}: {}", shortened(&doubt.cause, 90))
            }
            (_, None, None) if !resolved.is_empty() => {
                format!("Resolved: {resolved}, by {file}")
            }
            (_, None, None) => format!("No alert: {file}"),
        }
    }

    /// What it holds, in one line.
    pub fn summary(&self) -> String {
        let fault = self.of_severity(Severity::Error).next().map(|fault| fault.cause.clone());
        let worst = of_concern(&self.items(), Concern::News)
            .first()
            .map(|worst| format!("worst conflict: {}", headline(worst.conflict)));
        let tally = (self.tally != Tally::default()).then(|| self.tally.to_string());
        [tally, fault, worst].into_iter().flatten().collect::<Vec<_>>().join("; ")
    }
}
