//! Assesses the whole register anew when what the results rest on has changed.

use fwacoord_casework::{Doubts, Outcome, standing_doubts};
use fwacoord_core::{Basis, Role, Study};
use fwacoord_store::{Store, Via};
use jiff::Timestamp;

use crate::bulletin::Bulletin;
use crate::doubting::Doubted;
use crate::error::Result;
use crate::filing::{Filing, IntakeResult};
use crate::register::{Kept, Register};
use crate::settings::Settings;
use crate::tracking::Actor;

const CAUSES: [(&str, &str); 7] = [
    ("agreement_sha256", "the agreement file has changed"),
    ("borders_sha256", "the borders have changed"),
    ("terms_sha256", "the terms file has changed"),
    ("terms_in_force", "other terms are in force"),
    ("risk_threshold_db", "the risk threshold has changed"),
    ("terrain", "the terrain model has changed"),
    ("program", "the program has been updated"),
];

/// Why the cases no longer rest on this basis, if they do not.
fn what_changed(store: &Store, basis: &Basis) -> Result<Option<String>> {
    let (before, now) = (store.assessed_on()?, serde_json::to_value(basis.provenance())?);
    // Cases from an older schema need an assessment, whatever the program calls itself.
    let is_upgraded = store.has_untold_subject()? || store.has_case_of_old_echo()?;
    let has_changed = |key: &str| before[key] != now[key] || (key == "program" && is_upgraded);
    let causes: Vec<_> =
        CAUSES.iter().filter(|(key, _)| has_changed(key)).map(|cause| cause.1).collect();
    Ok((!causes.is_empty()).then(|| causes.join(", and ")))
}

pub(crate) fn if_due(
    store: &Store,
    kept: &Kept,
    settings: &Settings,
    now: Timestamp,
) -> Result<Option<IntakeResult>> {
    let basis = settings.basis_at(now);
    let Some(cause) = what_changed(store, &basis)? else { return Ok(None) };
    store.set_assessed_on(&basis)?;
    if kept.holdings.members(|_| Role::Changed).next().is_none() {
        return Ok(None);
    }
    let mut study = Study::new(&basis, kept.holdings.members(|_| Role::Changed));
    let (us, number, outcome) = (settings.us, store.next_intake()?, Outcome::Reassessed);
    let actor = Actor { who: &format!("reassessment {number}"), now };
    let doubted = Doubted::new(store, standing_doubts(&study, us), &Doubts::new(&[], []))?;
    store.add_told_doubts(&doubted.keys)?;
    let news = Bulletin::enter(store, &mut study, &[], us, actor)?.for_reader(kept, None);
    let alert = news.agenda(us, &doubted, kept.defers_shielded).needs_officer(outcome);
    let intake = news.in_words(
        number,
        &cause,
        now,
        outcome,
        &doubted.diagnostics[..doubted.diagnostics.len() - doubted.known],
    );
    let filing =
        Filing { via: Via::Reassessment, peer: None, original: None, fingerprint: "", gist: "" };
    filing.file(store, settings, &intake, alert).map(Some)
}

impl Register {
    /// Brings the cases up to date after the agreement, the borders, the terms in force, the terrain
    /// or the threshold have changed, and tells the officer of the differences. `None` if none has.
    pub fn reassess_if_due(
        &mut self,
        settings: &Settings,
        now: Timestamp,
    ) -> Result<Option<IntakeResult>> {
        if what_changed(&self.store, &settings.basis_at(now))?.is_none() {
            return Ok(None);
        }
        let (transaction, kept) = self.write_with_holdings()?;
        let result = if_due(&transaction, kept, settings, now)?;
        transaction.commit()?;
        Ok(result)
    }
}
