//! Formal findings: what is irregular in an assignment, whatever its pfd.

use crate::quantity::Spectrum;
use crate::{Assignment, Basis, Dbw, Diagnostic, Megahertz, Severity};

/// A site may be this far outside its country; borders and coordinates are not exact.
const TOLERATED_OUTSIDE_M: f64 = 1000.0;
const HIGHEST_PLAUSIBLE_EIRP: Dbw = Dbw(55.0);
const SAME_FREQUENCY_MHZ: f64 = 0.001;

impl Basis {
    /// The formal findings on one assignment. With an error among them it must not be assessed.
    pub fn review(&self, station: &Assignment) -> Vec<Diagnostic> {
        let mut findings = self.slips(station);
        if station.passive {
            let severity =
                if self.covers(station) { Severity::Attention } else { Severity::Warning };
            let cause =
                "a passive repeater is kept but not assessed; check where it sends the beam";
            findings.push(Diagnostic::new(severity, cause).in_field("passive"));
        } else if self.covers(station) {
            findings.extend(self.site(station).map(|site| site.in_field("latitude/longitude")));
            let own = self.borders.country(station.administration);
            findings
                .extend(own.and_then(|own| self.borders.coarseness(own)).map(Diagnostic::warning));
            for (field, centre) in frequencies(station) {
                let cause = self.outside_bands(station, centre);
                let cause = cause.or_else(|| self.off_raster(station, centre));
                findings.extend(cause.map(|cause| Diagnostic::warning(cause).in_field(field)));
            }
            findings.extend(self.duplex(station));
            findings.extend(power(station));
            findings.extend(heights(station));
            findings.extend(self.site_height_doubt(station));
        }
        // Stations of other bands and countries interfere too.
        if !station.passive {
            findings.extend(spacing(station));
            findings.extend(masks(station));
        }
        findings.into_iter().map(|finding| finding.of(&station.reference)).collect()
    }

    fn site(&self, station: &Assignment) -> Option<Diagnostic> {
        let outside = self.outside_own_country(station);
        if outside.as_ref().is_some_and(Diagnostic::is_error) {
            return outside;
        }
        let doubt = self.site_doubt(station).map(|doubt| format!("{doubt}; {}", doubt.advice()));
        doubt.map(|cause| Diagnostic::new(Severity::Attention, cause)).or(outside)
    }

    fn outside_own_country(&self, station: &Assignment) -> Option<Diagnostic> {
        let (own, site) = (station.administration, station.site());
        let country = self.borders.country(own).filter(|country| !country.contains(site))?;
        let metres = country.distance_to_edge(site.point(), f64::INFINITY)?;
        Some(if metres <= TOLERATED_OUTSIDE_M {
            Diagnostic::warning(format!("the site is {metres:.0} m outside {own}"))
        } else if country.contains(site.swapped()) {
            Diagnostic::error(format!(
                "the site is outside {own}, but would be inside with latitude and longitude swapped"
            ))
        } else {
            Diagnostic::error(format!("the site is {:.1} km outside {own}", metres / 1000.0))
        })
    }

    pub(crate) fn outside_bands(&self, station: &Assignment, centre: Megahertz) -> Option<String> {
        let emission = station.spectrum_around(centre);
        let blocks = &self.agreement.blocks[self.agreement.blocks_under(emission)];
        let parts = blocks.iter().filter_map(|block| block.spectrum.overlap(emission));
        let inside: i64 = parts.map(Spectrum::width_hz).sum();
        let [low, high] = emission.edges();
        let how = if inside == 0 { "wholly" } else { "partly" };
        (inside < emission.width_hz())
            .then(|| format!("{low} to {high} MHz lies {how} outside the agreement's bands"))
    }

    pub(crate) fn off_raster(&self, station: &Assignment, centre: Megahertz) -> Option<String> {
        let needed = station.channel_spacing();
        let Some(raster) = self.agreement.rasters.iter().find(|&&raster| raster >= needed) else {
            return Some(format!("{needed} MHz is wider than every raster (clause 2.1)"));
        };
        let block = self.agreement.blocks_under(station.spectrum_around(centre)).next()?;
        let start = self.agreement.start_of(self.agreement.blocks[block].band)?;
        let steps = (centre.0 - start.0) / raster.0 - 0.5;
        let off = ((steps - steps.round()).abs() * raster.0 * 1e6).round() / 1e6;
        (off > SAME_FREQUENCY_MHZ)
            .then(|| format!("{centre} MHz is {off} MHz off the {raster} MHz raster (clause 2.1)"))
    }

    fn duplex(&self, station: &Assignment) -> Option<Diagnostic> {
        let apart = (station.tx_frequency_mhz?.0 - station.rx_frequency_mhz?.0).abs();
        let (apart, agreed) = ((apart * 1e6).round() / 1e6, self.agreement.duplex_spacing);
        let cause = if apart < SAME_FREQUENCY_MHZ {
            "the same frequency both ways (TDD); clause 2.1 provides for FDD only".into()
        } else if (apart - agreed.0).abs() > SAME_FREQUENCY_MHZ {
            format!("the duplex spacing is {apart} MHz, not {agreed} MHz (clause 2.1)")
        } else {
            return None;
        };
        Some(Diagnostic::warning(cause).in_field("rx_frequency_mhz"))
    }
}

fn frequencies(station: &Assignment) -> impl Iterator<Item = (&'static str, Megahertz)> {
    [("tx_frequency_mhz", station.tx_frequency_mhz), ("rx_frequency_mhz", station.rx_frequency_mhz)]
        .into_iter()
        .filter_map(|(field, centre)| Some((field, centre?)))
}

fn power(station: &Assignment) -> Option<Diagnostic> {
    let eirp = station.eirp_dbw.filter(|&eirp| eirp > HIGHEST_PLAUSIBLE_EIRP)?;
    let cause = format!("{eirp} dBW is above {HIGHEST_PLAUSIBLE_EIRP} dBW; is it dBm, or watts?");
    Some(Diagnostic::warning(cause).in_field("eirp_dbw"))
}

fn spacing(station: &Assignment) -> Option<Diagnostic> {
    let used = station.channel_spacing();
    let notified = station.channel_spacing_mhz.filter(|&notified| notified < used)?;
    let cause =
        format!("{notified} MHz is less than the bandwidth, so the masks are taken for {used} MHz");
    Some(Diagnostic::warning(cause).in_field("channel_spacing_mhz"))
}

fn masks(station: &Assignment) -> impl Iterator<Item = Diagnostic> {
    let width = station.bandwidth();
    let in_use = [
        ("tx_mask", station.tx_frequency_mhz.and(station.tx_mask.as_ref())),
        ("rx_mask", station.rx_frequency_mhz.and(station.rx_mask.as_ref())),
    ];
    let narrow = (in_use.into_iter())
        .filter(move |(_, mask)| mask.is_some_and(|mask| mask.is_too_narrow_for(width)));
    narrow.map(move |(field, _)| {
        let cause = format!(
            "far narrower than the bandwidth of {width} MHz, so interference may be missed; \
             check that it is this equipment's, with offsets in MHz"
        );
        Diagnostic::new(Severity::Attention, cause).in_field(field)
    })
}

fn heights(station: &Assignment) -> Option<Diagnostic> {
    let field = match (station.site_height_m, station.antenna_height_m) {
        (Some(_), Some(_)) => return None,
        (None, None) => "site_height_m/antenna_height_m",
        (None, _) => "site_height_m",
        (_, None) => "antenna_height_m",
    };
    let cause = "missing, so interference is calculated without the horizon or the elevation";
    Some(Diagnostic::warning(cause).in_field(field))
}

#[cfg(test)]
mod tests {
    use crate::testing::{basis, omni};
    use crate::*;

    fn findings(change: impl Fn(&mut Particulars)) -> Vec<(Severity, String)> {
        let mut station = omni();
        (station.site_height_m, station.antenna_height_m) =
            (Some(Metres(300.0)), Some(Metres(9.0)));
        change(&mut station);
        let found = basis().review(&station.try_into().unwrap());
        found.into_iter().map(|finding| (finding.severity, finding.cause)).collect()
    }

    #[track_caller]
    fn assert_one(severity: Severity, words: &str, change: impl Fn(&mut Particulars)) {
        let found = findings(change);
        assert!(matches!(&found[..], [(s, c)] if *s == severity && c.contains(words)), "{found:?}");
    }

    #[test]
    fn regular_and_uncovered_stations_have_no_finding() {
        assert_eq!(findings(|s| s.rx_frequency_mhz = None), []);
        assert_eq!(findings(|s| s.tx_frequency_mhz = Some(Megahertz(38_000.0))), []);
        let polish = |s: &mut Particulars| {
            (s.administration, s.latitude, s.longitude) = ("POL".parse().unwrap(), 52.0, 19.0);
        };
        assert_eq!(findings(polish), []);
    }

    #[test]
    fn irregularities_are_warnings() {
        let tune = |mhz| move |s: &mut Particulars| s.tx_frequency_mhz = Some(Megahertz(mhz));
        assert_one(Severity::Warning, "14 MHz off the 28 MHz raster", tune(24717.0));
        assert_one(Severity::Warning, "partly outside", tune(24549.0));
        for (mhz, words) in [(24703.0, "TDD"), (25739.0, "spacing is 1036 MHz")] {
            assert_one(Severity::Warning, words, |s| {
                (s.rx_frequency_mhz, s.gain_dbi) = (Some(Megahertz(mhz)), Some(Db(9.0)));
            });
        }
        assert_one(Severity::Warning, "is it dBm", |s| s.eirp_dbw = Some(Dbw(60.0)));
        assert_one(Severity::Warning, "masks are taken for 28 MHz", |s| {
            s.channel_spacing_mhz = Some(Megahertz(3.5));
        });
        assert_one(Severity::Warning, "horizon", |s| s.site_height_m = None);
        assert_one(Severity::Warning, "m outside CZE", |s| {
            (s.latitude, s.longitude) = (48.614, 16.94);
            (s.rx_frequency_mhz, s.gain_dbi) = (s.tx_frequency_mhz.take(), Some(Db(9.0)));
        });
    }

    #[test]
    fn slips_that_would_hide_a_conflict_are_not_passed_over() {
        assert_one(Severity::Attention, "m outside CZE", |s| {
            (s.latitude, s.longitude) = (48.614, 16.94);
        });
        assert_one(Severity::Error, "km outside CZE", |s| s.latitude = 48.2);
        assert_one(Severity::Error, "swapped", |s| {
            std::mem::swap(&mut s.latitude, &mut s.longitude)
        });
        assert_one(Severity::Error, "GHz; in MHz that is 24703", |s| {
            s.tx_frequency_mhz = Some(Megahertz(24.703));
        });
        assert_one(Severity::Attention, "far narrower than the bandwidth", |s| {
            s.tx_mask = "0.33:0 0.584:25 1.607:47".parse().ok();
        });
        assert_one(Severity::Attention, "lies in CZE", |s| {
            s.administration = "CZR".parse().unwrap()
        });
    }
}
