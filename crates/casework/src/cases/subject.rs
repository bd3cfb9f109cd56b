//! What makes two conflicts the same one, however their figures and places move.

use std::collections::HashSet;
use std::ops::RangeInclusive;

use fwacoord_core::{Administration, Assignment, Conflict, Megahertz, SumCause};

/// What a case is about.
#[derive(Clone, Debug)]
#[allow(missing_docs)]
pub struct Subject {
    pub key: String,
    /// `alone`, `sum`, `weak` or `risk`.
    pub kind: String,
    pub administration: Administration,
    /// A sum of many weak stations has none.
    pub reference: Option<String>,
    /// What transmits outside these frequencies cannot affect it.
    pub band: RangeInclusive<f64>,
    pub excess: f64,
    /// With another site, frequency or strongest source it is not what the officer has seen.
    pub shape: String,
}

/// The frequencies that a station's emission, or else its masks, can reach round a centre.
fn around(
    station: &Assignment,
    centre: Option<Megahertz>,
    with_masks: bool,
) -> RangeInclusive<f64> {
    let width = station.bandwidth_mhz.unwrap_or_default().0.max(1.0);
    let masks =
        station.tx_mask.iter().chain(&station.rx_mask).filter_map(|mask| mask.points().last());
    let masked = masks
        .map(|end| end.0)
        .fold(3.5 * station.channel_spacing_mhz.map_or(width, |spacing| spacing.0), f64::max);
    let (centre, reach) =
        (centre.unwrap_or_default().0, if with_masks { masked } else { width / 2.0 });
    centre - reach..=centre + reach
}

/// To about a hundred metres, so that a new rounding is no move.
fn shape(station: &Assignment, centre: Option<Megahertz>) -> String {
    format!("{:.3} {:.3} {}", station.latitude, station.longitude, centre.unwrap_or_default())
}

fn overlap(a: &RangeInclusive<f64>, b: &RangeInclusive<f64>) -> bool {
    a.start() < b.end() && b.start() < a.end()
}

/// Whether two transmitters are summed.
pub(super) fn shares_a_frequency(a: &Assignment, b: &Assignment) -> bool {
    let emission = |station: &Assignment| around(station, station.tx_frequency_mhz, false);
    a.administration == b.administration && overlap(&emission(a), &emission(b))
}

impl Subject {
    /// The key of a receiver at risk.
    pub fn key_of_receiver(receiver: &Assignment) -> String {
        format!("risk {} {}", receiver.administration, receiver.reference)
    }

    pub(crate) fn of(conflict: &Conflict<'_>) -> Vec<Self> {
        let transmitter = |kind: &str, station: &Assignment, neighbour, excess| Self {
            key: format!("pfd {} {neighbour} {}", station.administration, station.reference),
            kind: kind.into(),
            administration: station.administration,
            reference: Some(station.reference.clone()),
            band: around(station, station.tx_frequency_mhz, false),
            shape: shape(station, station.tx_frequency_mhz),
            excess,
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
                let (at, [low, high]) = (&sum.point, sum.frequencies);
                vec![Self {
                    key: format!(
                        "weak {} {} {} {} {}",
                        sum.administration, at.neighbour, at.line, at.channel, at.band
                    ),
                    kind: "weak".into(),
                    administration: sum.administration,
                    reference: None,
                    band: low.0..=high.0,
                    shape: String::new(),
                    excess: -sum.reading.margin().0,
                }]
            }
            Conflict::Sum { sum, stations, cause } => stations
                .iter()
                .map(|part| {
                    // Beside a breach, the level is the other station's doing and has its own case.
                    let excess =
                        if *cause == SumCause::Together { -sum.reading.margin().0 } else { 0.0 };
                    transmitter("sum", part.station, sum.point.neighbour, excess)
                })
                .collect(),
            Conflict::Interference { victim, .. } => vec![Self {
                key: Self::key_of_receiver(victim.station),
                kind: "risk".into(),
                administration: victim.station.administration,
                reference: Some(victim.station.reference.clone()),
                band: around(victim.station, victim.station.rx_frequency_mhz, true),
                shape: (victim.interferers.iter().take(1))
                    .fold(shape(victim.station, victim.station.rx_frequency_mhz), |own, i| {
                        format!("{own} from {}", shape(i.station, i.station.tx_frequency_mhz))
                    }),
                excess: (victim.interference - victim.permitted).0,
            }],
        }
    }

    /// Whether it may end when this assignment is changed or deleted.
    pub(super) fn depends_on(&self, station: &Assignment) -> bool {
        let (is_own, is_risk) =
            (station.administration == self.administration, self.kind == "risk");
        if is_own && self.reference.as_ref() == Some(&station.reference) {
            return true;
        }
        self.kind != "alone" && is_own != is_risk && self.is_reached_by(station, is_risk)
    }

    fn is_reached_by(&self, station: &Assignment, with_masks: bool) -> bool {
        let emission = around(station, station.tx_frequency_mhz, with_masks);
        station.tx_frequency_mhz.is_some() && overlap(&emission, &self.band)
    }

    /// Tells the assignments that must be studied to see how these subjects stand.
    pub fn selector(subjects: &[Self]) -> impl Fn(&Assignment) -> bool {
        let named: HashSet<_> = subjects
            .iter()
            .filter_map(|s| Some((s.administration, s.reference.as_deref()?)))
            .collect();
        let weak: Vec<_> = subjects.iter().filter(|subject| subject.reference.is_none()).collect();
        move |station| {
            named.contains(&(station.administration, station.reference.as_str()))
                || weak.iter().any(|sum| {
                    sum.administration == station.administration
                        && sum.is_reached_by(station, false)
                })
        }
    }

    /// The conflicts that are about one of these subjects.
    pub fn among<'c, 'a>(
        subjects: &[Self],
        conflicts: &'c [Conflict<'a>],
    ) -> Vec<&'c Conflict<'a>> {
        let is_about = |conflict: &&Conflict<'_>| {
            Self::of(conflict).iter().any(|a| subjects.iter().any(|b| a.key == b.key))
        };
        conflicts.iter().filter(is_about).collect()
    }
}
