//! The remedies that a letter abroad offers, in words. They name the neighbour's own stations only.

use fwacoord_core::{Alteration, Basis, Remedy};

use crate::phrases::{capitalised, reference};
use crate::remedies::measure;

/// As alternatives, and each in full: the addressee has no JSON to look the rest up in.
pub(crate) fn offers(remedies: &[Remedy], basis: &Basis) -> Vec<String> {
    let in_words = |(index, remedy): (usize, &Remedy)| {
        let measure = measure(remedy, basis, usize::MAX);
        let measure = if index == 0 { capitalised(&measure) } else { format!("Or {measure}") };
        let rest = remedy.leaves_sum.then_some(" It would still count in a sum above the limit.");
        format!("{measure}.{}", rest.unwrap_or_default())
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
    remedies.iter().enumerate().map(in_words).chain(unknown).collect()
}
