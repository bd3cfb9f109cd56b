//! What makes two conflicts the same one, however their figures and places move.

use std::collections::HashSet;
use std::ops::RangeInclusive;

use fwacoord_core::{Administration, Assignment, Conflict, Identity, SumCause};

use super::siting::band;

/// What a case is about: a transmitter toward one neighbour, a receiver, a sum of many weak stations,
/// or a request for an answer.
#[derive(Clone, Debug, PartialEq)]
pub struct Subject {
    /// The same for as long as the register lasts.
    pub key: String,
    /// `alone`, `sum`, `echo`, `weak`, `risk` or `request`.
    pub kind: String,
    /// Whose station or sum it is.
    pub administration: Administration,
    /// A sum of many weak stations has none.
    pub reference: Option<String>,
    /// Its frequencies in MHz.
    pub band: RangeInclusive<f64>,
    /// In dB above what is permitted.
    pub excess: f64,
}

impl Subject {
    /// The key of a receiver at risk.
    pub fn key_of_receiver(receiver: &Assignment) -> String {
        format!("risk {} {}", receiver.administration, receiver.reference)
    }

    /// That of a station which asks for an answer.
    pub fn of_request(station: &Assignment) -> Self {
        Self {
            key: format!("request {} {}", station.administration, station.reference),
            kind: "request".into(),
            administration: station.administration,
            reference: Some(station.reference.clone()),
            band: band(station, station.tx_frequency_mhz.or(station.rx_frequency_mhz)),
            excess: 0.0,
        }
    }

    /// Those of a conflict, each with its station.
    pub(crate) fn of<'a>(conflict: &Conflict<'a>) -> Vec<(Self, Option<&'a Assignment>)> {
        let of_station = |key, kind: &str, station: &'a Assignment, centre, excess| {
            let (administration, reference) =
                (station.administration, Some(station.reference.clone()));
            let (kind, band) = (kind.into(), band(station, centre));
            (Self { key, kind, administration, reference, band, excess }, Some(station))
        };
        let transmitter = |kind, station: &'a Assignment, neighbour, excess| {
            let key = format!("pfd {} {neighbour} {}", station.administration, station.reference);
            of_station(key, kind, station, station.tx_frequency_mhz, excess)
        };
        match conflict {
            Conflict::Exceeds { station, level } => {
                vec![transmitter(
                    "alone",
                    station,
                    level.point.neighbour,
                    -level.reading.margin().0,
                )]
            }
            Conflict::Sum { sum, cause: SumCause::ManyWeak, .. } => {
                let (administration, at, [low, high]) =
                    (sum.administration, &sum.point, sum.frequencies);
                let key = format!(
                    "weak {administration} {} {} {} {}",
                    at.neighbour, at.line, at.channel, at.band
                );
                let (kind, band, excess) = ("weak".into(), low.0..=high.0, -sum.reading.margin().0);
                vec![(Self { key, kind, administration, reference: None, band, excess }, None)]
            }
            Conflict::Sum { sum, stations, cause } => {
                // Beside a breach, the level is the other station's doing and has its case.
                let (kind, excess) = match cause {
                    SumCause::BesideBreach => ("echo", 0.0),
                    _ => ("sum", -sum.reading.margin().0),
                };
                let parts = stations.iter();
                parts
                    .map(|part| transmitter(kind, part.station, sum.point.neighbour, excess))
                    .collect()
            }
            Conflict::Interference { victim, .. } => {
                let (receiver, excess) =
                    (victim.station, (victim.interference - victim.permitted).0);
                let key = Self::key_of_receiver(receiver);
                vec![of_station(key, "risk", receiver, receiver.rx_frequency_mhz, excess)]
            }
        }
    }

    /// Whether it is a receiver at risk.
    pub fn is_receiver(&self) -> bool {
        self.kind == "risk"
    }

    pub(super) fn is_in_echo(&self) -> bool {
        self.kind == "echo"
    }

    /// A sum of many weak stations has none.
    pub fn station(&self) -> Option<Identity> {
        Some(Identity { administration: self.administration, reference: self.reference.clone()? })
    }

    /// Tells the assignments that must be studied to see how these subjects stand.
    pub fn selector(subjects: &[Self]) -> impl Fn(&Assignment) -> bool {
        let named: HashSet<_> = subjects
            .iter()
            .filter_map(|s| Some((s.administration, s.reference.as_deref()?)))
            .collect();
        let weak: Vec<_> = subjects.iter().filter(|subject| subject.reference.is_none()).collect();
        move |station| {
            let is_summed_in = |sum: &&Self| {
                let emission = band(station, station.tx_frequency_mhz);
                sum.administration == station.administration
                    && emission.start() < sum.band.end()
                    && sum.band.start() < emission.end()
            };
            named.contains(&(station.administration, station.reference.as_str()))
                || weak.iter().any(is_summed_in)
        }
    }

    /// The conflicts that are about one of these subjects.
    pub fn among<'c, 'a>(
        subjects: &[Self],
        conflicts: &'c [Conflict<'a>],
    ) -> Vec<&'c Conflict<'a>> {
        let keys: HashSet<_> = subjects.iter().map(|subject| &subject.key).collect();
        let is_about =
            |c: &&Conflict<'_>| Self::of(c).iter().any(|(one, _)| keys.contains(&one.key));
        conflicts.iter().filter(is_about).collect()
    }
}
