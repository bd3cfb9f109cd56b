//! Files that are written whole or not at all, and that the daemon and the officers can all open.

use std::fs::{self, File, Permissions};
use std::io::{self, ErrorKind, Write};
use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};
use std::path::{Path, PathBuf};

use fwacoord_core::Cache;
use rustix::fs::{Mode, OFlags};
use tempfile::NamedTempFile;

pub(crate) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Writes under a temporary name that the inbox ignores, syncs, and renames.
pub fn write_atomically(path: &Path, bytes: &[u8]) -> io::Result<()> {
    // Such as /dev/stdout, which must not be replaced.
    if fs::symlink_metadata(path).is_ok_and(|known| !known.is_file()) {
        return fs::write(path, bytes);
    }
    complete(draft_of(path)?, path, bytes)
}

fn draft_of(path: &Path) -> io::Result<NamedTempFile> {
    tempfile::Builder::new().permissions(Permissions::from_mode(0o666)).tempfile_in(folder_of(path))
}

fn complete(mut draft: NamedTempFile, path: &Path, bytes: &[u8]) -> io::Result<()> {
    draft.write_all(bytes)?;
    draft.as_file().sync_all()?;
    draft.persist(path)?;
    sync_folder_of(path);
    Ok(())
}

pub(crate) fn sync_folder_of(path: &Path) {
    // Some network file systems cannot sync a folder.
    let _ = File::open(folder_of(path)).and_then(|folder| folder.sync_all());
}

/// Gives what root has made to the owner of its folder, and the folder's permissions in `mask`
/// whatever the umask. File systems without owners refuse both, and need neither.
fn share(file: &File, path: &Path, mask: u32) -> io::Result<()> {
    let (folder, mode) = (fs::metadata(folder_of(path))?, file.metadata()?.mode() & 0o7777);
    if rustix::process::geteuid().is_root() {
        let _ = fchown(file, Some(folder.uid()), Some(folder.gid()));
    }
    if mode | (folder.mode() & mask) != mode {
        let _ = file.set_permissions(Permissions::from_mode(mode | (folder.mode() & mask)));
    }
    Ok(())
}

fn create_folder(path: &Path, mask: u32) -> io::Result<()> {
    match fs::create_dir(path) {
        Err(_) if path.is_dir() => Ok(()),
        Err(error) => Err(error),
        Ok(()) => {
            let flags = OFlags::DIRECTORY | OFlags::NOFOLLOW | OFlags::CLOEXEC;
            share(&rustix::fs::open(path, flags, Mode::empty())?.into(), path, mask)
        }
    }
}

pub(crate) fn create_state_dir(path: &Path) -> io::Result<()> {
    fs::create_dir_all(folder_of(path))?;
    create_folder(path, 0)
}

/// Creates an empty file in the state folder, unless it is there.
pub(crate) fn create_shared(path: &Path) -> io::Result<()> {
    if path.exists() {
        return Ok(());
    }
    let draft = draft_of(path)?;
    share(draft.as_file(), path, 0o660)?;
    // Closed first: closing any handle of a database ends this process's locks on it.
    match draft.into_temp_path().persist_noclobber(path) {
        Err(failure) if failure.error.kind() != ErrorKind::AlreadyExists => Err(failure.error),
        _ => Ok(()),
    }
}

/// Writes a file in a subfolder of the state folder.
pub(crate) fn write_shared(path: &Path, bytes: &[u8]) -> io::Result<()> {
    create_state_dir(folder_of(folder_of(path)))?;
    create_folder(folder_of(path), 0o770)?;
    let draft = draft_of(path)?;
    share(draft.as_file(), path, 0o660)?;
    complete(draft, path, bytes)
}

/// Derived borders and lines, in a folder.
pub(crate) struct FolderCache(pub(crate) PathBuf);

impl Cache for FolderCache {
    fn load(&self, name: &str) -> Option<Vec<u8>> {
        fs::read(self.0.join(name)).ok()
    }

    fn store(&self, name: &str, entry: &[u8]) {
        // Without a cache the next start only takes longer.
        let _ = write_shared(&self.0.join(name), entry);
    }
}
