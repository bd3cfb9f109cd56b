//! An administration's own borders, from GeoJSON.

use std::collections::BTreeMap;

use geojson::{Feature, FeatureCollection, GeometryValue};

use super::borders::PackedBorders;
use super::country::Ring;
use super::holes::{self, Area};
use super::packing::{FINE_STEPS_PER_DEGREE, pack};
use super::{Borders, Position};
use crate::{Administration, Diagnostic, Faults};

/// Properties that may hold the country's code: ours, then those of Natural Earth,
/// Eurostat, geoBoundaries and GADM.
const CODE_PROPERTIES: [&str; 11] = [
    "administration",
    "iso_a3",
    "adm0_a3",
    "iso3",
    "iso3_code",
    "cntr_id",
    "shapegroup",
    "shapeiso",
    "gid_0",
    "id_0",
    "iso",
];

impl Borders {
    /// Raise it whenever a file is packed differently, so that no cache outlives that.
    pub(crate) const PACKING_VERSION: u8 = 2;

    /// Packs a FeatureCollection of polygons as [`Borders::unpack`] reads them.
    pub(crate) fn pack_geojson(text: &str) -> Result<Vec<u8>, Faults> {
        let collection: FeatureCollection = serde_json::from_str(text).map_err(|error| {
            Diagnostic::error(format!("not a GeoJSON FeatureCollection: {error}"))
        })?;
        let (mut all, mut faults) = (Vec::new(), Vec::new());
        for (index, feature) in collection.features.iter().enumerate() {
            match administration(feature).and_then(|country| areas(feature, country)) {
                Ok(areas) => all.extend(areas),
                Err(fault) => faults.push(fault.of(format!("feature {}", index + 1))),
            }
        }
        let mut countries: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for area in holes::fill(&all) {
            let path = pack(area.ring().0.iter().copied(), FINE_STEPS_PER_DEGREE);
            countries.entry(area.whose()).or_default().push(path);
        }
        let credit = collection.foreign_members.as_ref().and_then(|members| members.get("credit"));
        let packed = Faults(faults).or(PackedBorders {
            credit: credit.and_then(|credit| credit.as_str()).unwrap_or_default().into(),
            steps_per_degree: FINE_STEPS_PER_DEGREE,
            countries: countries.into_iter().collect(),
        })?;
        postcard::to_stdvec(&packed).map_err(|error| Diagnostic::error(error.to_string()).into())
    }
}

fn administration(feature: &Feature) -> Result<Administration, Diagnostic> {
    let code = |name: &&str| {
        let (_, value) = feature.properties_iter().find(|p| p.0.eq_ignore_ascii_case(name))?;
        value.as_str()?.parse().ok()
    };
    CODE_PROPERTIES.iter().find_map(code).ok_or_else(|| {
        Diagnostic::error("missing; give each feature its country, such as \"AUT\"")
            .in_field("administration")
    })
}

fn areas(feature: &Feature, whose: Administration) -> Result<Vec<Area>, Diagnostic> {
    let fault = |cause: &str| Diagnostic::error(cause).in_field("geometry");
    let polygons = match feature.geometry.as_ref().map(|geometry| &geometry.value) {
        Some(GeometryValue::Polygon { coordinates }) => std::slice::from_ref(coordinates),
        Some(GeometryValue::MultiPolygon { coordinates }) => coordinates,
        _ => return Err(fault("not a Polygon or MultiPolygon; give the country's whole area")),
    };
    let position = |coordinates: &geojson::Position| match *coordinates.as_slice() {
        [east, north, ..] => Some(Position::new(north, east)).filter(|p| p.is_on_earth()),
        _ => None,
    };
    let area = |(index, ring): (usize, &Vec<geojson::Position>)| {
        let mut path: Vec<_> = (ring.iter().map(position).collect::<Option<_>>())
            .ok_or_else(|| fault("not longitude and latitude; export in WGS84 (EPSG:4326)"))?;
        if path.first() == path.last() {
            path.pop();
        }
        if path.len() < 3 {
            return Err(fault("a ring has fewer than three corners"));
        }
        Ok(Area::new(whose, Ring(path), index > 0))
    };
    polygons.iter().flat_map(|rings| rings.iter().enumerate()).map(area).collect()
}
