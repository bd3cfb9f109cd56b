//! Clause 2.4: which neighbours are told of a station, and as what.

use crate::geography::nearest_of;
use crate::pfd::{Goal, Search, Transmitter};
use crate::{Administration, Assignment, Basis, Line};

/// The HCM Agreement's coordination distance for this band.
const COORDINATION_DISTANCE_M: f64 = 40_000.0;

impl Basis {
    /// Clause 2.4: whether a neighbour should know of this station. It should if the site is
    /// within 40 km of that country, or the pfd toward it is within 20 dB of the limit.
    pub fn concerns(&self, station: &Assignment, neighbour: Administration) -> bool {
        let Some(country) = self.borders.country(neighbour).filter(|_| self.covers(station)) else {
            return false;
        };
        let is_heard = |centre| {
            let transmitter =
                Transmitter::new(station, station.spectrum_around(centre), &self.agreement);
            let blocks = &self.agreement.blocks[self.agreement.blocks_under(transmitter.emission)];
            let lines: Vec<_> = (self.lines_of(station.administration))
                .filter(|line| {
                    line.toward == neighbour && blocks.iter().any(|b| self.tests(b, line))
                })
                .collect();
            Search::new(self).run(&transmitter, &lines, Goal::WorstSignificant, None).is_some()
        };
        country.distance_to_edge(station.site().point(), COORDINATION_DISTANCE_M).is_some()
            || station.tx_frequency_mhz.is_some_and(is_heard)
    }

    /// Whether all of a station's channels are its own administration's at the point of the
    /// border with `neighbour` that is nearest to it.
    pub fn is_preferential(&self, station: &Assignment, neighbour: Administration) -> bool {
        let (own, site) = (station.administration, station.site().point());
        let border =
            self.lines_of(own).filter(|l| (l.toward, l.kind()) == (neighbour, Line::Border));
        let distances = border.filter_map(|line| {
            let (_, nearest) = nearest_of(line.pieces(&self.borders), site, f64::INFINITY)?;
            Some((nearest.distance, line))
        });
        let centre = station.tx_frequency_mhz.or(station.rx_frequency_mhz).unwrap_or_default();
        let blocks =
            &self.agreement.blocks[self.agreement.blocks_under(station.spectrum_around(centre))];
        distances.min_by(|a, b| a.0.total_cmp(&b.0)).is_some_and(|(_, line)| {
            !blocks.is_empty() && blocks.iter().all(|block| self.owner(block, line) == own)
        })
    }

    /// The centre of the lowest channel.
    pub fn lowest_centre(&self) -> crate::Megahertz {
        let [low, high] =
            self.agreement.blocks.first().map(|block| block.spectrum.edges()).unwrap_or_default();
        crate::Megahertz(low.0.midpoint(high.0))
    }
}
