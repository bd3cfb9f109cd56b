//! One path in full, for a person to look at.

use super::{Coverage, Emitter, Foot, Mast, Profiler};
use crate::p452::Losses;
use crate::{Basis, Db, Megahertz, Metres};

/// The way from one antenna to another.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct RadioPath {
    /// The transmitter, then the other end.
    pub ends: [Mast; 2],
    /// Of the signal.
    pub frequency: Megahertz,
    /// Along the ground.
    pub distance: Metres,
    /// The worst along the way. It is missing, too, where an antenna has no height.
    pub coverage: Coverage,
    /// What is lost beyond free space.
    pub excess: Db,
    /// `None` where the ground is not known, and under 200 m.
    pub profile: Option<PathProfile>,
}

/// The ground of a path, and what ITU-R P.452-18 makes of it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PathProfile {
    /// The distance from the transmitter, and the height above sea level.
    pub ground: Vec<(Metres, Metres)>,
    /// Above sea level.
    pub antennas: [Metres; 2],
    /// By each mechanism.
    pub losses: Losses,
    length: f64,
    earth_radius: f64,
    wavelength: f64,
}

impl PathProfile {
    /// How far the earth rises there above the straight line between its ends, under median refraction.
    pub fn bulge(&self, Metres(at): Metres) -> Metres {
        Metres(at * (self.length - at) / (2.0 * self.earth_radius))
    }

    /// The height of the straight line between the antennas.
    pub fn beam(&self, Metres(at): Metres) -> Metres {
        let [from, to] = self.antennas;
        Metres(from.0 + (to.0 - from.0) * at / self.length)
    }

    /// The radius of the first Fresnel zone.
    pub fn fresnel_radius(&self, Metres(at): Metres) -> Metres {
        Metres((self.wavelength * at * (self.length - at).max(0.0) / self.length).sqrt())
    }

    /// The transmitter's horizon, or else the ground that comes closest to the beam:
    /// its distance, and by how much it rises above the beam.
    pub fn obstacle(&self) -> (Metres, Metres) {
        let (at, ground) = self.ground[self.losses.obstacle];
        (at, Metres(ground.0 + self.bulge(at).0 - self.beam(at).0))
    }
}

impl Basis {
    /// The path between two antennas, on this basis's terrain.
    pub fn path(&self, ends: [Mast; 2], frequency: Megahertz) -> RadioPath {
        let (emitter, mut profiler) = (Emitter::new(frequency), Profiler::new(self.terrain()));
        let [from, to] = ends.map(|mast| Foot::new(mast, self.terrain()));
        let excess = profiler.excess(&emitter, &from, &to);
        let profile = excess.losses.map(|losses| PathProfile {
            ground: (profiler.distances.iter().zip(&profiler.heights))
                .map(|(&km, &height)| (Metres(km * 1000.0), Metres(height)))
                .collect(),
            antennas: [Metres(from.antenna), Metres(to.antenna)],
            losses,
            length: excess.metres,
            earth_radius: emitter.0.radii[0] * 1000.0,
            wavelength: emitter.0.wavelength(),
        });
        let (distance, coverage) = (Metres(excess.metres), excess.coverage);
        RadioPath { ends, frequency, distance, coverage, excess: Db(excess.db), profile }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Position;
    use crate::terrain::testing::Landscape;
    use crate::testing::{moved, omni};

    const SITE: Position = Position { latitude: 48.0, longitude: 16.0 };

    fn north(model: Landscape, from: Mast, metres: f64) -> RadioPath {
        let to = Mast::at_test_point(moved(from.position(), 0.0, metres));
        model.basis().path([from, to], Megahertz(25_000.0))
    }

    fn mast() -> Mast {
        Mast::new(SITE, Metres(30.0))
    }

    #[test]
    fn a_ridge_is_found_and_costs_tens_of_decibels() {
        let ridge =
            Landscape::fine(|at| if (at.latitude - 48.045).abs() < 5e-4 { 400.0 } else { 300.0 });
        let path = north(ridge, mast(), 9950.0);
        let profile = path.profile.unwrap();
        assert_eq!(profile.ground.len(), 101);
        let (at, above) = profile.obstacle();
        assert!((at.0 - 4975.0).abs() < 1.0 && (above.0 - 81.4).abs() < 0.1, "{at} {above}");
        assert!((profile.fresnel_radius(at).0 - 5.46).abs() < 0.01);
        assert!((45.0..55.0).contains(&path.excess.0));
    }

    #[test]
    fn a_short_path_has_no_excess_and_four_steps_are_the_fewest() {
        let wall = || {
            Landscape::fine(|at| if (48.0003..48.0015).contains(&at.latitude) { 90.0 } else { 0.0 })
        };
        assert_eq!(north(wall(), mast(), 199.0).excess, Db(0.0));
        let longer = north(wall(), mast(), 201.0);
        assert!(longer.excess.0 > 40.0);
        assert_eq!(longer.profile.unwrap().ground.len(), 5);
    }

    #[test]
    fn an_antenna_stands_on_the_higher_of_its_site_and_the_model() {
        let antenna = |model: Landscape, site: Option<f64>| {
            let mut station = omni();
            (station.site_height_m, station.antenna_height_m) =
                (site.map(Metres), Some(Metres(20.0)));
            north(model, Mast::of(&station), 5000.0).profile.unwrap().antennas.map(|h| h.0)
        };
        assert_eq!(antenna(Landscape::fine(|_| 300.0), None), [320.0, 310.0]);
        assert_eq!(antenna(Landscape::fine(|_| 300.0), Some(250.0)), [320.0, 310.0]);
        assert_eq!(antenna(Landscape::fine(|_| 300.0), Some(350.0)), [370.0, 310.0]);
        let coarse = Landscape::fine(|_| 300.0).covered(|_| Coverage::Coarse);
        assert_eq!(
            antenna(coarse, Some(250.0)),
            [320.0 + Landscape::SUMMIT, 310.0 + Landscape::SUMMIT]
        );
    }

    #[test]
    fn without_ground_there_is_gas_alone_and_on_a_damaged_tile_nothing() {
        let gap = |coverage| {
            let is_gap = |at: Position| (48.04..48.05).contains(&at.latitude);
            Landscape::fine(|_| 0.0)
                .covered(move |at| if is_gap(at) { coverage } else { Coverage::Fine })
        };
        let without_height = north(Landscape::fine(|_| 0.0), Mast::of(&omni()), 10_000.0);
        for path in [north(gap(Coverage::Missing), mast(), 10_000.0), without_height] {
            assert_eq!((path.coverage, path.profile), (Coverage::Missing, None));
            assert!((path.excess.0 - 1.462).abs() < 0.001);
        }
        assert_eq!(north(gap(Coverage::Damaged), mast(), 10_000.0).excess, Db(0.0));
    }
}
