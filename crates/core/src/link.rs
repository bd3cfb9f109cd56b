//! Which stations talk to each other: as `far_end` names them, or as their frequencies and beams show.

use std::cell::LazyCell;

use crate::antenna::Antenna;
use crate::geography::{LocalFrame, Point};
use crate::interference::free_space_loss;
use crate::{AntennaKind, Assignment, Band, Basis, Channel, Db, Dbw, Megahertz, Metres, Position};

/// With less over its noise, a link does not carry even its simplest modulation.
pub(crate) const LEAST_MARGIN: Db = Db(10.0);
/// Rain allows no longer hop in this band, so stations farther apart fit only by chance.
pub(crate) const LONGEST_HOP_M: f64 = 50_000.0;
const METRES_PER_DEGREE: f64 = 111_000.0;
/// Antennas closer than this share a site, and have no bearing from each other.
const SHORTEST_HOP_M: f64 = 10.0;
/// A notified azimuth may be this far from the true one.
const AZIMUTH_TOLERANCE_DEG: f64 = 5.0;
const BEAM_EDGE_DB: f64 = 3.0;
/// A beam that ends within this angle of its axis is aimed at one station.
const NARROW_BEAM_DEG: f64 = 10.0;

/// Two stations that talk to each other.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Link<'a> {
    /// The station that was asked for, and its far end.
    pub ends: [&'a Assignment; 2],
    /// Whether a `far_end` says so. Otherwise the link is inferred.
    pub is_named: bool,
}

impl Link<'_> {
    /// Along the ground.
    pub fn length(&self) -> Metres {
        Metres(Sight::new(self.ends[0], self.ends[1]).distance)
    }
}

/// The wanted signal in one direction, in free space and without fading.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Reception {
    /// At the receiver's input.
    pub level: Dbw,
    /// Over its noise.
    pub margin: Db,
}

impl Reception {
    /// `None` without an e.i.r.p. or a receiving gain. A narrow beam is taken to be aligned,
    /// whatever azimuth and elevation were notified.
    pub fn of(from: &Assignment, to: &Assignment) -> Option<Self> {
        if from.passive || to.passive {
            return None;
        }
        let (out, back) = (Sight::new(from, to), Sight::new(to, from));
        let rise = from.height().zip(to.height()).map_or(0.0, |(from, to)| to - from);
        let path = free_space_loss(from.tx_frequency_mhz?, out.distance.hypot(rise).max(1.0));
        let gain = to.gain_dbi? - to.feeder_loss_db.unwrap_or_default();
        let level = from.eirp_dbw? + gain - path - out.loss() - back.loss();
        Some(Self { level, margin: level - to.noise() })
    }
}

/// How one station's antenna sees another station.
pub(crate) struct Sight {
    antenna: Antenna,
    distance: f64,
    /// Clockwise from the main beam.
    pub(crate) off_axis: f64,
}

impl Sight {
    pub(crate) fn new(from: &Assignment, to: &Assignment) -> Self {
        Self::from(from)(to.site().point())
    }

    /// For one site after another.
    pub(crate) fn from(station: &Assignment) -> impl Fn(Point) -> Self + use<> {
        let frame = LocalFrame::new(station.site(), station.azimuth_deg.unwrap_or_default());
        let antenna = Antenna::of(station);
        move |target| Self {
            antenna: antenna.clone(),
            distance: frame.arc_over(frame.origin().distance(target)),
            off_axis: frame.project(target).to_angle().to_degrees(),
        }
    }

    pub(crate) fn is_in_beam(&self) -> bool {
        let nearer = self.off_axis.clamp(-AZIMUTH_TOLERANCE_DEG, AZIMUTH_TOLERANCE_DEG);
        self.antenna.attenuation(self.off_axis - nearer) <= BEAM_EDGE_DB
    }

    fn is_narrow(&self) -> bool {
        self.antenna.attenuation(NARROW_BEAM_DEG) > BEAM_EDGE_DB
    }

    fn loss(&self) -> Db {
        Db(if self.is_narrow() { 0.0 } else { self.antenna.attenuation(self.off_axis) })
    }
}

/// The frequencies on which a station transmits and receives, in kHz.
pub(crate) type Tuning = [i64; 2];

impl Basis {
    /// The channels of Annex 1 that a station's signal overlaps on one of its frequencies.
    pub fn channels_at(&self, station: &Assignment, centre: Megahertz) -> Vec<Channel> {
        let blocks = self.agreement.blocks_under(station.spectrum_around(centre));
        self.agreement.blocks[blocks].iter().map(|block| block.channel).collect()
    }

    /// The same place in the other half of the band.
    pub(crate) fn paired(&self, centre: Megahertz) -> Megahertz {
        let spacing = self.agreement.duplex_spacing.0;
        let is_upper = self.agreement.start_of(Band::Upper).is_some_and(|start| centre >= start);
        Megahertz(centre.0 + if is_upper { -spacing } else { spacing })
    }

    /// A direction that was not notified is taken to be the pair of the other.
    pub(crate) fn tuning(&self, station: &Assignment) -> Tuning {
        let (tx, rx) = (station.tx_frequency_mhz, station.rx_frequency_mhz);
        [(tx, rx), (rx, tx)].map(|(own, other)| {
            let centre = own.unwrap_or_else(|| self.paired(other.unwrap_or_default()));
            (centre.0 * 1e3).round() as i64
        })
    }

    /// Whether each receives on the frequency on which the other transmits. A terminal may use
    /// only a part of its central station's channel.
    pub(crate) fn are_tuned_together(&self, a: &Assignment, b: &Assignment) -> bool {
        let ([a_tx, a_rx], [b_tx, b_rx]) = (self.tuning(a), self.tuning(b));
        let leeway = leeway(a, b).max(leeway(b, a));
        (a_tx - b_rx).abs() <= leeway && (a_rx - b_tx).abs() <= leeway
    }

    /// Whether the signal of one is wanted at the other.
    pub(crate) fn are_partners(&self, a: &Assignment, b: &Assignment) -> bool {
        if a.administration != b.administration {
            return false;
        }
        let are_two = || a.reference != b.reference;
        if names(a, b) || names(b, a) {
            return are_two();
        }
        let face_each_other = || {
            let (out, back) = (Sight::new(a, b), LazyCell::new(|| Sight::new(b, a)));
            (SHORTEST_HOP_M..=LONGEST_HOP_M).contains(&out.distance)
                && out.is_in_beam()
                && back.is_in_beam()
                && (out.is_narrow() || back.is_narrow())
        };
        !is_spoken_for(a)
            && !is_spoken_for(b)
            && are_near(a.site(), b.site())
            && self.are_tuned_together(a, b)
            && are_two()
            && face_each_other()
    }
}

/// A quick test that passes all within the longest hop.
fn are_near(a: Position, b: Position) -> bool {
    let is_near = |degrees: f64| degrees.abs() * METRES_PER_DEGREE <= LONGEST_HOP_M;
    is_near(a.latitude - b.latitude)
        && is_near((a.longitude - b.longitude) * a.latitude.to_radians().cos())
}

fn serves_many(station: &Assignment) -> bool {
    station.antenna != AntennaKind::Dish
}

/// Whether it talks to none but the one that it names.
fn is_spoken_for(station: &Assignment) -> bool {
    station.far_end.is_some() && !serves_many(station)
}

/// In kHz: how far the channel of a central station reaches from its centre.
pub(crate) fn reach(station: &Assignment) -> i64 {
    if serves_many(station) { (station.bandwidth().0 * 500.0) as i64 } else { 0 }
}

/// In kHz: how far from the centre of that channel a terminal can be.
fn leeway(central: &Assignment, terminal: &Assignment) -> i64 {
    (reach(central) - (terminal.bandwidth().0 * 500.0) as i64).max(0)
}

/// Whether they are the two directions of one antenna, as Annex 2B notifies them.
pub(crate) fn are_halves(a: &Assignment, b: &Assignment) -> bool {
    let is_split = |sends: &Assignment, listens: &Assignment| {
        sends.rx_frequency_mhz.is_none() && listens.tx_frequency_mhz.is_none()
    };
    (is_split(a, b) || is_split(b, a))
        && a.azimuth_deg == b.azimuth_deg
        && a.site().point().distance(b.site().point()) < SHORTEST_HOP_M
}

/// Whether one is notified to send, and the other to receive.
pub(crate) fn has_direction(a: &Assignment, b: &Assignment) -> bool {
    a.tx_frequency_mhz
        .and(b.rx_frequency_mhz)
        .or(b.tx_frequency_mhz.and(a.rx_frequency_mhz))
        .is_some()
}

pub(crate) fn names(station: &Assignment, other: &Assignment) -> bool {
    station.far_end.as_ref() == Some(&other.reference)
}
