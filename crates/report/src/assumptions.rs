//! What a figure in a letter abroad rests on beyond the agreement and the neighbour's own data.

use fwacoord_casework::Grievance;
use fwacoord_core::{AntennaKind, Assignment, Basis, Budget, Channel, Conflict};

use crate::phrases::{listed, reference};

/// Its row of Annex 1 is our reading.
const RESTORED: Channel = Channel(9);
/// A pattern that takes off less than this does not show in the figure.
const LEAST_ATTENUATION_DB: f64 = 0.005;

const PATTERNS: [(AntennaKind, &str); 2] = [
    (AntennaKind::Dish, "ITU-R F.699, with 20 log(D/λ) = gain − 7.7"),
    (
        AntennaKind::Sector,
        "ITU-R F.1336: with x = angle / beamwidth, 12 x² dB up to x = 1, then 12 + 15 log x",
    ),
];

/// Only those that could change this figure.
pub(crate) fn assumptions(basis: &Basis, grievance: &Grievance<'_>) -> Vec<String> {
    let parts: Vec<(&Assignment, &Budget)> = match &grievance.conflict {
        Conflict::Exceeds { station, level } => vec![(station, &level.budget)],
        Conflict::Sum { stations, .. } => stations.iter().map(|c| (c.station, &c.budget)).collect(),
        Conflict::Interference { .. } => Vec::new(),
    };
    let pattern = |(kind, source): (AntennaKind, &str)| {
        let assumed = parts.iter().filter(|(station, budget)| {
            station.antenna == kind
                && station.pattern.is_none()
                && budget.antenna.0 >= LEAST_ATTENUATION_DB
        });
        let names = listed(assumed.map(|part| reference(part.0)), usize::MAX);
        (!names.is_empty())
            .then(|| format!("We hold no antenna pattern for {names}, and use that of {source}."))
    };
    let point = &grievance.point;
    let zone =
        parts.first().and_then(|part| basis.decisive_zone_limit(part.0.administration, point));
    let zone = zone.map(|zone| {
        format!(
            "We take the point to belong to zone {}. It is within 5 km of where we take zone \
             {zone} to end, and on the other side this limit would not apply to this channel.",
            point.zone
        )
    });
    let channel = (point.channel == RESTORED).then(|| {
        format!(
            "We read Annex 1 as making channel {RESTORED} preferential for {} in zone {}.",
            point.preferential_for, point.zone
        )
    });
    let sites = parts.iter().filter_map(|&(station, _)| {
        let (name, doubt) = (reference(station), basis.site_doubt(station)?);
        Some(format!("Please confirm the coordinates of {name}. By our border data, {doubt}."))
    });
    PATTERNS.map(pattern).into_iter().chain([zone, channel]).flatten().chain(sites).collect()
}

/// How every figure is reached.
pub(crate) fn method(basis: &Basis) -> Vec<(&'static str, String)> {
    let versions = basis.provenance();
    let gas = (versions.gas_db_per_km > 0.0)
        .then(|| format!(", with {} dB/km of gas loss", versions.gas_db_per_km));
    let cut_off = versions.max_distance_km.map(|km| format!(", out to {km} km"));
    let method = format!(
        "Free space (clause 3.5){}{}, at the worst point of the whole line. That point is taken \
         to lie at the height of the main beam. Distances and bearings are WGS84 geodesics.",
        gas.unwrap_or_default(),
        cut_off.unwrap_or_default()
    );
    vec![("Method", method), ("Borders", versions.borders.clone())]
}
