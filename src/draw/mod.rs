//! Pictures. A `scene` is laid out once, and plotters renders it as SVG or PNG.

mod map;
mod scene;

pub use map::{draw, map};
pub use scene::{Align, INK, ImageFormat, Label, Scene, text_width};
