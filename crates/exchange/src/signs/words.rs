//! What words tell, in English, German, Czech, Slovak, Hungarian and Slovene.
//!
//! The lists are in lower case and without accents. `*` stands for any letters.

use std::collections::{HashMap, HashSet};
use std::sync::LazyLock;

use crate::values::folding::{fold, folded};

/// Even in a sentence, a number after one of these is a parameter.
const QUANTITIES: &str = "eirp erp power leistung sendeleistung strahlungsleistung vykon vykonu \
    vykonem vykonom teljesitmeny teljesitmenye teljesitmenyt gain gewinn antennengewinn nyereseg \
    dobitek azimuth azimut azimutu azimutem azimutja bearing hauptstrahlrichtung iranyszog \
    elevation elevace elevacia elevacio elevacija tilt downtilt bandwidth bandbreite savszelesseg \
    beamwidth latitude longitude lat lon height antennenhohe vyska vysku magassag magassaga \
    visina visino attenuation dampfung utlum csillapitas slabljenje moc moci visine hohe \
    masthohe vysky teljesitmenyet magassagat azimuths heights turned rotated tilted gedreht \
    otocena natocena obrnjena elforgatva";
/// So is a small number beside one of these.
const CHANNELS: &str = "channel channels ch chan carrier carriers kanal kanalu kanale kanaly kanali \
    kanalen trager nosna nosnou csatorna csatornan csatornara csatornat";
/// So is a length or a bandwidth after one of these.
const STRUCTURES: &str = "mast masts tower antenna antennas dish masten mastes antennenmast turm \
    antenne antennen stozar stozaru stoziar stoziara vez veza antena anteny antenu anteno antene \
    arboc torony antennat stolp stolpa drog";
/// Beside a station's name, or alone in a cell, these end a station.
const DELETIONS: &str = "delete deleted deletion remove removed cancel cancelled canceled withdraw \
    withdrawn dismantled decommissioned loschen geloscht loschung streichen gestrichen storniert \
    abgebaut stillgelegt zrusit zruste zruseno zrusena zrusen zrusene smazat smazano vymazat \
    zmazat torles torolve torolt torlendo megszunt visszavonva izbris izbrisi izbrisano izbrisana \
    brisanje ukinjeno ukinjena preklicano deletions loschungen zruseni zrusenie";
/// So is a number in the band after one of these.
const FREQUENCIES: &str = "frequency frequencies freq frequenz frequenzen sendefrequenz \
    empfangsfrequenz kmitocet kmitoctu frekvence frekvenci frekvencia frekvenciu frekvencii \
    frekvencian frekvenca frekvenco tx rx mhz ghz \
    transmits sendet vysila vysiela oddaja";
/// Geodetic datums and grids of the signatories, other than WGS84.
const DATUMS: &str = "mgi bessel jtsk krovak krassowski krasovsky pulkovo dhdn eov ed50 hd72 d48";

/// Units of power and angle, written out.
const UNITS: &str = "watt* milliwatt* vat vatov vati decibel* dezibel deg degree degrees grad \
    stupen stupne stupnu stupnov stupnich fok fokra fokkal fokos fokban stopinj*";
const METRES: &str = "m meter* metr*";
/// A number before one of these is a count.
const COUNTED: &str = "stations sites links assignments records entries terminals others files \
    days weeks months years stationen standorte standorten anlagen eintrage eintragen tagen \
    stanic spoju spojov zaznamu zaznamov allomas allomast postaj zapisov";
/// A number before one of these is a day. The English "May" is a verb too.
const MONTHS: &str = "januar* janner februar* march marz marc* april* mai maj maja majus* \
    june juni* juna junij* july juli* jula august* augusztus* avgust* septemb* szeptember* \
    october oktob* novemb* decemb* dezember ledna unora brezna dubna kvetna cervna cervence srpna \
    zari rijna listopadu prosince";

/// Further words that name a parameter when they head a column.
const PARAMETERS: &str = "*frequen* *frekven* kmitoc* kanal* csatorna* trager* nosna *leistung vykon* \
    *teljesitmen* moc pwr atpc *gewinn zisk *nyereseg* ojacanje azimut* az *richtung smer* *irany* \
    *winkel angle uhel uhol *szog kot elev* *neigung *naklon *breite sirka sirina *szelesseg* bw \
    spacing *raster emission *modul* lng lange *delka dlzka dolzina *hosszusag* coord coords \
    coordinate coordinates koordinata* koordinate* \
    souradnic* suradnic* easting northing rechtswert hochwert epsg crs ellipsoid *hohe altitude \
    *magassag* polari* pol pattern *diagram* *charakteristik* *karakteriszti* mask* maszk \
    *dampfung loss noise rausch* sum zaj transmit* vysila* vysiela* oddajn* \
    unit einheit jednotka *egyseg enota khz dbw dbm dbi dbd db mw watt deg grad \
    aktion akce akcia muvelet level pegel uroven";
const NOTES: &str = "note* comment* remark* description *merkung* notiz* kommentar* hinweis* \
    poznamk* pozn popis megjegyzes* opomb*";
/// Headings of what an office keeps beside a station.
const PAPERWORK: &str = "no nr num number *nummer cislo *szam *szama stevilka st \
    id uid key index idx row line item lfd zeile poradi por sor code kod *kennung *zeichen ref \
    licen* lizenz* permit bewilligung* genehmigung* zuteilung* bescheid* opravneni povoleni* \
    engedely* dovoljenj* odlocb* file case akt gz spis* order contract vertrag* smlouv* invoice \
    phone *telefon* telephone tel fax mobil* durchwahl ext \
    mail email contact kontakt* kapcsolat* person* \
    *bearbeiter* author user owner holder customer client kunde* inhaber drzitel zakaznik ugyfel \
    address adres* anschrift cim naslov street strasse ulice ulica utca zip postcode postal plz psc \
    iranyitoszam city town ort obec mesto varos region district bezirk okres kraj megye \
    date time year jahr rok ev leto created updated modified valid* expir* version revision \
    priority status state stav count anzahl pocet fee cost price *gebuhr* *kosten preis poplat* \
    cena dij eur czk huf model* manufacturer vendor hersteller vyrobc* gyarto* proizvajalec serial \
    inventory project projekt* distance entfernung vzdalenost tavolsag razdalja km";

/// What a word in a sentence says of the numbers after it, or of the positions.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Cue {
    Quantity,
    Frequency,
    Channel,
    Structure,
    /// A station's reference, as CZ-101.
    Name,
    Deletion,
    Datum,
}

/// What a word says of the number before it.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Measure {
    PowerOrAngle,
    Length,
    Count,
    Day,
}

/// What a heading says of the values under it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Topic {
    Parameter,
    Paperwork,
    Note,
    /// A parameter and something else, as in "Channel number" and "TX serial number".
    Mixed,
    Unknown,
}

pub(super) fn cue(folded: &str) -> Option<Cue> {
    static CUES: LazyLock<HashMap<&str, Cue>> = LazyLock::new(|| {
        [
            (QUANTITIES, Cue::Quantity),
            (FREQUENCIES, Cue::Frequency),
            (CHANNELS, Cue::Channel),
            (STRUCTURES, Cue::Structure),
            (DELETIONS, Cue::Deletion),
            (DATUMS, Cue::Datum),
        ]
        .into_iter()
        .flat_map(|(list, cue)| list.split_whitespace().map(move |word| (word, cue)))
        .collect()
    });
    CUES.get(folded).copied()
}

pub(super) fn measure(word: &str) -> Option<Measure> {
    static LISTS: LazyLock<[(List, Measure); 4]> = LazyLock::new(|| {
        [
            (UNITS, Measure::PowerOrAngle),
            (METRES, Measure::Length),
            (COUNTED, Measure::Count),
            (MONTHS, Measure::Day),
        ]
        .map(|(list, measure)| (List::of(list), measure))
    });
    if word.is_empty() {
        return None;
    }
    let word = folded(word);
    LISTS.iter().find(|(list, _)| list.has(&word)).map(|found| found.1)
}

struct List {
    words: HashSet<&'static str>,
    patterns: Vec<&'static str>,
}

impl List {
    fn of(entries: &'static str) -> Self {
        let (patterns, words): (Vec<_>, _) =
            entries.split_whitespace().partition(|entry| entry.contains('*'));
        Self { words: words.into_iter().collect(), patterns }
    }

    fn has(&self, word: &str) -> bool {
        let fits = |pattern: &&str| match (pattern.strip_prefix('*'), pattern.trim_matches('*')) {
            (Some(rest), stem) if rest.ends_with('*') => word.contains(stem),
            (Some(_), stem) => word.ends_with(stem),
            (None, stem) => word.starts_with(stem),
        };
        self.words.contains(word) || self.patterns.iter().any(fits)
    }
}

pub(super) fn topic(heading: &str) -> Topic {
    const MOST_WORDS: usize = 24;
    static LISTS: LazyLock<[List; 3]> =
        LazyLock::new(|| [PARAMETERS, NOTES, PAPERWORK].map(List::of));
    // Both `txPower` and `dBm` must be found, and both `Tx.Power` and `e.i.r.p.`.
    let mut parted = String::new();
    for (before, letter) in " ".chars().chain(heading.chars()).zip(heading.chars()) {
        parted.extend((before.is_lowercase() && letter.is_uppercase()).then_some(' '));
        parted.push(letter);
    }
    let spellings = format!("{} {parted}", heading.replace('.', ""));
    let (mut found, mut word) = ([false; 3], String::new());
    let words = spellings.split(|c: char| !c.is_alphabetic()).filter(|word| word.len() > 1);
    for letters in words.take(MOST_WORDS) {
        fold(letters, &mut word);
        found[0] |= cue(&word).is_some_and(|cue| !matches!(cue, Cue::Structure | Cue::Deletion));
        found.iter_mut().zip(&*LISTS).for_each(|(found, list)| *found |= list.has(&word));
    }
    match found {
        [true, false, false] => Topic::Parameter,
        [true, ..] => Topic::Mixed,
        [_, true, _] => Topic::Note,
        [_, _, true] => Topic::Paperwork,
        _ => Topic::Unknown,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn headings_are_told_apart_in_every_language() {
        let parameters = "e.i.r.p. max|txPower|P [dBm]|Sendefrequenz 2|Vysílací kmitočet|Výkon|\
                          Adási frekvencia|Oddajna moč|Geländehöhe|azimuth_deg_b|Einheit";
        let paperwork = "Telefonszám|Licence no.|SiteID|Lfd. Nr.|PSČ";
        for (headings, expected) in [
            (parameters, Topic::Parameter),
            (paperwork, Topic::Paperwork),
            ("Note|Bemerkung|Poznámka", Topic::Note),
            ("Licensed EIRP|Kanalnummer", Topic::Mixed),
            ("f2|colour", Topic::Unknown),
        ] {
            headings
                .split('|')
                .for_each(|heading| assert_eq!(topic(heading), expected, "{heading}"));
        }
    }
}
