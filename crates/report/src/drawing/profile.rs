//! A path from the side: the ground on the earth's bulge, the beam and its first Fresnel zone.

use fwacoord_core::{Basis, Clearance, LinkPlan, Mast, Metres, PathProfile, RadioPath};

use super::axes::{Axes, LEFT, RIGHT, TOP};
use super::svg::{BLUE, INK, Pixel, RED, Svg, WIDTH, dashed, stroke, text_width};
use crate::phrases::shortened;

const HEIGHT: f64 = 320.0;
const LEGEND_HEIGHT: f64 = 26.0;
const GROUND: &str = "fill=\"#dccfb4\" stroke=\"#7d6a45\" stroke-width=\"1.2\"";
const BULGE: &str = "fill=\"#a8997a\"";
const FRESNEL: &str = "fill=\"#1660a8\" fill-opacity=\".2\"";
/// Level ground must not look like mountains.
const LEAST_RANGE_M: f64 = 60.0;

/// The place where the ground matters most.
struct Obstacle {
    distance: Metres,
    /// How far it rises above the beam.
    above: f64,
    colour: &'static str,
    words: String,
}

/// `None` for a path without a profile.
pub(crate) fn profile(path: &RadioPath, names: [&str; 2]) -> Option<String> {
    let profile = path.profile.as_ref()?;
    let (distance, Metres(above)) = profile.obstacle();
    let (colour, words) = match profile.losses.is_line_of_sight {
        true => (INK, format!("clear by {:.1} m", above.abs())),
        false => (RED, format!("obstacle: {above:.1} m above the beam")),
    };
    let obstacle = Obstacle { distance, above, colour, words };
    draw(profile, path.distance, names, "km from the transmitter", &obstacle)
}

/// Of a planned link. Its masts stand at the heights that its clearance rests on.
pub(crate) fn link_profile(basis: &Basis, plan: &LinkPlan<'_>) -> Option<String> {
    let clearance @ Clearance { distance, height: Metres(height), lacking, .. } = plan.clearance?;
    let ends = plan.ends.each_ref();
    let mut profile = basis.path(ends.map(|end| Mast::of(end)), basis.lowest_centre()).profile?;
    for (side, foot) in [0, profile.ground.len() - 1].into_iter().enumerate() {
        profile.ground[foot].1 = ends[side].site_height_m?;
        profile.antennas[side] = Metres(profile.ground[foot].1.0 + ends[side].antenna_height_m?.0);
    }
    let probably = if clearance.is_rough { "probably " } else { "" };
    let (colour, words) = match clearance.is_clear() {
        true => (INK, format!("{probably}clear by {height:.1} m")),
        false => (RED, format!("{probably}obstructed: the masts lack {:.0} m", lacking.0.ceil())),
    };
    let names = ends.map(|end| end.reference.as_str());
    let obstacle = Obstacle { distance, above: -height, colour, words };
    draw(&profile, plan.length, names, &format!("km from {}", shortened(names[0], 28)), &obstacle)
}

fn draw(
    profile: &PathProfile,
    length: Metres,
    names: [&str; 2],
    across: &str,
    obstacle: &Obstacle,
) -> Option<String> {
    let raised = |&(at, height): &(Metres, Metres)| height.0 + profile.bulge(at).0;
    let lowest = profile.ground.iter().map(|point| point.1.0).fold(f64::MAX, f64::min);
    let masts =
        profile.antennas.map(|height| height.0 + profile.fresnel_radius(Metres(length.0 / 2.0)).0);
    let range = (profile.ground.iter().map(raised).chain(masts).fold(lowest, f64::max) - lowest)
        .max(LEAST_RANGE_M);
    let (floor, margin) = (lowest - 0.1 * range, 0.015 * length.0 / 1000.0);

    let title = format!("The ground from {} to {}", names[0], names[1]);
    let mut svg = Svg::new(HEIGHT + LEGEND_HEIGHT, &title);
    let axes = Axes::draw(
        &mut svg,
        HEIGHT,
        ([-margin, length.0 / 1000.0 + margin], across),
        ([floor, lowest + 1.3 * range], "m above sea level, plus the earth's bulge"),
    );
    let at = |distance: Metres, height: f64| axes.pixel(distance.0 / 1000.0, height);
    let area = |height: &dyn Fn(&(Metres, Metres)) -> f64| {
        let top = profile.ground.iter().map(|point| at(point.0, height(point)));
        [Vec::from_iter([at(Metres(0.0), floor)].into_iter().chain(top).chain([at(length, floor)]))]
    };
    svg.paths(area(&raised), GROUND);
    svg.paths(area(&|point| floor + profile.bulge(point.0).0), BULGE);

    // Closer together toward the ends, where the zone is round.
    let rim = (0..120).map(|step| {
        let (side, along) = (f64::from(step) * std::f64::consts::TAU / 120.0).sin_cos();
        let there = Metres(length.0 * (1.0 - along) / 2.0);
        at(there, profile.beam(there).0 + profile.fresnel_radius(there).0.copysign(side))
    });
    svg.paths([Vec::from_iter(rim)], FRESNEL);
    let ends = [Metres(0.0), length];
    let tips = [0, 1].map(|end| at(ends[end], profile.antennas[end].0));
    svg.paths([tips], &stroke(BLUE, 1.4));
    let feet =
        [profile.ground.first()?, profile.ground.last()?].map(|&(d, height)| at(d, height.0));
    svg.paths([[feet[0], tips[0]], [feet[1], tips[1]]], &stroke(INK, 2.2));
    svg.dots(tips, INK, 7.0);
    mark(&mut svg, profile, obstacle, &at);
    for (name, x, anchor) in [(names[0], LEFT + 6.0, "start"), (names[1], RIGHT - 6.0, "end")] {
        svg.text([x, TOP + 14.0], &shortened(name, 28), 13.0, INK, anchor);
    }
    legend(&mut svg);
    Some(svg.finish())
}

fn mark(
    svg: &mut Svg,
    profile: &PathProfile,
    obstacle: &Obstacle,
    at: &dyn Fn(Metres, f64) -> Pixel,
) {
    let &Obstacle { distance: there, above, colour, ref words } = obstacle;
    let (beam, top) = (at(there, profile.beam(there).0), at(there, profile.beam(there).0 + above));
    svg.paths([[beam, top]], &stroke(colour, 1.5));
    svg.dots([top], colour, 7.0);
    // In the free band above all ground.
    let (half, y) = (text_width(words, 12.5) / 2.0, TOP + 34.0);
    svg.paths([[[top[0], y + 5.0], [top[0], top[1].min(beam[1]) - 5.0]]], &dashed(colour, 0.7));
    svg.text([top[0].clamp(LEFT + half, RIGHT - half), y], words, 12.5, colour, "middle");
}

fn legend(svg: &mut Svg) {
    let y = HEIGHT + LEGEND_HEIGHT / 2.0 - 2.0;
    svg.rectangle([0.0, HEIGHT], [WIDTH, LEGEND_HEIGHT], "#fff");
    let beam = stroke(BLUE, 1.4);
    let keys = [
        (GROUND, 5.0, "ground"),
        (BULGE, 5.0, "earth's bulge"),
        (&beam, 0.0, "beam"),
        (FRESNEL, 5.0, "first Fresnel zone"),
    ];
    let mut x = LEFT;
    for (style, half, words) in keys {
        let (top, bottom) = (y - half, y + half);
        svg.paths([[[x, top], [x + 20.0, top], [x + 20.0, bottom], [x, bottom], [x, top]]], style);
        svg.text([x + 26.0, y + 4.5], words, 12.5, INK, "start");
        x += 56.0 + text_width(words, 12.5);
    }
}
