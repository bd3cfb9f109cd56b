//! The options of `plan`, under the names that the command's flags and the page's fields share.

use std::collections::BTreeMap;

use fwacoord_casework::readings;
use fwacoord_core::{Administration, Db, Dbw, Diagnostic};

use crate::error::{Error, Result};
use crate::sketch::{Fields, PlanRequest, UNNAMED};

/// Each with the field that it gives to the station or the first end.
const NEAR: [(&str, &str); 15] = [
    ("reference", "reference"),
    ("far-reference", "far_end"),
    ("latitude", "latitude"),
    ("longitude", "longitude"),
    ("bandwidth", "bandwidth_mhz"),
    ("antenna", "antenna"),
    ("azimuth", "azimuth_deg"),
    ("elevation", "elevation_deg"),
    ("gain", "gain_dbi"),
    ("beamwidth", "beamwidth_deg"),
    ("pattern", "pattern"),
    ("site-height", "site_height_m"),
    ("antenna-height", "antenna_height_m"),
    ("polarisation", "polarisation"),
    ("noise-figure", "noise_figure_db"),
];
const FAR: [(&str, &str); 7] = [
    ("far-reference", "reference"),
    ("far-latitude", "latitude"),
    ("far-longitude", "longitude"),
    ("far-site-height", "site_height_m"),
    ("far-antenna-height", "antenna_height_m"),
    ("far-gain", "gain_dbi"),
    ("far-pattern", "pattern"),
];

impl PlanRequest {
    /// In MHz, unless another is given.
    pub const BANDWIDTH: &str = "28";

    /// Reads (option, text) pairs. A blank text sets nothing.
    pub fn of_options<'t>(
        administration: Administration,
        is_link: bool,
        options: impl IntoIterator<Item = (&'t str, &'t str)>,
    ) -> Result<Self> {
        let mut given = BTreeMap::from([("bandwidth", Self::BANDWIDTH)]);
        given.extend(options.into_iter().filter(|option| !option.1.trim().is_empty()));
        let fields = |names: &[(&str, &'static str)]| -> Fields {
            names
                .iter()
                .filter_map(|&(name, field)| Some((field, given.get(name)?.to_string())))
                .collect()
        };
        let number = |name: &str| {
            let read = |text: &&str| {
                let number = text.trim().replace(',', ".").replace('−', "-").parse();
                number.map_err(|_| Error::Refused(format!("--{name}: {text:?} is no number")))
            };
            given.get(name).map(read).transpose()
        };
        let mut request = Self::new(administration, fields(&NEAR));
        request.far_end = is_link.then(|| fields(&FAR));
        request.replaces = given.get("replaces").map(|text| text.to_string());
        (request.eirp, request.margin) = (number("eirp")?.map(Dbw), number("margin")?.map(Db));
        let clash = match (given.contains_key("eirp"), given.contains_key("margin")) {
            (true, true) => Some("--margin cannot be used with an e.i.r.p.; give one of the two"),
            _ if given.contains_key("far-pattern") && !given.contains_key("far-gain") => {
                Some("--far-gain is missing; a pattern of the far end needs it")
            }
            _ => None,
        };
        clash.map_or(Ok(request), |cause| Err(Error::Refused(cause.into())))
    }

    /// The option that a fault or warning of this request is about, if it is about one.
    pub fn option_of(&self, finding: &Diagnostic) -> Option<&'static str> {
        let field = finding.field.as_deref()?.split('/').next()?;
        let near = self.station.get("reference").or(self.replaces.as_ref());
        let is_near = |name: &String| {
            readings(near.map_or(UNNAMED[0], |near| near.trim()), None)
                .any(|reading| reading.1 == name)
        };
        let far = self.far_end.as_ref().filter(|_| !finding.reference.as_ref().is_none_or(is_near));
        // What the far end has from the first is mended there.
        let is_own =
            |far: &&Fields| far.contains_key(field) || !matches!(field, "gain_dbi" | "pattern");
        let names = far.filter(is_own).into_iter().flat_map(|_| FAR).chain(NEAR);
        names.into_iter().find(|name| name.1 == field).map(|name| name.0)
    }
}
