//! What a proposed station may radiate, channel by channel.

use fwacoord_core::{Assignment, Prospect};
use serde_json::{Value, json};

use crate::describe::antenna;
use crate::layout::{Page, table};
use crate::phrases::{listed, position, reference};

/// As a table.
pub fn plan_text(proposed: &Assignment, prospects: &[Prospect<'_>]) -> String {
    let mut page = Page::default();
    let width = proposed.bandwidth_mhz.unwrap_or_default();
    page.line(&format!(
        "{} at {}: {width} MHz wide; {}.",
        proposed.administration,
        position(proposed.site()),
        antenna(proposed)
    ));
    page.gap();
    let row = |prospect: &Prospect<'_>| {
        let rule = match prospect
            .allowance
            .as_ref()
            .map(|allowance| (&allowance.bound_at, allowance.shared))
        {
            None => "not covered".into(),
            Some((None, _)) => "none below 55 dBW".into(),
            Some((Some(at), shared)) => format!(
                "{}{} {} {}, zone {}{}",
                at.line.clause(),
                if shared { "+3.6" } else { "" },
                at.neighbour,
                at.line,
                at.zone,
                at.rests_on.iter().map(|title| format!(", {title}")).collect::<String>()
            ),
        };
        vec![
            prospect.channel.to_string(),
            prospect.band.to_string(),
            prospect.frequency.to_string(),
            prospect
                .allowance
                .as_ref()
                .map_or("-".into(), |allowance| format!("{:.1}", allowance.eirp)),
            rule,
            listed(
                prospect
                    .at_risk
                    .iter()
                    .map(|(station, db)| format!("{} ({db:.1} dB)", reference(station))),
                2,
            ),
        ]
    };
    let titles = [">Ch", "Band", ">MHz", ">Max dBW", "Clause that binds", "Receivers at risk"];
    page.finish()
        + &table(&titles, prospects.iter().map(row))
        + "\n+3.6: other transmitters already take part of the limit there.\n"
}

/// As JSON.
pub fn plan_json(prospects: &[Prospect<'_>]) -> Value {
    let channel = |prospect: &Prospect<'_>| {
        let allowance = prospect.allowance.as_ref();
        let rule = allowance.and_then(|allowance| {
            let at = allowance.bound_at.as_ref()?;
            Some(json!({"clause": at.line.clause(), "neighbour": at.neighbour, "line": at.line, "zone": at.zone, "shared": allowance.shared,
                        "latitude": at.position.latitude, "longitude": at.position.longitude, "rests_on": at.rests_on}))
        });
        let at_risk = prospect.at_risk.iter().map(|(station, db)| {
            json!({"administration": station.administration, "reference": station.reference,
                   "threshold_degradation_db": (db.0 * 100.0).round() / 100.0})
        });
        json!({"channel": prospect.channel, "band": prospect.band, "frequency_mhz": prospect.frequency,
               "max_eirp_dbw": allowance.map(|allowance| allowance.eirp), "rule": rule, "receivers_at_risk": at_risk.collect::<Vec<_>>()})
    };
    json!({"channels": prospects.iter().map(channel).collect::<Vec<_>>()})
}
