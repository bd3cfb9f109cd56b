//! What disturbs a receiver, for our own officer: ours and the neighbours' side by side.

use fwacoord_core::{Assignment, Db, Disturbance, Suspect};
use serde_json::{Value, json};

use crate::layout::{Page, table};
use crate::phrases::{distance, listed, reference, rounded};

const MOST_SUSPECTS: usize = 10;
/// A source this far below the noise takes less than 0.05 dB of the margin.
const HARMLESS: Db = Db(-20.0);
/// A smaller degradation has no source worth naming.
const NOTICEABLE: Db = Db(0.05);

/// With a column for terrain if a suspect has it.
pub(crate) fn ranked(receiver: &Assignment, suspects: &[Suspect<'_>]) -> String {
    if suspects.is_empty() {
        return "No notified transmitter within the horizon reaches this receiver.\n".into();
    }
    let suspects = &suspects[..suspects.len().min(MOST_SUSPECTS)];
    let has_terrain = suspects.iter().any(|suspect| suspect.terrain_loss.is_some());
    let row = |(index, suspect @ Suspect { path, .. }): (usize, &Suspect<'_>)| {
        let over_noise = |level| format!("{:.2}", level - receiver.noise());
        let terrain =
            suspect.terrain_loss.map_or("unknown".into(), |_| over_noise(suspect.likely_level()));
        let cells = [
            (index + 1).to_string(),
            reference(path.station),
            path.station.tx_frequency_mhz.unwrap_or_default().to_string(),
            distance(path.distance),
            format!("{:.2}", path.interference),
            over_noise(path.interference),
        ];
        cells.into_iter().chain(has_terrain.then_some(terrain)).collect()
    };
    let mut titles = vec![">Rank", "Transmitter", ">MHz", ">Distance", ">I, dBW", ">I/N, dB"];
    titles.extend(has_terrain.then_some(">With terrain"));
    table(&titles, suspects.iter().enumerate().map(row))
}

/// Whether a suspect is too faint to explain any interference.
pub(crate) fn is_faint(suspect: &Suspect<'_>, receiver: &Assignment) -> bool {
    suspect.likely_level() - receiver.noise() < HARMLESS
}

/// The likely sources at a receiver of ours, and what follows from them. The `wanted` were left
/// out; each of the `rivals` may be its far end.
pub fn suspects_text(
    receiver: &Assignment,
    suspects: &[Suspect<'_>],
    wanted: &[&Assignment],
    rivals: &[&Assignment],
) -> String {
    let mut page = Page::default();
    page.verbatim(&ranked(receiver, suspects));
    let names =
        |stations: &[&Assignment]| listed(stations.iter().map(|one| reference(one)), MOST_SUSPECTS);
    if !wanted.is_empty() {
        page.paragraph(&format!("Left out as its wanted signal: {}.", names(wanted)));
    }
    if !rivals.is_empty() {
        page.paragraph(&format!(
            "{} each fit as its far end, so none is left out. Give it a far_end to tell them apart.",
            names(rivals)
        ));
    }
    let Some(likeliest @ Suspect { path, .. }) = suspects.first() else { return page.finish() };
    if is_faint(likeliest, receiver) {
        page.paragraph(
            "None of these comes within 20 dB of the receiver's noise. Look also for a fault, \
             and for a source that is not in the register.",
        );
    }
    if path.station.administration == receiver.administration {
        page.paragraph(&format!(
            "The likeliest source is our own {}, {} away. Have it checked before you write abroad.",
            reference(path.station),
            distance(path.distance)
        ));
    }
    page.finish()
}

/// `16.1 CZE-2001`, and what is left of it with terrain if that is no longer much.
pub(crate) fn strongest(disturbance: &Disturbance<'_>) -> String {
    let Disturbance { degradation, with_terrain, suspects, .. } = disturbance;
    let sources =
        suspects.iter().map(|suspect| &suspect.path).filter(|_| *degradation >= NOTICEABLE);
    let source = sources.max_by(|a, b| a.interference.0.total_cmp(&b.interference.0));
    let source = source.map(|path| format!(" {}", reference(path.station)));
    let terrain = with_terrain.filter(|_| disturbance.is_at_risk);
    let terrain = terrain.map(|db| format!(" ({db:.1} with terrain)"));
    format!("{degradation:.1}{}{}", source.unwrap_or_default(), terrain.unwrap_or_default())
}

pub(crate) fn disturbance_json(disturbance: &Disturbance<'_>) -> Value {
    let interferer = |Suspect { path, terrain_loss, .. }: &Suspect<'_>| {
        json!({"administration": path.station.administration, "reference": path.station.reference,
               "interference_dbw": rounded(path.interference.0, 2),
               "terrain_loss_db": terrain_loss.map(|db| rounded(db.0, 2))})
    };
    json!({"threshold_degradation_db": rounded(disturbance.degradation.0, 2), "at_risk": disturbance.is_at_risk,
           "with_terrain_db": disturbance.with_terrain.map(|db| rounded(db.0, 2)),
           "interferers": Vec::from_iter(disturbance.suspects.iter().map(interferer))})
}
