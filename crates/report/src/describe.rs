//! One conflict in words: what it is, what the figure rests on, and what to do next.

use fwacoord_casework::is_echo;
use fwacoord_core::{
    Administration, Aggregate, AntennaKind, Assignment, Basis, Budget, Conflict, Contribution,
    Level, Line, Links, Reading, Remedy, Standing, SumCause, TestPoint, Victim,
};

use crate::advice::{advice, commands};
use crate::links::far_end_in_words;
use crate::phrases::{PFD_UNIT, counted, distance, length, listed, position, reference, shortened};
use crate::remedies::remedies_in_words;
use crate::strongest::{main_interferers, shown_contributors, shown_interferers};
use crate::terrain::{Evidence, terrain_label};
use crate::{caveats, towns};

/// The labels of the facts that hold a calculation.
pub(crate) const ARITHMETIC: [&str; 2] = ["Budget", "Sum of"];

pub(crate) struct Description {
    pub(crate) headline: String,
    /// What terrain says, and its label.
    pub(crate) standing: Option<(Standing, &'static str)>,
    /// Label and text. An empty label continues the one before.
    pub(crate) facts: Vec<(&'static str, String)>,
    pub(crate) caveats: Vec<String>,
    pub(crate) remedies: Vec<String>,
    pub(crate) advice: String,
    /// The commands that help with the advice: their purpose and their arguments.
    pub(crate) commands: Vec<(&'static str, String)>,
}

/// `us` is the reader's administration, where there is one. `remedies` is `None` where they were
/// not looked for.
pub(crate) fn describe<'a>(
    conflict: &Conflict<'a>,
    basis: &Basis,
    us: Option<Administration>,
    links: &Links<'a>,
    remedies: Option<&[Remedy]>,
    terrain: Option<&Evidence<'_>>,
) -> Description {
    let (mut facts, station) = match conflict {
        Conflict::Exceeds { station, level } => {
            (breach_facts(station, level, basis), Some(*station))
        }
        Conflict::Sum { sum, stations, .. } => (sum_facts(sum, stations, basis), None),
        Conflict::Interference { victim, .. } => (risk_facts(victim, basis), Some(victim.station)),
    };
    if let Some(link) = station.and_then(|station| links.of(station)) {
        facts.insert(1, ("Far end", far_end_in_words(&link)));
    }
    // Before the arithmetic, which a page shows as tables.
    let arithmetic =
        facts.iter().position(|fact| ARITHMETIC.contains(&fact.0)).unwrap_or(facts.len());
    facts.splice(
        arithmetic..arithmetic,
        terrain.into_iter().flat_map(|terrain| terrain.facts(conflict)),
    );
    Description {
        headline: headline(conflict),
        standing: terrain
            .map(|Evidence { opinion, .. }| (opinion.standing, terrain_label(opinion))),
        facts,
        caveats: caveats::of_conflict(basis, conflict),
        remedies: remedies
            .filter(|it| !(it.is_empty() && is_echo(conflict)))
            .map_or(Vec::new(), |it| remedies_in_words(it, conflict, basis)),
        advice: advice(conflict, basis, us, remedies, terrain),
        commands: commands(conflict, us, terrain),
    }
}

/// For the breach that it belongs to.
pub(crate) fn echo_in_words(echo: &Conflict<'_>) -> Option<String> {
    let Conflict::Sum { sum, stations, .. } = echo else { return None };
    Some(format!(
        "A sum with {} is {:.2} dB above the limit toward {}, but only beside what exceeds alone. \
         It is a part of this conflict.",
        listed(stations.iter().map(|part| reference(part.station)), 10),
        -sum.reading.margin().0,
        sum.point.neighbour
    ))
}

/// A conflict in one line.
pub fn headline(conflict: &Conflict<'_>) -> String {
    let breach = |point: &TestPoint, reading: Reading| {
        format!(
            "the pfd limit toward {} by {:.2} dB (channel {}, zone {})",
            point.neighbour,
            -reading.margin().0,
            point.channel,
            point.zone
        )
    };
    match conflict {
        Conflict::Exceeds { station, level } => {
            format!("{} exceeds {}", reference(station), breach(&level.point, level.reading))
        }
        Conflict::Sum { sum, cause: SumCause::ManyWeak, .. } => {
            format!(
                "The sum of many weak stations of {} exceeds {}",
                sum.administration,
                breach(&sum.point, sum.reading)
            )
        }
        Conflict::Sum { sum, stations, .. } => format!(
            "The sum with {} exceeds {}",
            listed(stations.iter().map(|part| reference(part.station)), 2),
            breach(&sum.point, sum.reading)
        ),
        Conflict::Interference { victim, .. } => format!(
            "Receiver {} is at risk from {} ({:.2} dB threshold degradation)",
            reference(victim.station),
            listed(main_interferers(victim).map(reference), 2),
            victim.degradation
        ),
    }
}

fn who_and_where(station: &Assignment) -> String {
    let name = station.name.iter().map(|name| format!("\"{}\"", shortened(name, 80)));
    let operator =
        station.operator.iter().map(|operator| format!("of {}", shortened(operator, 80)));
    let words: Vec<_> = [reference(station)].into_iter().chain(name).chain(operator).collect();
    format!("{}, at {}", words.join(" "), position(station.site()))
}

pub(crate) fn antenna(station: &Assignment) -> String {
    let kind = match (&station.pattern, station.antenna) {
        (Some(_), kind) => match &station.antenna_model {
            Some(model) => format!("{kind} with the pattern of \"{}\"", shortened(model, 80)),
            None => format!("{kind} with its notified pattern"),
        },
        (None, AntennaKind::Omni) => return "omnidirectional".into(),
        (None, AntennaKind::Sector) => {
            format!("{}° sector (ITU-R F.1336 pattern)", station.beamwidth_deg.unwrap_or_default())
        }
        (None, AntennaKind::Dish) => {
            format!("{} dBi dish (ITU-R F.699 pattern)", station.gain_dbi.unwrap_or_default())
        }
    };
    station.azimuth_deg.map_or(kind.clone(), |azimuth| format!("{kind}, azimuth {azimuth}°"))
}

pub(crate) fn rule(point: &TestPoint, basis: &Basis) -> String {
    let place = match point.line {
        Line::Border => format!("at the border with {}", point.neighbour),
        Line::Preferential => {
            format!(
                "{} inside {}",
                length(basis.preferential_distance().0 / 1000.0, "km"),
                point.neighbour
            )
        }
    };
    let terms: String =
        point.rests_on.iter().map(|title| format!(" This rests on {title}.")).collect();
    format!(
        "Clause {}: in zone {}, channel {} is preferential for {}, so the limit applies {place}.{terms}",
        point.line.clause(),
        point.zone,
        point.channel,
        point.preferential_for
    )
}

pub(crate) fn against_limit(reading: Reading) -> String {
    format!(
        "{:.2} {PFD_UNIT}; limit {}, margin {:.2} dB",
        reading.pfd(),
        (reading.limit().0 * 100.0).round() / 100.0,
        reading.margin()
    )
}

fn arithmetic(budget: &Budget) -> String {
    let gas = if budget.gas.0 > 0.0 { format!(" - {:.2} gas", budget.gas) } else { String::new() };
    format!(
        "{:.2} dBW e.i.r.p. - {:.2} bandwidth - {:.2} antenna ({:.2}° off axis) - {:.2} spreading{gas} = {:.2}",
        budget.eirp,
        budget.bandwidth,
        budget.antenna,
        budget.off_axis.0.abs(),
        budget.spreading,
        budget.pfd
    )
}

pub(crate) fn breach_facts(
    station: &Assignment,
    level: &Level,
    basis: &Basis,
) -> Vec<(&'static str, String)> {
    let Level { point, reading, budget, .. } = level;
    let centre = station.tx_frequency_mhz.unwrap_or_default();
    let width = station.bandwidth_mhz.unwrap_or_default();
    vec![
        ("Station", who_and_where(station)),
        ("Emission", format!("{centre} MHz, {width} MHz wide; {}", antenna(station))),
        ("Rule", rule(point, basis)),
        ("Level", against_limit(*reading)),
        (
            "Place",
            format!(
                "{}{}, {} from the site at a bearing of {:.2}°",
                position(point.position),
                towns::near(point.position),
                distance(budget.distance),
                budget.bearing
            ),
        ),
        ("Budget", arithmetic(budget)),
    ]
}

fn sum_facts(
    sum: &Aggregate<'_>,
    stations: &[Contribution<'_>],
    basis: &Basis,
) -> Vec<(&'static str, String)> {
    let [low, high] = sum.frequencies;
    let mut facts = vec![
        (
            "Rule",
            format!(
                "{} Clause 3.6 sums all of {}'s transmitters.",
                rule(&sum.point, basis),
                sum.administration
            ),
        ),
        ("Level", format!("{}, from {low} to {high} MHz", against_limit(sum.reading))),
        ("Place", position(sum.point.position) + &towns::near(sum.point.position)),
    ];
    let part = |c: &Contribution<'_>| {
        format!(
            "{:.2} from {}, {} away",
            c.budget.pfd,
            reference(c.station),
            distance(c.budget.distance)
        )
    };
    let (shown, rest) = shown_contributors(sum, stations);
    let mut lines: Vec<_> = shown.iter().map(|c| part(c)).collect();
    if let Some((count, pfd)) = rest {
        let is_unshown = |c: &&Contribution<'_>| !shown.iter().any(|s| s.station == c.station);
        let unshown = listed(stations.iter().filter(is_unshown).map(|c| reference(c.station)), 10);
        let among = if unshown.is_empty() {
            unshown
        } else {
            format!("; here or nearby, {unshown} count too")
        };
        lines.push(format!("{pfd:.2} from {}{among}", counted(count, "other")));
    }
    facts.extend(labelled("Sum of", lines));
    facts
}

fn risk_facts(victim: &Victim<'_>, basis: &Basis) -> Vec<(&'static str, String)> {
    let station = victim.station;
    let centre = station.rx_frequency_mhz.unwrap_or_default();
    let width = station.bandwidth_mhz.unwrap_or_default();
    let mut facts = vec![
        ("Receiver", who_and_where(station)),
        ("Tuned to", format!("{centre} MHz, {width} MHz wide; {}", antenna(station))),
        (
            "Rule",
            format!(
                "Our setting (risk_threshold_db): a threshold degradation above {} dB is a risk. \
                 The agreement gives no figure. {}",
                basis.provenance().risk_threshold_db,
                match basis.terrain() {
                    Some(_) => "The level is that of free space, which is the worst case.",
                    None => "Terrain is not modelled, so this is a worst case.",
                }
            ),
        ),
        (
            "Level",
            format!(
                "{:.2} dBW over a noise of {:.2} dBW; permitted {:.2} dBW, margin {:.2} dB",
                victim.interference,
                victim.noise,
                victim.permitted,
                victim.permitted - victim.interference
            ),
        ),
    ];
    let gain = station.gain_dbi.unwrap_or_default() - station.feeder_loss_db.unwrap_or_default();
    let (shown, rest) = shown_interferers(victim);
    let parts = shown.iter().map(|i| {
        format!(
            "{:.2} dBW from {} on {} MHz, {} away: {:.2} dBW e.i.r.p. + {gain:.2} net gain \
             - {:.2} antennas - {:.2} path - {:.2} rejection",
            i.interference,
            reference(i.station),
            i.station.tx_frequency_mhz.unwrap_or_default(),
            distance(i.distance),
            i.station.eirp_dbw.unwrap_or_default(),
            i.antennas,
            i.path_loss,
            i.rejection
        )
    });
    let rest = rest.map(|(count, sum)| format!("{sum:.2} dBW from {}", counted(count, "other")));
    facts.extend(labelled("Sum of", parts.chain(rest)));
    facts
}

pub(crate) fn labelled(
    label: &'static str,
    lines: impl IntoIterator<Item = String>,
) -> impl Iterator<Item = (&'static str, String)> {
    lines
        .into_iter()
        .enumerate()
        .map(move |(index, line)| (if index == 0 { label } else { "" }, line))
}
