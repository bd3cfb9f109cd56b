//! Angles off the main beam, and ranges of them.

/// The least and the greatest attenuation over a range of angles.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Extremes {
    pub(crate) least: f64,
    pub(crate) greatest: f64,
}

/// An angle brought into -180..180.
pub(crate) fn signed(angle: f64) -> f64 {
    if angle.abs() <= 180.0 { angle } else { (angle + 180.0).rem_euclid(360.0) - 180.0 }
}

pub(super) fn off_axis(angle: f64) -> f64 {
    signed(angle).abs()
}

/// The smallest and largest off-axis angle met on the way from `from` clockwise to `to`.
pub(super) fn off_axis_range(from: f64, to: f64) -> (f64, f64) {
    let start = signed(from);
    let end = start + (to - from);
    let (a, b) = (start.abs(), off_axis(end));
    let near = if (start <= 0.0 && end >= 0.0) || end >= 360.0 { 0.0 } else { a.min(b) };
    let far = if end >= 180.0 { 180.0 } else { a.max(b) };
    (near, far)
}
