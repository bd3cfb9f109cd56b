//! Assesses the whole register anew when what the results rest on has changed.

use fwacoord_casework::{Agenda, Holdings, Outcome};
use fwacoord_core::{Basis, Role, Study};
use fwacoord_report::Findings;
use fwacoord_store::{Store, Via};
use jiff::Timestamp;

use crate::error::Result;
use crate::filing::{Filing, IntakeResult};
use crate::register::Register;
use crate::settings::Settings;
use crate::tracking::{self, Actor};

const CAUSES: [(&str, &str); 6] = [
    ("agreement_sha256", "the agreement file has changed"),
    ("borders_sha256", "the borders have changed"),
    ("terms_sha256", "the terms file has changed"),
    ("terms_in_force", "other terms are in force"),
    ("risk_threshold_db", "the risk threshold has changed"),
    ("program", "the program has been updated"),
];

/// Why the cases no longer rest on this basis, if they do not.
fn what_changed(store: &Store, basis: &Basis) -> Result<Option<String>> {
    let (before, now) = (store.assessed_on()?, serde_json::to_value(basis.provenance())?);
    let causes: Vec<_> =
        CAUSES.iter().filter(|(key, _)| before[key] != now[key]).map(|cause| cause.1).collect();
    Ok((!causes.is_empty()).then(|| causes.join(", and ")))
}

pub(crate) fn if_due(
    store: &Store,
    holdings: &Holdings,
    settings: &Settings,
    now: Timestamp,
) -> Result<Option<IntakeResult>> {
    let basis = settings.basis_at(now);
    let Some(cause) = what_changed(store, &basis)? else { return Ok(None) };
    store.set_assessed_on(&basis)?;
    if holdings.members(|_| Role::Changed).next().is_none() {
        return Ok(None);
    }
    let study = Study::new(&basis, holdings.members(|_| Role::Changed));
    let findings = Findings::new(&study, Some(settings.us));
    let (number, outcome) = (store.next_intake()?, Outcome::Reassessed);
    let actor = Actor { who: &format!("reassessment {number}"), now };
    let news = tracking::after_audit(store, &findings, settings.us, actor)?;
    let agenda = Agenda::new(&[], findings.conflicts(), &news.marks, Some(settings.us));
    let alert = agenda.with_case_events(news.events()).needs_officer(outcome);
    let intake = news.in_words(number, &cause, now, outcome, &findings);
    let filing =
        Filing { via: Via::Reassessment, peer: None, original: None, fingerprint: "", gist: "" };
    filing.file(store, settings, &intake, alert).map(Some)
}

impl Register {
    /// Brings the cases up to date after the agreement, the borders, the terms in force or the
    /// threshold have changed, and tells the officer of the differences. `None` if none has.
    pub fn reassess_if_due(
        &mut self,
        settings: &Settings,
        now: Timestamp,
    ) -> Result<Option<IntakeResult>> {
        if what_changed(&self.store, &settings.basis_at(now))?.is_none() {
            return Ok(None);
        }
        let (transaction, holdings) = self.write_with_holdings()?;
        let result = if_due(&transaction, holdings, settings, now)?;
        transaction.commit()?;
        Ok(result)
    }
}
