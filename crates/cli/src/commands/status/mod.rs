//! `status`: whether anything needs a person.

mod metrics;

use std::path::Path;

use anyhow::Result;
use fwacoord_core::one_line;
use fwacoord_office::{Contact, Duty, Office};
use fwacoord_register::Undelivered;
use fwacoord_report::{HeldItem, counted, timestamp};
use jiff::{SignedDuration, Timestamp};
use rustix::fs::Access;
use rustix::io::Errno;
use serde::Serialize;

use crate::{Exit, console};

/// Mail that has not failed yet needs a person only when it has waited this long.
const OVERDUE: SignedDuration = SignedDuration::from_mins(10);

#[derive(Default, Serialize)]
struct Status {
    daemon_running: bool,
    inbox: Option<Contact>,
    intake: Option<Contact>,
    mailbox: Option<Contact>,
    review: Contact,
    outbox: Contact,
    mail_queue: Vec<Undelivered>,
    held: Vec<HeldItem>,
    open_cases: usize,
    acknowledged_cases: usize,
    /// Without it, the counts above mean nothing.
    register_readable: bool,
    /// Each says what to do.
    needs_attention: Vec<String>,
}

pub(super) fn status(json: bool, prometheus: Option<&Path>, office: &Office) -> Result<Exit> {
    let (mut health, now) = (office.health()?, Timestamp::now());
    let mut contact = |duty| health.0.remove(&duty).unwrap_or_default();
    let mut status = Status {
        daemon_running: office.daemon_is_running(),
        inbox: office.inbox.as_ref().map(|_| contact(Duty::Inbox)),
        intake: office.inbox.as_ref().map(|_| contact(Duty::Intake)),
        mailbox: office.imap.as_ref().map(|_| contact(Duty::Mailbox)),
        review: contact(Duty::Review),
        outbox: contact(Duty::Outbox),
        ..Status::default()
    };
    let of_register = status
        .read_register(office)
        .unwrap_or_else(|error| Some(format!("Mail, held files and cases are unknown: {error:#}")));
    status.needs_attention = status.troubles(now).into_iter().chain(of_register).collect();
    // The daemon could not write that down.
    if rustix::fs::access(&office.state_dir, Access::WRITE_OK) == Err(Errno::ROFS) {
        status
            .needs_attention
            .push(format!("{} is on a read-only file system.", office.state_dir.display()));
    }
    if prometheus.is_some() {
        console::deliver(prometheus, metrics::text(&status, now))?;
    }
    if json { console::print_json(&status) } else { console::print(status.text()) }?;
    Ok(Exit::attention_if(!status.needs_attention.is_empty()))
}

fn title(duty: Duty) -> String {
    let (first, rest) = duty.name().split_at(1);
    first.to_uppercase() + rest
}

impl Status {
    /// Returns a doubt whether it is the register that has been in use.
    fn read_register(&mut self, office: &Office) -> Result<Option<String>> {
        let register = office.existing_register()?;
        let cases = register.cases(false)?;
        self.open_cases = cases.iter().filter(|case| case.state == "open").count();
        self.acknowledged_cases = cases.len() - self.open_cases;
        (self.mail_queue, self.held) = (register.undelivered()?, register.held()?);
        self.register_readable = true;
        let processed =
            office.inbox.iter().flat_map(|inbox| inbox.dir.join("processed").read_dir());
        let filed = processed.flatten().count();
        let known = register.received()?.len();
        Ok((filed > known).then(|| format!(
            "The inbox's processed/ holds {}, but the register knows only {known}. Restore it, or move the files back into the inbox.", counted(filed, "file"))))
    }

    fn sources(&self) -> impl Iterator<Item = (Duty, &Contact)> {
        [(Duty::Inbox, &self.inbox), (Duty::Mailbox, &self.mailbox)]
            .into_iter()
            .filter_map(|(duty, contact)| Some((duty, contact.as_ref()?)))
    }

    fn duties(&self) -> impl Iterator<Item = (Duty, &Contact)> {
        let intake = self.intake.iter().map(|contact| (Duty::Intake, contact));
        self.sources()
            .chain(intake)
            .chain([(Duty::Review, &self.review), (Duty::Outbox, &self.outbox)])
    }

    fn refused(&self) -> usize {
        self.mail_queue.iter().filter(|mail| mail.refused).count()
    }

    fn oldest_waiting(&self) -> Option<Timestamp> {
        self.mail_queue.iter().filter(|mail| !mail.refused).map(|mail| mail.queued).min()
    }

    fn troubles(&self, now: Timestamp) -> Vec<String> {
        let mut troubles = Vec::new();
        if !self.daemon_running {
            troubles.push(
                "The daemon is not running, so nothing is taken in or sent. Start it.".into(),
            );
        }
        let last_sign = self.duties().filter_map(|(_, contact)| contact.last_contact).max();
        if let Some(at) =
            last_sign.filter(|&at| self.daemon_running && now.duration_since(at) > OVERDUE)
        {
            troubles.push(format!(
                "The daemon has got nothing done since {}. Read its log.",
                timestamp(at)
            ));
        }
        for (duty, contact) in self.duties() {
            if let Some((since, error)) = contact.failing_since.zip(contact.error.as_ref()) {
                troubles.push(format!(
                    "{} failing since {}: {error}",
                    title(duty),
                    timestamp(since)
                ));
            }
        }
        for mail in &self.mail_queue {
            let (what, error) =
                (format!("\"{}\" to {}", mail.subject, mail.recipient), mail.error.as_deref());
            if mail.refused {
                troubles.push(format!(
                    "Mail {what} was refused: {}. Use `mail retry` or `mail dismiss`.",
                    error.unwrap_or_default()
                ));
            } else if error.is_some() || now.duration_since(mail.queued) > OVERDUE {
                troubles.push(format!(
                    "Mail {what} waits since {}: {}. `mail test` tries the server.",
                    timestamp(mail.queued),
                    error.unwrap_or("not tried yet")
                ));
            }
        }
        if !self.held.is_empty() {
            troubles.push(format!("{} held. `held` lists them.", counted(self.held.len(), "file")));
        }
        if self.open_cases > 0 {
            troubles.push(format!(
                "{} not acknowledged. `cases` lists them.",
                counted(self.open_cases, "case")
            ));
        }
        troubles
    }

    fn text(&self) -> String {
        let daemon = if self.daemon_running { "running" } else { "not running" };
        let mut lines = vec![("Daemon".into(), daemon.into())];
        for (duty, contact) in self.sources() {
            let reached = contact.last_contact.map(|at| format!("last reached {}", timestamp(at)));
            lines.push((title(duty), reached.unwrap_or("never reached".into())));
        }
        let (refused, oldest) = (self.refused(), self.oldest_waiting());
        let since =
            oldest.map(|at| format!(" (the oldest since {})", timestamp(at))).unwrap_or_default();
        lines.extend([
            (
                "Mail".into(),
                format!("{} waiting{since}, {refused} refused", self.mail_queue.len() - refused),
            ),
            ("Held".into(), self.held.len().to_string()),
            (
                "Cases".into(),
                format!("{} open, {} acknowledged", self.open_cases, self.acknowledged_cases),
            ),
        ]);
        let mut text: String =
            lines.iter().map(|(label, value)| format!("{label:9}{value}\n")).collect();
        text += if self.needs_attention.is_empty() {
            "\nNothing needs a person.\n"
        } else {
            "\nNeeds a person:\n"
        };
        text + &self
            .needs_attention
            .iter()
            .map(|trouble| format!("- {}\n", one_line(trouble)))
            .collect::<String>()
    }
}
