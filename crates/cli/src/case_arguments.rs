//! The command line of `cases`.

use clap::{Args, Subcommand};
use fwacoord_core::Administration;

use crate::letter_arguments::Dispatch;
use crate::list_arguments::{CaseFilters, ListOutput, not_blank};

#[derive(Args)]
pub(crate) struct Cases {
    #[command(subcommand)]
    pub(crate) action: Option<Action>,
    /// All cases, the resolved ones too
    #[arg(long, global = true)]
    pub(crate) all: bool,
    /// Print JSON
    #[arg(long, global = true)]
    pub(crate) json: bool,
    #[command(flatten)]
    pub(crate) output: ListOutput,
    #[command(flatten)]
    pub(crate) filters: CaseFilters,
}

#[derive(Subcommand)]
pub(crate) enum Action {
    /// Show the cases that are not resolved, the most urgent first (the default)
    List {
        #[command(flatten)]
        output: ListOutput,
        #[command(flatten)]
        choice: Choice,
    },
    /// Show a case's log, and its conflicts and remedies as they stand now
    Show { number: i64 },
    /// Take cases on, so that they leave the daily reminder
    Acknowledge(Work),
    /// Give cases an owner
    Assign {
        /// A name or an address; or none
        #[arg(long, value_name = "NAME")]
        to: String,
        #[command(flatten)]
        work: Work,
    },
    /// Give cases a due date
    Due {
        /// As 2027-03-31; or none
        #[arg(long, value_name = "DATE")]
        by: String,
        #[command(flatten)]
        work: Work,
    },
    /// End cases; one opens again if its conflict changes or becomes worse
    Close(Work),
    /// Accept old conflicts, so that they alert you only if they change or become worse
    Accept(Work),
    /// Open closed or accepted cases again
    Reopen(Work),
    /// Add to the logs of cases
    Note {
        /// Numbers and ranges, and last the text
        #[arg(required = true, value_name = "NUMBER… TEXT", value_parser = not_blank)]
        words: Vec<String>,
        #[command(flatten)]
        filters: CaseFilters,
    },
    /// Draft one objection to a neighbour's breaches
    Object {
        /// Numbers, and ranges such as 12-40
        #[arg(required_unless_present = "to", value_name = "NUMBER", value_parser = not_blank)]
        numbers: Vec<String>,
        /// Without numbers: all breaches of this neighbour that are not resolved
        #[arg(long, value_name = "ADM")]
        to: Option<Administration>,
        #[command(flatten)]
        dispatch: Dispatch,
    },
}

#[derive(Args)]
pub(crate) struct Choice {
    /// Numbers, and ranges such as 12-40
    #[arg(value_name = "NUMBER", value_parser = not_blank)]
    pub(crate) numbers: Vec<String>,
    #[command(flatten)]
    pub(crate) filters: CaseFilters,
}

#[derive(Args)]
pub(crate) struct Work {
    /// Your reason, for the log of each case
    #[arg(long, value_name = "TEXT")]
    pub(crate) note: Option<String>,
    #[command(flatten)]
    pub(crate) choice: Choice,
}
