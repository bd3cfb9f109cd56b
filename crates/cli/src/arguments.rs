//! The command line.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand};
use fwacoord_core::Administration;
use fwacoord_exchange::{DateForm, Encoding, Format};

pub(crate) use crate::basis_arguments::BasisArguments;
use crate::case_arguments::Cases;
use crate::keeping_arguments::{Import, ListScope, Rejected, Station};
use crate::letter_arguments::Interference;
use crate::list_arguments::{Assignments, ListOutput, ReceivedFilters, Sent};
use crate::plan_arguments::Plan;
use crate::terrain_arguments::{RadioPath, Terrain, TerrainOption};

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
    /// Assess files and store nothing; with --config, together with the register
    Check(Check),
    /// Rewrite a file in another format
    Convert(Convert),
    /// Take files into the register, as the inbox would
    Import(Import),
    /// Add, change or delete one station, without a file
    #[command(subcommand)]
    Station(Station),
    /// List the rejected files, accept their valid records, or dismiss them
    Rejected {
        #[command(subcommand)]
        action: Option<Rejected>,
        /// Print JSON
        #[arg(long, global = true)]
        json: bool,
    },
    /// Show the register's assignments
    List(Assignments),
    /// Assess the whole register
    Audit {
        #[command(flatten)]
        output: Output,
        #[command(flatten)]
        terrain: TerrainOption,
    },
    /// List the files that came in, or show the report of one
    Received(Received),
    /// List our notifications and letters to the neighbours
    Sent(Sent),
    /// List, release or discard the files and mails that wait for a decision
    Held {
        #[command(subcommand)]
        action: Option<Held>,
        #[arg(long, global = true)]
        /// Print JSON
        json: bool,
    },
    /// List and show cases, work on one or on many, and object to a breach
    Cases(Box<Cases>),
    /// Show each change of an assignment, and who made it
    History(History),
    /// Rank the likely sources of interference at a receiver, and draft the report (clause 4)
    Interference(Interference),
    /// Plan a link between two sites, or a sector or single station, on every channel
    Plan(Box<Plan>),
    /// Show the profile and the loss of the path between two points, by ITU-R P.452-18
    Path(RadioPath),
    /// Show what the elevation model covers, or download fine tiles
    Terrain(Terrain),
    /// List the models in the antenna library, and name the pattern files that cannot be read
    Antennas {
        /// A folder of pattern files, or one file [default: the configuration's]
        folder: Option<PathBuf>,
        #[command(flatten)]
        output: Json,
    },
    /// Export the zones, the borders and the 15 km lines as GeoJSON
    Zones {
        /// Where to write [default: standard output]
        #[arg(short, long, value_name = "OUT")]
        output: Option<PathBuf>,
        #[command(flatten)]
        basis: BasisArguments,
    },
    /// Write our notification to a neighbour
    Emit(Emit),
    /// Write a spreadsheet and a CSV to fill in, and the XML schema
    Template {
        /// A folder for all three, or one file that ends in .xlsx, .csv or .xsd
        #[arg(short, long, value_name = "OUT", default_value = ".")]
        output: PathBuf,
    },
    /// Draft a layout file, which says how to read the tables of one sender
    Layout {
        /// A sample of the sender's tables
        file: PathBuf,
        /// A new file [default: standard output]
        #[arg(short, long, value_name = "OUT")]
        output: Option<PathBuf>,
        /// The code page of a file that is not Unicode, such as windows-1252
        #[arg(long)]
        encoding: Option<Encoding>,
    },
    /// Show health and queues; the exit status is 1 when something needs a person
    Status {
        /// Print JSON
        #[arg(long)]
        json: bool,
        /// Also write the figures to FILE, for the text file collector of Prometheus
        #[arg(long, value_name = "FILE")]
        prometheus: Option<PathBuf>,
    },
    /// Make a consistent copy of the register, even while the daemon runs
    Backup {
        /// A new file, or a folder for a file with the time in its name
        #[arg(value_name = "PATH")]
        to: PathBuf,
    },
    /// Write the manual pages and the completions, for a package
    #[command(hide = true)]
    Manuals { share: PathBuf },
    /// Test the mail servers, or deal with mail that was refused
    #[command(subcommand)]
    Mail(Mail),
    /// Print a link that signs in to the web desk
    #[command(subcommand)]
    Web(Web),
}

#[derive(Subcommand)]
pub(crate) enum Web {
    /// Print a link that signs an officer in. It works once
    Link {
        /// One of the desk's officers
        address: String,
    },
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
    /// Add the links and the remedies to the JSON
    #[arg(long)]
    pub(crate) remedies: bool,
    /// Also write the report, with maps and budgets
    #[arg(long, value_name = "OUT")]
    pub(crate) html: Option<PathBuf>,
    /// Also write the stations, links, worst points and stretches in breach, for QGIS
    #[arg(long, value_name = "OUT")]
    pub(crate) geojson: Option<PathBuf>,
}

#[derive(Args)]
pub(crate) struct Check {
    /// XML, a table or workbook, HCM Annex 2B, an archive or a saved mail
    #[arg(required = true, value_name = "FILE")]
    pub(crate) files: Vec<PathBuf>,
    #[command(flatten)]
    pub(crate) output: Output,
    #[command(flatten)]
    pub(crate) scope: ListScope,
    #[command(flatten)]
    pub(crate) reading: Reading,
    #[command(flatten)]
    pub(crate) basis: BasisArguments,
    #[command(flatten)]
    pub(crate) terrain: TerrainOption,
}

#[derive(Args)]
pub(crate) struct Convert {
    /// XML, a table or workbook, HCM Annex 2B, an archive or a saved mail
    pub(crate) file: PathBuf,
    /// xml, csv, annex2b or json
    #[arg(long, value_name = "FORMAT")]
    pub(crate) to: Format,
    /// Where to write [default: standard output]
    #[arg(short, long, value_name = "OUT")]
    pub(crate) output: Option<PathBuf>,
    #[command(flatten)]
    pub(crate) reading: Reading,
    /// The code page for Annex 2B, such as utf-8 for ITU's program [default: cp852]
    #[arg(long, value_name = "ENCODING")]
    pub(crate) output_encoding: Option<Encoding>,
    /// The form of dates in Annex 2B: DD.MM.YYYY for ITU's program [default: DDMMYYYY]
    #[arg(long, value_name = "FORM")]
    pub(crate) dates: Option<DateForm>,
}

#[derive(Args)]
pub(crate) struct Reading {
    /// The code page of a file that is not Unicode, such as windows-1252
    #[arg(long)]
    pub(crate) encoding: Option<Encoding>,
    /// The pattern files that antenna_model names [default: the configuration's]
    #[arg(long, value_name = "FOLDER")]
    pub(crate) antennas: Option<PathBuf>,
    /// Says which column of a table is which field [default: a configured layout that fits]
    #[arg(long, value_name = "FILE")]
    pub(crate) layout: Option<PathBuf>,
}

#[derive(Args)]
pub(crate) struct Received {
    /// The file's number
    pub(crate) number: Option<i64>,
    /// Print JSON
    #[arg(long)]
    pub(crate) json: bool,
    /// Show all that it changed, field by field
    #[arg(long, requires = "number", conflicts_with = "json")]
    pub(crate) changes: bool,
    /// Write its report, with maps and budgets
    #[arg(long, value_name = "OUT", requires = "number")]
    pub(crate) html: Option<PathBuf>,
    /// Write the terms file that its result rests on
    #[arg(long, value_name = "OUT", requires = "number")]
    pub(crate) terms: Option<PathBuf>,
    /// Write the file as it came
    #[arg(long, value_name = "OUT", requires = "number")]
    pub(crate) original: Option<PathBuf>,
    /// Write the agreement file that its result rests on
    #[arg(long, value_name = "OUT", requires = "number")]
    pub(crate) agreement: Option<PathBuf>,
    #[command(flatten)]
    pub(crate) output: ListOutput,
    #[command(flatten)]
    pub(crate) filters: ReceivedFilters,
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
    /// xml, csv or annex2b [default: as configured for the neighbour]
    #[arg(long, value_name = "F")]
    pub(crate) format: Option<Format>,
    /// A file or a folder [default: standard output; on a terminal, a file in this folder]
    #[arg(short, long, value_name = "OUT")]
    pub(crate) output: Option<PathBuf>,
    /// Mail it to the neighbour's first address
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

#[derive(Args)]
pub(crate) struct History {
    /// The assignment, as A1 or CZE A1
    #[arg(required = true)]
    pub(crate) reference: Vec<String>,
    /// Only this administration's
    #[arg(long, value_name = "ADM")]
    pub(crate) of: Option<Administration>,
    /// Print JSON
    #[arg(long)]
    pub(crate) json: bool,
}
