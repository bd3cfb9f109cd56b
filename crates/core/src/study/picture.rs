//! A breach along its line, for maps and plots. No verdict rests on these samples.

use super::Study;
use super::second_opinion::Meter;
use super::sources::by_front;
use crate::geography::{Point, Polyline, Span, TestLine, along, nearest_of};
use crate::pfd::{Condition, Field, Sum, Terms};
use crate::quantity::Spectrum;
use crate::{Conflict, Db, Metres, Position, SecondOpinion, Standing};

const SAMPLES_EACH_WAY: i32 = 200;
/// With terrain, the sum of more transmitters is drawn through every third sample only.
const CROWD: usize = 50;
const FARTHEST_M: f64 = 100_000.0;
/// Pieces that end this close together are drawn as one line.
const JOIN_M: f64 = 5.0;

/// Where a limit is exceeded, and by how much.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Picture {
    /// The stretches in breach, on the whole front.
    pub in_breach: Vec<Vec<Position>>,
    /// Along the line to both sides of the worst point, which is at 0: the level above the limit.
    pub profile: Vec<(Metres, Db)>,
    /// The same with terrain, if that was asked for. Far below the limit it is only a bound.
    pub with_terrain: Vec<(Metres, Db)>,
}

impl Study<'_> {
    /// `None` for a receiver at risk.
    pub fn picture(&self, conflict: &Conflict<'_>) -> Option<Picture> {
        self.picture_with(conflict, None)
    }

    /// With a second opinion it has the level with terrain too, as far as that opinion's point.
    pub fn picture_with(
        &self,
        conflict: &Conflict<'_>,
        opinion: Option<&SecondOpinion>,
    ) -> Option<Picture> {
        let (point, whose, distance) = match conflict {
            Conflict::Exceeds { station, level } => {
                (&level.point, station.administration, level.budget.distance)
            }
            Conflict::Sum { sum, .. } => {
                (&sum.point, sum.administration, sum.contributors.first()?.budget.distance)
            }
            Conflict::Interference { .. } => return None,
        };
        let all = &self.basis.agreement.blocks;
        let (sources, window, blocks) = match conflict {
            Conflict::Exceeds { station, .. } => {
                let source = self.sources.iter().find(|source| source.member.is(station))?;
                (vec![source], source.emission, &all[source.blocks.clone()])
            }
            Conflict::Sum { sum, .. } => {
                let window = Spectrum::between(sum.frequencies);
                let own = self.sources.iter().filter(|s| {
                    s.member.whose == whose
                        && s.emission.overlap(window).is_some()
                        && self.binds(s, point.neighbour)
                });
                (own.collect(), window, &all[self.basis.agreement.blocks_under(window)])
            }
            Conflict::Interference { .. } => return None,
        };
        let on_front =
            |line: &&TestLine| (line.toward, line.kind()) == (point.neighbour, point.line);
        let lines =
            by_front(self.basis, self.basis.lines_of(whose).filter(on_front), blocks).pop()?;
        let pieces: Vec<_> =
            lines.iter().flat_map(|line| line.pieces(&self.basis.borders)).collect();
        let terms = Terms::new(sources.iter().map(|source| source.toward(point.neighbour)), window);
        let field = terms.sum(|_| true, window, Condition::Everywhere);

        let mut tracer = Tracer {
            field: &field,
            limit: self.search.limit,
            worst: point.position.point(),
            distance: distance.0,
            paths: Vec::new(),
        };
        for piece in &pieces {
            tracer.trace(piece, piece.whole(), &field.whole_scope());
        }
        let in_breach = tracer
            .paths
            .iter()
            .map(|path| path.iter().map(|&p| Position::of(p)).collect())
            .collect();
        let spot = opinion.filter(|opinion| opinion.standing != Standing::Shielded);
        let spot = spot.and_then(|opinion| Some(opinion.level.spot()?.position.point()));
        let samples = tracer.samples(&pieces, spot)?;
        let curve = |samples: &[(f64, Point)], level: &mut dyn FnMut(Point) -> f64| {
            let above = |level: f64| Db::from_linear((level / self.search.limit).max(1e-20));
            samples.iter().map(|&(metres, point)| (Metres(metres), above(level(point)))).collect()
        };
        let scope = field.whole_scope();
        let with_terrain = opinion.map(|_| {
            let mut meter = Meter::new(self, &sources, (point.neighbour, point.line));
            let is_telling = |point: Point| point == tracer.worst || Some(point) == spot;
            let stride = if sources.len() > CROWD { 3 } else { 1 };
            let fewer =
                samples.iter().enumerate().filter(|(at, it)| at % stride == 0 || is_telling(it.1));
            curve(&Vec::from_iter(fewer.map(|it| *it.1)), &mut |point| meter.glance(point))
        });
        let profile = curve(&samples, &mut |point| field.value(point, &scope));
        Some(Picture { in_breach, profile, with_terrain: with_terrain.unwrap_or_default() })
    }
}

struct Tracer<'f> {
    field: &'f Sum<'f>,
    limit: f64,
    worst: Point,
    /// From the strongest site to the worst point: the scale on which the level changes.
    distance: f64,
    paths: Vec<Vec<Point>>,
}

impl Tracer<'_> {
    fn trace(&mut self, piece: &Polyline, span: Span, outer: &<Sum<'_> as Field>::Scope) {
        let (bound, scope) = self.field.bound(&span, outer, self.limit / 100.0);
        if bound <= self.limit {
            return;
        }
        let halves = piece.halves(&span);
        // Coarser with the distance from the middle of the map.
        let resolution = (self.distance + span.start.distance(self.worst)).max(20.0) / 100.0;
        if span.start.distance(span.end) + 2.0 * span.radius > resolution {
            return halves.into_iter().for_each(|half| self.trace(piece, half, &scope));
        }
        if self.field.value(halves[0].end, &scope) > self.limit {
            match self.paths.last_mut() {
                Some(path) if path.last() == Some(&span.start) => path.push(span.end),
                _ => self.paths.push(vec![span.start, span.end]),
            }
        }
    }

    /// Points to both sides of the worst, with their distance along the line. `also` is one of
    /// them, if the line leads there.
    fn samples(&self, pieces: &[&Polyline], also: Option<Point>) -> Option<Vec<(f64, Point)>> {
        let (home, nearest) = nearest_of(pieces.iter().copied(), self.worst, f64::INFINITY)?;
        let vertices = pieces[home].vertices();
        let (before, after) =
            vertices.split_at((nearest.along.ceil() as usize).min(vertices.len()));
        let mut unused: Vec<_> =
            (0..pieces.len()).filter(|&index| index != home).map(|index| pieces[index]).collect();
        let ways = [(-1.0, before.iter().rev().copied().collect()), (1.0, after.to_vec())].map(
            |(sign, start)| (sign, continued([vec![self.worst], start].concat(), &mut unused)),
        );
        let also = also.and_then(|point| {
            ways.iter().find_map(|(sign, path)| Some((sign * distance_along(path, point)?, point)))
        });
        let reach = (2.5 * self.distance).max(also.map_or(0.0, |(metres, _)| 1.2 * metres.abs()));
        let reach = reach.clamp(50.0, FARTHEST_M);
        let mut samples = vec![(0.0, self.worst)];
        samples.extend(also.filter(|(metres, _)| metres.abs() <= reach));
        for (sign, path) in ways {
            // Closer together near the worst point, where a narrow beam crosses.
            let at = |step| reach * (f64::from(step) / f64::from(SAMPLES_EACH_WAY)).powf(1.5);
            let points = along(&path, (1..=SAMPLES_EACH_WAY).map(at)).into_iter();
            samples.extend(points.map(|(metres, point)| (sign * metres, point)));
        }
        samples.sort_by(|a, b| a.0.total_cmp(&b.0));
        Some(samples)
    }
}

/// How far along a path a point lies, if it is on it.
fn distance_along(path: &[Point], point: Point) -> Option<f64> {
    let line = Polyline::new(path.to_vec())?;
    let nearest = line.nearest(point, JOIN_M)?;
    let before = line.vertices()[..=nearest.along as usize].iter().chain([&point]);
    Some(before.clone().zip(before.skip(1)).map(|(a, b)| a.distance(*b)).sum())
}

/// A path with the pieces that follow on from its end, as those of the next zones do.
fn continued(mut path: Vec<Point>, unused: &mut Vec<&Polyline>) -> Vec<Point> {
    while let Some(&end) = path.last() {
        let touches = |point: Point| point.distance(end) < JOIN_M;
        let Some(index) =
            unused.iter().position(|p| touches(p.whole().start) || touches(p.whole().end))
        else {
            break;
        };
        let next = unused.swap_remove(index).vertices();
        if touches(next[0]) { path.extend(next) } else { path.extend(next.iter().rev()) }
    }
    path
}
