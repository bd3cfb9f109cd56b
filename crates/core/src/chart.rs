//! The borders and test lines, for maps and for export.

use crate::geography::{Point, Polyline, Span, nearest_of};
use crate::{Administration, Basis, Line, Metres, Position, TestPoint, Zone};

/// A result this close to an assumed zone limit might fall under the other zone's rule.
const NEAR_ZONE_LIMIT_M: f64 = 5000.0;

/// A disc of the earth's surface, and how much detail is wanted in it.
#[derive(Clone, Copy, Debug)]
pub struct View {
    /// Its middle.
    pub centre: Position,
    /// Its radius.
    pub radius: Metres,
    /// How far a drawn line may stray from the true one.
    pub tolerance: Metres,
}

/// One test line in one zone.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ChartLine {
    /// Whose transmitters are tested on it.
    pub from: Administration,
    /// The country that it protects.
    pub toward: Administration,
    /// Its kind.
    pub line: Line,
    /// Its zone.
    pub zone: Zone,
    /// The channels that are tested on it.
    pub channels: Vec<crate::Channel>,
    /// Its pieces.
    pub paths: Vec<Vec<Position>>,
}

impl View {
    fn misses(&self, centre: Point, span: &Span) -> bool {
        span.distance_to_chord(centre) - span.radius > self.radius.0
    }

    /// What lies outside shrinks to chords that stay outside, so a ring still encloses the same.
    fn simplify(&self, line: &Polyline) -> Vec<Position> {
        let (centre, mut open) = (self.centre.point(), vec![line.whole()]);
        let mut path = vec![Position::of(line.whole().start)];
        while let Some(span) = open.pop() {
            // A long chord bends on a map, and could then swing into view.
            let is_far = self.misses(centre, &span)
                && span.start.distance(span.end) < span.distance_to_chord(centre);
            if span.is_straight() || span.radius <= self.tolerance.0 || is_far {
                path.push(Position::of(span.end));
            } else {
                open.extend(line.halves(&span).into_iter().rev());
            }
        }
        path
    }
}

impl Basis {
    /// The rings of each country that reaches into view.
    pub fn outlines(&self, view: &View) -> Vec<(Administration, Vec<Vec<Position>>)> {
        let countries = self
            .borders
            .countries
            .iter()
            .filter(|country| country.may_reach(view.centre, view.radius.0));
        countries
            .map(|c| {
                (c.administration, c.outline().iter().map(|ring| view.simplify(ring)).collect())
            })
            .collect()
    }

    /// The test lines of one administration that reach into view.
    pub fn chart_lines(&self, from: Administration, view: &View) -> Vec<ChartLine> {
        let centre = view.centre.point();
        let near = |line: &&crate::geography::TestLine| {
            self.borders
                .country(line.toward)
                .is_some_and(|c| c.may_reach(view.centre, view.radius.0))
        };
        let lines = self.lines_of(from).filter(near).map(|line| {
            let pieces = line
                .pieces(&self.borders)
                .iter()
                .filter(|piece| piece.nearest(centre, view.radius.0).is_some());
            let mut channels: Vec<_> = self
                .agreement
                .blocks
                .iter()
                .filter(|b| self.tests(b, line))
                .map(|b| b.channel)
                .collect();
            channels.sort();
            channels.dedup();
            let (zone, paths) = (
                self.agreement.zones[line.zone].name.clone(),
                pieces.map(|p| view.simplify(p)).collect(),
            );
            ChartLine { from, toward: line.toward, line: line.kind(), zone, channels, paths }
        });
        lines.filter(|line| !line.paths.is_empty()).collect()
    }

    /// The zones of Annex 1.
    pub fn zones(&self) -> impl Iterator<Item = &Zone> {
        self.agreement.zones.iter().map(|zone| &zone.name)
    }

    /// The channels of Annex 1 with their edges, once for each half of the band, lowest first.
    pub fn channel_edges(&self) -> impl Iterator<Item = (crate::Channel, [crate::Megahertz; 2])> {
        self.agreement.blocks.iter().map(|block| (block.channel, block.spectrum.edges()))
    }

    /// Where each three-country zone is assumed to end, with the two countries of that border.
    pub fn zone_limits(&self) -> impl Iterator<Item = (&Zone, [Administration; 2], Position)> {
        let zones = self.agreement.zones.iter();
        zones.flat_map(|zone| {
            zone.limits.iter().map(move |limit| (&zone.name, limit.border, limit.position))
        })
    }

    /// The zone whose assumed limit is within 5 km of a test point of `from`,
    /// or of the border point that gives the test point its zone.
    pub fn zone_limit_near(&self, from: Administration, point: &TestPoint) -> Option<&Zone> {
        let at = point.position.point();
        let reach = NEAR_ZONE_LIMIT_M + self.agreement.preferential_distance.0;
        let limits = self
            .zone_limits()
            .filter(|(_, border, _)| border.contains(&from) && border.contains(&point.neighbour));
        let (zone, _, limit) =
            limits.into_iter().find(|(.., limit)| limit.point().distance(at) < reach)?;
        let border = self
            .lines_of(from)
            .filter(|line| (line.toward, line.kind()) == (point.neighbour, Line::Border));
        let (_, nearest) =
            nearest_of(border.flat_map(|line| line.pieces(&self.borders)), at, f64::INFINITY)?;
        (nearest.segment.distance_to_chord(limit.point()) < NEAR_ZONE_LIMIT_M).then_some(zone)
    }

    /// The same, but only if the point's channel is tested otherwise on the two sides of that limit.
    pub fn decisive_zone_limit(&self, from: Administration, point: &TestPoint) -> Option<&Zone> {
        let (zone, agreement) = (self.zone_limit_near(from, point)?, &self.agreement);
        let block = agreement.blocks.iter().find(|block| block.channel == point.channel)?;
        let sides = agreement.zones.iter().zip(&block.owners).filter(|(side, _)| {
            side.name == *zone || (side.members.len() == 2 && side.joins(from, point.neighbour))
        });
        let is_preferential = Vec::from_iter(sides.map(|(_, &owner)| owner == from));
        (!matches!(is_preferential[..], [one, other] if one == other)).then_some(zone)
    }
}
