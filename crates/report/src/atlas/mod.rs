//! What the map in the browser is drawn from. A place in its JSON is `[latitude, longitude]`.

mod land;
mod marks;
mod tiles;

pub use land::{map_credits, map_extent, map_land, map_towns};
pub use marks::{map_card, map_finds, map_links, map_marks};
pub use tiles::MapTile;
