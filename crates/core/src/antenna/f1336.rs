//! ITU-R F.1336: the horizontal cut of the peak sector pattern for 6-70 GHz,
//! without its extra credit at the back.

use super::lobes::Lobes;
use crate::{Db, Degrees};

/// -12 dB.
const AT_BEAMWIDTH: f64 = 0.063_095_734_448_019_32;

#[derive(Clone, Debug)]
pub(crate) struct Sector {
    beamwidth: f64,
}

impl Sector {
    /// `beamwidth` is the full width between the 3 dB points.
    pub(super) fn new(beamwidth: Degrees) -> Self {
        Self { beamwidth: beamwidth.0 }
    }

    /// In dB at 0 to 180 degrees off axis. It never falls as the angle grows.
    pub(super) fn attenuation(&self, off_axis: f64) -> f64 {
        let x = off_axis / self.beamwidth;
        if x < 1.0 { 12.0 * x * x } else { 12.0 + 15.0 * x.log10() }
    }

    pub(super) fn lobes(&self) -> Lobes {
        let width = self.beamwidth;
        let side = AT_BEAMWIDTH * width * width.sqrt();
        Lobes { fall: 12.0 / (width * width), main_end: width, side, ..Lobes::OMNI }
    }

    /// The same as a ratio of power.
    pub(super) fn gain(&self, off_axis: f64) -> f64 {
        let x = off_axis / self.beamwidth;
        if x < 1.0 { Db(-12.0 * x * x).linear() } else { AT_BEAMWIDTH / (x * x.sqrt()) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn three_decibels_at_half_the_beamwidth() {
        let sector = Sector::new(Degrees(18.0));
        assert_eq!([0.0, 9.0, 18.0, 180.0].map(|a| sector.attenuation(a)), [0.0, 3.0, 12.0, 27.0]);
    }
}
