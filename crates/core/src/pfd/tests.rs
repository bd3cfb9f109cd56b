//! The search against a dense brute force with true geodesics.

use std::f64::consts::PI;

use rand::RngExt;
use rand::seq::IndexedRandom;
use rayon::prelude::*;

use crate::antenna::Antenna;
use crate::geography::TestLine;
use crate::testing::{self, TestRng, basis, geodesic, moved};
use crate::*;

const PROMISE_DB: f64 = 0.02;
const LIMIT: f64 = -105.0;
const SIGNIFICANT: f64 = -125.0;

/// The definition, in dB, with nothing of the search's geometry.
fn pfd(station: &Assignment, at: Position) -> f64 {
    let (distance, bearing) = geodesic(station.site(), at);
    let attenuation = Antenna::of(station).attenuation(bearing - station.azimuth_deg.unwrap().0);
    station.eirp_dbw.unwrap().0
        - 10.0 * station.bandwidth_mhz.unwrap().0.max(1.0).log10()
        - attenuation
        - 10.0 * (4.0 * PI * distance.max(1.0).powi(2)).log10()
}

/// The vertices, and between them a point every 0.02° as seen from the nearest site.
fn dense(line: &TestLine, stations: &[Assignment]) -> Vec<Position> {
    let sites: Vec<_> = stations.iter().map(|station| station.site().point()).collect();
    let mut points = Vec::new();
    for pair in line.pieces(&basis().borders).iter().flat_map(|piece| piece.vertices().windows(2)) {
        let (length, mut along) = (pair[0].distance(pair[1]), 0.0);
        while along < length {
            let point = pair[0].lerp(pair[1], along / length);
            points.push(Position::of(point));
            let nearest = sites.iter().map(|site| site.distance(point)).fold(f64::MAX, f64::min);
            along += nearest.max(0.1) * 0.02f64.to_radians();
        }
        points.push(Position::of(pair[1]));
    }
    points
}

/// Stations of one country round one place of its border, from 30 cm to 30 km away.
fn cluster(rng: &mut TestRng, count: usize) -> Vec<Assignment> {
    let own = testing::adm(["SVN", "HNG", "SVK"].choose(rng).unwrap());
    let borders: Vec<_> = basis().lines_of(own).filter(|l| l.kind() == Line::Border).collect();
    let border = borders.choose(rng).unwrap().pieces(&basis().borders)[0].vertices();
    let place = Position::of(*border.choose(rng).unwrap());
    let block = basis().agreement.blocks.choose(rng).unwrap().spectrum.edges()[0];
    let station = |number| {
        let distance = 10f64.powf(rng.random_range(-0.5..4.5));
        let site = moved(place, rng.random_range(0.0..360.0), distance);
        let mut station = Particulars::new(own, &format!("{number}"), site);
        let width = *[0.5, 7.0, 14.0, 28.0, 56.0].choose(rng).unwrap();
        let centre = block.0 + 7.0 * f64::from(rng.random_range(1..4));
        station.tx_frequency_mhz = Some(Megahertz(centre));
        station.bandwidth_mhz = Some(Megahertz(width));
        // Near enough to the limit for every verdict to occur.
        let eirp = 20.0 * distance.log10() + rng.random_range(-95.0..-70.0);
        station.eirp_dbw = Some(Dbw(eirp));
        if rng.random_bool(0.5) {
            let toward_border = geodesic(site, place).1 + rng.random_range(-0.1..0.1);
            station.azimuth_deg = Some(Degrees(toward_border.rem_euclid(360.0)));
        }
        testing::with_random_antenna(rng, station)
    };
    (0..count).map(station).collect()
}

fn covers(station: &Assignment, mhz: f64) -> bool {
    let half = station.bandwidth_mhz.unwrap().0.max(1.0) / 2.0;
    (mhz - station.tx_frequency_mhz.unwrap().0).abs() < half
}

fn decibel_sum(levels: impl Iterator<Item = f64>) -> f64 {
    10.0 * levels.map(|level| 10f64.powf(level / 10.0)).sum::<f64>().log10()
}

/// One frequency from each set of stations that share one in the block, as indices.
fn sharing(stations: &[Assignment], [low, high]: [Megahertz; 2]) -> Vec<Vec<usize>> {
    let probes = (0..112).map(|step| low.0 + (high.0 - low.0) * (f64::from(step) + 0.5) / 112.0);
    let on = |mhz| (0..stations.len()).filter(|&i| covers(&stations[i], mhz)).collect::<Vec<_>>();
    let mut sets: Vec<_> = probes.map(on).filter(|set| !set.is_empty()).collect();
    sets.dedup();
    sets
}

fn hold_against_brute_force(seed: u64, count: usize) -> Vec<Verdict> {
    let stations = cluster(&mut testing::rng(seed), count);
    let own = stations[0].administration;
    let study = Study::new(basis(), stations.iter().map(|station| (station, Role::Changed)));
    let found = study.assess();

    for line in basis().lines_of(own) {
        let same_front = |at: &TestPoint| (at.neighbour, at.line) == (line.toward, line.kind());
        let blocks: Vec<_> = (basis().agreement.blocks.iter())
            .filter(|block| (block.owners[line.zone] == own) == (line.kind() == Line::Preferential))
            .map(|block| (block, sharing(&stations, block.spectrum.edges())))
            .filter(|(_, sets)| !sets.is_empty())
            .collect();
        for at in if blocks.is_empty() { Vec::new() } else { dense(line, &stations) } {
            let levels: Vec<_> = stations.iter().map(|station| pfd(station, at)).collect();
            for (block, set) in blocks.iter().flat_map(|(b, sets)| sets.iter().map(move |s| (b, s)))
            {
                let sum = decibel_sum(set.iter().map(|&i| levels[i]));
                let reported = (found.aggregates.iter())
                    .filter(|a| (a.point.channel, a.point.band) == (block.channel, block.band))
                    .find(|a| same_front(&a.point))
                    .map_or(SIGNIFICANT, |a| a.reading.pfd().0);
                assert!(sum <= reported + PROMISE_DB, "seed {seed}: sum {sum} > {reported}");
                for &i in set {
                    let result = &found.transmitters[i];
                    let worst = result.levels[0].reading.pfd().0;
                    let here = result.levels.iter().find(|level| same_front(&level.point));
                    let reported = here.map_or(SIGNIFICANT.min(worst), |l| l.reading.pfd().0);
                    assert!(levels[i] <= reported + PROMISE_DB, "seed {seed}: {i} at {at:?}");
                    // Not even the tolerance may turn a breach into "compliant".
                    assert!(
                        levels[i] <= LIMIT || result.verdict == Verdict::Exceeds,
                        "seed {seed}"
                    );
                    let counts = sum > LIMIT && levels[i] >= SIGNIFICANT;
                    assert!(!counts || result.verdict != Verdict::Compliant, "seed {seed}: {i}");
                }
            }
        }
    }

    // Nor is any figure too high: each is met at its place, give or take a millimetre.
    let near = |station, at| {
        let around =
            [0.0, 90.0, 180.0, 270.0].map(|bearing| pfd(station, moved(at, bearing, 1e-3)));
        let far = [0.0, 90.0, 180.0, 270.0]
            .map(|bearing| pfd(station, moved(at, bearing, geodesic(station.site(), at).0 * 1e-5)));
        around.into_iter().chain(far).fold(pfd(station, at), f64::max)
    };
    for result in &found.transmitters {
        for level in &result.levels {
            let met = near(result.station, level.point.position);
            assert!(level.reading.pfd().0 <= met + PROMISE_DB, "seed {seed}: {level:?}");
        }
    }
    for sum in &found.aggregates {
        let mhz = sum.frequencies[0].0.midpoint(sum.frequencies[1].0);
        let parts = stations.iter().filter(|station| covers(station, mhz));
        let met = decibel_sum(parts.map(|station| near(station, sum.point.position)));
        assert!(sum.reading.pfd().0 <= met + PROMISE_DB, "seed {seed}: {sum:?}");
    }
    found.transmitters.iter().map(|result| result.verdict).collect()
}

#[test]
fn no_point_beats_the_search_for_one_station() {
    let verdicts: Vec<_> =
        (0..80).into_par_iter().flat_map(|seed| hold_against_brute_force(seed, 1)).collect();
    assert!(verdicts.contains(&Verdict::Exceeds) && verdicts.contains(&Verdict::Compliant));
    assert!(!verdicts.contains(&Verdict::Contributes));
}

#[test]
fn no_point_beats_the_search_for_a_sum() {
    let verdicts: Vec<_> =
        (1000..1012).into_par_iter().flat_map(|seed| hold_against_brute_force(seed, 6)).collect();
    for verdict in [Verdict::Exceeds, Verdict::Contributes, Verdict::Compliant] {
        assert!(verdicts.contains(&verdict), "no station {verdict}");
    }
}
