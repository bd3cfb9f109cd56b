//! The last step of an intake or a reassessment: its papers are written, stored and queued.

use fwacoord_casework::Outcome;
use fwacoord_core::{Administration, Diagnostic};
use fwacoord_report::Intake;
use fwacoord_store::{NewIntake, Store, Via};

use crate::error::Result;
use crate::outbox;
use crate::settings::Settings;

/// What became of a file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct IntakeResult {
    /// Its number in the register.
    pub number: i64,
    /// What was done.
    pub outcome: Outcome,
    /// The result in one line.
    pub subject: String,
    /// What its alert says or would say, with the commands that show the rest.
    pub summary: String,
    /// The whole report.
    pub report: String,
    /// The same as a page with maps; none for a file that was passed over.
    pub html: Option<String>,
    /// Its faults and doubts.
    pub diagnostics: Vec<Diagnostic>,
    /// Whether a mail to the officer was queued.
    pub alerted: bool,
}

/// What the register notes of an intake, beside what its report says.
pub(crate) struct Filing<'a> {
    pub(crate) via: Via,
    pub(crate) peer: Option<Administration>,
    pub(crate) original: Option<String>,
    pub(crate) fingerprint: &'a str,
    pub(crate) gist: &'a str,
}

impl Filing<'_> {
    /// Stores the intake with its result, and with `alert` queues the mail to the officer.
    pub(crate) fn file(
        &self,
        store: &Store,
        settings: &Settings,
        intake: &Intake<'_>,
        alert: bool,
    ) -> Result<IntakeResult> {
        let &Intake { number, received, name, outcome, findings, .. } = intake;
        let (subject, papers, mut json) = (intake.subject(), intake.papers(alert)?, Vec::new());
        findings.write_json(&mut json)?;
        store.add_intake(&NewIntake {
            number,
            received,
            via: self.via,
            name,
            peer: self.peer,
            original: self.original.as_deref(),
            fingerprint: self.fingerprint,
            gist: self.gist,
            outcome,
            subject: &subject,
            basis: findings.basis(),
            report: &papers.text,
            json: &String::from_utf8_lossy(&json),
            html: papers.html.as_deref(),
        })?;
        store.add_senders(number, intake.senders.iter().copied().chain(self.peer))?;
        if let Some(reason) = intake.hold_reason.as_ref().filter(|_| outcome == Outcome::Held) {
            store.add_hold(number, reason, &intake.summary(), alert)?;
        }
        if let Some(letter) = &papers.alert {
            outbox::queue(store, settings, &settings.officers, letter, received)?;
        }
        let (report, html, diagnostics) = (papers.text, papers.html, intake.diagnostics.into());
        Ok(IntakeResult {
            number,
            outcome,
            subject,
            summary: papers.summary,
            report,
            html,
            diagnostics,
            alerted: alert,
        })
    }
}
