//! What an officer does to cases, to one or to thousands.

use std::collections::HashSet;
use std::fmt;

use fwacoord_casework::{CaseChange, CaseRow, Filter, List, Sort, SortKey, Stage, Window, day_of};
use fwacoord_core::{Diagnostic, Faults};
use fwacoord_report::{log_of_change, summary_of_change, summary_of_overtaken};
use fwacoord_store::Store;
use jiff::Timestamp;

use crate::error::{Error, Result};
use crate::filtering::{NONE, day};
use crate::lists::fitting;
use crate::register::Register;
use crate::tracking::{Actor, find};

const LONGEST_OWNER: usize = 100;

/// What an officer does to a case. [`CaseChange`] has these and more.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CaseAction {
    /// Takes it on; it no longer comes back in the reminder.
    Acknowledge,
    /// Ends it. While the conflict lasts, it opens again only if that becomes worse or changes.
    Close,
    /// Only adds to the log.
    Note,
}

/// What became of the cases that were chosen. It displays as a sentence for the officer.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ChangedCases {
    /// What was done.
    pub change: CaseChange,
    /// To which, lowest first.
    pub numbers: Vec<i64>,
    /// How many others were chosen, to which it does not apply.
    pub passed_over: usize,
    /// How many were chosen by their file and left as they are, since a later one has news of them.
    pub overtaken: usize,
}

impl fmt::Display for ChangedCases {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&summary_of_change(&self.change, &self.numbers, self.passed_over))?;
        f.write_str(&summary_of_overtaken(self.overtaken))
    }
}

/// The change that an officer has asked for by its name: `acknowledge`, `close`, `accept`, `reopen`,
/// `note`, `assign` with an owner as `value`, or `due` with a date. `none` takes either away.
pub fn case_change_of(name: &str, value: &str, now: Timestamp) -> Result<CaseChange> {
    let value = Some(value.trim()).filter(|value| !value.eq_ignore_ascii_case(NONE));
    let fault =
        |field, cause: String| Error::from(Faults::from(Diagnostic::error(cause).in_field(field)));
    let is_name = |it: &str| {
        (1..=LONGEST_OWNER).contains(&it.chars().count()) && !it.contains(char::is_control)
    };
    Ok(match name {
        "acknowledge" => CaseChange::Acknowledge,
        "close" => CaseChange::Close,
        "accept" => CaseChange::Accept,
        "reopen" => CaseChange::Reopen,
        "note" => CaseChange::Note,
        "assign" if value.is_none_or(is_name) => CaseChange::Assign(value.map(String::from)),
        "assign" => {
            let cause = format!(
                "give a name or address of up to {LONGEST_OWNER} characters on one line, or {NONE}"
            );
            return Err(fault("owner", cause));
        }
        "due" => CaseChange::Due(
            value.map(|text| day(text, day_of(now))).transpose().map_err(|it| fault("due", it))?,
        ),
        _ => {
            return Err(fault("action", format!("{name:?} is nothing that can be done to a case")));
        }
    })
}

/// Does it and logs it, whether it fits or not.
pub(crate) fn enter(
    store: &Store,
    case: &CaseRow,
    change: &CaseChange,
    note: Option<&str>,
    actor: Actor<'_>,
) -> Result<()> {
    let number = case.case.number;
    match (change, change.next_stage()) {
        (CaseChange::Assign(owner), _) => store.set_case_owner(number, owner.as_deref())?,
        (CaseChange::Due(day), _) => store.set_case_due(number, *day)?,
        (_, Some(Stage::Open)) => store.open_case(number, &case.case.title, actor.now)?,
        (_, Some(stage)) => store.set_case_stage(number, stage)?,
        (_, None) => {}
    }
    actor.log(store, number, &log_of_change(change, note))
}

fn misfit(CaseRow { case, stage, .. }: &CaseRow, change: &CaseChange) -> Error {
    let why = match (stage, change) {
        (Stage::Resolved, CaseChange::Reopen) => {
            "was resolved by a change, and opens again if that is undone".into()
        }
        (Stage::Merged, _) => "is a part of another case, which its log names".into(),
        (_, CaseChange::Reopen) => format!("is {stage} already"),
        (Stage::Closed | Stage::Accepted, _) => {
            format!("is resolved already ({stage}); reopen it first")
        }
        (Stage::Resolved, _) => "is resolved already".into(),
        _ => "waits for an answer, so it is no starting point".into(),
    };
    Error::Refused(format!("case {} {why}; no case was changed", case.number))
}

impl Register {
    /// Changes the cases that a filter lets through, all or none. A case that is named by its own
    /// number must exist and must fit the change; those of a range or a filter that do not are passed over.
    pub fn change_cases(
        &mut self,
        filter: &Filter,
        change: &CaseChange,
        note: Option<&str>,
        who: &str,
        now: Timestamp,
    ) -> Result<ChangedCases> {
        self.change_seen_cases(filter, i64::MAX, change, note, who, now)
    }

    /// How far the logs of the cases go now.
    pub fn last_case_event(&self) -> Result<i64> {
        Ok(self.store.last_case_event()?)
    }

    /// [`Self::change_cases`] for an officer who looked at [`Self::last_case_event`] `seen`.
    /// A case with later news keeps its stage, since that news would otherwise pass unseen.
    pub fn change_seen_cases(
        &mut self,
        filter: &Filter,
        seen: i64,
        change: &CaseChange,
        note: Option<&str>,
        who: &str,
        now: Timestamp,
    ) -> Result<ChangedCases> {
        fitting(filter, List::Cases)?;
        let note = note.filter(|note| !note.trim().is_empty());
        if filter.is_blank() {
            return Err(Error::Refused(
                "no case is chosen; give numbers, a range such as 12-40, or a filter".into(),
            ));
        } else if *change == CaseChange::Note && note.is_none() {
            return Err(Error::Refused("the note is blank".into()));
        }
        let transaction = self.store.write()?;
        let named = filter.numbers.iter().filter(|range| range.start() == range.end());
        let named = named.map(|range| Ok(find(&transaction, *range.start())?.number));
        let named = named.collect::<Result<HashSet<_>>>()?;
        let mut filter = filter.clone();
        filter.sort = Some(Sort { key: SortKey::Number, is_descending: false });
        let chosen =
            transaction.find_cases(&filter, &filter.stages(change.usual_stages()), Window::ALL)?;
        let later = transaction.cases_logged_after(seen)?;
        let mut unseen =
            chosen.rows.iter().map(|row| row.case.number).filter(|it| later.contains(it));
        if let Some(number) = change.next_stage().and(unseen.next()) {
            return Err(Error::Refused(format!(
                "case {number} has changed since you looked, so no case was changed; \
                 reload the page, and read it again"
            )));
        }
        // The officer who names a file has read its news, and not what came after.
        let file = filter.file.filter(|_| change.next_stage().is_some_and(|it| it != Stage::Open));
        let newer = file.map(|file| transaction.cases_with_news_after(file)).transpose()?;
        let (mut numbers, mut overtaken) = (Vec::new(), 0);
        for case in &chosen.rows {
            let fits = change.fits(case.stage, case.topic.kind);
            if fits && newer.as_ref().is_some_and(|newer| newer.contains(&case.case.number)) {
                overtaken += 1;
            } else if fits {
                enter(&transaction, case, change, note, Actor { who, now })?;
                numbers.push(case.case.number);
            } else if named.contains(&case.case.number) {
                return Err(misfit(case, change));
            }
        }
        transaction.commit()?;
        Ok(ChangedCases {
            change: change.clone(),
            passed_over: chosen.total - numbers.len() - overtaken,
            overtaken,
            numbers,
        })
    }

    /// Acknowledges or closes one case, or adds a note.
    pub fn act_on_case(
        &mut self,
        number: i64,
        action: CaseAction,
        note: Option<&str>,
        who: &str,
        now: Timestamp,
    ) -> Result<()> {
        let change = match action {
            CaseAction::Acknowledge => CaseChange::Acknowledge,
            CaseAction::Close => CaseChange::Close,
            CaseAction::Note => CaseChange::Note,
        };
        let mut filter = Filter::new(List::Cases, day_of(now));
        filter.numbers.push(number..=number);
        self.change_cases(&filter, &change, note, who, now).map(drop)
    }
}
