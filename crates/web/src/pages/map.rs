//! The map: its page, and the data that its script asks for.

use askama::Template;
use fwacoord_core::{Administration, Basis, Identity, Metres, Position};
use fwacoord_register::{Filter, List, map_land};
use fwacoord_report::{MapTile, map_credits, map_extent, map_towns};
use fwacoord_terrain::Choice;

use super::cases;
use crate::desk::locked;
use crate::digest::digest;
use crate::fields::Fields;
use crate::reply::{Failure, Reply, Result};
use crate::visit::Visit;

const FILTERS: [&str; 2] = ["administration", "channel"];

macro_rules! scripts {
    ($($name:literal)*) => { &[$(($name, include_str!(concat!("../../assets/map/", $name)))),*] };
}
const SCRIPTS: &[(&str, &str)] = scripts!(
    "card.js" "chart.js" "desk.js" "ends.js" "gestures.js" "labels.js" "land.js" "marks.js"
    "page.js" "relief.js" "search.js" "symbols.js" "view.js"
);

/// What a page needs to show a map.
#[derive(Template)]
#[template(path = "chart.html")]
pub(super) struct Chart {
    us: Administration,
    home: String,
    /// The version of the relief, if there is any.
    relief: Option<String>,
    credits: String,
}

/// As the script reads them.
pub(super) fn places(places: &[Position]) -> String {
    serde_json::Value::from_iter(places.iter().map(|at| [at.latitude, at.longitude])).to_string()
}

impl Chart {
    pub(super) fn new(v: &Visit) -> Self {
        let (us, basis) = (v.settings().us, &v.settings().basis);
        let relief =
            basis.terrain().map(|model| digest(&[env!("CARGO_PKG_VERSION"), model.name()]));
        Self { us, home: places(&map_extent(basis, us)), relief, credits: map_credits(basis) }
    }
}

#[derive(Template)]
#[template(path = "map.html")]
struct Map<'a> {
    basis: &'a Basis,
    chart: Chart,
    /// Each with its name, its label, what is chosen, and its choices.
    filters: [(&'static str, &'static str, &'a str, Vec<String>); 2],
    /// The station to open.
    station: Option<Identity>,
    /// Why the one that was asked for is not opened.
    missing: Option<String>,
}

fn filter(v: &Visit, query: &Fields) -> Result<Filter> {
    let pairs = query.pairs().filter(|(name, _)| FILTERS.contains(name));
    v.filter(List::Assignments, pairs)
}

/// A reference may begin or end with a blank.
fn identity(v: &Visit) -> Result<Identity> {
    let administration = v.query.parsed("administration")?.unwrap_or(v.settings().us);
    Ok(Identity { administration, reference: v.query.text("reference").into() })
}

fn unknown(Identity { administration, reference }: &Identity) -> String {
    format!("The register has no {reference} of {administration}.")
}

/// The station that the address names, or why it has no place.
fn asked_for(v: &Visit) -> Result<Option<Result<Identity, String>>> {
    if let Some(number) = v.query.parsed("case")? {
        let row = cases::row(&v.register()?, number)?;
        let placeless = || format!("Case {number} has no station in the register to show.");
        return Ok(Some(row.site.and(row.topic.station()).ok_or_else(placeless)));
    }
    if !v.query.has("reference") {
        return Ok(None);
    }
    let station = identity(v)?;
    Ok(Some(v.register()?.assignment(&station)?.map(|_| station.clone()).ok_or(unknown(&station))))
}

pub(crate) fn page(v: &Visit) -> Result<Reply> {
    let (basis, asked) = (&v.settings().basis, asked_for(v)?);
    // Beside a reference it says whose that is, and the neighbours stay on the map.
    let query = v.query.without(if v.query.has("reference") { &FILTERS[..1] } else { &[] });
    filter(v, &query)?;
    let mut channels = Vec::from_iter(basis.channel_edges().map(|(channel, _)| channel));
    channels.sort();
    channels.dedup();
    let chosen = FILTERS.map(|name| {
        let values = query.pairs().filter(|pair| pair.0 == name).map(|pair| pair.1);
        Vec::from_iter(values).join(",")
    });
    let signatories = basis.signatories().iter().map(ToString::to_string).collect();
    let filters = [
        (FILTERS[0], "Administration", chosen[0].as_str(), signatories),
        (
            FILTERS[1],
            "Channel",
            chosen[1].as_str(),
            channels.iter().map(ToString::to_string).collect(),
        ),
    ];
    let (station, missing) = (asked.clone().and_then(Result::ok), asked.and_then(Result::err));
    v.page("Map", &Map { basis, chart: Chart::new(v), filters, station, missing })
}

fn json(text: impl ToString) -> Result<Reply> {
    Ok(Reply::data("application/json", text.to_string()))
}

pub(crate) fn stations(v: &Visit) -> Result<Reply> {
    json(v.register()?.map_marks(&filter(v, &v.query)?, &v.settings().basis)?)
}

/// They take seconds in a large register, so they are inferred once for each file and all officers.
pub(crate) fn links(v: &Visit) -> Result<Reply> {
    let (register, basis, mut kept) = (v.register()?, &v.settings().basis, locked(&v.desk.links));
    let source = format!("{} {}", register.count_received()?, basis.provenance().agreement_sha256);
    if kept.0 != source {
        *kept = (source, register.map_links(basis)?.to_string());
    }
    json(&kept.1)
}

pub(crate) fn card(v: &Visit) -> Result<Reply> {
    let station = identity(v)?;
    let card = v.register()?.map_card(&station, &v.settings().basis)?;
    json(card.ok_or_else(|| Failure::not_found(unknown(&station)))?)
}

pub(crate) fn search(v: &Visit) -> Result<Reply> {
    let text: String = v.query.required("text")?;
    json(v.register()?.map_finds(&text, &v.settings().basis, v.now)?)
}

pub(crate) fn land(v: &Visit) -> Result<Reply> {
    let within = |name: &str, least: f64, most: f64| {
        let outside = || Failure::bad_input(format!("{name} is not between {least} and {most}"));
        Some(v.query.required(name)?).filter(|it| (least..=most).contains(it)).ok_or_else(outside)
    };
    let centre =
        Position::new(within("latitude", -90.0, 90.0)?, within("longitude", -180.0, 180.0)?);
    let radius = Metres(within("radius", 10.0, 2e7)?);
    json(map_land(&filter(v, &v.query)?, &v.settings().basis, centre, radius))
}

pub(crate) fn towns(_: &Visit) -> Result<Reply> {
    json(map_towns()).map(Reply::lasting)
}

pub(crate) fn relief(v: &Visit) -> Result<Reply> {
    let tile = MapTile::new(
        v.query.required("zoom")?,
        v.query.required("column")?,
        v.query.required("row")?,
    );
    let (model, coarse) = (v.settings().basis.terrain(), Choice::BuiltIn.open()?);
    let png = tile.zip(model).and_then(|(tile, model)| {
        tile.relief(coarse.as_deref().filter(|_| tile.is_overview()).unwrap_or(model))
    });
    Ok(Reply::data("image/png", png.ok_or_else(|| Failure::not_found("There is no such relief."))?)
        .lasting())
}

pub(crate) fn style(_: &Visit) -> Result<Reply> {
    Ok(Reply::data("text/css; charset=utf-8", include_str!("../../assets/map.css")))
}

pub(crate) fn script(v: &Visit) -> Result<Reply> {
    let found = SCRIPTS.iter().find(|script| script.0 == v.place.text("name"));
    let (_, text) = found.ok_or_else(|| Failure::not_found("There is no such script."))?;
    Ok(Reply::data("text/javascript; charset=utf-8", *text))
}
