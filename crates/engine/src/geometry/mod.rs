//! Trajectories, the discrete Fréchet distance and the spatial indexes.

mod boxes;
mod cells;
mod curves;
mod dataset;
mod frechet;
mod grid;
mod point;
mod scale;
pub mod simd;

pub use cells::{Buckets, Cells};
pub use curves::{BLOCK, Curves, Interval};
pub use dataset::{Dataset, DatasetError, OutOfBounds, Span};
pub use frechet::{FrechetTable, STARTS, StartsTable, frechet, hull_corners};
pub use grid::{Grid, Grids};
pub use point::{Bounds, Point, squared_limit};
pub use scale::{closest_pair, edge_lengths, length, quantile};
