//! What the officer should do about a conflict. It asks only for what a remedy has shown to work.

use fwacoord_casework::is_echo;
use fwacoord_core::{
    Administration, Aggregate, Basis, Conflict, Remedy, Standing, SumCause, Victim,
};

use crate::directions::quoted;
use crate::phrases::{capitalised, listed, reference};
use crate::remedies::measure;
use crate::strongest::main_interferers;
use crate::terrain::Evidence;

/// The remedies name the rest.
const MOST_STATIONS: usize = 2;

/// `us` is the reader's administration, where there is one. `remedies` is `None` where they were
/// not looked for.
pub(crate) fn advice(
    conflict: &Conflict<'_>,
    basis: &Basis,
    us: Option<Administration>,
    remedies: Option<&[Remedy]>,
    terrain: Option<&Evidence<'_>>,
) -> String {
    // What only follows from another station's breach is mended there.
    let remedies = remedies.filter(|_| !is_echo(conflict));
    let best = remedies.and_then(<[_]>::first);
    let easiest = best.map(|remedy| measure(remedy, basis, MOST_STATIONS));
    let is_hopeless = remedies.is_some_and(<[_]>::is_empty);
    let advice = match conflict {
        Conflict::Exceeds { station, level } => {
            let name = reference(station);
            let measure = easiest.unwrap_or_else(|| match is_hopeless {
                true => format!("give {name} another site or path, or take it out of service"),
                false => format!("bring {name} within the limit"),
            });
            let demand = demand(station.administration, level.point.neighbour, us, &measure);
            match basis.site_doubt(station) {
                Some(doubt) => format!("First {}. If the site is right: {demand}", doubt.advice()),
                None => demand,
            }
        }
        Conflict::Sum { sum, cause, .. } => {
            let measure = easiest.unwrap_or_else(|| for_sum(sum, *cause, is_hopeless));
            demand(sum.administration, sum.point.neighbour, us, &measure)
        }
        Conflict::Interference { victim, .. } => {
            let proposal = best.zip(easiest).map(|(remedy, measure)| {
                let who = match remedy.administration {
                    whose if Some(whose) == us => "our operator".into(),
                    whose => whose.to_string(),
                };
                format!(
                    " The least change that ends the risk in free space is for {who} to {measure}."
                )
            });
            for_risk(victim, us, terrain) + &proposal.unwrap_or_default()
        }
    };
    let advice = if is_hopeless { format!("No remedy was found. {advice}") } else { advice };
    terrain.map(|terrain| terrain.advice(basis, &advice)).unwrap_or(advice)
}

/// Those that help with the advice: their purpose and their arguments.
pub(crate) fn commands(
    conflict: &Conflict<'_>,
    us: Option<Administration>,
    terrain: Option<&Evidence<'_>>,
) -> Vec<(&'static str, String)> {
    let is_real = terrain.is_none_or(|terrain| terrain.opinion.standing != Standing::Shielded);
    let report = match conflict {
        Conflict::Interference { victim, .. }
            if is_real && Some(victim.station.administration) == us =>
        {
            // As it is printed, it never begins with a dash.
            Some((
                "To draft the report",
                format!("interference {}", quoted(&reference(victim.station))),
            ))
        }
        _ => None,
    };
    let tiles =
        terrain.filter(|terrain| terrain.lacks_tiles()).map(|_| ("To get tiles", "terrain".into()));
    report.into_iter().chain(tiles).collect()
}

/// Whose move it is, for a measure that `cause` must take toward `neighbour`.
fn demand(
    cause: Administration,
    neighbour: Administration,
    us: Option<Administration>,
    measure: &str,
) -> String {
    if us == Some(cause) {
        format!("Have the operator {measure}, or else seek terms with {neighbour} (clause 2.8).")
    } else if us == Some(neighbour) {
        format!("Ask {cause} to {measure}.")
    } else {
        format!("{cause} must {measure}, or else agree terms with {neighbour} (clause 2.8).")
    }
}

/// The next tenth of a decibel above an excess.
fn enough(excess: f64) -> f64 {
    ((excess + 0.011) * 10.0).ceil() / 10.0
}

fn for_sum(sum: &Aggregate<'_>, cause: SumCause, is_hopeless: bool) -> String {
    let strongest = listed(sum.contributors.iter().take(1).map(|c| reference(c.station)), 1);
    let excess = enough(-sum.reading.margin().0);
    match cause {
        SumCause::BesideBreach => {
            format!("mend first what exceeds the limit alone; the strongest here is {strongest}")
        }
        _ if is_hopeless => format!(
            "replan the stations of this sum, beginning with {strongest}, until it is {excess:.1} dB lower"
        ),
        _ => format!("lower this sum by at least {excess:.1} dB, beginning with {strongest}"),
    }
}

fn for_risk(
    victim: &Victim<'_>,
    us: Option<Administration>,
    terrain: Option<&Evidence<'_>>,
) -> String {
    let mut sources: Vec<_> =
        main_interferers(victim).map(|station| station.administration).collect();
    sources.sort();
    sources.dedup();
    let (own, sources) =
        (victim.station.administration, listed(sources.into_iter().map(String::from), 5));
    let talk = match us {
        Some(us) if us == own => format!("inform {sources} and seek a solution"),
        Some(us) if victim.interferers.iter().any(|i| i.station.administration == us) => {
            format!("inform {own} and seek a solution")
        }
        _ => format!("{own} and {sources} must seek a solution"),
    };
    let (opening, model, margin) = match terrain {
        Some(terrain) => (capitalised(&talk), "with terrain", terrain.opinion.level.margin()),
        None => (
            format!("Check whether terrain blocks the path. If not, {talk}"),
            "in free space",
            victim.permitted - victim.interference,
        ),
    };
    format!(
        "{opening} (clause 4.1): {model}, the interference must fall by {:.1} dB.",
        enough(-margin.0)
    )
}
