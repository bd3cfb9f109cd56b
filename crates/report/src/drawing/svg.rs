//! The little of SVG that the drawings need.

use base64::prelude::{BASE64_STANDARD, Engine};
use fwacoord_core::one_line;

pub(super) type Pixel = [f64; 2];

pub(super) const WIDTH: f64 = 640.0;
pub(super) const INK: &str = "#1c2430";
pub(super) const GREY: &str = "#66707d";
pub(super) const RED: &str = "#c8102e";
pub(super) const BLUE: &str = "#1660a8";
/// Of a letter, as a share of the font's size.
const MEAN_WIDTH: f64 = 0.6;

pub(super) struct Svg {
    pub(super) height: f64,
    description: String,
    body: String,
}

fn escaped(text: &str) -> String {
    one_line(text)
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}

pub(super) fn text_width(text: &str, size: f64) -> f64 {
    text.chars().count() as f64 * size * MEAN_WIDTH
}

/// The largest of 1, 2 and 5 times a power of ten that is no more than `most`.
pub(super) fn round_step(most: f64) -> f64 {
    let power = 10f64.powf(most.log10().floor());
    [5.0, 2.0].into_iter().map(|factor| factor * power).find(|&step| step <= most).unwrap_or(power)
}

pub(super) fn stroke(colour: &str, width: f64) -> String {
    format!("fill=\"none\" stroke=\"{colour}\" stroke-width=\"{width}\"")
}

pub(super) fn dashed(colour: &str, width: f64) -> String {
    stroke(colour, width) + " stroke-dasharray=\"7 5\""
}

impl Svg {
    pub(super) fn new(height: f64, description: &str) -> Self {
        Self { height, description: escaped(description), body: String::new() }
    }

    /// `style` is ours, never a sender's.
    pub(super) fn paths<P: AsRef<[Pixel]>>(
        &mut self,
        paths: impl IntoIterator<Item = P>,
        style: &str,
    ) {
        let mut data = String::new();
        for path in paths {
            for (index, [x, y]) in path.as_ref().iter().enumerate() {
                data += &format!("{}{x:.1} {y:.1}", if index == 0 { 'M' } else { ' ' });
            }
        }
        if !data.is_empty() {
            self.body += &format!("<path d=\"{data}\" {style}/>");
        }
    }

    pub(super) fn dots(
        &mut self,
        at: impl IntoIterator<Item = Pixel>,
        colour: &str,
        diameter: f64,
    ) {
        self.paths(at.into_iter().map(|[x, y]| [[x, y], [x + 0.1, y]]), &stroke(colour, diameter));
    }

    pub(super) fn rectangle(&mut self, [x, y]: Pixel, [width, height]: Pixel, fill: &str) {
        self.body += &format!(
            "<rect x=\"{x:.1}\" y=\"{y:.1}\" width=\"{width:.1}\" height=\"{height:.1}\" fill=\"{fill}\"/>"
        );
    }

    /// Stretched over the top of the drawing.
    pub(super) fn picture(&mut self, png: &[u8], [width, height]: Pixel) {
        self.body += &format!(
            "<image width=\"{width}\" height=\"{height}\" preserveAspectRatio=\"none\" href=\"data:image/png;base64,{}\"/>",
            BASE64_STANDARD.encode(png)
        );
    }

    /// With a white edge, so that it can be read over lines. `anchor` is start, middle or end.
    pub(super) fn text(
        &mut self,
        [x, y]: Pixel,
        text: &str,
        size: f64,
        colour: &str,
        anchor: &str,
    ) {
        self.body += &format!(
            "<text x=\"{x:.1}\" y=\"{y:.1}\" font-size=\"{size}\" fill=\"{colour}\" text-anchor=\"{anchor}\" \
             stroke=\"#fff\" stroke-opacity=\".8\" stroke-width=\"3\" paint-order=\"stroke\">{}</text>",
            escaped(text)
        );
    }

    pub(super) fn finish(self) -> String {
        let Self { height, description, body } = self;
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {WIDTH} {height}\" role=\"img\" aria-label=\"{description}\" \
             font-family=\"'DejaVu Sans',Verdana,sans-serif\" stroke-linejoin=\"round\" stroke-linecap=\"round\">{body}</svg>"
        )
    }
}
