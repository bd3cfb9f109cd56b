//! The plan of a link, as text and as JSON.

use fwacoord_core::{
    Assignment, Basis, ChannelPair, Clearance, Fitness, Harm, HarmKind, LinkPlan, PlannedEnd,
    Strength,
};
use serde_json::{Value, json};

use crate::json::UntestedJson;
use crate::layout::{Page, table};
use crate::phrases::{PFD_UNIT, angle, counted, distance, named, position, reference, rounded};
use crate::planning::untested;
use crate::suspects::{disturbance_json, strongest};

/// Without being asked for all, the text has so many pairs.
const SHOWN: usize = 6;
pub(crate) const END_TITLES: [&str; 7] =
    ["End", "Site", ">Ground m", ">Mast m", ">dBi", ">Azimuth", ">Elevation"];
pub(crate) const PAIR_TITLES: [&str; 9] = [
    ">Ch",
    "Fit",
    "End",
    ">MHz",
    ">dBW",
    ">Max",
    "Max is set by",
    ">C/N",
    "Degradation, mostly by",
];

pub(crate) fn clearance(plan: &LinkPlan<'_>) -> String {
    let Some(found @ Clearance { distance: at, height, lacking, is_rough, .. }) = plan.clearance
    else {
        return "NOT CHECKED: there is no terrain model that is fine enough for it. \
                `fwacoord terrain` shows how to get one."
            .into();
    };
    let place = format!("{:.1} km from {}", at.0 / 1000.0, plan.ends[0].reference);
    let (probably, doubt) = match is_rough {
        true => (
            "probably ",
            " This rests on cells of 1 km; `fwacoord terrain` shows how to get finer ones.",
        ),
        false => ("", ""),
    };
    let side = if height.0 < 0.0 { "below" } else { "above" };
    let beam = format!("the beam passes {:.1} m {side} the ground {place}", height.0.abs());
    let verdict = match found.is_clear() {
        true => format!("It is {probably}clear: {beam}."),
        false => format!(
            "It is {probably}OBSTRUCTED: {beam}. Both antennas must be {:.0} m higher to free {:.0} % \
             of the first Fresnel zone. The levels below hold only for a clear path.",
            lacking.0.ceil(),
            100.0 * Clearance::FREE_SHARE
        ),
    };
    format!("{verdict}{doubt} Trees and buildings need a survey.")
}

fn channels(pair: &ChannelPair<'_>) -> String {
    match &pair.channels[..] {
        [low, .., high] => format!("{low}-{high}"),
        one => one.iter().map(ToString::to_string).collect(),
    }
}

fn limit(harm: &Harm) -> String {
    match harm.kind {
        HarmKind::Exceeds(neighbour) => format!("pfd toward {neighbour}"),
        HarmKind::Sum(neighbour) => format!("sum toward {neighbour}"),
        _ => format!("receiver {}", named(&harm.station)),
    }
}

pub(crate) fn fit(fitness: Fitness) -> &'static str {
    match fitness {
        Fitness::Recommended => "good",
        Fitness::Weak => "weak",
        _ => "no",
    }
}

pub(crate) fn rows(pair: &ChannelPair<'_>) -> [Vec<String>; 2] {
    [0, 1].map(|side| {
        let PlannedEnd { station, permitted, limited_by, signal, disturbance, .. } =
            &pair.ends[side];
        let clash = pair.ends[side]
            .clashes_with
            .map(|other| format!("; high/low clash with {}", reference(other)));
        let once = |text: &str| if side == 0 { text.into() } else { String::new() };
        vec![
            once(&channels(pair)),
            once(fit(pair.fitness)),
            station.reference.clone(),
            station.tx_frequency_mhz.unwrap_or_default().to_string(),
            permitted
                .map_or("-".into(), |_| format!("{:.1}", station.eirp_dbw.unwrap_or_default())),
            permitted.map_or("nothing".into(), |most| format!("{most:.1}")),
            limited_by.as_ref().map(limit).unwrap_or_default(),
            format!("{:.1}", signal.margin),
            strongest(disturbance) + &clash.unwrap_or_default(),
        ]
    })
}

/// A pair in one sentence.
pub fn pair_in_words(pair: &ChannelPair<'_>) -> String {
    let [a, b] = pair.ends.each_ref().map(|PlannedEnd { station, .. }| {
        let (centre, eirp) = (station.tx_frequency_mhz, station.eirp_dbw);
        let (centre, eirp) = (centre.unwrap_or_default(), eirp.unwrap_or_default());
        format!("{} sends on {centre} MHz at {eirp:.1} dBW", station.reference)
    });
    let least = pair.ends[0].signal.margin.0.min(pair.ends[1].signal.margin.0);
    format!("channel {}: {a}, and {b}, for {least:.1} dB over the noise", channels(pair))
}

fn choice(plan: &LinkPlan<'_>) -> String {
    let count = |fitness| plan.pairs.iter().filter(|pair| pair.fitness == fitness).count();
    let tally = format!(
        "Of {}, {} good and {} weak.",
        counted(plan.pairs.len(), "pair"),
        count(Fitness::Recommended),
        count(Fitness::Weak)
    );
    let otherwise = "Try larger antennas, a narrower bandwidth or another site.";
    match plan.pairs.first() {
        Some(best) if best.fitness == Fitness::Recommended => {
            format!("{tally} Recommended is {}.", pair_in_words(best))
        }
        Some(best) if best.fitness == Fitness::Weak => format!(
            "{tally} None permits the wanted strength. The best is {}. {otherwise}",
            pair_in_words(best)
        ),
        _ => format!("{tally} The link can work on none without a conflict. {otherwise}"),
    }
}

/// The choice, and what stands against it.
pub(crate) fn advice(plan: &LinkPlan<'_>) -> Vec<String> {
    let usable = plan.pairs.first().filter(|best| best.fitness != Fitness::Unusable);
    let clash = (usable.is_some_and(ChannelPair::has_clash)).then_some(
        "But that pair makes a site both high and low. Have the isolation there measured.",
    );
    let obstacle = (plan.clearance.is_some_and(|clearance| !clearance.is_clear()))
        .then_some("First of all the path must be cleared.");
    [choice(plan)].into_iter().chain(clash.into_iter().chain(obstacle).map(String::from)).collect()
}

pub(crate) fn subject(plan: &LinkPlan<'_>) -> String {
    let wanted = match plan.strength {
        Strength::Margin(margin) => format!("to be received {margin} dB over the noise"),
        Strength::Eirp(eirp) => format!("to radiate {eirp} dBW"),
        _ => String::new(),
    };
    let (whose, width) =
        (plan.ends[0].administration, plan.ends[0].bandwidth_mhz.unwrap_or_default());
    format!("A link of {whose} over {}, {width} MHz wide, {wanted}.", distance(plan.length))
}

pub(crate) fn end_row(end: &Assignment) -> Vec<String> {
    vec![
        end.reference.clone(),
        position(end.site()),
        end.site_height_m.unwrap_or_default().to_string(),
        end.antenna_height_m.unwrap_or_default().to_string(),
        end.gain_dbi.unwrap_or_default().to_string(),
        angle(end.azimuth_deg.unwrap_or_default().0),
        angle(end.elevation_deg.unwrap_or_default().0),
    ]
}

pub(crate) fn legend(basis: &Basis) -> String {
    format!(
        "Each end sends on MHz at dBW. Up to Max it keeps every pfd limit, alone and summed, and \
         puts no receiver at risk, ours included. C/N and the degradation are those of its own \
         receiver, in dB and in free space; above {} dB that is at risk.",
        basis.provenance().risk_threshold_db
    )
}

pub(crate) fn caveats(basis: &Basis, plan: &LinkPlan<'_>) -> Vec<String> {
    let mut caveats = Vec::new();
    for (end, levels) in plan.ends.iter().zip(&plan.untested) {
        let name = &end.reference;
        if let Some(doubt) = basis.site_doubt(end) {
            caveats.push(format!("Do not rely on Max of {name}: {doubt}; {}.", doubt.advice()));
        }
        caveats.extend(levels.iter().map(|level| {
            format!(
                "Max does not protect a border where the agreement sets no limit. There, in \
                 {PFD_UNIT}, {name} reaches {}.",
                untested(level)
            )
        }));
    }
    caveats
}

/// The ends, the path, the best pairs or all, and the advice last.
pub fn link_plan_text(basis: &Basis, plan: &LinkPlan<'_>, shows_all: bool) -> String {
    let mut page = Page::default();
    page.line(&subject(plan));
    page.gap();
    page.verbatim(&table(&END_TITLES, plan.ends.iter().map(end_row)));
    page.heading("The path");
    page.line(&clearance(plan));

    page.heading("Channel pairs, best first");
    let shown = if shows_all { plan.pairs.len() } else { SHOWN };
    page.verbatim(&table(&PAIR_TITLES, plan.pairs.iter().take(shown).flat_map(rows)));
    page.omitted(plan.pairs.len(), shown);
    for paragraph in [vec![legend(basis)], caveats(basis, plan), advice(plan)].concat() {
        page.paragraph(&paragraph);
    }
    page.finish()
}

fn pair_json(pair: &ChannelPair<'_>) -> Value {
    let limit = |harm: &Harm| match harm.kind {
        HarmKind::Exceeds(neighbour) => json!({"kind": "pfd", "neighbour": neighbour}),
        HarmKind::Sum(neighbour) => json!({"kind": "sum", "neighbour": neighbour}),
        _ => json!({"kind": "receiver", "administration": harm.station.administration,
                    "reference": harm.station.reference}),
    };
    let ends = pair.ends.each_ref().map(|end @ PlannedEnd { station, signal, .. }| {
        json!({"reference": station.reference, "tx_frequency_mhz": station.tx_frequency_mhz,
               "rx_frequency_mhz": station.rx_frequency_mhz, "eirp_dbw": end.permitted.and(station.eirp_dbw),
               "max_eirp_dbw": end.permitted, "limited_by": end.limited_by.as_ref().map(limit),
               "received_dbw": rounded(signal.level.0, 2), "over_noise_db": rounded(signal.margin.0, 2),
               "high_low_clash_with": end.clashes_with.map(|other| other.identity()),
               "receiver": disturbance_json(&end.disturbance)})
    });
    json!({"channels": pair.channels, "fitness": pair.fitness,
           "reserve_db": rounded(pair.reserve().0, 1), "ends": ends})
}

/// With all pairs.
pub fn link_plan_json(basis: &Basis, plan: &LinkPlan<'_>) -> Value {
    let ends = [0, 1].map(|side| {
        let (end, untested) =
            (&plan.ends[side], plan.untested[side].iter().map(UntestedJson::from));
        json!({"reference": end.reference, "site_height_m": end.site_height_m,
               "azimuth_deg": end.azimuth_deg, "elevation_deg": end.elevation_deg,
               "site_doubt": basis.site_doubt(end).map(|doubt| doubt.to_string()),
               "untested_borders": Vec::from_iter(untested)})
    });
    let clearance = plan.clearance.map(|found| {
        json!({"clear": found.is_clear(), "coarse": found.is_rough,
               "distance_km": rounded(found.distance.0 / 1000.0, 3),
               "beam_above_ground_m": rounded(found.height.0, 1),
               "raise_by_m": rounded(found.lacking.0.max(0.0), 1)})
    });
    json!({"distance_km": rounded(plan.length.0 / 1000.0, 3), "ends": ends, "clearance": clearance,
           "pairs": Vec::from_iter(plan.pairs.iter().map(pair_json))})
}
