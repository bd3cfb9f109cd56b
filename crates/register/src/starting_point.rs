//! Accepts the conflicts of an existing register, so that only later changes ask for attention.

use std::collections::HashSet;

use fwacoord_casework::{Acceptance, CaseChange, Filter, List, Stage, Window, day_of};
use fwacoord_store::Store;

use crate::case_work::enter;
use crate::error::Result;
use crate::import_options::ImportOptions;
use crate::tracking::Actor;

/// A file that is taken in as the starting point.
pub(crate) struct StartingPoint<'a> {
    of_file: Filter,
    officer: Actor<'a>,
    /// The cases whose conflicts were there before it. Their news is told as ever.
    in_hand: HashSet<i64>,
}

impl<'a> StartingPoint<'a> {
    /// Before the file has touched any case.
    pub(crate) fn if_asked(
        store: &Store,
        asked: &'a ImportOptions,
        file: i64,
        actor: Actor<'a>,
    ) -> Result<Option<Self>> {
        if !asked.is_starting_point {
            return Ok(None);
        }
        let mut filter = Filter::new(List::Cases, day_of(actor.now));
        let stages = [Stage::UNRESOLVED, Stage::SET_ASIDE].concat();
        let in_hand = store.find_cases(&filter, &stages, Window::ALL)?.rows;
        filter.file = Some(file);
        Ok(Some(Self {
            of_file: filter,
            officer: Actor { who: asked.by.as_deref().unwrap_or(actor.who), ..actor },
            in_hand: in_hand.iter().map(|row| row.case.number).collect(),
        }))
    }

    /// Accepts the other conflicts of which the file has brought news.
    pub(crate) fn accept(self, store: &Store) -> Result<Acceptance> {
        let (mut acceptance, change) = (Acceptance::default(), CaseChange::Accept);
        let mut opened = store.find_cases(&self.of_file, &[Stage::Open], Window::ALL)?.rows;
        opened.retain(|row| change.fits(row.stage, row.topic.kind));
        for row in opened {
            if self.in_hand.contains(&row.case.number) {
                acceptance.left_open += 1;
            } else {
                enter(store, &row, &change, None, self.officer)?;
                acceptance.cases += 1;
            }
        }
        Ok(acceptance)
    }
}
