//! Slips that would take a station out of the assessment, or weaken it there, without a word.

use crate::quantity::Spectrum;
use crate::{Assignment, Basis, Diagnostic, Megahertz, Severity};

/// Fixed links with channels of a megahertz or more lie between these two.
const LOWEST_LINK: Megahertz = Megahertz(1350.0);
const HIGHEST_LINK: Megahertz = Megahertz(175_000.0);
/// No raster of the band has more channels.
const HIGHEST_CHANNEL_NUMBER: f64 = 300.0;
/// Wider than either half of the band (ERC T/R 13-02, Annex B).
const IMPOSSIBLE_BANDWIDTH: Megahertz = Megahertz(896.0);
/// A site this near to a border may lie on either side; outlines and coordinates are not exact.
const ON_THE_BORDER_M: f64 = 1000.0;
/// The other countries that border on a signatory, by ITU symbol and ISO code.
const NEIGHBOURS: [&str; 30] = [
    "BEL", "BE", "DNK", "DK", "F", "FR", "FRA", "HOL", "NL", "NLD", "HRV", "HR", "I", "IT", "ITA",
    "LIE", "LI", "LUX", "LU", "POL", "PL", "ROU", "RO", "SRB", "RS", "SUI", "CH", "CHE", "UKR",
    "UA",
];

impl Basis {
    pub(crate) fn slips(&self, station: &Assignment) -> Vec<Diagnostic> {
        let (tx, rx) = (station.tx_frequency_mhz, station.rx_frequency_mhz);
        let frequency = |field, centre: Option<_>, other| {
            let slip = self.wrong_unit(centre?).or(self.no_frequency(station, centre?));
            Some(slip.or(self.astray(station, centre?, other))?.in_field(field))
        };
        let mut slips = Vec::from_iter(frequency("tx_frequency_mhz", tx, rx));
        slips.extend(frequency("rx_frequency_mhz", rx, tx));
        if !station.passive && self.covers(station) {
            slips.extend(self.no_bandwidth(station).map(|slip| slip.in_field("bandwidth_mhz")));
        } else if !station.passive && self.is_in_band(station) {
            slips.extend(self.stranger(station).map(|slip| slip.in_field("administration")));
        }
        slips
    }

    fn is_band(&self, mhz: f64) -> bool {
        !self.agreement.blocks_under(Spectrum::around(Megahertz(mhz), Megahertz(1.0))).is_empty()
    }

    fn wrong_unit(&self, centre: Megahertz) -> Option<Diagnostic> {
        let (unit, factor) = [("GHz", 1e3), ("kHz", 1e-3), ("Hz", 1e-6)]
            .into_iter()
            .find(|(_, factor)| self.is_band(centre.0 * factor))?;
        let meant = tidy(centre.0 * factor);
        Some(Diagnostic::error(format!("{centre} looks like {unit}; in MHz that is {meant}")))
    }

    /// A channel's number, or a frequency whose decimal mark has moved.
    fn no_frequency(&self, station: &Assignment, centre: Megahertz) -> Option<Diagnostic> {
        let meant = || {
            [0.01, 0.1, 10.0, 100.0]
                .map(|f| tidy(centre.0 * f))
                .into_iter()
                .find(|&f| self.is_band(f))
        };
        let is_wide = station.bandwidth() >= Megahertz(1.0);
        let severity = if centre > HIGHEST_LINK || is_wide && centre.0 <= HIGHEST_CHANNEL_NUMBER {
            Severity::Error
        } else if is_wide && centre < LOWEST_LINK || centre.0.fract() != 0.0 && meant().is_some() {
            Severity::Attention
        } else {
            return None;
        };
        let cure = meant().map_or_else(
            || "write the centre frequency in MHz, not a channel's number".into(),
            |meant| format!("if its decimal mark has slipped, write {meant}"),
        );
        let cause = format!("no such link works on {centre} MHz, so it cannot be assessed; {cure}");
        Some(Diagnostic::new(severity, cause))
    }

    /// One direction in the band, and the other far from it.
    fn astray(
        &self,
        station: &Assignment,
        centre: Megahertz,
        other: Option<Megahertz>,
    ) -> Option<Diagnostic> {
        let other = other.filter(|other| self.is_band(other.0))?;
        let is_paired = ((centre.0 - other.0).abs() - self.agreement.duplex_spacing.0).abs() < 1.0;
        (!is_paired && self.agreement.blocks_under(station.spectrum_around(centre)).is_empty())
            .then(|| {
                doubt(format!(
                    "{centre} MHz is not in the band, though the other direction ({other} MHz) is; \
                 if it is mistyped, correct the file and send it again"
                ))
            })
    }

    /// The same power over a wider band gives a lower pfd.
    fn no_bandwidth(&self, station: &Assignment) -> Option<Diagnostic> {
        let (width, rasters) = (station.bandwidth(), &self.agreement.rasters);
        let widest = *rasters.last()?;
        if width > IMPOSSIBLE_BANDWIDTH {
            let meant = tidy(width.0 / 1e3);
            Some(Diagnostic::error(format!(
                "no radio in this band is {width} MHz wide; if that is kHz, write {meant}"
            )))
        } else if width > widest && width.0 != 2.0 * widest.0 {
            Some(doubt(format!(
                "{width} MHz is wider than any channel, and makes the pfd low; \
                 if it is kHz or has lost its decimal mark, correct the file and send it again"
            )))
        } else {
            let meant = rasters.iter().find(|raster| raster.0 == tidy(width.0 * 1e3))?;
            Some(doubt(format!(
                "no radio in this band is {width} MHz wide; if that is GHz, write {meant}"
            )))
        }
    }

    /// A slip in the administration's symbol: the site lies where no other country could have it,
    /// or the symbol is that of no country near the site.
    fn stranger(&self, station: &Assignment) -> Option<Diagnostic> {
        let (own, site) = (station.administration, station.site());
        let countries = || self.signatories().iter().filter_map(|&s| self.borders.country(s));
        let within = |metres| {
            countries().filter(move |country| {
                country.may_reach(site, metres)
                    && country.distance_to_edge(site.point(), metres).is_some()
            })
        };
        let is_neighbour =
            NEIGHBOURS.contains(&own.as_str()) || self.borders.country(own).is_some();
        // One outline alone is the border with a country that did not sign.
        let (place, host) = match countries().find(|country| country.contains(site)) {
            Some(_) if is_neighbour && within(ON_THE_BORDER_M).count() == 1 => return None,
            Some(host) => ("in", host.administration),
            None if is_neighbour => return None,
            None => ("near", within(self.preferential_distance().0).next()?.administration),
        };
        Some(doubt(format!(
            "{own} is no signatory, so the pfd was not tested, but the site lies {place} {host}; \
             if {host} or another signatory was meant, correct the file and send it again"
        )))
    }
}

fn doubt(cause: String) -> Diagnostic {
    Diagnostic::new(Severity::Attention, cause)
}

fn tidy(mhz: f64) -> f64 {
    (mhz * 1e6).round() / 1e6
}

#[cfg(test)]
mod tests {
    use crate::testing::{adm, basis, omni};
    use crate::*;

    #[track_caller]
    fn assert_slip(expected: Option<(Severity, &str)>, change: impl Fn(&mut Particulars)) {
        let mut station = omni();
        station.gain_dbi = Some(Db(9.0));
        change(&mut station);
        let found = basis().slips(&station.try_into().unwrap());
        match (expected, &found[..]) {
            (None, []) => {}
            (Some((severity, words)), [slip])
                if slip.severity == severity && slip.cause.contains(words) => {}
            _ => panic!("expected {expected:?}, found {found:?}"),
        }
    }

    #[test]
    fn a_frequency_that_no_link_has_needs_a_person() {
        for (mhz, expected) in [
            (6.0, Some((Severity::Error, "channel's number"))),
            (2_470_300.0, Some((Severity::Error, "write 24703"))),
            (247_030.0, Some((Severity::Error, "write 24703"))),
            (2470.3, Some((Severity::Attention, "write 24703"))),
            (1008.0, Some((Severity::Attention, "1008 MHz"))),
            (2600.0, None),
            (18_085.5, None),
            (83_500.0, None),
        ] {
            assert_slip(expected, |s| s.tx_frequency_mhz = Some(Megahertz(mhz)));
        }
        assert_slip(Some((Severity::Attention, "the other direction")), |s| {
            (s.tx_frequency_mhz, s.rx_frequency_mhz) =
                (Some(Megahertz(27403.0)), Some(Megahertz(25711.0)));
        });
    }

    #[test]
    fn so_does_a_bandwidth() {
        for (mhz, expected) in [
            (1750.0, Some((Severity::Error, "write 1.75"))),
            (280.0, Some((Severity::Attention, "decimal mark"))),
            (0.028, Some((Severity::Attention, "write 28"))),
            (1.75, None),
            (112.0, None),
            (224.0, None),
        ] {
            assert_slip(expected, |s| s.bandwidth_mhz = Some(Megahertz(mhz)));
        }
    }

    #[test]
    fn and_a_country_that_is_not_where_its_site_is() {
        for (symbol, latitude, longitude, expected) in [
            ("A", 48.748, 16.069, Some("lies in AUT")),
            ("I", 48.748, 16.069, Some("lies in AUT")),
            ("SLO", 45.65, 13.78, Some("lies near SVN")),
            ("I", 45.65, 13.78, None),
            ("E", 40.4, -3.7, None),
        ] {
            assert_slip(expected.map(|words| (Severity::Attention, words)), |s| {
                (s.administration, s.latitude, s.longitude) = (adm(symbol), latitude, longitude);
            });
        }
    }
}
