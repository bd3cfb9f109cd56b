//! One request as a page sees it.

use std::net::IpAddr;
use std::ops::Deref;
use std::sync::Arc;
use std::time::Duration;

use askama::Template;
use askama::filters::Safe;
use fwacoord_core::Administration;
use fwacoord_office::{Office, Web};
use fwacoord_register::{Register, Settings, day_of};
use jiff::Timestamp;
use jiff::civil::Date;

use crate::body::Upload;
use crate::desk::{Desk, locked};
use crate::fields::Fields;
use crate::reply::{Failure, Reply, Result};

/// The field with which a form proves that it was one of this session's pages.
pub(crate) const GUARD: &str = "guard";
/// How long a change waits for an assessment to end.
const LOCK_WAIT: Duration = Duration::from_secs(30);
/// The fields that pages fill in themselves.
const NOT_TYPED: &str =
    "guard do seen seal drafted assessed revision which case shown cases refused";
const SECTIONS: [(&str, &str); 7] = [
    ("/", "Today"),
    ("/cases", "Cases"),
    ("/map", "Map"),
    ("/assignments", "Stations"),
    ("/received", "Received"),
    ("/sent", "Sent"),
    ("/plan", "Plan"),
];

/// By anybody.
pub(crate) struct Call {
    pub(crate) desk: Arc<Desk>,
    pub(crate) office: Arc<Office>,
    pub(crate) web: Web,
    pub(crate) client: IpAddr,
    pub(crate) path: String,
    /// What stands for each `{name}` of the route.
    pub(crate) place: Fields,
    pub(crate) query: Fields,
    pub(crate) form: Fields,
    pub(crate) upload: Option<Upload>,
    pub(crate) now: Timestamp,
}

/// Somebody who is signed in.
#[derive(Clone)]
pub(crate) struct Officer {
    pub(crate) address: String,
    /// `None` if a proxy names the officer.
    pub(crate) session: Option<String>,
    /// The value of [`GUARD`].
    pub(crate) guard: String,
}

/// By an officer.
pub(crate) struct Visit {
    pub(crate) call: Call,
    pub(crate) officer: Officer,
}

impl Deref for Visit {
    type Target = Call;

    fn deref(&self) -> &Call {
        &self.call
    }
}

#[derive(Template)]
#[template(path = "frame.html")]
struct Frame<'a> {
    v: &'a Visit,
    title: &'a str,
    outcome: Option<String>,
    body: String,
}

#[derive(Template)]
#[template(path = "failure.html")]
struct Trouble<'a> {
    failure: &'a Failure,
    typed: Vec<(&'a str, &'a str)>,
}

impl Visit {
    pub(crate) fn settings(&self) -> &Settings {
        self.office.settings()
    }

    pub(crate) fn today(&self) -> Date {
        day_of(self.now)
    }

    pub(crate) fn neighbours(&self) -> impl Iterator<Item = &Administration> {
        self.settings().basis.signatories().iter().filter(|&&other| other != self.settings().us)
    }

    /// The name under which all is logged.
    pub(crate) fn who(&self) -> &str {
        &self.officer.address
    }

    /// A connection for this request alone.
    pub(crate) fn register(&self) -> Result<Register> {
        let register = self.office.existing_register()?;
        register.wait_for_lock(LOCK_WAIT)?;
        Ok(register)
    }

    /// The `{number}` of the route.
    pub(crate) fn number(&self) -> Result<i64> {
        self.place.text("number").parse().map_err(|_| Failure::not_found("There is no such page."))
    }

    /// For every form that is posted.
    pub(crate) fn guard(&self) -> Safe<String> {
        Safe(format!(r#"<input type="hidden" name="{GUARD}" value="{}">"#, self.officer.guard))
    }

    /// A page of the desk around a template.
    pub(crate) fn page(&self, title: &str, body: &impl Template) -> Result<Reply> {
        let (body, outcome) =
            (body.render()?, locked(&self.desk.outcomes).remove(&self.officer.guard));
        Ok(Reply::html(Frame { v: self, title, outcome, body }.render()?))
    }

    /// Ends an action: logs it, and leads to a page that says what was done.
    pub(crate) fn done(&self, outcome: impl Into<String>, page: &str) -> Result<Reply> {
        let outcome = outcome.into();
        self.log(&outcome);
        self.desk.service.mail_was_queued();
        locked(&self.desk.outcomes).insert(self.officer.guard.clone(), outcome);
        Ok(Reply::see(page))
    }

    pub(crate) fn log(&self, what: &str) {
        tracing::info!(officer = self.who(), "{}", fwacoord_core::one_line(what));
    }

    pub(crate) fn failed(&self, failure: &Failure) -> Result<Reply> {
        let typed = self
            .form
            .pairs()
            .filter(|(name, _)| !NOT_TYPED.split(' ').any(|it| it == *name))
            .collect();
        Ok(self.page(failure.title(), &Trouble { failure, typed })?.with_status(failure.status))
    }

    /// Each with its address, its name, and whether this page is in it.
    fn sections(&self) -> [(&str, &str, bool); 7] {
        let first = self.path.split('/').nth(1).unwrap_or_default();
        SECTIONS.map(|(path, name)| (path, name, &path[1..] == first))
    }
}
