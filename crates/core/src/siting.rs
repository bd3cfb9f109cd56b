//! Sites from which the test lines give no figure that can be relied on.

use std::fmt;

use crate::{Administration, Assignment, Basis, Metres};

/// Why a transmitter's verdict needs a person, whatever it is.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum SiteDoubt {
    /// The site is not in its own country.
    #[non_exhaustive]
    Outside {
        /// That country.
        home: Administration,
        /// From its outline.
        distance: Metres,
        /// The signatory in which it lies, if any.
        host: Option<Administration>,
    },
    /// The outline of a neighbour holds the site too.
    #[non_exhaustive]
    Overlap {
        /// That neighbour.
        host: Administration,
    },
    /// The site is nearer to the border than the border's accuracy.
    #[non_exhaustive]
    AtBorder {
        /// From the nearest outline.
        distance: Metres,
        /// Of that outline, there.
        accuracy: Metres,
    },
}

impl SiteDoubt {
    /// What to do about it.
    pub fn advice(&self) -> &'static str {
        match self {
            Self::Outside { .. } => "have the coordinates confirmed or corrected",
            Self::Overlap { .. } => "check the site on an official map, and correct the outlines",
            Self::AtBorder { .. } => {
                "check the site and the direction of its beam on an official map"
            }
        }
    }
}

impl fmt::Display for SiteDoubt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const BEHIND: &str = "so the border may lie behind the antenna and the pfd means little";
        match self {
            Self::Outside { home, distance, host } => {
                let host = host.map(|host| format!(", in {host}")).unwrap_or_default();
                write!(f, "the site is {distance:.0} m outside {home}{host}, {BEHIND}")
            }
            Self::Overlap { host } => {
                write!(f, "the site is inside the outline of {host} too, {BEHIND}")
            }
            Self::AtBorder { distance, accuracy } => write!(
                f,
                "the site is {distance:.0} m from a border that is known only to {accuracy:.0} m \
                 there, so the pfd means little"
            ),
        }
    }
}

impl Basis {
    /// `None` too for a station that does not transmit in the band.
    pub(crate) fn site_doubt(&self, station: &Assignment) -> Option<SiteDoubt> {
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
