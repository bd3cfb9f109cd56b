//! One question to one list.

use std::ops::RangeInclusive;

use fwacoord_core::{Administration, Mast, Megahertz, Metres, Position};
use jiff::civil::Date;

use super::list::{List, SortKey};
use crate::cases::Stage;

/// Which rows of a list are wanted, and in which order. A row must meet every condition that is
/// set, and one of the values of each.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Filter {
    /// The list that it fits.
    pub list: List,
    /// The day on which it is asked.
    pub today: Date,
    /// Of cases or files.
    pub numbers: Vec<RangeInclusive<i64>>,
    /// Whose station it is. Of a file, its sender or addressee.
    pub administrations: Vec<Administration>,
    /// The other side of a case. Of a file, its sender or addressee.
    pub neighbours: Vec<Administration>,
    /// On either side of a case.
    pub parties: Vec<Administration>,
    /// Of a station, or of one that has a part in a case; each with its administration, if that is known.
    pub references: Vec<(Option<Administration>, String)>,
    /// The edges of channels.
    pub channels: Vec<[Megahertz; 2]>,
    /// Of a case's worst point.
    pub zones: Vec<String>,
    /// Of [`List::states`].
    pub states: Vec<&'static str>,
    /// Of [`List::kinds`].
    pub kinds: Vec<&'static str>,
    /// Of [`Self::TERRAINS`].
    pub terrains: Vec<&'static str>,
    /// `Some(None)` asks for the cases that have none.
    pub owner: Option<Option<String>>,
    /// Due on this day or before.
    pub due_by: Option<Date>,
    /// Where the station stands.
    pub near: Option<Vicinity>,
    /// The first day, in UTC.
    pub since: Option<Date>,
    /// The last day.
    pub until: Option<Date>,
    /// The register as it was at the end of this day.
    pub as_of: Option<Date>,
    /// The number of the file that brought it.
    pub file: Option<i64>,
    /// Each must occur. In lower case and without accents.
    pub words: Vec<String>,
    /// Without one, by the first of [`List::sorts`].
    pub sort: Option<Sort>,
}

/// An order. Rows that are equal in it stay by number, or by administration and reference.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sort {
    /// One of [`List::sorts`].
    pub key: SortKey,
    /// Blanks come last either way.
    pub is_descending: bool,
}

/// All within a distance of a place.
#[derive(Clone, Debug, PartialEq)]
pub struct Vicinity {
    /// If the place is a town.
    pub town: Option<&'static str>,
    /// The place.
    pub centre: Position,
    /// Along the ground.
    pub radius: Metres,
}

impl Vicinity {
    /// Along the ground.
    pub fn distance(centre: Position, site: Position) -> Metres {
        Mast::at_test_point(centre).distance_to(&Mast::at_test_point(site))
    }
}

impl Filter {
    /// What terrain can say of a case.
    pub const TERRAINS: &[&str] = &["stands", "unknown", "shielded", "none"];

    /// The whole list in its usual order; of the cases, those that are not resolved.
    pub fn new(list: List, today: Date) -> Self {
        Self {
            list,
            today,
            numbers: Vec::new(),
            administrations: Vec::new(),
            neighbours: Vec::new(),
            parties: Vec::new(),
            references: Vec::new(),
            channels: Vec::new(),
            zones: Vec::new(),
            states: Vec::new(),
            kinds: Vec::new(),
            terrains: Vec::new(),
            owner: None,
            due_by: None,
            near: None,
            since: None,
            until: None,
            as_of: None,
            file: None,
            words: Vec::new(),
            sort: None,
        }
    }

    /// Whether it sets no condition.
    pub fn is_blank(&self) -> bool {
        *self == Self { sort: self.sort, ..Self::new(self.list, self.today) }
    }

    /// The order of the rows.
    pub fn order(&self) -> Sort {
        self.sort.unwrap_or(Sort { key: self.list.sorts()[0], is_descending: false })
    }

    /// The stages of the cases that it asks for: `usual`, unless it names states or numbers.
    pub fn stages(&self, usual: &[Stage]) -> Vec<Stage> {
        let is_wanted = |stage: &Stage| match self.states.is_empty() {
            true => usual.contains(stage) || !self.numbers.is_empty(),
            false => self.states.contains(&stage.name()),
        };
        Stage::ALL.iter().copied().filter(is_wanted).collect()
    }
}
