//! The register's assignments, and one with its cases and its history.

use askama::Template;
use fwacoord_core::{Assignment, Identity};
use fwacoord_exchange::{FormField, form_fields};
use fwacoord_register::{AssignmentRow, CaseRow, HistoryEntry, List, Register, Vicinity};

use crate::listing::Listing;
use crate::reply::{Failure, Reply, Result};
use crate::visit::Visit;
use crate::words;

const MOST_CASES: usize = 50;

#[derive(Template)]
#[template(path = "stations.html")]
struct Stations<'a> {
    listing: &'a Listing<'a>,
    rows: Vec<AssignmentRow>,
    near: Option<&'a Vicinity>,
}

pub(crate) fn list(v: &Visit) -> Result<Reply> {
    let order = if v.query.has("near") { "distance" } else { "administration" };
    let mut listing = Listing::new(v, List::Assignments, order)?;
    if let Some(file) = listing.export()? {
        return Ok(file);
    }
    let rows = listing.rows(&v.register()?, Register::find_assignments)?;
    let near = listing.filter.as_ref().and_then(|filter| filter.near.as_ref());
    listing.show("Stations", &Stations { listing: &listing, rows, near })
}

#[derive(Template)]
#[template(path = "station.html")]
struct Station<'a> {
    v: &'a Visit,
    identity: &'a Identity,
    /// `None` once it is deleted.
    present: Option<&'a Assignment>,
    facts: Vec<FormField>,
    cases: Vec<CaseRow>,
    history: &'a [HistoryEntry],
}

impl Station<'_> {
    /// The page of another station of the same administration.
    fn sibling(&self, reference: &str) -> String {
        words::station_page(&Identity { reference: reference.into(), ..self.identity.clone() })
    }
}

fn identity(v: &Visit) -> Result<Identity> {
    let missing = || Failure::not_found("There is no such station.");
    let administration =
        v.place.text("administration").to_owned().try_into().map_err(|_| missing())?;
    Ok(Identity { administration, reference: v.query.get("reference").ok_or_else(missing)?.into() })
}

pub(crate) fn one(v: &Visit) -> Result<Reply> {
    let (register, identity) = (v.register()?, &identity(v)?);
    let history =
        &register.history_with_changes(&identity.reference, Some(identity.administration))?;
    let present = history.last().and_then(|entry| entry.revision.assignment.as_ref());
    let mut facts = form_fields(present);
    facts.retain(|field| !field.value.is_empty());
    let cases = register.cases_of_station(identity)?;
    v.page(&identity.reference, &Station { v, identity, present, facts, cases, history })
}

#[derive(Template)]
#[template(path = "assessment.html")]
struct Assessment<'a> {
    identity: &'a Identity,
    findings: String,
}

pub(crate) fn assessment(v: &Visit) -> Result<Reply> {
    let identity = &identity(v)?;
    let findings = v.register()?.station_page(v.settings(), identity, v.now)?;
    v.page(&format!("Assessment of {}", identity.reference), &Assessment { identity, findings })
}
