//! Paths as differences between rounded coordinates, which postcard stores in few bytes.

use super::Position;

/// About a centimetre.
pub(super) const FINE_STEPS_PER_DEGREE: u32 = 10_000_000;

pub(super) type PackedPath = Vec<(i32, i32)>;

pub(super) fn pack(path: impl IntoIterator<Item = Position>, steps_per_degree: u32) -> PackedPath {
    let steps = |degrees: f64| (degrees * f64::from(steps_per_degree)).round() as i32;
    let mut last = (0, 0);
    let difference = |position: Position| {
        let now = (steps(position.latitude), steps(position.longitude));
        let before = std::mem::replace(&mut last, now);
        (now.0.wrapping_sub(before.0), now.1.wrapping_sub(before.1))
    };
    path.into_iter().map(difference).collect()
}

pub(super) fn unpack(path: &PackedPath, steps_per_degree: u32) -> impl Iterator<Item = Position> {
    let degrees = move |steps: i32| f64::from(steps) / f64::from(steps_per_degree);
    let mut now = (0i32, 0i32);
    path.iter().map(move |step| {
        now = (now.0.wrapping_add(step.0), now.1.wrapping_add(step.1));
        Position::new(degrees(now.0), degrees(now.1))
    })
}
