//! WGS84 positions, and distances and bearings from one site to many points.

use glam::{DVec2, DVec3};
use serde::Serialize;

use crate::{Degrees, Metres};

const SEMI_MAJOR_AXIS_M: f64 = 6_378_137.0;
const FLATTENING: f64 = 1.0 / 298.257_223_563;
const ECCENTRICITY_SQUARED: f64 = FLATTENING * (2.0 - FLATTENING);

/// Earth-centred cartesian coordinates in metres. They have no seam and need no projection.
pub(crate) type Point = DVec3;

/// A place on the WGS84 ellipsoid.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Position {
    /// Degrees north.
    pub latitude: f64,
    /// Degrees east.
    pub longitude: f64,
}

impl Position {
    /// From degrees north and east.
    pub fn new(latitude: f64, longitude: f64) -> Self {
        Self { latitude, longitude }
    }

    /// The azimuth and the elevation of a beam from here to an antenna that is `rise` higher,
    /// with standard refraction.
    pub fn aim_at(self, other: Self, rise: Metres) -> (Degrees, Degrees) {
        let frame = LocalFrame::new(self, Degrees(0.0));
        let seen = frame.project(other.point());
        let distance = frame.ground_distance(seen.length());
        let dip = distance / (2.0 * earth_radius(frame.origin()) * 4.0 / 3.0);
        let azimuth = seen.to_angle().to_degrees().rem_euclid(360.0);
        (Degrees(azimuth), Degrees((rise.0.atan2(distance) - dip).to_degrees()))
    }

    pub(crate) fn is_on_earth(self) -> bool {
        self.latitude.abs() <= 90.0 && self.longitude.abs() <= 180.0
    }

    pub(crate) fn swapped(self) -> Self {
        Self::new(self.longitude, self.latitude)
    }

    pub(crate) fn point(self) -> Point {
        let (sin_lat, cos_lat) = self.latitude.to_radians().sin_cos();
        let (sin_lon, cos_lon) = self.longitude.to_radians().sin_cos();
        let normal = SEMI_MAJOR_AXIS_M / (1.0 - ECCENTRICITY_SQUARED * sin_lat * sin_lat).sqrt();
        let height = (1.0 - ECCENTRICITY_SQUARED) * sin_lat;
        normal * DVec3::new(cos_lat * cos_lon, cos_lat * sin_lon, height)
    }

    /// The position of a point on or close to the surface.
    pub(crate) fn of(point: Point) -> Self {
        let latitude = point.z.atan2((1.0 - ECCENTRICITY_SQUARED) * point.truncate().length());
        Self::new(latitude.to_degrees(), point.y.atan2(point.x).to_degrees())
    }
}

/// The vertical at a point of the surface.
pub(crate) fn up(point: Point) -> DVec3 {
    point.with_z(point.z / (1.0 - ECCENTRICITY_SQUARED)).normalize()
}

/// The mean radius of curvature at a point of the surface.
pub(crate) fn earth_radius(point: Point) -> f64 {
    let sin_lat = up(point).z;
    SEMI_MAJOR_AXIS_M * (1.0 - FLATTENING) / (1.0 - ECCENTRICITY_SQUARED * sin_lat * sin_lat)
}

/// The horizontal plane at a site, turned so that x runs along the main beam and y to its right.
///
/// Projecting onto it is linear and never stretches, so a straight segment stays straight and a
/// bound on a distance stays a bound. Out to 1,000 km its distances are within 0.003 % of the
/// geodesic's and its bearings within 0.0005°.
#[derive(Clone, Debug)]
pub(crate) struct LocalFrame {
    origin: Point,
    ahead: DVec3,
    right: DVec3,
    curvature_squared: f64,
}

impl LocalFrame {
    pub(crate) fn new(site: Position, azimuth: Degrees) -> Self {
        let origin = site.point();
        let (sin_lon, cos_lon) = site.longitude.to_radians().sin_cos();
        let east = DVec3::new(-sin_lon, cos_lon, 0.0);
        let north = up(origin).cross(east);
        let (sin, cos) = azimuth.0.to_radians().sin_cos();
        Self {
            origin,
            ahead: north * cos + east * sin,
            right: east * cos - north * sin,
            curvature_squared: earth_radius(origin).powi(-2),
        }
    }

    pub(crate) fn to_array(&self) -> [f64; 10] {
        let Self { origin: o, ahead: a, right: r, curvature_squared } = *self;
        [o.x, o.y, o.z, a.x, a.y, a.z, r.x, r.y, r.z, curvature_squared]
    }

    #[inline(always)]
    pub(crate) fn from_array(numbers: [f64; 10]) -> Self {
        let vector = |at: usize| DVec3::new(numbers[at], numbers[at + 1], numbers[at + 2]);
        Self {
            origin: vector(0),
            ahead: vector(3),
            right: vector(6),
            curvature_squared: numbers[9],
        }
    }

    pub(crate) fn origin(&self) -> Point {
        self.origin
    }

    #[inline(always)]
    pub(crate) fn project(&self, point: Point) -> DVec2 {
        let offset = point - self.origin;
        DVec2::new(offset.dot(self.ahead), offset.dot(self.right))
    }

    /// The distance along the ground that projects to `planar` metres: R asin(planar / R).
    #[inline(always)]
    pub(crate) fn ground_distance(&self, planar: f64) -> f64 {
        let x = planar * planar * self.curvature_squared;
        planar * (1.0 + x * (1.0 / 6.0 + x * (3.0 / 40.0)))
    }

    /// The distance along the ground over a straight `chord` from the site.
    pub(crate) fn arc_over(&self, chord: f64) -> f64 {
        2.0 * self.ground_distance(chord / 2.0)
    }
}

#[cfg(test)]
mod tests {
    use geographiclib_rs::{DirectGeodesic, Geodesic};
    use rand::RngExt;

    use super::*;
    use crate::antenna::off_axis::signed;

    #[test]
    fn the_local_frame_agrees_with_geodesics() {
        let mut rng = crate::testing::rng(2);
        for _ in 0..20_000 {
            let site = Position::new(rng.random_range(45.0..55.0), rng.random_range(5.0..23.0));
            let (beam, bearing) = (rng.random_range(0.0..360.0), rng.random_range(0.0..360.0));
            let distance = 10f64.powf(rng.random_range(0.0..6.0));
            let (latitude, longitude) =
                Geodesic::wgs84().direct(site.latitude, site.longitude, bearing, distance);
            let frame = LocalFrame::new(site, Degrees(beam));
            let seen = frame.project(Position::new(latitude, longitude).point());
            assert!((frame.ground_distance(seen.length()) / distance - 1.0).abs() < 3e-5);
            assert!(signed(seen.to_angle().to_degrees() + beam - bearing).abs() < 5e-4);
        }
    }
}
