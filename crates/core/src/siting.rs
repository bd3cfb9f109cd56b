//! Sites from which the test lines give no figure that can be relied on.

use crate::SiteDoubt;
use crate::{Assignment, Basis, Metres};

impl Basis {
    /// Why a site's pfd may mean little. `None` too for a station that does not transmit in the band.
    pub fn site_doubt(&self, station: &Assignment) -> Option<SiteDoubt> {
        let emission = station.spectrum_around(station.tx_frequency_mhz?);
        if self.agreement.blocks_under(emission).is_empty() {
            return None;
        }
        let (home, site) = (station.administration, station.site());
        let own = self.borders.country(home)?;
        let countries = || self.signatories().iter().filter_map(|&who| self.borders.country(who));
        let host = countries().find(|c| c.administration != home && c.contains(site));
        let host = host.map(|country| country.administration);
        if !own.contains(site) {
            let distance = Metres(own.distance_to_edge(site.point(), f64::INFINITY)?);
            return Some(SiteDoubt::Outside { home, distance, host });
        }
        // A test line follows the neighbour's outline, which need not be the same as one's own.
        let near = countries().filter_map(|country| {
            let accuracy = self.borders.accuracy(country, site);
            Some((Metres(country.edge_near(site, accuracy.0)?), accuracy))
        });
        host.map(|host| SiteDoubt::Overlap { host }).or_else(|| {
            let (distance, accuracy) = near.min_by(|a, b| a.0.0.total_cmp(&b.0.0))?;
            Some(SiteDoubt::AtBorder { distance, accuracy })
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Position;
    use crate::testing::{adm, basis, moved, omni};

    fn doubt(whose: &str, site: Position) -> Option<SiteDoubt> {
        let mut station = omni();
        (station.administration, station.latitude, station.longitude) =
            (adm(whose), site.latitude, site.longitude);
        basis().site_doubt(&station.try_into().unwrap())
    }

    /// Where a country ends, on the way south from a place inside it.
    fn southern_edge(whose: &str, mut north: f64, longitude: f64) -> Position {
        let country = basis().borders.country(adm(whose)).unwrap();
        while country.contains(Position::new(north - 1e-5, longitude)) {
            north -= 1e-5;
        }
        Position::new(north, longitude)
    }

    fn accuracy(doubt: Option<SiteDoubt>) -> Option<f64> {
        doubt.map(|doubt| match doubt {
            SiteDoubt::AtBorder { accuracy, .. } => accuracy.0,
            other => panic!("{other}"),
        })
    }

    #[test]
    fn a_site_across_the_border_is_in_doubt() {
        let found = doubt("CZE", moved(southern_edge("CZE", 48.8, 16.25), 180.0, 400.0)).unwrap();
        assert!(found.to_string().contains("m outside CZE, in AUT"), "{found}");
    }

    #[test]
    fn the_accuracy_is_less_on_the_danube_and_on_lake_constance() {
        let inland = |whose, edge, metres| accuracy(doubt(whose, moved(edge, 0.0, metres)));
        let surveyed = southern_edge("CZE", 48.8, 16.25);
        assert_eq!([5.0, 100.0].map(|m| inland("CZE", surveyed, m)), [Some(10.0), None]);
        let danube = southern_edge("SVK", 47.8, 18.3);
        assert_eq!([200.0, 400.0].map(|m| inland("SVK", danube, m)), [Some(250.0), None]);
        let [lindau, bregenz] = [Position::new(47.546, 9.684), Position::new(47.503, 9.747)];
        assert_eq!([doubt("D", lindau), doubt("AUT", bregenz)].map(accuracy), [Some(5000.0); 2]);
    }
}
