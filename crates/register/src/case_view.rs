//! A case as it stands now: its stations are assessed again on the present register.

use std::collections::BTreeSet;

use fwacoord_casework::{CaseRow, Subject};
use fwacoord_core::{Assignment, Conflict, Identity, Role, Study};
use fwacoord_report::{Findings, cases_of_far_end, named};
use jiff::Timestamp;

use crate::error::{Error, Result};
use crate::register::Register;
use crate::settings::Settings;
use crate::tracking::{find, subjects_of};

/// A case as it stands now.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct CasePage {
    /// Its conflicts with their maps, profiles, budgets and remedies; empty if they are gone.
    /// It has no style but that of [`REPORT_STYLE`](fwacoord_report::REPORT_STYLE).
    pub html: String,
    /// The stations of its conflicts; of many, the strongest.
    pub stations: Vec<Identity>,
    /// The cases at the other ends of its links.
    pub of_far_ends: Vec<CaseRow>,
}

const MOST_STATIONS: usize = 8;

fn stations_of(conflicts: &[&Conflict<'_>]) -> Vec<Identity> {
    let all = conflicts.iter().flat_map(|conflict| match conflict {
        Conflict::Exceeds { station, .. } => vec![*station],
        Conflict::Sum { stations, .. } => stations.iter().map(|part| part.station).collect(),
        Conflict::Interference { victim, .. } => [victim.station]
            .into_iter()
            .chain(victim.interferers.iter().map(|one| one.station))
            .collect(),
    });
    let mut met = BTreeSet::new();
    all.map(|station| station.identity())
        .filter(|one| met.insert(one.clone()))
        .take(MOST_STATIONS)
        .collect()
}

impl Register {
    /// A case's conflicts as they stand now, with their remedies and the far end's cases.
    /// Empty if they are gone. For a request, the whole assessment of its station.
    pub fn case_findings(
        &self,
        settings: &Settings,
        number: i64,
        now: Timestamp,
    ) -> Result<String> {
        self.assess_case(settings, number, now, |study, findings, conflicts| {
            let Some(conflicts) = conflicts else { return Ok(findings.text()) };
            let related = self.cases_of_far_ends(number, study, findings)?;
            let related = related.into_iter().map(|case| find(&self.store, case));
            Ok(findings.text_of(conflicts)
                + &cases_of_far_end(&related.collect::<Result<Vec<_>>>()?))
        })
    }

    /// The same for a page.
    pub fn case_page(&self, settings: &Settings, number: i64, now: Timestamp) -> Result<CasePage> {
        self.assess_case(settings, number, now, |study, findings, conflicts| {
            let html = match conflicts {
                Some([]) => String::new(),
                Some(conflicts) => findings.fragment_of(conflicts)?,
                None => findings.fragment()?,
            };
            let of_far_ends = self.cases_of_far_ends(number, study, findings)?.into_iter();
            let of_far_ends = of_far_ends.filter_map(|case| self.case_row(case).transpose());
            Ok(CasePage {
                html,
                stations: stations_of(conflicts.unwrap_or_default()),
                of_far_ends: of_far_ends.collect::<Result<_>>()?,
            })
        })
    }

    /// The whole assessment of one station, in the form of [`CasePage::html`].
    pub fn station_page(
        &self,
        settings: &Settings,
        station: &Identity,
        now: Timestamp,
    ) -> Result<String> {
        let (holdings, basis) = (self.holdings()?, settings.basis_at(now));
        let missing = || Error::Refused(format!("{} is not in the register", named(station)));
        let station = holdings.get(station).ok_or_else(missing)?;
        let role = |one: &Assignment| if one == station { Role::Changed } else { Role::Background };
        let study = Study::new(&basis, holdings.members(role));
        Ok(Findings::new(&study, Some(settings.us)).directed(self.directions()).fragment()?)
    }

    fn cases_of_far_ends<'a>(
        &self,
        number: i64,
        study: &'a Study<'a>,
        findings: &Findings<'a>,
    ) -> Result<BTreeSet<i64>> {
        let far_ends = findings.far_ends(study.studied());
        let related = self.store.tracked_with(&far_ends)?.into_iter().filter(|tracked| {
            let is_far_end = tracked.subject.station().is_some_and(|one| far_ends.contains(&one));
            tracked.lasts && tracked.case != number && is_far_end
        });
        Ok(related.map(|tracked| tracked.case).collect())
    }

    /// `show` gets the case's conflicts, or `None` for a request.
    fn assess_case<T: Default>(
        &self,
        settings: &Settings,
        number: i64,
        now: Timestamp,
        show: impl for<'a> FnOnce(&'a Study<'a>, &Findings<'a>, Option<&[&Conflict<'a>]>) -> Result<T>,
    ) -> Result<T> {
        find(&self.store, number)?;
        let mut subjects = subjects_of(&self.store, number)?;
        let request = self.store.request_cases()?.into_iter().find(|known| known.1 == number);
        if subjects.is_empty() && request.is_none() {
            return Ok(T::default());
        }
        let holdings = self.holdings()?;
        let asking = request.and_then(|(identity, _)| holdings.get(&identity));
        subjects.extend(asking.map(Subject::of_request));
        let (basis, is_subject) = (settings.basis_at(now), Subject::selector(&subjects));
        let role = |station: &_| if is_subject(station) { Role::Changed } else { Role::Background };
        let study = Study::new(&basis, holdings.members(role));
        let findings = Findings::new(&study, Some(settings.us)).directed(self.directions());
        let conflicts = asking.is_none().then(|| Subject::among(&subjects, findings.conflicts()));
        show(&study, &findings, conflicts.as_deref())
    }
}
