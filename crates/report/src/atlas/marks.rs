//! Stations, their cases and their links.

use std::collections::HashMap;

use fwacoord_casework::{AssignmentRow, CaseRow, Found, MapStation};
use fwacoord_core::{Assignment, Basis, Link, Links, Megahertz, Position, Standing, one_line};
use serde::Serialize;
use serde_json::{Value, json};

use super::land::place;
use crate::describe::antenna;
use crate::links::links_of;
use crate::phrases::{position, reference};
use crate::terrain::shielding_label;
use crate::towns;

/// The name of a case's symbol.
fn mark(row: &CaseRow) -> &'static str {
    match row.terrain.map(|terrain| terrain.standing) {
        _ if !row.stage.is_unresolved() => "aside",
        Some(Standing::Stands) => "stands",
        Some(Standing::Unknown) => "unknown",
        Some(Standing::Shielded) => "shielded",
        None => "unjudged",
    }
}

/// Each station as its administration, reference, place, azimuth and channels. The cases of these
/// stations, in their order, as the station's index and a mark. And how many have no place at all.
pub fn map_marks(stations: &[MapStation], cases: &[CaseRow]) -> impl Serialize {
    #[derive(Serialize)]
    struct Marks<S, C> {
        stations: S,
        cases: C,
        unplaced: usize,
    }
    let indices: HashMap<_, _> =
        stations.iter().map(|station| &station.identity).zip(0u32..).collect();
    let placed = |row: &CaseRow| Some((*indices.get(&row.topic.station()?)?, mark(row)));
    let rows = stations.iter().map(|MapStation { identity, site, azimuth, channels, .. }| {
        (identity.administration, &identity.reference, place(*site), azimuth, channels)
    });
    Marks {
        stations: Vec::from_iter(rows),
        cases: Vec::from_iter(cases.iter().filter_map(placed)),
        unplaced: cases
            .iter()
            .filter(|row| row.stage.is_unresolved() && row.site.is_none())
            .count(),
    }
}

/// Each as its administration, the references of its ends, and whether a `far_end` states it.
pub fn map_links(basis: &Basis, stations: &[Assignment]) -> Value {
    let row = |Link { ends: [a, b], is_named, .. }| {
        json!([a.administration, a.reference, b.reference, is_named])
    };
    links_of(&Links::new(basis, stations), stations).into_iter().map(row).collect()
}

fn named(station: &Assignment) -> Value {
    json!({"administration": station.administration, "reference": station.reference, "title": reference(station),
           "name": station.name.as_deref().map(one_line), "place": place(station.site())})
}

/// What is said of a station that is clicked.
pub fn map_card(basis: &Basis, station: &Assignment, cases: &[CaseRow]) -> Value {
    let tuned = |centre: Megahertz| {
        let channels = basis.channels_at(station, centre);
        let channels = Vec::from_iter(channels.iter().map(ToString::to_string)).join(" + ");
        format!("{centre} MHz{}{channels}", if channels.is_empty() { "" } else { ", channel " })
    };
    let facts = [
        ("Operator", station.operator.clone()),
        ("Site", Some(position(station.site()) + &towns::near(station.site()))),
        ("Sends", station.tx_frequency_mhz.map(tuned)),
        ("Receives", station.rx_frequency_mhz.map(tuned)),
        ("Bandwidth", station.bandwidth_mhz.map(|width| format!("{width} MHz"))),
        ("E.i.r.p.", station.eirp_dbw.map(|eirp| format!("{eirp:.1} dBW"))),
        ("Antenna", Some(antenna(station))),
        ("Mast", station.antenna_height_m.map(|height| format!("{height} m"))),
        ("Far end", station.far_end.clone()),
    ];
    let case = |row: &CaseRow| {
        let terrain =
            row.terrain.map(|terrain| format!(" · terrain: {}", shielding_label(terrain)));
        json!({"number": row.case.number, "title": one_line(&row.case.title), "mark": mark(row),
               "state": format!("{}{}", row.stage, terrain.unwrap_or_default())})
    };
    let mut card = named(station);
    card["facts"] = facts
        .into_iter()
        .filter_map(|(label, text)| Some(json!([label, one_line(&text?)])))
        .collect();
    card["site_height_m"] = json!(station.site_height_m);
    card["cases"] = cases.iter().map(case).collect();
    card
}

/// What a search has found.
pub fn map_finds(towns: &[(&str, Position)], stations: &Found<AssignmentRow>) -> Value {
    let town = |&(name, at): &(&str, Position)| json!({"title": name, "name": format!("{:.2}°N {:.2}°E", at.latitude, at.longitude), "place": place(at)});
    json!({"towns": Vec::from_iter(towns.iter().map(town)),
           "stations": Vec::from_iter(stations.rows.iter().map(|row| named(&row.assignment))),
           "more": stations.total - stations.rows.len()})
}
