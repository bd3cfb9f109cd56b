//! Clause 2.4: what a neighbour must be told of our stations.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use fwacoord_core::{Administration, Assignment, Basis, Identity, StationType};
use fwacoord_exchange::{Change, Format, as_annex2b_records};
use rayon::prelude::*;

use crate::holdings::Holdings;
use crate::tally::Tally;

/// What a neighbour knows, by its reference there, with our own reference.
pub type Known = BTreeMap<String, (String, Assignment)>;

/// What `to` must know of the stations of `us`; with `all`, also those that do not concern it.
pub fn to_be_known(
    basis: &Basis,
    [us, to]: [Administration; 2],
    all: bool,
    format: Format,
    holdings: &Holdings,
    before: &Known,
) -> Known {
    // A station that was notified stays notified while it is on the air.
    let notified: HashSet<_> = before.values().map(|known| &known.0).collect();
    let is_due = |station: &&Assignment| {
        station.administration == us
            && (notified.contains(&station.reference)
                || (station.station_type != Some(StationType::Terminal)
                    && basis.covers(station)
                    && (all || basis.concerns(station, to))))
    };
    let register: Vec<_> = holdings.current().map(|(_, station)| station).collect();
    let records = register.into_par_iter().filter(is_due).flat_map_iter(|station| {
        let records = if format == Format::Annex2b {
            as_annex2b_records(station)
        } else {
            vec![station.clone()]
        };
        records
            .into_iter()
            .map(|record| (record.reference.clone(), (station.reference.clone(), record)))
    });
    records.collect()
}

/// For a complete list as a table, which cannot delete by leaving out: the deletion of all that was
/// `ever_sent` and is known neither `before` nor `after`, since the mail that said so may have been lost.
pub fn deletions(ever_sent: BTreeSet<Identity>, before: &Known, after: &Known) -> Vec<Change> {
    let is_gone = |one: &Identity| {
        !before.contains_key(&one.reference) && !after.contains_key(&one.reference)
    };
    ever_sent.into_iter().filter(is_gone).map(|identity| Change::Delete(identity, None)).collect()
}

/// The records that take a neighbour from `before` to `after`.
pub fn differences(
    before: &Known,
    after: &Known,
    complete: bool,
    format: Format,
) -> (Vec<Change>, Tally) {
    let (mut changes, mut tally) = (Vec::new(), Tally::default());
    for (reference, (_, station)) in after {
        let known = before.get(reference).map(|known| &known.1);
        *match known {
            None => &mut tally.added,
            Some(known) if known != station => &mut tally.modified,
            Some(_) if complete => &mut tally.unchanged,
            Some(_) => continue,
        } += 1;
        changes.push(if complete || known.is_none() { Change::Add } else { Change::Modify }(
            station.clone(),
        ));
    }
    for (_, (_, station)) in before.iter().filter(|known| !after.contains_key(known.0)) {
        tally.deleted += 1;
        // A table cannot say that it is complete, so it must name what is gone.
        if !complete || format == Format::Csv {
            changes.push(Change::Delete(station.identity(), Some(station.clone())));
        }
    }
    (changes, tally)
}
