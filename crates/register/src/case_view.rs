//! A case as it stands now: its stations are assessed again on the present register.

use std::collections::BTreeSet;

use fwacoord_casework::Subject;
use fwacoord_core::{Conflict, Role, Study};
use fwacoord_report::{Findings, cases_of_far_end};
use jiff::Timestamp;

use crate::error::Result;
use crate::register::Register;
use crate::settings::Settings;
use crate::tracking::{find, subjects_of};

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
            let far_ends = findings.far_ends(study.studied());
            let related = self.store.tracked_with(&far_ends)?.into_iter().filter(|tracked| {
                let is_far_end =
                    tracked.subject.station().is_some_and(|one| far_ends.contains(&one));
                tracked.lasts && tracked.case != number && is_far_end
            });
            let related = BTreeSet::from_iter(related.map(|tracked| tracked.case));
            let related = related.into_iter().map(|case| find(&self.store, case));
            let related = related.collect::<Result<Vec<_>>>()?;
            Ok(findings.text_of(conflicts) + &cases_of_far_end(&related))
        })
    }

    /// The same conflicts as a part of a page, with their maps, profiles, budgets and remedies.
    /// It has no style but that of [`REPORT_STYLE`](fwacoord_report::REPORT_STYLE).
    pub fn case_page(&self, settings: &Settings, number: i64, now: Timestamp) -> Result<String> {
        self.assess_case(settings, number, now, |_, findings, conflicts| {
            Ok(match conflicts {
                Some([]) => String::new(),
                Some(conflicts) => findings.fragment_of(conflicts)?,
                None => findings.fragment()?,
            })
        })
    }

    /// `show` gets the case's conflicts, or `None` for a request.
    fn assess_case(
        &self,
        settings: &Settings,
        number: i64,
        now: Timestamp,
        show: impl for<'a> FnOnce(
            &'a Study<'a>,
            &Findings<'a>,
            Option<&[&Conflict<'a>]>,
        ) -> Result<String>,
    ) -> Result<String> {
        find(&self.store, number)?;
        let mut subjects = subjects_of(&self.store, number)?;
        let request = self.store.request_cases()?.into_iter().find(|known| known.1 == number);
        if subjects.is_empty() && request.is_none() {
            return Ok(String::new());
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
