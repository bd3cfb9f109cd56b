//! What we make up because ITU's program needs it. It is named in 9XM, as `ASSUMED CP XP`, and
//! left out again on reading, so that it earns no credit and the result is the sender's own.

use fwacoord_core::{AntennaKind, Assignment, Db, Degrees, Megahertz, Pattern};

use super::codes::{decimal, decimals, place};
use super::{mask, tables};
use crate::antennas::parse_pattern;
use crate::field::Field;
use crate::record::Record;
use crate::values::emission;
use crate::values::number::ungrouped;

const MARK: &str = "ASSUMED";
/// Two tables of one formula, each within 0.02 dB of it.
const ALIKE_DB: f64 = 0.04;

/// Field 9XM, the antenna's maker. A sector's table comes with its beamwidth, as `CP=90`.
pub(super) fn note(station: &Assignment) -> String {
    let width = station.beamwidth_deg.filter(|_| station.antenna == AntennaKind::Sector);
    let co_polar = width.map_or("CP".into(), |width| format!("CP={}", decimal(width.0)));
    let lacks_cross_polar = station.cross_pattern.is_none();
    let fields = [
        (station.pattern.is_none(), co_polar.as_str()),
        (lacks_cross_polar, "XP"),
        (mask::is_assumed(station), "7G"),
        (station.elevation_deg.is_none(), "9B"),
        // Where a notified table had to give way, its cautious stand-in is kept.
        (station.polarisation.is_none() && lacks_cross_polar, "9D"),
    ];
    let assumed: Vec<_> = fields.iter().filter(|field| field.0).map(|field| field.1).collect();
    if assumed.is_empty() { "UNKNOWN".into() } else { format!("{MARK} {}", assumed.join(" ")) }
}

/// Blanks what the note names, unless somebody has put another value there since.
pub(super) fn take_back(values: &[&str], record: &mut Record) {
    let get = |code| values[place(code)];
    let Some(note) = get("9XM").strip_prefix(MARK) else { return };
    let words = || note.split_whitespace().map(|word| word.split_once('=').unwrap_or((word, "")));
    let names = |code| words().any(|word| word.0 == code);
    let width = words().find(|word| word.0 == "CP").map_or("", |word| word.1);
    let gain = ungrouped(get("9X1")).filter(|gain| (-20.0..=80.0).contains(gain)).map(Db);
    let [co_polar, cross_polar] = [Field::Pattern, Field::CrossPattern]
        .map(|field| parse_pattern(&record.get(field)?.replace(',', ".")).ok());
    let is = |table: &Option<Pattern>, made_up: Option<Pattern>| {
        table.as_ref().zip(made_up).is_some_and(|(table, made_up)| are_alike(table, &made_up))
    };

    if names("CP") && is(&co_polar, reference(get("9XT"), gain, width)) {
        record.replace(Field::Pattern, "");
        record.set(Field::Beamwidth, width);
    }
    if names("9D") && get("9D") == "V" && is(&cross_polar, co_polar.clone()) {
        record.replace(Field::Polarisation, "");
        record.replace(Field::CrossPattern, "");
    } else if names("XP") && is(&cross_polar, co_polar.map(|own| own.assumed_cross_polar(gain))) {
        record.replace(Field::CrossPattern, "");
    }
    if names("9B") && ungrouped(get("9B")) == Some(0.0) {
        record.replace(Field::Elevation, "");
    }
    for (field, transmits) in [(Field::TxMask, true), (Field::RxMask, false)] {
        if names("7G") && has_default_mask(values, transmits) {
            record.replace(field, "");
        }
    }
}

/// The table that stands for a formula. 9XT names its kind, or the model of a dish.
fn reference(antenna_type: &str, gain: Option<Db>, width: &str) -> Option<Pattern> {
    let kind = tables::kind_named(antenna_type).unwrap_or(AntennaKind::Dish);
    let width = ungrouped(width).filter(|width| (0.1..360.0).contains(width)).map(Degrees);
    gain.map(|gain| Pattern::reference(kind, Some(gain), width))
}

fn are_alike(a: &Pattern, b: &Pattern) -> bool {
    let mut angles = a.points().iter().chain(b.points()).map(|point| point.0);
    a == b || angles.all(|at| (a.attenuation(at) - b.attenuation(at)).abs() <= ALIKE_DB)
}

fn has_default_mask(values: &[&str], transmits: bool) -> bool {
    let bandwidth = emission::parse(values[place("7A")]).map_or(0.0, |emission| emission.0.0);
    let spacing = ungrouped(values[place("7G3")]).unwrap_or_default().max(bandwidth);
    let default = mask::default(transmits, Megahertz(spacing));
    let given = values[place("7G")..].iter().map(|value| ungrouped(value));
    decimals(default.points()).zip(given).all(|(default, given)| ungrouped(&default) == given)
}
