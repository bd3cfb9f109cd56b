//! The pfd along the line, against the limit.

use fwacoord_core::{Picture, Reading};

use super::svg::{GREY, INK, RED, Svg, WIDTH, dashed, round_step, stroke};
use crate::phrases::PFD_UNIT;

const HEIGHT: f64 = 270.0;
const LEFT: f64 = 52.0;
const RIGHT: f64 = WIDTH - 16.0;
const TOP: f64 = 30.0;
const BOTTOM: f64 = HEIGHT - 46.0;
/// How far below the limit the plot reaches.
const DEPTH_DB: f64 = 20.0;

fn ticks(from: f64, to: f64, about: f64) -> impl Iterator<Item = f64> {
    let step = round_step((to - from) / about);
    ((from / step).ceil() as i64..=(to / step).floor() as i64)
        .map(move |n| (n as f64 * step * 1e6).round() / 1e6 + 0.0)
}

pub(crate) fn plot(picture: &Picture, worst: Reading, line: &str) -> Option<String> {
    let limit = worst.limit().0;
    let samples: Vec<_> = picture
        .profile
        .iter()
        .map(|(metres, above)| (metres.0 / 1000.0, limit + above.0))
        .collect();
    let (first, last) = (samples.first()?.0, samples.last()?.0);
    let highest = samples.iter().map(|sample| sample.1).fold(worst.pfd().0, f64::max);
    let (low, high) = (limit - DEPTH_DB, highest + 0.15 * (highest - limit + DEPTH_DB));
    if last <= first {
        return None;
    }
    let x = |km: f64| LEFT + (RIGHT - LEFT) * (km - first) / (last - first);
    let y = |pfd: f64| BOTTOM - (BOTTOM - TOP) * (pfd.max(low) - low) / (high - low);

    let mut svg = Svg::new(HEIGHT, &format!("The pfd along the {line}"));
    svg.rectangle([0.0, 0.0], [WIDTH, HEIGHT], "#fff");
    for pfd in ticks(low, high, 4.0) {
        svg.paths([[[LEFT, y(pfd)], [RIGHT, y(pfd)]]], &stroke("#e1e5ea", 1.0));
        svg.text([LEFT - 6.0, y(pfd) + 4.0], &pfd.to_string(), 12.0, GREY, "end");
    }
    for km in ticks(first, last, 5.0) {
        svg.paths([[[x(km), TOP], [x(km), BOTTOM + 4.0]]], &stroke("#e1e5ea", 1.0));
        svg.text([x(km), BOTTOM + 18.0], &km.to_string(), 12.0, GREY, "middle");
    }
    let above = samples.iter().map(|&(km, pfd)| [x(km), y(pfd.max(limit))]);
    let area: Vec<_> = above.chain([[RIGHT, y(limit)], [LEFT, y(limit)]]).collect();
    svg.paths([area], &format!("fill=\"{RED}\" fill-opacity=\".25\""));
    svg.paths(
        [samples.iter().map(|&(km, pfd)| [x(km), y(pfd)]).collect::<Vec<_>>()],
        &stroke(INK, 1.5),
    );
    svg.paths([[[LEFT, y(limit)], [RIGHT, y(limit)]]], &dashed(RED, 1.5));
    svg.text(
        [RIGHT, y(limit) - 6.0],
        &format!("limit {}", (limit * 100.0).round() / 100.0),
        12.0,
        RED,
        "end",
    );
    let top = [x(0.0), y(worst.pfd().0)];
    svg.dots([top], RED, 8.0);
    svg.text(
        [top[0].clamp(LEFT + 30.0, RIGHT - 30.0), top[1] - 9.0],
        &format!("{:.2}", worst.pfd()),
        12.0,
        RED,
        "middle",
    );
    svg.text([8.0, 18.0], &format!("pfd in {PFD_UNIT}"), 12.0, INK, "start");
    svg.text(
        [WIDTH / 2.0, HEIGHT - 8.0],
        &format!("km along the {line}, from the worst point"),
        12.0,
        INK,
        "middle",
    );
    Some(svg.finish())
}
