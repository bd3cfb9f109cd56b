//! Findings, zones and lines as GeoJSON, for QGIS. The property `kind` tells the features apart.

use fwacoord_core::{
    Assignment, Basis, Conflict, Metres, Position, Reading, SecondOpinion, TestPoint, View,
};
use serde_json::{Value, json};

use crate::Findings;
use crate::describe::headline;
use crate::links::links_of;
use crate::phrases::rounded;

/// Tracing a stretch takes milliseconds, and a national audit has thousands.
const MOST_STRETCHES: usize = 500;

fn coordinates(place: Position) -> [f64; 2] {
    [place.longitude, place.latitude].map(|degrees| (degrees * 1e7).round() / 1e7)
}

fn point(place: Position, properties: Value) -> Value {
    json!({"type": "Feature", "geometry": {"type": "Point", "coordinates": coordinates(place)}, "properties": properties})
}

fn lines(paths: &[Vec<Position>], properties: Value) -> Value {
    let paths: Vec<Vec<_>> =
        paths.iter().map(|path| path.iter().copied().map(coordinates).collect()).collect();
    json!({"type": "Feature", "geometry": {"type": "MultiLineString", "coordinates": paths}, "properties": properties})
}

fn collection(basis: &Basis, features: Vec<Value>) -> String {
    json!({"type": "FeatureCollection", "credit": basis.provenance().borders, "features": features})
        .to_string()
        + "\n"
}

fn merged(mut first: Value, second: Value) -> Value {
    if let (Some(first), Value::Object(second)) = (first.as_object_mut(), second) {
        first.extend(second);
    }
    first
}

fn named(kind: &str, station: &Assignment) -> Value {
    json!({"kind": kind, "administration": station.administration, "reference": station.reference, "name": station.name})
}

fn tested(at: &TestPoint, reading: Reading) -> Value {
    json!({"neighbour": at.neighbour, "line": at.line, "zone": at.zone, "channel": at.channel, "band": at.band,
           "pfd": reading.pfd(), "margin_db": reading.margin()})
}

fn judged(properties: Value, opinion: Option<SecondOpinion>) -> Value {
    let terrain = |opinion: SecondOpinion| {
        json!({"terrain": opinion.standing, "only_coarse_shields": opinion.only_coarse_shields,
               "terrain_margin_db": rounded(opinion.level.margin().0, 2)})
    };
    merged(properties, opinion.map(terrain).unwrap_or_default())
}

impl Findings<'_> {
    /// Transmitters, their worst points, sums, receivers, links, and the stretches in breach.
    pub fn geojson(&self) -> String {
        let (mut features, opinions) = (Vec::new(), self.station_opinions());
        for result in &self.assessment.transmitters {
            let station = result.station;
            let own = json!({"verdict": result.verdict, "margin_db": result.levels.first().map(|l| l.reading.margin()),
                "tx_frequency_mhz": station.tx_frequency_mhz, "eirp_dbw": station.eirp_dbw, "azimuth_deg": station.azimuth_deg});
            let opinion = opinions.of_transmitter(result);
            features.push(point(
                station.site(),
                judged(merged(named("transmitter", station), own), opinion),
            ));
            features.extend(opinion.and_then(|opinion| opinion.level.spot()).map(|spot| {
                let own = json!({"neighbour": spot.neighbour, "line": spot.line, "pfd": spot.reading.pfd()});
                point(spot.position, judged(merged(named("terrain_point", station), own), opinion))
            }));
            for level in &result.levels {
                features.push(point(
                    level.point.position,
                    merged(named("worst_point", station), tested(&level.point, level.reading)),
                ));
            }
        }
        for sum in &self.assessment.aggregates {
            let own = json!({"kind": "sum", "administration": sum.administration});
            features.push(point(sum.point.position, merged(own, tested(&sum.point, sum.reading))));
        }
        for victim in &self.assessment.victims {
            let degradation = (victim.degradation.0 * 100.0).round() / 100.0;
            let own =
                json!({"at_risk": victim.is_at_risk(), "threshold_degradation_db": degradation});
            let own = judged(own, opinions.of_receiver(victim));
            features
                .push(point(victim.station.site(), merged(named("receiver", victim.station), own)));
        }
        for link in links_of(self.links(), self.study.studied()) {
            let own = json!({"far_end": link.ends[1].reference, "inferred": !link.is_named,
                             "length_km": rounded(link.length().0 / 1000.0, 3)});
            let hop = link.ends.map(|end| end.site()).into();
            features.push(lines(&[hop], merged(named("link", link.ends[0]), own)));
        }
        let breaches = self
            .conflicts()
            .iter()
            .filter(|conflict| !matches!(conflict, Conflict::Interference { .. }));
        for conflict in breaches.take(MOST_STRETCHES) {
            let paths = self
                .study
                .picture(conflict)
                .map(|picture| picture.in_breach)
                .filter(|paths| !paths.is_empty());
            features.extend(paths.map(|paths| {
                let own = json!({"kind": "breach", "conflict": headline(conflict)});
                lines(&paths, judged(own, self.second_opinion(conflict)))
            }));
        }
        collection(self.basis(), features)
    }
}

/// All border and preferential lines with their zones and channels, and the assumed zone limits.
pub fn zones_geojson(basis: &Basis) -> String {
    let everything =
        View { centre: Position::new(0.0, 0.0), radius: Metres(2e7), tolerance: Metres(0.01) };
    let mut features = Vec::new();
    for line in basis.signatories().iter().flat_map(|&from| basis.chart_lines(from, &everything)) {
        let channels: Vec<_> = line.channels.iter().map(ToString::to_string).collect();
        let properties = json!({"kind": line.line, "administration": line.from, "neighbour": line.toward,
                                "zone": line.zone, "channels": channels.join(" ")});
        features.push(lines(&line.paths, properties));
    }
    for (zone, [a, b], place) in basis.zone_limits() {
        features.push(point(
            place,
            json!({"kind": "zone_limit", "zone": zone, "border": format!("{a}-{b}")}),
        ));
    }
    collection(basis, features)
}
