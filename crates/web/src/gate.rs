//! Every request passes here: it must be meant for us, come from our pages if it changes anything,
//! and be an officer's unless it is for signing in.

use std::net::IpAddr;
use std::sync::Arc;

use axum::extract::Request;
use axum::http::header::{COOKIE, HOST, ORIGIN};
use axum::http::{HeaderMap, Method, StatusCode};
use axum::response::{IntoResponse, Response};
use cookie::Cookie;
use fwacoord_office::{Office, Web};
use fwacoord_register::listed;
use jiff::Timestamp;
use tokio::task::spawn_blocking;

use crate::body::{self, Allowance};
use crate::desk::Desk;
use crate::digest::digest;
use crate::fields::Fields;
use crate::headers::secure;
use crate::pages::sign_in::{self, cookie_name};
use crate::reply::{Failure, Reply, Result};
use crate::visit::{Call, GUARD, Officer, Visit};

/// Who may have a page, and how long it takes.
#[derive(Clone, Copy)]
pub(crate) enum Page {
    /// For signing in.
    Open(fn(&Call) -> Result<Reply>),
    /// Reads or writes a few rows.
    Quick(fn(&Visit) -> Result<Reply>),
    /// Loads the assignments or assesses.
    Slow(fn(&Visit) -> Result<Reply>),
    /// The same with a file.
    Upload(fn(&Visit) -> Result<Reply>),
}

fn forbidden(cause: &str) -> Failure {
    Failure::new(StatusCode::FORBIDDEN, cause)
}

/// A panic ends one request.
async fn blocking<T: Send + 'static>(
    work: impl FnOnce() -> Result<T> + Send + 'static,
) -> Result<T> {
    spawn_blocking(work).await.map_err(anyhow::Error::from)?
}

pub(crate) async fn pass(desk: Arc<Desk>, page: Page, place: Fields, request: Request) -> Response {
    let service = Arc::clone(&desk.service);
    let office = spawn_blocking(move || service.office()).await.ok();
    let Some((web, office)) = office.and_then(|office| Some((office.web.clone()?, office))) else {
        return StatusCode::SERVICE_UNAVAILABLE.into_response();
    };
    let is_https = web.url.starts_with("https:");
    let mut response = match admit(desk, office, web, page, place, request).await {
        Ok(reply) => reply.0,
        Err(failure) => sign_in::turned_away(&failure).0,
    };
    secure(response.headers_mut(), is_https);
    response
}

async fn admit(
    desk: Arc<Desk>,
    office: Arc<Office>,
    web: Web,
    page: Page,
    place: Fields,
    request: Request,
) -> Result<Reply> {
    let (headers, is_post) = (request.headers().clone(), request.method() == Method::POST);
    check_host(&headers, &web)?;
    if is_post {
        check_origin(&headers, &web)?;
    }
    let peer = request.extensions().get().copied().unwrap_or(IpAddr::from([0; 4]));
    let mut call = Call {
        client: client(&headers, peer, &web),
        path: request.uri().path().into(),
        query: Fields::parse(request.uri().query().unwrap_or_default().as_bytes()),
        form: Fields::default(),
        upload: None,
        now: Timestamp::now(),
        place,
        desk,
        office,
        web,
    };
    let (answer, allowance, is_slow) = match page {
        Page::Open(answer) => {
            call.form = body::read(request, Allowance::Line).await?.0;
            return blocking(move || answer(&call)).await;
        }
        Page::Quick(answer) => (answer, Allowance::Form, false),
        Page::Slow(answer) => (answer, Allowance::Form, true),
        Page::Upload(answer) => (answer, Allowance::Upload, true),
    };
    let (call, officer) =
        blocking(move || officer(&headers, peer, &call).map(|officer| (call, officer))).await?;
    let Some(officer) = officer else { return sign_in::stranger(&call, is_post) };
    let mut visit = Visit { call, officer };
    if is_post {
        match body::read(request, allowance).await {
            Ok(sent) => (visit.call.form, visit.call.upload) = sent,
            Err(failure) => return visit.failed(&failure),
        }
        // Compared as checksums, so that the time tells nothing.
        if digest(&[visit.form.text(GUARD)]) != digest(&[&visit.officer.guard]) {
            let cause =
                "This form is from before you signed in. Nothing was done. Open its page anew.";
            return visit.failed(&forbidden(cause));
        }
        visit.call.form.0.retain(|field| field.0 != GUARD);
    }
    run(visit, answer, is_slow).await
}

async fn run(
    mut visit: Visit,
    answer: fn(&Visit) -> Result<Reply>,
    is_slow: bool,
) -> Result<Reply> {
    let turns = if is_slow { &visit.desk.assessments } else { &visit.desk.looks };
    let turn = Arc::clone(turns).acquire_owned().await.map_err(anyhow::Error::from)?;
    blocking(move || {
        // It is held until the work ends, even if the browser has gone.
        let _turn = turn;
        visit.call.now = Timestamp::now();
        let reply = if is_slow { on_own_threads(|| answer(&visit)) } else { answer(&visit) };
        reply.or_else(|failure| {
            if failure.status == StatusCode::INTERNAL_SERVER_ERROR {
                tracing::error!(page = visit.path, "{}", failure.causes.join("; "));
            }
            visit.failed(&failure)
        })
    })
    .await
}

/// In a shared pool, a short assessment would wait for a national list.
fn on_own_threads(work: impl FnOnce() -> Result<Reply> + Send) -> Result<Reply> {
    rayon::ThreadPoolBuilder::new().build().map_err(anyhow::Error::from)?.install(work)
}

/// The value of a header that stands exactly once.
fn only(headers: &HeaderMap, name: impl axum::http::header::AsHeaderName) -> Option<&str> {
    let mut values = headers.get_all(name).iter();
    values.next().filter(|_| values.next().is_none())?.to_str().ok()
}

/// The configured one, and for this machine or a proxy that sends no other, the port's own.
fn origins(web: &Web) -> Vec<String> {
    let (scheme, listen) = (if web.tls.is_some() { "https" } else { "http" }, web.listen);
    let local =
        listen.ip().is_loopback().then(|| format!("{scheme}://localhost:{}", listen.port()));
    let own = (!listen.ip().is_unspecified()).then(|| format!("{scheme}://{listen}"));
    [Some(web.url.clone()), own, local].into_iter().flatten().collect()
}

/// Another site's name that leads here (DNS rebinding) gets nothing.
fn check_host(headers: &HeaderMap, web: &Web) -> Result<()> {
    let host = only(headers, HOST).unwrap_or_default().to_ascii_lowercase();
    let is_ours = |origin: &String| match origin.split_once("://") {
        Some(("https", ours)) => host.strip_suffix(":443").unwrap_or(&host) == ours,
        Some((_, ours)) => host.strip_suffix(":80").unwrap_or(&host) == ours,
        None => false,
    };
    let cause = "The desk does not answer under this name. Use the address in its mails.";
    let elsewhere = || Failure::new(StatusCode::MISDIRECTED_REQUEST, cause);
    origins(web).iter().any(is_ours).then_some(()).ok_or_else(elsewhere)
}

/// A client that sends neither header is no browser, and still needs the form's guard.
fn check_origin(headers: &HeaderMap, web: &Web) -> Result<()> {
    let ours = origins(web);
    let is_foreign = headers.get_all(ORIGIN).iter().any(|from| !ours.iter().any(|one| one == from))
        || headers.get_all("sec-fetch-site").iter().any(|site| site != "same-origin");
    if is_foreign { Err(forbidden("This form came from another site.")) } else { Ok(()) }
}

/// A proxy adds its own client last.
fn client(headers: &HeaderMap, peer: IpAddr, web: &Web) -> IpAddr {
    let chain =
        headers.get_all("x-forwarded-for").iter().next_back().filter(|_| web.is_proxy(peer));
    chain.and_then(|all| all.to_str().ok()?.rsplit(',').next()?.trim().parse().ok()).unwrap_or(peer)
}

fn officer(headers: &HeaderMap, peer: IpAddr, call: &Call) -> Result<Option<Officer>> {
    let web = &call.web;
    let named =
        web.user_header.as_ref().filter(|&name| web.is_proxy(peer) && headers.contains_key(name));
    if let Some(name) = named {
        let address = only(headers, name).and_then(|address| listed(&web.officers, address));
        let address = address.ok_or_else(|| forbidden("You are not among the desk's officers."))?;
        let guard = digest(&[address, &call.desk.secret]);
        return Ok(Some(Officer { address: address.into(), session: None, guard }));
    }
    let lines = headers.get_all(COOKIE).iter().filter_map(|line| line.to_str().ok());
    let name = cookie_name(web);
    let Some(cookie) = lines.flat_map(Cookie::split_parse).flatten().find(|one| one.name() == name)
    else {
        return Ok(None);
    };
    Ok(call.office.access()?.officer_of(cookie.value(), call.now)?.map(|address| Officer {
        address: address.into(),
        session: Some(cookie.value().into()),
        guard: digest(&[GUARD, cookie.value()]),
    }))
}
