//! Every address of the desk. Nothing answers but through the gate.

use std::sync::Arc;

use axum::Router;
use axum::extract::rejection::RawPathParamsRejection;
use axum::extract::{RawPathParams, Request, State};
use axum::http::Method;
use axum::routing::{get, post};

use crate::desk::Desk;
use crate::gate::Page::{Open, Quick, Slow, Upload};
use crate::gate::{Page, pass};
use crate::pages::{
    self, assets, cases, editing, letters, map, plan, received, sent, sign_in, stations, today,
};

const GET: Method = Method::GET;
const POST: Method = Method::POST;

const ROUTES: &[(Method, &str, Page)] = &[
    (GET, "/sign-in", Open(sign_in::ask)),
    (POST, "/sign-in", Open(sign_in::mail_link)),
    (GET, "/sign-in/{token}", Open(sign_in::offer)),
    (POST, "/sign-in/{token}", Open(sign_in::enter)),
    (GET, "/desk.css", Open(assets::style)),
    (POST, "/sign-out", Quick(sign_in::leave)),
    (GET, "/", Quick(today::show)),
    (POST, "/mail", Quick(today::decide_on_mail)),
    (GET, "/cases", Quick(cases::list)),
    (POST, "/cases", Quick(cases::change_many)),
    (GET, "/cases/{number}", Slow(cases::one)),
    (POST, "/cases/{number}", Quick(cases::change_one)),
    (GET, "/cases/audit", Slow(cases::audit)),
    (GET, "/cases/objection", Slow(letters::objection)),
    (POST, "/cases/objection", Slow(letters::objection)),
    (GET, "/cases/interference", Slow(letters::interference)),
    (POST, "/cases/interference", Slow(letters::interference)),
    (GET, "/assignments", Quick(stations::list)),
    (GET, "/assignments/{administration}", Quick(stations::one)),
    (GET, "/assignments/{administration}/assessment", Slow(stations::assessment)),
    (POST, "/assignments/{administration}/complaint", Slow(letters::record_complaint)),
    (GET, "/assignments/new", Quick(editing::new)),
    (GET, "/assignments/change", Quick(editing::change)),
    (POST, "/assignments/change", Slow(editing::assess_or_save)),
    (GET, "/assignments/delete", Slow(editing::deletion)),
    (GET, "/received", Quick(received::list)),
    (POST, "/received", Upload(received::upload)),
    (GET, "/received/template", Quick(received::template)),
    (GET, "/received/{number}", Quick(received::one)),
    (POST, "/received/{number}", Slow(received::decide)),
    (GET, "/received/{number}/{part}", Quick(received::part)),
    (GET, "/sent", Quick(sent::list)),
    (GET, "/sent/{number}", Quick(sent::file)),
    (GET, "/sent/notification", Slow(sent::notification)),
    (POST, "/sent/notification", Slow(sent::notification)),
    (GET, "/map", Quick(map::page)),
    (GET, "/map.css", Quick(map::style)),
    (GET, "/map/scripts/{name}", Quick(map::script)),
    (GET, "/map/land", Quick(map::land)),
    (GET, "/map/towns", Quick(map::towns)),
    (GET, "/map/relief", Quick(map::relief)),
    (GET, "/map/stations", Quick(map::stations)),
    (GET, "/map/links", Quick(map::links)),
    (GET, "/map/station", Quick(map::card)),
    (GET, "/map/search", Quick(map::search)),
    (GET, "/plan", Quick(plan::form)),
    (GET, "/plan/channels", Slow(plan::channels)),
];

/// The method and the path of each, with `{name}` for a part that varies.
pub fn routes() -> impl Iterator<Item = (&'static str, &'static str)> {
    ROUTES.iter().map(|(method, path, _)| (method.as_str(), *path))
}

type Place = Result<RawPathParams, RawPathParamsRejection>;

pub(crate) fn router(desk: Desk) -> Router {
    let through_gate = |page: Page| {
        move |State(desk): State<Arc<Desk>>, place: Place, request: Request| {
            pass(desk, page, place.iter().flatten().collect(), request)
        }
    };
    let add = |router: Router<_>, &(ref method, path, page): &(Method, &str, Page)| {
        router.route(
            path,
            if method == GET { get(through_gate(page)) } else { post(through_gate(page)) },
        )
    };
    let unknown = through_gate(Quick(pages::unknown));
    let router = ROUTES.iter().fold(Router::new(), add);
    router.fallback(unknown).method_not_allowed_fallback(unknown).with_state(Arc::new(desk))
}
