//! The ways in which a station and its partners can be changed, other than by their power.

use crate::link::{Sight, are_halves};
use crate::{
    AntennaKind, Assignment, Basis, Degrees, Megahertz, Particulars, Polarisation, StationType,
};

/// The effort of each measure, counted like decibels of power that are given up.
const RETUNING: f64 = 10.0;
const SWAPPING: f64 = 12.0;
const CROSSING: f64 = 8.0;
const TURNING: f64 = 4.0;
const PER_DEGREE: f64 = 0.1;
/// Of two channels, the nearer comes first.
const PER_MEGAHERTZ: f64 = 0.001;

/// Turned farther, a sector would serve another area.
const TURNS_DEG: [f64; 9] = [10.0, 20.0, 30.0, 40.0, 50.0, 60.0, 70.0, 80.0, 90.0];
/// Together with another channel, only every third of these is tried.
const COARSE_TURN_DEG: f64 = 30.0;

/// The default changes nothing.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Way {
    /// Of all frequencies.
    shift_mhz: f64,
    /// Whether the high and the low end change places.
    pub(super) swaps: bool,
    /// Whether all take the other polarisation.
    crosses: bool,
    /// Of the first station, clockwise.
    turn_deg: f64,
}

impl Way {
    /// All that can be tried with a station and its partners. The station comes first.
    pub(super) fn all(basis: &Basis, network: &[&Assignment]) -> Vec<Self> {
        let or_not =
            |is_possible: bool| [false, true].into_iter().filter(move |&it| !it || is_possible);
        // In a sector, which end is high is settled for the whole area.
        let is_link_end = |end: &&Assignment| {
            basis.covers(end)
                && end.antenna == AntennaKind::Dish
                && end.station_type.is_none_or(|kind| kind == StationType::PointToPoint)
        };
        let can_swap = network.len() == 2 && network.iter().all(is_link_end);
        // Without a notified pattern, the other polarisation earns no credit.
        let can_cross = network.iter().all(|end| end.polarisation.is_some())
            && network.iter().any(|end| end.cross_pattern.is_some() || end.pattern.is_some());
        let can_turn = network[0].antenna == AntennaKind::Sector;
        let turns = TURNS_DEG.into_iter().filter(|_| can_turn).flat_map(|turn| [turn, -turn]);

        let mut all = Vec::new();
        for shift_mhz in [0.0].into_iter().chain(shifts(basis, network)) {
            let is_tried = |turn: &f64| shift_mhz == 0.0 || turn % COARSE_TURN_DEG == 0.0;
            for turn_deg in [0.0].into_iter().chain(turns.clone().filter(is_tried)) {
                for swaps in or_not(can_swap) {
                    let way = |crosses| Self { shift_mhz, swaps, crosses, turn_deg };
                    all.extend(or_not(can_cross).map(way));
                }
            }
        }
        all.retain(|way| *way != Self::default());
        all
    }

    /// Which measures it takes.
    fn measures(self) -> [bool; 4] {
        [self.shift_mhz != 0.0, self.swaps, self.crosses, self.turn_deg != 0.0]
    }

    /// Whether it takes no measure that `other` does without.
    pub(super) fn is_part_of(self, other: Self) -> bool {
        self.measures().into_iter().zip(other.measures()).all(|(own, other)| other || !own)
    }

    pub(super) fn only_retunes(self) -> bool {
        self.measures() == [true, false, false, false]
    }

    pub(super) fn turns(self) -> bool {
        self.turn_deg != 0.0
    }

    /// Whether the pfd can be another, which polarisation alone does not bring about.
    pub(super) fn bears_on_pfd(self) -> bool {
        Self { crosses: false, ..self } != Self::default()
    }

    pub(super) fn effort(self) -> f64 {
        let efforts = self.measures().into_iter().zip([RETUNING, SWAPPING, CROSSING, TURNING]);
        efforts.filter_map(|(is_taken, effort)| is_taken.then_some(effort)).sum::<f64>()
            + PER_MEGAHERTZ * self.shift_mhz.abs()
            + PER_DEGREE * self.turn_deg.abs()
    }

    /// Each station as it would be. `None` if one would leave the band, its raster or the beam.
    pub(super) fn applied(self, basis: &Basis, network: &[&Assignment]) -> Option<Vec<Assignment>> {
        let changed = |(index, &station): (usize, &&Assignment)| {
            let mut after = Particulars::clone(station);
            for centre in [&mut after.tx_frequency_mhz, &mut after.rx_frequency_mhz] {
                *centre =
                    centre.map_or(Some(None), |now| self.tuned(basis, station, now).map(Some))?;
            }
            after.polarisation = after.polarisation.map(|now| match (now, self.crosses) {
                (Polarisation::Horizontal, true) => Polarisation::Vertical,
                (Polarisation::Vertical, true) => Polarisation::Horizontal,
                (now, false) => now,
            });
            if self.turns() && (index == 0 || are_halves(network[0], station)) {
                let turned = (after.azimuth_deg?.0 + self.turn_deg).rem_euclid(360.0);
                after.azimuth_deg = Some(Degrees(to_millionths(turned)));
            }
            Assignment::try_from(after).ok()
        };
        let after: Vec<_> = network.iter().enumerate().map(changed).collect::<Option<_>>()?;
        let is_lost = |other: &&Assignment| {
            basis.are_partners(network[0], other) && !Sight::new(&after[0], other).is_in_beam()
        };
        (!(self.turns() && network.iter().any(is_lost))).then_some(after)
    }

    fn tuned(self, basis: &Basis, station: &Assignment, now: Megahertz) -> Option<Megahertz> {
        let start = if self.swaps { basis.paired(now) } else { now };
        if start == now && self.shift_mhz == 0.0 {
            return Some(now);
        }
        let centre = Megahertz(to_millionths(start.0 + self.shift_mhz));
        let is_on_raster = |centre| basis.off_raster(station, centre).is_none();
        (basis.outside_bands(station, centre).is_none()
            && (is_on_raster(centre) || !is_on_raster(now)))
        .then_some(centre)
    }
}

fn to_millionths(value: f64) -> f64 {
    (value * 1e6).round() / 1e6
}

/// From the widest station's frequency to each other place of its raster in the same band.
fn shifts(basis: &Basis, network: &[&Assignment]) -> Vec<f64> {
    let agreement = &basis.agreement;
    let width = |station: &Assignment| station.channel_spacing().0;
    let places = |station: &Assignment| {
        let centre = station.tx_frequency_mhz.or(station.rx_frequency_mhz)?;
        let raster = agreement.rasters.iter().find(|raster| raster.0 >= width(station))?.0;
        let home = agreement.blocks_under(station.spectrum_around(centre)).next()?;
        let band = agreement.blocks[home].band;
        let last = agreement.blocks.iter().rfind(|block| block.band == band)?;
        let (start, end) = (agreement.start_of(band)?.0, last.spectrum.edges()[1].0);
        let shift = |step| to_millionths(start + raster * (f64::from(step) + 0.5) - centre.0);
        Some((0..((end - start) / raster) as u32).map(shift).filter(|&it| it != 0.0).collect())
    };
    let widest = network.iter().copied().max_by(|a, b| width(a).total_cmp(&width(b)));
    widest.filter(|station| basis.covers(station)).and_then(places).unwrap_or_default()
}
