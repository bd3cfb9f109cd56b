//! A table has no header to say that it is a complete list, so the officer says it.

use std::collections::{BTreeMap, BTreeSet};

use fwacoord_core::{Administration, Diagnostic, Severity};

use crate::notification::{Contents, Header, Notification, Scope};

/// `is_complete` is the word on this file. Without it, a table is complete if all its stations
/// are of one of `senders`.
pub(crate) fn declare(
    contents: &mut Contents,
    is_complete: Option<bool>,
    senders: &BTreeSet<Administration>,
    has_unread_list: bool,
) {
    let has_errors = contents.has_errors();
    for mut list in std::mem::take(&mut contents.notifications) {
        let is_of_sender = || {
            list.header == Header::default() && list.sender().is_some_and(|s| senders.contains(&s))
        };
        match (list.header.scope, is_complete) {
            (Scope::Complete, Some(false)) => list.header.scope = Scope::Changes,
            // A station that could not be read must not count as gone.
            (Scope::Changes, _) if !has_errors && is_complete.unwrap_or_else(is_of_sender) => {
                if !has_unread_list {
                    contents.notifications.extend(complete_lists(list));
                    continue;
                }
                let cause = "taken as changes and not as a complete list, so no station is removed: \
                             a sheet or file that was not read may list more of them";
                let doubt = Diagnostic::new(Severity::Attention, cause);
                contents.diagnostics.push(doubt.in_file(&list.file));
            }
            _ => {}
        }
        contents.notifications.push(list);
    }
}

/// One for each administration that it names.
fn complete_lists(list: Notification) -> impl Iterator<Item = Notification> {
    let Notification { file, header, entries } = list;
    let mut by_owner = BTreeMap::from_iter(header.from.map(|from| (from, Vec::new())));
    for entry in entries {
        by_owner.entry(entry.change.administration()).or_default().push(entry);
    }
    by_owner.into_iter().map(move |(owner, entries)| Notification {
        file: file.clone(),
        header: Header {
            from: Some(owner),
            scope: Scope::Complete,
            is_declared: true,
            ..header.clone()
        },
        entries,
    })
}
