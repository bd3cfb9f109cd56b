//! The state of the service, and what in it needs a person.

use anyhow::Result;
use fwacoord_core::one_line;
use fwacoord_office::{Contact, Duty, Office};
use fwacoord_register::Undelivered;
use fwacoord_report::{HeldItem, counted, timestamp};
use jiff::{SignedDuration, Timestamp};
use serde::Serialize;

/// Mail that has not failed yet needs a person only when it has waited this long.
pub(super) const OVERDUE: SignedDuration = SignedDuration::from_mins(10);

#[derive(Default, Serialize)]
pub(super) struct Status {
    pub(super) daemon_running: bool,
    pub(super) inbox: Option<Contact>,
    pub(super) intake: Option<Contact>,
    pub(super) mailbox: Option<Contact>,
    pub(super) review: Contact,
    pub(super) outbox: Contact,
    pub(super) mail_queue: Vec<Undelivered>,
    pub(super) held: Vec<HeldItem>,
    pub(super) open_cases: usize,
    pub(super) acknowledged_cases: usize,
    /// Without it, the counts above mean nothing.
    pub(super) register_readable: bool,
    /// Each says what to do.
    pub(super) needs_attention: Vec<String>,
}

pub(super) fn title(duty: Duty) -> String {
    let (first, rest) = duty.name().split_at(1);
    first.to_uppercase() + rest
}

impl Status {
    /// Returns a doubt whether it is the register that has been in use.
    pub(super) fn read_register(&mut self, office: &Office) -> Result<Option<String>> {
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

    pub(super) fn sources(&self) -> impl Iterator<Item = (Duty, &Contact)> {
        [(Duty::Inbox, &self.inbox), (Duty::Mailbox, &self.mailbox)]
            .into_iter()
            .filter_map(|(duty, contact)| Some((duty, contact.as_ref()?)))
    }

    pub(super) fn duties(&self) -> impl Iterator<Item = (Duty, &Contact)> {
        let intake = self.intake.iter().map(|contact| (Duty::Intake, contact));
        self.sources()
            .chain(intake)
            .chain([(Duty::Review, &self.review), (Duty::Outbox, &self.outbox)])
    }

    pub(super) fn refused(&self) -> usize {
        self.mail_queue.iter().filter(|mail| mail.refused).count()
    }

    pub(super) fn oldest_waiting(&self) -> Option<Timestamp> {
        self.mail_queue.iter().filter(|mail| !mail.refused).map(|mail| mail.queued).min()
    }

    pub(super) fn troubles(&self, now: Timestamp) -> Vec<String> {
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

    pub(super) fn text(&self) -> String {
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
