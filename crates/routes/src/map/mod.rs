//! Maps of routes, networks and clusterings. A `drawing` says what a map shows. It becomes a `picture`,
//! as SVG or PNG, or a `page` to explore in a browser.

mod drawing;
mod frames;
mod page;
mod picture;
mod surface;
mod units;

pub use drawing::{
    Drawing, Feature, check_map_output, draw, draw_with_tiles, is_page, page_of_clusters,
};
pub use picture::save_picture;
pub use units::Units;
