//! Whether a file is applied, held, rejected or passed over.

use std::fmt;

use fwacoord_core::{Administration, Diagnostic};
use fwacoord_exchange::Contents;
use jiff::Timestamp;

use crate::tally::Tally;

/// What was done with a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    /// The register now holds what it says.
    Applied,
    /// It has errors, and changed nothing.
    Rejected,
    /// It changes nothing until the officer releases it.
    Held,
    /// It came before, and there is nothing new to do or say.
    Duplicate,
    /// An automatic mail without a notification.
    Noted,
    /// No file: the whole register was assessed anew.
    Reassessed,
}

impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Applied => "applied",
            Self::Rejected => "rejected",
            Self::Held => "held",
            Self::Duplicate => "duplicate",
            Self::Noted => "noted",
            Self::Reassessed => "reassessed",
        })
    }
}

impl Outcome {
    /// Of a file that holds a notification, or might.
    pub fn of(diagnostics: &[Diagnostic], hold: Option<&Hold>) -> Self {
        match hold {
            // A stranger's faults are not worth a mail, nor an answer.
            Some(hold) if hold.is_distrust() => Self::Held,
            _ if diagnostics.iter().any(Diagnostic::is_error) => Self::Rejected,
            Some(_) => Self::Held,
            None => Self::Applied,
        }
    }

    /// Whether there is nothing new to do or to say, since the same documents came `earlier`.
    pub fn is_repeat(self, earlier: &Earlier, tally: Tally) -> bool {
        match self {
            Self::Applied => {
                !tally.changes_anything() && (tally.superseded == 0 || earlier.has_same_gist)
            }
            Self::Held => earlier.has_same_gist && !earlier.is_decided,
            Self::Rejected => earlier.has_same_gist,
            _ => false,
        }
    }
}

/// The last time that the same documents came, and had the same outcome.
#[derive(Clone, Copy, Debug)]
pub struct Earlier {
    /// Whether the officer was told the same as now.
    pub has_same_gist: bool,
    /// Whether it was held, and has been released or discarded since.
    pub is_decided: bool,
}

/// Why a file must wait for the officer. The list is closed, so that each gets its wording.
#[derive(Clone, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Hold {
    /// A mail counts for no administration, for this cause.
    Unverified(String),
    /// A peer's mail names the assignments of another.
    SpeaksForAnother { peer: Administration, other: Administration },
    /// What a neighbour tells a third country is a list of its own, with its own serial numbers.
    Misaddressed { to: Administration, us: Administration },
    /// A complete list is more likely cut short than meant.
    RemovesTooMany { sender: Administration, removed: usize, all: usize },
    /// It has crashed or stalled the daemon again and again.
    SetAside,
}

impl Hold {
    /// Of a mail that speaks of the assignments of `senders`, and counts for `peer` or for nobody.
    pub fn of_mail(
        peer: &Result<Administration, String>,
        senders: &[Administration],
    ) -> Option<Self> {
        match *peer {
            Err(ref cause) => Some(Self::Unverified(cause.clone())),
            Ok(peer) => (senders.iter().find(|&&sender| sender != peer))
                .map(|&other| Self::SpeaksForAnother { peer, other }),
        }
    }

    /// Of a file that is not meant for `us`.
    pub fn of_addressee(contents: &Contents, us: Administration) -> Option<Self> {
        let mut addressees = contents.notifications.iter().filter_map(|n| n.header.to);
        addressees.find(|&to| to != us).map(|to| Self::Misaddressed { to, us })
    }

    /// Whether its sender is not believed. Strangers must not be able to flood the officer,
    /// so such mail waits for the digest.
    pub fn is_distrust(&self) -> bool {
        matches!(self, Self::Unverified(_) | Self::SpeaksForAnother { .. })
    }
}

/// A file or mail that waits for the officer.
#[derive(Clone, Debug, serde::Serialize)]
pub struct HeldItem {
    /// Its number in the register.
    pub number: i64,
    /// When it came.
    pub received: Timestamp,
    /// Its name, or a mail's sender and subject.
    pub name: String,
    /// Why it is held.
    pub reason: String,
    /// What it holds, in one line.
    pub summary: String,
}

/// Something that was done with a file.
#[derive(Clone, Debug, serde::Serialize)]
pub struct FileEvent {
    /// When.
    pub at: Timestamp,
    /// `taken in`, `released`, `discarded`, `accepted`, `dismissed` or `replaced`.
    pub what: String,
    /// A login name or an officer's address. None if a file did it.
    pub by: Option<String>,
    /// The later file that its valid records became, or that has replaced it.
    pub file: Option<i64>,
}
