//! The pfd along the line, against the limit.

use fwacoord_core::{Db, Metres, Picture, Reading};

use super::axes::{Axes, LEFT, RIGHT};
use super::svg::{BLUE, INK, RED, Svg, dashed, stroke};
use crate::phrases::PFD_UNIT;

const HEIGHT: f64 = 270.0;
/// How far below the limit the plot reaches, without terrain and with it.
const DEPTH_DB: [f64; 2] = [20.0, 50.0];

pub(crate) fn plot(picture: &Picture, worst: Reading, line: &str) -> Option<String> {
    let (limit, has_terrain) = (worst.limit().0, !picture.with_terrain.is_empty());
    let (first, last) =
        (picture.profile.first()?.0.0 / 1000.0, picture.profile.last()?.0.0 / 1000.0);
    let highest =
        picture.profile.iter().map(|sample| limit + sample.1.0).fold(worst.pfd().0, f64::max);
    let low = limit - DEPTH_DB[usize::from(has_terrain)];
    if last <= first {
        return None;
    }
    let mut svg = Svg::new(HEIGHT, &format!("The pfd along the {line}"));
    let axes = Axes::draw(
        &mut svg,
        HEIGHT,
        ([first, last], &format!("km along the {line}, from the worst point")),
        ([low, highest + 0.15 * (highest - low)], &format!("pfd in {PFD_UNIT}")),
    );
    let curve = |samples: &[(Metres, Db)], least: f64| {
        let pixel =
            |(at, above): &(Metres, Db)| axes.pixel(at.0 / 1000.0, limit + above.0.max(least));
        Vec::from_iter(samples.iter().map(pixel))
    };
    let at_limit = [axes.pixel(last, limit), axes.pixel(first, limit)];
    for (samples, opacity) in [(&picture.profile, ".2"), (&picture.with_terrain, ".55")] {
        let area = [&curve(samples, 0.0)[..], &at_limit].concat();
        svg.paths([area], &format!("fill=\"{RED}\" fill-opacity=\"{opacity}\""));
    }
    let styles = [stroke(INK, 1.5), stroke(BLUE, 1.2)];
    // A line along the bottom edge would read as a level.
    let is_shown = |sample: &(Metres, Db)| limit + sample.1.0 > low;
    let shown = picture.with_terrain.chunk_by(|a, b| is_shown(a) || is_shown(b));
    svg.paths(shown.filter(|run| run.len() > 1).map(|run| curve(run, f64::MIN)), &styles[1]);
    svg.paths([curve(&picture.profile, f64::MIN)], &styles[0]);
    svg.paths([at_limit], &dashed(RED, 1.5));
    let words = format!("limit {}", (limit * 100.0).round() / 100.0);
    svg.text([RIGHT, at_limit[0][1] - 6.0], &words, 12.0, RED, "end");
    let top = axes.pixel(0.0, worst.pfd().0);
    svg.dots([top], RED, 8.0);
    let beside = [top[0].clamp(LEFT + 30.0, RIGHT - 30.0), top[1] - 9.0];
    svg.text(beside, &format!("{:.2}", worst.pfd()), 12.0, RED, "middle");
    let keys = [(RIGHT - 230.0, "free space"), (RIGHT - 110.0, "with terrain")];
    for ((x, words), style) in keys.into_iter().zip(&styles).filter(|_| has_terrain) {
        svg.paths([[[x, 14.0], [x + 20.0, 14.0]]], style);
        svg.text([x + 26.0, 18.0], words, 12.0, INK, "start");
    }
    Some(svg.finish())
}
