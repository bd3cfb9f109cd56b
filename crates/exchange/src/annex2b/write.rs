//! Writes Annex 2B as ITU's program requires it, and says what the format cannot carry.

use std::collections::{BTreeMap, HashSet};

use fwacoord_core::{AntennaKind, Assignment, Diagnostic, Faults, Mask, Pattern, Severity};

use super::codes::{CODES, MASK_POINTS, place};
use super::records::{as_annex2b_records, is_13x};
use crate::interpret::LEAST_DISH_GAIN;
use crate::notification::sole;
use crate::values::coordinate::{LATITUDE, LONGITUDE};
use crate::values::{emission, formula};
use crate::written::{WriteOptions, Written};
use crate::{Change, Encoding, Header, Scope};

const LEAST_FINAL_ATTENUATION_DB: f64 = 40.0;

pub(crate) fn write(
    header: &Header,
    changes: &[Change],
    options: &WriteOptions,
) -> Result<Written, Faults> {
    let encoding = options.encoding.unwrap_or(Encoding::IBM_CENTRAL);
    let mut writer = Writer { options, encoding, losses: BTreeMap::new(), current: String::new() };
    let (mut lines, mut references) = (Vec::new(), HashSet::new());
    for change in changes {
        writer.current = change.identity().reference;
        let (station, is_deleted) = match change {
            Change::Add(station) | Change::Modify(station) => (station, false),
            Change::Delete(_, Some(station)) => (station, true),
            Change::Delete(identity, None) if is_13x(identity) => {
                let mut values = blank();
                values[place("0A")] = "TX".into();
                values[place("4B")] = identity.administration.into();
                values[place("13Y")] = "R".into();
                values[place("13X")].clone_from(&identity.reference);
                writer.lose(
                    Severity::Warning,
                    "a deletion has only its reference, which ITU's program refuses",
                );
                lines.push(values);
                continue;
            }
            Change::Delete(..) => {
                writer.lose(
                    Severity::Error,
                    "a deletion needs the whole record in Annex 2B; use emit",
                );
                continue;
            }
        };
        // What is deleted must be named as the neighbour knows it, from whatever format.
        for record in if is_deleted { vec![station.clone()] } else { as_annex2b_records(station) } {
            if !references.insert(record.identity()) {
                writer.lose(Severity::Error, "two records get the same 13X; change one reference");
            } else if record.reference != station.reference {
                writer.lose(
                    Severity::Warning,
                    "each direction is a record with a reference of its own (13X); ours is in 13Z",
                );
            }
            lines.push(writer.record(&record, is_deleted));
        }
    }
    writer.current = "the header".into();
    lines.insert(0, writer.header(header, changes, lines.len()));

    let text: String = lines.iter().map(|values| values.join(";") + ";\r").collect();
    let bytes = encoding.encode(&text).map(Vec::from).unwrap_or_default();
    let (errors, warnings): (Vec<_>, Vec<_>) = writer.findings().partition(Diagnostic::is_error);
    if errors.is_empty() { Ok(Written { bytes, warnings }) } else { Err(Faults(errors)) }
}

fn blank() -> Vec<String> {
    vec![String::new(); CODES.len()]
}

fn decimal(number: f64) -> String {
    ((number * 1e6).round() / 1e6 + 0.0).to_string()
}

struct Writer<'a> {
    options: &'a WriteOptions,
    encoding: Encoding,
    /// Each loss with the references that it concerns.
    losses: BTreeMap<(Severity, &'static str), Vec<String>>,
    current: String,
}

impl Writer<'_> {
    fn lose(&mut self, severity: Severity, what: &'static str) {
        let references = self.losses.entry((severity, what)).or_default();
        if references.last() != Some(&self.current) {
            references.push(self.current.clone());
        }
    }

    fn warn_if(&mut self, applies: bool, what: &'static str) {
        if applies {
            self.lose(Severity::Warning, what);
        }
    }

    fn findings(self) -> impl Iterator<Item = Diagnostic> {
        self.losses.into_iter().map(|((severity, what), references)| {
            let shown = if severity == Severity::Error {
                references.len()
            } else {
                references.len().min(3)
            };
            let more = match references.len() - shown {
                0 => String::new(),
                more => format!(" and {more} more"),
            };
            Diagnostic::new(
                severity,
                format!("Annex 2B: {what} ({}{more})", references[..shown].join(", ")),
            )
        })
    }

    fn text(&mut self, text: Option<&str>) -> String {
        let text = text.unwrap_or_default();
        let fit = |c: char| match c {
            ';' => ',',
            _ if c.is_control() => ' ',
            _ if c.is_ascii() || self.encoding.encode(c.encode_utf8(&mut [0; 4])).is_some() => c,
            _ => '?',
        };
        let fitted: String = text.chars().map(fit).collect();
        self.warn_if(
            fitted != text,
            "semicolons, line breaks or letters outside the code page were replaced",
        );
        formula::guard(&fitted).into()
    }

    fn header(&mut self, header: &Header, changes: &[Change], records: usize) -> Vec<String> {
        let all =
            |action| !changes.is_empty() && changes.iter().all(|change| change.action() == action);
        let adds = changes.is_empty() || changes.iter().any(|change| change.action() == "add");
        // One code serves the whole file. Under N a known reference is replaced, and R still deletes.
        let code = match header.scope {
            Scope::Complete => "O",
            Scope::Changes if all("delete") => "D",
            Scope::Changes if adds => "N",
            _ => "M",
        };
        let from = header.from.or_else(|| sole(changes.iter().map(Change::administration)));
        vec![
            header.serial.map(|serial| serial.to_string()).unwrap_or_default(),
            header.to.map_or("FWA 26 GHz".into(), |to| format!("FWA 26 GHz to {to}")),
            code.into(),
            from.map(String::from).unwrap_or_default(),
            self.text(header.contact.as_deref()),
            String::new(),
            String::new(),
            String::new(),
            records.to_string(),
            header.date.map(|date| date.strftime("%d%m%Y").to_string()).unwrap_or_default(),
        ]
    }

    fn record(&mut self, station: &Assignment, is_deleted: bool) -> Vec<String> {
        let mut values = blank();
        let mut set = |code, value: String| values[place(code)] = value;
        let transmits = station.tx_frequency_mhz.is_some();
        let is_preferential = self.options.preferential.contains(&station.identity());
        set(
            "0A",
            format!(
                "{}{}",
                if station.passive { "P" } else { "" },
                if transmits { "TX" } else { "RX" }
            ),
        );
        set(
            "1A",
            decimal(station.tx_frequency_mhz.or(station.rx_frequency_mhz).unwrap_or_default().0),
        );
        set("1A1", "M".into());
        set("1Z", if is_preferential { "1" } else { "2" }.into());
        set("6A", "FX".into());
        set(
            "2C",
            station.in_use_date.map(|date| date.strftime("%d%m%Y").to_string()).unwrap_or_default(),
        );
        set("4A", self.text(station.name.as_deref()));
        set("4B", station.administration.into());
        set("4C", LONGITUDE.packed(station.longitude) + &LATITUDE.packed(station.latitude));
        set("13Z", self.text(station.remarks.as_deref()));
        let status = station.coordination_status.filter(|s| s.is_removal() == is_deleted);
        let unstated = if is_deleted { "R" } else { "P" };
        set("13Y", status.map_or(unstated.into(), |status| status.to_string()));
        set(
            "2W",
            station.request_date.map(|d| d.strftime("%d%m%Y").to_string()).unwrap_or_default(),
        );
        set("7G1", self.text(station.equipment_class.as_deref()));
        set("8B3", station.atpc_db.map(|range| decimal(range.0)).unwrap_or_default());
        set("13X", station.reference.clone());
        let is_whole = |number: f64| (number - number.round()).abs() < 1e-6;
        let mut is_exact =
            is_whole(station.latitude * 3600.0) && is_whole(station.longitude * 3600.0);
        for (code, height) in [("4Z", station.site_height_m), ("9Y", station.antenna_height_m)] {
            match height {
                Some(height) => {
                    is_exact &= is_whole(height.0);
                    set(code, decimal(height.0.round()));
                }
                // Any made-up height could put a receiver behind the horizon.
                None => self.lose(
                    if self.options.strict && !is_deleted {
                        Severity::Error
                    } else {
                        Severity::Warning
                    },
                    "ITU's program needs site_height_m and antenna_height_m; add them",
                ),
            }
        }
        self.warn_if(!is_exact, "positions are rounded to a second of arc, heights to a metre");
        self.warn_if(
            station.station_type.is_some() || station.operator.is_some(),
            "station type and operator have no field",
        );
        self.signal(station, &mut values);
        self.antenna(station, &mut values);
        values
    }

    fn signal(&mut self, station: &Assignment, values: &mut [String]) {
        let Some(bandwidth) = station.bandwidth_mhz else { return };
        let code = emission::code(bandwidth);
        let is_exact = emission::parse(&code).is_some_and(|written| written.0 == bandwidth);
        self.warn_if(!is_exact, "a bandwidth is rounded down to three digits");
        // X is the Radio Regulations' symbol for a case not otherwise covered.
        let class = station.emission.as_deref().and_then(emission::parse).map_or("XXX", |e| e.1);
        values[place("7A")] = self.text(Some(&(code + class)));
        let spacing = station.channel_spacing_mhz.unwrap_or(bandwidth).0;
        values[place("7G3")] = decimal(spacing);

        let loss = station.feeder_loss_db.unwrap_or_default();
        values[place("9L")] =
            station.feeder_loss_db.map(|loss| decimal(loss.0)).unwrap_or_default();
        let mask = if station.tx_frequency_mhz.is_some() {
            let power =
                station.eirp_dbw.map(|eirp| eirp - station.gain_dbi.unwrap_or_default() + loss);
            values[place("8B")] = power.map(|power| decimal(power.0)).unwrap_or_default();
            &station.tx_mask
        } else {
            values[place("9H")] = decimal(station.noise().0);
            &station.rx_mask
        };
        let points = mask.as_ref().map(|mask| self.mask(mask, spacing)).unwrap_or_default();
        let numbers = points.into_iter().flat_map(<[f64; 2]>::from).map(decimal);
        values[place("7G")..].iter_mut().zip(numbers).for_each(|(value, number)| *value = number);
    }

    /// At most six points, the last at 40 dB or more.
    fn mask(&mut self, mask: &Mask, spacing: f64) -> Vec<(f64, f64)> {
        let mut points: Vec<_> =
            mask.points().iter().copied().filter(|point| point.0 > 0.0).collect();
        if let Some(&(end, last)) = points.last().filter(|p| p.1 < LEAST_FINAL_ATTENUATION_DB) {
            // Spells out how a mask goes on, and that nothing passes beyond.
            let tail = [(2.5 * spacing, last), (3.5 * spacing, last + 5.0)];
            points.extend(tail.into_iter().filter(|point| end < point.0));
            points.push((end.max(3.5 * spacing) + 0.001, 99.0));
        }
        self.warn_if(points.len() > MASK_POINTS, "a mask is thinned out to six points");
        while points.len() > MASK_POINTS {
            let area = |&i: &usize| {
                let (a, b, c) =
                    (i.checked_sub(1).map_or((0.0, 0.0), |i| points[i]), points[i], points[i + 1]);
                let triangle = ((b.0 - a.0) * (c.1 - a.1) - (c.0 - a.0) * (b.1 - a.1)).abs();
                (triangle * 1e6) as u64
            };
            points.remove((0..points.len() - 1).min_by_key(area).unwrap_or_default());
        }
        points
    }

    fn antenna(&mut self, station: &Assignment, values: &mut Vec<String>) {
        let gain = station.gain_dbi.unwrap_or_default();
        self.warn_if(
            station.gain_dbi.is_none(),
            "an unknown gain is written as 0 dBi, with the e.i.r.p. as the power",
        );
        self.warn_if(station.elevation_deg.is_none(), "an unknown elevation is written as 0");
        self.warn_if(
            station.polarisation.is_none(),
            "an unknown polarisation is written as V, without a cross-polar pattern",
        );
        values[place("9X1")] = decimal(gain.0);
        values[place("9A")] = decimal(station.azimuth_deg.unwrap_or_default().0);
        values[place("9B")] = decimal(station.elevation_deg.unwrap_or_default().0);
        values[place("9D")] = station.polarisation.map_or("V".into(), |plane| plane.to_string());

        // Without a table, every reader takes the antenna for an F.699 dish.
        let is_plain_dish = station.antenna == AntennaKind::Dish
            && station.pattern.is_none()
            && gain >= LEAST_DISH_GAIN;
        let cross_polar = station.cross_pattern.as_ref().filter(|_| station.polarisation.is_some());
        if is_plain_dish && cross_polar.is_none() {
            return;
        }
        values[place("9XM")] = if station.pattern.is_some() { "UNKNOWN" } else { "ITU-R" }.into();
        values[place("9XT")] = station.antenna.to_string().to_uppercase();
        let mut table = |tag: &str, pattern: &Pattern| {
            values.extend([tag.into(), pattern.points().len().to_string()]);
            values.extend(
                pattern.points().iter().flat_map(|&point| <[f64; 2]>::from(point)).map(decimal),
            );
        };
        table("CP", &station.tabulated_pattern());
        if let Some(pattern) = cross_polar {
            table("XP", pattern);
        }
    }
}
