//! Pictures. A `drawing` says what a map shows. It becomes a `scene`, which plotters renders as SVG
//! or PNG, or a `page` to explore in a browser.

mod drawing;
mod frames;
mod map;
mod page;
mod scene;
mod surface;
mod units;

pub use drawing::{
    Drawing, Feature, check_map_output, draw, draw_with_tiles, is_page, page_of_clusters,
};
pub use scene::{Align, INK, Label, Scene, text_width};
pub use units::Units;
