//! The lines, on the real borders.

use std::cell::RefCell;
use std::collections::HashMap;

use rand::RngExt;
use rayon::prelude::*;
use serde_json::{Value, json};

use super::*;
use crate::testing::{self, adm, basis, geodesic, load, moved};
use crate::{Basis, Cache, Faults, Line, SiteDoubt, Source};

fn pieces<'a>(basis: &'a Basis, from: &str, toward: &str, kind: Line) -> Vec<&'a Polyline> {
    let lines = basis.lines_of(adm(from)).filter(|l| l.toward == adm(toward) && l.kind() == kind);
    lines.flat_map(|line| line.pieces(&basis.borders)).collect()
}

fn kilometres<'a>(pieces: impl IntoIterator<Item = &'a Polyline>) -> f64 {
    pieces.into_iter().map(Polyline::length).sum::<f64>() / 1000.0
}

/// The farthest that a vertex of `a` is from `b`.
fn farthest(a: &[&Polyline], b: &[&Polyline]) -> f64 {
    let distance = |&p| nearest_of(b.iter().copied(), p, f64::MAX).unwrap().1.distance;
    a.iter().flat_map(|line| line.vertices()).map(distance).fold(0.0, f64::max)
}

fn fronts(basis: &Basis) -> Vec<(String, String)> {
    let pairs = |&a| basis.agreement.neighbours(a).map(move |b| (format!("{a}"), format!("{b}")));
    basis.signatories().iter().flat_map(pairs).collect()
}

#[derive(Default)]
struct Memory(RefCell<HashMap<String, Vec<u8>>>, RefCell<usize>);

impl Cache for Memory {
    fn load(&self, name: &str) -> Option<Vec<u8>> {
        self.0.borrow().get(name).cloned()
    }

    fn store(&self, name: &str, entry: &[u8]) {
        *self.1.borrow_mut() += 1;
        self.0.borrow_mut().insert(name.into(), entry.into());
    }
}

#[test]
fn borders_are_as_long_as_their_shared_edges() {
    // Summed with PROJ over the edges that both outlines have.
    for (a, b, expected) in [
        ("AUT", "CZE", 460.351),
        ("AUT", "D", 830.505),
        ("AUT", "HNG", 354.355),
        ("AUT", "SVK", 106.727),
        ("AUT", "SVN", 322.216),
        ("CZE", "SVK", 251.792),
        ("HNG", "SVK", 654.284),
        ("HNG", "SVN", 99.780),
    ] {
        for (from, toward) in [(a, b), (b, a)] {
            let length = kilometres(pieces(basis(), from, toward, Line::Border));
            assert!((length - expected).abs() < 0.001, "{from}-{toward}: {length}");
        }
    }
}

#[test]
fn every_metre_of_an_outline_is_either_tested_or_known_to_be_untested() {
    for &from in basis().signatories() {
        let borders = &basis().borders;
        let tested = basis().lines_of(from).filter(|line| line.kind() == Line::Border);
        let tested = kilometres(tested.flat_map(|line| line.pieces(borders)));
        let untested = || basis().untested_borders_of(from);
        let rest = kilometres(untested().flat_map(|border| border.pieces(borders)));
        let whole = kilometres(borders.country(from).unwrap().outline());
        assert!((tested + rest - whole).abs() < 0.01, "{from}: {tested} + {rest}, not {whole}");
        let signatories: Vec<_> = untested().filter_map(|border| border.toward).collect();
        let expected = match from.as_str() {
            "CZE" => vec![adm("D")],
            "D" => vec![adm("CZE")],
            _ => Vec::new(),
        };
        assert_eq!(signatories, expected);
    }
}

#[test]
fn three_country_zones_run_from_the_tripoint_to_their_limits() {
    for (zone, from, toward, expected) in [
        ("L", "CZE", "D", 24.9),
        ("L", "AUT", "D", 34.0),
        ("N", "AUT", "CZE", 28.3),
        ("R", "HNG", "AUT", 37.5),
    ] {
        let in_zone = basis().lines_of(adm(from)).filter(|line| {
            (line.toward, line.kind()) == (adm(toward), Line::Border)
                && basis().agreement.zones[line.zone].name.to_string() == zone
        });
        let length = kilometres(in_zone.flat_map(|line| line.pieces(&basis().borders)));
        assert!((length - expected).abs() < 0.06, "{zone} {from}-{toward}: {length}");
    }
    assert!(kilometres(pieces(basis(), "D", "CZE", Line::Border)) < 25.0);
}

#[test]
fn every_point_of_a_preferential_line_is_15_km_from_the_border() {
    fronts(basis()).par_iter().for_each(|(from, toward)| {
        let border = pieces(basis(), from, toward, Line::Border);
        let country = basis().borders.country(adm(toward)).unwrap();
        for line in pieces(basis(), from, toward, Line::Preferential) {
            for pair in line.vertices().windows(2) {
                let point = pair[0].midpoint(pair[1]);
                let (_, near) = nearest_of(border.iter().copied(), point, f64::MAX).unwrap();
                let foot = near.segment.start.lerp(near.segment.end, near.along.fract());
                let foot = if near.along.fract() == 0.0 && point.distance(foot) > near.distance {
                    near.segment.end
                } else {
                    foot
                };
                let depth = geodesic(Position::of(foot), Position::of(point)).0;
                assert!((depth - 15_000.0).abs() < 0.2, "{from}-{toward}: {depth}");
                let on_edge = || country.distance_to_edge(point, 1.0).is_some();
                assert!(country.contains(Position::of(point)) || on_edge());
            }
        }
    });
}

#[test]
fn no_point_15_km_from_the_border_is_missing_from_the_preferential_line() {
    // The CZE-D line is left out, since most of that border has no zone.
    let fronts = fronts(basis()).into_iter().filter(|(a, b)| a == "AUT" || (a != "D" && b != "D"));
    fronts.collect::<Vec<_>>().par_iter().for_each(|(from, toward)| {
        let mut rng = testing::rng(3);
        let border = pieces(basis(), from, toward, Line::Border);
        let line = pieces(basis(), from, toward, Line::Preferential);
        let vertices: Vec<_> = border.iter().flat_map(|piece| piece.vertices()).collect();
        let is_deep =
            |p: Position| nearest_of(border.iter().copied(), p.point(), 15_000.0).is_none();
        let mut met = 0;
        for _ in 0..1500 {
            let mut near = Position::of(*vertices[rng.random_range(0..vertices.len())]);
            let mut far = moved(near, rng.random_range(0.0..360.0), 30_000.0);
            if !is_deep(far) {
                continue;
            }
            for _ in 0..22 {
                let middle = Position::of(near.point().midpoint(far.point()));
                *(if is_deep(middle) { &mut far } else { &mut near }) = middle;
            }
            if basis().borders.country(adm(toward)).unwrap().contains(far) {
                met += 1;
                let drawn = nearest_of(line.iter().copied(), far.point(), 0.5);
                assert!(drawn.is_some(), "{from}-{toward}: {far:?}");
            }
        }
        assert!(met > 50, "{from}-{toward}: {met}");
    });
}

#[test]
fn the_built_in_lines_are_those_that_the_code_derives() {
    let cache = Memory::default();
    load(None, None, Some(&cache)).unwrap();
    assert_eq!(*cache.1.borrow(), 0, "run crates/core/data/regenerate");
    let fresh = TestLines::derive(&basis().agreement, &[], &basis().borders).unwrap();
    for &from in basis().signatories() {
        let fresh: Vec<_> = fresh.tested.iter().filter(|line| line.from == from).collect();
        assert_eq!(fresh.len(), basis().lines_of(from).count());
        for (a, b) in fresh.into_iter().zip(basis().lines_of(from)) {
            assert_eq!((a.toward, a.zone, a.kind()), (b.toward, b.zone, b.kind()));
            let [a, b] = [a, b].map(|line| Vec::from_iter(line.pieces(&basis().borders)));
            assert!(farthest(&a, &b).max(farthest(&b, &a)) < 0.2);
        }
    }
}

/// A file of the built-in outlines, each ring changed by `change` and made a polygon of its own.
fn redrawn(change: impl Fn(usize, Vec<Position>) -> Vec<Position>) -> Value {
    let features = basis().borders.countries.iter().enumerate().map(|(index, country)| {
        let rings = (country.rings.iter().filter(|ring| ring.0.len() > 30))
            .map(|ring| change(index, ring.0.clone()))
            .filter(|corners| corners.len() > 3)
            .map(|corners| [coordinates(corners)]);
        json!({"type": "Feature", "properties": {"administration": country.administration},
               "geometry": {"type": "MultiPolygon", "coordinates": rings.collect::<Vec<_>>()}})
    });
    json!({"type": "FeatureCollection", "features": features.collect::<Vec<_>>()})
}

fn coordinates(corners: impl IntoIterator<Item = Position>) -> Value {
    corners.into_iter().map(|p| json!([p.longitude, p.latitude])).collect()
}

fn thinned(mut corners: Vec<Position>, metres: f64) -> Vec<Position> {
    corners.dedup_by(|a, b| a.point().distance(b.point()) < metres);
    corners
}

fn load_outlines(file: &Value) -> Result<Basis, Faults> {
    load(None, Some(Source { name: "b", text: &file.to_string() }), None)
}

/// The built-in outlines as six national surveys might have them: each with its own vertices,
/// and shifted by its own 10 to 60 m.
fn surveyed_separately() -> String {
    let survey = |index: usize, corners: Vec<Position>| {
        let shift = |p| moved(p, 70.0 * index as f64, 10.0 * (index + 1) as f64);
        thinned(corners.into_iter().map(shift).collect(), 20.0 + 5.0 * index as f64)
    };
    redrawn(survey).to_string()
}

#[test]
fn outlines_that_share_no_vertex_give_the_same_lines_and_are_cached() {
    let (text, cache) = (surveyed_separately(), Memory::default());
    let reload = || load(None, Some(Source { name: "b", text: &text }), Some(&cache)).unwrap();
    let own = reload();
    for (from, toward) in fronts(basis()) {
        for kind in [Line::Border, Line::Preferential] {
            let [a, b] = [basis(), &own].map(|basis| pieces(basis, &from, &toward, kind));
            let (missing, extra) = (farthest(&a, &b), farthest(&b, &a));
            // Where a line grazes a third country, a small shift lengthens it a lot.
            assert!(missing < 250.0 && extra < 2500.0, "{from}-{toward} {kind}: {missing} {extra}");
        }
    }
    for &from in basis().signatories() {
        let [built_in, supplied] = [basis(), &own].map(|basis| {
            let lines = basis.untested_borders_of(from).flat_map(|b| b.pieces(&basis.borders));
            lines.collect::<Vec<_>>()
        });
        assert!(farthest(&supplied, &built_in) < 1000.0, "{from}");
    }
    assert_ne!(own.provenance().borders_sha256, basis().provenance().borders_sha256);

    reload();
    assert_eq!(*cache.1.borrow(), 2, "a whole cache is used");
    cache.0.borrow_mut().get_mut("lines").unwrap()[100] ^= 1;
    reload();
    assert_eq!(*cache.1.borrow(), 3, "a damaged one is not");
}

#[test]
fn unusable_borders_and_zone_limits_are_refused_with_the_cause() {
    let collection = |properties, geometry| {
        let feature = json!({"type": "Feature", "properties": properties, "geometry": geometry});
        json!({"type": "FeatureCollection", "features": [feature]}).to_string()
    };
    let square = |size: f64| json!({"type": "Polygon", "coordinates": [[[0, 0], [size, 0], [size, size], [0, 0]]]});
    let aut = || json!({"ISO_A3": "AUT"});
    for (text, expected) in [
        ("{".into(), "not a GeoJSON FeatureCollection"),
        (collection(json!({}), square(1.0)), "feature 1, field administration: missing"),
        (collection(aut(), square(500_000.0)), "EPSG:4326"),
        (collection(aut(), json!({"type": "Point", "coordinates": [1, 2]})), "not a Polygon"),
        (collection(aut(), square(1.0)), "CZE has no outline"),
        (collection(json!({"shapeGroup": "CZE"}), square(1.0)), "AUT has no outline"),
        (collection(json!({"GID_0": "DEU"}), square(1.0)), "AUT has no outline"),
    ] {
        let faults = load(None, Some(Source { name: "b", text: &text }), None).err().unwrap();
        assert!(faults.to_string().contains(expected), "{faults}");
    }
    let text = basis().agreement_text().replace("48.62670", "48.92670");
    let faults = load(Some(Source { name: "a", text: &text }), None, None).err().unwrap();
    assert!(faults.to_string().contains("zone L on the AUT-CZE border: its limit is more than"));
}

#[test]
fn swapped_axes_and_coarse_outlines_are_named_as_the_cause() {
    let refusal = |file| load_outlines(&file).err().unwrap().to_string();
    let swap = |ring| thinned(ring, 500.0).into_iter().map(Position::swapped).collect();
    let all = refusal(redrawn(|_, ring| swap(ring)));
    assert_eq!(all.matches("has latitude and longitude swapped").count(), 6, "{all}");
    let one = refusal(redrawn(|n, ring| if n == 1 { swap(ring) } else { thinned(ring, 500.0) }));
    assert!(one.contains("CZE has latitude and longitude") && one.lines().count() == 1, "{one}");
    let coarse = refusal(redrawn(|_, ring| thinned(ring, 25_000.0)));
    assert!(coarse.contains("the outline of AUT is too coarse, with corners 2"), "{coarse}");
}

#[test]
fn a_hole_takes_nothing_from_the_preferential_line_unless_it_is_an_enclave() {
    let mut file = redrawn(|_, ring| thinned(ring, 300.0));
    let whole = load_outlines(&file).unwrap();
    let line = |basis| pieces(basis, "CZE", "AUT", Line::Preferential);
    let on_line = |vertex: usize| {
        let longest = line(&whole).into_iter().max_by_key(|piece| piece.vertices().len());
        Position::of(longest.unwrap().vertices()[vertex])
    };
    let circle = |centre, metres| {
        coordinates((0..12).map(|step| moved(centre, 30.0 * f64::from(step), metres)))
    };
    let polygons = file["features"][0]["geometry"]["coordinates"].as_array_mut().unwrap();
    // The whole country once more, a lake with an island, and a city that is a polygon of its own.
    polygons.push(polygons[0].clone());
    polygons[0].as_array_mut().unwrap().push(circle(on_line(10), 3000.0));
    polygons.extend([json!([circle(on_line(10), 500.0)]), json!([circle(on_line(200), 2000.0)])]);
    let holed = load_outlines(&file).unwrap();
    assert_eq!(kilometres(line(&holed)), kilometres(line(&whole)));

    let jungholz = Position::new(47.573, 10.447);
    let holds = |who| holed.borders.country(adm(who)).unwrap().contains(jungholz);
    assert_eq!((holds("AUT"), holds("D")), (true, false));
}

#[test]
fn supplied_outlines_are_as_accurate_as_their_corners_are_close() {
    // Austria's outline is moved 400 m into Czechia.
    let north = |ring: Vec<Position>| ring.into_iter().map(|p| moved(p, 0.0, 400.0)).collect();
    let file = redrawn(|n, ring| thinned(if n == 0 { north(ring) } else { ring }, 100.0));
    let own = load_outlines(&file).unwrap();
    let mut station = testing::omni();
    let doubts = (0..200).filter_map(|step| {
        (station.latitude, station.longitude) = (48.77 - 0.0002 * f64::from(step), 16.25);
        own.site_doubt(&station.clone().try_into().unwrap())
    });
    let mut doubts: Vec<_> = doubts.collect();
    doubts.dedup_by_key(|doubt| std::mem::discriminant(doubt));
    let [
        SiteDoubt::AtBorder { accuracy, .. },
        SiteDoubt::Overlap { .. },
        SiteDoubt::Outside { .. },
    ] = doubts[..]
    else {
        panic!("{doubts:?}")
    };
    assert!((100.0..200.0).contains(&accuracy.0), "{accuracy}");
}

#[test]
fn the_quick_distance_to_an_outline_agrees_with_the_exact_one() {
    let (mut rng, country) = (testing::rng(5), basis().borders.country(adm("AUT")).unwrap());
    for _ in 0..2000 {
        let corner = country.rings[0].0[rng.random_range(0..country.rings[0].0.len())];
        let site = moved(corner, rng.random_range(0.0..360.0), rng.random_range(1.0..3000.0));
        let exact = country.distance_to_edge(site.point(), f64::MAX).unwrap();
        let quick = country.edge_near(site, 1.01 * exact + 0.5).unwrap();
        assert!((quick - exact).abs() < 0.005 * exact + 0.5, "{site:?}: {quick} {exact}");
    }
}
