//! The second opinion in words: what terrain says of a conflict, and what follows from it.

use fwacoord_casework::Shielding;
use fwacoord_core::{
    Assignment, Basis, Conflict, Coverage, Mast, RadioPath, SecondOpinion, Spot, Standing, Study,
    TerrainLevel,
};

use crate::phrases::{PFD_UNIT, capitalised, distance, position, reference};
use crate::{radio_path, towns};

/// An opinion in a word or two: `stands`, `unknown`, `shielded` or `probably shielded`.
pub fn terrain_label(opinion: &SecondOpinion) -> &'static str {
    shielding_label((*opinion).into())
}

/// The same for what a case keeps of it.
pub fn shielding_label(terrain: Shielding) -> &'static str {
    match terrain.standing {
        Standing::Stands => "stands",
        Standing::Unknown => "unknown",
        Standing::Shielded if terrain.is_confirmed => "shielded",
        Standing::Shielded => "probably shielded",
    }
}

/// `2 stand, 1 unknown, 7 shielded`.
pub(crate) fn terrain_counts(all: impl IntoIterator<Item = Shielding>) -> String {
    let mut all = Vec::from_iter(all);
    all.sort();
    let count = |alike: &[Shielding]| match (alike.len(), alike[0].standing) {
        (count @ 2.., Standing::Stands) => format!("{count} stand"),
        (count, _) => format!("{count} {}", shielding_label(alike[0])),
    };
    Vec::from_iter(all.chunk_by(PartialEq::eq).map(count)).join(", ")
}

/// An opinion, with the path that shows it.
pub(crate) struct Evidence<'a> {
    pub(crate) opinion: SecondOpinion,
    pub(crate) source: &'a Assignment,
    pub(crate) path: RadioPath,
    /// Of the path's two ends.
    pub(crate) names: [String; 2],
    /// The station at one of its ends that has no antenna height.
    without_height: Option<String>,
}

impl<'a> Evidence<'a> {
    pub(crate) fn of(study: &Study<'a>, conflict: &Conflict<'a>) -> Option<Self> {
        let (opinion, (source, target)) =
            (study.second_opinion(conflict)?, study.telling_path(conflict)?);
        let ends = [Mast::of(source), target];
        let target = match conflict {
            Conflict::Interference { victim, .. } => reference(victim.station),
            _ => "the test point".into(),
        };
        let names = [reference(source), target];
        let lacking = ends.iter().position(|end| end.antenna_height().is_none());
        let path = study.basis().path(ends, source.tx_frequency_mhz.unwrap_or_default());
        Some(Self {
            opinion,
            source,
            path,
            without_height: lacking.map(|end| names[end].clone()),
            names,
        })
    }

    pub(crate) fn facts(&self, conflict: &Conflict<'_>) -> [(&'static str, String); 2] {
        let (label, [from, to]) = (terrain_label(&self.opinion), &self.names);
        let (length, words) = (distance(self.path.distance), radio_path::in_words(&self.path));
        [
            ("Terrain", format!("{}. {}", capitalised(label), self.level(conflict))),
            ("Path", format!("From {from} to {to}, {length}: {words}.")),
        ]
    }

    fn level(&self, conflict: &Conflict<'_>) -> String {
        let at = |spot: Spot| {
            let (pfd, margin) = (spot.reading.pfd(), spot.reading.margin());
            let place = position(spot.position) + &towns::near(spot.position);
            format!("{pfd:.2} {PFD_UNIT}, margin {margin:.2} dB, at {place}.")
        };
        let (standing, is_breach) =
            (self.opinion.standing, matches!(conflict, Conflict::Exceeds { .. }));
        let with =
            if standing == Standing::Unknown { "With what is known" } else { "With terrain" };
        match (self.opinion.level, standing == Standing::Shielded) {
            (TerrainLevel::Alone(spot), false) => {
                format!("{with}, the highest level is {}", at(spot))
            }
            (TerrainLevel::Alone(spot), true) => {
                format!("With terrain, no point is above the limit. The level is {}", at(spot))
            }
            (TerrainLevel::Sum(spot), false) if is_breach => {
                format!("{with}, the sum that it counts in still reaches {}", at(spot))
            }
            (TerrainLevel::Sum(spot), false) => {
                format!("{with}, the sum still reaches {}", at(spot))
            }
            (TerrainLevel::Sum(spot), true) if spot.reading.is_breach() => format!(
                "With terrain, what is named here counts in no sum above the limit. Others still make {}",
                at(spot)
            ),
            (TerrainLevel::Sum(spot), true) => {
                format!("With terrain, this sum falls to {}", at(spot))
            }
            (level @ TerrainLevel::Receiver { interference, degradation, .. }, _) => format!(
                "{with}, the sum is {interference:.2} dBW: {degradation:.2} dB threshold degradation, margin {:.2} dB.",
                level.margin()
            ),
        }
    }

    /// Whether tiles are what would settle the opinion.
    pub(crate) fn lacks_tiles(&self) -> bool {
        let SecondOpinion { standing, only_coarse_shields, .. } = self.opinion;
        self.without_height.is_none() && (standing == Standing::Unknown || only_coarse_shields)
    }

    /// What would settle an opinion that is open or rough.
    fn next_step(&self, basis: &Basis) -> Option<String> {
        match (self.opinion.standing, self.path.coverage, &self.without_height) {
            (Standing::Unknown, Coverage::Damaged, _) => {
                basis.terrain_faults().err().map(|faults| {
                    Vec::from_iter(faults.0.iter().map(|fault| format!("{fault}."))).join(" ")
                })
            }
            (Standing::Unknown | Standing::Shielded, _, Some(name)) => {
                Some(format!("Get the antenna height of {name}."))
            }
            (Standing::Unknown, ..) => Some("Add tiles for this path.".into()),
            _ => self
                .opinion
                .only_coarse_shields
                .then(|| "Confirm that with fine tiles before you rely on it.".into()),
        }
    }

    /// `measure` is what the conflict asks for if it is real.
    pub(crate) fn advice(&self, basis: &Basis, measure: &str) -> String {
        let next = self.next_step(basis).map(|step| format!(" {step}")).unwrap_or_default();
        let shields = match (self.path.coverage.is_known(), self.opinion.only_coarse_shields) {
            (false, _) => "the gas in the air alone shields",
            (_, true) => "terrain probably shields",
            _ => "terrain shields",
        };
        match (self.opinion.standing, self.opinion.level) {
            (Standing::Stands, _) => measure.into(),
            (Standing::Unknown, _) => {
                format!("Treat it as real while its terrain is not known. {measure}{next}")
            }
            (Standing::Shielded, TerrainLevel::Receiver { .. }) => {
                format!("Nothing, unless interference is reported: {shields} this receiver.{next}")
            }
            (Standing::Shielded, _) => format!(
                "Not urgent, since {shields} it.{next} The agreement judges in free space, so it \
                 is still a breach, and that loss is a reason to agree terms. {measure}"
            ),
        }
    }
}
