//! Clause 4: reports of interference, both ways, and objections. Nothing here is sent by itself.

use fwacoord_casework::{CaseState, Holdings, Subject, day_of};
use fwacoord_core::{
    Administration, Assignment, Basis, Conflict, Identity, Interferer, Role, Study,
};
use fwacoord_exchange::{Contents, Header, Scope, write_interference_report};
use fwacoord_report::{
    Attachment, Findings, Letter, ReportedInterference, interference_report, objection, ranking,
};
use fwacoord_store::Store;
use jiff::Timestamp;

use crate::error::{Error, Result};
use crate::outbox;
use crate::register::Register;
use crate::settings::Settings;
use crate::tracking::{Actor, find, subjects_of};

/// A report names the neighbour's likeliest few.
const MOST_NAMED: usize = 5;

/// A letter to a neighbour that has not been sent.
#[non_exhaustive]
pub struct Draft {
    /// The neighbour.
    pub to: Administration,
    /// The letter.
    pub letter: Letter,
    /// The case that it belongs to, if there is one yet.
    case: Option<i64>,
}

/// The foreign transmitters that reach a receiver; with `of`, only that administration's.
fn suspects<'a>(
    basis: &'a Basis,
    holdings: &'a Holdings,
    receiver: &'a Assignment,
    of: Option<Administration>,
) -> Vec<Interferer<'a>> {
    let members = holdings.members(|_| Role::Background);
    Study::new(basis, members.filter(|member| of.is_none_or(|of| member.0.administration == of)))
        .suspects(receiver)
}

/// Opens a case that ranks our own transmitters, and returns its lines for the officer.
fn open_case(
    store: &Store,
    settings: &Settings,
    holdings: &Holdings,
    receiver: &Assignment,
    observed: Option<&str>,
    actor: Actor<'_>,
) -> Result<Vec<String>> {
    let ours = suspects(&settings.basis, holdings, receiver, Some(settings.us));
    let reported = ReportedInterference::new(receiver, observed, &ours, MOST_NAMED);
    let case = actor.open(store, &reported.title)?;
    reported.log.iter().try_for_each(|line| actor.log(store, case, line))?;
    Ok(reported.lines(case))
}

/// The cases for the reports in a file that was accepted.
pub(crate) fn receive(
    store: &Store,
    settings: &Settings,
    holdings: &Holdings,
    contents: &Contents,
    actor: Actor<'_>,
) -> Result<Vec<String>> {
    let mut lines = Vec::new();
    for report in contents.notifications.iter().filter(|n| n.header.scope == Scope::Interference) {
        let observed = report.header.observations.as_deref();
        for receiver in report.entries.iter().filter_map(|entry| entry.change.assignment()) {
            lines.extend(open_case(store, settings, holdings, receiver, observed, actor)?);
        }
    }
    Ok(lines)
}

fn receiver<'a>(holdings: &'a Holdings, identity: &Identity) -> Result<&'a Assignment> {
    let found = holdings
        .get(identity)
        .filter(|station| station.rx_frequency_mhz.is_some() && !station.passive);
    let Identity { administration, reference } = identity;
    found.ok_or_else(|| {
        Error::Refused(format!("the register has no receiver {reference} of {administration}"))
    })
}

impl Register {
    /// For a receiver of ours: all likely foreign sources as a table, and the report to the
    /// administration `to`, or else to that of the likeliest. No report if nobody reaches it.
    pub fn investigate(
        &self,
        settings: &Settings,
        reference: &str,
        to: Option<Administration>,
        observed: Option<&str>,
        now: Timestamp,
    ) -> Result<(String, Option<Draft>)> {
        let holdings = self.holdings()?;
        let receiver = receiver(
            &holdings,
            &Identity { administration: settings.us, reference: reference.into() },
        )?;
        let mut all = suspects(&settings.basis, &holdings, receiver, None);
        let table = ranking(receiver, &all);
        let Some(to) = to.or(all.first().map(|first| first.station.administration)) else {
            return Ok((table, None));
        };
        all.retain(|suspect| suspect.station.administration == to);
        all.truncate(MOST_NAMED);
        let mut header = Header::default();
        (header.from, header.to, header.date) = (Some(settings.us), Some(to), Some(day_of(now)));
        (header.contact, header.observations) =
            (settings.officers.first().cloned(), observed.map(String::from));
        let bytes = write_interference_report(
            &header,
            receiver,
            &Vec::from_iter(all.iter().map(|suspect| suspect.station)),
        )?;
        let file = Attachment {
            name: "interference-report.xml".into(),
            media_type: "application/octet-stream",
            bytes,
        };
        let letter = interference_report(receiver, &all, observed, file);
        let case = self.store.case_about(&letter.subject, &Subject::key_of_receiver(receiver))?;
        Ok((table, Some(Draft { to, letter, case })))
    }

    /// Opens the case for a report that a neighbour made by letter or telephone.
    pub fn record_report(
        &mut self,
        settings: &Settings,
        of: &Identity,
        observed: Option<&str>,
        who: &str,
        now: Timestamp,
    ) -> Result<Vec<String>> {
        let transaction = self.store.write()?;
        let holdings = transaction.holdings()?;
        let lines = open_case(
            &transaction,
            settings,
            &holdings,
            receiver(&holdings, of)?,
            observed,
            Actor { who, now },
        )?;
        transaction.commit()?;
        Ok(lines)
    }

    /// The objection to a neighbour's breach.
    pub fn draft_objection(
        &self,
        settings: &Settings,
        case: i64,
        observed: Option<&str>,
        now: Timestamp,
    ) -> Result<Draft> {
        find(&self.store, case)?;
        let subjects = subjects_of(&self.store, case)?;
        let refused = || {
            Error::Refused(format!(
                "case {case} is no present breach of a neighbour; for a receiver, use `interference`"
            ))
        };
        let to = subjects
            .iter()
            .find(|s| !s.is_receiver() && s.administration != settings.us)
            .ok_or_else(refused)?
            .administration;
        let (holdings, basis, is_subject) =
            (self.holdings()?, settings.basis_at(now), Subject::selector(&subjects));
        // Only their own stations, so that the report can reveal none of ours.
        let members = holdings
            .members(|station| if is_subject(station) { Role::Changed } else { Role::Background });
        let study = Study::new(&basis, members.filter(|member| member.0.administration == to));
        let findings = Findings::new(&study, Some(settings.us));
        let conflicts: Vec<&Conflict<'_>> = Subject::among(&subjects, findings.conflicts());
        if conflicts.is_empty() {
            return Err(refused());
        }
        Ok(Draft {
            to,
            letter: objection(&findings, &conflicts, settings.us, case, observed)?,
            case: Some(case),
        })
    }

    /// Queues a draft, and logs that in its case; a report of interference opens one if need be. Returns the case.
    pub fn send_draft(
        &mut self,
        settings: &Settings,
        draft: &Draft,
        who: &str,
        now: Timestamp,
    ) -> Result<i64> {
        let (address, actor) = (settings.address_of(draft.to)?, Actor { who, now });
        let transaction = self.store.write()?;
        let case =
            draft.case.map_or_else(|| actor.open(&transaction, &draft.letter.subject), Ok)?;
        if find(&transaction, case)?.is(CaseState::Open) {
            transaction.set_case_state(case, CaseState::Acknowledged)?;
        }
        actor.log(&transaction, case, &format!("sent to {address}: {}", draft.letter.subject))?;
        outbox::queue(&transaction, settings, &[address.into()], &draft.letter, now)?;
        transaction.commit()?;
        Ok(case)
    }
}
