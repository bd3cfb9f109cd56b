//! What a case is about, as far as lists are filtered and sorted by it.

use fwacoord_core::{Administration, Channel, Conflict, Db, Identity, Reading, TestPoint};
use jiff::civil::Date;

use super::shielding::Shielding;
use super::urgency::Urgency;
use crate::names::names;

names! {
    /// The sorts of cases.
    CaseKind {
        /// Interference that we or a neighbour have reported.
        Interference = "interference",
        /// A neighbour asks for an answer.
        Request = "request",
        /// A receiver is at risk.
        Receiver = "receiver",
        /// A transmitter exceeds the limit alone.
        Pfd = "pfd",
        /// Transmitters exceed it together.
        Sum = "sum",
    }
}

impl CaseKind {
    /// Whether the calculation finds it, and can find it gone.
    pub fn is_conflict(self) -> bool {
        !matches!(self, Self::Interference | Self::Request)
    }

    /// Of such a case. A request is due unless the officer has given it a later day.
    pub fn urgency(
        self,
        terrain: Option<Shielding>,
        margin: Option<Db>,
        due: Option<Date>,
        today: Date,
    ) -> Urgency {
        match self {
            Self::Interference => Urgency::REPORT,
            Self::Request if due > Some(today) => Urgency::LATER_REQUEST,
            Self::Request => Urgency::REQUEST,
            _ => Urgency::new(self == Self::Receiver, terrain, margin.unwrap_or_default()),
        }
    }
}

/// The facts of a case's title.
#[derive(Clone, Debug, PartialEq)]
pub struct Topic {
    /// Its sort.
    pub kind: CaseKind,
    /// Whose station or sum it is.
    pub administration: Option<Administration>,
    /// The transmitter or receiver. Of a sum the strongest that it names, if it names any.
    pub reference: Option<String>,
    /// The other side: toward whom the pfd is too high, or whose the strongest source at a receiver is.
    pub neighbour: Option<Administration>,
    /// Of a pfd's worst point.
    pub channel: Option<Channel>,
    /// Of the same point.
    pub zone: Option<String>,
    /// What is permitted less the level in free space, while the conflict lasts.
    pub margin: Option<Db>,
}

impl Topic {
    /// Of a case that is about one station, and has no figure.
    pub fn of_station(
        kind: CaseKind,
        station: Identity,
        neighbour: Option<Administration>,
    ) -> Self {
        let (administration, reference) = (Some(station.administration), Some(station.reference));
        Self { kind, administration, reference, neighbour, channel: None, zone: None, margin: None }
    }

    /// Of the conflict that gives a case its title.
    pub fn of(conflict: &Conflict<'_>) -> Self {
        let breach =
            |kind, whose, reference: Option<&String>, at: &TestPoint, level: Reading| Self {
                kind,
                administration: Some(whose),
                reference: reference.cloned(),
                neighbour: Some(at.neighbour),
                channel: Some(at.channel),
                zone: Some(at.zone.to_string()),
                margin: Some(level.margin()),
            };
        match conflict {
            Conflict::Exceeds { station, level } => {
                let (whose, reference) = (station.administration, Some(&station.reference));
                breach(CaseKind::Pfd, whose, reference, &level.point, level.reading)
            }
            Conflict::Sum { sum, stations, .. } => {
                let strongest = stations.first().map(|part| &part.station.reference);
                breach(CaseKind::Sum, sum.administration, strongest, &sum.point, sum.reading)
            }
            Conflict::Interference { victim, .. } => {
                let source = victim.interferers.first().map(|one| one.station.administration);
                let topic = Self::of_station(CaseKind::Receiver, victim.station.identity(), source);
                Self { margin: Some(victim.permitted - victim.interference), ..topic }
            }
        }
    }

    /// Its station, if it has one.
    pub fn station(&self) -> Option<Identity> {
        Some(Identity { administration: self.administration?, reference: self.reference.clone()? })
    }
}
