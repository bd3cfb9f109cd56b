//! The objection to the breaches in some cases of one neighbour.

use std::collections::{BTreeSet, HashSet};

use fwacoord_casework::{Filter, Grievance, Stage, Subject, Window};
use fwacoord_core::{Administration, Assignment, Conflict, Role, Study};
use fwacoord_report::{Objection, case_numbers};
use jiff::Timestamp;

use crate::draft::{Draft, LetterRequest};
use crate::error::{Error, Result};
use crate::register::Register;
use crate::settings::Settings;
use crate::tracking::{find, subjects_of};

/// Cases, each with what it holds against the neighbour.
type Chosen = Vec<(i64, Vec<Subject>)>;

fn no_breach(case: i64) -> Error {
    Error::Refused(format!(
        "case {case} is no present breach of a neighbour; a receiver at risk takes a report of interference"
    ))
}

impl Register {
    /// The objection to a neighbour's breach, with the default letterhead.
    pub fn draft_objection(
        &self,
        settings: &Settings,
        case: i64,
        observed: Option<&str>,
        now: Timestamp,
    ) -> Result<Draft> {
        self.object(settings, &[case], &LetterRequest::plain(settings, observed), now)
    }

    /// One objection for these cases; without any, for all unresolved breaches of the addressee.
    pub fn object(
        &self,
        settings: &Settings,
        cases: &[i64],
        request: &LetterRequest,
        now: Timestamp,
    ) -> Result<Draft> {
        let (to, chosen) = self.breaches(cases, request.to, settings.us)?;
        let subjects = Vec::from_iter(chosen.iter().flat_map(|case| case.1.iter().cloned()));
        let (holdings, basis) = (self.holdings()?, settings.basis_at(now));
        let study_of = |is_studied: &dyn Fn(&Assignment) -> bool| {
            let role =
                |s: &Assignment| if is_studied(s) { Role::Changed } else { Role::Background };
            Study::new(&basis, holdings.members(role))
        };
        // A case may follow a weak station, while others make its sum.
        let is_subject = Subject::selector(&subjects);
        let mut in_sums = HashSet::new();
        for conflict in Subject::among(&subjects, &study_of(&is_subject).conflicts(Some(to))) {
            if let Conflict::Sum { sum, .. } = conflict {
                in_sums.extend(sum.contributors.iter().map(|part| part.station.identity()));
            }
        }
        let study =
            study_of(&|station| is_subject(station) || in_sums.contains(&station.identity()));
        let grievances = Grievance::all(&chosen, &study.conflicts(Some(to)), settings.us);

        let covered = BTreeSet::from_iter(grievances.iter().flat_map(|one| &one.cases).copied());
        if let Some(&gone) = cases.iter().find(|case| !covered.contains(case)) {
            return Err(no_breach(gone));
        }
        let first = covered.first().ok_or_else(|| nothing_against(to))?;
        let formalities = request.formalities(&first.to_string(), now)?;
        let objection =
            Objection::new(&study, settings.us, &grievances).showing_terrain(request.shows_terrain);
        let (letter, notes) = (objection.letter(&formalities)?, objection.reservations());
        Ok(Draft {
            to,
            letter,
            notes,
            cases: covered.into_iter().collect(),
            formalities,
            topic: None,
        })
    }

    /// The cases for [`Self::object`] that a filter's numbers name. Of a range, those are only the
    /// unresolved breaches of a neighbour, and with `to` of that one.
    pub fn cases_to_object(
        &self,
        filter: &Filter,
        to: Option<Administration>,
        us: Administration,
    ) -> Result<Vec<i64>> {
        if filter.numbers.is_empty() {
            return Ok(Vec::new());
        }
        let named = filter.numbers.iter().filter(|range| range.start() == range.end());
        let mut cases = BTreeSet::from_iter(named.map(|range| *range.start()));
        for row in self.store.find_cases(filter, Stage::UNRESOLVED, Window::ALL)?.rows {
            let subjects = self.held_against(row.case.number, us)?;
            if subjects.first().is_some_and(|it| to.is_none_or(|to| to == it.administration)) {
                cases.insert(row.case.number);
            }
        }
        if cases.is_empty() {
            return Err(Error::Refused("the range has no unresolved breach to object to".into()));
        }
        Ok(cases.into_iter().collect())
    }

    /// The neighbours' transmitters in a case.
    fn held_against(&self, case: i64, us: Administration) -> Result<Vec<Subject>> {
        find(&self.store, case)?;
        let mut subjects = subjects_of(&self.store, case)?;
        subjects.retain(|subject| !subject.is_receiver() && subject.administration != us);
        Ok(subjects)
    }

    /// Whom the objection goes to, and its cases.
    fn breaches(
        &self,
        cases: &[i64],
        to: Option<Administration>,
        us: Administration,
    ) -> Result<(Administration, Chosen)> {
        let against = |case: i64| Ok((case, self.held_against(case, us)?));
        let whose = |case: &(i64, Vec<Subject>)| Some(case.1.first()?.administration);
        let Some(&first) = cases.first() else {
            let to = to.ok_or_else(|| Error::Refused("name the cases, or the neighbour".into()))?;
            let all = self.cases(false)?.into_iter().map(|case| against(case.number));
            let all = all.collect::<Result<Chosen>>()?.into_iter();
            return Ok((to, all.filter(|case| whose(case) == Some(to)).collect()));
        };
        let chosen = cases.iter().map(|&case| against(case)).collect::<Result<Chosen>>()?;
        let to = to.or(chosen.iter().find_map(whose)).ok_or_else(|| no_breach(first))?;
        let strays = chosen.iter().filter(|case| whose(case).is_some_and(|whose| whose != to));
        match Vec::from_iter(strays.map(|case| &case.0)) {
            none if none.is_empty() => Ok((to, chosen)),
            strays => Err(Error::Refused(format!(
                "one objection goes to one neighbour, and {to} has no part in {}",
                case_numbers(strays)
            ))),
        }
    }
}

fn nothing_against(to: Administration) -> Error {
    Error::Refused(format!("no open case is a breach of {to}"))
}
