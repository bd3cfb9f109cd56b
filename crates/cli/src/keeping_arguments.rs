//! The arguments of the commands that keep the register: `import`, `station` and `rejected`.

use std::path::PathBuf;

use clap::{Args, Subcommand};
use fwacoord_core::Administration;

#[derive(Args)]
pub(crate) struct Import {
    #[arg(required = true, value_name = "FILE")]
    pub(crate) files: Vec<PathBuf>,
    /// Accept their conflicts as the starting point, so that only later changes ask for attention
    #[arg(long)]
    pub(crate) starting_point: bool,
    #[command(flatten)]
    pub(crate) scope: ListScope,
}

#[derive(Args)]
pub(crate) struct ListScope {
    /// It is the complete list of each administration that it names: their other stations are deleted
    #[arg(long)]
    complete: bool,
    /// It is no complete list, whatever the file or the configuration says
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
        #[command(flatten)]
        edit: Edit,
        /// Such as eirp_dbw=12.5, spelled as in a table; remarks= clears a field
        #[arg(required = true, value_name = "FIELD=VALUE", value_parser = pair)]
        fields: Vec<(String, String)>,
    },
    /// Delete a station; its history is kept
    Delete(Edit),
    /// List the fields that can be set
    Fields,
}

#[derive(Args)]
pub(crate) struct Edit {
    /// The station
    pub(crate) reference: String,
    /// Whose it is [default: ours, or the only one that has this reference]
    #[arg(long, value_name = "ADM")]
    pub(crate) of: Option<Administration>,
    /// Show the assessment, and store nothing
    #[arg(long)]
    pub(crate) dry_run: bool,
}

fn pair(text: &str) -> Result<(String, String), &'static str> {
    let (field, value) = text.split_once('=').ok_or("write FIELD=VALUE, such as eirp_dbw=12.5")?;
    Ok((field.into(), value.into()))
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
    /// Wait no longer for a correction; the originals are kept
    Dismiss {
        #[arg(required = true, value_name = "NUMBER")]
        numbers: Vec<i64>,
    },
}
