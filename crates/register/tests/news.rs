//! A model of the officer's knowledge, held against a full audit after each of many random files.

#![cfg(test)]

use std::collections::{BTreeMap, BTreeSet};

use fwacoord_core::{Administration, Assignment, Basis, Conflict, Role, Study, SumCause};
use fwacoord_exchange::Content;
use fwacoord_register::{CaseAction, Register, Settings};
use fwacoord_store::Store;
use jiff::Timestamp;
use rand::rngs::Xoshiro256PlusPlus as Rng;
use rand::seq::{IndexedRandom, IteratorRandom};
use rand::{RngExt, SeedableRng};

const COLUMNS: &str = "administration,reference,action,latitude,longitude,site_height_m,antenna_height_m,\
                       tx_frequency_mhz,rx_frequency_mhz,bandwidth_mhz,eirp_dbw,antenna,gain_dbi,beamwidth_deg,azimuth_deg";
/// 0.1 dB, and what the search and the rounding of a margin can add.
const NOTICEABLE_DB: f64 = 0.12;

#[derive(Clone)]
struct Station {
    whose: &'static str,
    site: [f64; 2],
    mast: f64,
    tuning: (f64, f64),
    listens: bool,
    eirp: f64,
    is_dish: bool,
    azimuth: f64,
}

impl Station {
    /// On either side of the border at Znojmo, on few channels and near the limit.
    fn random(rng: &mut Rng) -> Self {
        let (whose, north, facing) =
            *[("AUT", 48.58, 360.0), ("CZE", 48.84, 180.0)].choose(rng).unwrap();
        Self {
            whose,
            site: [north + rng.random_range(0.0..0.12), rng.random_range(15.7..16.4)],
            mast: 30.0,
            tuning: Self::tuning(rng),
            listens: rng.random_bool(0.5),
            eirp: rng.random_range(-5.0..14.0),
            is_dish: rng.random_bool(0.4),
            azimuth: (facing + rng.random_range(-25.0..25.0f64)) % 360.0,
        }
    }

    fn tuning(rng: &mut Rng) -> (f64, f64) {
        *[(24703.0, 28.0), (24696.0, 14.0), (24717.0, 56.0), (24731.0, 28.0)].choose(rng).unwrap()
    }

    fn row(&self, reference: &str, action: &str) -> String {
        let Self {
            whose, site: [north, east], mast, tuning: (centre, width), eirp, azimuth, ..
        } = self;
        let (antenna, gain) = if self.is_dish { ("dish", 36) } else { ("sector", 21) };
        let listens = if self.listens { "24703" } else { "" };
        format!(
            "{whose},{reference},{action},{north:.5},{east:.5},300,{mast},{centre},{listens},{width},{eirp:.2},{antenna},{gain},90,{azimuth:.1}\n"
        )
    }
}

/// One random file, and whether it only takes away.
fn next_file(
    rng: &mut Rng,
    stations: &mut BTreeMap<String, Station>,
    step: usize,
) -> (String, bool) {
    let known = stations.keys().choose(rng).cloned().filter(|_| stations.len() > 10);
    let kind = if known.is_some() { rng.random_range(0..10) } else { 0 };
    let reference = known.filter(|_| kind > 1).unwrap_or(format!("S{step}"));
    let mut station = stations.get(&reference).cloned().unwrap_or_else(|| Station::random(rng));
    match kind {
        0 => {}
        // A crowd that is too weak to count one by one, beside a station that is there.
        1 => {
            let beside = stations.values().choose(rng).unwrap();
            let weak = Station {
                eirp: beside.eirp.max(-10.0) - rng.random_range(22.0..40.0),
                listens: false,
                ..beside.clone()
            };
            let crowd = (0..rng.random_range(1..25))
                .map(|number| weak.row(&format!("W{step}-{number}"), ""));
            return (crowd.collect(), false);
        }
        2 => {
            stations.remove(&reference);
            return (station.row(&reference, "delete"), true);
        }
        3 => station.eirp -= rng.random_range(0.0..8.0),
        4 | 5 => station.eirp += 0.07,
        6 => station.eirp += rng.random_range(0.0..6.0),
        7 => station.azimuth = (station.azimuth + rng.random_range(1.0..30.0)) % 360.0,
        8 => station.mast += 10.0,
        _ => station.tuning = Station::tuning(rng),
    }
    stations.insert(reference.clone(), station.clone());
    (station.row(&reference, ""), kind == 3)
}

/// What an audit shows of one conflict.
#[derive(Clone, Debug)]
struct Seen {
    /// The key of its subject; a channel's worst sum has none.
    subject: Option<String>,
    excess: f64,
    /// Of its stations and significant sources.
    paths: BTreeSet<String>,
}

fn paths_of(station: &Assignment) -> impl Iterator<Item = String> {
    let (centre, width) = (station.tx_frequency_mhz.unwrap().0, station.bandwidth_mhz.unwrap().0);
    let slots =
        (0..(width / 14.0) as u8).map(move |slot| centre - width / 2.0 + 14.0 * f64::from(slot));
    slots.map(|slot| {
        format!(
            "{} {:?} {:?} {slot}",
            station.reference, station.azimuth_deg, station.antenna_height_m
        )
    })
}

fn audit(register: &Register, settings: &Settings) -> BTreeMap<String, Seen> {
    let (holdings, us) = (register.holdings().unwrap(), settings.us);
    let study = Study::new(&settings.basis, holdings.members(|_| Role::Changed));
    let mut seen = BTreeMap::new();
    let mut note = |subject: String, part: String, excess: f64, paths| {
        seen.insert(format!("{subject} {part}"), Seen { subject: Some(subject), excess, paths })
    };
    let pfd = |station: &Assignment, toward| {
        format!("pfd {} {toward} {}", station.administration, station.reference)
    };
    for conflict in study.conflicts(Some(us)).iter().filter(|conflict| conflict.concerns(us)) {
        match conflict {
            Conflict::Exceeds { station, level } => {
                // It is in its sums too, and so is no new source once it comes down to the limit.
                note(
                    pfd(station, level.point.neighbour),
                    "in a sum".into(),
                    0.0,
                    paths_of(station).collect(),
                );
                let (at, excess) = (&level.point, -level.reading.margin().0);
                note(
                    pfd(station, at.neighbour),
                    format!("alone {}", at.line),
                    excess,
                    paths_of(station).collect(),
                );
            }
            Conflict::Sum { sum, cause: SumCause::ManyWeak, .. } => {
                let at = &sum.point;
                let key = format!(
                    "weak {} {} {} {} {}",
                    sum.administration, at.neighbour, at.line, at.channel, at.band
                );
                note(key, String::new(), -sum.reading.margin().0, BTreeSet::new());
            }
            Conflict::Sum { sum, stations, .. } => {
                for part in stations {
                    note(
                        pfd(part.station, sum.point.neighbour),
                        "in a sum".into(),
                        0.0,
                        paths_of(part.station).collect(),
                    );
                }
            }
            Conflict::Interference { victim, .. } => {
                let real = victim
                    .interferers
                    .iter()
                    .filter(|one| (victim.permitted - one.interference).0 < 13.9);
                let key =
                    format!("risk {} {}", victim.station.administration, victim.station.reference);
                let excess = (victim.interference - victim.permitted).0;
                note(
                    key,
                    String::new(),
                    excess,
                    real.take(5).flat_map(|one| paths_of(one.station)).collect(),
                );
            }
        }
    }
    for sum in study.assess().aggregates.iter().filter(|sum| sum.reading.is_breach()) {
        let at = &sum.point;
        let key = format!(
            "sum {} {} {} {} {}",
            sum.administration, at.neighbour, at.line, at.channel, at.band
        );
        if [sum.administration, at.neighbour].contains(&us) {
            seen.insert(
                key,
                Seen { subject: None, excess: -sum.reading.margin().0, paths: BTreeSet::new() },
            );
        }
    }
    seen
}

/// The case of each subject that lasts.
fn cases(store: &Store) -> BTreeMap<String, i64> {
    let tracked = store
        .cases(true)
        .unwrap()
        .into_iter()
        .flat_map(|case| store.tracked_in(case.number).unwrap());
    tracked.filter(|one| one.lasts).map(|one| (one.subject.key, one.case)).collect()
}

/// Returns how often each kind of event was met.
fn walk(seed: u64, us: &str, steps: usize) -> BTreeMap<&'static str, usize> {
    let (folder, mut rng, now) =
        (tempfile::tempdir().unwrap(), Rng::seed_from_u64(seed), Timestamp::UNIX_EPOCH);
    let path = folder.path().join("register.sqlite");
    let (mut register, store) = (Register::open(&path).unwrap(), Store::open(&path).unwrap());
    let us: Administration = us.parse().unwrap();
    let (mail_from, officers) = ("a@at.example".into(), vec!["b@at.example".into()]);
    let settings = Settings {
        basis: Basis::built_in().unwrap(),
        us,
        mail_from,
        officers,
        peers: BTreeMap::new(),
    };
    let (mut stations, mut met) = (BTreeMap::new(), BTreeMap::new());
    // Each conflict as it was in its last mail, at its lowest since, and with all paths since.
    let mut told: BTreeMap<String, Seen> = BTreeMap::new();
    for step in 0..steps {
        for case in register.cases(false).unwrap() {
            if let Some(&action) =
                [CaseAction::Close, CaseAction::Acknowledge].get(rng.random_range(0..4))
            {
                register.act_on_case(case.number, action, None, "officer", now).unwrap();
            }
        }
        let (rows, only_takes_away) = next_file(&mut rng, &mut stations, step);
        let file = Content::Bytes(format!("{COLUMNS}\n{rows}").into());
        let logs = |cases: &BTreeMap<String, i64>| -> BTreeMap<i64, usize> {
            cases.values().map(|&case| (case, store.case_log(case).unwrap().len())).collect()
        };
        let logged = logs(&cases(&store));
        let result = register.import(&settings, "file", &file, now).unwrap();
        let (present, cases) = (audit(&register, &settings), cases(&store));
        let at = format!("seed {seed}, step {step}:\n{rows}{}", result.report);
        let news_of = |case: i64| {
            let log = store.case_log(case).unwrap();
            log.into_iter()
                .skip(logged.get(&case).copied().unwrap_or(0))
                .last()
                .map(|event| event.what)
        };

        let subjects: BTreeSet<_> =
            present.values().filter_map(|seen| seen.subject.as_ref()).collect();
        assert_eq!(
            subjects,
            cases.keys().collect(),
            "each conflict has a case, and no other lasts; {at}"
        );
        assert!(
            !(only_takes_away && result.report.contains("worse than before")),
            "nothing is worse; {at}"
        );

        told.retain(|key, _| present.contains_key(key));
        for (key, seen) in &present {
            let case = seen.subject.as_ref().map(|subject| cases[subject]);
            let news = case.and_then(news_of);
            let before = told.get(key);
            let rise = before.map_or(f64::MAX, |before| seen.excess - before.excess);
            let has_new_path = before.is_some_and(|before| !seen.paths.is_subset(&before.paths));
            // A source may come among the strongest five by the fall of another.
            let must_mail = rise > NOTICEABLE_DB || (has_new_path && !only_takes_away);
            if must_mail {
                assert!(
                    result.alerted && (case.is_none() || news.is_some()),
                    "{key}: {before:?} to {seen:?}; {at}"
                );
                assert!(
                    case.is_none_or(|case| register.case(case).unwrap().0.state == "open"),
                    "{key}; {at}"
                );
                let kind = if before.is_none() {
                    "new"
                } else if has_new_path {
                    "path"
                } else {
                    "worse"
                };
                *met.entry(kind).or_default() += 1;
            }
            if key.starts_with("risk")
                && news.as_ref().is_some_and(|news| news.starts_with("worse"))
            {
                assert!(rise > 0.099, "{key} is called worse, but rose by {rise}; {at}");
            }
            let kept = told.entry(key.clone()).or_insert(seen.clone());
            let is_told =
                if case.is_some() { news.is_some() } else { result.alerted && rise > 0.0 };
            if is_told && (must_mail || key.starts_with("risk") || case.is_none()) {
                *kept = seen.clone();
            } else if is_told {
                // Its case was in the mail, perhaps for another of its conflicts.
                kept.excess = seen.excess;
            }
            kept.excess = kept.excess.min(seen.excess);
            kept.paths.extend(seen.paths.iter().cloned());
        }
        *met.entry(if result.alerted { "mail" } else { "quiet" }).or_default() += 1;
    }
    met
}

#[test]
fn no_conflict_is_new_worse_or_on_a_new_path_without_a_mail() {
    for (seed, us) in [(1, "AUT"), (2, "CZE")] {
        let met = walk(seed, us, 150);
        for kind in ["new", "worse", "path", "mail", "quiet"] {
            assert!(
                met.get(kind).is_some_and(|&count| count >= 10),
                "the walk must meet every kind: {met:?}"
            );
        }
    }
}
