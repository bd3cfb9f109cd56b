//! Reads Annex 2B: one assignment for each record.

use std::collections::HashMap;

use fwacoord_core::{Administration, Diagnostic, Severity};

use super::codes::{CODES, fingerprint, is_heading, misplaced, place};
use super::records::has_form_of_13x;
use super::{assumed, mask, tables};
use crate::Scope;
use crate::document::Document;
use crate::encoding::{LineCounter, lines};
use crate::field::Field;
use crate::gathering::Gathering;
use crate::limits::{Limit, MAX_COLUMNS, MAX_RECORD_BYTES};
use crate::notification::sole;
use crate::part::Recognition;
use crate::record::Record;
use crate::values::number::{self, tidy};
use crate::values::{date, formula, quoted, trimmed};

const KINDS: [&str; 4] = ["TX", "RX", "PTX", "PRX"];
const HEADER_FIELDS: usize = 10;

fn fields(line: &str) -> impl Iterator<Item = &str> {
    line.split(';').map(|field| formula::unguard(trimmed(field)))
}

fn is_record(line: &str) -> bool {
    let mut fields = fields(line);
    fields.next().is_some_and(|kind| KINDS.iter().any(|known| known.eq_ignore_ascii_case(kind)))
        && fields.next().is_some()
}

/// Whether one of the first lines is a record, or the only line is a header that announces none.
pub(crate) fn is_annex2b(text: &str) -> bool {
    let first: Vec<_> = lines(text).take(3).map(|line| line.1).collect();
    let names_columns = |line: &&str| fields(line).take(100).filter_map(Field::named).count() >= 2;
    let is_header = |line: &&str| {
        let fields: Vec<_> = fields(line).take(HEADER_FIELDS + 2).collect();
        (HEADER_FIELDS..=HEADER_FIELDS + 1).contains(&fields.len())
            && fields[8].parse::<u32>().is_ok()
            && fields[2].len() == 1
            && fields[3].trim_matches('_').parse::<Administration>().is_ok()
    };
    !first.iter().any(names_columns)
        && (first.iter().any(|line| is_record(line)) || first.first().is_some_and(is_header))
}

pub(crate) fn read(gathering: &mut Gathering<'_>, name: &str, text: &str) -> Recognition {
    let mut document = Document::new(gathering, name);
    document.expect(lines(text).count().saturating_sub(1))?;
    let records = lines(text).filter(|line| is_record(line.1));
    let mut file = File::new(records.filter_map(|line| fields(line.1).nth(place("4B"))));
    let mut counter = LineCounter::new(text);
    for (index, (offset, text)) in lines(text).enumerate() {
        let line = counter.line_at(offset);
        let values: Vec<_> = fields(text).take(MAX_COLUMNS + 1).collect();
        if text.len() > MAX_RECORD_BYTES || values.len() > MAX_COLUMNS {
            return Err(Limit::RecordSize);
        } else if values.iter().all(|value| value.is_empty()) {
            continue;
        }
        if index == 0 && !is_record(text) && values.iter().rposition(|v| !v.is_empty()) < Some(20) {
            file.header(&values, line, &mut document)?;
        } else if !is_record(text) && is_heading(&values) {
            // A workbook that was saved as text.
            misplaced(&values).into_iter().try_for_each(|f| document.report(f.at_line(line)))?;
        } else {
            file.take(&values, line, &mut document)?;
        }
    }
    if let Some((announced, line)) = file.announced.filter(|count| count.0 != document.records) {
        let cause = format!(
            "the header announces {announced} records, but the file holds {}",
            document.records
        );
        document.report(Diagnostic::error(cause).at_line(line).in_field("number of records"))?;
    }
    document.finish()
}

pub(super) struct File<'t> {
    /// What the header's contents code makes of a record.
    action: &'static str,
    /// The number of records, and the line that says so.
    announced: Option<(usize, usize)>,
    /// How often each derived reference has been given out.
    derived: HashMap<String, usize>,
    sole_country: Option<&'t str>,
}

impl<'t> File<'t> {
    /// `countries` are the fields 4B of all its records.
    pub(super) fn new(countries: impl Iterator<Item = &'t str>) -> Self {
        let sole_country = sole(countries.filter(|country| !country.is_empty()));
        Self { action: "add", announced: None, derived: HashMap::new(), sole_country }
    }

    /// Reads one record.
    pub(super) fn take(
        &mut self,
        values: &[&str],
        line: usize,
        document: &mut Document<'_, '_>,
    ) -> Result<(), Limit> {
        match self.record(values, line, document)? {
            Ok(record) => document.record(&record),
            Err(fault) => document.broken_record(fault.at_line(line)),
        }
    }

    fn header(
        &mut self,
        values: &[&str],
        line: usize,
        document: &mut Document<'_, '_>,
    ) -> Result<(), Limit> {
        let get = |index: usize| values.get(index).copied().filter(|value| !value.is_empty());
        let mut findings = Vec::new();
        let mut fault =
            |field, cause: String| findings.push(Diagnostic::error(cause).in_field(field));
        let header = &mut document.header;
        header.from = get(3).and_then(|text| {
            let symbol = text.trim_matches('_').parse();
            symbol.map_err(|cause| fault("country", format!("{} is {cause}", quoted(text)))).ok()
        });
        header.date =
            get(9).and_then(|text| date::parse(text).map_err(|cause| fault("date", cause)).ok());
        self.announced = get(8).and_then(|text| {
            let cause = || {
                format!("{} is no whole number; has a field of the header shifted?", quoted(text))
            };
            text.parse()
                .map(|count| (count, line))
                .map_err(|_| fault("number of records", cause()))
                .ok()
        });
        let contact: Vec<_> = (4..8).filter_map(get).collect();
        header.contact =
            (!contact.is_empty()).then(|| contact.join(", ").chars().take(500).collect());
        header.serial = get(0).and_then(|text| text.parse().ok());
        // The format has no field for the addressee; our own files name it under "contents".
        header.to = get(1).and_then(|text| text.strip_prefix("FWA 26 GHz to ")?.parse().ok());
        match get(2).map(str::to_uppercase).as_deref() {
            None | Some("N") => {}
            Some("O") => header.scope = Scope::Complete,
            Some("M") => self.action = "modify",
            Some("D") => self.action = "delete",
            Some("A") => fault(
                "contents code",
                "A marks an answer to a request, which is no notification".into(),
            ),
            Some(code) => findings.push(
                Diagnostic::warning(format!(
                    "{} is unknown; the records are read as additions",
                    quoted(code)
                ))
                .in_field("contents code"),
            ),
        }
        if let Some(text) = get(0).filter(|_| header.serial.is_none()) {
            let cause =
                format!("{} is no whole number, so the file has no serial number", quoted(text));
            findings.push(Diagnostic::warning(cause).in_field("file number"));
        }
        findings.into_iter().try_for_each(|finding| document.report(finding.at_line(line)))
    }

    fn record(
        &mut self,
        values: &[&str],
        line: usize,
        document: &mut Document<'_, '_>,
    ) -> Result<Result<Record, Diagnostic>, Limit> {
        let mut record = match shaped(values, line) {
            Ok(record) => record,
            Err(fault) => return Ok(Err(fault)),
        };
        let get = |code| values[place(code)];
        // ITU's own test files hold 3273 for 327.3°. No other reading of such a number is an azimuth.
        if let Ok(tenths @ 1000..=3600) = get("9A").parse::<u32>() {
            let degrees = format!("{}.{}", tenths / 10, tenths % 10);
            record.set(Field::Azimuth, &degrees);
            let cause = format!("{tenths} lacks its decimal point, and is read as {degrees}°");
            document.report(
                record.locate(Field::Azimuth, Diagnostic::new(Severity::Attention, cause)),
            )?;
        } else {
            record.set(Field::Azimuth, get("9A"));
        }
        match get("13X") {
            "" => record.set(Field::Reference, &self.derive_reference(&record, get("0A"))),
            reference => record.set(Field::Reference, reference),
        }
        let mut warn = |record: &Record, field, cause: String| {
            document.report(record.locate(field, Diagnostic::warning(cause)))
        };
        match (get("4B"), self.sole_country) {
            ("", Some(country)) => {
                record.set(Field::Administration, country.trim_matches('_'));
                warn(
                    &record,
                    Field::Administration,
                    format!("blank; taken as {country}, like the other records"),
                )?;
            }
            (country, _) => record.set(Field::Administration, country.trim_matches('_')),
        }
        let status = get("13Y").to_uppercase();
        record.set(
            Field::Action,
            if status == "R" || status == "W" { "delete" } else { self.action },
        );
        if status == "Y" || status == "Z" {
            warn(
                &record,
                Field::Action,
                "marked as refused, but kept: only R and W remove a station".into(),
            )?;
        }
        Ok(Ok(record))
    }

    /// From what makes a station the same one; power and masks may change under it.
    fn derive_reference(&mut self, record: &Record, kind: &str) -> String {
        let get = |field| record.get(field).unwrap_or_default();
        let number = |field| number::plain(&get(field).replace(',', ".")).unwrap_or_default();
        let frequency = number(Field::TxFrequency) + number(Field::RxFrequency);
        let [east, north] =
            [Field::Longitude, Field::Latitude].map(|f| get(f).trim_start_matches('0'));
        let traits = format!(
            "{east} {north} {} {} {}",
            number(Field::Azimuth),
            number(Field::AntennaHeight),
            get(Field::Polarisation)
        );
        let traits = fingerprint(&traits.to_uppercase()) >> 16;
        let reference = format!("{}-{frequency}-{traits:012X}", kind.to_uppercase());
        let count = self.derived.entry(reference.clone()).or_default();
        *count += 1;
        if *count == 1 { reference } else { format!("{reference}-{count}") }
    }
}

/// The technical fields of a record, if it has the shape of one.
fn shaped(values: &[&str], line: usize) -> Result<Record, Diagnostic> {
    let fault = |field: &str, cause: String| Diagnostic::error(cause).in_field(field);
    let kind = values[0].to_uppercase();
    if !KINDS.contains(&kind.as_str()) {
        return Err(fault("0A", format!("{} is none of TX, RX, PTX, PRX", quoted(values[0]))));
    }
    // After the last `;` comes nothing, which is no field.
    let count = values.len() - usize::from(values.last() == Some(&""));
    if count < CODES.len() {
        return Err(Diagnostic::error(format!(
            "the record has {count} fields, but needs {}; its values may have shifted",
            CODES.len()
        )));
    }
    let get = |code| values[place(code)];
    let transmits = kind.ends_with("TX");
    let mut record = Record::at(line);
    record.is_annex2b = true;
    // Under another reference, the deletion could not be written as the addition is.
    record.repeats_deleted = has_form_of_13x(get("13X"));
    for field in [
        Field::InUseDate,
        Field::Name,
        Field::SiteHeight,
        Field::Emission,
        Field::ChannelSpacing,
        Field::Elevation,
        Field::Polarisation,
        Field::FeederLoss,
        Field::AntennaHeight,
        Field::Remarks,
        Field::Gain,
        Field::Atpc,
        Field::EquipmentClass,
        Field::CoordinationStatus,
        Field::RequestDate,
        if transmits { Field::Power } else { Field::Noise },
    ] {
        record.set(field, get(field.annex2b()));
    }
    if kind.starts_with('P') {
        record.set(Field::Passive, "yes");
    }
    let names_kind = tables::kind_named(get("9XT")).is_some();
    record.set(if names_kind { Field::Antenna } else { Field::AntennaModel }, get("9XT"));

    let factor = match get("1A1").to_uppercase().as_str() {
        "K" => 1e-3,
        "M" => 1.0,
        "G" => 1e3,
        _ => return Err(fault("1A1", format!("{} is none of k, M, G", quoted(get("1A1"))))),
    };
    let frequency = number::plain(&get("1A").replace(',', "."))
        .ok_or_else(|| fault("1A", format!("{} is not a number", quoted(get("1A")))))?;
    let field = if transmits { Field::TxFrequency } else { Field::RxFrequency };
    record.set(field, &format!("{:.9}", tidy(frequency * factor)));

    let site = get("4C").replace(' ', "");
    let split =
        site.find(['E', 'e', 'W', 'w']).and_then(|letter| site.split_at_checked(letter + 5));
    let (east, north) =
        split.filter(|(_, north)| north.contains(['N', 'n', 'S', 's'])).ok_or_else(|| {
            fault("4C", format!("{} is no position like 016E223048N1230", quoted(get("4C"))))
        })?;
    record.set(Field::Longitude, east);
    record.set(Field::Latitude, north);

    record.set(if transmits { Field::TxMask } else { Field::RxMask }, &mask::read(values));
    tables::read(values, &mut record).map_err(|cause| fault("9X", cause))?;
    assumed::take_back(values, &mut record);
    Ok(record)
}
