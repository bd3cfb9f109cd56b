//! Keeps a rejected file in view until later ones have made up for it.

use fwacoord_casework::{ChangeSet, Outcome, Outstanding, Successor};
use fwacoord_store::Store;

use crate::arrival::Arrival;
use crate::error::Result;
use crate::ruling::Ruling;

/// The last step of the intake with this number.
pub(crate) fn review(
    store: &Store,
    number: i64,
    arrival: &Arrival<'_>,
    changes: &ChangeSet<'_>,
    ruling: &Ruling,
) -> Result<()> {
    let is_rejected = ruling.outcome == Outcome::Rejected;
    let is_stored =
        matches!(ruling.outcome, Outcome::Applied | Outcome::Duplicate) && ruling.hold.is_none();
    if !is_stored && !is_rejected {
        return Ok(());
    }
    let file = Successor {
        name: arrival.name,
        came: arrival.held_since.unwrap_or(number),
        voice: arrival.via.voice(),
        is_verified: arrival.peer.is_some(),
        is_part: arrival.asked.is_valid_part,
        contents: &arrival.contents,
        changes,
    };
    for (earlier, mut outstanding) in store.outstanding()? {
        let before = outstanding.missing().len();
        // A second try that fails too takes the place of the first, but settles no part of it.
        if outstanding.settle(&file, is_stored) {
            store.set_replaced(earlier, number, arrival.now)?;
        } else if is_stored && outstanding.missing().len() < before {
            store.set_outstanding(earlier, &outstanding)?;
        }
    }
    if is_rejected {
        let findings = &ruling.doubted.diagnostics;
        let faults = findings.iter().filter(|finding| finding.is_error()).map(ToString::to_string);
        store.add_rejection(number, &Vec::from_iter(faults), &Outstanding::of(&file, findings))?;
    }
    Ok(())
}
