//! The remedies that an objection can offer. The neighbour may take any of them together.

use std::collections::HashSet;

use fwacoord_core::{
    Administration, Adviser, Alteration, Assignment, Conflict, Harm, HarmKind, Particulars, Remedy,
};

use crate::Grievance;

/// With more, a letter would be planning their network.
const MOST_ADVISED: usize = 20;

/// For each grievance: other channels, and for a sum a plan of powers. The adviser must know
/// the stations of `us`.
pub fn offers(
    grievances: &[Grievance<'_>],
    adviser: &Adviser<'_, '_>,
    us: Administration,
) -> Vec<Vec<Remedy>> {
    let most_moves = if grievances.len() == 1 { 2 } else { 1 };
    let (mut offered, mut moved) = (Vec::new(), HashSet::new());
    let of_one = |grievance: &Grievance<'_>| {
        let (earlier, mut moves) = (offered.clone(), 0);
        let is_moved = |it: &Alteration| moved.contains(&it.before.identity());
        let mut remedies = adviser.remedies(&grievance.conflict);
        remedies.retain(|remedy| {
            let added = Vec::from_iter(remedy.changes.iter().filter_map(as_newcomer));
            if added.is_empty() {
                return matches!(grievance.conflict, Conflict::Sum { .. });
            }
            let is_offered = moves < most_moves
                && !remedy.changes.iter().any(|it| is_moved(it) || is_turned(it))
                && !adviser.harms(&[&earlier[..], &added].concat()).iter().any(|it| counts(it, us));
            if is_offered {
                offered.extend(added);
                moves += 1;
            }
            is_offered
        });
        let changes = remedies.iter().flat_map(|remedy| &remedy.changes);
        moved.extend(changes.filter(|it| as_newcomer(it).is_some()).map(|it| it.before.identity()));
        remedies
    };
    let mut all = Vec::from_iter(grievances.iter().take(MOST_ADVISED).map(of_one));
    all.resize(grievances.len(), Vec::new());
    all
}

/// Where their antennas point is not for us to say.
fn is_turned(change: &Alteration) -> bool {
    change.before.azimuth_deg != change.after.azimuth_deg
}

/// `None` if only its power is lower. It gets a reference that no file can hold, so that it earns
/// no credit for the place that it leaves, nor for a risk that it causes already.
fn as_newcomer(Alteration { before, after, .. }: &Alteration) -> Option<Assignment> {
    let mut station = Particulars::clone(after);
    station.eirp_dbw = before.eirp_dbw;
    if station == **before {
        return None;
    }
    station.eirp_dbw = after.eirp_dbw;
    station.reference.push('\n');
    station.try_into().ok()
}

fn counts(harm: &Harm, us: Administration) -> bool {
    harm.station.administration == us
        || matches!(harm.kind, HarmKind::Exceeds(_) | HarmKind::Sum(_))
}
