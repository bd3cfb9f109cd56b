//! From the text of one record to a change. All formats come through here.

use std::ops::RangeInclusive;
use std::str::FromStr;

use fwacoord_core::{
    Administration, AntennaKind, Assignment, CoordinationStatus, Db, Dbw, Degrees, Diagnostic,
    Identity, Megahertz, Metres, Particulars, Pattern, Position, Severity, one_line,
};

use crate::Change;
use crate::antennas::{AntennaLibrary, parse_pattern};
use crate::field::{BANDWIDTHS, Field, POWERS};
use crate::record::{LONGEST_REFERENCE, Record};
use crate::values::coordinate::{LATITUDE, LONGITUDE};
use crate::values::number::{self, tidy};
use crate::values::terms::{
    self, ACTIONS, ANSWERS, ANTENNAS, Action, POLARISATIONS, STATION_TYPES, Terms,
};
use crate::values::{date, emission, quoted};

const LONGEST_TEXT: usize = 4000;
pub(crate) const LEAST_DISH_GAIN: Db = Db(28.0);
/// F.699 gives a weaker dish more gain behind than in front.
const LEAST_F699_GAIN: Db = Db(10.0);
/// How far above 0 dB the best direction of a measured pattern may be.
const PEAK_TOLERANCE_DB: f64 = 0.5;
/// How much a measured main beam may dip at its centre.
const RIPPLE_DB: f64 = 3.0;

impl Record {
    /// The change, unless there is an error among the findings.
    pub(crate) fn interpret(
        &self,
        sender: Option<Administration>,
        antennas: &AntennaLibrary,
    ) -> (Option<Change>, Vec<Diagnostic>) {
        let mut reading = Reading::new(self, antennas);
        let change = reading.change(sender).filter(|_| reading.faulty.is_empty());
        (change, reading.findings)
    }
}

/// Reads one assignment from the names and texts of its fields, as a file's record is read.
pub fn read_fields<'a>(
    fields: impl IntoIterator<Item = (&'a str, &'a str)>,
) -> (Option<Assignment>, Vec<Diagnostic>) {
    let mut record = Record::default();
    fields
        .into_iter()
        .filter_map(|(name, text)| Some((Field::named(name)?, text)))
        .for_each(|(field, text)| record.set(field, text));
    let (change, mut findings) = record.interpret(None, &AntennaLibrary::default());
    findings.iter_mut().for_each(|finding| finding.line = None);
    (change.and_then(|change| change.assignment().cloned()), findings)
}

/// A table of pairs with decimal points, and with spaces between the pairs only.
fn plain_pairs(text: &str) -> String {
    let text = number::with_ascii_minus(text).replace(", ", " ").replace(';', " ");
    text.replace(',', ".").replace(" :", ":").replace(": ", ":")
}

fn status(text: &str) -> Result<CoordinationStatus, String> {
    serde_json::from_value(text.to_uppercase().into())
        .map_err(|_| format!("{} is none of the letters A to H, M, P, R, W, Y, Z", quoted(text)))
}

struct Reading<'a> {
    record: &'a Record,
    antennas: &'a AntennaLibrary,
    findings: Vec<Diagnostic>,
    faulty: Vec<Field>,
}

impl<'a> Reading<'a> {
    fn new(record: &'a Record, antennas: &'a AntennaLibrary) -> Self {
        Self { record, antennas, findings: Vec::new(), faulty: Vec::new() }
    }

    fn error(&mut self, field: Field, cause: impl Into<String>) {
        self.faulty.push(field);
        self.findings.push(self.record.locate(field, Diagnostic::error(cause)));
    }

    fn warn(&mut self, field: Field, cause: impl Into<String>) {
        self.findings.push(self.record.locate(field, Diagnostic::warning(cause)));
    }

    /// The record is used, but the other reading of it could be a breach.
    fn doubt(&mut self, field: Field, cause: impl Into<String>) {
        self.findings.push(self.record.locate(field, Diagnostic::new(Severity::Attention, cause)));
    }

    fn value<T>(
        &mut self,
        field: Field,
        parse: impl FnOnce(&str) -> Result<T, String>,
    ) -> Option<T> {
        if let Some(cause) = self.record.spoilt(field) {
            self.error(field, cause);
            return None;
        }
        parse(self.record.get(field)?).map_err(|cause| self.error(field, cause)).ok()
    }

    fn required<T>(
        &mut self,
        field: Field,
        parse: impl FnOnce(&str) -> Result<T, String>,
    ) -> Option<T> {
        if self.record.get(field).is_none() {
            self.error(field, "missing");
        }
        self.value(field, parse)
    }

    /// A value that no figure depends on is not worth refusing a station for.
    fn aside<T>(
        &mut self,
        field: Field,
        report: fn(&mut Self, Field, String),
        parse: impl FnOnce(&str) -> Result<T, String>,
    ) -> Option<T> {
        let value = parse(self.record.get(field)?);
        value.map_err(|cause| report(self, field, format!("left out: {cause}"))).ok()
    }

    fn number(&mut self, field: Field, unit: &str, range: RangeInclusive<f64>) -> Option<f64> {
        let record = self.record;
        self.value(field, |text| number::parse(text, unit, range, || record.mark_of(field)))
    }

    fn word<T: Copy>(&mut self, field: Field, words: &Terms<T>) -> Option<T> {
        self.value(field, |text| terms::parse(words, text))
    }

    fn text(&mut self, field: Field) -> Option<String> {
        let text = self.value(field, |text| match text.chars().count() {
            ..=LONGEST_TEXT => Ok(text.replace("\r\n", "\n").replace('\r', "\n")),
            _ => Err(format!("longer than the limit of {LONGEST_TEXT} characters")),
        })?;
        // XML could not carry these on.
        let is_unprintable = |c: char| {
            (c.is_control() && c != '\n' && c != '\t') || matches!(c, '\u{fffe}' | '\u{ffff}')
        };
        if text.contains(is_unprintable) {
            self.warn(field, "control characters were replaced");
            return Some(text.replace(is_unprintable, "\u{fffd}"));
        }
        Some(text)
    }

    fn pairs<T: FromStr<Err = String>>(&mut self, field: Field) -> Option<T> {
        self.value(field, |text| plain_pairs(text).parse())
    }

    fn change(&mut self, sender: Option<Administration>) -> Option<Change> {
        let administration = self.administration(sender);
        let reference = self.required(Field::Reference, |text| {
            if text.chars().count() > LONGEST_REFERENCE {
                Err(format!("longer than the limit of {LONGEST_REFERENCE} characters"))
            } else if one_line(text) != text || text.contains(['\u{fffe}', '\u{ffff}']) {
                Err("holds a line break or another control character".into())
            } else {
                Ok(text.replace(char::is_whitespace, " "))
            }
        });
        let status = self.aside(Field::CoordinationStatus, Self::doubt, status);
        let action = match (self.word(Field::Action, ACTIONS), status.filter(|s| s.is_removal())) {
            (Some(Action::Add | Action::Modify), Some(status)) => {
                let cause = format!("{status} removes the station, but its action is not delete");
                self.error(Field::CoordinationStatus, cause);
                Action::Add
            }
            (_, Some(_)) => Action::Delete,
            (action, None) => action.unwrap_or(Action::Add),
        };
        if let Action::Delete = action {
            let identity =
                Identity { administration: administration?, reference: reference.clone()? };
            let mut rest = Self::new(self.record, self.antennas);
            let last = (self.record.repeats_deleted)
                .then(|| rest.station(administration, reference, status))
                .filter(|_| rest.faulty.is_empty());
            return Some(Change::Delete(identity, last.flatten()));
        }
        let assignment = self.station(administration, reference, status)?;
        Some(if let Action::Modify = action {
            Change::Modify(assignment)
        } else {
            Change::Add(assignment)
        })
    }

    fn station(
        &mut self,
        administration: Option<Administration>,
        reference: Option<String>,
        status: Option<CoordinationStatus>,
    ) -> Option<Assignment> {
        // Stand-ins let the other fields be checked too; the record is refused all the same.
        let beside = self.record.get(Field::Longitude).unwrap_or_default();
        let latitude = self.required(Field::Latitude, |text| LATITUDE.parse_beside(text, beside));
        let longitude = self.required(Field::Longitude, |text| LONGITUDE.parse(text));
        let site = Position::new(latitude.unwrap_or(0.0), longitude.unwrap_or(0.0));
        let administration = administration.or_else(|| "X".parse().ok())?;
        let mut station = Particulars::new(administration, &reference.unwrap_or_default(), site);
        station.coordination_status = status;
        self.description(&mut station);
        self.signal(&mut station);
        self.antenna(&mut station);
        station.eirp_dbw = self.eirp(&station);
        let assignment = self.complete(station)?;
        if assignment.eirp_dbw.is_some()
            && assignment.tx_frequency_mhz.is_none()
            && self.faulty.is_empty()
        {
            self.doubt(
                Field::TxFrequency,
                "missing, though a power is given; the station was assessed only as a receiver",
            );
        }
        Some(assignment)
    }

    fn administration(&mut self, sender: Option<Administration>) -> Option<Administration> {
        if sender.is_some() && self.record.get(Field::Administration).is_none() {
            return sender;
        }
        self.required(Field::Administration, terms::administration)
    }

    fn description(&mut self, station: &mut Particulars) {
        station.station_type = self.word(Field::StationType, STATION_TYPES);
        station.name = self.text(Field::Name);
        station.operator = self.text(Field::Operator);
        station.remarks = self.text(Field::Remarks);
        station.far_end = self.text(Field::FarEnd).map(|end| end.replace(char::is_whitespace, " "));
        station.equipment_class = self.text(Field::EquipmentClass);
        station.request_date = self.aside(Field::RequestDate, Self::warn, date::parse);
        let atpc = |text: &str| number::parse(text, "dB", 0.0..=100.0, || None).map(Db);
        station.atpc_db = self.aside(Field::Atpc, Self::warn, atpc);
        match self.record.get(Field::InUseDate).and_then(date::placeholder) {
            Some(cause) => self.warn(Field::InUseDate, cause),
            None => station.in_use_date = self.value(Field::InUseDate, date::parse),
        }
        station.site_height_m = self.number(Field::SiteHeight, "m", -500.0..=9000.0).map(Metres);
        station.antenna_height_m = self.number(Field::AntennaHeight, "m", 0.0..=2000.0).map(Metres);
        station.passive = self.word(Field::Passive, ANSWERS).unwrap_or(false);
    }

    fn signal(&mut self, station: &mut Particulars) {
        let mut megahertz = |field, range| self.number(field, "MHz", range).map(Megahertz);
        station.tx_frequency_mhz = megahertz(Field::TxFrequency, 1.0..=3e6);
        station.rx_frequency_mhz = megahertz(Field::RxFrequency, 1.0..=3e6);
        station.channel_spacing_mhz = megahertz(Field::ChannelSpacing, 0.001..=2500.0);
        let stated = megahertz(Field::Bandwidth, 0.001..=2500.0);
        station.emission = self.text(Field::Emission);
        let designated = station.emission.as_deref().and_then(emission::parse).map(|e| e.0);
        match (stated, designated, &station.emission) {
            (Some(a), Some(b), _) if (a.0 / b.0 - 1.0).abs() > 0.011 => {
                // An emission is often a little narrower than its channel.
                let report = if (a.0 / b.0 - 1.0).abs() > 0.25 { Self::doubt } else { Self::warn };
                report(
                    self,
                    Field::Emission,
                    format!("says {b} MHz, but the bandwidth of {a} MHz is used"),
                );
            }
            (None, None, Some(text)) => {
                self.error(
                    Field::Emission,
                    format!("{} is no designation like 28M0G7W", quoted(text)),
                );
            }
            _ => {}
        }
        station.bandwidth_mhz =
            stated.or(designated).or(station.channel_spacing_mhz.filter(|_| !station.passive));
        station.noise_figure_db = self.number(Field::NoiseFigure, "dB", 0.0..=50.0).map(Db);
        station.noise_dbw = self.number(Field::Noise, "dBW", -200.0..=-50.0).map(Dbw);
        station.tx_mask = self.pairs(Field::TxMask);
        station.rx_mask = self.pairs(Field::RxMask);
    }

    fn antenna(&mut self, station: &mut Particulars) {
        station.gain_dbi = self.number(Field::Gain, "dBi", -20.0..=80.0).map(Db);
        station.feeder_loss_db = self.number(Field::FeederLoss, "dB", 0.0..=60.0).map(Db);
        let turned = |azimuth| Degrees(if azimuth < 0.0 { tidy(azimuth + 360.0) } else { azimuth });
        station.azimuth_deg = self.number(Field::Azimuth, "°", -360.0..=360.0).map(turned);
        station.elevation_deg = self.number(Field::Elevation, "°", -90.0..=90.0).map(Degrees);
        station.beamwidth_deg = self.number(Field::Beamwidth, "°", 0.0..=360.0).map(Degrees);
        station.polarisation = self.word(Field::Polarisation, POLARISATIONS).flatten();
        [station.cross_pattern, station.pattern] = [Field::CrossPattern, Field::Pattern]
            .map(|field| self.value(field, |text| parse_pattern(&plain_pairs(text))));
        let stated = self.kind_and_model(station);
        let findings = self.antennas.equip(station, stated, self.record.is_annex2b);
        let locate = |finding| self.record.locate(Field::AntennaModel, finding);
        self.findings.extend(findings.into_iter().map(locate));
        if let Some(pattern) = &station.pattern {
            self.check_peak(pattern, station.azimuth_deg);
        }
        station.antenna = stated.unwrap_or_else(|| self.infer_antenna(station));
        match (station.antenna, &station.pattern, station.beamwidth_deg, station.gain_dbi) {
            (AntennaKind::Sector, None, Some(width), _) if !(0.1..360.0).contains(&width.0) => {
                let cause =
                    format!("no sector is {width}° wide; for all round, write omni under antenna");
                self.error(Field::Beamwidth, cause);
            }
            (AntennaKind::Dish, None, _, Some(gain)) if gain < LEAST_F699_GAIN => {
                self.error(
                    Field::Gain,
                    format!("no dish has {gain} dBi; correct it, or give a pattern"),
                );
            }
            _ => {}
        }
    }

    /// People write a model's name under `antenna` too.
    fn kind_and_model(&mut self, station: &mut Particulars) -> Option<AntennaKind> {
        station.antenna_model = self.text(Field::AntennaModel);
        let mut aside = Self::new(self.record, self.antennas);
        let kind = aside.word(Field::Antenna, ANTENNAS);
        let Some(fault) = aside.findings.pop() else { return kind };
        let is_model = |text| station.antenna_model.is_none() && self.antennas.has(text);
        if self.record.get(Field::Antenna).is_some_and(is_model) {
            station.antenna_model = self.text(Field::Antenna);
        } else {
            let cure = "a model or a description belongs under antenna_model";
            self.error(Field::Antenna, format!("{}; {cure}", fault.cause));
        }
        None
    }

    fn infer_antenna(&mut self, station: &Particulars) -> AntennaKind {
        if station.gain_dbi.is_some_and(|gain| gain >= LEAST_DISH_GAIN) {
            return AntennaKind::Dish;
        } else if station.pattern.is_some() {
            return AntennaKind::Sector;
        } else if self.faulty.is_empty() {
            self.warn(Field::Antenna, "missing, so the antenna is taken to radiate all round");
        }
        AntennaKind::Omni
    }

    fn check_peak(&mut self, pattern: &Pattern, azimuth: Option<Degrees>) {
        let points = pattern.points();
        let Some(&(at, best)) = points.iter().min_by(|a, b| a.1.total_cmp(&b.1)) else { return };
        let ahead = points[0].1;
        if best > PEAK_TOLERANCE_DB {
            self.error(
                Field::Pattern,
                format!(
                    "it never reaches 0 dB (its least value is {best}): \
                 write attenuation below the peak, not gain"
                ),
            );
        } else if ahead > best + PEAK_TOLERANCE_DB && points.iter().all(|point| point.1 <= ahead) {
            self.error(Field::Pattern, format!(
                "it is weakest at 0° and has its peak at {at}°: write attenuation below the peak, \
                 not gain, with angles counted from the main beam"
            ));
        } else if ahead > best + PEAK_TOLERANCE_DB {
            let azimuth = azimuth.unwrap_or_default().0;
            let peaks_at_azimuth = pattern.attenuation(azimuth) <= best + PEAK_TOLERANCE_DB;
            let is_turned =
                azimuth % 360.0 != 0.0 && (peaks_at_azimuth || ahead > best + RIPPLE_DB);
            let cause = format!(
                "its peak is at {at}°, not at 0°, so the main beam is taken to point that far \
                 from azimuth_deg; if its angles count from north, write 0 under azimuth_deg"
            );
            (if is_turned { Self::doubt } else { Self::warn })(self, Field::Pattern, cause);
        }
    }

    fn eirp(&mut self, station: &Particulars) -> Option<Dbw> {
        let stated = self.power(Field::Eirp, Field::EirpDbm);
        let fed = self.power(Field::Power, Field::PowerDbm);
        let derived = fed.zip(station.gain_dbi).map(|(power, gain)| {
            Dbw(tidy((power - station.feeder_loss_db.unwrap_or_default() + gain).0))
        });
        if let Some((stated, derived)) = stated.zip(derived)
            && (stated - derived).0.abs() > 0.5
        {
            let cause =
                format!("{stated} dBW is used, but power, loss and gain give {derived} dBW");
            if derived > stated {
                self.doubt(Field::Eirp, cause)
            } else {
                self.warn(Field::Eirp, cause)
            }
        }
        if derived.is_some_and(|eirp| eirp.0.abs() > 150.0) {
            self.error(Field::Eirp, "power, loss and gain do not give between -150 and 150 dBW");
        }
        stated.or(derived)
    }

    fn power(&mut self, in_dbw: Field, in_dbm: Field) -> Option<Dbw> {
        let dbw = self.number(in_dbw, "dBW", -150.0..=150.0).map(Dbw);
        let dbm =
            self.number(in_dbm, "dBm", -120.0..=180.0).map(|dbm| Dbw(tidy(Dbw::from_dbm(dbm).0)));
        if let Some((a, b)) = dbw.zip(dbm).filter(|&(a, b)| (a - b).0.abs() > 0.05) {
            self.error(
                in_dbm,
                format!("is {b} dBW, but {} says {a}; give only one", in_dbw.name()),
            );
        }
        dbw.or(dbm)
    }

    /// Reports what the calculation lacks, unless that follows from a fault already reported.
    fn complete(&mut self, station: Particulars) -> Option<Assignment> {
        let faults = match Assignment::try_from(station) {
            Ok(assignment) => return Some(assignment),
            Err(faults) => faults.0,
        };
        for fault in faults {
            let field = fault.field.as_deref().and_then(Field::named).unwrap_or(Field::Reference);
            let related: &[_] = match field {
                Field::Eirp if self.faulty.contains(&Field::Gain) => &[Field::Gain],
                Field::Eirp => &POWERS,
                Field::Bandwidth => &BANDWIDTHS,
                Field::TxFrequency => &[Field::TxFrequency, Field::RxFrequency],
                Field::Beamwidth => &[Field::Beamwidth, Field::Pattern],
                _ => &[field],
            };
            if !related.iter().any(|field| self.faulty.contains(field)) {
                self.error(field, fault.cause);
            }
        }
        None
    }
}
