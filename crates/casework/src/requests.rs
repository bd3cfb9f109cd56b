//! Requests for coordination: a neighbour's record with the status B or M asks for an answer.

use std::collections::HashMap;

use fwacoord_core::{Administration, Assignment, CoordinationStatus, Identity};

use crate::changes::{ChangeSet, Effect};

/// What a file does to the requests.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Requests<'a> {
    /// Those that are new or have changed, each with its case if it has had one.
    pub asked: Vec<(&'a Assignment, Option<i64>)>,
    /// The cases of those that the sender has withdrawn, or has given another status.
    pub ended: Vec<i64>,
}

impl<'a> Requests<'a> {
    /// `cases` are those of all requests so far. Our own requests ask nothing of `us`.
    pub fn of(
        changes: &ChangeSet<'a>,
        cases: &HashMap<Identity, i64>,
        us: Option<Administration>,
    ) -> Self {
        let mut requests = Self::default();
        for step in &changes.steps {
            if step.effect == Effect::Unchanged || Some(step.identity.administration) == us {
                continue;
            }
            let case = cases.get(&step.identity).copied();
            match step.assignment.map(|station| (station, station.coordination_status)) {
                Some((station, status)) if status.is_some_and(CoordinationStatus::is_request) => {
                    requests.asked.push((station, case));
                }
                // A list without the column takes no request back.
                Some((_, None)) => {}
                _ => requests.ended.extend(case),
            }
        }
        requests
    }
}
