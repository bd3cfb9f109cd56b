//! Takes in one file: stores it, applies it, assesses it and queues the alert, in one transaction.

use std::collections::BTreeSet;

use fwacoord_core::{Administration, Diagnostic, Severity, Study};
use fwacoord_exchange::{Content, Contents, Scope};
use fwacoord_report::{Findings, Intake, Outcome};
use jiff::civil::Date;
use jiff::{Span, Timestamp, ToSpan};
use rusqlite::{Connection, OptionalExtension, params};

use crate::archive::{self, checksum};
use crate::cases::{Actor, tracking};
use crate::holdings::{self, Holdings};
use crate::mailbox::Origin;
use crate::plan::Plan;
use crate::sequence::History;
use crate::store::{Result, day_of, stamp};
use crate::{Desk, Register, disputes, hold, outbox, proposal, reassess};

/// How a file reached us.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Via {
    /// The inbox.
    Folder,
    /// `fwacoord import`.
    Command,
    /// IMAP.
    Mailbox,
    /// It was held, and the officer let it through.
    Release,
    /// No file: the basis has changed.
    Reassessment,
}

impl Via {
    fn name(self) -> &'static str {
        match self {
            Self::Folder => "folder",
            Self::Command => "command",
            Self::Mailbox => "mailbox",
            Self::Release => "release",
            Self::Reassessment => "reassessment",
        }
    }
}

/// What is to be done with a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Handling {
    /// The usual.
    Assess,
    /// Keep it unread and hold it, since it has crashed or stalled the daemon again and again.
    SetAside,
}

const SET_ASIDE: &str = "its assessment crashed or stalled three times, so it is NOT ASSESSED; \
                         releasing it tries again, outside the daemon";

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
    /// The same as a page with maps; none for a file that was passed over.
    pub html: Option<String>,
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
    handling: Handling,
    /// The verified sender of a mail.
    pub(crate) peer: Option<Administration>,
    pub(crate) mail: Option<Origin>,
    /// The number under which it was held.
    held_since: Option<i64>,
    pub(crate) now: Timestamp,
}

impl<'a> Arrival<'a> {
    /// Reading needs no lock on the register.
    pub(crate) fn read(
        desk: &Desk,
        name: &'a str,
        content: &'a Content,
        via: Via,
        handling: Handling,
        peer: Option<Administration>,
        now: Timestamp,
    ) -> Self {
        let mut contents = match handling {
            Handling::Assess => fwacoord_exchange::read(name, content, &desk.read_options(peer)),
            Handling::SetAside => Contents::default(),
        };
        let ahead = |date: Date, by: Span| date > day_of(now).saturating_add(by);
        for notification in &contents.notifications {
            let finding = match notification.header.date {
                Some(date) if ahead(date, 1.year()) => {
                    Diagnostic::error(format!("{date} is more than a year ahead"))
                }
                Some(date) if ahead(date, 3.days()) => {
                    Diagnostic::new(Severity::Attention, format!("{date} lies in the future"))
                }
                _ => continue,
            };
            contents.diagnostics.push(finding.in_file(&notification.file).in_field("date"));
        }
        Self { name, content, contents, via, handling, peer, mail: None, held_since: None, now }
    }

    /// The same, for a held file that the officer lets through.
    pub(crate) fn released(self, number: i64) -> Self {
        Self { held_since: Some(number), ..self }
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
    /// Takes in a file from the command line.
    pub fn import(
        &mut self,
        desk: &Desk,
        name: &str,
        content: &Content,
        now: Timestamp,
    ) -> Result<Receipt> {
        let arrival = Arrival::read(desk, name, content, Via::Command, Handling::Assess, None, now);
        let (transaction, holdings) = self.write_with_holdings()?;
        let receipt = take_in(&transaction, holdings, desk, arrival)?;
        transaction.commit()?;
        Ok(receipt)
    }
}

pub(crate) fn take_in(
    connection: &Connection,
    holdings: &Holdings,
    desk: &Desk,
    mut arrival: Arrival<'_>,
) -> Result<Receipt> {
    let is_set_aside = arrival.handling == Handling::SetAside;
    if !is_set_aside {
        // Or a conflict that a new basis causes would be put down to this file.
        reassess::if_due(connection, holdings, desk, arrival.now)?;
    }
    let (senders, basis) = (arrival.senders(), desk.basis_at(arrival.now));
    let distrust = arrival.mail.as_ref().and_then(|mail| mail.distrust(&senders));
    proposal::review(&mut arrival.contents, &basis);
    let original = archive::keep(connection, arrival.content)?;
    let fingerprint = match (&arrival.contents.fingerprint, &original) {
        (documents, _) if !documents.is_empty() => documents.clone(),
        (_, Some(bytes)) => bytes.clone(),
        (_, None) => checksum(format!("{} {:?}", arrival.name, arrival.content)),
    };
    let history = History::load(connection, &fingerprint, arrival.held_since, basis.day())?;
    let plan = Plan::new(&arrival.contents.notifications, holdings, Some(&history), basis.day());
    let diagnostics = [&arrival.contents.diagnostics[..], &plan.findings].concat();
    let study = Study::new(&basis, plan.outcome());
    let findings = Findings::new(&study, Some(desk.us));

    let doubt = arrival
        .misaddressed(desk.us)
        .or(plan.hold_reason.clone())
        .or(is_set_aside.then(|| SET_ASIDE.into()))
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
        number: next_number(connection)?,
        name: arrival.name,
        received: arrival.now,
        contacts: arrival.contacts(desk),
        senders,
        outcome,
        hold_reason: distrust.clone().or(doubt),
        tally: plan.tally(),
        diagnostics: &diagnostics,
        findings: &findings,
        cases: Vec::new(),
        resolved: Vec::new(),
        uncovered: Vec::new(),
        reports: Vec::new(),
    };
    let gist = checksum(intake.gist());
    // The officer who releases a file is shown the result, whatever came before.
    let is_repeat =
        arrival.via != Via::Release && is_repeat(connection, &intake, &fingerprint, &gist)?;
    if is_repeat && outcome != Outcome::Rejected {
        intake.outcome = Outcome::Duplicate;
    }

    let actor = Actor { who: &format!("file {}", intake.number), now: arrival.now };
    if intake.outcome == Outcome::Applied {
        intake.cases = tracking::mark(connection, findings.conflicts(), desk.us, actor)?;
        (intake.resolved, intake.uncovered) = tracking::clear_after(
            connection,
            &plan.replaced(),
            plan.outcome(),
            &basis,
            desk.us,
            actor,
        )?;
        for report in
            arrival.contents.notifications.iter().filter(|n| n.header.scope == Scope::Interference)
        {
            intake.reports.extend(disputes::receive(connection, desk, holdings, report, actor)?);
        }
    }
    // Strangers must not be able to flood the officer: their mail waits for the digest.
    let alert = intake.needs_officer() && !is_repeat && distrust.is_none();
    let entry = Entry {
        via: arrival.via,
        peer: arrival.peer,
        original,
        fingerprint: &fingerprint,
        gist: &gist,
    };
    let receipt = entry.store(connection, desk, &intake, alert)?;
    match intake.outcome {
        Outcome::Applied => holdings::apply(connection, intake.number, &plan)?,
        Outcome::Held => hold::keep(connection, &intake, alert)?,
        _ => {}
    }
    if let Some(mail) = &arrival.mail {
        mail.answer(connection, desk, &intake)?;
    }
    Ok(receipt)
}

pub(crate) fn next_number(connection: &Connection) -> Result<i64> {
    Ok(connection.query_row("SELECT coalesce(max(id), 0) + 1 FROM intake", [], |row| row.get(0))?)
}

/// What the register notes of an intake, beside what its report says.
pub(crate) struct Entry<'a> {
    pub(crate) via: Via,
    pub(crate) peer: Option<Administration>,
    pub(crate) original: Option<String>,
    pub(crate) fingerprint: &'a str,
    pub(crate) gist: &'a str,
}

impl Entry<'_> {
    /// Stores the intake with its result, and with `alert` queues the mail to the officer.
    pub(crate) fn store(
        &self,
        connection: &Connection,
        desk: &Desk,
        intake: &Intake<'_>,
        alert: bool,
    ) -> Result<Receipt> {
        let (number, subject, papers) = (intake.number, intake.subject(), intake.papers(alert)?);
        connection.execute(
            "INSERT INTO intake (id, received_at, via, name, peer, original, fingerprint, gist, outcome, subject)
             VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
            params![
                number, stamp(intake.received), self.via.name(), intake.name, self.peer.map(String::from),
                self.original, self.fingerprint, self.gist, intake.outcome.to_string(), subject,
            ],
        )?;
        archive::keep_result(connection, number, intake.findings, &papers)?;
        if let Some(letter) = &papers.alert {
            outbox::queue(connection, desk, &desk.officers, letter, intake.received)?;
        }
        let diagnostics = intake.diagnostics.into();
        Ok(Receipt {
            number,
            outcome: intake.outcome,
            subject,
            report: papers.text,
            html: papers.html,
            diagnostics,
            alerted: alert,
        })
    }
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
