//! The meaning of all that stands above one column.

use super::dictionary::{End, Part, concepts};
use super::phrase::Phrase;
use super::rules;
use crate::field::{Field, POWERS};
use crate::values::quoted;
use crate::values::unit::Unit;

/// One cell above a column.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Label<'a> {
    pub(crate) text: &'a str,
    pub(crate) tier: Tier,
}

/// What a cell of a header is there for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Tier {
    /// It stands over several columns that have headings of their own.
    Group,
    /// It is in a row of whole headings, so an unknown one is a translation of the others.
    Names,
    Units,
    /// It may be a piece of a heading that goes over several rows.
    Pieces,
}

/// Of two columns for one field, the higher is read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Rank {
    #[default]
    Weak,
    InAnotherUnit,
    Usual,
    /// The field's own name.
    Own,
    Layout,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Heading {
    /// None for an unknown heading, and several where it could mean any of them.
    pub(crate) fields: Vec<Field>,
    /// Why it cannot be read though its words are known, to follow the heading in a sentence.
    pub(crate) doubt: Option<String>,
    /// Where it is not the field's own.
    pub(crate) unit: Option<Unit>,
    pub(crate) end: Option<End>,
    pub(crate) part: Option<Part>,
    /// It announces minutes in the same cell as the degrees.
    pub(crate) is_sexagesimal: bool,
    pub(crate) rank: Rank,
}

impl Heading {
    pub(crate) fn of_text(text: &str) -> Self {
        Self::of(&[Label { text, tier: Tier::Names }])
    }

    /// `labels` are from the top down.
    pub(crate) fn of(labels: &[Label<'_>]) -> Self {
        if let [only] = labels
            && let Some(&field) = Field::ALL.iter().find(|field| field.name() == only.text)
        {
            return Self { fields: vec![field], rank: Rank::Own, ..Self::default() };
        }
        let cells: Vec<_> = labels.iter().map(Cell::of).collect();
        let own_cells = || cells.iter().filter(|cell| !cell.is_group());
        let named = own_cells().find_map(|cell| cell.named);
        let mut fields = fields_of(&cells);
        let is_quantity = fields.iter().any(|found| Unit::of(found.0).is_some());

        let mut units = distinct(own_cells().flat_map(|cell| &cell.phrase.units));
        let parts = distinct(own_cells().flat_map(|cell| &cell.phrase.parts));
        let is_coordinate = fields.iter().all(|found| found.0.is_coordinate());
        let lowest = cells.last().filter(|cell| cell.phrase.is_known);
        let part = match parts[..] {
            [part] if lowest.is_some_and(|cell| cell.phrase.units.is_empty()) => Some(part),
            _ => None,
        };
        // A group gives its unit to a heading that has none. A bare unit counts in any case.
        let suits = |unit: &Unit| fields.iter().any(|found| unit.suits(found.0));
        let groups = cells.iter().filter(|cell| cell.is_group()).map(|cell| &cell.phrase);
        let groups = groups.filter(|it| it.is_known && (units.is_empty() || it.is_unit()));
        let groups = groups.filter(|it| it.units.iter().any(suits));
        units = distinct(units.iter().chain(groups.flat_map(|it| &it.units)));
        let ends = distinct(cells.iter().flat_map(Cell::ends));
        let is_misfit = |field: Field| {
            !is_coordinate && !parts.is_empty()
                || !units.is_empty() && !units.iter().any(|unit| unit.suits(field))
        };
        // "Length [km]" is no longitude, but our own name over another unit is a contradiction.
        fields.retain(|found| named == Some(found.0) || !is_misfit(found.0));
        let stranger = own_cells().find(|cell| !cell.is_known() && cell.label.tier != Tier::Names);
        let stranger = stranger.filter(|_| is_quantity).map(|cell| cell.label);
        if ends.len() > 1 || stranger.is_some_and(|it| it.tier == Tier::Pieces && named.is_none()) {
            fields.clear();
        }

        let mut heading = Self {
            fields: fields.iter().map(|found| found.0).collect(),
            end: ends.first().copied(),
            part: part.filter(|_| is_coordinate),
            is_sexagesimal: part.is_none()
                && cells.iter().any(|cell| cell.phrase.is_sexagesimal || cell.has_minutes()),
            ..Self::default()
        };
        match fields[..] {
            [] => {}
            [(field, is_weak)] => {
                heading.settle(field, &units);
                if let Some(Label { text, tier: Tier::Units }) = stranger {
                    heading.doubt = Some(format!("has the unknown unit {}", quoted(text)));
                }
                let says =
                    |concept| cells.iter().any(|it| it.phrase.concepts & concepts(concept) != 0);
                if field == Field::Eirp && says("radiated") && !says("eirp") {
                    heading.doubt = Some(either(["ERP", "e.i.r.p., which is 2.15 dB more"]));
                } else if is_quantity
                    && !ends.is_empty()
                    && cells.iter().any(|it| it.phrase.is_towards)
                {
                    heading.doubt = Some(either(["of the end that it names", "of the other one"]));
                }
                heading.rank = match heading.unit {
                    _ if named == heading.fields.first().copied() && heading.part.is_none() => {
                        Rank::Own
                    }
                    _ if is_weak => Rank::Weak,
                    Some(_) => Rank::InAnotherUnit,
                    None => Rank::Usual,
                };
            }
            _ => heading.doubt = Some(either(heading.fields.iter().map(|field| field.name()))),
        }
        heading
    }

    /// The field, where it is beyond doubt.
    pub(crate) fn field(&self) -> Option<Field> {
        self.fields.first().copied().filter(|_| self.doubt.is_none())
    }

    fn settle(&mut self, field: Field, units: &[Unit]) {
        let Some(own) = Unit::of(field) else { return };
        match *units {
            [] if own == Unit::Dbw => self.doubt = Some(either(["in dBW", "in dBm", "in W"])),
            [] => {}
            [Unit::Dbm] if field == Field::Eirp => self.fields = vec![Field::EirpDbm],
            [Unit::Dbm] if field == Field::Power => self.fields = vec![Field::PowerDbm],
            _ if units.iter().all(|unit| unit.is_as_good_as(own)) => {}
            [unit] if unit.suits(field) => self.unit = Some(unit),
            [unit] => self.doubt = Some(format!("cannot be in {unit}")),
            _ => self.doubt = Some(either(units.iter().map(|unit| format!("in {unit}")))),
        }
    }
}

struct Cell<'a> {
    label: Label<'a>,
    phrase: Phrase,
    /// The field whose own name it is, with or without `_a` or `_b`.
    named: Option<Field>,
}

impl<'a> Cell<'a> {
    fn of(&label: &Label<'a>) -> Self {
        let mut phrase = Phrase::of(label.text);
        if label.tier == Tier::Group {
            // "Site A" over "Height" does not say which height.
            if !phrase.ends.is_empty() {
                phrase.concepts &= !concepts("site station");
            }
            return Self { label, phrase, named: None };
        }
        phrase.leave_from_first_end(label.text);
        let (name, end) = match label.text.rsplit_once('_') {
            Some((name, "a" | "A")) => (name, Some(End::A)),
            Some((name, "b" | "B")) => (name, Some(End::B)),
            _ => (label.text, None),
        };
        let named = Field::named(name);
        if let Some(field) = named {
            let is_meant = |found: &(Field, bool)| found.0 == field || phrase.units == [Unit::Dbm];
            if !phrase.is_known || !rules::fields(phrase.concepts).iter().any(is_meant) {
                phrase = Phrase::default();
            }
            phrase.ends = Vec::from_iter(end);
        }
        Self { label, phrase, named }
    }

    fn is_group(&self) -> bool {
        self.label.tier == Tier::Group
    }

    fn has_minutes(&self) -> bool {
        self.phrase.parts.contains(&Part::Minutes)
    }

    fn is_known(&self) -> bool {
        self.phrase.is_known || self.named.is_some()
    }

    fn ends(&self) -> impl Iterator<Item = &End> {
        self.phrase.ends.iter().filter(|&&end| self.is_known() || end == End::Far)
    }

    fn fields(&self) -> Vec<(Field, bool)> {
        let by_rules = Some(rules::fields(self.phrase.concepts)).filter(|_| self.phrase.is_known);
        let named = || Vec::from_iter(self.named.map(|field| (field, false)));
        by_rules.filter(|fields| !fields.is_empty()).unwrap_or_else(named)
    }
}

/// What the cells say together, or else without their groups, or else one by one.
fn fields_of(cells: &[Cell<'_>]) -> Vec<(Field, bool)> {
    let own = || cells.iter().filter(|cell| !cell.is_group());
    if !own().any(Cell::is_known) {
        return Vec::new();
    }
    let binds = |cell: &Cell<'_>| rules::are_binding(cell.phrase.concepts);
    let together = |counts: &dyn Fn(&Cell<'_>) -> bool| {
        let counted = cells.iter().filter(|cell| counts(cell));
        rules::fields(counted.fold(0, |all, cell| all | cell.phrase.concepts))
    };
    let is_named = own().any(|cell| cell.named.is_some());
    // A group may reach further than was meant. But what is received is never the station's power.
    let is_literal = |cell: &Cell<'_>| {
        cell.named.is_some_and(|field| field.name() == cell.label.text && !POWERS.contains(&field))
    };
    let is_bound = |cell: &Cell<'_>| binds(cell) && !own().any(is_literal);
    let is_heeded = |cell: &Cell<'_>| cell.phrase.is_known || is_bound(cell);
    let mut fields = Vec::new();
    if own().all(|cell| cell.phrase.is_known || cell.named.is_none()) {
        fields = together(&is_heeded);
        if fields.is_empty() {
            fields = together(&|cell| is_heeded(cell) && (!cell.is_group() || is_bound(cell)));
        }
    }
    let are_names = own().all(|cell| matches!(cell.label.tier, Tier::Names | Tier::Units));
    let qualifies = |cell: &Cell<'_>| {
        is_bound(cell) && (cell.is_group() || cell.fields().iter().all(|found| found.1))
    };
    if fields.is_empty() && (is_named || are_names) && !cells.iter().any(qualifies) {
        for found in own().flat_map(Cell::fields) {
            if !fields.iter().any(|known| known.0 == found.0) {
                fields.push(found);
            }
        }
        // One word is "name" in one language and "reference" in another.
        if !fields.iter().all(|found| Unit::of(found.0).is_some()) && is_named {
            fields.truncate(1);
        }
    }
    fields
}

fn distinct<'a, T: Copy + PartialEq + 'a>(items: impl Iterator<Item = &'a T>) -> Vec<T> {
    items.fold(Vec::new(), |mut all, item| {
        all.extend(Some(*item).filter(|item| !all.contains(item)));
        all
    })
}

fn either(choices: impl IntoIterator<Item = impl Into<String>>) -> String {
    format!("could be {}", choices.into_iter().map(Into::into).collect::<Vec<_>>().join(" or "))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(heading: &Heading) -> String {
        let unit = heading.unit.map(|unit| format!(" {unit}")).unwrap_or_default();
        let known = heading.field().map(|field| format!("{}{unit}", field.name()));
        heading.doubt.clone().or(known).unwrap_or_default()
    }

    #[test]
    fn the_usual_headings_are_known_in_every_language() {
        for (meaning, headings) in [
            ("administration", "Country|Verwaltung|Správa|Štát|Igazgatás|Ország|Uprava|Država"),
            ("reference", "Ref. no.|Station ID|Kennung|Označení|Referenčné číslo|Azonosító|Oznaka"),
            ("name", "Site name|Standort|Název stanice|Názov|Állomás neve|Ime postaje"),
            ("latitude", "Lat|Latitude (WGS 84)|Geogr. Breite|Zeměpisná šířka|Szélesség [°]"),
            ("longitude", "Lon|Laenge|Zemepisná dĺžka|Földrajzi hosszúság|Zemljepisna dolžina"),
            (
                "site_height_m",
                "Altitude|Elevation [m]|Ground height|Geländehöhe|Höhe ü. NN [m]|Nadmořská výška|\
                 Výška terénu (m n. m.)|Tengerszint feletti magasság|Nadmorska višina",
            ),
            (
                "antenna_height_m",
                "Height AGL|Antennenhöhe über Grund|Výška antény nad terénem|Antennamagasság|\
                 Višina antene [m]",
            ),
            (
                "tx_frequency_mhz",
                "Tx freq. (MHz)|txFrequency|Sendefrequenz|Vysílací kmitočet|Frekvencia vysielania|\
                 Adási frekvencia|Adófrekvencia|Oddajna frekvenca",
            ),
            ("rx_frequency_mhz GHz", "RX [GHz]|Empfangsfrequenz in GHz|Vételi frekvencia (GHz)"),
            (
                "bandwidth_mhz kHz",
                "BW kHz|Šířka pásma [kHz]|Sávszélesség, kHz|Pasovna širina (kHz)",
            ),
            ("eirp_dbm", "e.i.r.p. max [dBm]|EIRP_dBm|EIRP (dBm)"),
            ("power_dbw mW", "Power [mW]|Sendeleistung (mW)|Výkon vysílače mW|Oddajna moč [mW]"),
            ("gain_dbi", "Gain [dB]|Antennengewinn|Zisk antény|Antennanyereség|Dobitek antene"),
            ("gain_dbi dBd", "Gain (dBd)"),
            ("azimuth_deg", "Azimuth [°]|Azimut (Grad)|Hauptstrahlrichtung|Irányszög [fok]"),
            ("elevation_deg", "Elevation [°]|Elevationswinkel|Elevační úhel|Emelkedési szög"),
        ] {
            for heading in headings.split('|') {
                assert_eq!(read(&Heading::of_text(heading)), meaning, "{heading}");
            }
        }
    }

    #[test]
    fn what_could_mean_two_things_or_something_else_is_not_read() {
        for heading in
            "Frequency [MHz]|Kmitočet|Höhe [m]|Elevation|EIRP|Leistung|EIRP [dBW/MHz]".split('|')
        {
            assert!(read(&Heading::of_text(heading)).starts_with("could be"), "{heading}");
        }
        for heading in "ERP [dBW]|RX power [dBm]|EIRP min [dBW]|Länge [km]|Length|Breite (MGI)|\
                        Antenna height a.s.l.|Magnetic azimuth|Downtilt|Site ID|No.|Gain [%]|Datum"
            .split('|')
        {
            assert_eq!(read(&Heading::of_text(heading)), "", "{heading}");
        }
    }

    #[test]
    fn the_rows_of_a_header_are_read_together() {
        use Tier::*;
        for (upper, lower, meaning) in [
            (("Frequency [GHz]", Group), ("TX", Pieces), "tx_frequency_mhz GHz"),
            (("Frequency [GHz]", Group), ("Azimuth", Names), "azimuth_deg"),
            (("Antenna", Pieces), ("height", Pieces), "antenna_height_m"),
            (("EIRP", Names), ("dBm", Units), "eirp_dbm"),
            (("gain_dbi", Names), ("Gain d'antenne", Names), "gain_dbi"),
            (("Receiver data", Group), ("Power [dBm]", Names), ""),
            (("Received", Pieces), ("power [dBm]", Pieces), ""),
            (("Azimuth", Pieces), ("magnetic", Pieces), ""),
            (("Site A", Group), ("Height", Pieces), "could be site_height_m or antenna_height_m"),
            (("eirp_dbw", Names), ("dBm", Units), "could be in dBW or in dBm"),
            (("latitude", Names), ("Länge", Names), "could be latitude or longitude"),
            (("latitude", Names), ("DD.MMSS", Units), "has the unknown unit \"DD.MMSS\""),
            (("latitude", Names), ("m", Units), "cannot be in m"),
        ] {
            let labels = [upper, lower].map(|(text, tier)| Label { text, tier });
            assert_eq!(read(&Heading::of(&labels)), meaning, "{upper:?}", upper = upper.0);
        }
    }
}
