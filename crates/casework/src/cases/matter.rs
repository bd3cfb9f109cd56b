//! What is counted as one conflict: all that has one case, or would get one.

use std::collections::HashMap;

use super::case::CaseMark;
use super::echo::{Judged, with_origins};
use super::subject::Subject;

/// The conflicts of one case.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Matter {
    /// Its case, with the greatest news among its conflicts.
    pub mark: Option<CaseMark>,
    /// Their indices, in order. There is at least one.
    pub conflicts: Vec<usize>,
}

/// Gathers conflicts, which are given by urgency, in the order of each matter's first.
///
/// `cases_of` gives the cases of the conflict with an index. Those that have none are gathered as
/// an empty register would: by their subjects, and an echo with its breach.
pub fn matters(
    conflicts: &[Judged<'_, '_>],
    cases_of: impl Fn(usize) -> Vec<CaseMark>,
) -> Vec<Matter> {
    let mut all = Vec::<Matter>::new();
    let (mut of_case, mut of_subject, mut of_conflict) =
        (HashMap::new(), HashMap::new(), HashMap::new());
    let open = |all: &mut Vec<Matter>, mark| {
        all.push(Matter { mark, conflicts: Vec::new() });
        all.len() - 1
    };
    for (index, origin) in with_origins(conflicts) {
        let marks = cases_of(index);
        for &mark in &marks {
            let at = *of_case.entry(mark.number).or_insert_with(|| open(&mut all, Some(mark)));
            all[at].conflicts.push(index);
            all[at].mark.iter_mut().for_each(|case| case.news = case.news.max(mark.news));
        }
        if marks.is_empty() {
            let subjects = Subject::of(conflicts[index].0);
            let known = (origin.and_then(|breach| of_conflict.get(&breach)))
                .or_else(|| subjects.iter().filter_map(|one| of_subject.get(&one.0.key)).min());
            let at = known.copied().unwrap_or_else(|| open(&mut all, None));
            all[at].conflicts.push(index);
            of_conflict.insert(index, at);
            for (subject, _) in subjects {
                of_subject.entry(subject.key).or_insert(at);
            }
        }
    }
    all.iter_mut().for_each(|matter| matter.conflicts.sort());
    all.sort_by_key(|matter| matter.conflicts[0]);
    all
}
