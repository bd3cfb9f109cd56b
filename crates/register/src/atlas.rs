//! The register on a map, as the JSON that `report` describes. Of a filter, only the
//! administrations and channels count.

use fwacoord_casework::{Filter, List, Stage, Window};
use fwacoord_core::{Administration, Basis, Channel, Identity, Metres, Position};
use fwacoord_report as report;
use jiff::Timestamp;
use serde_json::Value;

use crate::error::Result;
use crate::filtering::filter_of;
use crate::register::Register;

const MOST_TOWNS: usize = 4;
const MOST_STATIONS: usize = 8;

fn sieve(filter: &Filter, basis: &Basis) -> impl Fn(Administration, &[Channel]) -> bool {
    let asked = basis.channel_edges().filter(|(_, edges)| filter.channels.contains(edges));
    let asked = Vec::from_iter(asked.map(|(channel, _)| channel));
    move |whose, channels| {
        (filter.administrations.is_empty() || filter.administrations.contains(&whose))
            && (asked.is_empty() || channels.iter().any(|channel| asked.contains(channel)))
    }
}

/// The land around a place, with the preferential lines on which the filter's stations are tested.
pub fn map_land(filter: &Filter, basis: &Basis, centre: Position, radius: Metres) -> Value {
    report::map_land(basis, centre, radius, sieve(filter, basis))
}

impl Register {
    /// The filter's stations, with the cases whose conflicts last, most urgent first.
    pub fn map_marks(&self, filter: &Filter, basis: &Basis) -> Result<String> {
        let (mut stations, is_wanted) = (self.map_stations(basis)?, sieve(filter, basis));
        stations.retain(|station| is_wanted(station.identity.administration, &station.channels));
        Ok(serde_json::to_string(&report::map_marks(&stations, &self.lasting_cases()?))?)
    }

    /// All links. Inferring them reads the whole register.
    pub fn map_links(&self, basis: &Basis) -> Result<Value> {
        Ok(report::map_links(basis, &self.assignments()?))
    }

    /// One station with the lasting cases that it has a part in, unless it is unknown or deleted.
    pub fn map_card(&self, station: &Identity, basis: &Basis) -> Result<Option<Value>> {
        let mut cases = self.cases_of_station(station)?;
        cases.retain(|row| row.stage.is_unresolved() || Stage::SET_ASIDE.contains(&row.stage));
        Ok(self.assignment(station)?.map(|row| report::map_card(basis, &row.assignment, &cases)))
    }

    /// The towns that a text begins to name, or the place that it gives in degrees, and the first
    /// stations that the list's search finds.
    pub fn map_finds(&self, text: &str, basis: &Basis, now: Timestamp) -> Result<Value> {
        let filter = |pairs: &[(&str, &str)]| {
            filter_of(List::Assignments, pairs.iter().copied(), basis, now)
        };
        let stations =
            self.find_assignments(&filter(&[("search", text)])?, Window::first(MOST_STATIONS))?;
        let towns = match text.contains(char::is_alphabetic) {
            true => report::towns_beginning(text).take(MOST_TOWNS).collect(),
            false => {
                let near = filter(&[("near", text), ("within", "1")]).ok().and_then(|it| it.near);
                Vec::from_iter(near.map(|near| ("Position", near.centre)))
            }
        };
        Ok(report::map_finds(&towns, &stations))
    }
}
