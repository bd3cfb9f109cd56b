//! Stations and random numbers for this crate's tests.

use std::sync::LazyLock;

use geographiclib_rs::{DirectGeodesic, Geodesic, InverseGeodesic};
use rand::rngs::Xoshiro256PlusPlus as Rng;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

use crate::*;

pub(crate) type TestRng = Rng;

pub(crate) fn rng(seed: u64) -> Rng {
    Rng::seed_from_u64(seed)
}

pub(crate) fn basis() -> &'static Basis {
    static BASIS: LazyLock<Basis> = LazyLock::new(|| Basis::built_in().unwrap());
    &BASIS
}

pub(crate) fn load(
    agreement: Option<Source<'_>>,
    borders: Option<Source<'_>>,
    cache: Option<&dyn Cache>,
) -> Result<Basis, Faults> {
    Basis::load(Sources { agreement, borders, terms: None }, basis().day(), cache)
}

pub(crate) fn adm(symbol: &str) -> Administration {
    symbol.parse().unwrap()
}

/// Metres and degrees, by Karney's algorithm.
pub(crate) fn geodesic(from: Position, to: Position) -> (f64, f64) {
    static EARTH: LazyLock<Geodesic> = LazyLock::new(Geodesic::wgs84);
    let (distance, bearing, _, _) =
        EARTH.inverse(from.latitude, from.longitude, to.latitude, to.longitude);
    (distance, bearing)
}

pub(crate) fn moved(from: Position, bearing: f64, metres: f64) -> Position {
    let (latitude, longitude) =
        Geodesic::wgs84().direct(from.latitude, from.longitude, bearing, metres);
    Position::new(latitude, longitude)
}

/// 0 dBW in Znojmo on channel 6, which is Austria's.
pub(crate) fn omni() -> Particulars {
    let mut station = Particulars::new(adm("CZE"), "T", Position::new(48.8555, 16.0488));
    station.tx_frequency_mhz = Some(Megahertz(24703.0));
    station.bandwidth_mhz = Some(Megahertz(28.0));
    station.eirp_dbw = Some(Dbw(0.0));
    station
}

/// Any of the four kinds, with beams down to 0.1° and tables with spikes, steps and a seam.
pub(crate) fn with_random_antenna(rng: &mut Rng, mut station: Particulars) -> Assignment {
    let seam = [0.0, 360.0, 359.99, 0.01, 180.0];
    station.azimuth_deg.get_or_insert(Degrees(if rng.random_bool(0.3) {
        *seam.choose(rng).unwrap()
    } else {
        rng.random_range(0.0..360.0)
    }));
    station.gain_dbi = Some(Db(rng.random_range(10.0..62.0)));
    station.beamwidth_deg = Some(Degrees(10f64.powf(rng.random_range(-0.5..2.3))));
    station.antenna =
        *[AntennaKind::Dish, AntennaKind::Dish, AntennaKind::Sector, AntennaKind::Omni]
            .choose(rng)
            .unwrap();
    if rng.random_bool(0.4) {
        let end = if rng.random_bool(0.7) { 360.0 } else { 180.0 };
        let (mut angle, mut table) = (0.0, "0:0".to_string());
        loop {
            angle += [0.0, 0.2, 3.0, 40.0, 90.0].choose(rng).unwrap();
            if angle > end {
                break;
            }
            table += &format!(" {angle}:{}", rng.random_range(0..60));
        }
        // Some tables come out with a lobe of no width, and are refused.
        station.pattern = table.parse().ok();
    }
    station.try_into().unwrap()
}

/// The ends `NAME-A` and `NAME-B` of a link like [`omni`], with dishes, and without `far_end`.
pub(crate) fn link(name: &str, site: Position, bearing: f64, metres: f64) -> [Particulars; 2] {
    let far = moved(site, bearing, metres);
    [("A", site, far, [24703.0, 25711.0]), ("B", far, site, [25711.0, 24703.0])].map(
        |(end, here, there, [tx, rx])| {
            let mut station = omni();
            station.reference = format!("{name}-{end}");
            (station.latitude, station.longitude) = (here.latitude, here.longitude);
            (station.antenna, station.gain_dbi) = (AntennaKind::Dish, Some(Db(38.0)));
            station.azimuth_deg = Some(Degrees(geodesic(here, there).1.rem_euclid(360.0)));
            station.tx_frequency_mhz = Some(Megahertz(tx));
            station.rx_frequency_mhz = Some(Megahertz(rx));
            station
        },
    )
}
