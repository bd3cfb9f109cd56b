//! What the register needs to know of the office that it serves.

use std::collections::BTreeMap;

use fwacoord_casework::day_of;
use fwacoord_core::{Administration, Basis};
use fwacoord_exchange::{Encoding, Format, ReadOptions, WriteOptions};
use jiff::Timestamp;

use crate::error::Error;

/// Who we are, whom we write to, and what we judge by: the part of the configuration that the register needs.
#[derive(Clone)]
pub struct Settings {
    /// The agreement and the borders.
    pub basis: Basis,
    /// Our administration.
    pub us: Administration,
    /// The sender of our mail.
    pub mail_from: String,
    /// Who gets alerts.
    pub officers: Vec<String>,
    /// The neighbours.
    pub peers: BTreeMap<Administration, Peer>,
}

/// How we deal with one neighbour.
#[derive(Clone, Debug, Default)]
pub struct Peer {
    /// Who may notify for it; the first receives our notifications.
    pub addresses: Vec<String>,
    /// What we write for it.
    pub format: Format,
    /// Of its text that is not Unicode.
    pub encoding: Option<Encoding>,
    /// Whether its mails are answered.
    pub receipts: bool,
}

/// What the configuration says of reading and writing files, beyond [`Settings`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct FileOptions {
    /// For a file from anybody.
    pub reading: ReadOptions,
    /// For our notifications, by neighbour.
    pub writing: BTreeMap<Administration, WriteOptions>,
}

impl FileOptions {
    /// How to read a file, from a verified sender or not.
    pub fn read_options(&self, settings: &Settings, sender: Option<Administration>) -> ReadOptions {
        let mut options = self.reading.clone();
        (options.sender, options.encodings) = (sender, settings.read_options(sender).encodings);
        options
    }

    /// How to read a file that an officer gives. It may be a filtered export of ours,
    /// so a peer's `complete_tables` does not apply.
    pub fn read_options_by_hand(&self, settings: &Settings) -> ReadOptions {
        let mut options = self.read_options(settings, None);
        options.complete_tables.clear();
        options
    }
}

impl Settings {
    /// The daemon runs for years, and terms begin and end.
    pub fn basis_at(&self, now: Timestamp) -> Basis {
        self.basis.on(day_of(now))
    }

    /// Where our mail to a neighbour goes.
    pub fn address_of(&self, peer: Administration) -> Result<&str, Error> {
        let address = self.peers.get(&peer).and_then(|peer| peer.addresses.first());
        address.map(String::as_str).ok_or_else(|| {
            Error::Refused(format!(
                "no address is known for {peer}; set addresses under [peers.{peer}]"
            ))
        })
    }

    /// How to read a file without any [`FileOptions`].
    pub fn read_options(&self, sender: Option<Administration>) -> ReadOptions {
        let mut options = ReadOptions::default();
        options.sender = sender;
        options.encodings =
            self.peers.iter().filter_map(|(&who, peer)| Some((who, peer.encoding?))).collect();
        options
    }
}
