//! How the daemon's work is going. It is kept outside the register, in a file that is overwritten
//! in place, so that it can still be told when the register is locked or the disk is full.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, Read};
use std::os::unix::fs::FileExt;

use jiff::Timestamp;
use serde::{Deserialize, Serialize};

/// The file never grows: it has room for every duty's longest errors, at four bytes a character.
const FILE_BYTES: usize = 20_480;
const LONGEST_ERROR: usize = 400;

/// What the daemon does over and over.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Duty {
    /// Looking into the folder.
    Inbox,
    /// Taking in and moving what lies there.
    Intake,
    /// Taking in from the IMAP folder.
    Mailbox,
    /// Reassessments, digests and reminders.
    Review,
    /// Working through the mail queue.
    Outbox,
}

impl Duty {
    /// For people and metrics.
    pub fn name(self) -> &'static str {
        match self {
            Self::Inbox => "inbox",
            Self::Intake => "intake",
            Self::Mailbox => "mailbox",
            Self::Review => "review",
            Self::Outbox => "outbox",
        }
    }

    /// Its name at the start of a line.
    pub fn title(self) -> String {
        let (first, rest) = self.name().split_at(1);
        first.to_uppercase() + rest
    }
}

/// How things stand with one duty.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Contact {
    /// When all was last well.
    pub last_contact: Option<Timestamp>,
    /// Since when it is not.
    pub failing_since: Option<Timestamp>,
    /// Why not.
    pub error: Option<String>,
    /// Kept until the officer has been told of its end.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub outage: Option<Outage>,
}

/// A failure that has lasted long enough for a mail.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Outage {
    /// When it began.
    pub since: Timestamp,
    /// The latest error.
    pub cause: String,
    /// When the officer was last told. The register may be what fails, and then that must wait.
    pub told: Option<Timestamp>,
}

impl Contact {
    /// Notes how a round went, and returns whether that is news.
    pub fn note(&mut self, error: Option<&str>, now: Timestamp) -> bool {
        let error = error.map(|error| error.chars().take(LONGEST_ERROR).collect());
        let is_news = error != self.error || (error.is_none() && self.last_contact.is_none());
        match error {
            Some(_) => self.failing_since = self.failing_since.or(Some(now)),
            None => (self.last_contact, self.failing_since) = (Some(now), None),
        }
        self.error = error;
        is_news
    }
}

/// The state of every duty.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Health(pub BTreeMap<Duty, Contact>);

impl Health {
    /// A file that is new or damaged knows nothing.
    pub fn read(mut file: &File) -> io::Result<Self> {
        let mut bytes = Vec::new();
        file.lock_shared()?;
        let read = file.read_to_end(&mut bytes);
        file.unlock()?;
        read.map(|_| serde_json::from_slice(&bytes).unwrap_or_default())
    }

    /// Overwrites the file, unless somebody is reading it.
    pub fn write(&self, file: &File) -> io::Result<()> {
        let mut bytes = serde_json::to_vec(self)?;
        bytes.resize(FILE_BYTES.max(bytes.len()), b' ');
        file.try_lock()?;
        let written = file.write_all_at(&bytes, 0);
        file.unlock().and(written)
    }
}
