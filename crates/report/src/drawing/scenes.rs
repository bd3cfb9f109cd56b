//! What the maps show: one conflict, or a whole study.

use fwacoord_core::{Assessment, Assignment, Basis, Conflict, Picture, Position, Verdict};

use super::map::{Map, ORANGE, Symbol};
use super::svg::{INK, RED};
use crate::describe::main_interferers;
use crate::phrases::reference;
use crate::towns::KM_PER_DEGREE;

const GREEN: &str = "#2a7d4f";
const MOST_STATIONS: usize = 6;

pub(crate) fn conflict_map(
    basis: &Basis,
    conflict: &Conflict<'_>,
    picture: Option<&Picture>,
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
    let mut seen = std::collections::HashSet::new();
    transmitters.retain(|station| seen.insert(station.identity()) && seen.len() <= MOST_STATIONS);
    let mut marks: Vec<_> = worst
        .iter()
        .map(|(at, reading)| (Symbol::WorstPoint, at.position, format!("{:.2}", reading.pfd())))
        .collect();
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

    let mut map =
        Map::new(basis, &places, (4.0 * reach * KM_PER_DEGREE).clamp(0.2, 45.0), description);
    if let Some(first) = transmitters.first() {
        map.test_lines(first.administration, worst.map(|(point, _)| point.neighbour));
    }
    let in_breach = map.project_all(in_breach);
    map.svg.paths(in_breach, &Symbol::Breach.line_style());
    transmitters.iter().for_each(|station| map.beam(station, INK));
    if let Some(receiver) = receiver {
        map.beam(receiver, ORANGE);
        let paths: Vec<_> = transmitters
            .iter()
            .map(|from| [map.project(from.site()), map.project(receiver.site())])
            .collect();
        map.svg.paths(paths, &Symbol::Path.line_style());
    }
    map.marks(&marks);
    let preferential = format!("{} km line", basis.preferential_distance().0 / 1000.0);
    let own: &[_] = match receiver {
        Some(_) => &[(Symbol::Receiver, "receiver at risk"), (Symbol::Path, "interference path")],
        None => &[
            (Symbol::Preferential, &preferential),
            (Symbol::WorstPoint, "worst point"),
            (Symbol::Breach, "above the limit"),
        ],
    };
    map.finish(
        &[&[(Symbol::Transmitter, "transmitter and beam"), (Symbol::Border, "border")], own]
            .concat(),
    )
}

/// `None` where there is nothing to show.
pub(crate) fn overview_map(basis: &Basis, assessment: &Assessment<'_>) -> Option<String> {
    let covered: Vec<_> =
        assessment.transmitters.iter().filter(|t| t.verdict != Verdict::NotCovered).collect();
    let at_risk: Vec<_> =
        assessment.victims.iter().filter(|v| v.is_at_risk()).map(|v| v.station).collect();
    let places: Vec<_> = covered
        .iter()
        .map(|t| t.station)
        .chain(at_risk.iter().copied())
        .map(|s| s.site())
        .collect();
    let first = covered.first().map(|t| t.station).or(at_risk.first().copied())?;
    let mut map = Map::new(basis, &places, 90.0, "All stations of this report");
    let is_few = places.len() <= 2 * MOST_STATIONS;
    let toward = covered.first().and_then(|t| t.levels.first()).map(|level| level.point.neighbour);
    for &whose in basis
        .signatories()
        .iter()
        .filter(|&&whose| covered.iter().any(|t| t.station.administration == whose))
    {
        map.test_lines(whose, toward.filter(|_| is_few && whose == first.administration));
    }
    let colours =
        [(Verdict::Compliant, GREEN), (Verdict::Contributes, "#e0a100"), (Verdict::Exceeds, RED)];
    let mut marks = Vec::new();
    for (verdict, colour) in colours {
        let stations = covered.iter().filter(|t| t.verdict == verdict).map(|t| t.station);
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
    let [compliant, contributes, exceeds] = colours.map(|(_, colour)| Symbol::Dot(colour));
    let mut legend =
        vec![(exceeds, "exceeds"), (contributes, "contributes"), (compliant, "compliant")];
    legend.extend([(Symbol::Receiver, "receiver at risk"), (Symbol::Border, "border")]);
    legend.extend(
        (is_few && toward.is_some()).then_some((Symbol::Preferential, "preferential line")),
    );
    Some(map.finish(&legend))
}
