//! What a result rests on that the other side may question.

use fwacoord_core::{
    AntennaKind, Assignment, Basis, Conflict, Interferer, Metres, TestPoint, TransmitterResult,
    Verdict,
};

use crate::phrases::{listed, reference};
use crate::strongest::main_interferers;

/// The HCM Agreement's coordination distance for this band.
const FAR: Metres = Metres(40_000.0);

/// An elevation model replaces this guess.
fn is_guessed_shielded(basis: &Basis, distance: Metres) -> bool {
    basis.terrain().is_none() && distance > FAR
}

fn has_default_pattern(station: &Assignment) -> bool {
    station.pattern.is_none() && station.antenna != AntennaKind::Omni
}

/// Whether the attenuation of both antennas is other than the two co-polar ones added.
pub(crate) fn counts_cross_polar(interferer: &Interferer<'_>) -> bool {
    let [out, back] = interferer.attenuations;
    (out + back - interferer.antennas).0.abs() >= 0.005
}

fn lacking<'a>(
    stations: impl IntoIterator<Item = &'a Assignment>,
    lacks: impl Fn(&Assignment) -> bool,
) -> Option<String> {
    Some(listed(stations.into_iter().filter(|station| lacks(station)).map(reference), 4))
        .filter(|names| !names.is_empty())
}

fn of_point(
    basis: &Basis,
    station: &Assignment,
    point: &TestPoint,
    distance: Metres,
) -> [Option<String>; 2] {
    [
        basis.zone_limit_near(station.administration, point).map(|zone| {
            format!("The point is within 5 km of the end of zone {zone}. That end is assumed, since the agreement's map is missing.")
        }),
        is_guessed_shielded(basis, distance).then(|| {
            format!(
                "The point is {:.0} km away, so real terrain probably shields it. Clause 3.5 gives no credit for that.",
                distance.0 / 1000.0
            )
        }),
    ]
}

pub(crate) fn of_conflict(basis: &Basis, conflict: &Conflict<'_>) -> Vec<String> {
    let (stations, mut caveats): (Vec<_>, Vec<_>) = match conflict {
        Conflict::Exceeds { station, level } => {
            (vec![*station], of_point(basis, station, &level.point, level.budget.distance).into())
        }
        Conflict::Sum { sum, stations, .. } => {
            let shown = crate::strongest::shown_contributors(sum, stations).0;
            let strongest = sum
                .contributors
                .first()
                .map(|c| of_point(basis, c.station, &sum.point, c.budget.distance));
            (
                shown.iter().map(|part| part.station).collect(),
                strongest.into_iter().flatten().collect(),
            )
        }
        Conflict::Interference { victim, .. } => {
            let (receiver, transmitters) =
                (victim.station, Vec::from_iter(main_interferers(victim)));
            let all = [&[receiver], &transmitters[..]].concat();
            let lacks_mask = |s: &Assignment| {
                if s == receiver { s.rx_mask.is_none() } else { s.tx_mask.is_none() }
            };
            let lacks_height =
                |s: &Assignment| s.site_height_m.is_none() || s.antenna_height_m.is_none();
            let cross_polar = (victim.interferers.iter())
                .filter(|i| counts_cross_polar(i) && transmitters.contains(&i.station));
            let mut ends: Vec<_> = cross_polar.map(|interferer| interferer.station).collect();
            ends.extend((!ends.is_empty()).then_some(receiver));
            let caveats = vec![
                lacking(ends, |s| s.cross_pattern.is_none()).map(|names| {
                    format!("No cross-polar pattern was notified for {names}, so that of the HCM Agreement is assumed. It adds up to 6 dB.")
                }),
                (receiver.noise_dbw.is_none() && receiver.noise_figure_db.is_none())
                    .then(|| "The noise rests on the default noise figure of 8 dB.".into()),
                lacking(all.iter().copied(), lacks_mask)
                    .map(|names| format!("The default mask is used for {names}.")),
                lacking(all.iter().copied(), lacks_height).map(|names| {
                    format!("A height is missing for {names}, so the horizon is not tested.")
                }),
            ];
            (all, caveats)
        }
    };
    let heights = stations
        .iter()
        .filter_map(|&one| Some((reference(one), basis.site_height_doubt(one)?.cause)));
    caveats.extend(
        heights.take(4).map(|(name, cause)| Some(format!("The site height of {name}: {cause}."))),
    );
    let pattern =
        |names| format!("The default ITU-R pattern is used for {names}, since none was notified.");
    caveats.insert(0, lacking(stations, has_default_pattern).map(pattern));
    caveats.into_iter().flatten().collect()
}

/// The same in a few words, for a row of a table.
pub(crate) fn of_transmitter(basis: &Basis, result: &TransmitterResult<'_>) -> String {
    let whose = result.station.administration;
    let notes = [
        (has_default_pattern(result.station), "default pattern"),
        (
            result.levels.iter().any(|level| basis.zone_limit_near(whose, &level.point).is_some()),
            "near an assumed zone limit",
        ),
        (
            result.levels.first().is_some_and(|l| {
                l.reading.is_breach() && is_guessed_shielded(basis, l.budget.distance)
            }),
            "over 40 km away",
        ),
    ];
    notes.iter().filter(|note| note.0).map(|note| note.1).collect::<Vec<_>>().join("; ")
}

/// The verdict for a table. "Compliant" stands alone only where nothing speaks against it.
pub(crate) fn qualified_verdict(result: &TransmitterResult<'_>) -> String {
    let verdict = result.verdict;
    if result.site_doubt.is_some() {
        format!("{verdict}? check the site")
    } else if verdict == Verdict::Compliant && !result.untested.is_empty() {
        format!("{verdict} where tested")
    } else {
        verdict.to_string()
    }
}

/// Whether a person should look at a transmitter, whatever its verdict.
pub(crate) fn is_in_doubt(result: &TransmitterResult<'_>) -> bool {
    result.site_doubt.is_some() || result.untested.iter().any(|level| level.is_above_limit())
}
