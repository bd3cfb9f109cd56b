//! Clause 4: reports of interference, both ways, and objections. Nothing here is sent by itself.

use fwacoord_core::{
    Administration, Assignment, Basis, Conflict, Identity, Interferer, Role, Study, one_line,
};
use fwacoord_exchange::{Header, Notification, write_interference_report};
use fwacoord_report::{Attachment, Findings, Letter, interference_report, objection, ranking};
use jiff::Timestamp;
use rusqlite::Connection;

use crate::cases::{self, Actor, Subject};
use crate::holdings::Holdings;
use crate::store::{Result, day_of};
use crate::{Desk, Error, Register, outbox};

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
    connection: &Connection,
    desk: &Desk,
    holdings: &Holdings,
    receiver: &Assignment,
    observed: Option<&str>,
    actor: Actor<'_>,
) -> Result<Vec<String>> {
    let title = format!(
        "{} reports interference at its receiver {}",
        receiver.administration,
        one_line(&receiver.reference)
    );
    let case = actor.open(connection, &title)?;
    let ours = suspects(&desk.basis, holdings, receiver, Some(desk.us));
    let mut lines = vec![format!("Case {case}: {title}")];
    if let Some(observed) = observed {
        actor.log(connection, case, &format!("their observations: {observed}"))?;
        lines.push(format!("Their observations: {observed}"));
    }
    actor.log(
        connection,
        case,
        &format!("our transmitters, likeliest first:\n{}", ranking(receiver, &ours)),
    )?;
    let likeliest = ours.iter().take(MOST_NAMED).map(|suspect| {
        format!(
            "{} ({:.1} dB against the noise)",
            suspect.station.reference,
            suspect.interference - receiver.noise()
        )
    });
    lines.push(match likeliest.collect::<Vec<_>>() {
        none if none.is_empty() => {
            "No transmitter of ours in the register reaches it. To do: tell them so.".into()
        }
        some => format!(
            "To do: have these transmitters of ours checked, likeliest first, and answer: {}",
            some.join(", ")
        ),
    });
    Ok(lines)
}

/// The cases for the reports in a file that was accepted.
pub(crate) fn receive(
    connection: &Connection,
    desk: &Desk,
    holdings: &Holdings,
    report: &Notification,
    actor: Actor<'_>,
) -> Result<Vec<String>> {
    let receivers = report.entries.iter().filter_map(|entry| entry.change.assignment());
    let opened = receivers.map(|receiver| {
        open_case(
            connection,
            desk,
            holdings,
            receiver,
            report.header.observations.as_deref(),
            actor,
        )
    });
    Ok(opened.collect::<Result<Vec<_>>>()?.concat())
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
        desk: &Desk,
        reference: &str,
        to: Option<Administration>,
        observed: Option<&str>,
        now: Timestamp,
    ) -> Result<(String, Option<Draft>)> {
        let holdings = Holdings::load(&self.connection)?;
        let receiver = receiver(
            &holdings,
            &Identity { administration: desk.us, reference: reference.into() },
        )?;
        let mut all = suspects(&desk.basis, &holdings, receiver, None);
        let table = ranking(receiver, &all);
        let Some(to) = to.or(all.first().map(|first| first.station.administration)) else {
            return Ok((table, None));
        };
        all.retain(|suspect| suspect.station.administration == to);
        all.truncate(MOST_NAMED);
        let mut header = Header::default();
        (header.from, header.to, header.date) = (Some(desk.us), Some(to), Some(day_of(now)));
        (header.contact, header.observations) =
            (desk.officers.first().cloned(), observed.map(String::from));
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
        let sql = "SELECT max(id) FROM case_file WHERE state <> 'resolved'
                   AND (title = ? OR id IN (SELECT case_file FROM case_subject WHERE key = ?))";
        let case = self.connection.query_row(
            sql,
            [&letter.subject, &cases::risk_key(receiver)],
            |row| row.get(0),
        )?;
        Ok((table, Some(Draft { to, letter, case })))
    }

    /// Opens the case for a report that a neighbour made by letter or telephone.
    pub fn record_report(
        &mut self,
        desk: &Desk,
        of: &Identity,
        observed: Option<&str>,
        who: &str,
        now: Timestamp,
    ) -> Result<Vec<String>> {
        let transaction = self.write()?;
        let holdings = Holdings::load(&transaction)?;
        let lines = open_case(
            &transaction,
            desk,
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
        desk: &Desk,
        case: i64,
        observed: Option<&str>,
        now: Timestamp,
    ) -> Result<Draft> {
        cases::find(&self.connection, case)?;
        let subjects = Subject::of_case(&self.connection, case)?;
        let refused = || {
            Error::Refused(format!(
                "case {case} is no present breach of a neighbour; for a receiver, use `interference`"
            ))
        };
        let to = subjects
            .iter()
            .find(|s| s.kind != "risk" && s.administration != desk.us)
            .ok_or_else(refused)?
            .administration;
        let (holdings, basis, is_subject) =
            (Holdings::load(&self.connection)?, desk.basis_at(now), Subject::selector(&subjects));
        // Only their own stations, so that the report can reveal none of ours.
        let members = holdings
            .members(|station| if is_subject(station) { Role::Changed } else { Role::Background });
        let study = Study::new(&basis, members.filter(|member| member.0.administration == to));
        let findings = Findings::new(&study, Some(desk.us));
        let conflicts: Vec<&Conflict<'_>> = Subject::among(&subjects, findings.conflicts());
        if conflicts.is_empty() {
            return Err(refused());
        }
        Ok(Draft {
            to,
            letter: objection(&findings, &conflicts, desk.us, case, observed)?,
            case: Some(case),
        })
    }

    /// Queues a draft, and logs that in its case; a report of interference opens one if need be. Returns the case.
    pub fn send_draft(
        &mut self,
        desk: &Desk,
        draft: &Draft,
        who: &str,
        now: Timestamp,
    ) -> Result<i64> {
        let (address, actor) = (desk.address_of(draft.to)?, Actor { who, now });
        let transaction = self.write()?;
        let case =
            draft.case.map_or_else(|| actor.open(&transaction, &draft.letter.subject), Ok)?;
        transaction.execute(
            "UPDATE case_file SET state = 'acknowledged' WHERE id = ? AND state = 'open'",
            [case],
        )?;
        actor.log(&transaction, case, &format!("sent to {address}: {}", draft.letter.subject))?;
        outbox::queue(&transaction, desk, &[address.into()], &draft.letter, now)?;
        transaction.commit()?;
        Ok(case)
    }
}
