//! Countries, test lines and towns.

use std::collections::BTreeSet;

use fwacoord_core::{Administration, Basis, Channel, Line, Metres, Position, View};
use serde_json::{Value, json};

use crate::phrases::rounded;
use crate::towns::{self, TOWNS};

/// A line may stray by this share of the radius, which is under a pixel on a large screen.
const DETAIL: f64 = 1.0 / 2500.0;

pub(super) fn place(at: Position) -> [f64; 2] {
    [rounded(at.latitude, 6), rounded(at.longitude, 6)]
}

fn paths(paths: &[Vec<Position>]) -> Vec<Vec<[f64; 2]>> {
    paths.iter().map(|path| path.iter().copied().map(place).collect()).collect()
}

/// The countries, the borders by zone and the zone limits around a place, with the preferential
/// lines on which an administration and a channel are tested for which `is_wanted` holds.
pub fn map_land(
    basis: &Basis,
    centre: Position,
    radius: Metres,
    is_wanted: impl Fn(Administration, &[Channel]) -> bool,
) -> Value {
    let view = View { centre, radius, tolerance: Metres(radius.0 * DETAIL) };
    let countries = basis.outlines(&view).into_iter().map(|(name, rings)| {
        let tint = basis.signatories().iter().position(|&signatory| signatory == name);
        json!({"name": name, "tint": tint, "rings": paths(&rings)})
    });
    let (mut borders, mut preferential, mut drawn) = (Vec::new(), Vec::new(), BTreeSet::new());
    for line in basis.signatories().iter().flat_map(|&from| basis.chart_lines(from, &view)) {
        let sides = [line.from.min(line.toward), line.from.max(line.toward)];
        if line.line == Line::Preferential && is_wanted(line.from, &line.channels) {
            preferential.extend(paths(&line.paths));
        } else if line.line == Line::Border && drawn.insert((sides, line.zone.clone())) {
            borders.push(json!({"zone": line.zone, "paths": paths(&line.paths)}));
        }
    }
    let limits = Vec::from_iter(basis.zone_limits().map(|(.., at)| place(at)));
    json!({"countries": Vec::from_iter(countries), "borders": borders, "preferential": preferential, "limits": limits})
}

/// Two corners around all lines on which an administration is tested.
pub fn map_extent(basis: &Basis, whose: Administration) -> [Position; 2] {
    let earth =
        View { centre: Position::new(0.0, 0.0), radius: Metres(2e7), tolerance: Metres(2000.0) };
    let lines = basis.chart_lines(whose, &earth);
    [f64::min, f64::max].map(|outermost| {
        let places = lines.iter().flat_map(|line| &line.paths).flatten().copied();
        let corner = |a: Position, b: Position| {
            Position::new(outermost(a.latitude, b.latitude), outermost(a.longitude, b.longitude))
        };
        places.reduce(corner).unwrap_or(earth.centre)
    })
}

/// Each as its name and its place, largest first.
pub fn map_towns() -> Value {
    TOWNS.iter().map(|&(name, at)| json!([name, place(at)])).collect()
}

/// The notices that the makers of the data ask for.
pub fn map_credits(basis: &Basis) -> String {
    let relief = basis.terrain().map(|model| format!(" Relief: {}.", model.credit()));
    let borders = &basis.provenance().borders;
    format!("Borders: {borders}. Towns: {}.{}", towns::CREDIT, relief.unwrap_or_default())
}
