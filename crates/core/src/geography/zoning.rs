//! Clause 3.2: divides a common border into its zones.

use std::ops::Range;

use super::common_border::Stretch;
use super::country::Country;
use super::polyline::{Nearest, nearest_of};
use super::{Borders, Polyline, Position};
use crate::Administration;
use crate::agreement::{Agreement, ZoneLimit, ZonePlan};
use crate::terms::Section;

/// A zone limit or a tripoint farther than this from the border is a mistake in one of the files.
const SNAP_M: f64 = 2000.0;
/// Apart from enclaves, a border is one line.
const LEAST_SHARE_OF_MAIN_LINE: f64 = 0.8;

/// A stretch along which one set of rules holds.
pub(super) struct Zoned {
    pub(super) zone: Option<usize>,
    pub(super) sections: Vec<usize>,
    pub(super) stretch: Stretch,
}

/// Divides the `stretches` of `protected` that face `from`.
pub(super) fn divide(
    agreement: &Agreement,
    borders: &Borders,
    from: Administration,
    protected: &Country,
    stretches: Vec<Stretch>,
) -> Result<Vec<Zoned>, String> {
    let toward = protected.administration;
    let name = format!("{}-{}", from.min(toward), from.max(toward));
    let mut pieces: Vec<_> = (stretches.into_iter())
        .filter_map(|stretch| {
            stretch.polyline(protected).map(|line| (line.length(), line, stretch))
        })
        .collect();
    pieces.sort_by(|a, b| a.0.total_cmp(&b.0));
    let total: f64 = pieces.iter().map(|piece| piece.0).sum();
    let (length, line, main) = pieces.pop().ok_or_else(|| {
        format!("{from} and {toward} share a zone, but their outlines do not touch")
    })?;
    if length < LEAST_SHARE_OF_MAIN_LINE * total {
        return Err(format!(
            "the {name} border falls into pieces; merge the regions of {toward} into one polygon"
        ));
    }

    let mut zoned = Vec::new();
    let (mut rest, mut rest_zone) = (main.places.clone(), None);
    let part = |places| Stretch { ring: main.ring, places };
    for (index, zone) in agreement.zones.iter().enumerate().filter(|z| z.1.joins(from, toward)) {
        let on_this_border =
            |l: &&ZoneLimit| l.border.contains(&from) && l.border.contains(&toward);
        let Some(limit) = zone.limits.iter().find(on_this_border) else {
            rest_zone = Some(index);
            continue;
        };
        let fault = |cause| format!("zone {} on the {name} border: {cause}", zone.name);
        let (place, _) = snap(limit.position, protected, &main)
            .ok_or_else(|| fault("its limit is more than 2 km from the border; it is mistyped, or the outlines are too coarse"))?;
        let at_start = tripoint_is_at_start(zone, limit, borders, &line)
            .ok_or_else(|| fault("the border does not end at the third country"))?;
        let free_end =
            if at_start { rest.start == main.places.start } else { rest.end == main.places.end };
        if !free_end || !rest.contains(&place) {
            return Err(fault("it overlaps another zone"));
        }
        let (before, after) = (rest.start..place, place..rest.end);
        let (taken, left) = if at_start { (before, after) } else { (after, before) };
        zoned.push((Some(index), part(taken)));
        rest = left;
    }
    zoned.push((rest_zone, part(rest)));

    // An enclave such as Jungholz has the zone of the border next to it.
    let (zones, lines): (Vec<_>, Vec<_>) =
        zoned.iter().filter_map(|(zone, part)| Some((*zone, part.polyline(protected)?))).unzip();
    for (_, piece, stretch) in pieces {
        let beside = nearest_of(&lines, piece.whole().start, f64::INFINITY);
        zoned.push((beside.and_then(|(index, _)| zones[index]), stretch));
    }
    Ok(zoned
        .into_iter()
        .map(|(zone, stretch)| Zoned { zone, sections: Vec::new(), stretch })
        .collect())
}

/// Clause 2.7: cuts a zoned border at the ends of the accommodations' sections.
pub(super) fn cut(
    mut zoned: Vec<Zoned>,
    sections: &[Section],
    from: Administration,
    protected: &Country,
) -> Result<Vec<Zoned>, String> {
    let on_this_border = |s: &(usize, &Section)| {
        s.1.border.contains(&from) && s.1.border.contains(&protected.administration)
    };
    for (index, Section { border: [a, b], ends }) in
        sections.iter().enumerate().filter(on_this_border)
    {
        let [start, end] = ends.map(|end| {
            let snapped = zoned
                .iter()
                .filter_map(|part| Some((snap(end, protected, &part.stretch)?, part.stretch.ring)));
            snapped.min_by(|a, b| a.0.1.total_cmp(&b.0.1)).map(|((place, _), ring)| (ring, place))
        });
        let ((ring, start), (_, end)) =
            start.zip(end).filter(|(start, end)| start.0 == end.0).ok_or_else(|| {
                format!("an accommodation's stretch does not end within 2 km of the {a}-{b} border")
            })?;
        let (start, end) = (start.min(end), start.max(end));
        let divided = |part: Zoned| {
            let Range { start: first, end: last } = part.stretch.places;
            let [start, end] = [start, end].map(|place| {
                if part.stretch.ring == ring { place.clamp(first, last) } else { last }
            });
            let pieces = [(first..start, None), (start..end, Some(index)), (end..last, None)];
            pieces.into_iter().filter(|piece| !piece.0.is_empty()).map(move |(places, section)| {
                Zoned {
                    zone: part.zone,
                    sections: part.sections.iter().copied().chain(section).collect(),
                    stretch: Stretch { ring: part.stretch.ring, places },
                }
            })
        };
        zoned = zoned.into_iter().flat_map(divided).collect();
    }
    Ok(zoned)
}

/// The place on the stretch that is nearest to a position, and how far away it is.
fn snap(position: Position, country: &Country, stretch: &Stretch) -> Option<(f64, f64)> {
    let mut path = country.rings[stretch.ring].walk(stretch.places.clone());
    path.dedup_by(|a, b| Polyline::coincide(a.1, b.1));
    let (places, vertices): (Vec<_>, Vec<_>) = path.into_iter().unzip();
    let Nearest { along, distance, .. } =
        Polyline::new(vertices)?.nearest(position.point(), SNAP_M)?;
    let (before, after) = (places[along.floor() as usize], places[along.ceil() as usize]);
    Some((before + (after - before) * along.fract(), distance))
}

fn tripoint_is_at_start(
    zone: &ZonePlan,
    limit: &ZoneLimit,
    borders: &Borders,
    line: &Polyline,
) -> Option<bool> {
    let third = borders.country(*zone.members.iter().find(|m| !limit.border.contains(m))?)?;
    let at_third = |point| third.distance_to_edge(point, SNAP_M).is_some();
    let whole = line.whole();
    (at_third(whole.start) != at_third(whole.end)).then(|| at_third(whole.start))
}
