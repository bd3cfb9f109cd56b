//! One path in words and figures: what is in its way, and its loss by each mechanism.

use fwacoord_core::{Basis, Clearance, Coverage, Db, Mast, Metres, PathProfile, RadioPath};
use serde_json::{Value, json};

use crate::layout::{Page, Sheet};
use crate::phrases::{distance, length, position, rounded};

/// What the second opinion rests on, for a report's basis.
pub(crate) fn model_facts(basis: &Basis) -> Vec<(&'static str, String)> {
    let Some(model) = basis.terrain() else { return Vec::new() };
    let method = "ITU-R P.452-18 for 20 % of the time, without buildings, trees or rain";
    let faults = model.faults().into_iter().map(|fault| ("", fault.to_string()));
    [("Terrain", format!("{method}; {}. Data: {}", model.name(), model.credit()))]
        .into_iter()
        .chain(faults)
        .collect()
}

/// What the ground does to a path, and what that costs.
pub(crate) fn in_words(path: &RadioPath) -> String {
    let Some(profile) = &path.profile else {
        return match path.coverage {
            Coverage::Damaged => "it crosses a damaged tile, so nothing is taken off".into(),
            Coverage::Missing if path.ends.iter().any(|end| end.antenna_height().is_none()) => {
                format!(
                    "an antenna height is missing, so only {:.2} dB of gas is taken off",
                    path.excess
                )
            }
            Coverage::Missing => {
                format!(
                    "there is no terrain for it, so only {:.2} dB of gas is taken off",
                    path.excess
                )
            }
            _ => "under 200 m nothing is taken off".into(),
        };
    };
    let (at, Metres(above)) = profile.obstacle();
    let place = format!("{:.1} km from the transmitter", at.0 / 1000.0);
    let ground = match profile.losses.is_line_of_sight {
        false => format!("the ground rises {above:.1} m above the beam {place}"),
        true if -above < Clearance::FREE_SHARE * profile.fresnel_radius(at).0 => {
            format!("the beam grazes the ground {place}")
        }
        true => "a clear line of sight".into(),
    };
    format!("{ground}; {:.2} dB more loss than in free space", path.excess)
}

/// `None` for a path without a profile.
pub(crate) fn loss_sheet(title: String, path: &RadioPath) -> Option<Sheet> {
    let PathProfile { losses, antennas, .. } = path.profile.as_ref()?;
    let focusing = losses.line_of_sight - losses.free_space - losses.gas;
    let decibels = [
        ("Free space, 92.4 + 20 log f + 20 log s", losses.free_space),
        ("+ oxygen and water vapour (ITU-R P.676)", losses.gas),
        ("+ multipath and focusing", focusing),
        ("+ diffraction by the ground", losses.diffraction),
        ("= loss by line of sight and diffraction", losses.line_of_sight + losses.diffraction),
        ("Loss by troposcatter", losses.troposcatter),
        ("Loss by ducting", losses.ducting),
        ("Loss Lb, the three as P.452 blends them", losses.total),
        ("Excess = Lb − free space, at least 0", path.excess),
    ];
    let lengths = [
        vec!["Distance".into(), distance(path.distance)],
        vec![
            "Antennas above sea level".into(),
            format!("{:.1} m; {:.1} m", antennas[0], antennas[1]),
        ],
    ];
    let decibels =
        decibels.map(|(label, db)| vec![label.into(), format!("{:.2} dB", rounded(db.0, 2))]);
    let rows = lengths.into_iter().chain(decibels).collect();
    Some(Sheet { title, columns: vec![String::new(), ">".into()], rows })
}

pub(crate) fn facts(basis: &Basis, path: &RadioPath) -> Vec<(&'static str, String)> {
    let end = |mast: &Mast| {
        let height = mast.antenna_height().unwrap_or_default();
        format!("{}, {} above the ground", position(mast.position()), length(height.0, "m"))
    };
    let mut facts = vec![
        ("From", end(&path.ends[0])),
        ("To", end(&path.ends[1])),
        (
            "Path",
            format!("{} at {} MHz: {}.", distance(path.distance), path.frequency, in_words(path)),
        ),
    ];
    if path.coverage == Coverage::Coarse {
        let note = "This rests on the coarse model, on which each end stands on the highest of the \
                    nine cells around it. `fwacoord terrain` shows how to get a finer one.";
        facts.push(("Note", note.into()));
    }
    facts.extend(model_facts(basis));
    facts
}

pub(crate) const LOSS_TITLE: &str = "Loss by mechanism";

/// A path as text.
pub fn path_text(basis: &Basis, path: &RadioPath) -> String {
    let mut page = Page::default();
    facts(basis, path).iter().for_each(|(label, text)| page.fact(label, text));
    loss_sheet(LOSS_TITLE.into(), path).iter().for_each(|sheet| page.sheet(sheet));
    page.finish()
}

/// A path as JSON.
pub fn path_json(basis: &Basis, path: &RadioPath) -> Value {
    let (db, km) = (|db: Db| rounded(db.0, 3), |metres: Metres| rounded(metres.0 / 1000.0, 4));
    let profile = path.profile.as_ref();
    let losses = profile.map(|PathProfile { losses, .. }| {
        json!({"total": db(losses.total), "free_space": db(losses.free_space), "gas": db(losses.gas),
               "line_of_sight": db(losses.line_of_sight), "diffraction": db(losses.diffraction),
               "troposcatter": db(losses.troposcatter), "ducting": db(losses.ducting)})
    });
    let obstacle = profile.map(PathProfile::obstacle);
    let ground = |profile: &PathProfile| {
        Vec::from_iter(profile.ground.iter().map(|&(at, height)| [km(at), rounded(height.0, 2)]))
    };
    json!({
        "excess_db": db(path.excess),
        "distance_km": km(path.distance),
        "frequency_mhz": path.frequency,
        "coverage": path.coverage,
        "terrain": basis.provenance().terrain,
        "line_of_sight": profile.map(|profile| profile.losses.is_line_of_sight),
        "antennas_m": profile.map(|profile| profile.antennas.map(|height| rounded(height.0, 2))),
        "obstacle": obstacle.map(|(at, above)| json!({"distance_km": km(at), "above_beam_m": rounded(above.0, 2)})),
        "losses_db": losses,
        "profile": profile.map(ground),
    })
}
