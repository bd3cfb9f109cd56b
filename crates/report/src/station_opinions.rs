//! The second opinions of single stations, and their order.

use std::collections::HashMap;

use fwacoord_core::{Administration, Assignment, SecondOpinion, TransmitterResult, Victim};

/// Of the transmitters that exceed or contribute, and of the receivers at risk.
#[derive(Default)]
pub(crate) struct StationOpinions<'a> {
    pub(crate) transmitters: HashMap<Key<'a>, SecondOpinion>,
    pub(crate) receivers: HashMap<Key<'a>, SecondOpinion>,
}

pub(crate) type Key<'a> = (Administration, &'a str);

pub(crate) fn key(station: &Assignment) -> Key<'_> {
    (station.administration, &station.reference)
}

impl<'a> StationOpinions<'a> {
    pub(crate) fn of_transmitter(&self, result: &TransmitterResult<'a>) -> Option<SecondOpinion> {
        self.transmitters.get(&key(result.station)).copied()
    }

    pub(crate) fn of_receiver(&self, victim: &Victim<'a>) -> Option<SecondOpinion> {
        self.receivers.get(&key(victim.station)).copied()
    }
}

/// What stands sorts first, and what has no opinion last.
pub(crate) fn precedence(opinion: Option<SecondOpinion>) -> impl Ord {
    (opinion.is_none(), opinion.map(|opinion| (opinion.standing, !opinion.only_coarse_shields)))
}
