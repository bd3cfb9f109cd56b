//! The configuration file. An unknown key is an error, and relative paths start at its folder.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::time::Duration;

use fwacoord_core::Administration;
use fwacoord_exchange::{DateForm, Encoding, Format};
use serde::Deserialize;
use toml::Spanned;

use crate::checker::Checker;
use crate::letters::LettersSection;
use crate::server::{ImapSection, SmtpSection};
use crate::web::WebSection;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct File {
    pub(crate) administration: Spanned<Administration>,
    pub(crate) state_dir: PathBuf,
    pub(crate) agreement: Option<PathBuf>,
    pub(crate) borders: Option<PathBuf>,
    pub(crate) terms: Option<PathBuf>,
    pub(crate) terrain: Option<PathBuf>,
    pub(crate) antennas: Option<PathBuf>,
    pub(crate) risk_threshold_db: Option<Spanned<f64>>,
    pub(crate) stall_minutes: Option<Spanned<f64>>,
    pub(crate) inbox: Option<InboxSection>,
    pub(crate) alerts: Option<AlertsSection>,
    #[serde(default)]
    pub(crate) letters: LettersSection,
    pub(crate) smtp: Option<Spanned<SmtpSection>>,
    pub(crate) imap: Option<Spanned<ImapSection>>,
    pub(crate) web: Option<Spanned<WebSection>>,
    #[serde(default)]
    pub(crate) peers: BTreeMap<Spanned<String>, PeerSection>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct InboxSection {
    dir: PathBuf,
    settle_seconds: Option<Spanned<f64>>,
    rescan_seconds: Option<Spanned<f64>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct AlertsSection {
    pub(crate) from: Spanned<String>,
    pub(crate) to: Spanned<Vec<Spanned<String>>>,
    pub(crate) digest_minutes: Option<Spanned<f64>>,
    pub(crate) reminder_minutes: Option<Spanned<f64>>,
    pub(crate) unreachable_minutes: Option<Spanned<f64>>,
    pub(crate) shielded: Option<Shielded>,
}

/// How the officer learns of a conflict that fine tiles shield.
#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Shielded {
    Mail,
    Reminder,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct PeerSection {
    #[serde(default)]
    pub(crate) addresses: Vec<Spanned<String>>,
    pub(crate) format: Option<Spanned<Format>>,
    pub(crate) encoding: Option<Encoding>,
    #[serde(default)]
    pub(crate) dates: DateForm,
    pub(crate) layout: Option<PathBuf>,
    #[serde(default)]
    pub(crate) receipts: bool,
    #[serde(default)]
    pub(crate) complete_tables: bool,
}

/// The folder that is watched.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Inbox {
    /// Where it is.
    pub dir: PathBuf,
    /// How long a file must stay unchanged.
    pub settle: Duration,
    /// How often it is looked at without an event.
    pub rescan: Duration,
}

impl Checker<'_> {
    pub(crate) fn inbox(&mut self, section: &InboxSection) -> Inbox {
        Inbox {
            dir: self.folder.join(&section.dir),
            settle: self.seconds("settle_seconds", section.settle_seconds.as_ref(), 2.0),
            rescan: self.seconds("rescan_seconds", section.rescan_seconds.as_ref(), 5.0),
        }
    }
}
