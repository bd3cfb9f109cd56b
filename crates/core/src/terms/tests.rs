//! Each clause changes a verdict.

use jiff::civil::{Date, date};

use crate::testing::{adm, omni};
use crate::*;

const DAYS: &str = "valid_from = 2027-01-01\nvalid_until = 2027-12-31\n";
const DURING: Date = date(2027, 6, 1);

fn load(terms: &str) -> Result<Basis, Faults> {
    Basis::load(
        Sources { terms: Some(Source { name: "terms", text: terms }), ..Sources::default() },
        DURING,
        None,
    )
}

/// In Znojmo on Austria's channel 6: above the limit at the border, below it 15 km on.
fn station(reference: &str) -> Assignment {
    let mut station = omni();
    (station.reference, station.eirp_dbw) = (reference.into(), Some(Dbw(4.0)));
    station.try_into().unwrap()
}

fn verdicts(basis: &Basis, stations: &[Assignment], notified: Date) -> Vec<(Verdict, String)> {
    let study =
        Study::new(basis, stations.iter().map(|station| (station, Role::Changed, notified)));
    study
        .assess()
        .transmitters
        .iter()
        .map(|result| (result.verdict, result.rests_on.join(", ")))
        .collect()
}

fn verdict(basis: &Basis, day: Date) -> Verdict {
    verdicts(&basis.on(day), &[station("A")], day)[0].0
}

fn accommodation(area: &str) -> String {
    format!(
        "[[accommodations]]\nname = \"Z\"\nbetween = [\"AUT\", \"CZE\"]\nchannels = [6]\nto = \"CZE\"\n{area}\n{DAYS}"
    )
}

fn operators(limit: f64, confirmed: &str) -> String {
    format!(
        "[[operator_agreements]]\nname = \"O\"\nadministration = \"CZE\"\nreferences = [\"A\"]\nneighbour = \"AUT\"\n\
         pfd_limit = {limit:?}\n{DAYS}confirmed = {{ {confirmed} }}\n"
    )
}

const BOTH: &str = "CZE = 2026-12-01, AUT = 2027-02-01";

#[test]
fn an_accommodation_gives_a_channel_away_between_its_dates() {
    let basis = load(&accommodation("zone = \"M\"")).unwrap();
    assert_eq!(
        verdicts(&basis, &[station("A")], DURING),
        [(Verdict::Compliant, "the accommodation \"Z\" (clause 2.7)".into())]
    );
    let days = [date(2026, 12, 31), date(2027, 1, 1), date(2027, 12, 31), date(2028, 1, 1)];
    assert_eq!(
        days.map(|day| verdict(&basis, day)),
        [Verdict::Exceeds, Verdict::Compliant, Verdict::Compliant, Verdict::Exceeds]
    );

    // Austria, which gave the channel, is now tested at the border.
    let mut retz = omni();
    (retz.administration, retz.latitude, retz.longitude) = (adm("AUT"), 48.7572, 15.9519);
    let retz = [retz.try_into().unwrap()];
    assert_eq!(verdicts(&basis, &retz, DURING)[0].0, Verdict::Exceeds);
    assert_eq!(verdicts(&basis.on(days[0]), &retz, DURING)[0].0, Verdict::Compliant);
}

#[test]
fn an_accommodation_along_a_stretch_holds_only_there() {
    let basis = load(&accommodation("stretch = [[48.8563, 15.7537], [48.7390, 16.2500]]")).unwrap();
    let mut elsewhere = omni();
    (elsewhere.reference, elsewhere.latitude, elsewhere.longitude) = ("B".into(), 48.8056, 16.6378);
    let alone = |station| verdicts(&basis, &[station], DURING)[0].0;
    assert_eq!(
        [station("A"), elsewhere.try_into().unwrap()].map(alone),
        [Verdict::Compliant, Verdict::Exceeds]
    );
}

#[test]
fn an_operators_agreement_counts_once_both_have_confirmed_and_while_it_is_valid() {
    assert_eq!(
        verdict(&load(&operators(-95.0, "CZE = 2026-12-01")).unwrap(), DURING),
        Verdict::Exceeds
    );
    let basis = load(&operators(-95.0, BOTH)).unwrap();
    let days = [date(2027, 1, 31), date(2027, 2, 1), date(2028, 1, 1)];
    assert_eq!(
        days.map(|day| verdict(&basis, day)),
        [Verdict::Exceeds, Verdict::Compliant, Verdict::Exceeds]
    );

    let stations = [station("A")];
    let result =
        Study::new(&basis, [(&stations[0], Role::Changed)]).assess().transmitters.remove(0);
    assert_eq!(result.rests_on.join(""), "the operators' agreement \"O\" (clause 2.8)");
    let reading = result.levels[0].reading;
    assert!(
        reading.limit() == Pfd(-95.0)
            && (reading.pfd() - result.levels[0].budget.pfd).0.abs() < 0.006
    );
}

#[test]
fn in_a_sum_each_station_counts_against_its_own_limit() {
    let mut unnamed = omni();
    unnamed.eirp_dbw = Some(Dbw(-5.0));
    let stations = [station("A"), unnamed.try_into().unwrap()];
    let with = |limit| verdicts(&load(&operators(limit, BOTH)).unwrap(), &stations, DURING)[1].0;
    assert_eq!([with(-90.0), with(-98.0)], [Verdict::Compliant, Verdict::Contributes]);
}

#[test]
fn after_a_withdrawal_only_what_was_notified_before_is_covered() {
    let withdrawal = |who| {
        load(&format!("[[withdrawals]]\nadministration = \"{who}\"\nnotice = 2026-07-15\neffective = 2027-01-31\n")).unwrap()
    };
    let found = |basis: &Basis| {
        [date(2027, 1, 31), date(2027, 2, 1)]
            .map(|notified| verdicts(basis, &[station("A")], notified).remove(0))
    };
    let [before, after] = found(&withdrawal("CZE"));
    assert_eq!(
        (before.0, after),
        (
            Verdict::Exceeds,
            (Verdict::NotCovered, "the withdrawal of CZE on 2027-01-31 (clause 6)".into())
        )
    );
    // A later station owes nothing to the country that has left, but still to the others.
    assert_eq!(
        found(&withdrawal("AUT")).map(|result| result.0),
        [Verdict::Exceeds, Verdict::Compliant]
    );
}

#[test]
fn terms_that_cannot_hold_are_refused() {
    let withdrawal = |effective| {
        format!(
            "[[withdrawals]]\nadministration = \"D\"\nnotice = 2026-07-15\neffective = {effective}\n"
        )
    };
    let zone_m = accommodation("zone = \"M\"");
    for (text, expected) in [
        (withdrawal("2026-12-31"), "2027-01-31 at the earliest"),
        (withdrawal("2027-02-15"), "the end of a month"),
        (accommodation("zone = \"K2\""), "line 1, field zone: K2 is no zone of AUT and CZE"),
        (zone_m.replace("[6]", "[19]"), "field channels"),
        (
            zone_m.clone() + &zone_m.replace("to = \"CZE\"", "to = \"AUT\""),
            "give one channel to both sides",
        ),
        (operators(-95.0, "SVK = 2027-01-01"), "SVK is no party"),
        (operators(-95.0, BOTH).repeat(2), "names one of them too"),
    ] {
        let faults = load(&text).err().unwrap().to_string();
        assert!(faults.contains(expected), "{faults}");
    }
}
