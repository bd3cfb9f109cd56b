//! A sum that is above the limit only beside a station that exceeds alone is that station's echo.

use std::collections::HashMap;

use fwacoord_core::{Assignment, Conflict, SumCause, TestPoint};

use super::shielding::Shielding;

/// A conflict with what terrain says of it.
pub type Judged<'c, 'a> = (&'c Conflict<'a>, Option<Shielding>);

/// Whether it is a sum that keeps the limit without the stations that exceed alone.
pub fn is_echo(conflict: &Conflict<'_>) -> bool {
    matches!(conflict, Conflict::Sum { cause: SumCause::BesideBreach, .. })
}

/// The indices of the conflicts in the order in which they get their cases, each with the breach
/// that it is the echo of. The echoes come last.
///
/// An echo belongs to its strongest station that exceeds alone. It stands for itself if terrain
/// shields each of those better than the sum, so that it never hides behind a lesser conflict.
pub(crate) fn with_origins(conflicts: &[Judged<'_, '_>]) -> Vec<(usize, Option<usize>)> {
    let key = |station: &Assignment, at: &TestPoint| (station.identity(), at.neighbour, at.line);
    let breaches: HashMap<_, _> = (conflicts.iter().enumerate())
        .filter_map(|(index, judged)| match judged.0 {
            Conflict::Exceeds { station, level } => Some((key(station, &level.point), index)),
            _ => None,
        })
        .collect();
    let origin = |(conflict, terrain): Judged<'_, '_>| match conflict {
        Conflict::Sum { sum, .. } if is_echo(conflict) => (sum.contributors.iter())
            .filter_map(|part| breaches.get(&key(part.station, &sum.point)).copied())
            .find(|&breach| conflicts[breach].1 <= terrain),
        _ => None,
    };
    let mut order = Vec::from_iter(conflicts.iter().map(|&one| origin(one)).enumerate());
    order.sort_by_key(|&(index, _)| is_echo(conflicts[index].0));
    order
}
