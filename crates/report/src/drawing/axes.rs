//! The frame of a diagram: its grid, its figures and the names of its axes.

use super::svg::{GREY, INK, Pixel, Svg, WIDTH, round_step, stroke};

pub(super) const LEFT: f64 = 52.0;
pub(super) const RIGHT: f64 = WIDTH - 16.0;
pub(super) const TOP: f64 = 30.0;
const BELOW: f64 = 46.0;

/// The lowest and highest value, and the name.
type Axis<'a> = ([f64; 2], &'a str);

pub(super) struct Axes {
    across: [f64; 2],
    up: [f64; 2],
    bottom: f64,
}

fn ticks([from, to]: [f64; 2], about: f64) -> impl Iterator<Item = f64> {
    let step = round_step((to - from) / about);
    ((from / step).ceil() as i64..=(to / step).floor() as i64)
        .map(move |n| (n as f64 * step * 1e6).round() / 1e6 + 0.0)
}

impl Axes {
    pub(super) fn draw(svg: &mut Svg, height: f64, across: Axis<'_>, up: Axis<'_>) -> Self {
        let axes = Self { across: across.0, up: up.0, bottom: height - BELOW };
        let grid = stroke("#e1e5ea", 1.0);
        svg.rectangle([0.0, 0.0], [WIDTH, height], "#fff");
        for value in ticks(axes.up, 4.0) {
            let [_, y] = axes.pixel(0.0, value);
            svg.paths([[[LEFT, y], [RIGHT, y]]], &grid);
            svg.text([LEFT - 6.0, y + 4.0], &value.to_string(), 12.0, GREY, "end");
        }
        for value in ticks(axes.across, 5.0) {
            let [x, _] = axes.pixel(value, 0.0);
            svg.paths([[[x, TOP], [x, axes.bottom + 4.0]]], &grid);
            svg.text([x, axes.bottom + 18.0], &value.to_string(), 12.0, GREY, "middle");
        }
        svg.text([8.0, 18.0], up.1, 12.0, INK, "start");
        svg.text([WIDTH / 2.0, height - 8.0], across.1, 12.0, INK, "middle");
        axes
    }

    /// What is too low lies on the bottom edge.
    pub(super) fn pixel(&self, across: f64, up: f64) -> Pixel {
        let share = |value: f64, [low, high]: [f64; 2]| ((value - low) / (high - low)).max(0.0);
        let x = LEFT + (RIGHT - LEFT) * share(across, self.across);
        [x, self.bottom - (self.bottom - TOP) * share(up, self.up)]
    }
}
