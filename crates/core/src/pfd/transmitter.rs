//! One transmitter's pfd in free space (clause 3.5), at a point and over a span.
//!
//! pfd = e.i.r.p. - 10 log B - attenuation - 10 log(4π d²)

use std::f64::consts::PI;

use glam::DVec2;

use super::search::{Field, TOLERANCE};
use crate::agreement::Agreement;
use crate::antenna::{Antenna, angle};
use crate::geography::{LocalFrame, Point, Span};
use crate::quantity::Spectrum;
use crate::{Assignment, Budget, Db, Dbw, Degrees, Metres, Pfd};

pub(super) const SHORTEST_DISTANCE_M: f64 = 1.0;
/// A point this close to the site has no bearing, and is taken to be in the main beam.
pub(super) const AT_THE_SITE_M: f64 = 0.001;

#[derive(Clone)]
pub(crate) struct Transmitter<'a> {
    station: &'a Assignment,
    pub(crate) emission: Spectrum,
    pub(super) frame: LocalFrame,
    pub(super) antenna: Antenna,
    /// The pfd in the main beam at one metre.
    pub(super) strength: f64,
    pub(super) gas_db_per_m: f64,
    pub(super) max_distance: f64,
    /// What it is known not to exceed on the line that is searched.
    pub(super) most: f64,
}

/// A span as seen from the site.
struct View {
    ends: [DVec2; 2],
    radius: f64,
    nearest: f64,
}

impl View {
    /// The angles from the main beam between which the span lies, clockwise.
    fn angles(&self) -> (f64, f64) {
        if self.nearest < AT_THE_SITE_M {
            return (-180.0, 180.0);
        }
        let [a, b] = self.ends;
        let (to_a, mut to_b) = (angle::degrees(a), angle::degrees(b));
        // The chord does not pass through the site, so it is seen under less than half a turn.
        if (to_b - to_a).abs() > 180.0 {
            to_b -= 360f64.copysign(to_b - to_a);
        }
        // The tangent of the angle to the rim of each end is at least that angle.
        let rim = |end: DVec2| {
            let along = (end.length_squared() - self.radius * self.radius).sqrt();
            (self.radius / along).to_degrees().min(90.0)
        };
        let (rim_a, rim_b) = (rim(a), rim(b));
        ((to_a - rim_a).min(to_b - rim_b), (to_a + rim_a).max(to_b + rim_b))
    }
}

impl<'a> Transmitter<'a> {
    pub(crate) fn new(station: &'a Assignment, emission: Spectrum, agreement: &Agreement) -> Self {
        Self {
            station,
            emission,
            frame: LocalFrame::new(station.site(), station.azimuth_deg.unwrap_or_default()),
            antenna: Antenna::of(station),
            strength: station.eirp_dbw.map_or(0.0, Dbw::linear)
                / station.reference_bandwidth().0
                / (4.0 * PI),
            gas_db_per_m: agreement.gas_db_per_km / 1000.0,
            max_distance: agreement.max_distance.map_or(f64::INFINITY, |distance| distance.0),
            most: f64::INFINITY,
        }
    }

    /// The same with a pfd that reads so much lower.
    pub(crate) fn discounted(&self, by: Db) -> Self {
        Self { strength: self.strength / by.linear(), ..self.clone() }
    }

    /// How many times as strong it is as one that was [`Self::discounted`] from it.
    pub(crate) fn times(&self, discounted: &Self) -> f64 {
        self.strength / discounted.strength.max(f64::MIN_POSITIVE)
    }

    /// The same for a line on which its worst pfd is known, which tightens the bounds of a sum.
    pub(crate) fn known_below(&self, pfd: f64) -> Self {
        Self { most: pfd * TOLERANCE, ..self.clone() }
    }

    pub(crate) fn site(&self) -> Point {
        self.frame.origin()
    }

    pub(crate) fn at(&self, point: Point) -> f64 {
        let seen = self.frame.project(point);
        self.pfd(seen.length(), self.gain(seen))
    }

    /// No point of the span has more.
    pub(crate) fn at_most(&self, span: &Span) -> f64 {
        let view = self.view(span);
        let gain =
            self.antenna.even_gain(view.ends, view.radius + AT_THE_SITE_M).unwrap_or_else(|| {
                let (from, to) = view.angles();
                self.antenna.most_gain(from, to)
            });
        self.pfd(view.nearest, gain).min(self.most)
    }

    /// No point of the span has less.
    pub(crate) fn at_least(&self, span: &Span) -> f64 {
        let view = self.view(span);
        let farthest = view.ends[0].length().max(view.ends[1].length()) + view.radius;
        let gain = self.antenna.even_gain(view.ends, view.radius).unwrap_or_else(|| {
            let (from, to) = view.angles();
            Db(-self.antenna.greatest(from, to)).linear()
        });
        self.pfd(farthest, gain)
    }

    pub(crate) fn budget(&self, point: Point) -> Budget {
        let seen = self.frame.project(point);
        let distance = self.frame.ground_distance(seen.length());
        let off_axis = seen.to_angle().to_degrees();
        let azimuth = self.station.azimuth_deg.unwrap_or_default();
        Budget {
            distance: Metres(distance),
            bearing: Degrees((azimuth.0 + off_axis).rem_euclid(360.0)),
            off_axis: Degrees(off_axis),
            eirp: self.station.eirp_dbw.unwrap_or_default(),
            bandwidth: Db::from_linear(self.station.reference_bandwidth().0),
            antenna: Db::from_linear(1.0 / self.gain(seen)),
            spreading: Db::from_linear(4.0 * PI * distance.max(SHORTEST_DISTANCE_M).powi(2)),
            gas: Db(self.gas_db_per_m * distance),
            pfd: Pfd::from_linear(self.at(point)),
        }
    }

    fn pfd(&self, planar_distance: f64, gain: f64) -> f64 {
        let distance = self.frame.ground_distance(planar_distance);
        if distance > self.max_distance {
            return 0.0;
        }
        let through_air =
            if self.gas_db_per_m > 0.0 { Db(-self.gas_db_per_m * distance).linear() } else { 1.0 };
        self.strength * gain * through_air / distance.max(SHORTEST_DISTANCE_M).powi(2)
    }

    fn gain(&self, seen: DVec2) -> f64 {
        if seen.length_squared() < AT_THE_SITE_M * AT_THE_SITE_M {
            return self.antenna.most_gain(-180.0, 180.0);
        }
        self.antenna.gain_toward(seen)
    }

    fn view(&self, span: &Span) -> View {
        let (a, b) = (self.frame.project(span.start), self.frame.project(span.end));
        let chord = b - a;
        let fraction = -a.dot(chord) / chord.length_squared().max(f64::MIN_POSITIVE);
        let nearest = (a + chord * fraction.clamp(0.0, 1.0)).length() - span.radius;
        View { ends: [a, b], radius: span.radius, nearest: nearest.max(0.0) }
    }
}

impl Field for Transmitter<'_> {
    type Scope = ();

    fn whole_scope(&self) {}

    fn bound(&self, span: &Span, (): &(), _slack: f64) -> (f64, ()) {
        (self.at_most(span), ())
    }

    fn value(&self, point: Point, (): &()) -> f64 {
        self.at(point)
    }
}
