//! `status`: whether anything needs a person.

use anyhow::Result;
use fwacoord_core::one_line;
use fwacoord_office::Office;
use fwacoord_register::{Contact, Source, Undelivered};
use fwacoord_report::{HeldItem, counted, timestamp};
use jiff::{SignedDuration, Timestamp};
use serde::Serialize;

use crate::{Exit, console};

/// Mail that has not failed yet needs a person only when it has waited this long.
const OVERDUE: SignedDuration = SignedDuration::from_mins(10);

#[derive(Serialize)]
struct Status {
    daemon_running: bool,
    inbox: Option<Contact>,
    mailbox: Option<Contact>,
    mail_queue: Vec<Undelivered>,
    held: Vec<HeldItem>,
    open_cases: usize,
    acknowledged_cases: usize,
    /// Each says what to do.
    needs_attention: Vec<String>,
}

pub(super) fn status(json: bool, office: &Office) -> Result<Exit> {
    let register = office.register()?;
    let cases = register.cases(false)?;
    let open_cases = cases.iter().filter(|case| case.state == "open").count();
    let mut status = Status {
        daemon_running: office.daemon_is_running(),
        inbox: office.inbox.as_ref().map(|_| register.contact(Source::Inbox)).transpose()?,
        mailbox: office.imap.as_ref().map(|_| register.contact(Source::Mailbox)).transpose()?,
        mail_queue: register.undelivered()?,
        held: register.held()?,
        open_cases,
        acknowledged_cases: cases.len() - open_cases,
        needs_attention: Vec::new(),
    };
    status.needs_attention = status.troubles(Timestamp::now());
    if json { console::print_json(&status) } else { console::print(status.text()) }?;
    Ok(Exit::attention_if(!status.needs_attention.is_empty()))
}

impl Status {
    fn sources(&self) -> impl Iterator<Item = (&'static str, &Contact)> {
        [("Inbox", &self.inbox), ("Mailbox", &self.mailbox)]
            .into_iter()
            .filter_map(|(name, c)| Some((name, c.as_ref()?)))
    }

    fn troubles(&self, now: Timestamp) -> Vec<String> {
        let mut troubles = Vec::new();
        if !self.daemon_running {
            troubles.push(
                "The daemon is not running, so nothing is taken in or sent. Start it.".into(),
            );
        }
        for (name, contact) in self.sources() {
            if let Some((since, error)) = contact.failing_since.zip(contact.error.as_ref()) {
                troubles.push(format!("{name} failing since {}: {error}", timestamp(since)));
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
        let mut lines = vec![(
            "Daemon",
            if self.daemon_running { "running" } else { "not running" }.to_string(),
        )];
        for (name, contact) in self.sources() {
            lines.push((
                name,
                contact
                    .last_contact
                    .map_or("never reached".into(), |at| format!("last reached {}", timestamp(at))),
            ));
        }
        let refused = self.mail_queue.iter().filter(|mail| mail.refused).count();
        lines.push((
            "Mail",
            format!("{} waiting, {refused} refused", self.mail_queue.len() - refused),
        ));
        lines.push(("Held", self.held.len().to_string()));
        lines.push((
            "Cases",
            format!("{} open, {} acknowledged", self.open_cases, self.acknowledged_cases),
        ));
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
