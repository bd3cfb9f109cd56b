//! The remedies that a letter abroad offers.

use fwacoord_casework::Grievance;
use fwacoord_core::{Administration, Conflict, Study};

use crate::phrases::reference;

/// A lower power harms no receiver of ours.
pub(crate) fn offers(
    study: &Study<'_>,
    _: Administration,
    grievance: &Grievance<'_>,
) -> Vec<String> {
    let Conflict::Exceeds { station, .. } = grievance.conflict else { return Vec::new() };
    let lower = study.remedies(station).allowance.map(|allowance| {
        format!("{} complies at {:.1} dBW e.i.r.p. or less.", reference(station), allowance.eirp)
    });
    Vec::from_iter(lower)
}
