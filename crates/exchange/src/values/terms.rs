//! The words that a field takes, in English and in the languages of the signatories.

use fwacoord_core::{Administration, AntennaKind, Polarisation, StationType};

use super::folding::folded;
use super::quoted;

/// Each value with its spellings: the proper one, then others in lower case, without accents,
/// blanks and punctuation.
pub(crate) type Terms<T> = [(T, &'static str)];

#[derive(Clone, Copy)]
pub(crate) enum Action {
    Add,
    Modify,
    Delete,
}

pub(crate) const ACTIONS: &Terms<Action> = &[
    (Action::Add, "add new neu hinzufugen novy nova pridat uj dodaj"),
    (Action::Modify, "modify change andern anderung zmena zmenit modositas sprememba"),
    (Action::Delete, "delete loschen loschung zrusit smazat vymazat torles izbris izbrisi"),
];

pub(crate) const STATION_TYPES: &Terms<StationType> = &[
    (StationType::Central, "central zentralstation centralni centralna kozponti"),
    (StationType::Terminal, "terminal teilnehmerstation koncova"),
    (
        StationType::PointToPoint,
        "point-to-point pointtopoint p2p pp ptp punktzupunkt bodbod pontpont",
    ),
];

pub(crate) const ANTENNAS: &Terms<AntennaKind> = &[
    (AntennaKind::Dish, "dish parabolic parabol parabolantenne parabola parabolicka parabolicna"),
    (AntennaKind::Sector, "sector sektor sektorantenne sektorova szektor sektorska"),
    (AntennaKind::Omni, "omni omnidirectional rundstrahler vsesmerova korsugarzo vsesmerna"),
];

/// Both at once earn no discrimination, like none.
pub(crate) const POLARISATIONS: &Terms<Option<Polarisation>> = &[
    (Some(Polarisation::Horizontal), "H horizontal horizontalni horizontalna vizszintes vodoravna"),
    (Some(Polarisation::Vertical), "V vertical vertikal vertikalni vertikalna fuggoleges navpicna"),
    (None, "H/V hv vh x d dual xpic xpol cross both"),
];

pub(crate) const ANSWERS: &Terms<bool> =
    &[(true, "yes true 1 ja ano igen da"), (false, "no false 0 nein ne nie nem")];

/// With the codes that vehicles bear.
const COUNTRIES: &Terms<&str> = &[
    ("AUT", "AUT a at austria osterreich oesterreich rakousko rakusko ausztria avstrija"),
    (
        "CZE",
        "CZE cz cr czechia czechrepublic tschechien tschechischerepublik cesko ceskarepublika \
         csehorszag csehkoztarsasag ceska",
    ),
    ("D", "D de deu germany deutschland bundesrepublikdeutschland nemecko nemetorszag nemcija"),
    ("HNG", "HNG h hu hun hungary ungarn madarsko magyarorszag madzarska"),
    (
        "SVK",
        "SVK sk sr slovakia slovakrepublic slowakei slowakischerepublik slovensko \
         slovenskarepublika szlovakia slovaska",
    ),
    ("SVN", "SVN slo si slovenia slowenien slovinsko szlovenia slovenija republikaslovenija"),
];

/// What people write in a cell to say that it is blank.
const BLANKS: [&str; 6] = ["n/a", "n.a.", "n. a.", "k.A.", "k. A.", "/"];

pub(crate) fn is_blank(text: &str) -> bool {
    !text.starts_with(|c: char| c.is_ascii_digit())
        && text.len() <= 9
        && (text.chars().all(|c| matches!(c, '-' | '‐'..='―' | '−'))
            || BLANKS.iter().any(|blank| blank.eq_ignore_ascii_case(text)))
}

fn proper(spellings: &str) -> &str {
    spellings.split(' ').next().unwrap_or_default()
}

pub(crate) fn find<T: Copy>(terms: &Terms<T>, text: &str) -> Option<T> {
    let is_proper =
        |spellings: &str| spellings.strip_prefix(text).is_some_and(|rest| rest.starts_with(' '));
    let found = terms.iter().find(|term| is_proper(term.1)).or_else(|| {
        let letters = folded(text).replace(|c: char| c.is_whitespace() || "-_/+&,".contains(c), "");
        terms.iter().find(|term| term.1.split(' ').any(|one| one.eq_ignore_ascii_case(&letters)))
    });
    found.map(|term| term.0)
}

pub(crate) fn parse<T: Copy>(terms: &Terms<T>, text: &str) -> Result<T, String> {
    find(terms, text).ok_or_else(|| {
        let names: Vec<_> = terms.iter().map(|term| proper(term.1)).collect();
        format!("{} is none of {}", quoted(text), names.join(", "))
    })
}

/// The symbol of the signatory that a text names.
pub(crate) fn signatory(text: &str) -> Option<&'static str> {
    find(COUNTRIES, text)
}

pub(crate) fn administration(text: &str) -> Result<Administration, String> {
    signatory(text).unwrap_or(text).parse().map_err(|cause| format!("{} is {cause}", quoted(text)))
}
