//! The filters and the output of `cases`, `list`, `received` and `sent`.

use std::path::PathBuf;

use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches, ValueEnum};
use fwacoord_register::List;

/// Name, value and help. The register reads the values, and says which fit a list.
const FILTERS: [(&str, &str, &str); 19] = [
    ("administration", "ADM", "Whose station or file it is; several as CZE,SVK"),
    ("neighbour", "ADM", "Of a case, the other side; of a file, who sent or got it"),
    ("with", "ADM", "The administration on either side of a case"),
    ("reference", "REFERENCE", "One station, or the cases that it has a part in"),
    ("channel", "N", "A channel of Annex 1; several as 5,7-9"),
    ("zone", "ZONE", "The zone of a pfd's worst point"),
    ("state", "STATE", "One or more of"),
    ("kind", "KIND", "One or more of"),
    ("terrain-is", "WORD", "One or more of stands, unknown, shielded, none"),
    ("owner", "NAME", "Whose case it is; or none"),
    ("due", "DATE", "On that day or before; or overdue"),
    ("near", "PLACE|LAT,LON", "A town, or degrees north and east; with --within"),
    ("within", "KM", "The distance from --near"),
    (
        "since",
        "DATE",
        "Opened, changed, received or sent on that day or later; also 2026 or 2026-03",
    ),
    ("until", "DATE", "Like --since, but on that day or before"),
    ("as-of", "DATE", "The register as it was at the end of that day"),
    ("file", "NUMBER", "What the file with this number has brought"),
    ("search", "TEXT", "All of these words occur, whatever their case and accents"),
    ("sort", "COLUMN", "The column to sort by; a minus before it reverses the order. One of"),
];

/// The filters of the list that has this place in [`List::ALL`], as they were typed.
pub(crate) struct Filters<const LIST: usize>(pub(crate) Vec<(&'static str, String)>);

pub(crate) type CaseFilters = Filters<{ List::Cases as usize }>;
pub(crate) type AssignmentFilters = Filters<{ List::Assignments as usize }>;
pub(crate) type ReceivedFilters = Filters<{ List::Received as usize }>;
pub(crate) type SentFilters = Filters<{ List::Sent as usize }>;

/// A script's empty variable must not widen what is closed.
pub(crate) fn not_blank(text: &str) -> Result<String, &'static str> {
    if text.trim().is_empty() { Err("it is blank") } else { Ok(text.into()) }
}

impl<const LIST: usize> Args for Filters<LIST> {
    fn augment_args(command: Command) -> Command {
        let list = List::ALL[LIST];
        command.args(FILTERS.map(|(name, value, help)| {
            let words = match name {
                "state" => [list.states(), vec!["all"]].concat(),
                "kind" => list.kinds(),
                "sort" => list.sorts().iter().map(|key| key.name()).collect(),
                _ => Vec::new(),
            };
            Arg::new(name)
                .long(name)
                .value_name(value)
                .help(format!("{help} {}", words.join(", ")).trim_end().to_owned())
                .help_heading("Filters")
                .hide(!list.filters().contains(&name))
                .action(ArgAction::Append)
                .allow_hyphen_values(name == "sort")
                .value_parser(not_blank)
        }))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl<const LIST: usize> FromArgMatches for Filters<LIST> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let given = |(name, ..): (&'static str, _, _)| {
            matches
                .get_many(name)
                .into_iter()
                .flatten()
                .map(move |text| (name, String::clone(text)))
        };
        Ok(Self(FILTERS.into_iter().flat_map(given).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|new| *self = new)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(crate) enum ListFormat {
    Table,
    Json,
    Csv,
    Xlsx,
}

#[derive(Args, Default, PartialEq)]
pub(crate) struct ListOutput {
    /// [default: by the ending of OUT, or else table]
    #[arg(long, value_name = "FORMAT")]
    pub(crate) format: Option<ListFormat>,
    /// Where to write [default: standard output]
    #[arg(short, long, value_name = "OUT")]
    pub(crate) output: Option<PathBuf>,
    /// The most rows of a table [default: 50 cases, and all of the other lists]
    #[arg(long, value_name = "ROWS")]
    pub(crate) limit: Option<usize>,
}

#[derive(Args)]
pub(crate) struct Assignments {
    /// Print JSON
    #[arg(long)]
    pub(crate) json: bool,
    #[command(flatten)]
    pub(crate) output: ListOutput,
    #[command(flatten)]
    pub(crate) filters: AssignmentFilters,
}

#[derive(Args)]
pub(crate) struct Sent {
    /// Write this one as it went out: a notification's file, or a letter as a mail
    pub(crate) number: Option<i64>,
    /// Print JSON
    #[arg(long)]
    pub(crate) json: bool,
    #[command(flatten)]
    pub(crate) output: ListOutput,
    #[command(flatten)]
    pub(crate) filters: SentFilters,
}
