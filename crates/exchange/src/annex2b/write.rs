//! Writes Annex 2B as ITU's program requires it, and says what the format cannot carry.

use std::collections::HashSet;

use fwacoord_core::{Assignment, Faults, Severity};

use super::codes::{CODES, decimal, decimals, place};
use super::losses::Losses;
use super::records::{as_annex2b_records, is_13x};
use super::{assumed, mask, tables};
use crate::notification::sole;
use crate::values::coordinate::{LATITUDE, LONGITUDE};
use crate::values::{emission, formula};
use crate::written::{WriteOptions, Written};
use crate::{Change, Encoding, Header, MAX_FILE_BYTES, Scope};

pub(crate) fn write(
    header: &Header,
    changes: &[Change],
    options: &WriteOptions,
) -> Result<Written, Faults> {
    let encoding = options.encoding.unwrap_or(Encoding::IBM_CENTRAL);
    let mut writer = Writer { options, encoding, losses: Losses::default() };
    let (mut lines, mut references) = (Vec::new(), HashSet::new());
    for change in changes {
        writer.losses.current = change.identity().reference;
        let (station, is_deleted) = match change {
            Change::Add(station) | Change::Modify(station) => (station, false),
            Change::Delete(_, Some(station)) => (station, true),
            Change::Delete(identity, None) if is_13x(identity) => {
                let mut values = blank();
                values[place("0A")] = "TX".into();
                values[place("4B")] = identity.administration.into();
                values[place("13Y")] = "R".into();
                values[place("13X")].clone_from(&identity.reference);
                writer.losses.note(
                    Severity::Warning,
                    "a deletion has only its reference, which ITU's program refuses",
                );
                lines.push(values);
                continue;
            }
            Change::Delete(..) => {
                writer.losses.note(
                    Severity::Error,
                    "a deletion needs the whole record in Annex 2B; use emit",
                );
                continue;
            }
        };
        // What is deleted must be named as the neighbour knows it, from whatever format.
        for record in if is_deleted { vec![station.clone()] } else { as_annex2b_records(station) } {
            if !references.insert(record.identity()) {
                writer
                    .losses
                    .note(Severity::Error, "two records get the same 13X; change one reference");
            } else if record.reference != station.reference {
                writer.losses.note(
                    Severity::Warning,
                    "each direction is a record with a reference of its own (13X); ours is in 13Z",
                );
            }
            lines.push(writer.record(&record, is_deleted));
        }
    }
    writer.losses.current = "the header".into();
    lines.insert(0, writer.header(header, changes, lines.len()));

    // The annex says CR, but then ITU's program finds no record.
    let text: String = lines.iter().map(|values| values.join(";") + ";\r\n").collect();
    let bytes = encoding.encode(&text).map(Vec::from).unwrap_or_default();
    writer.losses.current = "the file".into();
    let is_too_large = bytes.len() as u64 > MAX_FILE_BYTES;
    writer.losses.warn_if(is_too_large, "it is too large for fwacoord to read; split the list");
    let (errors, warnings): (Vec<_>, Vec<_>) =
        writer.losses.findings().partition(|finding| finding.is_error());
    if errors.is_empty() { Ok(Written { bytes, warnings }) } else { Err(Faults(errors)) }
}

fn blank() -> Vec<String> {
    vec![String::new(); CODES.len()]
}

struct Writer<'a> {
    options: &'a WriteOptions,
    encoding: Encoding,
    losses: Losses,
}

impl Writer<'_> {
    fn text(&mut self, text: Option<&str>) -> String {
        let text = text.unwrap_or_default();
        let has_letter = |c: char| self.encoding.encode(c.encode_utf8(&mut [0; 4])).is_some();
        let fit = |c: char| match c {
            ';' => ',',
            // ITU's program would take the rest of the record for a quotation.
            '"' => '\'',
            _ if c.is_control() => ' ',
            _ if c.is_ascii() || has_letter(c) => c,
            _ => '?',
        };
        let fitted: String = text.chars().map(fit).collect();
        self.losses.warn_if(
            fitted != text,
            "semicolons, quotation marks, line breaks or letters outside the code page were replaced",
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
            self.options.dates.of(header.date),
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
        set("2C", self.options.dates.of(station.in_use_date));
        set("4A", self.text(station.name.as_deref()));
        set("4B", station.administration.into());
        set("4C", LONGITUDE.packed(station.longitude) + &LATITUDE.packed(station.latitude));
        set("13Z", self.text(station.remarks.as_deref()));
        let status = station.coordination_status.filter(|s| s.is_removal() == is_deleted);
        let unstated = if is_deleted { "R" } else { "P" };
        set("13Y", status.map_or(unstated.into(), |status| status.to_string()));
        set("2W", self.options.dates.of(station.request_date));
        set("7G1", self.text(station.equipment_class.as_deref()));
        set("8B3", station.atpc_db.map(|range| decimal(range.0)).unwrap_or_default());
        set("13X", self.text(Some(&station.reference)));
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
                None => self.losses.note(
                    if self.options.strict && !is_deleted {
                        Severity::Error
                    } else {
                        Severity::Warning
                    },
                    "ITU's program needs site_height_m and antenna_height_m; add them",
                ),
            }
        }
        self.losses
            .warn_if(!is_exact, "positions are rounded to a second of arc, heights to a metre");
        self.losses.warn_if(
            station.station_type.is_some() || station.operator.is_some(),
            "station type and operator have no field",
        );
        self.losses.warn_if(station.far_end.is_some(), "the far end has no field");
        self.signal(station, &mut values);
        self.antenna(station, &mut values);
        values
    }

    fn signal(&mut self, station: &Assignment, values: &mut [String]) {
        let Some(bandwidth) = station.bandwidth_mhz else { return };
        let code = emission::code(bandwidth);
        let is_exact = emission::parse(&code).is_some_and(|written| written.0 == bandwidth);
        self.losses.warn_if(!is_exact, "a bandwidth is rounded down to three digits");
        // X is the Radio Regulations' symbol for a case not otherwise covered.
        let class = station.emission.as_deref().and_then(emission::parse).map_or("XXX", |e| e.1);
        values[place("7A")] = self.text(Some(&(code + class)));
        values[place("7G3")] = decimal(station.channel_spacing_mhz.unwrap_or(bandwidth).0);

        let loss = station.feeder_loss_db.unwrap_or_default();
        values[place("9L")] =
            station.feeder_loss_db.map(|loss| decimal(loss.0)).unwrap_or_default();
        if station.tx_frequency_mhz.is_some() {
            let power =
                station.eirp_dbw.map(|eirp| eirp - station.gain_dbi.unwrap_or_default() + loss);
            values[place("8B")] = power.map(|power| decimal(power.0)).unwrap_or_default();
        } else {
            values[place("9H")] = decimal(station.noise().0);
        }
        let points = mask::points(station, &mut self.losses);
        let fields = values[place("7G")..].iter_mut();
        fields.zip(decimals(&points)).for_each(|(value, number)| *value = number);
    }

    fn antenna(&mut self, station: &Assignment, values: &mut Vec<String>) {
        self.losses.warn_if(
            station.gain_dbi.is_none(),
            "an unknown gain is written as 0 dBi, with the e.i.r.p. as the power",
        );
        self.losses
            .warn_if(station.elevation_deg.is_none(), "an unknown elevation is written as 0");
        self.losses.warn_if(
            station.polarisation.is_none(),
            "an unknown polarisation is written as V, with no cross-polar discrimination",
        );
        values[place("9X1")] = decimal(station.gain_dbi.unwrap_or_default().0);
        values[place("9A")] = decimal(station.azimuth_deg.unwrap_or_default().0);
        values[place("9B")] = decimal(station.elevation_deg.unwrap_or_default().0);
        values[place("9D")] = station.polarisation.map_or("V".into(), |plane| plane.to_string());
        values[place("9XM")] = assumed::note(station);
        let antenna_type = tables::antenna_type(station, &mut self.losses);
        values[place("9XT")] = self.text(Some(&antenna_type));
        values.extend(tables::fields(station, &mut self.losses));
    }
}
