//! Signing in and out, and all that a stranger sees.

use std::sync::Arc;
use std::time::Instant;

use askama::Template;
use axum::http::StatusCode;
use axum::http::header::SET_COOKIE;
use cookie::time::Duration;
use cookie::{Cookie, SameSite};
use fwacoord_office::Web;
use fwacoord_register::{Access, listed};
use fwacoord_report::sign_in_letter;

use crate::desk::locked;
use crate::fields::Fields;
use crate::reply::{Failure, Reply, Result, own_page};
use crate::visit::{Call, Visit};

enum Step {
    Ask,
    Mailed,
    Enter,
    TurnedAway,
}

#[derive(Template)]
#[template(path = "sign_in.html")]
struct SignIn<'a> {
    step: Step,
    remark: Option<&'a str>,
    /// The page that was asked for.
    next: &'a str,
}

fn show(step: Step, remark: Option<&str>, next: &str) -> Result<Reply> {
    Ok(Reply::html(SignIn { step, remark, next: own_page(next) }.render()?))
}

/// Over TLS, the prefix keeps other hosts of the domain from setting it. Without, the port keeps
/// two desks on one machine apart.
pub(crate) fn cookie_name(web: &Web) -> String {
    let prefix = if web.url.starts_with("https:") { "__Host-" } else { "" };
    format!("{prefix}fwacoord-{}", web.listen.port())
}

/// Lax, so that a link in an alert finds the officer signed in.
fn with_cookie(reply: Reply, web: &Web, token: &str, seconds: i64) -> Reply {
    let cookie = Cookie::build((cookie_name(web), token))
        .path("/")
        .http_only(true)
        .secure(web.url.starts_with("https:"))
        .same_site(SameSite::Lax)
        .max_age(Duration::seconds(seconds));
    reply.with_header(SET_COOKIE, &cookie.to_string())
}

/// The same for a page that exists and for one that does not.
pub(crate) fn stranger(call: &Call, is_post: bool) -> Result<Reply> {
    if is_post {
        let remark = "You are not signed in, so nothing was done. Sign in in another tab. \
                      Then reload this one to get back what you have typed.";
        return Ok(show(Step::Ask, Some(remark), "/")?.with_status(StatusCode::FORBIDDEN));
    }
    let wanted = call.query.at(&call.path);
    let next =
        Fields::from_iter((wanted != "/" && wanted.len() < 500).then_some(("next", &*wanted)));
    Ok(Reply::see(&next.at("/sign-in")))
}

/// Our own faults are told to the log alone.
pub(crate) fn turned_away(failure: &Failure) -> Reply {
    let mut cause = failure.causes.join(" ");
    if failure.status.is_server_error() {
        tracing::error!("the web desk: {}", fwacoord_core::one_line(&cause));
        cause = "The service has a fault. Its log says which.".into();
    }
    let page = show(Step::TurnedAway, Some(&cause), "/");
    page.unwrap_or_else(|_| Reply::data("text/plain", cause)).with_status(failure.status)
}

pub(crate) fn ask(call: &Call) -> Result<Reply> {
    show(Step::Ask, None, call.query.text("next"))
}

pub(crate) fn mail_link(call: &Call) -> Result<Reply> {
    let (address, next) = (call.form.text("address"), own_page(call.form.text("next")));
    if !locked(&call.desk.pace).allows(call.client, address, Instant::now()) {
        let remark = "Too many links were asked for. Use one that was mailed, or wait 15 minutes.";
        return Ok(show(Step::Ask, Some(remark), next)?.with_status(StatusCode::TOO_MANY_REQUESTS));
    }
    let (service, office, web) =
        (Arc::clone(&call.desk.service), Arc::clone(&call.office), call.web.clone());
    let (address, page, now) = (address.to_owned(), next.to_owned(), call.now);
    // Aside, so that not even the time of the answer tells who is listed.
    tokio::task::spawn_blocking(move || {
        let Some(officer) = listed(&web.officers, &address) else { return };
        match office.access().and_then(|access| Ok(access.new_link(officer, &page, now)?)) {
            Ok(token) => {
                let letter = sign_in_letter(&web.link(&token), Access::LINK_LASTS.as_mins());
                service.mail_at_once(officer.into(), letter);
            }
            Err(error) => tracing::error!(officer, "no sign-in link was made: {error:#}"),
        }
    });
    show(Step::Mailed, None, next)
}

/// Mail scanners open links, so this uses nothing up.
pub(crate) fn offer(_: &Call) -> Result<Reply> {
    show(Step::Enter, None, "/")
}

pub(crate) fn enter(call: &Call) -> Result<Reply> {
    let Some(session) = call.office.access()?.sign_in(call.place.text("token"), call.now)? else {
        let remark = "This link has been used, or is too old. Ask for a new one.";
        return Ok(show(Step::Ask, Some(remark), "/")?.with_status(StatusCode::FORBIDDEN));
    };
    tracing::info!(officer = session.officer, client = %call.client, "signed in");
    let seconds = Access::SESSION_LASTS.as_secs();
    Ok(with_cookie(Reply::see(&session.page), &call.web, &session.token, seconds))
}

pub(crate) fn leave(v: &Visit) -> Result<Reply> {
    if let Some(session) = &v.officer.session {
        v.office.access()?.sign_out(session)?;
        v.log("signed out");
    }
    Ok(with_cookie(Reply::see("/sign-in"), &v.web, "", 0))
}
