//! The command line.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand};
use fwacoord_core::Administration;
use fwacoord_exchange::{Encoding, Format};

/// Checks 26 GHz fixed wireless stations against the Vienna agreement of 2000.
#[derive(Parser)]
#[command(name = "fwacoord", version)]
#[command(
    after_help = "Exit status: 0 no conflict, 1 a conflict or something that needs a person, \
                        2 bad input or usage, 78 bad configuration."
)]
pub(crate) struct Arguments {
    /// The configuration [default: /etc/fwacoord/fwacoord.toml, where a command needs one]
    #[arg(long, global = true, value_name = "FILE")]
    pub(crate) config: Option<PathBuf>,
    #[command(subcommand)]
    pub(crate) command: Command,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Assess files together, and store nothing; with --config, on top of the register
    Check(Check),
    /// Rewrite a file in another format
    Convert(Convert),
    /// Take files into the register, as the inbox would
    Import {
        #[arg(required = true, value_name = "FILE")]
        files: Vec<PathBuf>,
    },
    /// Show the register's present assignments
    List(Json),
    /// Assess the whole register
    Audit(Output),
    /// List the files that came in, or show the report of one
    Received(Received),
    /// List, release or discard the files and mails that wait for a decision
    Held {
        #[command(subcommand)]
        action: Option<Held>,
        #[arg(long, global = true)]
        /// Print JSON
        json: bool,
    },
    /// Write our notification to a neighbour
    Emit(Emit),
    /// Write a spreadsheet and a CSV to fill in, and the XML schema
    Template {
        /// A folder for all three, or one file that ends in .xlsx, .csv or .xsd
        #[arg(short, long, value_name = "OUT", default_value = ".")]
        output: PathBuf,
    },
    /// Show health and queues; the exit status is 1 when something needs a person
    Status(Json),
    /// Test the mail servers, or deal with mail that was refused
    #[command(subcommand)]
    Mail(Mail),
}

#[derive(Args)]
pub(crate) struct Json {
    /// Print JSON
    #[arg(long)]
    pub(crate) json: bool,
}

#[derive(Args)]
pub(crate) struct Output {
    /// Print JSON
    #[arg(long)]
    pub(crate) json: bool,
}

#[derive(Args)]
pub(crate) struct Check {
    /// XML, CSV, XLSX, HCM Annex 2B, ZIP or a saved mail
    #[arg(required = true, value_name = "FILE")]
    pub(crate) files: Vec<PathBuf>,
    #[command(flatten)]
    pub(crate) output: Output,
    /// Of text that is not Unicode, such as windows-1252
    #[arg(long)]
    pub(crate) encoding: Option<Encoding>,
    /// An agreement file in place of the built-in one
    #[arg(long, value_name = "FILE", conflicts_with = "config")]
    pub(crate) agreement: Option<PathBuf>,
    /// Borders as GeoJSON in place of the built-in ones
    #[arg(long, value_name = "FILE", conflicts_with = "config")]
    pub(crate) borders: Option<PathBuf>,
}

#[derive(Args)]
pub(crate) struct Convert {
    /// XML, CSV, XLSX, HCM Annex 2B, ZIP or a saved mail
    pub(crate) file: PathBuf,
    /// xml, csv, annex2b or json
    #[arg(long, value_name = "FORMAT")]
    pub(crate) to: Format,
    /// Where to write [default: standard output]
    #[arg(short, long, value_name = "OUT")]
    pub(crate) output: Option<PathBuf>,
    /// Of text that is not Unicode, such as windows-1252
    #[arg(long)]
    pub(crate) encoding: Option<Encoding>,
}

#[derive(Args)]
pub(crate) struct Received {
    /// The file's number
    pub(crate) number: Option<i64>,
    /// Print JSON
    #[arg(long)]
    pub(crate) json: bool,
    /// Write the file as it came
    #[arg(long, value_name = "OUT", requires = "number")]
    pub(crate) original: Option<PathBuf>,
    /// Write the agreement file that its result rests on
    #[arg(long, value_name = "OUT", requires = "number")]
    pub(crate) agreement: Option<PathBuf>,
}

#[derive(Subcommand)]
pub(crate) enum Held {
    /// Show what is held (the default)
    List,
    /// Take held files in
    Release {
        #[arg(required = true, value_name = "NUMBER")]
        numbers: Vec<i64>,
    },
    /// Leave held files out for good; their originals are kept
    Discard {
        #[arg(required = true, value_name = "NUMBER")]
        numbers: Vec<i64>,
    },
}

#[derive(Args)]
pub(crate) struct Emit {
    /// The neighbour
    #[arg(long, value_name = "ADM")]
    pub(crate) to: Administration,
    /// Everything, not only what has changed since the last notification
    #[arg(long)]
    pub(crate) complete: bool,
    /// Also the stations that are far from this neighbour and weak toward it
    #[arg(long)]
    pub(crate) all: bool,
    /// xml, csv or annex2b [default: the peer's format]
    #[arg(long, value_name = "F")]
    pub(crate) format: Option<Format>,
    /// A file or a folder [default: standard output; on a terminal, a file in this folder]
    #[arg(short, long, value_name = "OUT")]
    pub(crate) output: Option<PathBuf>,
    /// Mail it to the peer's first address
    #[arg(long)]
    pub(crate) send: bool,
    /// Write it, but neither send it nor record it as sent
    #[arg(long)]
    pub(crate) dry_run: bool,
}

#[derive(Subcommand)]
pub(crate) enum Mail {
    /// Log in to both servers, and explain any failure
    Test {
        /// Also send a test mail to the officers
        #[arg(long)]
        send: bool,
    },
    /// Try all waiting and refused mail again now
    Retry {
        /// Send what was refused to this address instead
        #[arg(long, value_name = "ADDRESS")]
        to: Option<String>,
    },
    /// Give up on the mail that was refused
    Dismiss,
}
