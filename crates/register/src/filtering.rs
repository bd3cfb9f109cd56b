//! Makes a filter of what an officer has typed, as the command's flags or a page's parameters.

use std::fmt::Display;
use std::ops::RangeInclusive;

use fwacoord_casework::{Filter, List, Sort, SortKey, Vicinity, day_of, readings};
use fwacoord_core::{Administration, Basis, Diagnostic, Faults, Metres, Position};
use fwacoord_exchange::{folded, read_date};
use fwacoord_report::towns_named;
use jiff::Timestamp;
use jiff::civil::Date;

use crate::error::Result;

/// These take several values, with commas between them or given one by one.
const OF_MANY: [&str; 9] = [
    "number",
    "administration",
    "neighbour",
    "with",
    "channel",
    "zone",
    "state",
    "kind",
    "terrain-is",
];
/// As an owner or a due date.
pub(crate) const NONE: &str = "none";
const MOST_WORDS: usize = 20;
const MOST_TOWNS: usize = 8;

type Read<T> = Result<T, String>;

/// Reads (name, text) pairs, and gives all faults at once, each in the field of its name.
///
/// The names are those of [`List::filters`]; any other is a fault. A blank text sets nothing.
pub fn filter_of(
    list: List,
    pairs: impl IntoIterator<Item = (impl AsRef<str>, impl AsRef<str>)>,
    basis: &Basis,
    now: Timestamp,
) -> Result<Filter> {
    let mut reader =
        Reader { filter: Filter::new(list, day_of(now)), basis, place: None, radius: None };
    let (fitting, mut given, mut faults) = (list.filters(), Vec::new(), Vec::new());
    for (name, text) in pairs {
        let (name, text) = (name.as_ref(), text.as_ref().trim());
        let read = match fitting.iter().find(|&&known| known == name) {
            _ if text.is_empty() => Ok(()),
            None => {
                Err(format!("no filter of the list `{list}`, which takes {}", fitting.join(", ")))
            }
            Some(name) if OF_MANY.contains(name) => {
                text.split(',').try_for_each(|one| reader.read(name, one.trim()))
            }
            Some(name) if given.contains(name) => Err("given twice".into()),
            Some(&name) => {
                given.push(name);
                reader.read(name, text)
            }
        };
        faults.extend(read.err().map(|cause| Diagnostic::error(cause).in_field(name)));
    }
    let Reader { mut filter, place, radius, .. } = reader;
    filter.near =
        place.zip(radius).map(|((town, centre), radius)| Vicinity { town, centre, radius });
    let (has_place, has_radius) = (given.contains(&"near"), given.contains(&"within"));
    let misfits = [
        (has_place && !has_radius, "within", "missing; near needs a distance in km"),
        (!has_place && has_radius, "near", "missing; within needs a place"),
        (
            !has_place && filter.order().key == SortKey::Distance,
            "near",
            "missing; a distance needs a place",
        ),
        (filter.until.is_some() && filter.since > filter.until, "until", "lies before since"),
    ];
    let misfits = misfits.into_iter().filter(|misfit| misfit.0);
    faults.extend(misfits.map(|(_, field, cause)| Diagnostic::error(cause).in_field(field)));
    if faults.is_empty() { Ok(filter) } else { Err(Faults(faults).into()) }
}

struct Reader<'a> {
    filter: Filter,
    basis: &'a Basis,
    place: Option<(Option<&'static str>, Position)>,
    radius: Option<Metres>,
}

impl Reader<'_> {
    fn read(&mut self, name: &str, text: &str) -> Read<()> {
        let (filter, basis) = (&mut self.filter, self.basis);
        let is = |word: &str| text.eq_ignore_ascii_case(word);
        // A mistyped one would find nothing, which reads as good news.
        let signatory = || one_of(administration(text)?.as_str(), basis.signatories()).copied();
        match name {
            "number" => filter.numbers.push(range(text)?),
            "administration" => add(&mut filter.administrations, [administration(text)?]),
            "neighbour" => add(&mut filter.neighbours, [signatory()?]),
            "with" => add(&mut filter.parties, [signatory()?]),
            "reference" => {
                filter.references =
                    readings(text, None).map(|(whose, it)| (whose, it.into())).collect()
            }
            "channel" => {
                let (wanted, known) =
                    (range(text)?, || basis.channel_edges().map(|(channel, _)| channel.0));
                let all = known().min().unwrap_or_default()..=known().max().unwrap_or_default();
                if *wanted.start() < (*all.start()).into() || *wanted.end() > (*all.end()).into() {
                    return Err(format!("the channels are {} to {}", all.start(), all.end()));
                }
                let edges =
                    basis.channel_edges().filter(|(channel, _)| wanted.contains(&channel.0.into()));
                add(&mut filter.channels, edges.map(|(_, edges)| edges));
                filter.channels.sort_by(|a, b| a[0].0.total_cmp(&b[0].0));
            }
            "zone" => add(&mut filter.zones, [one_of(text, basis.zones())?.to_string()]),
            "state" if is("all") => filter.states = filter.list.states(),
            "state" => add(&mut filter.states, [one_of(text, filter.list.states())?]),
            "kind" => add(&mut filter.kinds, [one_of(text, filter.list.kinds())?]),
            "terrain-is" => add(&mut filter.terrains, [*one_of(text, Filter::TERRAINS)?]),
            "owner" => filter.owner = Some((!is(NONE)).then(|| text.into())),
            "due" if is("overdue") => filter.due_by = filter.today.yesterday().ok(),
            "due" => filter.due_by = Some(*period(text, filter.today)?.end()),
            "near" => self.place = Some(place(text)?),
            "within" => self.radius = Some(radius(text)?),
            "since" => filter.since = Some(*period(text, filter.today)?.start()),
            "until" => filter.until = Some(*period(text, filter.today)?.end()),
            "as-of" => filter.as_of = Some(*period(text, filter.today)?.end()),
            "file" => {
                filter.file =
                    Some(text.parse().map_err(|_| format!("{text:?} is no number of a file"))?)
            }
            "search" if text.split_whitespace().count() > MOST_WORDS => {
                return Err(format!("has more than {MOST_WORDS} words"));
            }
            "search" => filter.words = text.split_whitespace().map(folded).collect(),
            _ => {
                let key = *one_of(text.strip_prefix('-').unwrap_or(text), filter.list.sorts())?;
                filter.sort = Some(Sort { key, is_descending: text.starts_with('-') });
            }
        }
        Ok(())
    }
}

fn add<T: PartialEq>(known: &mut Vec<T>, more: impl IntoIterator<Item = T>) {
    for one in more {
        if !known.contains(&one) {
            known.push(one);
        }
    }
}

fn one_of<T: Display>(text: &str, known: impl IntoIterator<Item = T>) -> Read<T> {
    let mut known = Vec::from_iter(known);
    let names = Vec::from_iter(known.iter().map(T::to_string));
    let found = names.iter().position(|name| name.eq_ignore_ascii_case(text));
    found
        .map(|index| known.swap_remove(index))
        .ok_or_else(|| format!("{text:?} is none of {}", names.join(", ")))
}

fn administration(text: &str) -> Read<Administration> {
    text.to_owned().try_into()
}

/// `12` or `12-40`.
fn range(text: &str) -> Read<RangeInclusive<i64>> {
    let (first, last) = text.split_once(['-', '–']).unwrap_or((text, text));
    match (first.trim().parse(), last.trim().parse()) {
        (Ok(first), Ok(last)) if first <= last => Ok(first..=last),
        _ => Err(format!("{text:?} is neither a number nor a rising range such as 12-40")),
    }
}

/// The days of `2026`, of `2026-03`, of one date, or `today`.
fn period(text: &str, today: Date) -> Read<RangeInclusive<Date>> {
    let first = |rest| read_date(&format!("{text}{rest}")).ok();
    match text.as_bytes() {
        [_, _, _, _] => first("-01-01").map(|day| day..=day.last_of_year()),
        [_, _, _, _, b'-', _, _] => first("-01").map(|day| day..=day.last_of_month()),
        _ => None,
    }
    .map_or_else(|| day(text, today).map(|day| day..=day), Ok)
}

pub(crate) fn day(text: &str, today: Date) -> Read<Date> {
    if text.eq_ignore_ascii_case("today") { Ok(today) } else { read_date(text) }
}

fn decimal(text: &str) -> Option<f64> {
    text.trim().replace(',', ".").parse().ok()
}

fn radius(text: &str) -> Read<Metres> {
    let km = decimal(text.trim_end_matches("km")).filter(|km| *km > 0.0 && *km <= 5000.0);
    km.map(|km| Metres(km * 1000.0))
        .ok_or_else(|| format!("{text:?} is no distance between 0 and 5000 km"))
}

fn place(text: &str) -> Read<(Option<&'static str>, Position)> {
    if !text.contains(char::is_alphabetic) {
        // With decimal commas, a semicolon or a blank parts the two.
        let halves = text.split_once([';', ' ']).or_else(|| text.split_once(','));
        let site = halves
            .and_then(|(north, east)| decimal(north.trim_end_matches(',')).zip(decimal(east)));
        let site = site
            .filter(|(north, east)| (35.0..72.0).contains(north) && (-25.0..45.0).contains(east));
        return site.map(|(north, east)| (None, Position::new(north, east))).ok_or_else(|| {
            format!("{text:?} is no place in Europe; give degrees north and east, as 48.757,15.955")
        });
    }
    match &towns_named(text)[..] {
        [(town, centre)] => Ok((Some(town), *centre)),
        [] => Err(format!(
            "no town {text:?} is known; give a larger one nearby, or degrees north and east as 48.757,15.955"
        )),
        several => {
            let choice = |(town, at): &(&str, Position)| {
                format!("{town} ({},{})", at.latitude, at.longitude)
            };
            let choices = Vec::from_iter(several.iter().take(MOST_TOWNS).map(choice)).join(" or ");
            let more = if several.len() > MOST_TOWNS { ", among others" } else { "" };
            Err(format!("{text:?} can be {choices}{more}; give the whole name, or the coordinates"))
        }
    }
}
