//! The command line of the letters abroad.

use std::path::PathBuf;

use clap::Args;
use fwacoord_core::Administration;
use jiff::civil::Date;

#[derive(Args)]
pub(crate) struct Dispatch {
    /// What you have seen, for the letter
    #[arg(long, value_name = "TEXT")]
    pub(crate) observations: Option<String>,
    /// Also give the levels with terrain in the letter, for information
    #[arg(long)]
    pub(crate) show_terrain: bool,
    /// The letter's reference [default: as configured]
    #[arg(long, value_name = "TEXT")]
    pub(crate) our_reference: Option<String>,
    /// As 2027-03-31 [default: after the configured days]
    #[arg(long, value_name = "DATE")]
    pub(crate) answer_by: Option<Date>,
    /// Save the draft as a mail (.eml) with its attachment, and log that in its cases
    #[arg(short, long, value_name = "OUT")]
    pub(crate) output: Option<PathBuf>,
    /// Mail it to the neighbour's first address
    #[arg(long)]
    pub(crate) send: bool,
}

#[derive(Args)]
pub(crate) struct Interference {
    /// The receiver, as R1 or AUT R1
    #[arg(required = true)]
    pub(crate) reference: Vec<String>,
    /// The receiver is this neighbour's: open a case that ranks our transmitters
    #[arg(long, value_name = "ADM", conflicts_with_all = ["to", "send", "output"])]
    pub(crate) of: Option<Administration>,
    /// Whom to report to [default: the administration of the likeliest source]
    #[arg(long, value_name = "ADM")]
    pub(crate) to: Option<Administration>,
    #[command(flatten)]
    pub(crate) dispatch: Dispatch,
}
