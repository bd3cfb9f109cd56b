//! Sums, verdicts and conflicts on made-up stations near Znojmo.

use crate::testing::{adm, basis, omni};
use crate::*;

const ZNOJMO: (f64, f64) = (48.8555, 16.0488);
const KAPLICE: (f64, f64) = (48.7388, 14.4963);

fn alone(basis: &Basis, station: &Assignment) -> (Verdict, Vec<Level>) {
    let result = Study::new(basis, [(station, Role::Changed)]).assess().transmitters.remove(0);
    (result.verdict, result.levels)
}

/// An omni whose own worst pfd is `pfd`.
fn giving(pfd: f64, reference: &str, site: (f64, f64), centre: f64, width: f64) -> Assignment {
    let mut station = omni();
    (station.reference, station.latitude, station.longitude) = (reference.into(), site.0, site.1);
    station.tx_frequency_mhz = Some(Megahertz(centre));
    station.bandwidth_mhz = Some(Megahertz(width));
    let at_one_watt = alone(basis(), &station.clone().try_into().unwrap()).1[0].budget.pfd;
    station.eirp_dbw = Some(Dbw(pfd - at_one_watt.0));
    station.try_into().unwrap()
}

fn on_channel_6(pfd: f64, reference: &str, site: (f64, f64)) -> Assignment {
    giving(pfd, reference, site, 24703.0, 28.0)
}

fn study<'a>(old: &'a [Assignment], new: &'a [Assignment]) -> Study<'a> {
    let old = old.iter().map(|station| (station, Role::Background));
    Study::new(basis(), new.iter().map(|station| (station, Role::Changed)).chain(old))
}

fn verdicts(stations: &[Assignment]) -> Vec<Verdict> {
    study(&[], stations).assess().transmitters.iter().map(|result| result.verdict).collect()
}

fn conflicts(old: &[Assignment], new: &[Assignment]) -> Vec<String> {
    let describe = |conflict: &Conflict<'_>| match conflict {
        Conflict::Exceeds { station, .. } => format!("Exceeds {}", station.reference),
        Conflict::Sum { stations, cause, .. } => {
            let names: Vec<_> = stations.iter().take(3).map(|c| &*c.station.reference).collect();
            format!("{cause:?} {}", names.join(" "))
        }
        Conflict::Interference { victim, parties } => {
            format!("Risk {} {parties:?}", victim.station.reference)
        }
    };
    study(old, new).conflicts(None).iter().map(describe).collect()
}

#[test]
fn a_hair_above_the_limit_exceeds() {
    assert_eq!(verdicts(&[on_channel_6(-104.9999, "A", ZNOJMO)]), [Verdict::Exceeds]);
    assert_eq!(verdicts(&[on_channel_6(-105.007, "A", ZNOJMO)]), [Verdict::Compliant]);
}

#[test]
fn only_emissions_on_the_same_frequency_add() {
    let pair = |a: (f64, f64), b: (f64, f64)| {
        verdicts(&[giving(-106.0, "A", ZNOJMO, a.0, a.1), giving(-106.0, "B", ZNOJMO, b.0, b.1)])
    };
    assert_eq!(pair((24696.0, 14.0), (24710.0, 14.0)), [Verdict::Compliant; 2]);
    assert_eq!(pair((24703.0, 28.0), (24706.5, 7.0)), [Verdict::Contributes; 2]);
}

#[test]
fn a_wide_emission_faces_the_rule_of_each_channel() {
    let lines = |centre, width| {
        let (_, levels) = alone(basis(), &giving(-100.0, "A", ZNOJMO, centre, width));
        let toward_austria = levels.iter().filter(|level| level.point.zone.to_string() == "M");
        toward_austria.map(|level| (level.point.line, level.point.channel.0)).collect::<Vec<_>>()
    };
    assert_eq!(lines(24717.0, 56.0), [(Line::Border, 6), (Line::Preferential, 7)]);
    // Channel 7 only touches channel 6.
    assert_eq!(lines(24731.0, 28.0), [(Line::Preferential, 7)]);
}

#[test]
fn other_bands_and_countries_are_not_covered() {
    let (mut other_band, mut other_country) = (omni(), omni());
    other_band.tx_frequency_mhz = Some(Megahertz(24535.0));
    other_country.administration = adm("POL");
    let stations = [other_band, other_country].map(|station| station.try_into().unwrap());
    assert_eq!(verdicts(&stations), [Verdict::NotCovered; 2]);
}

#[test]
fn a_breach_in_one_place_does_not_hide_another() {
    let old = [on_channel_6(-70.0, "X", ZNOJMO)];
    let new = [on_channel_6(-106.0, "A", KAPLICE), on_channel_6(-107.0, "B", KAPLICE)];
    // The second is toward Germany, where X alone is above the limit.
    assert_eq!(conflicts(&old, &new), ["Together A B", "BesideBreach A B"]);
    let Conflict::Sum { sum, .. } = &study(&old, &new).conflicts(None)[0] else { panic!() };
    assert!(sum.point.position.longitude < 15.0);
}

#[test]
fn a_sum_that_only_repeats_a_breach_comes_after_it() {
    let both = [on_channel_6(-120.0, "A", ZNOJMO), on_channel_6(-100.0, "X", ZNOJMO)];
    assert_eq!(conflicts(&[], &both), ["Exceeds X", "BesideBreach A"]);
    assert_eq!(conflicts(&both[..1], &both[1..]), ["Exceeds X", "BesideBreach A"]);
}

#[test]
fn a_faint_newcomer_that_tips_the_sum_is_a_conflict() {
    let new = [on_channel_6(-126.0, "N", ZNOJMO)];
    assert_eq!(conflicts(&[on_channel_6(-105.02, "A", ZNOJMO)], &new), ["Together A"]);
    assert!(conflicts(&[on_channel_6(-105.2, "A", ZNOJMO)], &new).is_empty());
    assert!(conflicts(&[on_channel_6(-100.0, "A", ZNOJMO)], &new).is_empty());
}

#[test]
fn many_weak_stations_are_a_conflict_even_beside_a_worse_one() {
    let weak: Vec<_> =
        (0..140).map(|n| on_channel_6(-126.0, &format!("W{n:03}"), KAPLICE)).collect();
    assert!(verdicts(&weak).iter().all(|&verdict| verdict == Verdict::Compliant));
    assert_eq!(conflicts(&[], &weak), ["ManyWeak W000 W001 W002"]);
    assert_eq!(conflicts(&[on_channel_6(-104.0, "X", ZNOJMO)], &weak), ["ManyWeak W000 W001 W002"]);
    assert!(conflicts(&weak, &[on_channel_6(-130.0, "N", ZNOJMO)]).is_empty());
}

#[test]
fn a_risk_is_news_to_both_ends_when_either_is_new() {
    let mut receiver = omni();
    (receiver.administration, receiver.reference, receiver.latitude) =
        (adm("AUT"), "R".into(), 48.7);
    receiver.rx_frequency_mhz = receiver.tx_frequency_mhz.take();
    receiver.gain_dbi = Some(Db(45.0));
    let receiver = [receiver.try_into().unwrap()];
    let transmitter = [on_channel_6(-106.0, "T", ZNOJMO)];
    assert_eq!(conflicts(&receiver, &transmitter), ["Risk R [AUT, CZE]"]);
    assert_eq!(conflicts(&transmitter, &receiver), ["Risk R [AUT, CZE]"]);

    let again = [(&receiver[0], Role::Background), (&transmitter[0], Role::Restated)];
    let again = Study::new(basis(), again).conflicts(None);
    assert!(again.len() == 1 && !again[0].concerns(adm("AUT")));
}

#[test]
fn agreed_gas_loss_and_cut_off_apply() {
    let with = |from, to| {
        let text = basis().agreement_text().replace(from, to);
        crate::testing::load(Some(Source { name: "agreement", text: &text }), None, None).unwrap()
    };
    let station = on_channel_6(-104.0, "A", (49.3, 16.0));
    let (verdict, levels) = alone(&with("gas_db_per_km = 0.0", "gas_db_per_km = 0.1"), &station);
    let expected = -104.0 - 0.1 * levels[0].budget.distance.0 / 1000.0;
    assert!(verdict == Verdict::Compliant && (levels[0].budget.pfd.0 - expected).abs() < 0.01);
    let cut_off = with("# max_distance_km", "max_distance_km");
    assert_eq!(alone(&cut_off, &station), (Verdict::Compliant, Vec::new()));
    assert_eq!(alone(&cut_off, &on_channel_6(-104.0, "A", ZNOJMO)).0, Verdict::Exceeds);
}

#[test]
fn a_site_on_the_border_is_in_its_own_main_beam() {
    let mut station = omni();
    (station.latitude, station.longitude) = (48.616541, 16.940195);
    (station.antenna, station.gain_dbi) = (AntennaKind::Dish, Some(Db(45.0)));
    station.azimuth_deg = Some(Degrees(0.0));
    // 0 dBW - 10 log 28 - 10 log 4π
    assert_eq!(alone(basis(), &station.try_into().unwrap()).1[0].reading.pfd(), Pfd(-25.46));
}

#[test]
fn remedies_comply_and_a_tenth_more_does_not() {
    let stations = [
        on_channel_6(-100.0, "A", ZNOJMO),
        on_channel_6(-108.0, "B", ZNOJMO),
        giving(-105.1, "C", ZNOJMO, 24619.0, 28.0),
    ];
    let remedies = study(&[], &stations).remedies(&stations[0]);
    let with = |change: &dyn Fn(&mut Particulars)| {
        let mut station = Particulars::clone(&stations[0]);
        change(&mut station);
        verdicts(&[&[station.try_into().unwrap()], &stations[1..]].concat())[0]
    };
    // B takes half of the limit, so A must come down by 5 + 3 dB.
    let allowance = remedies.allowance.unwrap();
    assert!(
        allowance.shared
            && (8.0..8.15).contains(&(stations[0].eirp_dbw.unwrap() - allowance.eirp).0)
    );
    assert_eq!(with(&|s| s.eirp_dbw = Some(allowance.eirp)), Verdict::Compliant);
    assert_eq!(with(&|s| s.eirp_dbw = Some(allowance.eirp + Db(0.1))), Verdict::Contributes);
    // Czechia's channels in zone M, but for 3, which C has filled.
    assert_eq!(
        remedies.channels.iter().map(|c| c.0.0).collect::<Vec<_>>(),
        [2, 4, 5, 7, 8, 10, 12, 15]
    );
    assert!(
        remedies
            .channels
            .iter()
            .all(|c| with(&|s| s.tx_frequency_mhz = Some(c.1)) == Verdict::Compliant)
    );
}

#[test]
fn a_picture_shows_the_breach_round_its_worst_point() {
    let stations = [on_channel_6(-102.0, "A", ZNOJMO)];
    let study = study(&[], &stations);
    let picture = study.picture(&study.conflicts(None)[0]).unwrap();
    let top = picture.profile.iter().max_by(|a, b| a.1.0.total_cmp(&b.1.0)).unwrap();
    assert!(top.0.0.abs() < 500.0 && (top.1.0 - 3.0).abs() < 0.01, "{top:?}");
    // 3 dB too much reaches √2 times as far as the nearest point.
    let distances = picture
        .in_breach
        .iter()
        .flatten()
        .map(|&p| crate::testing::geodesic(stations[0].site(), p).0);
    let (near, far) =
        distances.fold((f64::MAX, 0.0f64), |(near, far), d| (near.min(d), far.max(d)));
    assert!((far / near - 1.413).abs() < 0.02, "{near} {far}");
}

/// An omni whose worst pfd on an untested border is `pfd`.
fn facing_untested(pfd: f64, whose: &str, reference: &str, site: (f64, f64)) -> Assignment {
    let mut station = omni();
    (station.administration, station.reference) = (adm(whose), reference.into());
    (station.latitude, station.longitude) = site;
    let at_one_watt = untested(&[station.clone().try_into().unwrap()])[0].budget.pfd;
    station.eirp_dbw = Some(Dbw(pfd - at_one_watt.0));
    station.try_into().unwrap()
}

fn untested(station: &[Assignment; 1]) -> Vec<UntestedLevel> {
    study(&[], station).assess().transmitters.remove(0).untested
}

fn doubted(old: &[Assignment], new: &[Assignment], us: Option<&str>) -> Vec<String> {
    let doubts = study(old, new).doubts(us.map(adm));
    assert!(doubts.iter().all(|doubt| doubt.severity == Severity::Attention));
    doubts.into_iter().filter_map(|doubt| doubt.reference).collect()
}

const DECIN: (f64, f64) = (50.80, 14.22);

#[test]
fn each_country_has_its_untested_borders() {
    for (whose, site, neighbour) in [
        ("CZE", DECIN, Some("D")),
        ("D", (50.92, 14.15), Some("CZE")),
        ("CZE", (49.84, 18.29), None),
        ("D", (48.57, 7.85), None),
        ("AUT", (47.0, 11.52), None),
        ("SVK", (48.72, 22.18), None),
        ("HNG", (46.25, 20.15), None),
        ("SVN", (45.96, 13.66), None),
    ] {
        let station = [facing_untested(-104.0, whose, "A", site)];
        let level = &untested(&station)[0];
        assert_eq!((level.neighbour, level.reading.pfd()), (neighbour.map(adm), Pfd(-104.0)));
        // An omni is strongest at the nearest point of its country's outline.
        let country = basis().borders.country(adm(whose)).unwrap();
        let nearest = country.distance_to_edge(station[0].site().point(), f64::MAX).unwrap();
        assert!((level.budget.distance.0 / nearest - 1.0).abs() < 0.001, "{whose}");
        assert_eq!(verdicts(&station), [Verdict::Compliant]);
        assert_eq!(doubted(&[], &station, Some(whose)), ["A"]);
    }
}

#[test]
fn a_faint_level_is_given_only_where_the_untested_border_is_the_nearest() {
    assert_eq!(untested(&[facing_untested(-150.0, "CZE", "A", DECIN)]).len(), 1);
    assert_eq!(untested(&[on_channel_6(-106.0, "A", ZNOJMO)]), []);
}

#[test]
fn an_untested_border_concerns_the_two_sides() {
    let station = [facing_untested(-104.0, "CZE", "A", DECIN)];
    for (us, count) in [(None, 1), (Some("CZE"), 1), (Some("D"), 1), (Some("AUT"), 0)] {
        assert_eq!(doubted(&[], &station, us).len(), count);
    }
    assert!(doubted(&station, &[on_channel_6(-106.0, "B", ZNOJMO)], None).is_empty());
}

#[test]
fn a_sum_on_an_untested_border_raises_a_doubt() {
    let at = |pfd, reference: &str| facing_untested(pfd, "CZE", reference, DECIN);
    assert!(doubted(&[at(-109.0, "A")], &[at(-109.0, "B")], None).is_empty());
    assert_eq!(doubted(&[], &[at(-107.0, "A"), at(-107.0, "B")], None), ["A", "B"]);
    let (old, new) = ([at(-107.0, "A")], [at(-107.0, "B")]);
    let doubts = study(&old, &new).doubts(None);
    assert!(
        matches!(&doubts[..], [d] if d.cause.contains("sum of at least -103.99")),
        "{doubts:?}"
    );
    let beside_a_breach = [at(-107.0, "A"), at(-107.0, "B"), at(-90.0, "X")];
    assert_eq!(doubted(&[], &beside_a_breach, None), ["A", "B", "X"]);
    assert_eq!(doubted(&[at(-90.0, "X")], &[at(-110.0, "A")], None), ["A"]);
    // One that only tips the sum, and many weak ones.
    assert_eq!(doubted(&[at(-105.02, "A")], &[at(-126.0, "N")], None), ["N"]);
    let weak: Vec<_> = (0..140).map(|n| at(-126.0, &format!("W{n}"))).collect();
    assert_eq!(doubted(&[], &weak, None).len(), 1);
}

#[test]
fn an_untested_sum_is_the_same_when_its_stations_come_again() {
    let at = |pfd, reference: &str| facing_untested(pfd, "CZE", reference, DECIN);
    let far_away = |n| facing_untested(-126.0, "CZE", &format!("W{n}"), (50.30, 12.45));
    let mut stations = vec![at(-90.0, "X"), at(-110.0, "A")];
    stations.extend((0..140).map(far_away));
    let [first, again] = [Role::Changed, Role::Restated].map(|role| {
        let study = Study::new(basis(), stations.iter().map(|station| (station, role)));
        (study.doubts(None), study.assess().transmitters)
    });
    assert_eq!(first, again);
    // The one beside the loud one, and one that stands for the many weak.
    let initials = first.0.iter().filter_map(|doubt| doubt.reference.as_ref()?.chars().next());
    assert_eq!(String::from_iter(initials), "XAW");
    assert_eq!(doubted(&stations[..1], &stations[2..], None).len(), 1);
}

fn with_eirp(station: &Assignment, reference: &str, eirp: Dbw) -> Assignment {
    let mut station = Particulars::clone(station);
    (station.reference, station.eirp_dbw) = (reference.into(), Some(eirp));
    station.try_into().unwrap()
}

#[test]
fn no_allowance_tips_a_lawful_sum_even_beside_a_breach_elsewhere() {
    let newcomer = on_channel_6(-100.0, "N", ZNOJMO);
    // X adds a thousandth of the limit at Znojmo.
    for elsewhere in [vec![], vec![on_channel_6(-104.0, "X", (48.62, 14.40))]] {
        let old = [elsewhere, vec![on_channel_6(-105.02, "A", ZNOJMO)]].concat();
        let eirp = study(&old, &[]).remedies(&newcomer).allowance.unwrap().eirp;
        let verdict_of_a = |eirp| {
            verdicts(&[&old[..], &[with_eirp(&newcomer, "N", eirp)]].concat())[old.len() - 1]
        };
        assert_eq!(verdict_of_a(eirp), Verdict::Compliant);
        assert_eq!(verdict_of_a(eirp + Db(0.5)), Verdict::Contributes);
    }
}

#[test]
fn beside_a_breach_a_station_must_only_stay_20_db_below_the_limit() {
    let (old, newcomer) = ([on_channel_6(-100.0, "X", ZNOJMO)], on_channel_6(-110.0, "N", ZNOJMO));
    let eirp = study(&old, &[]).remedies(&newcomer).allowance.unwrap().eirp;
    assert!((15.0..15.15).contains(&(newcomer.eirp_dbw.unwrap() - eirp).0), "{eirp}");
}

#[test]
fn no_channel_is_offered_on_which_a_faint_station_tips_the_sum() {
    let station = on_channel_6(-126.0, "N", ZNOJMO);
    let offers_9 = |pfd| {
        let old = [giving(pfd, "A", ZNOJMO, 24787.0, 28.0)];
        study(&old, &[]).remedies(&station).channels.iter().any(|offer| offer.0 == Channel(9))
    };
    assert_eq!([-105.1, -105.02].map(offers_9), [true, false]);
}

#[test]
fn one_allowance_after_another_fills_a_channel_and_never_breaches() {
    let (site, mut register) = (on_channel_6(-100.0, "N", ZNOJMO), Vec::new());
    let full_at = loop {
        let Remedies { allowance, full_at, .. } = study(&register, &[]).remedies(&site);
        let Some(allowance) = allowance else { break full_at };
        register.push(with_eirp(&site, &format!("N{}", register.len()), allowance.eirp));
        assert!(conflicts(&[], &register).is_empty() && register.len() < 6, "{register:?}");
    };
    assert_eq!(full_at.unwrap().neighbour, adm("AUT"));
}
