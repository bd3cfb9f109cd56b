//! The one order in which cases and conflicts are shown.

use fwacoord_core::{Conflict, Db, Standing, SumCause};

use super::shielding::Shielding;

/// A margin is ranked to 0.01 dB, as it is printed, and within this many steps either way.
const STEPS: i64 = 500_000;

/// How soon a case or a conflict needs a person. The least is the most urgent.
///
/// Reported interference, then requests that are due; then what stands with terrain, the unknown,
/// the probably shielded and the shielded. Within each of these four, receivers come before pfd,
/// and the lowest free-space margin first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Urgency(i64);

impl Urgency {
    /// Interference that somebody has reported.
    pub const REPORT: Self = Self(0);
    /// A request whose answer is due.
    pub const REQUEST: Self = Self(1);
    /// A request that may wait for a later day. It follows all that stands.
    pub const LATER_REQUEST: Self = Self(6 * STEPS);

    /// Of a receiver at risk, or of a pfd above the limit. Without a model there is no `terrain`,
    /// and it stands. `margin` is that of free space.
    pub fn new(is_receiver: bool, terrain: Option<Shielding>, margin: Db) -> Self {
        let terrain = match terrain.map(|terrain| (terrain.standing, terrain.is_confirmed)) {
            None | Some((Standing::Stands, _)) => 0,
            Some((Standing::Unknown, _)) => 1,
            Some((Standing::Shielded, is_confirmed)) => 2 + i64::from(is_confirmed),
        };
        let margin = ((margin.0 * 100.0).round() as i64).clamp(1 - STEPS, STEPS - 1);
        Self((3 + 4 * terrain + 2 * i64::from(!is_receiver)) * STEPS + margin)
    }

    /// Of a conflict as it was found. The margin of an echo is another station's doing, so it counts as 0.
    pub fn of(conflict: &Conflict<'_>, terrain: Option<Shielding>) -> Self {
        let margin = match conflict {
            Conflict::Exceeds { level, .. } => level.reading.margin(),
            Conflict::Sum { cause: SumCause::BesideBreach, .. } => Db(0.0),
            Conflict::Sum { sum, .. } => sum.reading.margin(),
            Conflict::Interference { victim, .. } => victim.permitted - victim.interference,
        };
        Self::new(matches!(conflict, Conflict::Interference { .. }), terrain, margin)
    }

    /// A number that sorts the same way. The register stores it, so it never changes.
    pub const fn rank(self) -> i64 {
        self.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_order_is_reports_requests_then_terrain_then_receivers_then_margin() {
        let with = |standing, is_confirmed| Some(Shielding { standing, is_confirmed });
        let of = |terrain| {
            [(true, -1e9), (true, -0.01), (false, -1e9), (false, -0.02), (false, 1e9)]
                .map(|(is_receiver, margin)| Urgency::new(is_receiver, terrain, Db(margin)))
        };
        let order = [
            &[Urgency::REPORT, Urgency::REQUEST][..],
            &of(with(Standing::Stands, false)),
            &[Urgency::LATER_REQUEST],
            &of(with(Standing::Unknown, false)),
            &of(with(Standing::Shielded, false)),
            &of(with(Standing::Shielded, true)),
        ];
        assert!(order.concat().is_sorted_by(|a, b| a.rank() < b.rank()));
        assert_eq!(of(None), of(with(Standing::Stands, false)));
    }
}
