//! Files that are written whole or not at all.

use std::fs::{self, File, Permissions};
use std::io::{self, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use fwacoord_core::Cache;

/// Writes under a temporary name that the inbox ignores, syncs, and renames.
pub fn write_atomically(path: &Path, bytes: &[u8]) -> io::Result<()> {
    // Such as /dev/stdout, which must not be replaced.
    if fs::symlink_metadata(path).is_ok_and(|known| !known.is_file()) {
        return fs::write(path, bytes);
    }
    let folder =
        path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let mut file =
        tempfile::Builder::new().permissions(Permissions::from_mode(0o666)).tempfile_in(folder)?;
    file.write_all(bytes)?;
    file.as_file().sync_all()?;
    file.persist(path)?;
    // Some network file systems cannot sync a folder.
    let _ = File::open(folder).and_then(|folder| folder.sync_all());
    Ok(())
}

/// Derived borders and lines, in a folder.
pub(crate) struct FolderCache(pub(crate) PathBuf);

impl Cache for FolderCache {
    fn load(&self, name: &str) -> Option<Vec<u8>> {
        fs::read(self.0.join(name)).ok()
    }

    fn store(&self, name: &str, entry: &[u8]) {
        // Without a cache the next start only takes longer.
        let _ =
            fs::create_dir_all(&self.0).and_then(|()| write_atomically(&self.0.join(name), entry));
    }
}
