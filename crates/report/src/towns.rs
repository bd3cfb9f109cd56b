//! Town names, from GeoNames.

use std::sync::LazyLock;

use fwacoord_core::Position;

pub(crate) const CREDIT: &str = "GeoNames (CC BY 4.0)";
pub(crate) const KM_PER_DEGREE: f64 = 111.25;
const NEAR_KM: f64 = 15.0;

/// Largest first.
pub(crate) static TOWNS: LazyLock<Vec<(&str, Position)>> = LazyLock::new(|| {
    let town = |line: &'static str| {
        let mut cells = line.split('\t');
        Some((
            cells.next()?,
            Position::new(cells.next()?.parse().ok()?, cells.next()?.parse().ok()?),
        ))
    };
    include_str!("../data/towns.tsv").lines().filter_map(town).collect()
});

/// `, near Retz`, or nothing.
pub(crate) fn near(place: Position) -> String {
    let narrowing = place.latitude.to_radians().cos();
    let km = |town: &Position| {
        let (north, east) =
            (town.latitude - place.latitude, (town.longitude - place.longitude) * narrowing);
        KM_PER_DEGREE * (north * north + east * east).sqrt()
    };
    static FROM_THE_SOUTH: LazyLock<Vec<(&str, Position)>> = LazyLock::new(|| {
        let mut towns = TOWNS.clone();
        towns.sort_by(|a, b| a.1.latitude.total_cmp(&b.1.latitude));
        towns
    });
    let [first, end] = [-NEAR_KM, NEAR_KM].map(|km| {
        FROM_THE_SOUTH.partition_point(|town| town.1.latitude < place.latitude + km / KM_PER_DEGREE)
    });
    let close = FROM_THE_SOUTH[first..end]
        .iter()
        .map(|(name, town)| (km(town), name))
        .filter(|town| town.0 < NEAR_KM);
    close
        .min_by(|a, b| a.0.total_cmp(&b.0))
        .map(|(_, name)| format!(", near {name}"))
        .unwrap_or_default()
}
