//! Antenna patterns given as a table.

use std::str::FromStr;

use super::off_axis::{Extremes, off_axis, off_axis_range};
use crate::curve::{Curve, interpolate, written_as_pairs};

/// `angle:attenuation` pairs, linear in dB between them.
///
/// A table that ends at or before 180° is mirrored, and its last value holds to 180°.
/// One that goes past 180° is read clockwise and wraps round.
#[derive(Clone, Debug, PartialEq)]
pub struct Pattern(Curve);

written_as_pairs!(Pattern);

impl FromStr for Pattern {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let pattern = Self(Curve::parse(text, "angle")?);
        let last = pattern.0.end().0;
        if last > 360.0 {
            return Err(format!("the angle {last} is more than 360°"));
        }
        // No antenna has such a lobe, and no search along a line could be sure to meet it.
        let is_needle = |&&(angle, db): &&(f64, f64)| {
            [-0.001, 0.001].iter().all(|aside| pattern.attenuation(angle + aside) > db + 1.0)
        };
        match pattern.points().iter().find(is_needle) {
            Some((angle, _)) => Err(format!("the lobe at {angle}° has no width")),
            None => Ok(pattern),
        }
    }
}

impl Pattern {
    /// `points` ascend and are not empty.
    pub(super) fn from_points(points: Vec<(f64, f64)>) -> Self {
        Self(Curve(points.into()))
    }

    /// The pairs of angle in degrees and attenuation in dB.
    pub fn points(&self) -> &[(f64, f64)] {
        self.0.points()
    }

    /// The same with a point at each end: at 0°, and at 180° or, unless it is mirrored, 360°.
    pub fn spelled_out(&self) -> Self {
        let end = if self.is_mirrored() { 180.0 } else { 360.0 };
        let lacking = |angle: f64| {
            let is_given = self.points().iter().any(|point| point.0 == angle);
            (!is_given).then(|| (angle, self.attenuation(angle)))
        };
        let given = self.points().iter().copied();
        Self::from_points(lacking(0.0).into_iter().chain(given).chain(lacking(end)).collect())
    }

    /// Without the points that lie within `tolerance` dB of a line between those that are kept.
    pub(super) fn thinned(&self, tolerance: f64) -> Self {
        let points = self.points();
        let (mut kept, mut from) = (vec![points[0]], 0);
        for to in 2..points.len() {
            let is_near = |&(angle, db): &(f64, f64)| {
                (interpolate(points[from], points[to], angle) - db).abs() <= tolerance
            };
            if !points[from + 1..to].iter().all(is_near) {
                from = to - 1;
                kept.push(points[from]);
            }
        }
        kept.extend(points[1..].last());
        Self::from_points(kept)
    }

    pub(crate) fn is_mirrored(&self) -> bool {
        self.0.end().0 <= 180.0
    }

    pub(crate) fn is_flat(&self) -> bool {
        self.points().iter().all(|point| point.1 == self.0.end().1)
    }

    /// In dB, at an angle in degrees clockwise from the main beam.
    pub fn attenuation(&self, angle: f64) -> f64 {
        let angle = if self.is_mirrored() { off_axis(angle) } else { angle.rem_euclid(360.0) };
        self.within(angle, angle).least
    }

    pub(crate) fn extremes(&self, from: f64, to: f64) -> Extremes {
        if self.is_mirrored() {
            let (near, far) = off_axis_range(from, to);
            return self.within(near, far);
        }
        let start = from.rem_euclid(360.0);
        let end = start + (to - from);
        if end < 360.0 {
            return self.within(start, end);
        }
        let (a, b) = (self.within(start, 360.0), self.within(0.0, (end - 360.0).min(360.0)));
        Extremes { least: a.least.min(b.least), greatest: a.greatest.max(b.greatest) }
    }

    /// Between two angles of the table's own domain. Both sides of a step count.
    fn within(&self, from: f64, to: f64) -> Extremes {
        let points = self.points();
        let first = points.partition_point(|point| point.0 < from);
        let after = points.partition_point(|point| point.0 <= to);
        let (a, b) = (self.before_point(first, from), self.before_point(after, to));
        let inside = points[first..after].iter().map(|point| point.1);
        let (least, greatest) =
            inside.fold((a.min(b), a.max(b)), |(low, high), db| (low.min(db), high.max(db)));
        Extremes { least, greatest }
    }

    /// The value at `angle`, which lies on the slope that ends at the point `index`.
    fn before_point(&self, index: usize, angle: f64) -> f64 {
        let points = self.points();
        let (first, last) = (points[0], self.0.end());
        let turn = if self.is_mirrored() { None } else { Some(360.0) };
        let (left, right) = match (index.checked_sub(1).map(|i| points[i]), points.get(index), turn)
        {
            (Some(left), Some(&right), _) => (left, right),
            (None, _, Some(turn)) => ((last.0 - turn, last.1), first),
            (_, None, Some(turn)) => (last, (first.0 + turn, first.1)),
            (None, _, None) => return first.1,
            (_, None, None) => return last.1,
        };
        if left.0 < right.0 { interpolate(left, right, angle) } else { left.1.min(right.1) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read<const N: usize>(table: &str, angles: [f64; N]) -> [f64; N] {
        angles.map(|angle| table.parse::<Pattern>().unwrap().attenuation(angle))
    }

    #[test]
    fn a_half_table_is_mirrored_and_its_last_value_holds() {
        assert_eq!(read("0:0 10:20 90:40", [5.0, -5.0, 355.0, 180.0]), [10.0, 10.0, 10.0, 40.0]);
    }

    #[test]
    fn a_full_table_is_read_clockwise_and_wraps() {
        let got = read("0:0 90:30 270:10 350:4", [45.0, -90.0, 355.0, 360.0]);
        assert_eq!(got, [15.0, 10.0, 2.0, 0.0]);
        assert_eq!(read("10:0 350:8", [0.0, 5.0]), [4.0, 2.0]);
    }

    #[test]
    fn a_step_reads_as_its_stronger_side() {
        assert_eq!(read("0:0 10:10 10:30 20:30", [10.0, 11.0]), [10.0, 30.0]);
    }

    #[test]
    fn malformed_tables_are_refused() {
        for table in
            ["", "0", "0:0 5", "0:0 5:-3", "5:0 2:3", "0:0 361:3", "0:NaN", "-5:3 0:0", "0:0 0:9"]
        {
            assert!(table.parse::<Pattern>().is_err(), "{table}");
        }
    }
}
