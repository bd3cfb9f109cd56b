//! What the formats share while one file is read: its options, its budget and what was found.

use std::collections::{BTreeMap, HashSet};

use fwacoord_core::{Administration, Diagnostic};
use sha2::{Digest, Sha256};

use crate::antennas::AntennaLibrary;
use crate::encoding::Encoding;
use crate::limits::Budget;
use crate::notification::Contents;

/// What is known of a file before it is read.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// Who delivered it. Records that name no administration are theirs.
    pub sender: Option<Administration>,
    /// For text that is not Unicode, whoever sent it.
    pub encoding: Option<Encoding>,
    /// For text that is not Unicode, by sender.
    pub encodings: BTreeMap<Administration, Encoding>,
    /// The patterns of the models that stations may name.
    pub antennas: AntennaLibrary,
}

/// The contents of a file, so far.
pub(crate) struct Gathering<'a> {
    pub(crate) options: &'a ReadOptions,
    pub(crate) contents: Contents,
    pub(crate) budget: Budget,
    documents: Option<Sha256>,
    /// The keys of the doubts that were reported by [`Self::report_once`].
    keys: HashSet<String>,
}

impl<'a> Gathering<'a> {
    pub(crate) fn new(options: &'a ReadOptions) -> Self {
        Self {
            options,
            contents: Contents::default(),
            budget: Budget::default(),
            documents: None,
            keys: HashSet::new(),
        }
    }

    pub(crate) fn report(&mut self, file: &str, finding: Diagnostic) {
        self.contents.diagnostics.push(finding.in_file(file));
    }

    /// For a line that a mail may hold both as plain text and as HTML.
    pub(crate) fn report_once(&mut self, file: &str, finding: Diagnostic) {
        if finding.layout.as_ref().is_none_or(|key| self.keys.insert(key.clone())) {
            self.report(file, finding);
        }
    }

    /// Makes a document count toward the file's fingerprint.
    pub(crate) fn note_document(&mut self, bytes: &[u8]) {
        self.documents.get_or_insert_default().update(Sha256::digest(bytes));
    }

    pub(crate) fn finish(self) -> Contents {
        let fingerprint = self.documents.map(|hash| hex::encode(hash.finalize()));
        Contents { fingerprint: fingerprint.unwrap_or_default(), ..self.contents }
    }
}
