//! Results go to standard output, all else to standard error.

use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::Path;

use anyhow::{Context, Result};
use fwacoord_core::{Diagnostic, one_line};
use fwacoord_office::write_atomically;

/// A reader that has seen enough, such as `head`, changes no exit status.
pub(crate) fn print_with(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        outcome => outcome.context("cannot write the result"),
    }
}

pub(crate) fn print(text: impl AsRef<[u8]>) -> Result<()> {
    print_with(|out| out.write_all(text.as_ref()))
}

pub(crate) fn print_json(value: &impl serde::Serialize) -> Result<()> {
    print(serde_json::to_string_pretty(value)? + "\n")
}

pub(crate) fn save(path: &Path, bytes: impl AsRef<[u8]>) -> Result<()> {
    write_atomically(path, bytes.as_ref())
        .with_context(|| format!("cannot write {}", path.display()))
}

/// To a file, or else to standard output.
pub(crate) fn deliver(path: Option<&Path>, bytes: impl AsRef<[u8]>) -> Result<()> {
    match path {
        Some(path) => save(path, bytes),
        None => print(bytes),
    }
}

pub(crate) fn note(text: &str) {
    let _ = writeln!(io::stderr(), "{}", one_line(text));
}

/// Errors come last, where a terminal leaves them in view.
pub(crate) fn diagnostics(findings: &[Diagnostic]) {
    first_diagnostics(findings, usize::MAX);
}

/// The same with the `most` first of each kind.
pub(crate) fn first_diagnostics(findings: &[Diagnostic], most: usize) {
    let mut out = BufWriter::new(io::stderr().lock());
    for (label, kind) in
        [("note", (true, false)), ("warning", (false, false)), ("error", (false, true))]
    {
        let mut alike = findings.iter().filter(|one| (one.is_note, one.is_error()) == kind);
        for finding in alike.by_ref().take(most) {
            let _ = writeln!(out, "{label}: {finding}");
        }
        if let more @ 1.. = alike.count() {
            let _ = writeln!(out, "{label}: … and {more} more, in the report");
        }
    }
}
