//! The state of the service, and what in it needs a person.

use anyhow::Result;
use fwacoord_register::{
    CaseCounts, Filter, List, Register, RejectedFile, Stage, Undelivered, day_of,
};
use fwacoord_report::{HeldItem, counted, rejection_in_words, timestamp};
use jiff::{SignedDuration, Timestamp};
use rustix::fs::Access;
use rustix::io::Errno;
use serde::Serialize;

use crate::health::{Contact, Duty};
use crate::needs::{Need, Topic};
use crate::office::Office;

/// Mail that has not failed yet needs a person only when it has waited this long.
const OVERDUE: SignedDuration = SignedDuration::from_mins(10);
/// So many rejected files are named one by one.
const MOST_REJECTED: usize = 5;

/// The state of the service at one moment.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Status {
    /// Whether a daemon holds the lock.
    pub daemon_running: bool,
    /// Looking into the folder, if one is configured.
    pub inbox: Option<Contact>,
    /// Taking in what lies there.
    pub intake: Option<Contact>,
    /// The IMAP folder, if one is configured.
    pub mailbox: Option<Contact>,
    /// Reassessments, digests and reminders.
    pub review: Contact,
    /// Working through the mail queue.
    pub outbox: Contact,
    /// What still waits or was refused.
    pub mail_queue: Vec<Undelivered>,
    /// The files that wait for a decision.
    pub held: Vec<HeldItem>,
    /// The rejected files that have been neither replaced nor dismissed.
    pub rejected: Vec<RejectedFile>,
    /// The cases that nobody has acknowledged.
    pub open_cases: usize,
    /// The cases in hand.
    pub acknowledged_cases: usize,
    /// All the counts of the cases.
    #[serde(skip)]
    pub cases: CaseCounts,
    /// Without it, the lists and counts above mean nothing.
    pub register_readable: bool,
    /// The service's own troubles come first.
    pub needs_attention: Vec<Need>,
}

impl Office {
    /// Reads only counts and short lists, and takes no lock. A register that fails is no error,
    /// but a [`Need`].
    pub fn status(&self, now: Timestamp) -> Result<Status> {
        let mut health = self.health()?;
        let mut contact = |duty| health.0.remove(&duty).unwrap_or_default();
        let mut status = Status {
            daemon_running: self.daemon_is_running(),
            inbox: self.inbox.as_ref().map(|_| contact(Duty::Inbox)),
            intake: self.inbox.as_ref().map(|_| contact(Duty::Intake)),
            mailbox: self.imap.as_ref().map(|_| contact(Duty::Mailbox)),
            review: contact(Duty::Review),
            outbox: contact(Duty::Outbox),
            ..Status::default()
        };
        let read = self.existing_register().and_then(|register| {
            status.read(&register, now)?;
            self.doubt_about(&register)
        });
        let of_register = read.unwrap_or_else(|error| {
            Some(format!("Mail, held files and cases are unknown: {error:#}"))
        });
        // The daemon could not write that down.
        let of_disk = (rustix::fs::access(&self.state_dir, Access::WRITE_OK) == Err(Errno::ROFS))
            .then(|| format!("{} is on a read-only file system.", self.state_dir.display()));
        let of_files = (self.unused_change.as_ref())
            .map(|fault| format!("A change of the configuration is not in use: {fault}."));
        let of_service = status
            .troubles_of_daemon(now)
            .into_iter()
            .chain(of_register)
            .chain(of_disk)
            .chain(of_files);
        status.needs_attention = (of_service.map(Need::of_service))
            .chain(status.mail_queue.iter().filter_map(|mail| need_of_mail(mail, now)))
            .chain(status.work())
            .collect();
        Ok(status)
    }

    /// Whether it is the register that has been in use.
    fn doubt_about(&self, register: &Register) -> Result<Option<String>> {
        let processed = self.inbox.iter().flat_map(|inbox| inbox.dir.join("processed").read_dir());
        let (filed, known) = (processed.flatten().count(), register.count_received()?);
        Ok((filed as i64 > known).then(|| {
            format!(
                "The inbox's processed/ holds {}, but the register knows only {known}. \
                 Restore it, or move the files back into the inbox.",
                counted(filed, "file")
            )
        }))
    }
}

impl Status {
    fn read(&mut self, register: &Register, now: Timestamp) -> Result<()> {
        self.cases = register.count_cases(&Filter::new(List::Cases, day_of(now)))?;
        (self.open_cases, self.acknowledged_cases) =
            (self.cases.at(Stage::Open), self.cases.at(Stage::Acknowledged));
        (self.mail_queue, self.held) = (register.undelivered()?, register.held()?);
        self.rejected = register.rejected()?;
        self.register_readable = true;
        Ok(())
    }

    /// The inbox and the mailbox, as far as they are configured.
    pub fn sources(&self) -> impl Iterator<Item = (Duty, &Contact)> {
        [(Duty::Inbox, &self.inbox), (Duty::Mailbox, &self.mailbox)]
            .into_iter()
            .filter_map(|(duty, contact)| Some((duty, contact.as_ref()?)))
    }

    /// All that this daemon has to do.
    pub fn duties(&self) -> impl Iterator<Item = (Duty, &Contact)> {
        let intake = self.intake.iter().map(|contact| (Duty::Intake, contact));
        self.sources()
            .chain(intake)
            .chain([(Duty::Review, &self.review), (Duty::Outbox, &self.outbox)])
    }

    /// How many deliveries the server has refused.
    pub fn refused(&self) -> usize {
        self.mail_queue.iter().filter(|mail| mail.refused).count()
    }

    /// When the oldest delivery that still waits was queued.
    pub fn oldest_waiting(&self) -> Option<Timestamp> {
        self.mail_queue.iter().filter(|mail| !mail.refused).map(|mail| mail.queued).min()
    }

    fn troubles_of_daemon(&self, now: Timestamp) -> Vec<String> {
        let last_sign = self.duties().filter_map(|(_, contact)| contact.last_contact).max();
        let idle = if self.daemon_running {
            last_sign.filter(|&at| now.duration_since(at) > OVERDUE).map(|at| {
                format!("The daemon has got nothing done since {}. Read its log.", timestamp(at))
            })
        } else {
            Some("The daemon is not running, so nothing is taken in or sent. Start it.".into())
        };
        let failing = self.duties().filter_map(|(duty, contact)| {
            let (since, error) = contact.failing_since.zip(contact.error.as_ref())?;
            Some(format!("{} failing since {}: {error}", duty.title(), timestamp(since)))
        });
        idle.into_iter().chain(failing).collect()
    }

    /// What waits for the officer when the service is well.
    fn work(&self) -> impl Iterator<Item = Need> {
        let held = (!self.held.is_empty()).then(|| {
            let what = format!("{} held.", counted(self.held.len(), "file"));
            Need::new(Topic::Held, what, "`held` lists them.")
        });
        let cases = (self.open_cases > 0).then(|| {
            let what = format!("{} not acknowledged.", counted(self.open_cases, "case"));
            Need::new(Topic::Cases, what, "`cases` lists them.")
        });
        let (named, others) = self.rejected.split_at(self.rejected.len().min(MOST_REJECTED));
        let others = others.first().map(|next| {
            let what = format!("{} rejected.", counted(others.len(), "more file"));
            Need::new(Topic::Rejected(next.number), what, "`rejected` lists them.")
        });
        held.into_iter().chain(named.iter().map(need_of_rejected)).chain(others).chain(cases)
    }
}

fn need_of_mail(mail: &Undelivered, now: Timestamp) -> Option<Need> {
    let (name, error) =
        (format!("\"{}\" to {}", mail.subject, mail.recipient), mail.error.as_deref());
    if mail.refused {
        let what = format!("Mail {name} was refused: {}.", error.unwrap_or_default());
        return Some(Need::new(Topic::Mail, what, "Use `mail retry` or `mail dismiss`."));
    }
    (error.is_some() || now.duration_since(mail.queued) > OVERDUE).then(|| {
        let (since, cause) = (timestamp(mail.queued), error.unwrap_or("not tried yet"));
        let what = format!("Mail {name} waits since {since}: {cause}.");
        Need::new(Topic::Mail, what, "`mail test` tries the server.")
    })
}

fn need_of_rejected(file: &RejectedFile) -> Need {
    let RejectedFile { number, name, .. } = file;
    let what = format!(
        "File {number} ({name}) was rejected: {}. Have it corrected.",
        rejection_in_words(file)
    );
    let accept = match file.can_be_accepted() {
        true => format!("`rejected accept {number}` takes its valid records; "),
        false => String::new(),
    };
    Need::new(
        Topic::Rejected(*number),
        what,
        format!("{accept}`rejected dismiss {number}` gives it up."),
    )
}
