//! Remedies in words and as JSON.

use fwacoord_core::{
    Alteration, AntennaKind, Assignment, Basis, Conflict, Cost, Megahertz, Reception, Remedy,
    StationType, one_line,
};
use serde_json::{Value, json};

use crate::links::reception_json;
use crate::phrases::{capitalised, counted, listed, reference};

/// A longer plan is summed up, and stands in full in the JSON.
const MOST_STATIONS: usize = 12;

const NOTHING_HELPS: &str = "None was found. Other channels, less power, and where they apply \
    swapped ends, polarisation and azimuth were tried. Each leaves this conflict, causes another, \
    or takes more power than a station can give up.";

/// One sentence or more for each remedy. Further channels are named with the first.
pub(crate) fn remedies_in_words(
    remedies: &[Remedy],
    conflict: &Conflict<'_>,
    basis: &Basis,
) -> Vec<String> {
    let is_alike = |a: &Remedy, b: &Remedy| {
        only_retunes(a) && only_retunes(b) && a.changes[0].before == b.changes[0].before
    };
    let in_words = |(index, remedy): (usize, &Remedy)| {
        if remedies[..index].iter().any(|earlier| is_alike(earlier, remedy)) {
            return None;
        }
        let measure = measure(remedy, basis, MOST_STATIONS);
        let measure = match conflict {
            Conflict::Interference { .. } => format!("For {}: {measure}.", remedy.administration),
            _ => capitalised(&measure) + ".",
        };
        let further = remedies[index + 1..].iter().filter(|later| is_alike(remedy, later));
        let further = Vec::from_iter(further.map(|later| {
            let after = &later.changes[0].after;
            format!("{} ({} MHz)", channel(after, basis), centre(after))
        }));
        let further = (!further.is_empty()).then(|| format!("As good: {}.", listed(further, 5)));
        let rest = remedy.leaves_sum.then(|| {
            "That ends its own breach, but it still counts in a sum that is too high.".into()
        });
        let sentences = [Some(measure), further, rest, cost(remedy), unassessed(remedy)];
        Some(Vec::from_iter(sentences.into_iter().flatten()).join(" "))
    };
    match remedies {
        [] => vec![NOTHING_HELPS.into()],
        _ => remedies.iter().enumerate().filter_map(in_words).collect(),
    }
}

fn centre(station: &Assignment) -> Megahertz {
    station.tx_frequency_mhz.or(station.rx_frequency_mhz).unwrap_or_default()
}

fn channel(station: &Assignment, basis: &Basis) -> String {
    match &basis.channels_at(station, centre(station))[..] {
        [first, .., last] => format!("channels {first} to {last}"),
        one => format!("channel {}", listed(one.iter().map(ToString::to_string), 1)),
    }
}

fn is_retuned(change: &&Alteration) -> bool {
    centre(&change.before) != centre(&change.after)
}

fn is_lowered(change: &&Alteration) -> bool {
    change.before.eirp_dbw != change.after.eirp_dbw
}

fn is_crossed(change: &&Alteration) -> bool {
    change.before.polarisation != change.after.polarisation
}

fn is_turned(change: &&Alteration) -> bool {
    change.before.azimuth_deg != change.after.azimuth_deg
}

fn only_retunes(remedy: &Remedy) -> bool {
    let does_more = |it| is_lowered(&it) || is_crossed(&it) || is_turned(&it);
    !remedy.swaps_ends && !remedy.changes.iter().any(does_more)
}

fn names(changes: &[&Alteration], most: usize) -> String {
    listed(changes.iter().map(|change| reference(&change.before)), most)
}

/// What is to be done, to follow "to". No more than `most` stations are named for one measure.
pub(crate) fn measure(remedy: &Remedy, basis: &Basis, most: usize) -> String {
    let those =
        |holds: fn(&&Alteration) -> bool| Vec::from_iter(remedy.changes.iter().filter(holds));
    let (retuned, crossed, lowered) = (those(is_retuned), those(is_crossed), those(is_lowered));
    let mut steps = Vec::new();
    if let Some(Alteration { after, .. }) = retuned.first() {
        let (names, channel) = (names(&retuned, most), channel(after, basis));
        let directions =
            [("transmits", after.tx_frequency_mhz), ("receives", after.rx_frequency_mhz)];
        let directions =
            directions.into_iter().filter_map(|(it, on)| Some(format!("{it} on {} MHz", on?)));
        let who = if retuned.len() == 1 { "it".into() } else { reference(after) };
        let tuning = format!("{who} {}", listed(directions, 2));
        steps.push(match remedy.swaps_ends {
            true => format!("swap the high and low end of {names}, on {channel} ({tuning})"),
            false => format!("move {names} to {channel} ({tuning})"),
        });
    }
    if let Some(plane) = crossed.first().and_then(|change| change.after.polarisation) {
        steps.push(format!("change the polarisation of {} to {plane}", names(&crossed, most)));
    }
    steps.extend(those(is_turned).into_iter().map(|Alteration { before, after, .. }| {
        let [from, to] = [before, after].map(|it| it.azimuth_deg.unwrap_or_default());
        format!("turn {} from {from}° to {to}°", reference(before))
    }));
    if !lowered.is_empty() {
        let cut = |it: &Alteration| {
            it.before.eirp_dbw.unwrap_or_default() - it.after.eirp_dbw.unwrap_or_default()
        };
        let one = |it: &&Alteration| {
            let eirp = it.after.eirp_dbw.unwrap_or_default();
            format!("of {} by {:.1} dB to {eirp:.1} dBW", reference(&it.before), cut(it))
        };
        let (named, rest) = lowered.split_at(lowered.len().min(most));
        let deepest = rest.iter().map(|it| cut(it).0).reduce(f64::max);
        let rest = deepest
            .map(|db| format!("of {} by up to {db:.1} dB", counted(rest.len(), "more station")));
        steps.push(format!(
            "lower the e.i.r.p. {}",
            listed(named.iter().map(one).chain(rest), usize::MAX)
        ));
    }
    steps.join(", and ")
}

/// Of many directions, those that are left with the least margin.
fn cost(remedy: &Remedy) -> Option<String> {
    let mut costs = Vec::from_iter(&remedy.costs);
    costs.sort_by(|a, b| a.after.margin.0.total_cmp(&b.after.margin.0));
    let one = |Cost { from, to, before, after, .. }: &Cost| {
        let hears_several = remedy.costs.iter().filter(|cost| cost.to == *to).count() > 1;
        let from = if hears_several { format!("from {}, ", one_line(from)) } else { String::new() };
        let (to, Reception { level, margin, .. }) = (from + &one_line(to), after);
        if (*level - before.level).0.abs() < 0.05 {
            return format!("{to} still receives {level:.1} dBW, {margin:.1} dB over its noise");
        }
        format!(
            "{to} receives {level:.1} dBW (now {:.1}), {margin:.1} dB over its noise (now {:.1})",
            before.level, before.margin
        )
    };
    let rest = costs.len().checked_sub(2).filter(|&more| more > 0);
    let rest =
        rest.map(|more| format!("there is more margin in {}", counted(more, "other direction")));
    let all = Vec::from_iter(costs.into_iter().take(2).map(one).chain(rest));
    (!all.is_empty()).then(|| format!("Then {}.", all.join("; ")))
}

/// Where the station talks to none that is known.
fn unassessed(remedy: &Remedy) -> Option<String> {
    let first = remedy.changes.first()?;
    let partners = match (first.before.station_type, first.before.antenna) {
        (Some(StationType::Central), _) | (None, AntennaKind::Sector) => "terminals",
        _ => "far end",
    };
    let is_alone = remedy.changes.iter().filter(is_retuned).count() == 1;
    if is_retuned(&first) && is_alone {
        Some(format!("Its {partners} must follow, but could not be assessed: none is known."))
    } else if remedy.costs.is_empty() && remedy.changes.len() == 1 {
        Some(format!("The cost at its {partners} is not known."))
    } else {
        None
    }
}

pub(crate) fn remedies_json(remedies: &[Remedy]) -> Value {
    let change = |Alteration { before, after, .. }: &Alteration| {
        let fields = |station: &Assignment| {
            [
                ("tx_frequency_mhz", json!(station.tx_frequency_mhz)),
                ("rx_frequency_mhz", json!(station.rx_frequency_mhz)),
                ("eirp_dbw", json!(station.eirp_dbw)),
                ("polarisation", json!(station.polarisation)),
                ("azimuth_deg", json!(station.azimuth_deg)),
            ]
        };
        let changed = fields(after).into_iter().zip(fields(before)).filter(|(new, old)| new != old);
        Value::from_iter(
            [("reference", json!(after.reference))].into_iter().chain(changed.map(|it| it.0)),
        )
    };
    let cost = |Cost { from, to, before, after, .. }: &Cost| {
        let [before, after] = [before, after].map(reception_json);
        json!({"from": from, "to": to, "before": before, "after": after})
    };
    let remedy = |remedy: &Remedy| {
        json!({
            "administration": remedy.administration,
            "changes": Value::from_iter(remedy.changes.iter().map(change)),
            "links": Value::from_iter(remedy.costs.iter().map(cost)),
            "leaves_sum": remedy.leaves_sum,
        })
    };
    remedies.iter().map(remedy).collect()
}
