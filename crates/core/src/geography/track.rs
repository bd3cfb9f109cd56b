//! Equal steps along the shortest way between two points.

use super::geodesy::{earth_radius, up};
use super::{Point, Position};

/// Over so many steps of up to 100 m, a parabola in degrees keeps within centimetres of the way.
const STEPS_PER_PIECE: usize = 256;

/// The circle through both ends that bends as the earth does halfway between them.
pub(crate) struct Track {
    ends: [Point; 2],
    radius: f64,
    /// Seen from the circle's centre, from the middle to an end.
    half_angle: f64,
}

impl Track {
    pub(crate) fn new(from: Point, to: Point) -> Self {
        let radius = earth_radius(from.midpoint(to));
        let half_angle = (from.distance(to) / (2.0 * radius)).min(1.0).asin();
        Self { ends: [from, to], radius, half_angle }
    }

    /// In metres.
    pub(crate) fn length(&self) -> f64 {
        2.0 * self.radius * self.half_angle
    }

    /// Fills `positions` with the start of every `stride`th of `steps` steps, and with the end.
    /// The stride is a power of two, up to 256.
    pub(crate) fn divide(&self, steps: usize, stride: u16, positions: &mut Vec<Position>) {
        let [from, to] = self.ends;
        let (middle, ahead) = (from.midpoint(to), (to - from).normalize_or_zero());
        let (vertical, depth) = (up(middle), self.half_angle.cos());
        let at = |step: f64| {
            let (sin, cos) = (self.half_angle * (2.0 * step / steps as f64 - 1.0)).sin_cos();
            Position::of(middle + self.radius * (ahead * sin + vertical * (cos - depth)))
        };
        positions.clear();
        let mut start = Position::of(from);
        for first in (0..steps).step_by(STEPS_PER_PIECE) {
            let count = STEPS_PER_PIECE.min(steps - first) as i32;
            let (first, span) = (first as f64, f64::from(count));
            let stride = i32::from(stride);
            let taken = (0..(count + stride - 1) / stride).map(|index| f64::from(index * stride));
            let (half, end) = (at(first + span / 2.0), at(first + span));
            if (end.longitude - start.longitude).abs() > 1.0 {
                // Near a pole, or across the 180th meridian.
                positions.extend(taken.map(|step| at(first + step)));
            } else {
                let parabola = |a: f64, b: f64, c: f64| {
                    let slope = (4.0 * b - 3.0 * a - c) / span;
                    let bend = 2.0 * (a - 2.0 * b + c) / (span * span);
                    move |step: f64| a + step * (slope + step * bend)
                };
                let north = parabola(start.latitude, half.latitude, end.latitude);
                let east = parabola(start.longitude, half.longitude, end.longitude);
                positions.extend(taken.map(|s| Position::new(north(s), east(s))));
            }
            start = end;
        }
        positions.push(start);
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::testing::{geodesic, moved, rng};

    #[test]
    fn the_steps_lie_on_the_geodesic() {
        let (mut rng, mut positions) = (rng(12), Vec::new());
        for _ in 0..300 {
            let from = Position::new(rng.random_range(44.0..55.0), rng.random_range(-180.0..180.0));
            let (bearing, length) =
                (rng.random_range(0.0..360.0), rng.random_range(0.2..150.0) * 1e3);
            let track = Track::new(from.point(), moved(from, bearing, length).point());
            assert!((track.length() - length).abs() < 0.05);
            let steps = (length / 100.0).ceil() as usize;
            track.divide(steps, 1, &mut positions);
            assert_eq!(positions.len(), steps + 1);
            for (step, &position) in positions.iter().enumerate().step_by(7) {
                let wanted = moved(from, bearing, length * step as f64 / steps as f64);
                assert!(geodesic(position, wanted).0 < 0.05, "{from:?} {bearing} {length} {step}");
            }
        }
    }
}
