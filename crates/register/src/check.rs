//! Judges files or the whole register as the intake would, and stores nothing.

use fwacoord_casework::{
    Agenda, ChangeSet, Chronology, Hold, Holdings, review, review_dates, standing_doubts,
};
use fwacoord_core::{Administration, Basis, Diagnostic, Role, Severity, Study};
use fwacoord_exchange::{Contents, Scope};
use fwacoord_report::{Findings, would_ask, would_hold, would_open_report, would_resolve};

use crate::error::Result;
use crate::intake::chronology;
use crate::register::Register;
use crate::requests::RequestReview;
use crate::tracking::CaseReview;

/// What a check or an audit has found.
#[non_exhaustive]
pub struct Judgement<'a> {
    /// Of the valid records.
    pub findings: Findings<'a>,
    /// Every fault and doubt, and whatever else the intake would tell the officer.
    pub diagnostics: Vec<Diagnostic>,
    /// Whether any record was valid.
    pub has_valid_records: bool,
    has_news: bool,
}

impl Judgement<'_> {
    /// Whether there is a conflict, or anything else that the daemon would mail about.
    pub fn needs_officer(&self) -> bool {
        self.has_news
            || self.diagnostics.iter().any(|one| one.severity != Severity::Warning)
            || self.findings.has_conflict()
    }
}

/// Judges files together, on top of the register of an administration or alone.
pub fn check<T>(
    mut files: Vec<Contents>,
    basis: &Basis,
    register: Option<(&Register, Administration)>,
    then: impl FnOnce(&Judgement<'_>) -> T,
) -> Result<T> {
    let (us, today) = (register.map(|(_, us)| us), basis.day());
    let mut diagnostics = Vec::new();
    for contents in &mut files {
        review_dates(contents, today);
        review(contents, basis);
        diagnostics.append(&mut contents.diagnostics);
        let reports =
            contents.notifications.iter().filter(|n| n.header.scope == Scope::Interference);
        diagnostics.extend(reports.map(|report| would_open_report().in_file(&report.file)));
        diagnostics.extend(
            us.and_then(|us| Hold::of_addressee(contents, us)).map(|hold| would_hold(&hold)),
        );
    }
    let snapshot = register.map(|(register, _)| register.store.snapshot()).transpose()?;
    let (holdings, order) = match &snapshot {
        Some(store) => {
            let fingerprint = if let [only] = &files[..] { &only.fingerprint } else { "" };
            (store.holdings()?, chronology(store, &files, fingerprint, None, today)?)
        }
        None => (Holdings::default(), Chronology::unknown(today)),
    };
    let changes = ChangeSet::new(&files, &holdings, &order);
    let mut study = Study::new(basis, changes.members());
    diagnostics.extend(changes.findings.iter().cloned().chain(changes.hold.iter().map(would_hold)));
    let requests = RequestReview::new(snapshot.as_deref().zip(us), &changes)?;
    diagnostics.extend(requests.asked.iter().map(|request| would_ask(request.0)));
    diagnostics.extend(requests.resolved.iter().map(would_resolve));

    let findings = match snapshot.zip(register) {
        Some((store, (register, us))) => {
            let cases = CaseReview::new(&store, &mut study, &changes.replaced(), us)?;
            diagnostics.extend(cases.resolved.iter().map(would_resolve));
            cases.findings(&study, us).directed(register.directions())
        }
        None => Findings::new(&study, None),
    };
    let has_news =
        us.is_some() && Agenda::new(findings.conflicts(), findings.cases(), us, 0, 0).conflicts > 0;
    diagnostics.extend(study.doubts(us).into_iter().chain(study.link_warnings()));
    let has_valid_records = changes.steps.iter().any(|step| step.assignment.is_some());
    Ok(then(&Judgement { findings, diagnostics, has_valid_records, has_news }))
}

impl Register {
    /// Judges the whole register.
    pub fn audit<T>(
        &self,
        basis: &Basis,
        us: Administration,
        then: impl FnOnce(&Judgement<'_>) -> T,
    ) -> Result<T> {
        let holdings = self.holdings()?;
        let study = Study::new(basis, holdings.members(|_| Role::Changed));
        let findings = Findings::new(&study, Some(us)).directed(self.directions());
        let diagnostics = standing_doubts(&study, us);
        Ok(then(&Judgement { findings, diagnostics, has_valid_records: true, has_news: false }))
    }
}
