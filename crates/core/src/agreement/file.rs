//! Reads and validates the agreement file.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::{Range, RangeInclusive};

use serde::Deserialize;
use toml::Spanned;

use super::{Agreement, Band, Block, Channel, Zone, ZoneLimit, ZonePlan};
use crate::quantity::Spectrum;
use crate::{Administration, Diagnostic, Faults, Megahertz, Metres, Pfd, Position};

const FREQUENCIES_MHZ: RangeInclusive<f64> = 0.001..=300_000.0;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    title: String,
    signatories: Spanned<BTreeSet<Administration>>,
    pfd_limit: Spanned<f64>,
    preferential_distance_km: Spanned<f64>,
    gas_db_per_km: Option<Spanned<f64>>,
    max_distance_km: Option<Spanned<f64>>,
    channel_width_mhz: Spanned<f64>,
    duplex_spacing_mhz: Spanned<f64>,
    rasters_mhz: Vec<Spanned<f64>>,
    zones: Vec<ZoneEntry>,
    channels: Vec<ChannelEntry>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct ZoneEntry {
    name: Spanned<Zone>,
    members: Spanned<BTreeSet<Administration>>,
    #[serde(default)]
    limits: Vec<LimitEntry>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct LimitEntry {
    border: [Administration; 2],
    latitude: Spanned<f64>,
    longitude: Spanned<f64>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct ChannelEntry {
    number: Spanned<Channel>,
    lower_mhz: Spanned<f64>,
    upper_mhz: Spanned<f64>,
    preferential: Spanned<BTreeMap<Zone, Administration>>,
}

impl Agreement {
    pub(crate) fn parse(text: &str) -> Result<Self, Faults> {
        let mut check = Checker { text, faults: Vec::new() };
        let file: File = toml::from_str(text).map_err(|error| {
            Diagnostic::error(error.message()).at_line(check.line(error.span().unwrap_or(0..0)))
        })?;
        if file.zones.is_empty() || file.channels.is_empty() {
            return Err(Diagnostic::error("the agreement needs zones and channels").into());
        }
        let zones = check.zones(&file);
        let blocks = check.blocks(&file, &zones);
        let mut number = |key, value, range| check.number(key, value, range);
        let mut rasters: Vec<_> = (file.rasters_mhz.iter())
            .map(|width| Megahertz(number("rasters_mhz", width, FREQUENCIES_MHZ)))
            .collect();
        rasters.sort_by(|a, b| a.0.total_cmp(&b.0));
        let depth = number("preferential_distance_km", &file.preferential_distance_km, 0.1..=100.0);
        let agreement = Self {
            title: file.title.clone(),
            signatories: file.signatories.get_ref().iter().copied().collect(),
            limit: Pfd(number("pfd_limit", &file.pfd_limit, -200.0..=-20.0)),
            preferential_distance: Metres(1000.0 * depth),
            gas_db_per_km: (file.gas_db_per_km.as_ref())
                .map_or(0.0, |loss| number("gas_db_per_km", loss, 0.0..=1.0)),
            max_distance: (file.max_distance_km.as_ref())
                .map(|km| Metres(1000.0 * number("max_distance_km", km, depth..=5000.0))),
            duplex_spacing: Megahertz(*file.duplex_spacing_mhz.get_ref()),
            rasters,
            zones,
            blocks,
        };
        Faults(check.faults).or(agreement)
    }
}

struct Checker<'a> {
    text: &'a str,
    faults: Vec<Diagnostic>,
}

impl Checker<'_> {
    fn line(&self, span: Range<usize>) -> usize {
        crate::line_of(self.text, span.start)
    }

    fn fault<T>(&mut self, key: &str, at: &Spanned<T>, cause: String) {
        self.faults.push(Diagnostic::error(cause).at_line(self.line(at.span())).in_field(key));
    }

    fn number(&mut self, key: &str, value: &Spanned<f64>, range: RangeInclusive<f64>) -> f64 {
        let number = *value.get_ref();
        if !range.contains(&number) {
            let (low, high) = range.into_inner();
            self.fault(key, value, format!("{number} is not between {low} and {high}"));
        }
        number
    }

    fn zones(&mut self, file: &File) -> Vec<ZonePlan> {
        let mut zones: Vec<ZonePlan> = Vec::new();
        for entry in &file.zones {
            let name = entry.name.get_ref().clone();
            let members: Vec<_> = entry.members.get_ref().iter().copied().collect();
            if zones.iter().any(|zone| zone.name == name || zone.members == members) {
                let cause = format!("zone {name} repeats the name or members of an earlier zone");
                self.fault("name", &entry.name, cause);
            }
            for stranger in entry.members.get_ref().difference(file.signatories.get_ref()) {
                self.fault("members", &entry.members, format!("{stranger} is not a signatory"));
            }
            let limits: Vec<_> = entry.limits.iter().map(|limit| self.limit(limit)).collect();
            let mut borders: Vec<_> = limits.iter().map(|limit| limit.border).collect();
            borders.sort();
            let complete = match members[..] {
                [_, _] => borders.is_empty(),
                [a, b, c] => borders == [[a, b], [a, c], [b, c]],
                _ => false,
            };
            if !complete {
                let cause = format!(
                    "zone {name} needs two members and no limits, \
                     or three members and one limit on each of their three borders"
                );
                self.fault("members", &entry.members, cause);
            }
            zones.push(ZonePlan { name, members, limits });
        }
        for signatory in file.signatories.get_ref() {
            if !zones.iter().any(|zone| zone.members.contains(signatory)) {
                self.fault("signatories", &file.signatories, format!("{signatory} is in no zone"));
            }
        }
        zones
    }

    fn limit(&mut self, entry: &LimitEntry) -> ZoneLimit {
        let latitude = self.number("latitude", &entry.latitude, -90.0..=90.0);
        let longitude = self.number("longitude", &entry.longitude, -180.0..=180.0);
        let [a, b] = entry.border;
        ZoneLimit { border: [a.min(b), a.max(b)], position: Position::new(latitude, longitude) }
    }

    fn blocks(&mut self, file: &File, zones: &[ZonePlan]) -> Vec<Block> {
        let width = self.number("channel_width_mhz", &file.channel_width_mhz, FREQUENCIES_MHZ);
        let duplex = self.number("duplex_spacing_mhz", &file.duplex_spacing_mhz, FREQUENCIES_MHZ);
        let mut blocks: Vec<Block> = Vec::new();
        for entry in &file.channels {
            let channel = *entry.number.get_ref();
            if blocks.iter().any(|block| block.channel == channel) {
                self.fault("number", &entry.number, format!("channel {channel} is listed twice"));
            }
            let lower = self.number("lower_mhz", &entry.lower_mhz, FREQUENCIES_MHZ);
            let upper = self.number("upper_mhz", &entry.upper_mhz, FREQUENCIES_MHZ);
            if (upper - lower - duplex).abs() > 1e-6 {
                let cause = format!("{upper} is not {duplex} MHz above {lower}");
                self.fault("upper_mhz", &entry.upper_mhz, cause);
            }
            let owners = self.owners(entry, zones);
            for (band, centre) in [(Band::Lower, lower), (Band::Upper, upper)] {
                let spectrum = Spectrum::around(Megahertz(centre), Megahertz(width));
                if let Some(other) = blocks.iter().find(|b| b.spectrum.overlap(spectrum).is_some())
                {
                    let cause = format!("the {band} half overlaps channel {}", other.channel);
                    self.fault("number", &entry.number, cause);
                }
                blocks.push(Block { channel, band, spectrum, owners: owners.clone() });
            }
        }
        blocks.sort_by_key(|block| block.spectrum.low_hz);
        blocks
    }

    fn owners(&mut self, entry: &ChannelEntry, zones: &[ZonePlan]) -> Vec<Administration> {
        let cells = entry.preferential.get_ref();
        let mut fault = |cause| self.fault("preferential", &entry.preferential, cause);
        for name in cells.keys().filter(|&name| !zones.iter().any(|zone| zone.name == *name)) {
            fault(format!("there is no zone {name}"));
        }
        let mut owners = Vec::new();
        for ZonePlan { name, members, .. } in zones {
            match cells.get(name) {
                Some(owner) if members.contains(owner) => owners.push(*owner),
                Some(owner) => fault(format!("{owner} is not a member of zone {name}")),
                None => fault(format!("zone {name} is missing")),
            }
        }
        owners
    }
}

#[cfg(test)]
mod tests {
    use super::super::BUILT_IN;
    use super::*;

    #[test]
    fn every_member_has_an_equal_share_of_every_zone() {
        let agreement = Agreement::parse(BUILT_IN).unwrap();
        assert_eq!((agreement.zones.len(), agreement.blocks.len()), (12, 36));
        for (index, zone) in agreement.zones.iter().enumerate() {
            for member in &zone.members {
                let share = agreement.blocks.iter().filter(|b| b.owners[index] == *member).count();
                assert_eq!(share, 36 / zone.members.len(), "{member} in {}", zone.name);
            }
        }
    }

    #[test]
    fn each_fault_is_named_with_its_line() {
        for (from, to, expected) in [
            ("pfd_limit = -105.0", "pfd_limit = 105.0", "field pfd_limit: 105 is not between"),
            ("pfd_limit = -105.0", "pfd_limit = nan", "NaN is not between"),
            ("gas_db_per_km = 0.0", "gas_db_km = 0.0", "unknown field `gas_db_km`"),
            ("{ K2 = \"AUT\"", "{ K2 = \"SVK\"", "SVK is not a member of zone K2"),
            ("{ K2 = \"AUT\"", "{ K3 = \"AUT\"", "there is no zone K3"),
            ("{ K2 = \"AUT\",", "{", "zone K2 is missing"),
            ("upper_mhz = 25571", "upper_mhz = 25572", "is not 1008 MHz above"),
            ("number = 2\n", "number = 1\n", "channel 1 is listed twice"),
            ("members = [\"AUT\", \"D\"]", "members = [\"AUT\", \"POL\"]", "not a signatory"),
            ("members = [\"AUT\", \"D\"]", "members = [\"AUT\"]", "needs two members"),
        ] {
            let line = 1 + BUILT_IN[..BUILT_IN.find(from).unwrap()].matches('\n').count();
            let faults = Agreement::parse(&BUILT_IN.replacen(from, to, 1)).unwrap_err().0;
            let found = faults.iter().find(|fault| fault.to_string().contains(expected));
            assert_eq!(found.and_then(|fault| fault.line), Some(line), "{to}: {faults:?}");
        }
    }
}
