//! What has changed in a known conflict, from what to what.

use std::collections::HashSet;

use fwacoord_casework::{Development, Move};
use fwacoord_core::{Db, Identity, Measure, Metres, SumKey};

use crate::phrases::{distance, length, line_name, named, position};
use crate::terrain::shielding_label;

const MOST_SENTENCES: usize = 8;

/// `3.20 dB above`.
fn against(excess: Db) -> String {
    format!("{:.2} dB {}", excess.0.abs(), if excess.0 > 0.0 { "above" } else { "below" })
}

fn channel(key: &SumKey) -> String {
    format!("on channel {} ({} band)", key.channel, key.band)
}

fn level(station: Option<&Identity>, measure: &Measure, before: Option<Db>, now: Db) -> String {
    let name = station.map(named).unwrap_or_default();
    let (what, bound) = match measure {
        Measure::Own(_, on) => {
            (format!("The pfd of {name} alone at the {}", line_name(*on)), "the limit")
        }
        Measure::SumWith(key) if now.0 <= 0.0 => {
            return format!(
                "{name} now counts in a sum {} that is too high beside another station.",
                channel(key)
            );
        }
        Measure::SumWith(key) => (
            format!("The sum {} of the stations that keep the limit alone", channel(key)),
            "the limit",
        ),
        Measure::SumAround(key) => (
            format!("The sum {} of {name} and weaker stations, at its worst point,", channel(key)),
            "the limit",
        ),
        Measure::WeakSum(key) => {
            (format!("The sum of the weak stations {}", channel(key)), "the limit")
        }
        Measure::WholeSum(key) => {
            (format!("The worst sum of all stations {}", channel(key)), "the limit")
        }
        Measure::Source(source) if before.is_none() => {
            return format!(
                "{} is a new source, {} the permitted level by itself.",
                named(source),
                against(now)
            );
        }
        Measure::Source(source) => {
            (format!("The part of {}", named(source)), "the permitted level")
        }
        _ => ("The interference".into(), "the permitted level"),
    };
    match before {
        Some(before) if against(before) == against(now) => {
            format!("{what} is still {} {bound}.", against(now))
        }
        Some(Db(0.0)) | None => format!("{what} is now {} {bound}.", against(now)),
        Some(before) => {
            // A receiver's permitted level moves too, with its noise.
            let way = if bound != "the limit" {
                "went"
            } else if now > before {
                "rose"
            } else {
                "fell"
            };
            format!("{what} {way} from {} {bound} to {} it.", against(before), against(now))
        }
    }
}

fn moved(name: &str, how: &Move) -> String {
    let height =
        |metres: Option<Metres>| metres.map_or("unknown".into(), |metres| length(metres.0, "m"));
    match how {
        Move::Site([from, to], apart) => {
            format!(
                "{name} moved by {}, from {} to {}.",
                distance(*apart),
                position(*from),
                position(*to)
            )
        }
        Move::SiteHeight([from, to]) => {
            format!("The site height of {name} went from {} to {}.", height(*from), height(*to))
        }
        Move::AntennaHeight([from, to]) => {
            format!("The antenna height of {name} went from {} to {}.", height(*from), height(*to))
        }
        Move::Azimuth([from, to]) => format!("{name} was turned from {from}° to {to}°."),
        Move::Frequencies([[low, high], [new_low, new_high]]) => {
            format!(
                "The frequencies of {name} went from {low}-{high} MHz to {new_low}-{new_high} MHz."
            )
        }
        Move::Antenna => format!("{name} has another antenna pattern."),
    }
}

/// One sentence each, without those of a sum that only repeats a level.
pub fn developments_in_words(developments: &[Development]) -> Vec<String> {
    let (mut sentences, mut levels) = (Vec::new(), Vec::<Db>::new());
    // What the stations did comes first, and the sums that follow from it last.
    let rank = |one: &&Development| match one {
        Development::Level { measure, .. } => 1 + u8::from(measure.sum().is_some()),
        Development::AlsoReopens(_) => 3,
        _ => 0,
    };
    let mut ordered: Vec<_> = developments.iter().collect();
    ordered.sort_by_key(rank);
    for development in ordered {
        sentences.push(match development {
            Development::Level { station, measure, before, now } => {
                if measure.sum().is_some()
                    && levels.iter().any(|told| (told.0 - now.0).abs() < 0.02)
                {
                    continue;
                }
                levels.push(*now);
                level(station.as_ref(), measure, *before, *now)
            }
            Development::Moved { station, how } => moved(&named(station), how),
            Development::Joined { station, level } => {
                let alone = level.map(|db| format!(", {} the limit by itself", against(db)));
                format!("{} is new in this sum{}.", named(station), alone.unwrap_or_default())
            }
            Development::Revised(station) => format!(
                "{} was added or changed after the last alert, before the program was updated; see its history.",
                named(station)
            ),
            Development::Terrain(opinions) => {
                let [before, now] = opinions.map(|one| one.map_or("not assessed", shielding_label));
                format!("With terrain it went from \"{before}\" to \"{now}\".")
            }
            Development::AlsoReopens(case) => {
                format!("Case {case} has a station in this sum, and is open too.")
            }
        });
    }
    // Each station of a sum reports what has happened to all of it.
    let mut said = HashSet::new();
    sentences.retain(|sentence| said.insert(sentence.clone()));
    if sentences.len() > MOST_SENTENCES {
        // The last two say where the changes have led.
        let omitted = MOST_SENTENCES - 3..sentences.len() - 2;
        let count = omitted.len();
        sentences.splice(omitted, [format!("… and {count} more changes.")]);
    }
    sentences
}
