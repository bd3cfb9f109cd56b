//! What needs the officer today, and whether the service is well.

use askama::Template;
use fwacoord_office::{Need, Status, Topic};
use fwacoord_register::{CaseRow, Found, List, ReceivedRow, Stage, Window};
use fwacoord_report::counted;

use crate::fields::Fields;
use crate::reply::{Failure, Reply, Result};
use crate::visit::Visit;
use crate::words;

/// The first cases of one filter.
struct Pile {
    title: &'static str,
    link: String,
    found: Found<CaseRow>,
}

#[derive(Default)]
struct Work {
    piles: Vec<Pile>,
    files: Vec<ReceivedRow>,
    stations: usize,
}

#[derive(Template)]
#[template(path = "today.html")]
struct Today<'a> {
    v: &'a Visit,
    status: &'a Status,
    troubles: Vec<&'a Need>,
    work: Work,
}

const MOST_SHOWN: usize = 10;

fn work(v: &Visit) -> Result<Work> {
    let (register, mut piles) = (v.register()?, Vec::new());
    for (title, filter) in [
        ("Not acknowledged", vec![("state", "open")]),
        ("Due today or earlier", vec![("due", "today")]),
        ("Assigned to you", vec![("owner", v.who())]),
    ] {
        let link = Fields::from_iter(filter.clone()).at("/cases");
        let found =
            register.find_cases(&v.filter(List::Cases, filter)?, Window::first(MOST_SHOWN))?;
        piles.extend((found.total > 0).then_some(Pile { title, link, found }));
    }
    let (newest, stations) =
        (v.filter(List::Received, [("sort", "-number")])?, v.filter(List::Assignments, [])?);
    Ok(Work {
        piles,
        files: register.find_received(&newest, Window::first(5))?.rows,
        stations: register.find_assignments(&stations, Window::first(1))?.total,
    })
}

pub(crate) fn show(v: &Visit) -> Result<Reply> {
    let status = &v.office.status(v.now)?;
    let is_trouble = |need: &&Need| matches!(need.topic, Topic::Service | Topic::Mail);
    let troubles = status.needs_attention.iter().filter(is_trouble).collect();
    let work = if status.register_readable { work(v)? } else { Work::default() };
    v.page("Today", &Today { v, status, troubles, work })
}

/// What becomes of mail that has not gone out.
pub(crate) fn decide_on_mail(v: &Visit) -> Result<Reply> {
    let mut register = v.register()?;
    let refused = register.undelivered()?.iter().filter(|mail| mail.refused).count();
    let outcome = match v.form.text("do") {
        "dismiss" if refused != v.form.required::<usize>("refused")? => {
            return Err(Failure::bad_input(
                "More mail has been refused since you looked. Open Today again.",
            ));
        }
        "retry" => format!(
            "{} will be tried again.",
            counted(register.retry_mail(true, None, v.now)?, "mail")
        ),
        "dismiss" => {
            format!("{} given up.", counted(register.dismiss_refused_mail()?, "refused mail"))
        }
        _ => return Err(Failure::no_button()),
    };
    v.done(outcome, "/")
}
