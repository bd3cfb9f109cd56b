//! What a proposed station may radiate, channel by channel.

use fwacoord_core::{
    Assignment, Db, Dbw, Prospect, SecondOpinion, SiteDoubt, Standing, TestPoint, UntestedLevel,
};
use serde_json::{Value, json};

use crate::describe::antenna;
use crate::json::UntestedJson;
use crate::layout::{Page, table};
use crate::phrases::{PFD_UNIT, beyond, line_name, listed, position, reference, rounded};
use crate::suspects::{disturbance_json, strongest};
use crate::terrain::terrain_label;
use crate::terrain_json::TerrainJson;

fn site_doubt(prospects: &[Prospect<'_>]) -> Option<SiteDoubt> {
    prospects.iter().find_map(|prospect| prospect.site_doubt)
}

/// The point whose limit binds, and whether others share it; `None` if it is not covered.
fn binding<'p>(prospect: &'p Prospect<'_>) -> Option<(Option<&'p TestPoint>, bool)> {
    let allowed = prospect.allowance.as_ref().map(|most| (most.bound_at.as_ref(), most.shared));
    allowed.or(prospect.full_at.as_ref().map(|point| (Some(point), true)))
}

pub(crate) fn untested(level: &UntestedLevel) -> String {
    let above = match (level.reading.is_breach(), level.sum) {
        (true, _) => format!(" ({:.1} dB above)", -level.reading.margin().0),
        (_, Some(_)) => " (above in a sum)".into(),
        _ => String::new(),
    };
    format!("{:.1} toward {}{above}", level.reading.pfd(), beyond(level.neighbour))
}

fn receivers(prospect: &Prospect<'_>) -> String {
    let risk = |(index, (station, db)): (usize, &(&Assignment, Db))| {
        let terrain =
            prospect.terrain_at_risk.get(index).map(|o| format!(", {}", terrain_label(o)));
        format!("{} ({db:.1} dB{})", reference(station), terrain.unwrap_or_default())
    };
    listed(prospect.at_risk.iter().chain(&prospect.at_risk_at_home).enumerate().map(risk), 2)
}

fn own_receiver(prospect: &Prospect<'_>) -> Option<String> {
    let own = prospect.own_receiver.as_ref()?;
    Some(format!("{}{}", if own.is_at_risk { "AT RISK " } else { "" }, strongest(own)))
}

/// The highest e.i.r.p. without a risk in either direction.
pub(crate) fn safe_eirp(prospect: &Prospect<'_>) -> Option<Dbw> {
    prospect
        .harmless_eirp
        .filter(|_| prospect.own_receiver.as_ref().is_none_or(|own| !own.is_at_risk))
}

/// The channels that permit the most.
pub(crate) fn advice(prospects: &[Prospect<'_>]) -> String {
    let mut usable =
        Vec::from_iter(prospects.iter().filter_map(|one| Some((one, safe_eirp(one)?))));
    usable.sort_by(|a, b| b.1.0.total_cmp(&a.1.0));
    let named =
        |(one, most): &(&Prospect<'_>, _)| format!("{} {} ({most:.1} dBW)", one.channel, one.band);
    let best = match listed(usable.iter().take(3).map(named), 3) {
        none if none.is_empty() => "No channel is free of conflict.".into(),
        some => format!("The highest safe e.i.r.p. is on channel {some}."),
    };
    match prospects.iter().any(|prospect| prospect.own_receiver.is_some()) {
        true => best,
        false => format!("{best} But its own receiver is not assessed; that needs --gain."),
    }
}

pub(crate) fn subject(proposed: &Assignment) -> String {
    let (whose, width) = (proposed.administration, proposed.bandwidth_mhz.unwrap_or_default());
    format!("{whose} at {}: {width} MHz wide; {}.", position(proposed.site()), antenna(proposed))
}

pub(crate) fn caveat(prospects: &[Prospect<'_>]) -> Option<String> {
    let doubt = site_doubt(prospects)?;
    Some(format!("Do not rely on these figures: {doubt}; {}.", doubt.advice()))
}

/// The titles, a row for each channel, and the notes that explain them.
pub(crate) fn channel_table(
    proposed: &Assignment,
    prospects: &[Prospect<'_>],
) -> (Vec<&'static str>, Vec<Vec<String>>, Vec<String>) {
    let has_untested = prospects.iter().any(|prospect| !prospect.untested.is_empty());
    let has_breach = prospects.iter().any(|prospect| prospect.terrain_at_wanted.is_some());
    let row = |prospect: &Prospect<'_>| {
        let rule = match binding(prospect) {
            None => "not covered".into(),
            Some((None, _)) => "none below 55 dBW".into(),
            Some((Some(at), shared)) => format!(
                "{}{} {} {}, zone {}{}",
                at.line.clause(),
                if shared { "+3.6" } else { "" },
                at.neighbour,
                line_name(at.line),
                at.zone,
                at.rests_on.iter().map(|title| format!(", {title}")).collect::<String>()
            ),
        };
        let cells = [
            prospect.channel.to_string(),
            prospect.band.to_string(),
            prospect.frequency.to_string(),
            match (&prospect.allowance, &prospect.full_at) {
                (Some(allowance), _) => format!("{:.1}", allowance.eirp),
                (None, Some(_)) => "nothing".into(),
                (None, None) => "-".into(),
            },
            rule,
            prospect.harmless_eirp.map_or("-".into(), |most| format!("{most:.1}")),
            receivers(prospect),
        ];
        let untested = has_untested.then(|| listed(prospect.untested.iter().map(untested), 2));
        let breach = has_breach
            .then(|| prospect.terrain_at_wanted.as_ref().map_or("", terrain_label).into());
        cells.into_iter().chain(own_receiver(prospect)).chain(breach).chain(untested).collect()
    };
    let mut titles = vec![
        ">Ch",
        "Band",
        ">MHz",
        ">Max dBW",
        "Clause that binds",
        ">Safe dBW",
        "Receivers at risk",
    ];
    let has_receiver = prospects.iter().any(|prospect| prospect.own_receiver.is_some());
    titles.extend(has_receiver.then_some("Own receiver, dB"));
    titles.extend(has_breach.then_some("Breach at --eirp"));
    titles.extend(has_untested.then_some("Border not tested"));
    let mut opinions =
        prospects.iter().flat_map(|p| p.terrain_at_risk.iter().chain(&p.terrain_at_wanted));
    let lacks_height = proposed.antenna_height_m.is_none()
        && opinions.any(|opinion| opinion.standing == Standing::Unknown);
    let on_untested = format!(
        "Border not tested: the agreement sets no limit there, so Max dBW does not protect it. \
         The pfd in {PFD_UNIT} is for information, at Max dBW or at --eirp if that is less."
    );
    let is_full = prospects.iter().any(|prospect| prospect.full_at.is_some());
    let notes = [
        (
            true,
            "Max dBW keeps the pfd limits. Safe dBW also puts no receiver at risk, ours included.",
        ),
        (true, "+3.6: other transmitters already take part of the limit there."),
        (
            has_receiver,
            "Own receiver: its threshold degradation on the paired frequency, and the strongest source.",
        ),
        (is_full, "nothing: they use up the whole limit, so nothing may be radiated."),
        (
            has_breach,
            "Breach at --eirp: what terrain says of it. Max dBW holds all the same, unless terms are agreed (clause 2.8).",
        ),
        (lacks_height, "unknown: terrain needs --antenna-height."),
        (has_untested, &on_untested),
    ];
    let notes = notes.into_iter().filter(|note| note.0).map(|note| note.1.into());
    (titles, prospects.iter().map(row).collect(), notes.collect())
}

/// As a table.
pub fn plan_text(proposed: &Assignment, prospects: &[Prospect<'_>]) -> String {
    let (mut page, (titles, rows, notes)) = (Page::default(), channel_table(proposed, prospects));
    page.line(&subject(proposed));
    caveat(prospects).iter().for_each(|caveat| page.paragraph(caveat));
    page.gap();
    page.verbatim(&table(&titles, rows));
    notes.iter().for_each(|note| page.paragraph(note));
    page.paragraph(&advice(prospects));
    page.finish()
}

fn with_terrain(mut object: Value, opinion: Option<SecondOpinion>) -> Value {
    if let Some(opinion) = opinion {
        object["terrain"] = json!(TerrainJson::from(opinion));
    }
    object
}

/// As JSON. The station's own receiver is called "(proposed)" among those at risk.
pub fn plan_json(prospects: &[Prospect<'_>]) -> Value {
    let channel = |prospect: &Prospect<'_>| {
        let allowance = prospect.allowance.as_ref();
        let rule = binding(prospect).and_then(|(at, shared)| {
            let at = at?;
            Some(json!({"clause": at.line.clause(), "neighbour": at.neighbour, "line": at.line, "zone": at.zone, "shared": shared,
                        "latitude": at.position.latitude, "longitude": at.position.longitude, "rests_on": at.rests_on}))
        });
        let at_risk = prospect.at_risk.iter().chain(&prospect.at_risk_at_home).enumerate().map(|(index, (station, db))| {
            let risk = json!({"administration": station.administration, "reference": station.reference,
                              "threshold_degradation_db": rounded(db.0, 2)});
            with_terrain(risk, prospect.terrain_at_risk.get(index).copied())
        });
        let own = prospect.own_receiver.as_ref();
        let at_risk = at_risk.chain(own.filter(|own| own.is_at_risk).map(|own| {
            json!({"administration": own.administration, "reference": "(proposed)",
                   "threshold_degradation_db": rounded(own.degradation.0, 2)})
        }));
        let untested: Vec<_> = prospect.untested.iter().map(UntestedJson::from).collect();
        let channel = json!({"channel": prospect.channel, "band": prospect.band, "frequency_mhz": prospect.frequency,
               "max_eirp_dbw": allowance.map(|allowance| allowance.eirp), "rule": rule, "receivers_at_risk": at_risk.collect::<Vec<_>>(),
               "harmless_eirp_dbw": prospect.harmless_eirp, "own_receiver": own.map(disturbance_json),
               "full": prospect.full_at.is_some(), "untested_borders": untested});
        with_terrain(channel, prospect.terrain_at_wanted)
    };
    json!({"channels": prospects.iter().map(channel).collect::<Vec<_>>(),
           "site_doubt": site_doubt(prospects).map(|doubt| doubt.to_string())})
}
