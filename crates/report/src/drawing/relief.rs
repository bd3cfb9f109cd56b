//! Shaded relief, lit from the north-west, as a picture to lay over a map's land.

use fwacoord_core::{Coverage, Elevation, Position};

use super::svg::Pixel;

/// Of the map, to one of the picture.
const FINEST_PIXELS: f64 = 2.0;
/// The spacing of a fine and a coarse model, in km. Slopes over less would show its cells.
const SPACING_KM: [f64; 2] = [0.08, 0.8];
/// Shades on either side of level ground. More would only make the file larger.
const SHADES: u8 = 12;
/// Level country must not look like mountains.
const GENTLEST_SLOPE: f64 = 0.03;
/// A tile has a quarter as many samples.
const TILE_PIXELS: f64 = 512.0;
/// A tile is enlarged, which would show the steps between fewer.
const TILE_SHADES: u8 = 48;
/// A slope that tiles show strongly. They share it, so that they fit together.
const STEEP_SLOPE: f64 = 0.4;
const SHADOW: ([u8; 3], f64) = ([62, 52, 40], 0.42);
const LIGHT: ([u8; 3], f64) = ([255, 255, 255], 0.75);

/// A PNG for a map of this size. `None` where the model has nothing.
pub(super) fn relief(
    model: &dyn Elevation,
    size: Pixel,
    pixels_per_km: f64,
    place: impl Fn(Pixel) -> Position,
) -> Option<Vec<u8>> {
    let (slopes, columns) = slopes(model, size, pixels_per_km, place);
    let known = slopes.iter().flatten().count();
    let typical =
        (slopes.iter().flatten().map(|slope| slope * slope).sum::<f64>() / known as f64).sqrt();
    let scale = (2.5 * typical).max(GENTLEST_SLOPE);
    (known > 0).then(|| encode(&slopes, columns, SHADES, |slope| slope / scale))?
}

/// A PNG of a square `km` wide, which `place` maps from 0 to 1. It is clear where the model has nothing.
pub(crate) fn relief_tile(
    model: &dyn Elevation,
    km: f64,
    place: impl Fn([f64; 2]) -> Position,
) -> Option<Vec<u8>> {
    let place = |at: Pixel| place([at[0] / TILE_PIXELS, at[1] / TILE_PIXELS]);
    let (slopes, columns) = slopes(model, [TILE_PIXELS; 2], TILE_PIXELS / km, place);
    // Hills must show beside the Alps.
    encode(&slopes, columns, TILE_SHADES, |slope| {
        (slope.abs() / STEEP_SLOPE).powf(0.7).copysign(slope)
    })
}

/// Toward the light, row by row, and the length of a row.
fn slopes(
    model: &dyn Elevation,
    size: Pixel,
    pixels_per_km: f64,
    place: impl Fn(Pixel) -> Position,
) -> (Vec<Option<f64>>, usize) {
    let corners = [[0.0, 0.0], [size[0], 0.0], [0.0, size[1]], size];
    let is_coarse = corners.iter().all(|&corner| model.height(place(corner)).1 != Coverage::Fine);
    let spacing = SPACING_KM[usize::from(is_coarse)] * pixels_per_km;
    let [columns, rows] =
        size.map(|side| (side / FINEST_PIXELS.max(spacing / 4.0)).ceil().max(2.0));
    let step = [size[0] / columns, size[1] / rows];
    let (columns, rows) = (columns as usize, rows as usize);
    // Slopes are taken between samples so far to either side.
    let reach = ((spacing / step[0] * 0.75).round() as usize).clamp(1, 8);
    let wide = columns + 2 * reach;
    let middle = |at: usize, axis: usize| (at as f64 - reach as f64 + 0.5) * step[axis];
    let (mut heights, mut row) = (Vec::new(), vec![0.0; wide]);
    for y in 0..rows + 2 * reach {
        let places = Vec::from_iter((0..wide).map(|x| place([middle(x, 0), middle(y, 1)])));
        if model.heights(&places, &mut row).is_known() {
            heights.extend(row.iter().copied().map(Some));
        } else {
            heights.extend(places.iter().map(|&at| Some(model.height(at).0?.0)));
        }
    }
    let run = 2.0 * reach as f64 * step[0] / pixels_per_km * 1000.0;
    let slope = |index: usize| {
        let at = (index / columns + reach) * wide + index % columns + reach;
        let rise = |apart: usize| Some(heights[at + apart]? - heights[at - apart]?);
        Some((rise(reach)? + rise(reach * wide)?) / (run * std::f64::consts::SQRT_2))
    };
    ((0..columns * rows).map(slope).collect(), columns)
}

fn encode(
    slopes: &[Option<f64>],
    columns: usize,
    steps: u8,
    strength: impl Fn(f64) -> f64,
) -> Option<Vec<u8>> {
    let shade = |slope: &Option<f64>| {
        (f64::from(steps) * (1.0 + slope.map_or(0.0, &strength).tanh())).round() as u8
    };
    let (shades, rows) = (Vec::from_iter(slopes.iter().map(shade)), slopes.len() / columns);
    let (mut palette, mut opacities, mut bytes) = (Vec::new(), Vec::new(), Vec::new());
    for shade in 0..=2 * steps {
        let (colour, most) = if shade < steps { SHADOW } else { LIGHT };
        palette.extend(colour);
        opacities.push((255.0 * most * f64::from(shade.abs_diff(steps)) / f64::from(steps)) as u8);
    }
    let mut encoder = png::Encoder::new(&mut bytes, columns as u32, rows as u32);
    encoder.set_color(png::ColorType::Indexed);
    // The alert waits for it, and higher levels are slow on so few shades.
    encoder.set_deflate_compression(png::DeflateCompression::Level(3));
    encoder.set_palette(palette);
    encoder.set_trns(opacities);
    encoder.write_header().and_then(|mut writer| writer.write_image_data(&shades)).ok()?;
    Some(bytes)
}
