//! Plans a link or a station. The result has the form's fields in its address.

use askama::Template;
use axum::http::StatusCode;
use fwacoord_core::{Assignment, Diagnostic, Fitness, Megahertz};
use fwacoord_exchange::Format;
use fwacoord_register::{Error, Holdings, Plan, PlanRequest};
use fwacoord_report::{PlanView, PlannedChannel};

use super::map::{Chart, places};
use super::plan_form::{Form, Remark};
use crate::fields::Fields;
use crate::reply::{Reply, Result};
use crate::visit::Visit;

const RESULT: &str = "/plan/channels";

#[derive(Template)]
#[template(path = "plan.html")]
struct Page<'a> {
    form: Form<'a>,
    chart: Chart,
    outcome: Option<Outcome>,
}

struct Outcome {
    view: PlanView,
    /// The class of the notice with the advice.
    tone: &'static str,
    warnings: Vec<Remark>,
    /// For each of the view's channels.
    offers: Vec<Offer>,
    sites: String,
    json: String,
}

/// The addresses with which a channel is taken.
struct Offer {
    /// For each station, if it is ours.
    forms: Vec<String>,
    /// Of both ends.
    file: Option<String>,
}

fn tone(fitness: &Fitness) -> &'static str {
    match fitness {
        Fitness::Recommended => "good",
        Fitness::Weak => "warn",
        _ => "bad",
    }
}

fn is_right(titles: &[&str], column: &usize) -> bool {
    titles.get(*column).is_some_and(|title| title.starts_with('>'))
}

pub(crate) fn form(v: &Visit) -> Result<Reply> {
    v.page("Plan", &Page { form: Form::new(v), chart: Chart::new(v), outcome: None })
}

pub(crate) fn channels(v: &Visit) -> Result<Reply> {
    let (form, basis) = (Form::new(v), v.settings().basis_at(v.now));
    let whose = v.query.parsed("administration")?.unwrap_or(v.settings().us);
    let request = match PlanRequest::of_options(whose, form.is_link, form.typed.pairs()) {
        Ok(request) => request,
        Err(error) => return refused(v, form, None, error),
    };
    let holdings = v.register()?.holdings()?;
    let plan = match Plan::new(&request, &basis, &holdings) {
        Ok(plan) => plan,
        Err(error) => return refused(v, form, Some(&request), error),
    };
    match v.query.parsed("format")? {
        Some(Format::Json) => Ok(Reply::download(
            "plan.json",
            "application/json",
            format!("{:#}\n", plan.json()).into(),
        )),
        Some(format) => {
            let (_, file) = plan.link_file(v.query.parsed("choose")?.map(Megahertz), format)?;
            Ok(Reply::download(
                &format!("link.{}", format.extension()),
                "application/octet-stream",
                file.bytes,
            ))
        }
        None => {
            let outcome = Some(outcome(v, &form, &request, &plan, &holdings));
            v.page("Plan", &Page { form, chart: Chart::new(v), outcome })
        }
    }
}

/// The form again, with its faults.
fn refused(
    v: &Visit,
    mut form: Form<'_>,
    request: Option<&PlanRequest>,
    error: Error,
) -> Result<Reply> {
    form.faults = match error {
        Error::Faulty(faults) => form.remarks(request, &faults.0),
        Error::Refused(cause) => form.remarks(request, &[Diagnostic::error(cause)]),
        other => return Err(other.into()),
    };
    let page = Page { form, chart: Chart::new(v), outcome: None };
    Ok(v.page("Plan", &page)?.with_status(StatusCode::BAD_REQUEST))
}

fn outcome(
    v: &Visit,
    form: &Form<'_>,
    request: &PlanRequest,
    plan: &Plan<'_>,
    holdings: &Holdings,
) -> Outcome {
    let view = plan.view();
    let entry = |station: &Assignment| {
        let (fields, is_new) = (Plan::entry(station), holdings.get(&station.identity()).is_none());
        let fields = Fields::from_iter(fields.iter().map(|(name, text)| (*name, text.as_str())));
        fields.at(if is_new { "/assignments/new" } else { "/assignments/change" })
    };
    let offer = |PlannedChannel { stations, .. }: &PlannedChannel| {
        let ours = stations.iter().filter(|station| station.administration == v.settings().us);
        let sends_on = stations.first().and_then(|first| first.tx_frequency_mhz);
        let file = sends_on.filter(|&mhz| plan.link_file(Some(mhz), Format::Csv).is_ok());
        let file = file.map(|mhz| form.typed.with("choose", mhz).with("format", "csv").at(RESULT));
        Offer { forms: ours.map(entry).collect(), file }
    };
    let is_good = view.channels.first().is_some_and(|best| best.fitness == Fitness::Recommended);
    Outcome {
        tone: match (
            is_good && !plan.needs_officer(),
            view.caveats.is_empty() && view.advice.len() == 1,
        ) {
            (true, true) => "done",
            (true, false) => "warn",
            (false, _) => "bad",
        },
        warnings: form.remarks(Some(request), &plan.warnings),
        offers: view.channels.iter().map(offer).collect(),
        sites: places(&view.sites),
        json: form.typed.with("format", "json").at(RESULT),
        view,
    }
}
