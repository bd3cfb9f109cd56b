//! What a [`Study`](crate::Study) finds.

use std::fmt;
use std::sync::Arc;

use serde::Serialize;

use crate::{
    Administration, Assignment, Band, Channel, Db, Dbw, Degrees, Megahertz, Metres, Pfd, Position,
    SiteDoubt, Zone,
};

/// What the agreement says of one transmitter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Verdict {
    /// Alone, it is above the limit at some test point.
    Exceeds,
    /// Somewhere the sum is above the limit, and its own pfd there is within 20 dB of the limit.
    Contributes,
    /// Neither.
    Compliant,
    /// It is in another band, a passive repeater, or not notified by a signatory.
    NotCovered,
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Exceeds => "exceeds",
            Self::Contributes => "contributes",
            Self::Compliant => "compliant",
            Self::NotCovered => "not-covered",
        })
    }
}

/// The two kinds of test line.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, serde::Deserialize,
)]
#[serde(rename_all = "lowercase")]
pub enum Line {
    /// Clause 3.4: the border, where the channel is someone else's.
    Border,
    /// Clause 3.3: 15 km inside the neighbour, where the channel is the transmitter's.
    Preferential,
}

impl Line {
    /// The clause that sets the limit on this line.
    pub fn clause(self) -> &'static str {
        if self == Self::Border { "3.4" } else { "3.3" }
    }
}

impl fmt::Display for Line {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(if *self == Self::Border { "border" } else { "preferential" })
    }
}

/// A pfd held against the limit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Reading {
    pub(crate) exact: Pfd,
    pub(crate) limit: Pfd,
}

impl Reading {
    /// So close to the limit the calculation cannot tell, and does not say "compliant".
    pub(crate) const DOUBT: Db = Db(0.001);

    /// Whether the pfd is above the limit.
    pub fn is_breach(self) -> bool {
        self.exact > self.limit - Self::DOUBT
    }

    /// Limit minus pfd, to 0.01 dB. Negative exactly when it is a breach.
    pub fn margin(self) -> Db {
        let hundredths = ((self.limit - self.exact).0 * 100.0).round();
        Db(if self.is_breach() { hundredths.min(-1.0) } else { hundredths } / 100.0)
    }

    /// The pfd, rounded to agree with the margin.
    pub fn pfd(self) -> Pfd {
        Pfd(((self.limit - self.margin()).0 * 1e6).round() / 1e6)
    }

    /// The limit that applies.
    pub fn limit(self) -> Pfd {
        self.limit
    }
}

/// A place where a channel is tested.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct TestPoint {
    /// The country that is protected.
    pub neighbour: Administration,
    /// The line that the point is on.
    pub line: Line,
    /// The point's zone.
    pub zone: Zone,
    /// The channel for which it is a test point.
    pub channel: Channel,
    /// The half of the band.
    pub band: Band,
    /// Whose the channel is in this zone.
    pub preferential_for: Administration,
    /// Where it is.
    pub position: Position,
    /// The accommodation and operators' agreements that the rule there rests on.
    pub rests_on: Vec<Arc<str>>,
}

/// How one transmitter's pfd at one point comes about.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Budget {
    /// From the site to the point.
    pub distance: Metres,
    /// From the site to the point.
    pub bearing: Degrees,
    /// Clockwise from the main beam, -180° to 180°.
    pub off_axis: Degrees,
    /// As notified.
    pub eirp: Dbw,
    /// 10 log of the bandwidth in MHz.
    pub bandwidth: Db,
    /// The pattern's attenuation toward the point.
    pub antenna: Db,
    /// 10 log(4π d²).
    pub spreading: Db,
    /// Zero unless the agreement file sets a gas loss.
    pub gas: Db,
    /// The e.i.r.p. less the four terms above.
    pub pfd: Pfd,
}

/// One transmitter's worst point toward one neighbour on one kind of line.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Level {
    /// Where.
    pub point: TestPoint,
    /// How much.
    pub reading: Reading,
    /// Why.
    pub budget: Budget,
}

/// One transmitter's worst point on a border where the agreement sets no limit.
/// It is for information: no verdict rests on it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct UntestedLevel {
    /// The signatory with which this stretch has no zone; `None` toward non-signatories.
    pub neighbour: Option<Administration>,
    /// Where.
    pub position: Position,
    /// Against the limit that holds on the tested borders.
    pub reading: Reading,
    /// Why.
    pub budget: Budget,
    /// If it keeps the limit alone but counts in a sum above it: that sum at one such place,
    /// which need not be the worst.
    pub sum: Option<(Position, Reading)>,
}

impl UntestedLevel {
    /// Alone or summed.
    pub fn is_above_limit(&self) -> bool {
        self.reading.is_breach() || self.sum.is_some()
    }
}

/// All that is found of one transmitter.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct TransmitterResult<'a> {
    /// The transmitter.
    pub station: &'a Assignment,
    /// Over all neighbours.
    pub verdict: Verdict,
    /// Worst first: all within 20 dB of the limit, and always the worst.
    pub levels: Vec<Level>,
    /// Worst first: those within 20 dB of the limit, and the nearest border if it is untested.
    pub untested: Vec<UntestedLevel>,
    /// Why the verdict cannot be relied on, if so.
    pub site_doubt: Option<SiteDoubt>,
    /// The accommodations, operators' agreements and withdrawals that the verdict rests on.
    pub rests_on: Vec<Arc<str>>,
}

/// One transmitter's part in a sum.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Contribution<'a> {
    /// The transmitter.
    pub station: &'a Assignment,
    /// Its pfd at the sum's point.
    pub budget: Budget,
}

/// Clause 3.6: one administration's summed pfd at one point and frequency.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Aggregate<'a> {
    /// Whose transmitters are summed.
    pub administration: Administration,
    /// Where.
    pub point: TestPoint,
    /// The lowest and highest frequency at which the sum is this high.
    pub frequencies: [Megahertz; 2],
    /// The sum.
    pub reading: Reading,
    /// The strongest, in order.
    pub contributors: Vec<Contribution<'a>>,
    /// How many more there are, and their sum.
    pub others: Option<(usize, Pfd)>,
}

impl<'a> Aggregate<'a> {
    /// A part with less than a twentieth of the strongest has no real share.
    const FAINTER: Db = Db(13.0);

    /// The share of a part in this sum, from 0 to 1.
    pub fn share_of(&self, part: Pfd) -> f64 {
        (part - self.reading.exact).linear()
    }

    /// The same sum, in which only the stations that make it are named.
    pub fn by_its_makers(&self) -> Self {
        let strongest = self.contributors.first().map(|part| part.budget.pfd).unwrap_or_default();
        let makes = |part: &&Contribution<'a>| strongest - part.budget.pfd <= Self::FAINTER;
        let (makers, faint): (Vec<_>, Vec<_>) = self.contributors.iter().partition(makes);
        let others = (faint.iter().map(|part| (1, part.budget.pfd)).chain(self.others))
            .reduce(|a, b| (a.0 + b.0, Pfd::from_linear(a.1.linear() + b.1.linear())));
        Self { contributors: makers.into_iter().cloned().collect(), others, ..self.clone() }
    }
}

/// One transmitter's interference at a receiver.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Interferer<'a> {
    /// The transmitter.
    pub station: &'a Assignment,
    /// Along the ground.
    pub distance: Metres,
    /// In a straight line.
    pub slant: Metres,
    /// Off the transmitter's main beam, and off the receiver's.
    pub off_axis: [Degrees; 2],
    /// The two co-polar attenuations at those angles.
    pub attenuations: [Db; 2],
    /// The attenuation of both antennas: the sum of those, unless the cross-polar parts count.
    pub antennas: Db,
    /// In free space.
    pub path_loss: Db,
    /// By the two masks.
    pub rejection: Db,
    /// At the receiver's input.
    pub interference: Dbw,
}

/// A receiver with the summed interference of all other administrations.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Victim<'a> {
    /// The receiver.
    pub station: &'a Assignment,
    /// Its noise.
    pub noise: Dbw,
    /// The sum.
    pub interference: Dbw,
    /// The highest sum that is no risk.
    pub permitted: Dbw,
    /// Its threshold degradation.
    pub degradation: Db,
    /// In order: the strongest, the strongest of each administration, and of those under study.
    pub interferers: Vec<Interferer<'a>>,
    /// How many more there are, and their sum.
    pub others: Option<(usize, Dbw)>,
}

impl Victim<'_> {
    /// Whether the threshold degradation is above what is permitted.
    pub fn is_at_risk(&self) -> bool {
        self.interference > self.permitted
    }
}

/// The figures of a study.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Assessment<'a> {
    /// Every transmitter under study, in the order given.
    pub transmitters: Vec<TransmitterResult<'a>>,
    /// On their channels, the worst sums that are within 20 dB of the limit.
    pub aggregates: Vec<Aggregate<'a>>,
    /// The receivers concerned whose interference is above their noise - 20 dB.
    pub victims: Vec<Victim<'a>>,
}

/// Why a sum is above the limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum SumCause {
    /// Transmitters that each keep the limit exceed it together.
    Together,
    /// It is above only because of a transmitter that exceeds alone.
    BesideBreach,
    /// No transmitter there is within 20 dB of the limit.
    ManyWeak,
}

/// Something that a person must deal with.
#[derive(Clone, Debug, PartialEq)]
pub enum Conflict<'a> {
    /// A transmitter is above the limit alone.
    Exceeds {
        /// The transmitter.
        station: &'a Assignment,
        /// Its worst point on this line.
        level: Level,
    },
    /// A sum is above the limit.
    Sum {
        /// The worst point at which `stations` count; beside a breach, a point of that breach.
        sum: Aggregate<'a>,
        /// The transmitters that this conflict is raised for, strongest first.
        stations: Vec<Contribution<'a>>,
        /// Why.
        cause: SumCause,
    },
    /// A receiver is at risk of harmful interference.
    Interference {
        /// The receiver.
        victim: Victim<'a>,
        /// Those whose new or changed stations, or whose exposure to them, make this news.
        parties: Vec<Administration>,
    },
}

impl Conflict<'_> {
    /// Whether this administration causes it or suffers from it.
    pub fn concerns(&self, us: Administration) -> bool {
        match self {
            Self::Exceeds { station, level } => {
                us == station.administration || us == level.point.neighbour
            }
            Self::Sum { sum, .. } => us == sum.administration || us == sum.point.neighbour,
            Self::Interference { parties, .. } => parties.contains(&us),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rounding_never_hides_or_invents_a_breach() {
        let shown = |pfd| {
            let reading = Reading { exact: Pfd(pfd), limit: Pfd(-105.0) };
            (reading.is_breach(), format!("{:.2} {:.2}", reading.pfd(), reading.margin()))
        };
        assert_eq!(shown(-104.999), (true, "-104.99 -0.01".into()));
        assert_eq!(shown(-105.002), (false, "-105.00 0.00".into()));
        assert_eq!(shown(-98.214), (true, "-98.21 -6.79".into()));
    }
}
