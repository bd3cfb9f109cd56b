//! What the formats share while one file is read: its options, its budget and what was found.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use fwacoord_core::{Administration, Diagnostic};
use sha2::{Digest, Sha256};

use crate::antennas::AntennaLibrary;
use crate::completeness;
use crate::encoding::Encoding;
use crate::layout::{Layout, Sample};
use crate::limits::Budget;
use crate::notification::{Contents, Header, Notification, Scope};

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
    /// For tables, whoever sent them.
    pub layout: Option<Layout>,
    /// For tables, by sender. Where none is known, a table's headings choose among these.
    pub layouts: BTreeMap<Administration, Layout>,
    /// Whether it is a complete list, whatever it says itself.
    pub is_complete: Option<bool>,
    /// Otherwise, the senders whose tables are complete lists.
    pub complete_tables: BTreeSet<Administration>,
}

/// The contents of a file, so far.
pub(crate) struct Gathering<'a> {
    pub(crate) options: &'a ReadOptions,
    pub(crate) contents: Contents,
    pub(crate) budget: Budget,
    /// While a layout is drafted: the columns of each table, whose rows are then not read.
    pub(crate) samples: Option<Vec<Vec<Sample>>>,
    /// A sheet or a part that was not read may list further stations.
    pub(crate) has_unread_list: bool,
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
            samples: None,
            has_unread_list: false,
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

    /// Drops a table whose stations stand in another notification too, as in a second format.
    fn drop_copies(&mut self) {
        let all = std::mem::take(&mut self.contents.notifications);
        let mut kept = HashMap::<_, usize>::new();
        for mut next in all {
            let key =
                (next.entries.len(), next.entries.first().map(|first| first.change.identity()));
            let notifications = &mut self.contents.notifications;
            let is_same = |earlier: &&mut Notification| {
                key.0 > 0
                    && ![earlier.header.scope, next.header.scope].contains(&Scope::Interference)
                    && [&earlier.header, &next.header].contains(&&Header::default())
                    && earlier.entries.iter().zip(&next.entries).all(|(a, b)| a.change == b.change)
            };
            let Some(earlier) =
                kept.get(&key).map(|&index| &mut notifications[index]).filter(is_same)
            else {
                kept.insert(key, notifications.len());
                notifications.push(next);
                continue;
            };
            if next.header != Header::default() {
                std::mem::swap(earlier, &mut next);
            }
            let note = Diagnostic::note(format!("it says the same as {}", earlier.file));
            self.report(&next.file, note);
        }
    }

    pub(crate) fn finish(mut self) -> Contents {
        self.drop_copies();
        let ReadOptions { is_complete, complete_tables, .. } = self.options;
        completeness::declare(
            &mut self.contents,
            *is_complete,
            complete_tables,
            self.has_unread_list,
        );
        let fingerprint = self.documents.map(|hash| hex::encode(hash.finalize()));
        Contents { fingerprint: fingerprint.unwrap_or_default(), ..self.contents }
    }
}
