//! Whether the beam of a link passes above the ground.

use super::{Coverage, PathProfile, RadioPath};
use crate::Metres;

/// A coarse cell says nothing of the ground this near a mast.
const COARSE_CELL: Metres = Metres(1000.0);

/// The place where the ground comes closest to a link's beam, under median refraction.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Clearance {
    /// From the first end.
    pub distance: Metres,
    /// How far the beam is above the ground there; negative if it is below.
    pub height: Metres,
    /// How much higher both antennas must be; zero or less if the path is clear.
    pub lacking: Metres,
    /// It rests on cells of about 1 km.
    pub is_rough: bool,
}

impl Clearance {
    /// With this much of the first Fresnel zone free, nothing is lost to the ground.
    pub const FREE_SHARE: f64 = 0.6;

    /// Whether that much is free all the way.
    pub fn is_clear(&self) -> bool {
        self.lacking.0 <= 0.0
    }
}

impl RadioPath {
    /// Between antennas at these heights above sea level. The profile's own stand on the highest
    /// ground around, which is the safe side for interference and the unsafe one here.
    pub(crate) fn clearance(&self, antennas: [Metres; 2]) -> Option<Clearance> {
        let mut profile: PathProfile = self.profile.clone()?;
        profile.antennas = antennas;
        let is_rough = self.coverage == Coverage::Coarse;
        let verge = if is_rough { COARSE_CELL.0 } else { 1.0 };
        let between = (profile.ground.iter())
            .filter(|(at, _)| (verge..=self.distance.0 - verge).contains(&at.0));
        let at_sample = |&(distance, ground): &(Metres, Metres)| {
            let height = Metres(profile.beam(distance).0 - profile.bulge(distance).0 - ground.0);
            let needed = Clearance::FREE_SHARE * profile.fresnel_radius(distance).0;
            Clearance { distance, height, lacking: Metres(needed - height.0), is_rough }
        };
        between.map(at_sample).max_by(|a, b| a.lacking.0.total_cmp(&b.lacking.0))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::terrain::testing::Landscape;
    use crate::testing::moved;
    use crate::{Mast, Megahertz, Position};

    fn over_a_ridge(coverage: Coverage, metres: f64, antennas: f64) -> Option<Clearance> {
        let site = Position::new(48.0, 16.0);
        let ridge = |at: Position| if (at.latitude - 48.045).abs() < 5e-4 { 400.0 } else { 300.0 };
        let ends = [site, moved(site, 0.0, metres)].map(|at| Mast::new(at, Metres(30.0)));
        let basis = Landscape::fine(ridge).covered(move |_| coverage).basis();
        basis.path(ends, Megahertz(25_000.0)).clearance([Metres(antennas); 2])
    }

    #[test]
    fn what_is_lacking_clears_the_ridge_the_bulge_and_the_fresnel_zone() {
        // 70 m of ridge, 1.4 m of bulge, and 0.6 of 5.46 m.
        for coverage in [Coverage::Fine, Coverage::Coarse] {
            let blocked = over_a_ridge(coverage, 9950.0, 330.0).unwrap();
            assert!((blocked.lacking.0 - 74.7).abs() < 0.1, "{blocked:?}");
            assert!(!over_a_ridge(coverage, 9950.0, 404.0).unwrap().is_clear());
            assert!(over_a_ridge(coverage, 9950.0, 405.0).unwrap().is_clear());
        }
    }

    #[test]
    fn a_model_that_cannot_tell_says_nothing() {
        assert_eq!(over_a_ridge(Coverage::Coarse, 1500.0, 330.0), None);
        assert_eq!(over_a_ridge(Coverage::Missing, 9950.0, 330.0), None);
    }
}
