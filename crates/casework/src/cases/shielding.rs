//! What terrain says of a case, and what follows for the officer.

use fwacoord_core::{Basis, BriefOpinion, Conflict, SecondOpinion, Standing};
use serde::{Deserialize, Serialize};

/// A second opinion without its level. What needs a person most comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Shielding {
    /// The assessment.
    pub standing: Standing,
    /// It is shielded, and not only on the coarse model.
    pub is_confirmed: bool,
}

impl From<SecondOpinion> for Shielding {
    fn from(opinion: SecondOpinion) -> Self {
        BriefOpinion::from(opinion).into()
    }
}

impl From<BriefOpinion> for Shielding {
    fn from(opinion: BriefOpinion) -> Self {
        let is_confirmed = opinion.standing == Standing::Shielded && !opinion.only_coarse_shields;
        Self { standing: opinion.standing, is_confirmed }
    }
}

impl Shielding {
    /// Whether a conflict may wait for the reminder: fine tiles shield it, and agree with the heights
    /// of its sites. A site that does not fit the ground may be elsewhere, or its tile may be wrong.
    pub fn may_wait(self, conflict: &Conflict<'_>, basis: &Basis) -> bool {
        let stations = match conflict {
            Conflict::Exceeds { station, .. } => vec![*station],
            Conflict::Sum { sum, stations, .. } => {
                stations.iter().chain(&sum.contributors).map(|part| part.station).collect()
            }
            Conflict::Interference { victim, .. } => {
                victim.interferers.iter().map(|one| one.station).chain([victim.station]).collect()
            }
        };
        self.is_confirmed
            && stations.iter().all(|station| basis.site_height_doubt(station).is_none())
    }

    /// Whether a conflict is more real `now` than it was `told`. Without a model it was told as a
    /// worst case, so a first opinion is no news; but the end of an opinion that shielded it is.
    pub(super) fn is_news(told: Option<Self>, now: Option<Self>) -> bool {
        let now = now.unwrap_or(Self { standing: Standing::Unknown, is_confirmed: false });
        told.is_some_and(|told| now < told)
    }
}
