//! Interference from one transmitter at one receiver, over a smooth earth without terrain.
//!
//! I = e.i.r.p. + gain - feeder loss - antennas - 20 log(4π s / λ) - rejection

use std::f64::consts::PI;

use glam::DVec2;

use crate::antenna::{Antenna, angle, least_cross_polar};
use crate::geography::{LocalFrame, Point};
use crate::{AntennaKind, Assignment, Db, Dbw, Degrees, Interferer, Megahertz, Metres};

/// Four thirds of the true radius, for standard refraction.
pub(super) const EFFECTIVE_EARTH_RADIUS_M: f64 = 8_495_000.0;
/// Near enough everywhere for the arc over a chord.
pub(super) const EARTH_RADIUS_M: f32 = 6_381_000.0;
const SPEED_OF_LIGHT_M_PER_US: f64 = 299.792_458;

/// 20 log(4π s / λ)
pub(crate) fn free_space_loss(frequency: Megahertz, metres: f64) -> Db {
    Db(20.0 * (4.0 * PI * metres * frequency.0 / SPEED_OF_LIGHT_M_PER_US).log10())
}

/// The cosine and sine of atan(Δh / d) - d / 2a. The second term is small enough for a series.
#[inline]
fn elevation(distance: f64, rise: f64) -> DVec2 {
    let dip = distance / (2.0 * EFFECTIVE_EARTH_RADIUS_M);
    let lowered = DVec2::new(1.0 - dip * dip / 2.0, dip * dip * dip / 6.0 - dip);
    DVec2::new(distance, rise).normalize_or(DVec2::X).rotate(lowered)
}

/// Either end of an interference path.
pub(crate) struct Terminal<'a> {
    pub(crate) station: &'a Assignment,
    pub(super) frame: LocalFrame,
    pub(super) co_polar: Antenna,
    pub(super) cross_polar: Option<Antenna>,
    /// Without that pattern: the most cross-polar gain, as a ratio.
    cross_polar_ceiling: f64,
    pub(super) height: Option<f64>,
    /// Infinite where the height is not known.
    pub(super) horizon: f64,
    /// The cosine and sine of a dish's elevation.
    pub(super) tilt: Option<DVec2>,
    /// What an isotropic antenna would receive of it in the main beam, in watts.
    pub(super) at_one_metre: f64,
    /// As a receiver: gain less feeder loss, as a ratio.
    pub(super) net_gain: f64,
}

/// How one end sees the other: vectors whose x runs along its main beam.
#[derive(Clone, Copy)]
struct Aim {
    in_azimuth: DVec2,
    /// For a dish whose elevation is known.
    in_space: Option<DVec2>,
}

impl Aim {
    fn read_by(self, antenna: &Antenna) -> DVec2 {
        self.in_space.filter(|_| antenna.is_mirrored()).unwrap_or(self.in_azimuth)
    }

    fn gain(self, antenna: &Antenna) -> f64 {
        antenna.gain_toward(self.read_by(antenna))
    }
}

/// The way from a transmitter to a receiver within its horizon.
struct Path {
    distance: f64,
    slant: f64,
    /// The transmitter's, then the receiver's.
    aims: [Aim; 2],
}

impl<'a> Terminal<'a> {
    pub(crate) fn new(station: &'a Assignment) -> Self {
        let (height, co_polar) = (station.height(), Antenna::of(station));
        let is_round = station.antenna == AntennaKind::Dish && co_polar.is_mirrored();
        let wavelength = SPEED_OF_LIGHT_M_PER_US / station.tx_frequency_mhz.unwrap_or_default().0;
        Self {
            station,
            frame: LocalFrame::new(station.site(), station.azimuth_deg.unwrap_or_default()),
            co_polar,
            cross_polar: station.cross_pattern.clone().map(Antenna::Table),
            cross_polar_ceiling: Db(-least_cross_polar(station.gain_dbi).0).linear(),
            height,
            horizon: height
                .map_or(f64::INFINITY, |h| (2.0 * EFFECTIVE_EARTH_RADIUS_M * h.max(0.0)).sqrt()),
            tilt: station
                .elevation_deg
                .filter(|_| is_round)
                .map(|tilt| DVec2::from_angle(tilt.0.to_radians())),
            at_one_metre: station.eirp_dbw.map_or(0.0, Dbw::linear)
                * (wavelength / (4.0 * PI)).powi(2),
            net_gain: (station.gain_dbi.unwrap_or_default()
                - station.feeder_loss_db.unwrap_or_default())
            .linear(),
        }
    }

    pub(crate) fn site(&self) -> Point {
        self.frame.origin()
    }

    /// This transmitter's interference at `receiver` in watts, before the masks;
    /// `None` beyond the horizon.
    pub(crate) fn watts_at(&self, receiver: &Terminal<'_>) -> Option<f64> {
        let path = self.path_to(receiver)?;
        Some(self.watts_over(&path, receiver, self.antennas(receiver, &path)))
    }

    fn watts_over(&self, path: &Path, receiver: &Terminal<'_>, antennas: f64) -> f64 {
        self.at_one_metre * receiver.net_gain * antennas / (path.slant * path.slant)
    }

    /// The same, term by term.
    pub(crate) fn interferes_with(
        &self,
        receiver: &Terminal<'_>,
        rejection: Db,
    ) -> Option<Interferer<'a>> {
        let path = self.path_to(receiver)?;
        let ends = [(path.aims[0], &self.co_polar), (path.aims[1], &receiver.co_polar)];
        let antennas = self.antennas(receiver, &path);
        Some(Interferer {
            station: self.station,
            distance: Metres(path.distance),
            slant: Metres(path.slant),
            off_axis: ends.map(|(aim, antenna)| Degrees(angle::degrees(aim.read_by(antenna)))),
            attenuations: ends.map(|(aim, antenna)| Db::from_linear(1.0 / aim.gain(antenna))),
            antennas: Db::from_linear(1.0 / antennas),
            path_loss: free_space_loss(self.station.tx_frequency_mhz?, path.slant),
            rejection,
            interference: Dbw::from_linear(self.watts_over(&path, receiver, antennas)) - rejection,
        })
    }

    #[inline]
    fn path_to(&self, receiver: &Terminal<'_>) -> Option<Path> {
        let reach = self.horizon + receiver.horizon;
        let chord_squared = Some(self.frame.origin().distance_squared(receiver.frame.origin()))
            .filter(|&c| c <= reach * reach)?;
        let distance = Some(self.frame.arc_over(chord_squared.sqrt()))
            .filter(|&distance| distance <= reach)?;
        let rise = receiver.height.zip(self.height).map(|(to, from)| to - from);
        let slant = DVec2::new(distance, rise.unwrap_or(0.0)).length();
        let aims = [
            self.aim(receiver, distance, rise),
            receiver.aim(self, distance, rise.map(|rise| -rise)),
        ];
        Some(Path { distance, slant: slant.max(1.0), aims })
    }

    /// The attenuation of both antennas, as a ratio of power.
    fn antennas(&self, receiver: &Terminal<'_>, Path { aims: [out, back], .. }: &Path) -> f64 {
        let (t, r) = (out.gain(&self.co_polar), back.gain(&receiver.co_polar));
        let are_notified = self.cross_polar.is_some() && receiver.cross_polar.is_some();
        let has_table = |end: &Terminal<'_>| matches!(end.co_polar, Antenna::Table(_));
        if !(are_notified || has_table(self) || has_table(receiver)) {
            return t * r;
        }
        let (t_cross, r_cross) = (self.cross_gain(*out, t), receiver.cross_gain(*back, r));
        let in_phase = |p: f64, q: f64| (p.sqrt() + q.sqrt()).powi(2);
        let (equal, crossed) =
            (in_phase(t * r, t_cross * r_cross), in_phase(t * r_cross, t_cross * r));
        let both = match self.station.polarisation.zip(receiver.station.polarisation) {
            Some((ours, theirs)) if ours == theirs => equal,
            Some(_) => crossed,
            None => equal.max(crossed),
        };
        // An assumed cross-polar pattern never earns a credit.
        if are_notified { both } else { both.max(t * r) }
    }

    fn cross_gain(&self, aim: Aim, co_polar: f64) -> f64 {
        match &self.cross_polar {
            Some(pattern) => aim.gain(pattern),
            None => co_polar.min(self.cross_polar_ceiling),
        }
    }

    #[inline]
    fn aim(&self, other: &Terminal<'_>, distance: f64, rise: Option<f64>) -> Aim {
        // Two antennas on one mast have no bearing, and are taken to face each other.
        let level = self.frame.project(other.frame.origin()).normalize_or(DVec2::X);
        let in_space = self.tilt.zip(rise).map(|(tilt, rise)| {
            let elevation = elevation(distance, rise);
            let (ahead, aside, up) = (elevation.x * level.x, elevation.x * level.y, elevation.y);
            DVec2::new(
                ahead * tilt.x + up * tilt.y,
                DVec2::new(aside, up * tilt.x - ahead * tilt.y).length(),
            )
        });
        Aim { in_azimuth: level, in_space }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Particulars, Polarisation, testing};

    /// Two dishes that face each other over 11,120 m from south to north.
    fn link(change: impl Fn(&mut Particulars, &mut Particulars)) -> Option<f64> {
        let [mut from, mut to] = [(48.0, 0.0), (48.1, 180.0)].map(|(latitude, azimuth)| {
            let mut end = testing::omni();
            (end.latitude, end.azimuth_deg) = (latitude, Some(Degrees(azimuth)));
            (end.antenna, end.gain_dbi) = (AntennaKind::Dish, Some(Db(40.0)));
            end
        });
        change(&mut from, &mut to);
        let [from, to] = [from, to].map(|end| Assignment::try_from(end).unwrap());
        let found = Terminal::new(&from).interferes_with(&Terminal::new(&to), Db(0.0));
        found.map(|found| (found.interference.0 * 100.0).round() / 100.0)
    }

    fn at_height(station: &mut Particulars, metres: f64) {
        (station.site_height_m, station.antenna_height_m) =
            (Some(Metres(metres)), Some(Metres(0.0)));
        station.elevation_deg = Some(Degrees(0.0));
    }

    #[test]
    fn facing_dishes_see_the_free_space_loss() {
        // 0 dBW + 40 dBi - (92.448 + 20 log 24.703 + 20 log 11.119)
        assert_eq!(link(|_, _| ()), Some(-101.22));
    }

    #[test]
    fn the_horizon_needs_both_heights() {
        // Two antennas at 1 m see each other over 8.2 km.
        assert_eq!(link(|a, b| [a, b].into_iter().for_each(|end| at_height(end, 1.0))), None);
        assert_eq!(link(|a, _| at_height(a, 1.0)), Some(-101.22));
    }

    #[test]
    fn an_unknown_elevation_earns_no_credit() {
        let uphill = |a: &mut Particulars, b: &mut Particulars| {
            at_height(a, 100.0);
            at_height(b, 600.0);
        };
        assert!(link(uphill).unwrap() < -125.0);
        let unknown = link(|a, b| {
            uphill(a, b);
            (a.elevation_deg, b.elevation_deg) = (None, None);
        });
        assert_eq!(unknown, Some(-101.23));
    }

    #[test]
    fn a_pattern_without_its_cross_polar_one_earns_no_credit() {
        let with = |table: &str, polarisation| {
            link(|a, b| {
                (a.pattern, b.pattern) = (table.parse().ok(), table.parse().ok());
                (a.polarisation, b.polarisation) = (Some(Polarisation::Vertical), polarisation);
            })
        };
        // At 15 dB down: 20 log(1 + 10^(-30/20)) more than both added, and no less when crossed.
        assert_eq!(with("0:15", Some(Polarisation::Vertical)), Some(-130.95));
        assert_eq!(with("0:15", Some(Polarisation::Horizontal)), Some(-131.22));
        // At 40 dB down, both polarisations are as strong and add in phase: 80 - 6.02 dB.
        for polarisation in [Some(Polarisation::Vertical), Some(Polarisation::Horizontal), None] {
            assert_eq!(with("0:40", polarisation), Some(-175.2));
        }
    }

    #[test]
    fn crossed_polarisations_count_only_when_both_are_known() {
        let with = |polarisation| {
            link(|a, b| {
                (a.cross_pattern, b.cross_pattern) = ("0:30".parse().ok(), "0:30".parse().ok());
                (a.polarisation, b.polarisation) = (Some(Polarisation::Vertical), polarisation);
            })
        };
        assert_eq!(with(Some(Polarisation::Horizontal)), Some(-125.2));
        assert_eq!(with(None), with(Some(Polarisation::Vertical)));
    }
}
