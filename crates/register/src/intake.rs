//! Takes in one file: stores it, applies it, assesses it and queues the alert, in one transaction.

use std::collections::BTreeSet;

use fwacoord_core::{Administration, Diagnostic, Study};
use fwacoord_exchange::{Content, Contents};
use fwacoord_report::{Findings, Intake, Outcome};
use jiff::{Timestamp, ToSpan};
use rusqlite::{Connection, OptionalExtension, params};

use crate::archive::{self, checksum};
use crate::holdings::{self, Holdings};
use crate::mailbox::Origin;
use crate::plan::Plan;
use crate::sequence::History;
use crate::store::{Result, day_of, stamp};
use crate::{Desk, Register, hold, outbox, proposal};

/// How a file reached us.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Via {
    /// The inbox.
    Folder,
    /// `fwacoord import`.
    Command,
    /// IMAP.
    Mailbox,
    /// It was held, and the officer let it through.
    Release,
}

impl Via {
    fn name(self) -> &'static str {
        match self {
            Self::Folder => "folder",
            Self::Command => "command",
            Self::Mailbox => "mailbox",
            Self::Release => "release",
        }
    }
}

/// What became of a file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Receipt {
    /// Its number in the register.
    pub number: i64,
    /// What was done.
    pub outcome: Outcome,
    /// The result in one line.
    pub subject: String,
    /// The whole report.
    pub report: String,
    /// Its faults and doubts.
    pub diagnostics: Vec<Diagnostic>,
    /// Whether a mail to the officer was queued.
    pub alerted: bool,
}

/// A file that has been read, and waits for its transaction.
pub(crate) struct Arrival<'a> {
    pub(crate) name: &'a str,
    pub(crate) content: &'a Content,
    pub(crate) contents: Contents,
    pub(crate) via: Via,
    /// The verified sender of a mail.
    pub(crate) peer: Option<Administration>,
    pub(crate) mail: Option<Origin>,
    pub(crate) now: Timestamp,
}

impl<'a> Arrival<'a> {
    /// Reading needs no lock on the register.
    pub(crate) fn read(
        desk: &Desk,
        name: &'a str,
        content: &'a Content,
        via: Via,
        peer: Option<Administration>,
        now: Timestamp,
    ) -> Self {
        let mut contents = fwacoord_exchange::read(name, content, &desk.read_options(peer));
        // Every later notification would count as older than one with a mistyped year.
        let latest = day_of(now).saturating_add(1.year());
        for notification in &contents.notifications {
            if let Some(date) = notification.header.date.filter(|&date| date > latest) {
                let fault = Diagnostic::error(format!("{date} is more than a year ahead"));
                contents.diagnostics.push(fault.in_file(&notification.file).in_field("date"));
            }
        }
        Self { name, content, contents, via, peer, mail: None, now }
    }

    /// Whose assignments the file speaks of.
    pub(crate) fn senders(&self) -> Vec<Administration> {
        let named = self.contents.notifications.iter().filter_map(|n| n.header.from);
        let owners = self.contents.entries().map(|entry| entry.change.administration());
        named.chain(owners).collect::<BTreeSet<_>>().into_iter().collect()
    }

    fn contacts(&self, desk: &Desk) -> Vec<String> {
        let named = self.contents.notifications.iter().filter_map(|n| n.header.contact.clone());
        let peers = self
            .senders()
            .into_iter()
            .filter_map(|who| desk.peers.get(&who)?.addresses.first().cloned());
        named.chain(peers).collect::<BTreeSet<_>>().into_iter().take(6).collect()
    }

    /// What a neighbour tells a third country is a list of its own, with its own serial numbers.
    fn misaddressed(&self, us: Administration) -> Option<String> {
        let mut addressees = self.contents.notifications.iter().filter_map(|n| n.header.to);
        addressees.find(|&to| to != us).map(|to| format!("it is addressed to {to}, not to {us}"))
    }
}

impl Register {
    /// Takes in a file from the inbox or the command line.
    pub fn take_in(
        &mut self,
        desk: &Desk,
        name: &str,
        content: &Content,
        via: Via,
        now: Timestamp,
    ) -> Result<Receipt> {
        let arrival = Arrival::read(desk, name, content, via, None, now);
        let transaction = self.write()?;
        let receipt = take_in(&transaction, desk, arrival)?;
        transaction.commit()?;
        Ok(receipt)
    }
}

pub(crate) fn take_in(
    connection: &Connection,
    desk: &Desk,
    mut arrival: Arrival<'_>,
) -> Result<Receipt> {
    let senders = arrival.senders();
    let distrust = arrival.mail.as_ref().and_then(|mail| mail.distrust(&senders));
    proposal::review(&mut arrival.contents, &desk.basis);
    let original = archive::keep(connection, arrival.content)?;
    let fingerprint = match (&arrival.contents.fingerprint, &original) {
        (documents, _) if !documents.is_empty() => documents.clone(),
        (_, Some(bytes)) => bytes.clone(),
        (_, None) => checksum(format!("{} {:?}", arrival.name, arrival.content)),
    };
    let (holdings, history) =
        (Holdings::load(connection)?, History::load(connection, &fingerprint)?);
    let plan = Plan::new(&arrival.contents.notifications, &holdings, Some(&history));
    let diagnostics = [&arrival.contents.diagnostics[..], &plan.findings].concat();
    let study = Study::new(&desk.basis, plan.outcome());
    let findings = Findings::new(&study, Some(desk.us));

    let doubt = arrival
        .misaddressed(desk.us)
        .or(plan.hold_reason.clone())
        .filter(|_| arrival.via != Via::Release);
    let outcome = if arrival.mail.as_ref().is_some_and(|mail| mail.is_noise) {
        Outcome::Noted
    } else if distrust.is_some() {
        Outcome::Held
    } else if diagnostics.iter().any(Diagnostic::is_error) {
        Outcome::Rejected
    } else if doubt.is_some() {
        Outcome::Held
    } else {
        Outcome::Applied
    };
    let mut intake = Intake {
        number: connection
            .query_row("SELECT coalesce(max(id), 0) + 1 FROM intake", [], |row| row.get(0))?,
        name: arrival.name,
        received: arrival.now,
        contacts: arrival.contacts(desk),
        senders,
        outcome,
        hold_reason: distrust.clone().or(doubt),
        tally: plan.tally(),
        diagnostics: &diagnostics,
        findings: &findings,
    };
    let gist = checksum(intake.gist());
    // The officer who releases a file is shown the result, whatever came before.
    let is_repeat =
        arrival.via != Via::Release && is_repeat(connection, &intake, &fingerprint, &gist)?;
    if is_repeat && outcome != Outcome::Rejected {
        intake.outcome = Outcome::Duplicate;
    }

    let (number, subject, report) = (intake.number, intake.subject(), intake.report());
    connection.execute(
        "INSERT INTO intake (id, received_at, via, name, peer, original, fingerprint, gist, outcome, subject)
         VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
        params![
            number, stamp(arrival.now), arrival.via.name(), arrival.name, arrival.peer.map(String::from),
            original, fingerprint, gist, intake.outcome.to_string(), subject,
        ],
    )?;
    archive::keep_result(connection, number, &findings, &report)?;
    match intake.outcome {
        Outcome::Applied => holdings::apply(connection, number, &plan)?,
        // Strangers must not be able to flood the officer: their mail waits for the digest.
        Outcome::Held => hold::keep(connection, &intake, distrust.is_none())?,
        _ => {}
    }
    let alerted = intake.needs_officer() && !is_repeat && distrust.is_none();
    if alerted {
        outbox::queue(connection, desk, &desk.officers, &intake.alert(), arrival.now)?;
    }
    if let Some(mail) = &arrival.mail {
        mail.answer(connection, desk, &intake)?;
    }
    Ok(Receipt {
        number,
        outcome: intake.outcome,
        subject,
        report,
        alerted,
        diagnostics: diagnostics.clone(),
    })
}

/// Whether these documents came before, and there is nothing new to do or to say.
fn is_repeat(
    connection: &Connection,
    intake: &Intake<'_>,
    fingerprint: &str,
    gist: &str,
) -> Result<bool> {
    let earlier: Option<(String, bool)> = connection
        .query_row(
            "SELECT gist, decision IS NOT NULL FROM intake LEFT JOIN hold ON hold.intake = intake.id
             WHERE fingerprint = ? AND outcome = ? ORDER BY id DESC LIMIT 1",
            [fingerprint, &intake.outcome.to_string()],
            |row| row.try_into(),
        )
        .optional()?;
    Ok(earlier.is_some_and(|(earlier_gist, is_decided)| match intake.outcome {
        Outcome::Applied => {
            !intake.tally.changes_anything()
                && (intake.tally.superseded == 0 || earlier_gist == gist)
        }
        Outcome::Held => earlier_gist == gist && !is_decided,
        Outcome::Rejected => earlier_gist == gist,
        _ => false,
    }))
}
