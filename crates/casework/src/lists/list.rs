//! The lists of the register, and what may be asked of each.

use crate::cases::{CaseKind, Stage};
use crate::names::names;

names! {
    /// One of the register's lists.
    List {
        Cases = "cases",
        Assignments = "assignments",
        Received = "received",
        Sent = "sent",
    }
}

names! {
    /// What a list is sorted by.
    SortKey {
        Urgency = "urgency",
        Number = "number",
        Date = "date",
        Administration = "administration",
        Reference = "reference",
        Neighbour = "neighbour",
        Name = "name",
        State = "state",
        Kind = "kind",
        Margin = "margin",
        Channel = "channel",
        Owner = "owner",
        Due = "due",
        Frequency = "frequency",
        Eirp = "eirp",
        Distance = "distance",
    }
}

names! {
    /// A form in which a list leaves the program. Its name is the ending of its file.
    ExportFormat {
        Json = "json",
        Csv = "csv",
        Xlsx = "xlsx",
    }
}

impl ExportFormat {
    /// For a download.
    pub fn media_type(self) -> &'static str {
        match self {
            Self::Json => "application/json",
            Self::Csv => "text/csv; charset=utf-8",
            Self::Xlsx => "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
        }
    }
}

impl List {
    /// The names of the filters that fit it.
    pub fn filters(self) -> Vec<&'static str> {
        let own = match self {
            Self::Cases => {
                "number administration neighbour with reference channel zone state kind \
                 terrain-is owner due near within file"
            }
            Self::Assignments => "administration reference channel near within as-of file",
            Self::Received => "number administration neighbour state",
            Self::Sent => "number administration neighbour state kind",
        };
        own.split(' ').chain(["since", "until", "search", "sort"]).collect()
    }

    /// What it can be sorted by. The first is its order if none is asked for.
    pub fn sorts(self) -> &'static [SortKey] {
        use SortKey::*;
        match self {
            Self::Cases => &[
                Urgency,
                Number,
                Date,
                Administration,
                Reference,
                Neighbour,
                State,
                Kind,
                Margin,
                Channel,
                Owner,
                Due,
            ],
            Self::Assignments => {
                &[Administration, Reference, Name, Frequency, Eirp, Distance, Date]
            }
            Self::Received => &[Number, Date, Administration, Name, State],
            Self::Sent => &[Number, Date, Neighbour, Name, State, Kind],
        }
    }

    /// The states that its rows can have.
    pub fn states(self) -> Vec<&'static str> {
        match self {
            Self::Cases => Stage::ALL.iter().map(|stage| stage.name()).collect(),
            Self::Assignments => Vec::new(),
            Self::Received => "applied rejected replaced dismissed held released discarded duplicate noted reassessed"
                .split(' ')
                .collect(),
            Self::Sent => vec!["written", "waiting", "sent", "refused", "dismissed"],
        }
    }

    /// The kinds that its rows can have.
    pub fn kinds(self) -> Vec<&'static str> {
        match self {
            Self::Cases => CaseKind::ALL.iter().map(|kind| kind.name()).collect(),
            Self::Sent => vec!["notification", "objection", "interference"],
            Self::Assignments | Self::Received => Vec::new(),
        }
    }
}

/// Which rows of a list are wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Window {
    /// How many are passed over.
    pub offset: usize,
    /// How many are given at most.
    pub limit: usize,
}

impl Window {
    /// The whole list.
    pub const ALL: Self = Self::first(usize::MAX);

    /// The top of the list.
    pub const fn first(limit: usize) -> Self {
        Self { offset: 0, limit }
    }
}

/// The rows in a [`Window`].
#[derive(Clone, Debug)]
pub struct Found<T> {
    /// In the order that was asked for.
    pub rows: Vec<T>,
    /// How many the filter lets through, in the window or not.
    pub total: usize,
}
