//! The remedies that a letter abroad offers, in words. They name the neighbour's own stations only.

use fwacoord_casework::Grievance;
use fwacoord_core::{Alteration, Basis, Conflict, Remedy};

use crate::phrases::{listed, reference};
use crate::remedies::measure;

/// The least that ends this breach, whatever else the stations may exceed.
fn demand(grievance: &Grievance<'_>) -> String {
    // The search may have missed 0.005 dB, and the margin is rounded.
    let cut = ((0.011 - grievance.reading.margin().0) * 10.0).ceil() / 10.0;
    match grievance.conflict {
        Conflict::Exceeds { station, .. } => {
            let left =
                ((station.eirp_dbw.unwrap_or_default().0 - cut) * 100.0).round() / 100.0 + 0.0;
            format!("Lower the e.i.r.p. of {} by {cut:.1} dB to {left} dBW.", reference(station))
        }
        _ => format!("Lower this sum by at least {cut:.1} dB."),
    }
}

/// As alternatives, and each in full: the addressee has no JSON to look the rest up in.
pub(crate) fn in_words(
    grievance: &Grievance<'_>,
    remedies: &[Remedy],
    basis: &Basis,
) -> Vec<String> {
    let is_sum = matches!(grievance.conflict, Conflict::Sum { .. });
    let in_words = |(index, remedy): (usize, &Remedy)| {
        let opening = if is_sum && index == 0 { "For example," } else { "Or" };
        // The measure names no more than three stations that move.
        let names = remedy.changes.iter().map(|change| reference(&change.before));
        let all = (remedy.changes.len() > 3)
            .then(|| format!(" This concerns {}.", listed(names, usize::MAX)));
        format!("{opening} {}.{}", measure(remedy, basis, usize::MAX), all.unwrap_or_default())
    };
    let moved_alone = remedies.iter().find_map(|remedy| {
        let is_moved = |it: &&Alteration| it.before.tx_frequency_mhz != it.after.tx_frequency_mhz;
        match Vec::from_iter(remedy.changes.iter().filter(is_moved))[..] {
            [only] if remedy.costs.is_empty() => Some(reference(&only.before)),
            _ => None,
        }
    });
    let unknown = moved_alone.map(|name| {
        format!("We could not assess the stations that {name} talks to on another channel.")
    });
    let offers = remedies.iter().enumerate().map(in_words);
    [demand(grievance)].into_iter().chain(offers).chain(unknown).collect()
}
