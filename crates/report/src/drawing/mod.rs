//! Maps and plots, as SVG that needs no style sheet, and as PNG for mail.

mod axes;
mod map;
mod plot;
mod profile;
mod relief;
mod scenes;
mod svg;

use std::sync::LazyLock;

pub(crate) use plot::plot;
pub(crate) use profile::{link_profile, profile};
pub(crate) use relief::relief_tile;
use resvg::{tiny_skia, usvg};
pub(crate) use scenes::{conflict_map, overview_map, path_map};

/// Sharp on a phone's screen.
const PNG_SCALE: f32 = 1.5;

/// With the font that is built in, since a server may have none.
pub(crate) fn png(svg: &str) -> Option<Vec<u8>> {
    static FONTS: LazyLock<usvg::FontdbResolver> = LazyLock::new(|| {
        usvg::FontdbResolver::new(|| {
            let mut fonts = usvg::fontdb::Database::new();
            fonts.load_font_data(dejavu::sans::regular().into());
            fonts
        })
    });
    let resolvers = usvg::Resolvers { font: &*FONTS, ..usvg::Resolvers::default() };
    let tree = usvg::Tree::from_str(svg, &usvg::Options::default(), &resolvers).ok()?;
    let size = tree.size().to_int_size().scale_by(PNG_SCALE)?;
    let mut pixels = tiny_skia::Pixmap::new(size.width(), size.height())?;
    resvg::render(
        &tree,
        tiny_skia::Transform::from_scale(PNG_SCALE, PNG_SCALE),
        &mut pixels.as_mut(),
    );
    pixels.encode_png().ok()
}
