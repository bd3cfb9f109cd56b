//! One conflict of a survey as a file's report lists it.

use fwacoord_core::{Conflict, Db, Study, Surveyed};

use super::case::CaseMark;
use super::echo::is_echo;
use super::shielding::Shielding;
use super::told::Development;

/// A source this far below the permitted sum has no real part in a risk.
const REAL_PART: Db = Db(14.0);

/// What a conflict of the survey means for the officer.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Listed {
    /// `None` if it does not concern us.
    pub mark: Option<CaseMark>,
    /// What has changed since the officer was last told.
    pub developments: Vec<Development>,
}

impl Listed {
    /// The conflict with only the study's own stations, if it has any and terrain says the same of
    /// those. `None` if it is not theirs, and its case has no news.
    pub fn shown<'a>(
        &self,
        surveyed: &Surveyed<'a>,
        study: &Study<'a>,
        has_news: impl Fn(i64) -> bool,
    ) -> Option<Conflict<'a>> {
        let mut conflict = surveyed.conflict.clone();
        let is_theirs = match &mut conflict {
            Conflict::Exceeds { station, .. } => study.is_studied(station),
            Conflict::Sum { stations, .. } => {
                stations.retain(|part| study.is_studied(part.station));
                !stations.is_empty()
            }
            Conflict::Interference { victim, .. } => {
                let mut real = victim
                    .interferers
                    .iter()
                    .filter(|one| victim.permitted - one.interference < REAL_PART);
                study.is_studied(victim.station) || real.any(|one| study.is_studied(one.station))
            }
        };
        let standing = |conflict| study.brief_opinion(conflict).map(Shielding::from);
        // An echo has no headline of its own, so it needs no second opinion for fewer stations.
        if is_theirs
            && !is_echo(&conflict)
            && standing(&conflict) == surveyed.brief.map(Shielding::from)
        {
            return Some(conflict);
        }
        (is_theirs || self.mark.is_none_or(|mark| has_news(mark.number)))
            .then(|| surveyed.conflict.clone())
    }
}
