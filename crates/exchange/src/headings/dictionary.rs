//! The words of headings in English, German, Czech, Slovak, Hungarian and Slovene.

use std::collections::HashMap;
use std::sync::LazyLock;

use crate::values::unit::Unit;

/// Each line has one or more concepts, and their words in lower case, without accents and blanks.
/// Compounds such as `Sendefrequenz` are found from their pieces.
const CONCEPTS: &str = "
administration: administration adm admin verwaltung sprava administrace administracia igazgatas \
    adminisztracio hatosag uprava administracija
country: country land staat lander stat statu zeme krajina krajiny orszag drzava drzave
reference: reference ref referenz kennung kennzeichen referencni referencia referencne \
    identifier identification identifikator identifikace identifikacni identifikacne azonosito \
    azonositoja hivatkozas hivatkozasi referenca referencna sklic
id: id
designation: designation designator bezeichnung oznaceni oznacenie znacka jeloles jele jel oznaka \
    callsign rufzeichen volaciznak hivojel klicniznak
number: number no nr nummer cislo szam szama stevilka
code: code symbol kod kodja koda
action: action aktion akce akcia muvelet dejanje akcija ukrep
name: name nazev nazov jmeno meno nev neve megnevezes ime naziv
operator: operator licensee betreiber inhaber provozovatel prevadzkovatel drzitel uzemelteto \
    engedelyes operater imetnik
remarks: remarks remark bemerkung bemerkungen anmerkung anmerkungen \
    poznamka poznamky megjegyzes megjegyzesek opomba opombe
site: site location standort ort stanoviste stanovisko stanovista lokalita lokality telephely \
    helyszin lokacija lokacije
station: station stations funkstelle stanice stanica allomas postaja postaje assignment end \
    ende seite konec koniec strana vegpont
link: link hop strecke verbindung spoj spoje spoja osszekottetes zveza zveze
type: type kind class typ art typu druh tipus tipusa tip vrsta
model: model modell
geographic: geographic geographical geo geogr position coordinate coordinates geografisch \
    geografische geographische koordinate koordinaten zemepisna zemepisne zem poloha souradnice \
    suradnice foldrajzi koordinata koordinatak zemljepisna geografska gps
latitude: latitude lat breitengrad
longitude: longitude lon long lng langengrad
width: breite sirka szelesseg szelessege szelessegi sirina
length: lange delka dlzka hosszusag hosszusaga hosszusagi dolzina
height: height heights hohe hohen vyska vysky magassag magassaga visina
height sea: altitude alt kota
above: above over uber u nad feletti felett
sea: sea sealevel asl masl amsl msl see meer meeres meeresspiegel nn nhn unn unhn um udm nadmorska \
    nadm nm morem morom tengerszint tszf nmv morjem
ground: ground groundlevel terrain gelande grund boden teren terenu terenem terenom zemi zemou \
    terep terepszint talaj talajszint fold foldfelszin felszin tal tlemi terena
above ground: agl ug
antenna: antenna antennas aerial ant antenne antennen antena anteny antene
tx: tx transmit transmitter transmitting transmitted transmission sende sender senden vysilaci \
    vysilani vysilace vysilac vysielacia vysielaci vysielania vysielanie vysielaca vysielac \
    adasi adas ado oddajna oddajnika oddajnik oddaje oddaja
rx: rx receive receiver receiving received reception empfang empfangs empfanger prijimaci prijmu \
    prijem prijimace prijimac prijimacia prijimaca prijimania veteli vetel vevo sprejemna \
    sprejemnika sprejemnik sprejema sprejem
frequency: frequency frequencies freq f frequenz frequenzen kmitocet kmitocty frekvence \
    frekvencia frekvencie frekvenciaja frekv frekvenca
band: band pasma pasmo sav pasovna pasu
band width: bandwidth bw occupiedbandwidth necessarybandwidth
channel: channel kanal kanalu kanalova kanalovy kanala kanalni csatorna
channel width: channelwidth
spacing: spacing raster abstand roztec rozestup odstup rozstup osztas raszter razmik
emission: emission sendeart aussendung emise emisie adasmod emisije
power: power pwr p leistung vykon teljesitmeny teljesitmenye moc
output: output ausgangs vystupni vystupny kimeneti kimeno izhodna
eirp: eirp
radiated: radiated strahlungs vyzareny vyziareny kisugarzott sevana izsevana
most: max maximum maximale maximalni maximalny maximalis najvecja
gain: gain gewinn zisk nyereseg nyeresege dobitek ojacanje ojacenje
feeder: feeder cable line zuleitung kabel leitung napajece napajaca vedeni kabelu tapvonal kabla
loss: loss losses attenuation dampfung verlust verluste utlum ztraty straty csillapitas \
    veszteseg slabljenje izgube
beam: beam strahl keule svazku zvazku laloku nyalab snopa
beam width: beamwidth hpbw halbwertsbreite offnungswinkel nyilasszog
azimuth: azimuth azimut azi az bearing hauptstrahlrichtung iranyszog oldalszog azimutalni \
    abstrahlrichtung strahlrichtung antennenrichtung antennadirection smeranteny smerantene
elevation: elevation elev elevace elevacia elevacio elevacija
elevation angle: erhebungswinkel elevacni elevacny emelkedesi elevacijski
angle: angle winkel uhel uhol szog kot
polarisation: polarisation polarization pol polarizace polarizacia polarizacio polarizacija
noise: noise rausch rauschen sum sumu sumove sumovy zaj sumno suma
figure: figure zahl mass tenyezo stevilo
pattern: pattern diagram diagramm charakteristika karakterisztika
cross: cross crosspolar xpol kreuz
mask: mask maske maska maszk
date: date datum datuma
use: use service provozu prevadzky uporabe obratovanja
use date: inbetriebnahme uzembehelyezes
";

/// Words that change nothing.
const FILLERS: &str = "of the in at to der des im v do centre center mitten stredni stredna \
    wgs84 etrs89 decimal dezimal dec dd dms n e o north east nord ost 3db hv radio funk \
    zahajeni uvedeni uvedenia zacetka";

const MARKS: [(Word, &str); 10] = [
    (Word::End(End::A), "a"),
    (Word::End(End::B), "b"),
    (Word::End(End::Zero), "0"),
    (Word::End(End::One), "1"),
    (Word::End(End::Two), "2"),
    (Word::End(End::Near), "near local"),
    (
        Word::End(End::Far),
        "far remote gegenstelle gegenstation protistanice protistanica ellenallomas nasprotna",
    ),
    (Word::Part(Part::Minutes), "' min minute minutes minuten minuty minuta perc"),
    (
        Word::Part(Part::Seconds),
        "\" sec sek second seconds sekunde sekunden sekundy vteriny mp masodperc",
    ),
    (Word::Part(Part::Hemisphere), "ns ew ow hemisphere hem"),
];

/// Shorter pieces of a compound would be found by chance.
const SHORTEST_PIECE: usize = 3;

/// How a heading names one end of a link. The first end comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum End {
    A,
    Near,
    Zero,
    One,
    B,
    Far,
    Two,
}

/// What follows the degrees of a coordinate that has several columns.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Part {
    Minutes,
    Seconds,
    Hemisphere,
}

/// A set of concepts, one bit each.
pub(super) type Concepts = u128;

#[derive(Clone, Copy)]
pub(super) enum Word {
    Concepts(Concepts),
    Unit(Unit),
    End(End),
    Part(Part),
}

struct Dictionary {
    concepts: Vec<&'static str>,
    words: HashMap<String, Word>,
}

static DICTIONARY: LazyLock<Dictionary> = LazyLock::new(|| {
    let (mut concepts, mut lists) = (Vec::new(), vec![(Word::Concepts(0), FILLERS)]);
    for (names, words) in CONCEPTS.lines().filter_map(|line| line.split_once(':')) {
        for name in names.split(' ') {
            if !concepts.contains(&name) {
                concepts.push(name);
            }
        }
        lists.push((Word::Concepts(among(&concepts, names)), words));
    }
    lists.extend(MARKS);
    lists.extend(Unit::ALL.map(|unit| (Word::Unit(unit), unit.spellings())));
    let entries = lists.into_iter().flat_map(|(word, list)| {
        list.split_whitespace().map(move |spelling| (simplified(spelling), word))
    });
    Dictionary { concepts, words: entries.collect() }
});

fn among(known: &[&str], names: &str) -> Concepts {
    let bits = names.split(' ').filter_map(|name| known.iter().position(|&one| one == name));
    bits.fold(0, |set, bit| set | 1 << bit)
}

/// The concepts of these names.
pub(super) fn concepts(names: &str) -> Concepts {
    among(&DICTIONARY.concepts, names)
}

/// `Hoehe` is `Höhe`, whose accent is gone by now.
fn simplified(folded: &str) -> String {
    folded.replace("ae", "a").replace("oe", "o").replace("ue", "u").replace("ss", "s")
}

pub(super) fn word(folded: &str) -> Option<Word> {
    DICTIONARY.words.get(&simplified(folded)).copied()
}

/// The concepts of a word that is made of others, with or without a joining `s`.
pub(super) fn compound(folded: &str) -> Option<Concepts> {
    // What each beginning of the word means, where it is made of whole pieces.
    let mut reached = vec![None; folded.len() + 1];
    reached[0] = Some(0);
    for start in 0..folded.len() {
        let Some(before) = reached[start] else { continue };
        for end in start + 2..=folded.len() {
            let piece = folded.get(start..end).unwrap_or_default();
            let is_piece = piece.len() >= SHORTEST_PIECE || matches!(piece, "tx" | "rx" | "id");
            if is_piece && let Some(Word::Concepts(more)) = word(piece) {
                let is_joined = folded[end..].starts_with('s') && end + 1 < folded.len();
                for next in &mut reached[end..=end + usize::from(is_joined)] {
                    next.get_or_insert(before | more);
                }
            }
        }
    }
    reached[folded.len()]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_word_stands_twice() {
        let lists = CONCEPTS.lines().filter_map(|line| Some(line.split_once(':')?.1));
        let lists = lists.chain([FILLERS]).chain(MARKS.map(|mark| mark.1));
        let mut words: Vec<_> = (lists.chain(Unit::ALL.map(Unit::spellings)))
            .flat_map(str::split_whitespace)
            .map(simplified)
            .collect();
        words.sort();
        assert_eq!(words.windows(2).find(|pair| pair[0] == pair[1]), None);
    }
}
