//! How far an outline can be trusted.

use std::ops::Range;

use super::country::Country;
use super::{Borders, Position};
use crate::agreement::Agreement;
use crate::{Diagnostic, Faults, Metres};

/// 95 % of each built-in border lies within 9 m of national survey data.
const BEST_ACCURACY_M: f64 = 10.0;
/// The edges of Natural Earth's finest outlines are about half as long.
const LONGEST_TYPICAL_EDGE_M: f64 = 3000.0;
/// No outline of the right place stays this far from a zone limit on it.
const ASTRAY_M: f64 = 100_000.0;

/// Where sites face a border on which the sources disagree, whatever outlines are used.
struct WeakPlace {
    latitudes: Range<f64>,
    longitudes: Range<f64>,
    accuracy_m: f64,
}

const WEAK_PLACES: [WeakPlace; 2] = [
    // The Danube between Hungary and Slovakia.
    WeakPlace { latitudes: 47.70..47.85, longitudes: 17.9..18.8, accuracy_m: 250.0 },
    // Lake Constance has no legal border: it may run anywhere between the shores.
    WeakPlace { latitudes: 47.47..47.70, longitudes: 9.18..9.76, accuracy_m: 5000.0 },
];

impl Borders {
    /// How far the true border may be from a country's outline near a site.
    pub(crate) fn accuracy(&self, country: &Country, site: Position) -> Metres {
        let is_here = |place: &&WeakPlace| {
            place.latitudes.contains(&site.latitude) && place.longitudes.contains(&site.longitude)
        };
        let of_outline = if self.are_supplied { country.typical_edge() } else { 0.0 };
        let of_place = WEAK_PLACES.iter().find(is_here).map_or(0.0, |place| place.accuracy_m);
        Metres(BEST_ACCURACY_M.max(of_outline).max(of_place))
    }

    /// Says so, if a country's outline is too coarse for any figure to be relied on.
    pub(crate) fn coarseness(&self, country: &Country) -> Option<String> {
        (self.are_supplied && country.typical_edge() > LONGEST_TYPICAL_EDGE_M).then(|| {
            format!(
                "the outline of {} is too coarse, with corners {:.1} km apart; \
                 use outlines at full resolution",
                country.administration,
                country.typical_edge() / 1000.0
            )
        })
    }

    /// The causes that lie in the outlines, in place of the `faults` that follow from them.
    pub(crate) fn blame(&self, agreement: &Agreement, faults: Faults) -> Faults {
        let cause = |country| swapped_axes(agreement, country).or_else(|| self.coarseness(country));
        let countries: Option<Vec<_>> =
            agreement.signatories.iter().map(|&who| self.country(who)).collect();
        let causes: Vec<_> =
            countries.into_iter().flatten().filter_map(cause).map(Diagnostic::error).collect();
        if causes.is_empty() { faults } else { Faults(causes) }
    }
}

fn swapped_axes(agreement: &Agreement, country: &Country) -> Option<String> {
    let who = country.administration;
    let mut limits = agreement.zones.iter().flat_map(|zone| &zone.limits);
    let known = limits.find(|limit| limit.border.contains(&who))?.position;
    (!country.may_reach(known, ASTRAY_M) && country.may_reach(known.swapped(), ASTRAY_M)).then(
        || {
            format!(
                "the outline of {who} has latitude and longitude swapped; \
             GeoJSON gives the longitude first"
            )
        },
    )
}
