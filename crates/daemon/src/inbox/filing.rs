//! Moves files to processed/ and rejected/, and never over another.

use std::ffi::{OsStr, OsString};
use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::{Path, PathBuf};

use fwacoord_register::{IntakeResult, Outcome};
use rustix::fs::{CWD, RenameFlags, renameat_with};
use rustix::io::Errno;

pub(super) const PROCESSED: &str = "processed";
pub(super) const REJECTED: &str = "rejected";
/// Leaves room for a number and `.faults.txt` in the 255 bytes of a name.
const LONGEST_NAME: usize = 230;

pub(super) fn file_away(inbox: &Path, name: &OsStr, result: &IntakeResult) -> io::Result<PathBuf> {
    let is_rejected = result.outcome == Outcome::Rejected;
    let folder = inbox.join(if is_rejected { REJECTED } else { PROCESSED });
    match fs::symlink_metadata(&folder) {
        Ok(known) if known.is_dir() => {}
        // Whoever may write to the inbox could otherwise send files anywhere.
        Ok(_) => {
            return Err(io::Error::other(format!("{} is not a plain folder", folder.display())));
        }
        Err(_) => fs::create_dir(&folder)?,
    }
    if !is_rejected {
        return move_into(&inbox.join(name), &folder, name);
    }
    // The list comes first, so that no rejected file is ever without it.
    first_free(&folder, name, |target| {
        let list = target.with_added_extension("faults.txt");
        if fs::symlink_metadata(target).is_ok() {
            return Err(ErrorKind::AlreadyExists.into());
        }
        let mut file = File::create_new(&list)?;
        let moved = file
            .write_all(result.report.as_bytes())
            .and_then(|()| rename_new(&inbox.join(name), target));
        moved.inspect_err(|_| drop(fs::remove_file(&list)))
    })
}

pub(super) fn move_into(file: &Path, folder: &Path, name: &OsStr) -> io::Result<PathBuf> {
    first_free(folder, name, |target| rename_new(file, target))
}

/// CrashCounter `name.csv`, `name.2.csv`, `name.3.csv` and so on.
fn first_free(
    folder: &Path,
    name: &OsStr,
    claim: impl Fn(&Path) -> io::Result<()>,
) -> io::Result<PathBuf> {
    let name = PathBuf::from(OsString::from_vec(
        name.as_bytes().iter().take(LONGEST_NAME).copied().collect(),
    ));
    let (mut target, mut number) = (folder.join(&name), 1u64);
    loop {
        match claim(&target) {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => number += 1,
            outcome => return outcome.map(|()| target),
        }
        let mut numbered = name.file_stem().unwrap_or_default().to_owned();
        numbered.push(format!(".{number}"));
        target = folder.join(numbered).with_added_extension(name.extension().unwrap_or_default());
    }
}

fn rename_new(from: &Path, to: &Path) -> io::Result<()> {
    match renameat_with(CWD, from, CWD, to, RenameFlags::NOREPLACE) {
        // Network shares often lack the flag.
        Err(Errno::INVAL | Errno::NOSYS | Errno::NOTSUP) => match fs::symlink_metadata(to) {
            Ok(_) => Err(ErrorKind::AlreadyExists.into()),
            Err(_) => fs::rename(from, to),
        },
        outcome => Ok(outcome?),
    }
}
