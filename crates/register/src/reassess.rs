//! Assesses the whole register anew when what the results rest on has changed.

use fwacoord_core::{Basis, Role, Study};
use fwacoord_report::{Findings, Intake, Outcome, Tally};
use jiff::Timestamp;
use rusqlite::{Connection, OptionalExtension};
use serde_json::Value;

use crate::cases::{Actor, Subject, tracking};
use crate::holdings::Holdings;
use crate::intake::{Entry, next_number};
use crate::store::Result;
use crate::{Desk, Receipt, Register, Via, archive};

const CAUSES: [(&str, &str); 6] = [
    ("agreement_sha256", "the agreement file has changed"),
    ("borders_sha256", "the borders have changed"),
    ("terms_sha256", "the terms file has changed"),
    ("terms_in_force", "other terms are in force"),
    ("risk_threshold_db", "the risk threshold has changed"),
    ("program", "the program has been updated"),
];

/// Why the cases no longer rest on this basis, if they do not.
fn what_changed(connection: &Connection, basis: &Basis) -> Result<Option<String>> {
    let sql = "SELECT provenance FROM assessed JOIN basis ON basis.id = basis";
    let before: Option<String> = connection.query_row(sql, [], |row| row.get(0)).optional()?;
    let before: Value = before.map_or(Ok(Value::Null), |json| serde_json::from_str(&json))?;
    let now = serde_json::to_value(basis.provenance())?;
    let causes: Vec<_> =
        CAUSES.iter().filter(|(key, _)| before[key] != now[key]).map(|cause| cause.1).collect();
    Ok((!causes.is_empty()).then(|| causes.join(", and ")))
}

pub(crate) fn if_due(
    connection: &Connection,
    holdings: &Holdings,
    desk: &Desk,
    now: Timestamp,
) -> Result<Option<Receipt>> {
    let basis = desk.basis_at(now);
    let Some(cause) = what_changed(connection, &basis)? else { return Ok(None) };
    connection.execute(
        "INSERT OR REPLACE INTO assessed VALUES (1, ?)",
        [archive::keep_basis(connection, &basis)?],
    )?;
    if holdings.current().next().is_none() {
        return Ok(None);
    }
    let study = Study::new(&basis, holdings.members(|_| Role::Changed));
    let findings = Findings::new(&study, Some(desk.us));
    let number = next_number(connection)?;
    let actor = Actor { who: &format!("reassessment {number}"), now };
    let intake = Intake {
        number,
        name: &cause,
        received: now,
        senders: Vec::new(),
        contacts: Vec::new(),
        outcome: Outcome::Reassessed,
        hold_reason: None,
        tally: Tally::default(),
        diagnostics: &[],
        findings: &findings,
        cases: tracking::mark(connection, findings.conflicts(), desk.us, actor)?,
        resolved: tracking::clear(
            connection,
            &Subject::all(connection)?,
            findings.conflicts(),
            desk.us,
            actor,
        )?,
        uncovered: Vec::new(),
        reports: Vec::new(),
    };
    let entry =
        Entry { via: Via::Reassessment, peer: None, original: None, fingerprint: "", gist: "" };
    entry.store(connection, desk, &intake, intake.needs_officer()).map(Some)
}

impl Register {
    /// Brings the cases up to date after the agreement, the borders, the terms in force or the
    /// threshold have changed, and tells the officer of the differences. `None` if none has.
    pub fn reassess_if_due(&mut self, desk: &Desk, now: Timestamp) -> Result<Option<Receipt>> {
        if what_changed(&self.connection, &desk.basis_at(now))?.is_none() {
            return Ok(None);
        }
        let (transaction, holdings) = self.write_with_holdings()?;
        let receipt = if_due(&transaction, holdings, desk, now)?;
        transaction.commit()?;
        Ok(receipt)
    }
}
