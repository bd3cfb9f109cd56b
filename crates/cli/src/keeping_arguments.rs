//! The arguments of the commands that keep the register: `import`, `station` and `rejected`.

use std::path::PathBuf;

use clap::{Args, Subcommand};
use fwacoord_core::Administration;

#[derive(Args)]
pub(crate) struct Import {
    #[arg(required = true, value_name = "FILE")]
    pub(crate) files: Vec<PathBuf>,
    /// Accept the conflicts in these files, so that only later changes alert you
    #[arg(long)]
    pub(crate) starting_point: bool,
    #[command(flatten)]
    pub(crate) scope: ListScope,
}

#[derive(Args)]
pub(crate) struct ListScope {
    /// The file is a complete list: delete all other stations of the administrations in it
    #[arg(long)]
    complete: bool,
    /// The file is not a complete list, whatever it says
    #[arg(long, conflicts_with = "complete")]
    changes: bool,
}

impl ListScope {
    pub(crate) fn is_complete(&self) -> Option<bool> {
        (self.complete || self.changes).then_some(self.complete)
    }
}

#[derive(Subcommand)]
pub(crate) enum Station {
    /// Add a station, or change some of its fields
    Set {
        /// The station, as W-101 or CZE W-101
        reference: String,
        /// Such as eirp_dbw=12.5, spelled as in a table; remarks= clears a field
        #[arg(required = true, value_name = "FIELD=VALUE")]
        fields: Vec<String>,
        #[command(flatten)]
        edit: Edit,
    },
    /// Delete a station; its history is kept
    Delete {
        /// The station, as W-101 or CZE W-101
        #[arg(required = true, num_args = 1..=2)]
        reference: Vec<String>,
        #[command(flatten)]
        edit: Edit,
    },
    /// List the fields that can be set
    Fields,
}

#[derive(Args)]
pub(crate) struct Edit {
    /// Whose it is [default: ours, or the only one that has this reference]
    #[arg(long, value_name = "ADM")]
    pub(crate) of: Option<Administration>,
    /// Show the assessment, and store nothing
    #[arg(long)]
    pub(crate) dry_run: bool,
}

#[derive(Subcommand)]
pub(crate) enum Rejected {
    /// Show the rejected files that are neither replaced nor dismissed (the default)
    List,
    /// Take in the valid records of rejected files
    Accept {
        #[arg(required = true, value_name = "NUMBER")]
        numbers: Vec<i64>,
    },
    /// Stop waiting for a correction; the originals are kept
    Dismiss {
        #[arg(required = true, value_name = "NUMBER")]
        numbers: Vec<i64>,
    },
}
