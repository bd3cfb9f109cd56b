//! An open register, and its assignments.

use std::path::Path;
use std::time::Duration;

use fwacoord_casework::Holdings;
use fwacoord_core::Assignment;
use fwacoord_exchange::ReadOptions;
use fwacoord_report::Directions;
use fwacoord_store::{Store, Transaction};

use crate::error::{Error, Result};
use crate::settings::{FileOptions, Settings};

/// A connection to the register. The daemon and the command may each have one at the same time.
pub struct Register {
    pub(crate) store: Store,
    pub(crate) files: FileOptions,
    kept: Kept,
}

/// What a connection keeps from one file to the next.
#[derive(Default)]
pub(crate) struct Kept {
    /// Brought up to date for each.
    pub(crate) holdings: Holdings,
    pub(crate) defers_shielded: bool,
    pub(crate) directions: Directions,
}

impl Register {
    /// Opens the file, and creates or migrates it as needed.
    pub fn open(path: &Path) -> Result<Self> {
        Ok(Self { store: Store::open(path)?, files: FileOptions::default(), kept: Kept::default() })
    }

    /// Takes the write lock, and gives the assignments as they are then.
    pub(crate) fn write_with_holdings(&mut self) -> Result<(Transaction<'_>, &Kept)> {
        let transaction = self.store.write()?;
        transaction.catch_up(&mut self.kept.holdings)?;
        Ok((transaction, &self.kept))
    }

    /// For a file that an officer gives.
    pub(crate) fn read_options(
        &self,
        settings: &Settings,
        is_complete: Option<bool>,
    ) -> ReadOptions {
        let mut options = self.files.read_options_by_hand(settings);
        options.is_complete = is_complete;
        options
    }

    /// Whether a conflict that fine tiles shield raises no alert, and waits for the reminder.
    pub fn defer_shielded(&mut self, defers: bool) {
        self.kept.defers_shielded = defers;
    }

    /// Commands in mails and reports name this configuration. `None` for the default one.
    pub fn set_config_path(&mut self, path: Option<&Path>) {
        self.kept.directions.set_config(path);
    }

    /// Mails to the officer link to the web desk at this address, in place of commands.
    pub fn set_desk_url(&mut self, url: Option<&str>) {
        self.kept.directions.set_desk(url);
    }

    pub(crate) fn directions(&self) -> &Directions {
        &self.kept.directions
    }

    /// Sets how files are read and written from now on.
    pub fn set_file_options(&mut self, files: &FileOptions) {
        self.files.clone_from(files);
    }

    /// Sets how long this connection waits when another holds the lock.
    pub fn wait_for_lock(&self, patience: Duration) -> Result<()> {
        Ok(self.store.wait_for_lock(patience)?)
    }

    /// Copies the state of one moment into an empty file, without a lock, and verifies the copy.
    pub fn copy_to(&self, path: &Path) -> Result<()> {
        let path = std::path::absolute(path)?;
        let path = path.to_str().ok_or_else(|| Error::Refused("the path is not UTF-8".into()))?;
        Ok(self.store.copy_to(path)?)
    }

    /// The present assignments, to be studied.
    pub fn holdings(&self) -> Result<Holdings> {
        Ok(self.store.holdings()?)
    }

    /// Keeps the assignments in memory, so that the next file does not wait for them to be read.
    pub fn warm_up(&mut self) -> Result<()> {
        Ok(self.store.catch_up(&mut self.kept.holdings)?)
    }

    /// The present assignments, by administration and reference.
    pub fn assignments(&self) -> Result<Vec<Assignment>> {
        Ok(self.holdings()?.into_assignments())
    }
}
