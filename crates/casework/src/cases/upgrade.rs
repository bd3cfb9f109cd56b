//! Cases from schema 1, which kept one excess for each subject and no more of what was told.

use std::collections::{BTreeMap, HashMap};

use fwacoord_core::{Db, Identity, Measure};
use jiff::Timestamp;

use super::part::Part;
use super::told::{Told, ToldFigure, Tracked};

/// What the register's history says in place of what was told. Empty if no case is from schema 1.
#[derive(Clone, Debug, Default)]
pub struct Upgrade {
    /// When each case was last alerted.
    pub alerted: HashMap<i64, Timestamp>,
    /// When each assignment was last added or changed.
    pub revised: HashMap<Identity, Timestamp>,
}

impl Upgrade {
    /// Takes the present figures as told, as far as the stored excess allows. Returns for each
    /// subject the stations that were changed after its last alert, and so may never have been told.
    pub(super) fn adopt(
        &self,
        tracked: &mut BTreeMap<String, Tracked>,
        parts: &[Vec<Part<'_, '_>>],
    ) -> HashMap<String, Vec<Identity>> {
        let is_untold = |one: &&Tracked| one.lasts && one.told.is_none();
        // Only the newest station of a sum had its excess brought up to date.
        let mut sums: HashMap<i64, f64> = HashMap::new();
        for Tracked { subject, case, .. } in
            tracked.values().filter(is_untold).filter(|one| one.subject.kind == "sum")
        {
            sums.entry(*case)
                .and_modify(|most| *most = most.max(subject.excess))
                .or_insert(subject.excess);
        }
        let (mut adopted, mut unseen) = (HashMap::<_, Told>::new(), HashMap::<_, Vec<_>>::new());
        for part in parts.iter().flatten() {
            let Some(Tracked { subject, case, .. }) =
                tracked.get(&part.subject.key).filter(is_untold)
            else {
                continue;
            };
            let told = adopted.entry(subject.key.clone()).or_default();
            told.siting = part.siting();
            for figure in &part.figures {
                let most = match (&figure.measure, subject.kind.as_str()) {
                    (Measure::Own(..), "sum") => Some(0.0),
                    (Measure::SumWith(_), "sum") => sums.get(case).copied(),
                    (Measure::Own(..) | Measure::WeakSum(_) | Measure::Interference, _) => {
                        Some(subject.excess)
                    }
                    _ => None,
                };
                let mut kept = ToldFigure::of(figure);
                kept.excess = Db(most.unwrap_or(f64::MAX).min(figure.excess.0));
                told.set(&figure.measure, kept);
            }
            let stations = part
                .station
                .into_iter()
                .chain(part.figures.iter().filter_map(|figure| figure.source));
            let is_unseen = |one: &Identity| self.revised.get(one) > self.alerted.get(case);
            unseen.insert(
                subject.key.clone(),
                stations.map(|one| one.identity()).filter(is_unseen).collect(),
            );
        }
        for (key, told) in adopted {
            tracked.entry(key).and_modify(|old| old.told = Some(told));
        }
        unseen
    }
}
