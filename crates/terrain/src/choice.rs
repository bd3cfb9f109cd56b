//! Which model to use, as the configuration and the command line name it.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use fwacoord_core::{Elevation, Faults};

use crate::catalogue::Listing;
use crate::model::Model;

/// `built-in`, `none` or a folder.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Choice {
    /// No second opinion.
    None,
    /// The coarse model alone.
    #[default]
    BuiltIn,
    /// These tiles, and the coarse model where there is none.
    Folder(PathBuf),
}

impl Choice {
    /// A relative folder starts at `base`.
    pub fn named(name: &Path, base: &Path) -> Self {
        match name.to_str() {
            Some("none") => Self::None,
            Some("built-in") => Self::BuiltIn,
            _ => Self::Folder(base.join(name)),
        }
    }

    /// The folder, if it is one.
    pub fn folder(&self) -> Option<&Path> {
        match self {
            Self::Folder(folder) => Some(folder),
            _ => None,
        }
    }

    /// The model. Its tiles are read when they are needed.
    pub fn open(&self) -> Result<Option<Arc<dyn Elevation>>, Faults> {
        Ok(match self {
            Self::None => None,
            Self::BuiltIn => Some(Arc::new(Model::built_in())),
            Self::Folder(folder) => Some(Arc::new(Model::of_folder(&Listing::of(folder)?))),
        })
    }

    /// Changes when a tile is added, removed or replaced. It reads no tile.
    pub fn version(&self) -> Option<String> {
        Listing::of(self.folder()?).ok().map(|listing| listing.version())
    }
}
