//! The cases of requests for coordination. They stand beside those of any conflict.

use fwacoord_casework::{
    Case, CaseKind, CaseMark, CaseState, ChangeSet, News, Requests, Subject, Topic, Tracked,
};
use fwacoord_core::{Administration, Assignment};
use fwacoord_report::{LOG_OF_ENDED_REQUEST, log_of_news, request_title};
use fwacoord_store::Store;

use crate::error::Result;
use crate::tracking::{Actor, find};

/// A file's requests beside their cases. Nothing is written until [`Self::enter`].
pub(crate) struct RequestReview<'a> {
    pub(crate) asked: Vec<(&'a Assignment, Option<i64>)>,
    /// The cases that are not resolved yet, and would be.
    pub(crate) resolved: Vec<Case>,
    us: Option<Administration>,
}

impl<'a> RequestReview<'a> {
    /// Without a register, every request is new.
    pub(crate) fn new(
        register: Option<(&Store, Administration)>,
        changes: &ChangeSet<'a>,
    ) -> Result<Self> {
        let (store, us) = register.unzip();
        let cases = store.map(Store::request_cases).transpose()?.unwrap_or_default();
        let Requests { asked, ended, .. } = Requests::of(changes, &cases, us);
        let ended = store.iter().flat_map(|store| ended.iter().map(|&number| find(store, number)));
        let mut resolved = ended.collect::<Result<Vec<_>>>()?;
        resolved.retain(|case| !case.is(CaseState::Resolved));
        Ok(Self { asked, resolved, us })
    }

    /// Opens and ends the cases, and returns each request with its own.
    pub(crate) fn enter(
        &self,
        store: &Store,
        actor: Actor<'_>,
    ) -> Result<Vec<(&'a Assignment, CaseMark)>> {
        for case in &self.resolved {
            actor.log(store, case.number, LOG_OF_ENDED_REQUEST)?;
            store.set_case_state(case.number, CaseState::Resolved)?;
        }
        let open = |&(station, case): &(&'a Assignment, Option<i64>)| {
            let mark = match case {
                Some(number) => CaseMark { number, news: News::Changed },
                None => CaseMark { number: store.next_case()?, news: News::New },
            };
            let title = request_title(station);
            store.open_case(mark.number, &title, actor.now)?;
            let topic = Topic::of_station(CaseKind::Request, station.identity(), self.us);
            store.set_case_topic(mark.number, &topic)?;
            actor.log(store, mark.number, &log_of_news(mark.news, &title, &[]))?;
            // No conflict lasts in it, so no assessment ever clears it.
            let subject = Subject::of_request(station);
            store.track(&Tracked { subject, case: mark.number, lasts: false, told: None })?;
            Ok((station, mark))
        };
        self.asked.iter().map(open).collect()
    }
}
