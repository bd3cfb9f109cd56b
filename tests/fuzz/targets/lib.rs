//! What every fuzz target of a format checks.

use fwacoord_exchange::{Content, Format, ReadOptions, Scope, WriteOptions, read, write};

/// Nothing panics, no file passes without a word, and what was accepted can be written and read back.
pub fn read_and_write(bytes: &[u8]) {
    let contents = read("file", &Content::Bytes(bytes.into()), &ReadOptions::default());
    assert!(contents.has_errors() || !contents.notifications.is_empty());
    let accepted = contents.notifications.iter().filter(|_| !contents.has_errors());
    for notification in
        accepted.filter(|n| !n.entries.is_empty() && n.header.scope != Scope::Interference)
    {
        let changes: Vec<_> =
            notification.entries.iter().map(|entry| entry.change.clone()).collect();
        let written =
            |format| write(format, &notification.header, &changes, &WriteOptions::default());
        let _ = written(Format::Annex2b);
        let back = read(
            "file",
            &Content::Bytes(written(Format::Xml).unwrap().bytes),
            &ReadOptions::default(),
        );
        assert!(!back.has_errors(), "{:?}", back.diagnostics);
        assert!(back.entries().map(|entry| &entry.change).eq(&changes));
    }
}
