//! What the maps show: one conflict, or a whole study.

use fwacoord_core::{
    Assignment, Basis, Conflict, Line, Link, Links, Picture, Position, RadioPath, Standing,
    TransmitterResult, Verdict, Victim,
};

use super::map::{Map, ORANGE, Symbol, VIOLET};
use super::svg::{INK, RED};
use crate::links::links_of;
use crate::phrases::{line_name_in, reference};
use crate::station_opinions::StationOpinions;
use crate::strongest::main_interferers;
use crate::terrain::Evidence;
use crate::towns::KM_PER_DEGREE;

const GREEN: &str = "#2a7d4f";
const SLATE: &str = "#7d8da3";
const AMBER: &str = "#e0a100";
const MOST_STATIONS: usize = 6;
/// With more, the dots hide their links.
const MOST_LINK_ENDS: usize = 5000;

pub(crate) fn conflict_map<'a>(
    basis: &Basis,
    links: &Links<'a>,
    conflict: &Conflict<'a>,
    picture: Option<&Picture>,
    terrain: Option<&Evidence<'a>>,
    description: &str,
) -> String {
    let (mut transmitters, worst, receiver): (Vec<&Assignment>, _, _) = match conflict {
        Conflict::Exceeds { station, level } => {
            (vec![station], Some((&level.point, level.reading)), None)
        }
        Conflict::Sum { sum, stations, .. } => {
            let strong = sum
                .contributors
                .iter()
                .filter(|part| (sum.reading.pfd() - part.budget.pfd).0 < 15.0);
            (
                stations.iter().take(3).chain(strong).map(|part| part.station).collect(),
                Some((&sum.point, sum.reading)),
                None,
            )
        }
        Conflict::Interference { victim, .. } => {
            (main_interferers(victim).collect(), None, Some(victim.station))
        }
    };
    transmitters.splice(0..0, terrain.map(|terrain| terrain.source));
    let mut seen = std::collections::HashSet::new();
    transmitters.retain(|station| seen.insert(station.identity()) && seen.len() <= MOST_STATIONS);
    let mut marks: Vec<_> = worst
        .iter()
        .map(|(at, reading)| (Symbol::WorstPoint, at.position, format!("{:.2}", reading.pfd())))
        .collect();
    let spot = terrain.and_then(|terrain| terrain.opinion.level.spot());
    marks.extend(
        spot.map(|at| (Symbol::TerrainPoint, at.position, format!("{:.2}", at.reading.pfd()))),
    );
    marks.extend(receiver.map(|station| (Symbol::Receiver, station.site(), reference(station))));
    marks.extend(
        transmitters
            .iter()
            .map(|station| (Symbol::Transmitter, station.site(), reference(station))),
    );

    let mut places: Vec<_> = marks.iter().map(|mark| mark.1).collect();
    // The breach is shown too, as far as that leaves the stations well apart.
    let apart = |a: &Position, b: &Position| {
        (a.latitude - b.latitude).hypot((a.longitude - b.longitude) * a.latitude.to_radians().cos())
    };
    let reach = places.iter().map(|place| apart(place, &places[0])).fold(0.0, f64::max);
    let in_breach = picture.map_or(&[][..], |picture| &picture.in_breach);
    places
        .extend(in_breach.iter().flatten().filter(|place| apart(place, &marks[0].1) < 1.5 * reach));

    // So are the far ends.
    let links = links_of(links, receiver.into_iter().chain(transmitters.iter().copied()));
    for far_end in links.iter().map(|link| link.ends[1]).filter(|end| !transmitters.contains(end)) {
        if apart(&far_end.site(), &marks[0].1) < 3.0 * reach {
            places.push(far_end.site());
            marks.push((Symbol::Dot(VIOLET), far_end.site(), reference(far_end)));
        }
    }

    let mut map = Map::new(
        basis,
        &places,
        (4.0 * reach * KM_PER_DEGREE).clamp(0.2, 45.0),
        terrain.and(basis.terrain()),
        description,
    );
    if let Some(first) = transmitters.first() {
        map.test_lines(first.administration, worst.map(|(point, _)| point.neighbour));
    }
    let in_breach = map.project_all(in_breach);
    map.svg.paths(in_breach, &Symbol::Breach.line_style());
    transmitters.iter().for_each(|station| map.beam(station, INK));
    let link_legend = draw_links(&mut map, &links);
    if let Some(receiver) = receiver {
        map.beam(receiver, ORANGE);
        let paths: Vec<_> = transmitters
            .iter()
            .map(|from| [map.project(from.site()), map.project(receiver.site())])
            .collect();
        map.svg.paths(paths, &Symbol::Path.line_style());
    }
    let path = terrain.map(|terrain| &terrain.path);
    path.iter().filter(|_| receiver.is_none()).for_each(|path| draw_path(&mut map, path));
    let obstacle = path.and_then(obstacle);
    marks.extend(obstacle.map(|place| (Symbol::Obstacle, place, String::new())));
    map.marks(&marks);
    let preferential = line_name_in(Line::Preferential, basis);
    let own: &[_] = match receiver {
        Some(_) => &[(Symbol::Receiver, "receiver at risk"), (Symbol::Path, "interference path")],
        None => &[
            (Symbol::Preferential, &preferential),
            (Symbol::WorstPoint, "worst point"),
            (Symbol::Breach, "above the limit"),
        ],
    };
    let mut legend =
        [&[(Symbol::Transmitter, "transmitter and beam"), (Symbol::Border, "border")], own]
            .concat();
    if spot.is_some() {
        legend.extend([
            (Symbol::TerrainPoint, "level with terrain"),
            (Symbol::Path, "path of the profile"),
        ]);
    }
    legend.extend(obstacle.map(|_| (Symbol::Obstacle, "obstacle")));
    legend.extend(link_legend);
    map.finish(&legend)
}

/// Returns their entry in the legend.
fn draw_links(map: &mut Map<'_>, links: &[Link<'_>]) -> Option<(Symbol, &'static str)> {
    let hops =
        Vec::from_iter(links.iter().map(|link| link.ends.map(|end| map.project(end.site()))));
    map.svg.paths(hops, &Symbol::Link.line_style());
    (!links.is_empty()).then_some((Symbol::Link, "link"))
}

fn draw_path(map: &mut Map<'_>, path: &RadioPath) {
    let ends = path.ends.map(|end| map.project(end.position()));
    map.svg.paths([ends], &Symbol::Path.line_style());
}

/// Where the ground blocks a path, on the straight line that the map shows for it.
fn obstacle(path: &RadioPath) -> Option<Position> {
    let blocked = path.profile.as_ref().filter(|profile| !profile.losses.is_line_of_sight)?;
    let (share, [from, to]) =
        (blocked.obstacle().0.0 / path.distance.0, path.ends.map(|end| end.position()));
    let between = |from: f64, to: f64| from + share * (to - from);
    Some(Position::new(between(from.latitude, to.latitude), between(from.longitude, to.longitude)))
}

pub(crate) fn path_map(basis: &Basis, path: &RadioPath, names: [&str; 2]) -> String {
    let ends = path.ends.map(|end| end.position());
    let mut map = Map::new(basis, &ends, 3.0, basis.terrain(), "The path on a map");
    draw_path(&mut map, path);
    let mut marks = vec![
        (Symbol::Transmitter, ends[0], names[0].into()),
        (Symbol::Receiver, ends[1], names[1].into()),
    ];
    let mut legend = vec![
        (Symbol::Transmitter, "transmitter"),
        (Symbol::Receiver, "other end"),
        (Symbol::Path, "path"),
    ];
    if let Some(place) = obstacle(path) {
        marks.push((Symbol::Obstacle, place, String::new()));
        legend.push((Symbol::Obstacle, "obstacle"));
    }
    map.marks(&marks);
    map.finish(&legend)
}

/// `None` where there is nothing to show.
pub(crate) fn overview_map<'a>(
    basis: &Basis,
    links: &Links<'a>,
    (mut covered, victims): (Vec<&TransmitterResult<'a>>, Vec<&Victim<'a>>),
    opinions: &StationOpinions<'a>,
) -> Option<String> {
    covered.retain(|t| t.verdict != Verdict::NotCovered);
    let is_shielded =
        |v: &&Victim<'a>| opinions.of_receiver(v).is_some_and(|o| o.standing == Standing::Shielded);
    let victims: (Vec<_>, Vec<_>) =
        victims.into_iter().filter(|v| v.is_at_risk()).partition(is_shielded);
    let [shielded_receivers, at_risk] =
        [victims.0, victims.1].map(|v| Vec::from_iter(v.iter().map(|v| v.station)));
    let places: Vec<_> = covered
        .iter()
        .map(|t| t.station)
        .chain(at_risk.iter().chain(&shielded_receivers).copied())
        .map(|s| s.site())
        .collect();
    let first = covered.first().map(|t| t.station).or(at_risk
        .iter()
        .chain(&shielded_receivers)
        .next()
        .copied())?;
    let mut map = Map::new(basis, &places, 90.0, None, "All stations of this report");
    let is_few = places.len() <= 2 * MOST_STATIONS;
    let toward = covered.first().and_then(|t| t.levels.first()).map(|level| level.point.neighbour);
    for &whose in basis
        .signatories()
        .iter()
        .filter(|&&whose| covered.iter().any(|t| t.station.administration == whose))
    {
        map.test_lines(whose, toward.filter(|_| is_few && whose == first.administration));
    }
    let stations = covered.iter().map(|t| t.station).chain(at_risk.iter().copied());
    let link_legend = draw_links(&mut map, &links_of(links, stations.take(MOST_LINK_ENDS)));
    // What matters most is drawn last, and named first.
    let colours = [GREEN, SLATE, AMBER, RED];
    let colour_of =
        |result: &TransmitterResult<'a>| match (opinions.of_transmitter(result), result.verdict) {
            (Some(opinion), _) if opinion.standing == Standing::Shielded => SLATE,
            (_, Verdict::Exceeds) => RED,
            (_, Verdict::Contributes) => AMBER,
            _ => GREEN,
        };
    let mut marks = Vec::new();
    for colour in colours {
        let stations = covered.iter().filter(|t| colour_of(t) == colour).map(|t| t.station);
        let stations =
            stations.chain(shielded_receivers.iter().copied().filter(|_| colour == SLATE));
        if is_few {
            stations.clone().for_each(|station| map.beam(station, colour));
            marks.extend(
                stations.map(|station| (Symbol::Dot(colour), station.site(), reference(station))),
            );
        } else {
            let dots: Vec<_> = stations.map(|station| map.project(station.site())).collect();
            map.svg.dots(dots, colour, if places.len() > 500 { 2.5 } else { 6.0 });
        }
    }
    if is_few {
        marks.extend(
            at_risk.iter().map(|station| (Symbol::Receiver, station.site(), reference(station))),
        );
    } else {
        for station in at_risk.iter().take(200) {
            let at = map.project(station.site());
            Symbol::Receiver.draw(&mut map.svg, at);
        }
    }
    map.marks(&marks);
    let [compliant, shielded, contributes, exceeds] = colours.map(Symbol::Dot);
    let mut legend =
        vec![(exceeds, "exceeds"), (contributes, "contributes"), (compliant, "compliant")];
    let has_shielded =
        covered.iter().any(|t| colour_of(t) == SLATE) || !shielded_receivers.is_empty();
    legend.extend(has_shielded.then_some((shielded, "shielded by terrain")));
    legend.extend([(Symbol::Receiver, "receiver at risk"), (Symbol::Border, "border")]);
    let preferential = line_name_in(Line::Preferential, basis);
    legend.extend(
        (is_few && toward.is_some()).then_some((Symbol::Preferential, preferential.as_str())),
    );
    legend.extend(link_legend);
    Some(map.finish(&legend))
}
