//! Interference from one transmitter at one receiver, over a smooth earth without terrain.
//!
//! I = e.i.r.p. + gain - feeder loss - antennas - 20 log(4π s / λ) - rejection

use std::f64::consts::PI;

use crate::antenna::Antenna;
use crate::geography::LocalFrame;
use crate::{AntennaKind, Assignment, Db, Interferer, Metres};

/// Four thirds of the true radius, for standard refraction.
const EFFECTIVE_EARTH_RADIUS_M: f64 = 8_495_000.0;
const SPEED_OF_LIGHT_M_PER_US: f64 = 299.792_458;

/// Either end of an interference path.
pub(crate) struct Terminal<'a> {
    pub(crate) station: &'a Assignment,
    frame: LocalFrame,
    co_polar: Antenna,
    cross_polar: Option<Antenna>,
    height: Option<f64>,
    /// Infinite where the height is not known.
    horizon: f64,
}

/// How one end sees the other.
struct Aim {
    azimuth_difference: f64,
    angle_in_space: Option<f64>,
}

impl Aim {
    fn attenuation(&self, antenna: &Antenna) -> f64 {
        let angle = self.angle_in_space.filter(|_| antenna.is_mirrored());
        antenna.attenuation(angle.unwrap_or(self.azimuth_difference))
    }
}

impl<'a> Terminal<'a> {
    pub(crate) fn new(station: &'a Assignment) -> Self {
        let height = station.height();
        Self {
            station,
            frame: LocalFrame::new(station.site(), station.azimuth_deg.unwrap_or_default()),
            co_polar: Antenna::of(station),
            cross_polar: station.cross_pattern.clone().map(Antenna::Table),
            height,
            horizon: height
                .map_or(f64::INFINITY, |h| (2.0 * EFFECTIVE_EARTH_RADIUS_M * h.max(0.0)).sqrt()),
        }
    }

    /// This transmitter's interference at `receiver`; `None` beyond the horizon.
    pub(crate) fn interferes_with(&self, receiver: &Self, rejection: Db) -> Option<Interferer<'a>> {
        let chord = self.frame.origin().distance(receiver.frame.origin());
        if chord > self.horizon + receiver.horizon {
            return None;
        }
        let distance = self.frame.arc_over(chord);
        if distance > self.horizon + receiver.horizon {
            return None;
        }
        let rise = receiver.height.zip(self.height).map(|(to, from)| to - from);
        let slant = distance.hypot(rise.unwrap_or(0.0)).max(1.0);
        let wavelength = SPEED_OF_LIGHT_M_PER_US / self.station.tx_frequency_mhz?.0;
        let path_loss = Db(20.0 * (4.0 * PI * slant / wavelength).log10());
        let antennas = self.antennas(receiver, distance, rise);
        let received = self.station.eirp_dbw? + receiver.station.gain_dbi?
            - receiver.station.feeder_loss_db.unwrap_or_default();
        Some(Interferer {
            station: self.station,
            distance: Metres(distance),
            antennas,
            path_loss,
            rejection,
            interference: received - antennas - path_loss - rejection,
        })
    }

    fn antennas(&self, receiver: &Self, distance: f64, rise: Option<f64>) -> Db {
        let out = self.aim(receiver, distance, rise);
        let back = receiver.aim(self, distance, rise.map(|rise| -rise));
        let (t, r) = (out.attenuation(&self.co_polar), back.attenuation(&receiver.co_polar));
        let (Some(t_cross), Some(r_cross)) = (&self.cross_polar, &receiver.cross_polar) else {
            return Db(t + r);
        };
        let (t_cross, r_cross) = (out.attenuation(t_cross), back.attenuation(r_cross));
        let in_phase =
            |p: f64, q: f64| -20.0 * (10f64.powf(-p / 20.0) + 10f64.powf(-q / 20.0)).log10();
        let equal = in_phase(t + r, t_cross + r_cross);
        let crossed = in_phase(t + r_cross, t_cross + r);
        Db(match self.station.polarisation.zip(receiver.station.polarisation) {
            Some((ours, theirs)) if ours == theirs => equal,
            Some(_) => crossed,
            None => equal.min(crossed),
        })
    }

    fn aim(&self, other: &Self, distance: f64, rise: Option<f64>) -> Aim {
        let difference = self.frame.project(other.frame.origin()).to_angle();
        let is_round = self.station.antenna == AntennaKind::Dish && self.co_polar.is_mirrored();
        let tilt = self.station.elevation_deg.filter(|_| is_round);
        let angle_in_space = tilt.zip(rise).map(|(tilt, rise)| {
            let tilt = tilt.0.to_radians();
            let elevation = rise.atan2(distance) - distance / (2.0 * EFFECTIVE_EARTH_RADIUS_M);
            let cosine =
                tilt.sin() * elevation.sin() + tilt.cos() * elevation.cos() * difference.cos();
            cosine.clamp(-1.0, 1.0).acos().to_degrees()
        });
        Aim { azimuth_difference: difference.to_degrees(), angle_in_space }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Degrees, Particulars, Polarisation, testing};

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
