//! The conflicts of some findings as they are counted and listed: one item for each case.

use fwacoord_casework::{
    CaseMark, Development, Matter, News, Shielding, is_echo, is_news, matters,
};
use fwacoord_core::{Conflict, Standing};

use crate::Findings;
use crate::describe::headline;
use crate::developments::developments_in_words;
use crate::terrain::shielding_label;

/// What an item is to the reader.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Concern {
    /// Ours, and not known as it is.
    News,
    Known,
    /// Between other countries.
    Foreign,
}

/// The conflicts that have one case, or would get one.
pub(crate) struct Item<'f, 'a> {
    /// The most urgent of them.
    pub(crate) conflict: &'f Conflict<'a>,
    pub(crate) terrain: Option<Shielding>,
    /// Those of the same stations that are no echo.
    pub(crate) others: Vec<&'f Conflict<'a>>,
    pub(crate) echoes: Vec<&'f Conflict<'a>>,
    developments: Vec<&'f Development>,
    pub(crate) case: Option<CaseMark>,
    pub(crate) concern: Concern,
}

impl Item<'_, '_> {
    pub(crate) fn is_receiver(&self) -> bool {
        matches!(self.conflict, Conflict::Interference { .. })
    }

    pub(crate) fn is_shielded(&self) -> bool {
        self.terrain.is_some_and(|terrain| terrain.standing == Standing::Shielded)
    }

    /// What has changed since the officer was told of it, one sentence each.
    pub(crate) fn changes(&self) -> Vec<String> {
        developments_in_words(&Vec::from_iter(self.developments.iter().copied().cloned()))
    }

    /// In one line, with its case and what terrain says.
    pub(crate) fn in_brief(&self) -> String {
        let case = self.case.map(|case| format!("Case {case}: "));
        let label = self.terrain.map(|terrain| format!(" [{}]", shielding_label(terrain)));
        [case, Some(headline(self.conflict)), label].into_iter().flatten().collect()
    }
}

/// Those of a list that are of one concern.
pub(crate) fn of_concern<'i, 'f, 'a>(
    items: &'i [Item<'f, 'a>],
    concern: Concern,
) -> &'i [Item<'f, 'a>] {
    let start = items.partition_point(|item| item.concern < concern);
    &items[start..items.partition_point(|item| item.concern <= concern)]
}

impl<'a> Findings<'a> {
    /// All conflicts, by concern and then by urgency. They are gathered by their cases, but do not
    /// name them, since the cases may be only foreseen.
    pub(crate) fn items(&self) -> Vec<Item<'_, 'a>> {
        let mut items = self.items_of(&Vec::from_iter(self.conflicts()), &self.marks);
        items.iter_mut().for_each(|item| item.case = None);
        items
    }

    /// Of some conflicts that are given by urgency, and the case of each as far as they have one.
    pub(crate) fn items_of<'f>(
        &'f self,
        conflicts: &[&'f Conflict<'a>],
        marks: &[Option<CaseMark>],
    ) -> Vec<Item<'f, 'a>> {
        let terrain = |conflict| self.shielding(conflict);
        let judged = Vec::from_iter(conflicts.iter().map(|&one| (one, terrain(one))));
        let cases_of = |index: usize| {
            let reopened =
                self.developments(conflicts[index]).iter().filter_map(|one| match *one {
                    Development::AlsoReopens(number) => {
                        Some(CaseMark { number, news: News::Changed })
                    }
                    _ => None,
                });
            marks.get(index).copied().flatten().into_iter().chain(reopened).collect()
        };
        let item = |Matter { mark, conflicts: indices, .. }| {
            let (conflict, terrain) = judged[indices[0]];
            let all = || indices.iter().map(|&index| conflicts[index]);
            let (echoes, others) = all().skip(1).partition(|one| is_echo(one));
            let concern = match mark {
                _ if is_news(conflict, mark, self.us) => Concern::News,
                Some(_) => Concern::Known,
                None => Concern::Foreign,
            };
            let is_elsewhere = |one: &&Development| {
                mark.is_none_or(|case| **one != Development::AlsoReopens(case.number))
            };
            let developments = all().flat_map(|one| self.developments(one));
            let developments = developments.filter(is_elsewhere).collect();
            Item { conflict, terrain, others, echoes, developments, case: mark, concern }
        };
        let mut items = Vec::from_iter(matters(&judged, cases_of).into_iter().map(item));
        items.sort_by_key(|item| item.concern);
        items
    }
}
